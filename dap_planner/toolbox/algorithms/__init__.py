"""The algorithms, which read layers, ask the planner and write layers.

`base`, `plan_outputs`, `saved_plan` and `targets` hold what they share.
"""

"""Simulated annealing, for problems that leave some value out: a budget, a target or a read rate.

It knows nothing of capacity. `selection` counts what some columns serve, and `repeaters` does so
where they need routes. `greedy` adds and removes columns, and `search` moves them.
"""

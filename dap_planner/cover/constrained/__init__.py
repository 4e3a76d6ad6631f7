"""The siting problem for DAPs with a budget, a target, capacities, or several types for one site.

`solve` is the way in. The plain cover is a relaxation of these, and gives each a start and a bound.
"""

"""Covering with a budget, a target, capacities, or several columns that compete for one site.

`problem` states the model, and `solve` is the way in. The plain problem is a relaxation of these,
and the plain methods give each its start and a bound.
"""

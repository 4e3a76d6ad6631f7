"""Covering by chance: a column may reach a row or not, and several have a better chance than one.

`problem` states the model. `greedy` adds and removes columns, and `annealing` moves them.
"""

"""The covering problem: reductions, splits, solvers, search, bounds and post-optimization.

Rows are meters and columns are poles, but nothing here knows of radios or layers.
"""

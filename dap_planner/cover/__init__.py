"""The covering problem: reductions, splits, solvers, search, bounds and post-optimization.

`problem` states the model. Rows are meters and columns are poles, but nothing here knows of radios
or layers.
"""

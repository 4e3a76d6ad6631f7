"""The covering problem: reductions, splits, solvers, search, bounds and post-optimization.

`siting` states the model with all its options, and `driver` is the way in. `problem` is the plain
set cover at its heart. Rows are meters and columns are devices, but nothing here knows of radios or
layers.
"""

"""Planning groups of meters, such as feeders, each with DAPs of its own.

`solve` is the way in. It takes four steps: `split` the study, plan each group as a job,
settle the `shared_daps`, and `join` the plans.
"""

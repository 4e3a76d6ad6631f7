"""The chance that each meter is read, when every link has shadowing and the survey has errors.

`worlds` states the model. `simulation` searches those worlds for routes, `one_hop` integrates the
model where there are no relays, and `admission` applies the DAPs' capacities. `sole_daps` finds
what each failure costs, and `misses` what each DAP adds.
"""

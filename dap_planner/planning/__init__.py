"""Finding deployments: plan, post-optimize, evaluate and compare. `planner` is the way in."""

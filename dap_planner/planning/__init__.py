"""Finding deployments: plan, post-optimize, evaluate and compare. `questions` is the way in."""

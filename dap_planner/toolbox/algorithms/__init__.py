"""One file for each algorithm: read the layers, ask the planner, write the layers."""

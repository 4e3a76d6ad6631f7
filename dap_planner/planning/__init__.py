"""The planner's questions → a Plan and its statistics."""

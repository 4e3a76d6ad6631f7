"""A plan that a user changes one DAP at a time. `editor.Editor` is the way in."""

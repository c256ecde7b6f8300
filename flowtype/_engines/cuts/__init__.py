"""Many cuts in one graph: those that tie, and those between all pairs of vertices."""

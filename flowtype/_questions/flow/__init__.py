"""One maximum flow, and what can be read from it."""

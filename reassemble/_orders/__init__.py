"""The orders in which a graph can be put together, as arrays for the solver."""

"""Solving only the part of a large network that the flow needs."""

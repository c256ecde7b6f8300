"""Graphs as arrays: taking them in, embedding, expanding and layering them."""

"""The maximum flows between all pairs of vertices."""

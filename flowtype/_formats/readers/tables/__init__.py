"""Rows of cells: edge lists, matrices and adjacency lists."""

"""Where vertices lie in the plane: layouts, and the expansion of a drawing."""

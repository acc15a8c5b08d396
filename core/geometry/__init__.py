"""Where things lie: the plane, the globe, depth and barriers, and the grids that cover them."""

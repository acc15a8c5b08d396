"""Samples, sites and grids, and the space that they lie in."""

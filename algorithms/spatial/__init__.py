"""Coordinate reference systems and polygons."""

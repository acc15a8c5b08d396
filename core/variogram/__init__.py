"""Variogram models, their text and file forms, and the experimental points."""

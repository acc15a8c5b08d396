"""Variograms: measuring, modelling, fitting and storing them."""

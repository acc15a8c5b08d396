"""Local distributions: cut-offs, shapes, calibration and the questions put to them."""

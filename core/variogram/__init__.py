"""Variograms: the models, their text and file forms, and the experimental points.

Start at `model`, whose structures take their curves from `shapes` and their distances from
`anisotropy`. `experimental` measures a variogram on the `pairs` of samples. Fitting a model to
samples is the job of `core.fitting`.
"""

"""Read the inputs of a run: samples, masks and rasters.

Samples pass from a `PointSource` (a layer or a table) to a `Sheet` (its rows, filtered and placed)
to a `Survey` (one field, checked, as the core's `Samples`). Start with `survey.py`.
"""

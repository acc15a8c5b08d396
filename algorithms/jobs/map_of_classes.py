"""The maps of a field of classes: the probability of each, and the most probable one.

Categorical kriging, Map samples and Map in depth all make them here, on a `MapJob`.
"""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np

from ...core.arrays import Array
from ...core.messages import tr
from ...core.models.classes import FittedClasses
from ..styling.maps import classification
from ..writers.layers import Column, labelled
from .map_job import MapJob

# The shares of the classes in a map are measured on at most so many of its cells.
_CELLS_FOR_PROPORTIONS = 100_000


def map_classes(job: MapJob) -> dict[str, str]:
    """Map a field of classes and write its outputs. Return the models and the methods as text."""
    targets = job.targets()
    fitted = job.fitter.categories(job.fitting)
    if job.settings.method.classes.honours_proportions:
        if job.output_grid:
            sites = [job.output_grid.overview(_CELLS_FOR_PROPORTIONS)]
        else:
            sites = targets.groups if targets else []
        fitted = fitted.honouring_proportions(sites, job.run.pool, job.fitting.part(1, 1))
    label_of_code = dict(zip(fitted.codes.tolist(), fitted.labels))
    rasters = classification(tr("class"), label_of_code, ordered=False)
    # The expected error of a class is the chance that it is wrong.
    rasters += [
        replace(raster, name="OUTPUT_ERROR") for raster in rasters if raster.result == "uncertainty"
    ]
    return job.write(fitted, rasters, targets, partial(_class_columns, fitted))


def _class_columns(fitted: FittedClasses, results: dict[str, Array]) -> list[Column]:
    """Return the most probable class, how doubtful it is, and the probability of every class."""
    codes = results["class"]
    class_index = np.where(np.isnan(codes), np.nan, np.searchsorted(fitted.codes, codes))
    return [
        labelled("class", class_index, fitted.labels),
        Column("class_code", codes, int),
        Column("uncertainty", results["uncertainty"]),
        Column("entropy", results["entropy"]),
        *(Column(f"p_{label}", row) for label, row in zip(fitted.labels, results["probabilities"])),
    ]

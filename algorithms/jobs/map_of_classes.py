"""The maps of a field of classes: for Categorical kriging, and for Map samples."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...core.arrays import Array
from ...core.messages import tr
from ...core.models.classes import FittedClasses
from ..styling.maps import classification
from ..writers.layers import Column, labelled
from .map_job import MapJob

_OVERVIEW_CELLS = 100_000


def map_classes(job: MapJob) -> dict[str, str]:
    run = job.run
    targets = job.targets()
    fitted = job.fitter.categories(job.fitting)
    if job.settings.method.classes.honours_proportions:
        sites = (
            [job.output_grid.overview(_OVERVIEW_CELLS)]
            if job.output_grid
            else targets.groups
            if targets
            else []
        )
        fitted = fitted.honouring_proportions(sites, run.pool, job.fitting.part(1, 1))
    rasters = classification(
        tr("class"), dict(zip(fitted.codes.tolist(), fitted.labels)), ordered=False
    )
    rasters += [replace(one, name="OUTPUT_ERROR") for one in rasters if one.result == "uncertainty"]
    return job.write(fitted, rasters, targets, lambda results: _columns(fitted, results))


def _columns(fitted: FittedClasses, results: dict[str, Array]) -> list[Column]:
    codes = results["class"]
    return [
        labelled(
            "class",
            np.where(np.isnan(codes), np.nan, np.searchsorted(fitted.codes, codes)),
            fitted.labels,
        ),
        Column("class_code", codes, int),
        Column("uncertainty", results["uncertainty"]),
        Column("entropy", results["entropy"]),
        *(Column(f"p_{label}", row) for label, row in zip(fitted.labels, results["probabilities"])),
    ]

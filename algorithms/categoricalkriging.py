"""Indicator kriging of classes."""

from __future__ import annotations

from typing import Any

import numpy as np
from qgis.core import QgsProcessingOutputString

from ..core.arrays import Array
from ..core.messages import tr
from ..core.models.classes import FittedClasses
from .base import Algorithm
from .framework.run import Run
from .jobs.map_job import MapJob
from .parameters import area, distributions, model, neighbourhood, samples
from .styling.maps import classification
from .writers.destinations import Destinations
from .writers.layers import Column, labelled

_OVERVIEW_CELLS = 100_000


class CategoricalKrigingAlgorithm(Algorithm):
    ID = "categoricalkriging"
    GROUP = "map"
    TAGS = (
        "indicatriz",
        "classes",
        "classification",
        "thematic",
        "soil type",
        "lithology",
        "entropy",
        "categórica",
        "temático",
    )
    PLAIN = ("INPUT", "FIELD", "MODEL", "CLASSIFIER", "PIXEL_SIZE", "MASK", "EXTENT", "TARGETS")

    def displayName(self) -> str:
        return tr("Categorical kriging")

    def shortHelpString(self) -> str:
        return tr(
            "Maps classes, such as soil or rock types, from samples.\nChoose the samples and a field of labels or "
            "codes, and run. The tool works out each class's probability at each cell, and maps the most probable "
            "one.\nUncertainty is the chance that the mapped class is wrong, and is high along boundaries. Entropy "
            "is high where many classes compete."
        )

    def definitions(self) -> list[Any]:
        return [
            *samples.definitions(),
            *model.definitions(),
            *distributions.classifier(),
            *distributions.calibration(),
            *neighbourhood.definitions(),
            *model.covariates(),
            *distributions.soft(intervals=False),
            *area.grid(),
            *distributions.class_outputs(
                tr("Class"), tr("Codes from 1 in sorted order of the labels, or the field's own whole numbers.")
            ),
            *area.sites(),
            QgsProcessingOutputString("VARIOGRAM", tr("Variogram as text")),
        ]

    def execute(self, run: Run, destinations: Destinations) -> dict[str, Any]:
        job = MapJob(run, destinations, "categories")
        targets = job.targets()
        fitted = job.fitter.categories(job.fitting)
        if distributions.honours_proportions(run):
            sites = (
                [job.output_grid.overview(_OVERVIEW_CELLS)] if job.output_grid else targets.groups if targets else []
            )
            fitted = fitted.honouring_proportions(sites, run.pool, job.fitting.part(1, 1))
        rasters = classification(tr("class"), dict(zip(fitted.codes.tolist(), fitted.labels)), ordered=False)
        return job.write(fitted, rasters, targets, lambda results: _columns(fitted, results))


def _columns(fitted: FittedClasses, results: dict[str, Array]) -> list[Column]:
    codes = results["class"]
    return [
        labelled("class", np.where(np.isnan(codes), np.nan, np.searchsorted(fitted.codes, codes)), fitted.labels),
        Column("class_code", codes, int),
        Column("uncertainty", results["uncertainty"]),
        Column("entropy", results["entropy"]),
        *(Column(f"p_{label}", row) for label, row in zip(fitted.labels, results["probabilities"])),
    ]

"""Indicator kriging of classes."""

from __future__ import annotations

from typing import Any

import numpy as np
from qgis.core import QgsProcessingOutputString

from ..core import CategoricalKriging
from ..core.arrays import Array
from ..core.messages import tr
from .base import Algorithm
from .framework.run import Run
from .jobs.map_job import MapJob
from .parameters import area, distributions, neighbourhood, shared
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
            *shared.samples(),
            *shared.model(),
            *distributions.classifier(),
            *distributions.calibration(),
            *neighbourhood.definitions(),
            *shared.covariates(),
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
        predictor = job.predictors.categories(job.fitting)
        if run.choice("CLASSIFIER", (False, True)):
            whole = (
                job.output_grid.overview(_OVERVIEW_CELLS) if job.output_grid else targets.groups[0] if targets else None
            )
            predictor = predictor.honouring_proportions(whole, executor=run.pool, monitor=job.fitting.part(1, 1))
        rasters = classification(tr("class"), dict(zip(predictor.codes.tolist(), predictor.labels)), ordered=False)
        return job.write(predictor, rasters, targets, lambda results: _columns(predictor, results))


def _columns(predictor: CategoricalKriging, results: dict[str, Array]) -> list[Column]:
    codes = results["class"]
    return [
        labelled("class", np.where(np.isnan(codes), np.nan, np.searchsorted(predictor.codes, codes)), predictor.labels),
        Column("class_code", codes, int),
        Column("uncertainty", results["uncertainty"]),
        Column("entropy", results["entropy"]),
        *(Column(f"p_{label}", row) for label, row in zip(predictor.labels, results["probabilities"])),
    ]

"""From samples to indicators at cut-offs, with the overall distribution that goes with them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array, ArrayLike
from ..messages import figure, tr
from ..monitor import Monitor
from ..survey.declustering import sample_weights
from ..survey.samples import Samples
from .cutoffs import choose_cutoffs
from .interpolation import Interpolation, Shape


@dataclass(frozen=True)
class Coding:
    """`indicators` and their `doubt` p(1 - p) are (cut-offs, places). `row_weights` sum to 1 over the sample rows."""

    shape: Shape
    indicators: Array
    doubt: Array
    row_weights: Array
    proportions: Array

    @classmethod
    def of(
        cls,
        samples: Samples,
        cutoffs: ArrayLike,
        count: int | None,
        interpolation: Interpolation,
        decluster: bool,
        detection_limits: ArrayLike,
        monitor: Monitor,
    ) -> Coding:
        values = samples.numbers
        limits = np.full(len(values), np.nan) if detection_limits is None else np.asarray(detection_limits, dtype=float)
        censored = np.flatnonzero(np.isfinite(limits))
        values[censored] = limits[censored]
        levels = choose_cutoffs(values, cutoffs, count, monitor)
        coded = (values <= levels[:, None]).astype(float if len(censored) else bool)
        doubt = np.zeros((len(levels), 0))
        if len(censored):
            # All that is known of a censored value is that it lies somewhere from zero to its limit.
            coded[:, censored] = np.clip(levels[:, None] / limits[censored], 0, 1)
            doubt = samples.average(coded * (1 - coded))
            by_place = censored[np.argsort(samples.place_of_row[censored], kind="stable")]
            values[by_place] *= (np.arange(1, len(censored) + 1) * 0.6180339887) % 1
        monitor.check()
        indicators = samples.average(coded)
        weights = sample_weights(samples, decluster, monitor)
        row_weights = (weights / samples.rows_per_place)[samples.place_of_row]
        if decluster:
            means = figure(samples.average(values).mean()), figure(float((row_weights * values).sum()))
            monitor.info(
                tr(
                    "The plain mean is {plain}, and the declustered mean {declustered}.",
                    plain=means[0],
                    declustered=means[1],
                )
            )
        proportions = np.clip(np.einsum("kn,n->k", indicators, weights), 0, 1)
        monitor.check()
        shape = interpolation.shape(levels, values, row_weights, monitor)
        return cls(
            shape,
            indicators,
            doubt if doubt.any() else np.broadcast_to(0.0, indicators.shape),
            row_weights,
            proportions,
        )

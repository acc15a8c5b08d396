"""The test of a map of directions, whose errors are turns."""

from __future__ import annotations

from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np

from ..arrays import Array, seeded_subset
from ..data.sites import Sites
from ..models.directions import FittedDirections
from ..monitor import Monitor
from ..solver.tiles import predict_sites
from .neighbours import MOST_SITES

# Standard deviations on either side of a normal error that hold 90% of it.
_HALF_WIDTH = 1.645


@dataclass(frozen=True)
class DirectionTest:
    """For the `places` that were left out: their `estimates`, their `errors` and the `deviations` that the map stated.

    `plain_errors` are those of the mean direction, taken everywhere.
    """

    places: Array
    estimates: Array
    errors: Array
    deviations: Array
    plain_errors: Array

    @classmethod
    def of(
        cls, fitted: FittedDirections, every: bool, executor: Executor | None, monitor: Monitor
    ) -> DirectionTest:
        """Leave out `every` sample in turn, or else enough of them to score the map."""
        count = len(fitted.samples)
        places = (
            np.arange(count)
            if every
            else np.sort(np.arange(count)[seeded_subset(count, MOST_SITES)])
        )
        left_out = predict_sites(
            fitted, [Sites.leaving_out(fitted.samples, places)], None, executor, monitor
        )
        observed, mean = (
            fitted.observed[places],
            np.asarray(fitted.mean_angle * fitted.spec.period / (2 * np.pi)),
        )
        errors = fitted.turns(observed, left_out["estimate"])
        return cls(
            places,
            left_out["estimate"],
            errors,
            np.sqrt(left_out["variance"]),
            fitted.turns(observed, mean),
        )

    @property
    def mean_error(self) -> float:
        return float(np.nanmean(np.abs(self.errors)))

    @property
    def plain_mean_error(self) -> float:
        """Return the mean size of the errors of the mean direction."""
        return float(np.abs(self.plain_errors).mean())

    @property
    def gain(self) -> float:
        """Return the share by which the errors are smaller than those of the mean direction.

        If all samples point the same way, as 0° and 360° do, there is nothing to gain.
        """
        return 1 - self.mean_error / self.plain_mean_error if self.plain_mean_error else 0.0

    @property
    def coverage(self) -> float:
        """The share of the samples that lie within their 90% intervals."""
        return float((np.abs(self.errors) <= _HALF_WIDTH * self.deviations).mean())

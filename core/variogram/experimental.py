"""Experimental variograms: by distance, by direction and as a map."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from .. import limits
from ..arrays import Array, check_option, diagonal
from ..errors import InputError
from ..messages import figure, tr
from ..monitor import Monitor
from .pairs import EXACT_PAIRS, Pairs, pairs_by_lag

Estimator = Literal["matheron", "cressie"]

SECTOR_AZIMUTHS = (0.0, 30.0, 60.0, 90.0, 120.0, 150.0)
_MOST_MAP_LAGS = 50


@dataclass(frozen=True)
class LagSettings:
    """How pairs are classed. Class j holds the pairs with (j - 1) · size < h ≤ j · size.

    By default 15 lags reach a third of the diagonal of the samples' extent. `directions` are azimuths; a pair counts
    for one if it lies within `tolerance` degrees of it and, with a `bandwidth`, at most that far from its axis.
    """

    size: float | None = None
    count: int | None = None
    directions: Sequence[float] = ()
    tolerance: float = 22.5
    bandwidth: float | None = None
    estimator: Estimator = "matheron"

    def __post_init__(self) -> None:
        check_option("estimator", self.estimator, ("matheron", "cressie"))

    def resolved(self, locations: Array) -> tuple[float, int]:
        """The lag size and count for these samples."""
        sizes = [value for value in (self.size, self.count, self.bandwidth) if value is not None]
        if not all(0 < value < math.inf for value in sizes) or not 0 < self.tolerance <= 90:
            raise InputError(
                tr(
                    "The lag size, lag count and bandwidth must be above zero, and the angle tolerance from 0 to 90."
                )
            )
        few = len(locations) < 60
        reach = diagonal(locations) / (2 if few else 3)
        count = self.count or (
            math.ceil(min(reach / self.size, 1e9)) if self.size else 8 if few else 15
        )
        if count > limits.LAGS:
            raise InputError(
                tr(
                    "That makes {count} lags, and the limit is {limit}. Use fewer or wider lags.",
                    count=count,
                    limit=limits.LAGS,
                )
            )
        return self.size or reach / count, count


@dataclass(frozen=True)
class Lags:
    """The lag classes that hold pairs, in one direction or in all (`azimuth` None).

    `gamma` and its standard `error` have a row for each variable. `pairs` counts those used, and `weight` those they
    stand for, which is more where they were sampled.
    """

    azimuth: float | None
    distance: Array
    pairs: Array
    weight: Array
    gamma: Array
    error: Array


@dataclass(frozen=True)
class Experimental:
    """All that one pass over the pairs gives. `map` is (variables, rows, columns), with no separation at its centre."""

    lag_size: float
    lag_count: int
    overall: Lags
    directions: tuple[Lags, ...]
    sectors: tuple[Lags, ...]
    map: Array
    map_cell_size: float


def measure(
    locations: Array,
    values: Array,
    settings: LagSettings,
    monitor: Monitor,
    *,
    directional: bool,
    budget: int = EXACT_PAIRS,
) -> Experimental:
    """The variograms of `values` (variables, samples). `directional` adds the map, and six sectors that cover
    the circle."""
    size, count = settings.resolved(locations)
    half = min(count, _MOST_MAP_LAGS)
    side, cell = 2 * half + 1, size * count / half

    def tally(classes: int) -> _Tally:
        return _Tally(len(values), classes, settings.estimator)

    by_lag = tally(count * (len(SECTOR_AZIMUTHS) if directional else 1))
    by_direction, by_cell = [tally(count) for _ in settings.directions], tally(side * side)
    for pairs in pairs_by_lag(locations, size, count, monitor, budget):
        differences = values.take(pairs.first, axis=1) - values.take(pairs.second, axis=1)
        terms = _terms(pairs.distance, differences, settings.estimator)
        by_lag.add(
            pairs.lag + count * _sector(pairs) if directional else pairs.lag, terms, pairs.weight
        )
        for azimuth, counted in zip(settings.directions, by_direction):
            inside = _towards(pairs, azimuth, settings)
            counted.add(pairs.lag[inside], [term[inside] for term in terms], pairs.weight)
        if directional:
            east, north = np.rint(pairs.vectors / cell).astype(np.intp)
            by_cell.add((half - north) * side + half + east, terms, pairs.weight)

    sectors = by_lag.sums.reshape(len(by_lag.sums), -1, count)
    overall = by_lag.lags(None, sectors.sum(axis=1))
    sampled = overall.distance[overall.weight > overall.pairs]
    if len(sampled) and budget == EXACT_PAIRS:
        monitor.info(
            tr(
                "There are too many pairs to use them all. Lags from {distance} on use a seeded sample of them; "
                "shorter lags are exact.",
                distance=figure(size * math.ceil(sampled[0] / size - 1)),
            )
        )
    # A pair has no order, so it counts on both sides of the map.
    both_ways = by_cell.sums + by_cell.sums[:, ::-1]
    return Experimental(
        size,
        count,
        overall,
        tuple(
            counted.lags(float(azimuth), counted.sums)
            for azimuth, counted in zip(settings.directions, by_direction)
        ),
        tuple(
            by_lag.lags(azimuth, sectors[:, number])
            for number, azimuth in enumerate(SECTOR_AZIMUTHS)
            if directional
        ),
        by_cell.gamma(both_ways).reshape(-1, side, side),
        cell,
    )


def _sector(pairs: Pairs) -> Array:
    count = len(SECTOR_AZIMUTHS)
    turns = np.arctan2(*pairs.vectors.astype(np.float32)) * np.float32(count / np.pi)
    return ((turns + np.float32(count + 0.5001)).astype(np.uint8) % np.uint8(count)).astype(np.intp)


def _towards(pairs: Pairs, azimuth: float, settings: LagSettings) -> Array:
    east, north = pairs.vectors
    across = np.abs(
        east * math.cos(math.radians(azimuth)) - north * math.sin(math.radians(azimuth))
    )
    widest = np.hypot(east, north) * math.sin(math.radians(settings.tolerance))
    return across <= np.minimum(widest, settings.bandwidth or np.inf) * (1 + 1e-9)


def _terms(distance: Array, differences: Array, estimator: Estimator) -> list[Array]:
    powers = (
        0.5 * differences * differences if estimator == "matheron" else np.sqrt(np.abs(differences))
    )
    return [distance, *powers, *(powers * powers)]


class _Tally:
    """Running sums for each class: pairs, weight, distance, then each variable's power of |Δz|, then its square."""

    def __init__(self, variables: int, classes: int, estimator: Estimator) -> None:
        self.sums = np.zeros((3 + 2 * variables, classes))
        self._variables, self._estimator = variables, estimator

    def add(self, classes: Array, terms: Sequence[Array], weight: float) -> None:
        size = self.sums.shape[1]
        pairs = np.bincount(classes, minlength=size)
        self.sums[0] += pairs
        self.sums[1] += weight * pairs
        for total, term in zip(self.sums[2:], terms):
            total += weight * np.bincount(classes, term, size)

    def gamma(self, sums: Array) -> Array:
        mean = sums[3 : 3 + self._variables] / np.where(sums[0] > 0, sums[1], np.nan)
        return (
            mean
            if self._estimator == "matheron"
            else 0.5 * mean**4 / (0.457 + 0.494 / np.maximum(sums[0], 1))
        )

    def lags(self, azimuth: float | None, sums: Array) -> Lags:
        sums = sums[:, sums[0] > 0]
        pairs, weight = sums[0], sums[1]
        mean, mean_square = sums[3:].reshape(2, self._variables, len(pairs)) / weight
        relative = np.maximum(mean_square / np.where(mean > 0, mean, 1.0) ** 2 - 1, 0) * (
            1 if self._estimator == "matheron" else 16
        )
        gamma = self.gamma(sums)
        # Two imagined pairs of a normal field keep a lag whose few pairs happen to agree from seeming precise.
        error = gamma * np.sqrt((pairs * relative + 4) / (pairs + 2) / pairs)
        return Lags(azimuth, sums[2] / weight, pairs.astype(np.int64), weight, gamma, error)

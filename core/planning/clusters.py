"""Fuzzy c-means of standardised variables, and the two indices that say how many clusters they hold."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array, batches, seeded_subset
from ..errors import InputError
from ..messages import tr
from ..monitor import Monitor

FUZZINESS = 1.3
_MOST_TRIED = 8
_MOST_CELLS, _CELLS_TO_START = 30_000, 2_000
_STARTS = 5
# Indices that differ by less tell no more than chance, and fewer zones are easier to manage.
_AS_GOOD = 1.03


@dataclass(frozen=True)
class Partition:
    """The `centres` (clusters, variables), with the fuzziness performance index and the normalised classification
    entropy. Both run from 0, for clusters that stand wholly apart, to 1."""

    centres: Array
    fpi: float
    nce: float


@dataclass(frozen=True)
class Clustering:
    """The `partitions` that were tried by their number of clusters, and the variables' `means` and `deviations`."""

    partitions: dict[int, Partition]
    means: Array
    deviations: Array
    asked: int | None = None

    @classmethod
    def of(cls, table: Array, asked: int | None, fuzziness: float, monitor: Monitor) -> Clustering:
        """Of `table` (variables, cells), into 2 to 8 clusters and the number `asked`."""
        means, deviations = np.array(
            [(row.mean(dtype=float), row.std(dtype=float)) for row in table]
        ).T
        deviations = np.where(deviations > 0, deviations, 1.0)
        some = (table[:, seeded_subset(table.shape[1], _MOST_CELLS)] - means[:, None]) / deviations[
            :, None
        ]
        distinct = np.unique(some, axis=1).shape[1]
        if distinct < (asked or 2):
            raise InputError(
                tr(
                    "The rasters have only {count} [value|different values], too few for {zones} zones. Check them, "
                    "or lower ZONE_COUNT.",
                    count=distinct,
                    zones=asked or 2,
                )
            )
        counts = sorted({*range(2, min(_MOST_TRIED, distinct) + 1), asked or 2})
        steps = (
            monitor.part(step / len(counts), (step + 1) / len(counts))
            for step in range(len(counts))
        )
        return cls(
            {count: _best(some, count, fuzziness, step) for count, step in zip(counts, steps)},
            means,
            deviations,
            asked,
        )

    @property
    def recommended(self) -> int:
        """The fewest clusters whose mean of the two indices is about the lowest."""
        scores = {
            count: (one.fpi + one.nce) / 2
            for count, one in self.partitions.items()
            if count <= _MOST_TRIED
        }
        return next(
            count
            for count, score in scores.items()
            if score <= min(scores.values()) * _AS_GOOD + 1e-9
        )

    def nearest(self, table: Array, count: int, monitor: Monitor) -> Array:
        """The cluster in which each cell has the highest membership."""
        clusters = np.empty(table.shape[1], np.int16)
        for batch in batches(len(clusters), 100_000):
            monitor.check()
            standard = (table[:, batch] - self.means[:, None]) / self.deviations[:, None]
            clusters[batch] = _squared_distances(standard, self.partitions[count].centres).argmin(
                axis=0
            )
        return clusters


def memberships(points: Array, centres: Array, fuzziness: float) -> Array:
    """(clusters, n) for `points` (variables, n)."""
    logs = np.log(np.maximum(_squared_distances(points, centres), 1e-30))
    closeness = np.exp(np.maximum((logs.min(axis=0) - logs) / (fuzziness - 1), -60))
    return closeness / closeness.sum(axis=0)


def _squared_distances(points: Array, centres: Array) -> Array:
    return sum(
        ((row - centre[:, None]) ** 2 for row, centre in zip(points, centres.T)),
        np.zeros((len(centres), 1)),
    )


def _best(points: Array, count: int, fuzziness: float, monitor: Monitor) -> Partition:
    generator, few = (
        np.random.default_rng(count),
        points[:, seeded_subset(points.shape[1], _CELLS_TO_START)],
    )
    tried = [
        _settled(few, _spread_out(points, count, generator), fuzziness, 60, monitor)
        for _ in range(_STARTS)
    ]
    centres = _settled(points, min(tried, key=lambda one: one[1])[0], fuzziness, 40, monitor)[0]
    shares = memberships(points, centres, fuzziness)
    fpi = 1 - (count * (shares**2).sum(axis=0).mean() - 1) / (count - 1)
    monitor.progress(1)
    return Partition(
        centres, float(fpi), float(-(shares * np.log(shares)).sum(axis=0).mean() / np.log(count))
    )


def _spread_out(points: Array, count: int, generator: np.random.Generator) -> Array:
    """Centres to start from, each drawn with a chance that grows as its squared distance from the others."""
    chosen, gaps = [], np.ones(points.shape[1])
    for number in range(count):
        chosen.append(points[:, generator.choice(len(gaps), p=gaps / gaps.sum())])
        gaps = np.minimum(
            gaps if number else np.inf, _squared_distances(points, chosen[-1][None])[0]
        )
    return np.array(chosen)


def _settled(
    points: Array, centres: Array, fuzziness: float, rounds: int, monitor: Monitor
) -> tuple[Array, float]:
    """The centres, and the weighted sum of squares that they leave."""
    for _ in range(rounds):
        monitor.check()
        weights = memberships(points, centres, fuzziness) ** fuzziness
        before, centres = (
            centres,
            np.einsum("cn,vn->cv", weights, points) / weights.sum(axis=1, keepdims=True),
        )
        if np.abs(centres - before).max() < 1e-3:
            break
    return centres, float((weights * _squared_distances(points, centres)).sum())

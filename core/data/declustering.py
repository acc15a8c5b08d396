"""Weights that undo clustered sampling."""

from __future__ import annotations

import numpy as np

from ..arrays import Array
from ..geometry.axes import PLAN
from ..messages import figure, tr
from ..monitor import Monitor
from .samples import Samples

_OFFSETS = 8


def cell_weights(locations: Array, size: float) -> Array:
    """Weights that sum to 1: each occupied cell gets an equal share, averaged over shifted grids."""
    scaled = [np.round((axis - axis.min()) / size, 9) for axis in locations.T[PLAN]]
    weights = np.zeros(len(locations))
    for step in range(_OFFSETS):
        shifts = step + 0.5, (3 * step + 0.5) % _OFFSETS
        column, row = (
            (axis + shift / _OFFSETS).astype(np.int64) for axis, shift in zip(scaled, shifts)
        )
        cell = row * (column.max() + 1) + column
        population = np.bincount(cell)
        weights += 1 / (population[cell] * np.count_nonzero(population))
    return weights / _OFFSETS


def decluster(locations: Array, holes: int | None = None) -> tuple[Array, float]:
    """Cell weights, and the cell size: 1.5 times the spacing that the samples, or their `holes`, would have if they
    were spread evenly.

    The size that minimises the mean is the usual choice, but it biases the mean of samples that were not preferential.
    """
    width, height = map(np.ptp, locations.T[PLAN])
    count = holes or len(locations)
    size = 1.5 * max(np.sqrt(width * height / count), max(width, height) / count) or 1.0
    return cell_weights(locations, size), float(size)


def sample_weights(samples: Samples, declustered: bool, monitor: Monitor) -> Array:
    """The weight of each place in the overall distribution."""
    if not declustered:
        return np.full(len(samples), 1 / len(samples))
    weights, size = decluster(samples.locations, samples.holes.count if samples.holes else None)
    monitor.info(
        tr("The overall distribution is declustered with cells of size {size}.", size=figure(size))
    )
    return weights

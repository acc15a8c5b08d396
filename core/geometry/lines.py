"""Samples along lines, such as contours and shores."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..arrays import Array, corners
from .axes import PLAN

_FEWEST, _MOST = 300, 50_000


def lengths_along(line: Array) -> Array:
    return np.r_[0, np.cumsum(np.linalg.norm(np.diff(line[:, PLAN], axis=0), axis=1))]


def step_along(lines: Sequence[Array]) -> float:
    """Half the usual distance from one of `lines` to the next. Closer samples would tell only of their own line, and
    leave terraces between the lines."""
    low, high = corners(np.vstack(lines)[:, PLAN])
    length = sum(float(lengths_along(line)[-1]) for line in lines) or 1.0
    return float(np.clip((high - low).prod() / length / 2, length / _MOST, length / _FEWEST))


def points_along(line: Array, step: float) -> Array:
    """Evenly, at most `step` apart, however it was drawn. Any further columns of its vertices change evenly too.

    >>> points_along(np.array([(0, 0, 5), (1, 0, 6), (4, 0, 9)]), 2).tolist()
    [[0.0, 0.0, 5.0], [2.0, 0.0, 7.0], [4.0, 0.0, 9.0]]
    """
    way, closed = lengths_along(line), bool((line[0, PLAN] == line[-1, PLAN]).all())
    count = max(int(np.ceil(way[-1] / step)), 3 * closed) if way[-1] else closed
    at = np.linspace(0, way[-1], count + 1)[: count + 1 - closed]
    return np.column_stack([np.interp(at, way, column) for column in line.T])


def line_of_each(xy: Array, feature: Array, step: float) -> Array:
    """For points that lie in turn along features, at most `step` apart. Each part is a line, and so is a lone point."""
    jumps = np.linalg.norm(np.diff(xy, axis=0), axis=1) > 1.001 * step
    return np.cumsum(np.r_[0, jumps | (np.diff(feature) != 0)])

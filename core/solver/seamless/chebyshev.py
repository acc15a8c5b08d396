"""Polynomial interpolation over a rectangle, on a map or on the Earth."""

from __future__ import annotations

import numpy as np

from ...arrays import Array
from ...space import CURVATURE, PLAN, is_curved
from .. import blas


class Chebyshev:
    """Polynomials of `order` terms along each axis of the square from -1 to 1. The matrix `fit` turns values at the
    `nodes` (2, order²) into coefficients."""

    def __init__(self, order: int) -> None:
        steps = np.cos((np.arange(order) + 0.5) * np.pi / order)
        one_axis = np.linalg.inv(np.polynomial.chebyshev.chebvander(steps, order - 1))
        self.order, self._one_axis, self.fit = order, one_axis, np.kron(one_axis, one_axis)
        self.nodes = np.array(np.meshgrid(steps, steps, indexing="ij")).reshape(2, -1)

    def coefficients(self, values: Array) -> Array:
        """What `fit` gives for each row of `values`, as (rows, order, order), one axis at a time."""
        for _ in range(2):
            along = blas.product(self._one_axis, values.reshape(-1, self.order).T)
            values = along.reshape(self.order, -1, self.order).transpose(1, 0, 2)
        return np.ascontiguousarray(values)

    def at(self, within: Array) -> Array:
        """Each polynomial of one axis at the coordinates `within` (2, n): (order, 2, n)."""
        polynomials = np.empty((self.order, *within.shape), within.dtype)
        polynomials[0], polynomials[1], twice = 1, within, 2 * within
        for degree in range(2, self.order):
            np.multiply(twice, polynomials[degree - 1], out=polynomials[degree])
            polynomials[degree] -= polynomials[degree - 2]
        return polynomials


class Facet:
    """The plane through `points` (n, d) of a rectangle `side` long. On the Earth they have a height, and `flat` says
    whether it fits them."""

    def __init__(self, points: Array, side: float) -> None:
        self._curved, self._tolerance, self.flat = is_curved(points), 0.005 * side, True
        if self._curved:
            self._centre = points.mean(axis=0)
            offsets = points - self._centre
            self._slopes = np.linalg.lstsq(offsets[:, PLAN], offsets[:, CURVATURE], rcond=1e-2)[0]
            self.flat = not np.any(self.misses(points)) and bool(np.abs(self._slopes).max() < 1)

    def lifted(self, axes: Array) -> Array:
        """Points (2, n) with their heights, if there are any."""
        if not self._curved:
            return axes
        return np.vstack([axes, self._centre[CURVATURE] + self._slopes @ (axes - self._centre[PLAN, None])])

    def misses(self, points: Array) -> Array | bool:
        """Which of `points` (n, d) lie off the plane."""
        return self._curved and np.abs(self.lifted(points.T[PLAN])[CURVATURE] - points[:, CURVATURE]) > self._tolerance

"""Polynomial interpolation over a rectangle, on a map or on the Earth."""

from __future__ import annotations

import numpy as np

from ...arrays import Array
from ...space import BEYOND_PLAN, DETOURS, PLAN, is_curved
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
    """The surface through `points` (n, d) of a rectangle `side` long. They may have coordinates beyond the plan, and
    `flat` says whether it fits those. A plane follows the Earth, and detours need a cubic."""

    def __init__(self, points: Array, side: float) -> None:
        self._curved, self._side, self.flat = is_curved(points), side, True
        if self._curved:
            self._centre, self._degree = points.mean(axis=0)[:, None], 3 if points[:, DETOURS].size else 1
            terms, rises = self._terms(points.T[PLAN]), points.T[BEYOND_PLAN] - self._centre[BEYOND_PLAN]
            products = blas.product(terms, np.vstack([terms, rises]).T)
            self._slopes = np.linalg.lstsq(products[:, : len(terms)], products[:, len(terms) :], rcond=1e-4)[0].T
            rises -= blas.product(self._slopes, terms)
            self.flat = bool(np.abs(rises).max() <= self._tolerance and np.abs(self._slopes).max() < side)

    @property
    def _tolerance(self) -> float:
        return 0.005 * self._degree * self._side

    def _terms(self, axes: Array) -> Array:
        (x, y), rows = (axes - self._centre[PLAN]) * (2 / self._side), [np.ones((1, axes.shape[1]))]
        for _ in range(self._degree):
            rows.append(np.vstack([rows[-1] * x, rows[-1][-1:] * y]))
        return np.vstack(rows)

    def lifted(self, axes: Array) -> Array:
        """Points (2, n) with any further coordinates."""
        if not self._curved:
            return axes
        return np.vstack([axes, self._centre[BEYOND_PLAN] + np.einsum("dt,tn->dn", self._slopes, self._terms(axes))])

    def misses(self, points: Array) -> Array | bool:
        """Which of `points` (n, d) lie off it."""
        return self._curved and np.abs(self.lifted(points.T[PLAN]) - points.T).max(axis=0) > self._tolerance

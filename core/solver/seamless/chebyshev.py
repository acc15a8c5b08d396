"""Polynomial interpolation over a rectangle."""

from __future__ import annotations

import numpy as np

from ...arrays import Array


class Chebyshev:
    """Polynomials of `order` terms along each axis of the square from -1 to 1. The matrix `fit` turns values at the
    `nodes` (2, order²) into coefficients."""

    def __init__(self, order: int) -> None:
        steps = np.cos((np.arange(order) + 0.5) * np.pi / order)
        one_axis = np.linalg.inv(np.polynomial.chebyshev.chebvander(steps, order - 1))
        self.order = order
        self.fit = np.kron(one_axis, one_axis)
        self.nodes = np.array(np.meshgrid(steps, steps, indexing="ij")).reshape(2, -1)

    def at(self, within: Array) -> Array:
        """Each polynomial of one axis at the coordinates `within` (2, n): (order, 2, n)."""
        polynomials = np.empty((self.order, *within.shape), within.dtype)
        polynomials[0], polynomials[1], twice = 1, within, 2 * within
        for degree in range(2, self.order):
            np.multiply(twice, polynomials[degree - 1], out=polynomials[degree])
            polynomials[degree] -= polynomials[degree - 2]
        return polynomials

"""The surfaces on which points lie that have coordinates beyond the plan."""

from __future__ import annotations

import numpy as np

from ...arrays import Array
from .. import blas

# In sides of its rectangle: how far a point may lie from a facet.
_TOLERANCE = 0.0075


class Facets:
    """One over each of some rectangles, whose longer side is `side`. A plane follows the Earth, and detours need a
    cubic. Rectangle by rectangle between the `edges`, points lie at `within` (2, n), from -1 to 1, and have the
    `further` coordinates (e, n). A facet is `flat` if it fits most of its points, and the others are `off`.
    `fitted` are their further coordinates on it."""

    def __init__(
        self, within: Array, further: Array, edges: Array, side: float, *, cubic: bool
    ) -> None:
        self._cubic = cubic
        terms, spans = self._terms(within), list(map(slice, edges[:-1], edges[1:]))
        products = np.array([blas.product(terms[:, span], terms[:, span].T) for span in spans])
        sums = np.array([blas.product(terms[:, span], further[:, span].T) for span in spans])
        # Where the points leave a term open, as in a sliver, it stays small.
        damping = np.diff(edges)[:, None, None] * np.diag(1e-7 * np.arange(len(terms)))
        self._slopes = np.linalg.solve(products + damping, sums).transpose(0, 2, 1)
        self.fitted = np.hstack(
            [blas.product(slopes, terms[:, span]) for slopes, span in zip(self._slopes, spans)]
        )
        gaps = self.fitted - further
        self.off = np.abs(gaps, out=gaps).max(axis=0) > _TOLERANCE * side
        gentle = np.abs(self._slopes[..., 1:]).max(axis=(1, 2)) < side
        self.flat = gentle & (
            4 * np.add.reduceat(self.off, edges[:-1], dtype=np.intp) < np.diff(edges)
        )

    def at(self, within: Array) -> Array:
        """The further coordinates at `within` (2, m) of every rectangle: (e, m, rectangles)."""
        every = blas.product(self._slopes.reshape(-1, self._slopes.shape[2]), self._terms(within))
        return every.reshape(*self._slopes.shape[:2], -1).transpose(1, 2, 0)

    def _terms(self, within: Array) -> Array:
        (x, y), terms = within, np.ones((10 if self._cubic else 3, within.shape[1]))
        terms[1:3] = within
        if self._cubic:
            np.multiply(terms[1:3], x, out=terms[3:5])
            np.multiply(y, y, out=terms[5])
            np.multiply(terms[3:6], x, out=terms[6:9])
            np.multiply(terms[5], y, out=terms[9])
        return terms

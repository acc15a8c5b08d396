"""Cholesky factorisation of many small matrices at once.

The batch is the last axis, so every numpy call runs over all the matrices and none needs BLAS, whose own threads would
fight ours. One large matrix goes to LAPACK instead.
"""

from __future__ import annotations

import numpy as np

from ..arrays import Array
from . import blas

_DEPENDENT = 1e-9


class Factor:
    """M = Uᵀ S U for symmetric matrices whose first `definite` rows are positive definite (S = 1) and whose other
    rows are constraints (S = -1).

    `matrix` has the shape (size, size + columns, batch), and is overwritten. Only its upper triangle is read. The
    extra columns are right-hand sides, and come out as `whitened` = S U⁻ᵀ times them. A pivot at or below `floor` marks
    its matrix as `singular`. A constraint that follows from earlier ones is left out, and marked as `dropped`.
    `lapack` is for a batch of one, whose `triangle` is then the definite part of U.
    """

    def __init__(self, matrix: Array, definite: int, floor: Array, lapack: bool = False) -> None:
        size, _, batch = matrix.shape
        self._upper, self._definite, self._size = matrix, definite, size
        self._lapack = lapack
        self.signs = np.where(np.arange(size) < definite, 1.0, -1.0).astype(matrix.dtype)
        self.inverse_diagonal = np.zeros((size, batch), matrix.dtype)
        if self._lapack:
            self._factorise_large()
        else:
            self._factorise_batch(floor)
        scaled = self.inverse_diagonal[:definite] * np.sqrt(floor)
        self.singular = ((scaled > 0.999) | (scaled == 0)).any(axis=0)
        for row in range(definite, size):
            self._add_constraint(row)
        self.dropped = (self.inverse_diagonal[definite:] == 0).any(axis=0)
        self.whitened = matrix[:, size:]

    def _factorise_batch(self, floor: Array) -> None:
        upper = self._upper
        for row in range(self._definite):
            line = upper[row, row:]
            if row:
                line -= np.einsum("lib,lb->ib", upper[:row, row:], upper[:row, row])
            # A failed pivot zeroes its row, so that nothing overflows before the caller regularises that matrix.
            pivot = np.where(line[0] > floor, line[0], np.inf)
            line *= np.reciprocal(np.sqrt(pivot, out=pivot), out=self.inverse_diagonal[row])

    def _factorise_large(self) -> None:
        definite, upper = self._definite, self._upper[..., 0]
        self.triangle = upper[:definite, :definite]
        if blas.cholesky(self.triangle):
            self.inverse_diagonal[:definite, 0] = 1 / self.triangle.diagonal()
        else:
            self.triangle = np.eye(definite, dtype=upper.dtype)
        upper[:definite, definite:] = blas.triangular_solve(
            self.triangle, upper[:definite, definite:], True
        )

    @property
    def least_pivot(self) -> float:
        return 1 / max(float(self.inverse_diagonal.max()), 1e-30) ** 2

    def _add_constraint(self, row: int) -> None:
        above = self._upper[:row, row]
        line = (
            np.einsum("lib,lb->ib", self._upper[:row, row:], above * self.signs[:row, None])
            - self._upper[row, row:]
        )
        independent = line[0] > _DEPENDENT * np.einsum("lb,lb->b", above, above)
        self.inverse_diagonal[row] = independent / np.sqrt(np.where(independent, line[0], 1.0))
        self._upper[row, row:] = line * self.inverse_diagonal[row]

    def forward(self, right: Array, chosen: Array | None = None) -> Array:
        """Overwrites `right` (size, n) with U⁻ᵀ right, using matrix `chosen[j]` for column j."""
        start = self._definite if self._lapack else 0
        if self._lapack:
            right[:start] = blas.triangular_solve(self.triangle, right[:start], True)
        for row in range(start, self._size):
            if row:
                right[row] -= np.einsum(
                    "l...,l...->...", at_sites(self._upper[:row, row], chosen), right[:row]
                )
            right[row] *= at_sites(self.inverse_diagonal[row], chosen)
        return right

    def backward(self, whitened: Array, chosen: Array | None = None) -> Array:
        """U⁻¹ `whitened`, which completes a solution. The shape is (size, ..., n)."""
        solution = whitened.copy()
        definite, size = self._definite, self._size
        for row in reversed(range(definite if self._lapack else 0, size)):
            if row + 1 < size:
                solution[row] -= np.einsum(
                    "l...,l...->...",
                    at_sites(self._upper[row, row + 1 : size], chosen),
                    solution[row + 1 :],
                )
            solution[row] *= at_sites(self.inverse_diagonal[row], chosen)
        if self._lapack:
            flat = solution.reshape(size, -1)
            known = flat[:definite] - np.einsum(
                "il,ln->in", self._upper[:definite, definite:size, 0], flat[definite:]
            )
            flat[:definite] = blas.triangular_solve(self.triangle, known, False)
            return flat.reshape(solution.shape)
        return solution


def at_sites(per_set: Array, chosen: Array | None) -> Array:
    """An array over sets as an array over the sites that use them. A single set broadcasts as it is."""
    if chosen is None or (per_set.shape[-1] == 1 and chosen.ndim == 1):
        return per_set
    return per_set.take(chosen, axis=-1, mode="clip")

"""Surveys taken by a machine that travels in rows, and errors that run along them.

A harvester mixes the grain of many metres, and each pass has its own level. So samples of one row are alike for reasons
that are not in the ground. A fit that believed them would draw every row into the map as a streak.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import cKDTree

from .. import tuning
from ..arrays import Array, seeded_subset
from ..geometry.axes import PLAN
from ..variogram.model import Structure

# How many of the nearest samples must take in some of another row.
SEARCHED = 150
_FEWEST_SAMPLES = 400
_PROBES = 500
_WIDEST_GAP = 0.06
# A step along a row can be as short as its wobble, and then only a longer run of samples shows the line.
_RUNS = (3, 9, 27)
_STRAIGHT = 0.15


@dataclass(frozen=True)
class Rows:
    """Rows that show in each `run` of nearest samples of `tree`, whose extent has a diagonal of 1."""

    tree: cKDTree
    run: int

    @classmethod
    def of(cls, tree: cKDTree) -> Rows | None:
        """None unless most samples lie in rows, and the rows are enough to fit a model between them."""
        if tree.n < _FEWEST_SAMPLES:
            return None
        for run in _RUNS:
            rows = cls(tree, run)
            if np.mean(rows.headings(seeded_subset(tree.n, _PROBES))[1] < _STRAIGHT) > 0.5:
                return rows if rows.gap < _WIDEST_GAP and not rows._staked_out() else None
        return None

    def _staked_out(self) -> bool:
        """Whether this is a sampling grid with oblong cells: no machine keeps so even and so long a step."""
        steps = self.tree.query(self.tree.data[seeded_subset(self.tree.n, _PROBES)], 2)[0][:, 1]
        short, long = np.quantile(steps, (0.1, 0.9))
        return bool(long < 1.03 * short and short > 0.3 * self.gap)

    def jump(self, values: Array) -> bool:
        """Whether `values` (variables, samples) differ from one row to the next by more than the ground explains.

        The semivariances to the next row and the one after, carried back in a straight line to no distance, would give
        about the nugget. What they give above the semivariance along the row is the rows' own.
        """
        probes = seeded_subset(self.tree.n, 5000)
        both_ways, headings, gammas = np.r_[probes, probes], self.headings(probes)[0], []
        for turn in (1, 1j, 2j):
            aims, moves = self.tree.data[both_ways], np.r_[headings, -headings] * turn * self.gap
            aims[:, PLAN] += np.column_stack([moves.real, moves.imag])
            misses, partners = self.tree.query(aims)
            found = misses < self.gap / 2
            if found.mean() < 0.3:
                return False
            gammas.append(np.mean((values[:, both_ways[found]] - values[:, partners[found]]) ** 2))
        along, next_row, row_after = gammas
        share = max(tuning.CLEAR_JUMP_BETWEEN_ROWS, 8 / math.sqrt(len(probes)))
        return bool(min(next_row, 2 * next_row - row_after) - along > share * next_row)

    def streak(self, structure: Structure) -> bool:
        """Whether a structure is long along the rows and barely reaches across them."""
        ratio, skew = structure.anisotropy.ratio, np.array(structure.anisotropy.skew)
        return ratio < 0.5 and structure.range * ratio < 3 * self.gap and self.follow(skew)

    def headings(self, samples: Array) -> tuple[Array, Array]:
        """The direction of the row at each of `samples`, as a complex number of length 1, and its width over its
        length."""
        near = self._flat(self.tree.query(self.tree.data[samples], self.run)[1])
        near -= near.mean(axis=1, keepdims=True)
        doubled, size = (near * near).sum(axis=1), (np.abs(near) ** 2).sum(axis=1)
        return np.exp(0.5j * np.angle(doubled)), np.sqrt(
            np.abs(size - np.abs(doubled)) / (size + np.abs(doubled))
        )

    def in_other_rows(self, samples: Array, others: Array) -> Array:
        """Which of `others` (samples, k) lie off the row of their sample."""
        offsets = (self._flat(others) - self._flat(samples)[:, None]) / self.headings(samples)[0][
            :, None
        ]
        reach = self.tree.query(self.tree.data[samples], self.run)[0][:, -1:]
        return np.abs(offsets.imag) > 0.25 * (np.abs(offsets.real) + reach)

    @cached_property
    def gap(self) -> float:
        """The usual distance between rows, which is infinite if they are hundreds of steps apart."""
        probes = seeded_subset(self.tree.n, _PROBES)
        distances, others = self.tree.query(self.tree.data[probes], SEARCHED)
        return float(
            np.median(np.where(self.in_other_rows(probes, others), distances, np.inf).min(axis=1))
        )

    def follow(self, skew: Array) -> bool:
        """Whether a good share of the rows run along the major axis of an anisotropy."""
        azimuths = np.pi / 2 - np.angle(self.headings(seeded_subset(self.tree.n, _PROBES))[0])
        return bool(
            np.mean(
                np.cos(2 * azimuths - math.atan2(skew[1], skew[0])) > math.cos(math.radians(40))
            )
            > 0.15
        )

    def _flat(self, samples: Array) -> Array:
        return self.tree.data[samples, 0] + 1j * self.tree.data[samples, 1]

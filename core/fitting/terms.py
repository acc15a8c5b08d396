"""The curves in the covariates and the coordinates that a mean may follow."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..arrays import Array, diagonal
from ..data.samples import Samples
from ..data.sites import Sites
from ..geometry.axes import HEIGHT
from ..solver.drift import Drift

_KNOTS = 41
_OF_THE_HEIGHT = -2


@dataclass(frozen=True)
class Group:
    """Terms that are taken or left together, of the `covariate` in that row, or else of the height."""

    kind: Literal["trend", "line", "curve", "classes"]
    covariate: int = -1

    @property
    def of_the_height(self) -> bool:
        return self.covariate == _OF_THE_HEIGHT


class Terms:
    """A number gives a line, and a curve of `waves` cosines of its rank, each weaker than the last by the power
    `falling`. So a curve is as detailed as the samples are dense, and level beyond them. Classes give a term each."""

    def __init__(self, samples: Samples, trend: int, waves: int, falling: float) -> None:
        Drift.of(samples.with_covariates([]), trend)
        self._samples, self._trend = samples, Drift(trend, np.empty((0, 0)), np.empty(0))
        self._centre, self._extent = (
            samples.locations.mean(axis=0),
            diagonal(samples.locations) or 1.0,
        )
        self._waves, self._falling = np.arange(1.0, waves + 1)[:, None], falling
        self._heights = samples.locations[:, -1].min(), samples.locations[:, -1].max()
        self.groups = [Group("trend")] * bool(trend)
        self._ranks: dict[int, tuple[Array, Array]] = {}
        rows = dict(enumerate(() if samples.covariates is None else samples.covariates))
        if samples.holes and samples.holes.profile:
            rows[_OF_THE_HEIGHT] = samples.locations[:, HEIGHT]
        for row, values in rows.items():
            numeric = row == _OF_THE_HEIGHT or samples.levels[row] is None
            if np.ptp(values) <= 1e-9 * np.abs(values).max():
                continue
            self.groups.append(Group("line" if numeric else "classes", row))
            knots = np.unique(np.quantile(values, np.linspace(0, 1, _KNOTS)))
            if numeric and len(np.unique(values)) > 2:
                ordered = np.sort(values)
                ranks = np.searchsorted(ordered, knots, "left") + np.searchsorted(
                    ordered, knots, "right"
                )
                self._ranks[row] = knots, ranks / (2 * len(values))
                self.groups.append(Group("curve", row))

    def of(self, group: Group, sites: Sites) -> Array:
        """(terms, sites); for blocks, the means over them."""
        if sites.block is not None:
            each = self.of(group, sites.within_blocks())
            return each.reshape(len(each), len(sites), sites.block_points).mean(axis=2)
        if group.kind == "trend":
            return self._trend.polynomial((sites.points - self._centre).T / self._extent)
        values = (
            sites.points[:, HEIGHT]
            if group.of_the_height
            else np.asarray(sites.covariates)[group.covariate]
        )
        if group.kind == "curve":
            ranks = np.interp(values, *self._ranks[group.covariate])
            return np.cos(np.pi * self._waves * ranks) / self._waves**self._falling
        if group.of_the_height:
            # A profile is not carried on beyond the samples.
            return np.clip(values, *self._heights)[None]
        return self._samples.as_numbers(group.covariate, values)

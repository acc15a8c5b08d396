"""The curves in the covariates and the coordinates that a mean may follow."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from ..arrays import Array, diagonal
from ..data.samples import Samples
from ..data.sites import Sites
from ..solver.drift import Drift

_KNOTS = 41


@dataclass(frozen=True)
class Group:
    """Terms that are taken or left together.

    They are of the `covariate` in that row, or of the geometry's `axis` of that name, or else of
    the trend.
    """

    kind: Literal["trend", "line", "curve", "classes"]
    covariate: int = -1
    axis: str = ""

    @property
    def source(self) -> int | str:
        """Return what the terms are made from, which a line and its curve share."""
        return self.axis or self.covariate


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
        self.groups = [Group("trend")] if trend else []
        self._ranks: dict[int | str, tuple[Array, Array]] = {}
        self._spans: dict[str, tuple[float, float]] = {}
        for row, values in enumerate(() if samples.covariates is None else samples.covariates):
            self._add(Group("line" if samples.levels[row] is None else "classes", row), values)
        for axis in samples.geometry.mean_follows:
            values = samples.locations[:, samples.geometry.column(axis)]
            self._spans[axis] = values.min(), values.max()
            self._add(Group("line", axis=axis), values)

    def _add(self, group: Group, values: Array) -> None:
        """Offer `group` if its `values` at the samples vary, and a curve beside a line."""
        if np.ptp(values) <= 1e-9 * np.abs(values).max():
            return
        self.groups.append(group)
        if group.kind == "line" and len(np.unique(values)) > 2:
            knots = np.unique(np.quantile(values, np.linspace(0, 1, _KNOTS)))
            ordered = np.sort(values)
            below = np.searchsorted(ordered, knots, "left")
            up_to = np.searchsorted(ordered, knots, "right")
            self._ranks[group.source] = knots, (below + up_to) / (2 * len(values))
            self.groups.append(replace(group, kind="curve"))

    def of(self, group: Group, sites: Sites) -> Array:
        """(terms, sites); for blocks, the means over them."""
        if sites.block is not None:
            each = self.of(group, sites.within_blocks())
            return each.reshape(len(each), len(sites), sites.block_points).mean(axis=2)
        if group.kind == "trend":
            return self._trend.polynomial((sites.points - self._centre).T / self._extent)
        values = (
            sites.points[:, self._samples.geometry.column(group.axis)]
            if group.axis
            else np.asarray(sites.covariates)[group.covariate]
        )
        if group.kind == "curve":
            ranks = np.interp(values, *self._ranks[group.source])
            return np.cos(np.pi * self._waves * ranks) / self._waves**self._falling
        if group.axis:
            # A profile is not carried on beyond the samples.
            return np.clip(values, *self._spans[group.axis])[None]
        return self._samples.as_numbers(group.covariate, values)

"""What goes into the systems of the seamless neighbourhood: samples and pools, and models in common units."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import astuple, dataclass

import numpy as np

from ...arrays import Array, diagonal
from ...lazy import lazy
from ...variogram.anisotropy import Separations, Traits
from ...variogram.model import Structure, Variogram
from ...variogram.shapes import UNBOUNDED
from ..geometry import SingleSet
from ..problem import Problem
from ..systems import Systems

# Fitted models are rounded to five digits, which must not keep those of one form apart.
_ALIKE = 2e-4


@dataclass(frozen=True)
class ModelGroup:
    """The `columns` whose models are `model` times their `scales`, and so have the same weights.

    The structures of `model` add up to 1, and are the same object in groups that differ only in their nugget.
    Covariances are `level` less the semivariance. For a model without a sill any level that is high enough serves,
    because the unknown mean cancels it.
    """

    columns: list[int]
    model: Variogram
    scales: Array
    level: float

    @classmethod
    def all_of(cls, problem: Problem) -> list[ModelGroup]:
        if problem.traits is not None:
            sill = problem.models[0].sill
            joint = problem.models[0].rescaled(1 / sill)
            return [cls([0], joint, np.array([sill]), 1 - joint.nugget)]
        extent = diagonal(problem.locations) or 1.0
        scales, units = zip(*(_in_unit_size(model, extent) for model in problem.models))
        groups: list[tuple[list[int], Variogram]] = []
        for column, unit in enumerate(units):
            known = (
                model.structures for _, model in groups if _alike(model.structures, unit.structures)
            )
            unit = Variogram(unit.nugget, next(known, unit.structures))
            for columns, model in groups if problem.noise is None else []:
                if model.structures is unit.structures and math.isclose(
                    model.nugget, unit.nugget, rel_tol=_ALIKE
                ):
                    columns.append(column)
                    break
            else:
                groups.append(([column], unit))
        return [
            cls(columns, model, np.take(scales, columns), _level(model))
            for columns, model in groups
        ]


def covariances_of(
    groups: Sequence[ModelGroup], pairs: Separations, block_points: int = 1
) -> Iterator[Array]:
    """For each of the `groups`, without the nugget. Those with the same structures share them."""
    for _, some in itertools.groupby(groups, lambda group: id(group.model.structures)):
        alike = list(some)
        each = alike[0].model.below(alike[0].level, pairs)
        if block_points > 1:
            each = each.reshape(len(each), block_points, each.shape[1] // block_points).mean(axis=1)
        yield from [each] * len(alike)


def _in_unit_size(model: Variogram, extent: float) -> tuple[float, Variogram]:
    across = Separations(extent * np.eye(2))
    size = sum(
        term.sill if term.shape not in UNBOUNDED else float(term.gamma(across).sum())
        for term in model.structures
    )
    return (
        (size, model.rescaled(1 / size))
        if size > 1e-9 * model.nugget
        else (model.nugget, Variogram(1.0))
    )


def _level(unit: Variogram) -> float:
    if unit.bounded:
        return float(bool(unit.structures))
    # The nearer a power is to 2, the more of its variance is a slope, which only a high level can carry.
    return max(
        4 / (2 - term.parameter) if term.shape == "power" else 4.0 for term in unit.structures
    )


def _alike(first: Sequence[Structure], second: Sequence[Structure]) -> bool:
    return [term.shape for term in first] == [term.shape for term in second] and all(
        math.isclose(one or 0.0, other or 0.0, rel_tol=_ALIKE)
        for pair in zip(first, second)
        for one, other in zip(*(astuple(term)[1:] for term in pair))
    )


@dataclass(frozen=True)
class Members:
    """The k samples or pools of one system.

    places  (d, k)
    counts  (k,): the samples in each
    values  (columns, k): their means, less the overall centre, in deviations
    terms   (terms, k): the means of the drift's terms
    noise   (columns, k): the mean error variance of their samples, beyond the nugget
    misfit  (k,): the variance, as a share of the sill, by which a pool's mean may miss the value at its centroid
    traits  (3, k): in cokriging, their `Traits`
    """

    places: Array
    counts: Array
    values: Array
    terms: Array
    noise: Array | None
    misfit: Array
    precision: type = np.float64
    traits: Array | None = None

    @lazy
    def geometry(self) -> SingleSet:
        return SingleSet(
            self.places[..., None],
            self.precision,
            None if self.traits is None else self.traits[..., None],
        )

    def systems(self, group: ModelGroup, values: Array) -> Systems:
        """The group's system for `values` (columns, k), whose mean is zero."""
        nuggets = np.array([model.nugget for model in group.model.direct])
        nugget = nuggets[0 if self.traits is None else Traits(*self.traits).variable]
        own = (
            nugget
            if self.noise is None
            else nugget + self.noise[group.columns[0]] / group.scales[0]
        )
        return Systems(
            self.geometry,
            group.model,
            values.T[..., None].astype(self.precision),
            np.zeros(len(values), self.precision),
            (own / self.counts + self.misfit - nugget)[:, None],
            levels=(min(group.level, 1.0), max(group.level - 1, 0.0)),
        )

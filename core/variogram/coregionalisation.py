"""The linear model of coregionalisation: several variables that share their structures, each with a matrix of sills."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from .. import limits
from ..arrays import Array, ArrayLike
from ..errors import InputError
from ..messages import figure, listing, tr
from .anisotropy import Separations
from .model import Structure, Variogram, number_text
from .shapes import UNBOUNDED
from .text import parse_terms

# Sills that were rounded to five digits may miss validity by this share.
_ROUNDING = 1e-4
# A nugget that the field shares with the others is worth keeping samples apart for, from this share of its sill on.
_TELLING = 0.02


@dataclass(frozen=True)
class Coregionalisation(Variogram):
    """As a `Variogram` it is that of the first variable, the field.

    `shapes` are the structures at a sill of 1. `sills` (1 + shapes, variables, variables) are those of the nugget and
    then of each shape, in the variables' own units. Among the systems, each variable is brought to the field's sill by
    its entry of `scales`.
    """

    shapes: tuple[Structure, ...] = ()
    sills: tuple[tuple[tuple[float, ...], ...], ...] = ()

    @classmethod
    def of(cls, shapes: Sequence[Structure], sills: Array) -> Coregionalisation:
        own = _direct(shapes, sills[:, 0, 0])
        nested = tuple(tuple(map(tuple, matrix)) for matrix in sills.tolist())
        return cls(own.nugget, own.structures, tuple(shapes), nested)

    @classmethod
    def parse(cls, text: str, names: Sequence[str]) -> Coregionalisation:
        """From the models of the upper triangle, row by row, for the variables `names`.

        >>> model = Coregionalisation.parse("spherical(4, 9); spherical(-1, 9); nugget(3) + spherical(1, 9)", "ab")
        >>> model.sills[1], model.correlations[0, 1].item()
        (((4.0, -1.0), (-1.0, 1.0)), -0.25)
        """
        texts, pairs = text.strip().removesuffix(";").split(";"), pairs_of(len(names))
        if len(texts) != len(pairs):
            raise InputError(
                tr(
                    "Cokriging of these variables needs {count} models, separated by semicolons, and has {given}. "
                    "Give them in this order: {pairs}.",
                    count=len(pairs),
                    given=len(texts),
                    pairs=listing(
                        (f"{names[first]}·{names[second]}" for first, second in pairs), 15
                    ),
                )
            )
        parsed = list(map(parse_terms, texts))
        shapes = list(dict.fromkeys(unit for _, terms in parsed for _, unit in terms))
        if any(unit.shape in UNBOUNDED for unit in shapes):
            raise InputError(
                tr("Cokriging needs variograms with a sill. Linear and power models have none.")
            )
        sills = np.zeros((1 + len(shapes), len(names), len(names)))
        for (first, second), (nuggets, terms) in zip(pairs, parsed):
            own = [
                sum(nuggets),
                *(sum(sill for sill, unit in terms if unit == shape) for shape in shapes),
            ]
            sills[:, first, second] = sills[:, second, first] = own
        for variable in range(len(names)):
            _direct(shapes, sills[:, variable, variable])
        for matrix, unit in zip(sills, (None, *shapes)):
            _check_valid(
                matrix,
                "nugget" if unit is None else unit.text(math.nan).replace("nan", "…", 1),
                names,
            )
        return cls.of(shapes, sills)

    @cached_property
    def scales(self) -> Array:
        totals = np.sum(self.sills, axis=0).diagonal()
        return np.sqrt(totals[0] / totals)

    @cached_property
    def _scaled(self) -> Array:
        return np.array(self.sills) * np.outer(self.scales, self.scales)

    @property
    def correlations(self) -> Array:
        """Between the variables at one place."""
        return self._scaled.sum(axis=0) / self.sill

    @cached_property
    def direct(self) -> tuple[Variogram, ...]:
        return tuple(
            _direct(self.shapes, sills) for sills in self._scaled.diagonal(axis1=1, axis2=2).T
        )

    @property
    def pooling_nugget(self) -> float:
        nuggets = self._scaled[0]
        shared = (nuggets[0, 1:] ** 2 > _TELLING * self.sill * nuggets.diagonal()[1:]).any()
        return 0.0 if shared else float(nuggets.diagonal()[1:].min())

    @property
    def least_nugget(self) -> float:
        return float(np.linalg.eigvalsh(self._scaled[0])[0])

    def structured(self, separations: Separations) -> Array:
        """The field's sill without its nugget, less the covariance of the two ends. A nugget that two variables share
        is part of that, and one variable's own is not."""
        if separations.ends is None:
            return super().structured(separations)
        (first, place, count), (second, other_place, other_count) = separations.ends
        lengths = separations.lengths(self.anisotropy)
        nuggets, *tables = self._scaled.astype(lengths.dtype)
        if first.shape[1:] == (1,) and second.shape[:-1] == (1,):
            # For every member against every other, two small gathers are several times quicker than one large one.
            def of_pairs(table: Array) -> Array:
                return table.take(second[0], axis=1).take(first[:, 0], axis=0)
        else:
            pairs = (first * len(nuggets) + second).astype(np.intp)

            def of_pairs(table: Array) -> Array:
                return table.take(pairs)

        gamma = np.empty_like(lengths)
        gamma[:] = of_pairs(self.sill - self.nugget - sum(tables, 0 * nuggets))
        for shape, table in zip(self.shapes, tables):
            term = shape.gamma(separations)
            term *= of_pairs(table)
            gamma += term
        together = np.unravel_index(
            np.flatnonzero(place == other_place), np.broadcast(place, other_place).shape
        )
        if len(together[0]):
            first, second, count, other_count = (
                np.broadcast_to(one, gamma.shape)[together]
                for one in (first, second, count, other_count)
            )
            gamma[together] -= (
                (first != second) * nuggets[first, second] / np.maximum(count, other_count)
            )
        return gamma

    def cross_gamma(self, first: int, second: int, distance: ArrayLike) -> Array:
        """The mean over all directions, in the variables' own units."""
        nugget, *sills = (matrix[first][second] for matrix in self.sills)
        curves = (
            sill * Variogram(0.0, (unit,)).gamma(distance) for sill, unit in zip(sills, self.shapes)
        )
        return sum(curves, np.full(np.shape(distance), nugget))

    def among(self, variables: Sequence[int]) -> Coregionalisation:
        return self.of(self.shapes, np.array(self.sills)[:, list(variables)][..., list(variables)])

    def rescaled(self, variance: float = 1.0, distance: float = 1.0) -> Coregionalisation:
        shapes = [
            Variogram(0.0, (unit,)).rescaled(1, distance).structures[0] for unit in self.shapes
        ]
        return self.of(shapes, variance * np.array(self.sills))

    def __str__(self) -> str:
        def text(first: int, second: int) -> str:
            nugget, *sills = (matrix[first][second] for matrix in self.sills)
            terms = (unit.text(sill) for unit, sill in zip(self.shapes, sills))
            return " + ".join([f"nugget({number_text(nugget)})", *terms])

        return "; ".join(itertools.starmap(text, pairs_of(len(self.scales))))


def pairs_of(variables: int) -> list[tuple[int, int]]:
    if not 1 <= variables - 1 <= limits.SECONDARY_VARIABLES:
        raise InputError(
            tr(
                "Cokriging takes from 1 to {limit} variables in SECONDARY_FIELDS.",
                limit=limits.SECONDARY_VARIABLES,
            )
        )
    return list(itertools.combinations_with_replacement(range(variables), 2))


def _direct(shapes: Sequence[Structure], sills: Array) -> Variogram:
    nugget, *others = sills.tolist()
    return Variogram(
        nugget, tuple(replace(unit, sill=sill) for unit, sill in zip(shapes, others) if sill)
    )


def _check_valid(sills: Array, structure: str, names: Sequence[str]) -> None:
    """A matrix of sills is valid if no weighted sum of the variables gets a negative variance from it."""
    largest = np.sqrt(np.outer(sills.diagonal(), sills.diagonal()))
    for first, second in np.argwhere(~(np.abs(sills) <= (1 + _ROUNDING) * largest)):
        raise InputError(
            tr(
                "The model is not valid: in {structure}, the cross sill of {first} and {second} is {sill}, but their "
                "own sills of {one} and {other} allow at most {most} either way. Lower it, and give each structure "
                "the same shape and range in all models.",
                structure=structure,
                first=names[first],
                second=names[second],
                sill=figure(sills[first, second], 6),
                one=figure(sills[first, first], 6),
                other=figure(sills[second, second], 6),
                most=figure(largest[first, second], 6),
            )
        )
    values, vectors = np.linalg.eigh(sills / np.where(largest > 0, largest, 1.0))
    if values[0] < -_ROUNDING * len(names):
        involved = itertools.combinations(np.flatnonzero(np.abs(vectors[:, 0]) > 0.1).tolist(), 2)
        raise InputError(
            tr(
                "The model is not valid: in {structure}, the cross sills {sills} are each possible, but not "
                "together. Move them towards zero, or clear the model to have it fitted.",
                structure=structure,
                sills=listing(
                    (
                        f"{names[one]}·{names[other]} = {figure(sills[one, other], 6)}"
                        for one, other in involved
                    ),
                    10,
                ),
            )
        )

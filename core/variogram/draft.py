"""A model as it is shaped by hand: by its numbers, or by dragging its curve."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from .anisotropy import Anisotropy
from .model import Structure, Variogram
from .shapes import UNBOUNDED

Point = tuple[float, float]
USUAL_PARAMETER = {"matern": 1.5, "power": 1.5}


@dataclass(frozen=True)
class Term:
    """A structure whose numbers mean alike for every shape: a linear or power term rises by `sill` over `range`."""

    shape: str
    sill: float
    range: float
    ratio: float = 1.0
    azimuth: float = 0.0
    parameter: float = 0.0

    @classmethod
    def of(cls, structure: Structure, longest: float) -> Term:
        sill, reach = structure.sill, structure.range
        if structure.shape in UNBOUNDED:
            sill, reach = sill * longest ** (structure.parameter or 1.0), longest
        return cls(
            structure.shape,
            sill,
            reach,
            structure.anisotropy.ratio,
            structure.anisotropy.azimuth,
            structure.parameter,
        )

    def structure(self) -> Structure:
        sill, reach = self.sill, self.range
        if self.shape in UNBOUNDED:
            sill, reach = _short(sill / reach ** (self.parameter or 1.0), 8), 1.0
        if self.ratio == 1:
            return Structure(self.shape, sill, reach, parameter=self.parameter)
        return Structure(
            self.shape,
            sill,
            reach,
            _short(reach * self.ratio, 8),
            self.azimuth % 180,
            self.parameter,
        )

    def range_towards(self, azimuth: float | None) -> float:
        """Over all directions, the major one."""
        if azimuth is None:
            return self.range
        step = np.array([math.sin(math.radians(azimuth)), math.cos(math.radians(azimuth))])
        return self.range / float(np.hypot(*Anisotropy(self.ratio, self.azimuth).stretch(step)))


@dataclass(frozen=True)
class Draft:
    """Unlike a `Variogram` it may be invalid for a while, and it remembers an azimuth at a ratio of 1."""

    nugget: float
    terms: tuple[Term, ...]

    @classmethod
    def of(cls, model: Variogram, longest: float) -> Draft:
        """`longest` is the greatest distance that is shown."""
        terms = tuple(Term.of(structure, _short(longest)) for structure in model.structures)
        return cls(model.nugget, terms or (Term("spherical", 0.0, _short(longest / 2)),))

    def model(self) -> Variogram:
        return Variogram(self.nugget, tuple(term.structure() for term in self.terms if term.sill))

    def with_term(self, index: int, term: Term) -> Draft:
        if term.shape != self.terms[index].shape:
            term = replace(term, parameter=USUAL_PARAMETER.get(term.shape, 0.0))
        return replace(self, terms=(*self.terms[:index], term, *self.terms[index + 1 :]))

    def with_count(self, count: int) -> Draft:
        """The last term is split or takes in the later ones, so that the total sill stays."""
        terms = list(self.terms[:count])
        terms[-1] = replace(
            terms[-1], sill=_short(sum(term.sill for term in self.terms[len(terms) - 1 :]), 8)
        )
        while len(terms) < count:
            half = replace(terms[-1], sill=_short(terms[-1].sill / 2, 8))
            terms[-1:] = [half, replace(half, range=_short(2 * half.range))]
        return replace(self, terms=tuple(terms))

    def handles(self, azimuth: float | None) -> list[Point]:
        """The distance and the semivariance of the nugget, and of the range and the sill of each term."""
        levels = self.nugget + np.cumsum([term.sill for term in self.terms])
        return [
            (0.0, self.nugget),
            *zip((term.range_towards(azimuth) for term in self.terms), levels.tolist()),
        ]

    def dragged(self, handle: int | None, start: Point, end: Point) -> Draft:
        """After one of `handles` is moved from `start` to `end`. Without one, it is that point of the curve."""
        rise = end[1] - start[1]
        if handle == 0:
            first = self.terms[0]
            nugget = _short(max(self.nugget + rise, 0.0))
            lowered = replace(first, sill=_short(max(first.sill + self.nugget - nugget, 0.0)))
            return replace(self.with_term(0, lowered), nugget=nugget)
        stretch = max(end[0] / start[0], 1e-3) if start[0] > 0 else 1.0
        if handle is not None:
            term = self.terms[handle - 1]
            moved = replace(
                term, sill=_short(max(term.sill + rise, 0.0)), range=_short(term.range * stretch)
            )
            return self.with_term(handle - 1, moved)
        if start[1] <= self.nugget:
            return replace(self, nugget=_short(max(self.nugget + rise, 0.0)))
        growth = max(1 + rise / (start[1] - self.nugget), 0.0)
        terms = (
            replace(term, sill=_short(term.sill * growth), range=_short(term.range * stretch))
            for term in self.terms
        )
        return replace(self, terms=tuple(terms))


def _short(number: float, digits: int = 4) -> float:
    return float(f"{number:.{digits}g}")

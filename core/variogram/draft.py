"""A model as it is shaped by hand in the variogram window: by its numbers, or by dragging it.

The window only reports edits. What they do to the model is decided here, so that it needs no Qt.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from .anisotropy import Anisotropy
from .model import Structure, Variogram, significant
from .shapes import UNBOUNDED

# A distance and a semivariance.
Point = tuple[float, float]

_USUAL_PARAMETER = {"matern": 1.5, "power": 1.5}
_NUGGET_HANDLE = 0


@dataclass(frozen=True)
class Term:
    """A structure whose numbers mean alike for every shape, so that its shape can be switched.

    A linear or power term rises by `sill` over `range`.
    """

    shape: str
    sill: float
    range: float
    ratio: float = 1.0
    azimuth: float = 0.0
    parameter: float = 0.0

    @classmethod
    def of(cls, structure: Structure, longest: float) -> Term:
        """Return the term of `structure`. One without a sill gets the range `longest`."""
        term = cls(
            structure.shape,
            structure.sill,
            structure.range,
            ratio=structure.anisotropy.ratio,
            azimuth=structure.anisotropy.azimuth,
            parameter=structure.parameter,
        )
        if structure.shape not in UNBOUNDED:
            return term
        rise = structure.sill * longest ** (structure.parameter or 1.0)
        return replace(term, sill=rise, range=longest)

    def structure(self) -> Structure:
        """Return the structure that this term stands for."""
        sill = self.sill
        major = self.range
        if self.shape in UNBOUNDED:
            sill = _tidy(self.sill / self.range ** (self.parameter or 1.0))
            major = 1.0
        if self.ratio == 1:
            return Structure(self.shape, sill, major, parameter=self.parameter)
        return Structure(
            self.shape,
            sill,
            major,
            minor=_tidy(major * self.ratio),
            azimuth=self.azimuth % 180,
            parameter=self.parameter,
        )

    def range_towards(self, azimuth: float | None) -> float:
        """Return the range towards `azimuth`, or without one the major range."""
        if azimuth is None:
            return self.range
        step = np.array([math.sin(math.radians(azimuth)), math.cos(math.radians(azimuth))])
        return self.range / float(np.hypot(*Anisotropy(self.ratio, self.azimuth).stretch(step)))


@dataclass(frozen=True)
class Draft:
    """A model that is being edited.

    Unlike a `Variogram` it may be invalid for a while, and it remembers an azimuth at a ratio of 1.
    """

    nugget: float
    terms: tuple[Term, ...]

    @classmethod
    def of(cls, model: Variogram, longest: float) -> Draft:
        """Return the draft of `model`, for a plot that shows distances up to `longest`.

        A pure nugget gets a term without a sill, so that there is something to drag.
        """
        terms = tuple(Term.of(structure, _short(longest)) for structure in model.structures)
        return cls(model.nugget, terms or (Term("spherical", 0.0, _short(longest / 2)),))

    def model(self) -> Variogram:
        """Return the model of the terms that have a sill, or raise `InputError` if invalid."""
        return Variogram(self.nugget, tuple(term.structure() for term in self.terms if term.sill))

    def with_term(self, index: int, term: Term) -> Draft:
        """Return the draft with one term replaced. A new shape starts from its usual parameter."""
        if term.shape != self.terms[index].shape:
            term = replace(term, parameter=_USUAL_PARAMETER.get(term.shape, 0.0))
        return replace(self, terms=(*self.terms[:index], term, *self.terms[index + 1 :]))

    def with_count(self, count: int) -> Draft:
        """Return the draft with `count` terms and the same total sill.

        The last term that stays takes in the later ones, or is split in halves.
        """
        terms = list(self.terms[:count])
        merged_sill = sum(term.sill for term in self.terms[len(terms) - 1 :])
        terms[-1] = replace(terms[-1], sill=_tidy(merged_sill))
        while len(terms) < count:
            half = replace(terms[-1], sill=_tidy(terms[-1].sill / 2))
            terms[-1:] = [half, replace(half, range=_short(2 * half.range))]
        return replace(self, terms=tuple(terms))

    def handles(self, azimuth: float | None) -> list[Point]:
        """Return the points that can be dragged: the nugget, then each term's range and sill."""
        ranges = [term.range_towards(azimuth) for term in self.terms]
        cumulative_sills = self.nugget + np.cumsum([term.sill for term in self.terms])
        return [(0.0, self.nugget), *zip(ranges, cumulative_sills.tolist())]

    def dragged(self, handle: int | None, start: Point, end: Point) -> Draft:
        """Return the draft after one of its `handles` is moved from `start` to `end`.

        Without a handle, that point of the curve is moved, and all the terms follow it.
        """
        start_distance, start_gamma = start
        end_distance, end_gamma = end
        rise = end_gamma - start_gamma
        stretch = max(end_distance / start_distance, 1e-3) if start_distance > 0 else 1.0
        if handle == _NUGGET_HANDLE:
            # The first term makes up for the change, so that the sill stays.
            nugget = _shifted(self.nugget, rise)
            first = self.terms[0]
            first = replace(first, sill=_shifted(first.sill + self.nugget, -nugget))
            return replace(self.with_term(0, first), nugget=nugget)
        if handle is not None:
            term = self.terms[handle - 1]
            term = replace(term, sill=_shifted(term.sill, rise), range=_short(term.range * stretch))
            return self.with_term(handle - 1, term)
        if start_gamma <= self.nugget:
            return replace(self, nugget=_shifted(self.nugget, rise))
        growth = max(1 + rise / (start_gamma - self.nugget), 0.0)
        terms = tuple(
            replace(term, sill=_short(term.sill * growth), range=_short(term.range * stretch))
            for term in self.terms
        )
        return replace(self, terms=terms)


def _shifted(variance: float, change: float) -> float:
    """Add `change` to a nugget or a sill, which cannot go below zero."""
    return _short(max(variance + change, 0.0))


def _short(number: float) -> float:
    """Round to the digits that a hand can set."""
    return significant(number, 4)


def _tidy(number: float) -> float:
    """Round away the noise that arithmetic leaves in the last digits."""
    return significant(number, 8)

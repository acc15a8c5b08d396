"""Models with their numbers still open, as both ways of fitting see them.

Fitting works where the samples' extent has a diagonal of 1 and each variable a variance of 1, so units cannot matter.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ..arrays import Array
from ..variogram.anisotropy import ISOTROPIC, Anisotropy
from ..variogram.model import Structure, Variogram
from ..variogram.shapes import UNBOUNDED

LONGEST_RANGE = 3.0
MOST_SKEW = math.log(50)
SHAPES = ("spherical", "exponential", "gaussian", "hole", "matern", "linear", "power")


@dataclass(frozen=True)
class Form:
    """The shapes of a model's structures. Each has one free `scale`: the log of its range, or of a power's exponent.

    `least_nugget` is a share of the sill that is added to the nugget. In a volume, each structure also has a
    free lift: the log of its vertical range over its level one, as the heights are exaggerated.
    """

    shapes: tuple[str, ...]
    smoothness: float = 0.0
    least_nugget: float = 0.0
    in_depth: bool = False

    def scale_bounds(self, shortest: float) -> list[tuple[float, float]]:
        """The limits of each scale, where `shortest` is the least distance that the data say anything about."""
        special = {"power": (0.05, 1.95), "hole": (shortest / math.pi, 1.0)}
        ends = (special.get(shape, (shortest, LONGEST_RANGE)) for shape in self.shapes)
        return [(math.log(min(low, high / 2)), math.log(high)) for low, high in ends]

    def structure(self, index: int, scale: float, sill: float, anisotropy: Anisotropy) -> Structure:
        shape, size = self.shapes[index], math.exp(scale)
        # The scale is the geometric mean of the two ranges, so that a change of anisotropy barely moves its best value.
        reach = 1.0 if shape in UNBOUNDED else size / math.sqrt(anisotropy.ratio)
        minor = None if anisotropy == ISOTROPIC else reach * anisotropy.ratio
        return Structure(
            shape,
            sill,
            reach,
            minor,
            anisotropy.azimuth,
            round(size, 6) if shape == "power" else self.smoothness * (shape == "matern"),
        )

    def model(
        self,
        scales: Sequence[float] | Array,
        sills: Sequence[float] | Array,
        nugget: float,
        anisotropies: Sequence[Anisotropy],
        lifts: Sequence[float] | Array = (),
    ) -> Variogram:
        terms = [
            self.structure(index, scales[index], float(sill), anisotropies[index])
            for index, sill in enumerate(sills)
            if sill > 0
        ]
        if len(lifts):
            terms = [
                replace(term, vertical=math.exp(scale + lift))
                for term, scale, lift in zip(terms, scales, lifts)
            ]
        terms.sort(key=lambda term: (term.shape in UNBOUNDED, term.range))
        return Variogram(
            float(nugget) + self.least_nugget * sum(term.sill for term in terms), tuple(terms)
        )


def forms_for(shape: str | None, structures: int, guarded: bool, indicators: bool) -> list[Form]:
    """The forms to try for a chosen `shape`, or for none. `guarded` keeps a nugget under the smoothest ones."""

    def form(name: str, smoothness: float = 0.0) -> Form:
        # A hole effect or an unbounded term describes the long distances, and nests over ordinary short ones.
        inner = "spherical" if name in ("hole", *UNBOUNDED) else name
        least = 1e-3 if name in ("gaussian", "hole") and guarded else 0.0
        return Form((inner,) * (structures - 1) + (name,), smoothness, least)

    if shape is None:
        # An indicator jumps from 0 to 1, so its variogram cannot leave the origin smoothly.
        smooth = [] if indicators else [form("matern", 1.5), form("gaussian")]
        return [form("exponential"), form("spherical"), *smooth]
    return [form(shape, nu) for nu in (0.5, 1.0, 1.5, 2.5)] if shape == "matern" else [form(shape)]


def anisotropy_of(skew: Sequence[float] | Array, most: float = MOST_SKEW) -> Anisotropy:
    return Anisotropy.of_skew(skew, most)

"""Variogram models."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from .. import limits
from ..arrays import Array, ArrayLike
from ..errors import InputError
from ..geometry.axes import Geometry
from ..messages import tr
from .anisotropy import ISOTROPIC, Anisotropy, Directions, Ellipsoid, Separations
from .shapes import CURVES, UNBOUNDED, covariance


@dataclass(frozen=True)
class Structure:
    """One term of a model.

    Linear and power terms have a slope for a `sill` and a `range` of 1, so that `minor` is their anisotropy ratio.
    `parameter` is the Matérn smoothness or the power's exponent.

    In a volume it has a `vertical` range, and any of the three may be infinite. It knows the `exaggeration` of the
    heights that it is to meet, which is no part of its text.
    """

    shape: str
    sill: float
    range: float = 1.0
    minor: float | None = None
    azimuth: float = 0.0
    parameter: float = 0.0
    vertical: float | None = None
    plunge: float = 0.0
    roll: float = 0.0
    exaggeration: float = 1.0

    def __post_init__(self) -> None:
        if not 0 <= self.sill < 1e150:
            raise InputError(
                tr(
                    "The sill or slope of {shape} must be a number of zero or more.",
                    shape=self.shape,
                )
            )
        ranges = [self.range, *([] if self.vertical is None else [self.vertical])]
        if not (min(ranges) > 1e-30 and self.reach < 1e30 and (self.vertical or self.range < 1e30)):
            raise InputError(
                tr("The range of {shape} must be a number above zero.", shape=self.shape)
            )
        if self.minor is not None and not 1e-6 * self.reach <= self.minor <= self.range:
            raise InputError(
                tr(
                    "The minor range of {shape} must be above zero and at most the major one. Give the longer range "
                    "first, with its azimuth.",
                    shape=self.shape,
                )
            )
        if not math.isfinite(self.azimuth + self.plunge + self.roll):
            raise InputError(tr("The azimuth must be a number of degrees clockwise from north."))
        if self.shape == "power" and not 0 < self.parameter < 2:
            raise InputError(tr("The exponent of power must lie between 0 and 2, both excluded."))
        if self.shape == "matern" and not 0.05 <= self.parameter <= 20:
            raise InputError(tr("The smoothness nu of matern must lie between 0.05 and 20."))

    @property
    def _ranges(self) -> tuple[float, float, float]:
        return self.range, self.minor or self.range, self.vertical or self.range

    @property
    def reach(self) -> float:
        """The first of its ranges that is finite."""
        return (
            self.range
            if self.range < math.inf
            else next((one for one in self._ranges if one < math.inf), math.inf)
        )

    @property
    def anisotropy(self) -> Directions:
        if self.vertical is not None:
            major, minor, vertical = (self.reach / one for one in self._ranges)
            return Ellipsoid(
                (major, minor, vertical), self.azimuth, self.plunge, self.roll, self.exaggeration
            )
        if self.minor is None or self.minor == self.range:
            return ISOTROPIC
        # Rounded, so that structures of one ellipse and different ranges share their distances.
        return Anisotropy(round(self.minor / self.range, 12), self.azimuth % 180)

    def gamma(self, separations: Separations) -> Array:
        return CURVES[self.shape](
            separations.lengths(self.anisotropy), self.sill, self.reach, self.parameter
        )

    def covariance(self, separations: Separations) -> Array:
        """The sill less `gamma`."""
        return covariance(
            self.shape, separations.lengths(self.anisotropy), self.sill, self.reach, self.parameter
        )

    def __str__(self) -> str:
        return self.text(self.sill)

    def text(self, sill: float) -> str:
        arguments = [number_text(sill)]
        if self.shape not in UNBOUNDED:
            arguments.append(number_text(self.range))
        if self.shape in ("power", "matern"):
            arguments.append(
                ("nu=" if self.shape == "matern" else "") + number_text(self.parameter)
            )
        if self.minor is not None:
            name = "ratio" if self.shape in UNBOUNDED else "minor"
            arguments += [
                f"{name}={number_text(self.minor)}",
                f"azimuth={number_text(self.azimuth)}",
            ]
        if self.vertical is not None and self.shape not in UNBOUNDED:
            turns = {
                "azimuth": self.azimuth * (self.minor is None),
                "plunge": self.plunge,
                "roll": self.roll,
            }
            arguments.append(f"vertical={number_text(self.vertical)}")
            arguments += [f"{name}={number_text(angle)}" for name, angle in turns.items() if angle]
        return f"{self.shape}({', '.join(arguments)})"


@dataclass(frozen=True)
class Variogram:
    """A nugget and up to three structures. `parse_variogram` makes one from text, and `str` gives the text back."""

    nugget: float = 0.0
    structures: tuple[Structure, ...] = ()

    def __post_init__(self) -> None:
        if not 0 <= self.nugget < 1e150:
            raise InputError(tr("The nugget must be a number of zero or more."))
        if len(self.structures) > limits.STRUCTURES:
            raise InputError(
                tr(
                    "A model can have a nugget and at most {limit} structures.",
                    limit=limits.STRUCTURES,
                )
            )
        if self.nugget + sum(structure.sill for structure in self.structures) < 1e-150:
            raise InputError(
                tr("The model is zero everywhere. Give a sill or a nugget above zero.")
            )

    @property
    def bounded(self) -> bool:
        return all(structure.shape not in UNBOUNDED for structure in self.structures)

    @property
    def sill(self) -> float:
        """The total sill, nugget included. It is infinite for linear and power models."""
        return (
            self.nugget + sum(structure.sill for structure in self.structures)
            if self.bounded
            else math.inf
        )

    @property
    def range(self) -> float:
        """The longest range: zero for a pure nugget, infinite for linear and power models."""
        return (
            max((structure.reach for structure in self.structures), default=0.0)
            if self.bounded
            else math.inf
        )

    @property
    def smooth(self) -> bool:
        """Whether it leaves the origin more like a parabola than a line, so that kriging can overshoot wildly."""
        steepest = {"matern": 0.5, "power": 1.0, "gaussian": -1.0, "hole": -1.0}
        return any(
            structure.parameter > steepest.get(structure.shape, math.inf)
            for structure in self.structures
        )

    @property
    def anisotropy(self) -> Directions:
        """That of the structure with the largest sill, which the neighbour search follows.

        In a volume, one structure often runs along the holes and another along the layers. A search that followed
        either would miss the other, so the vertical stretch is their mean.
        """
        if not self.in_depth:
            return (
                max(self.structures, key=lambda structure: structure.sill).anisotropy
                if self.structures
                else ISOTROPIC
            )
        solid = [
            term
            for term in self.structures
            if term.vertical and math.isfinite(term.range + term.vertical)
        ]
        if not solid:
            return ISOTROPIC
        logs = [math.log((term.vertical or 1) / term.range) for term in solid]
        main = max(solid, key=lambda term: term.sill)
        mean = float(np.average(logs, weights=[term.sill + 1e-300 for term in solid]))
        return replace(main, vertical=main.range * math.exp(mean)).anisotropy

    @property
    def in_depth(self) -> bool:
        return any(term.vertical is not None for term in self.structures)

    def in_geometry(self, geometry: Geometry) -> Variogram:
        """Return the model as it applies to points of `geometry`, or refuse it if it cannot."""
        if geometry.in_depth:
            return self.in_volume(geometry.exaggeration)
        if self.in_depth:
            raise InputError(
                tr(
                    "This model has a vertical range, and the samples have no depth. "
                    "Use Map in depth."
                )
            )
        return self

    def in_volume(self, exaggeration: float) -> Variogram:
        """For heights with that `exaggeration`. Without a vertical range, a structure has its major one, as in
        gstat."""
        terms = (
            replace(one, vertical=one.vertical or one.range, exaggeration=exaggeration)
            for one in self.structures
        )
        return Variogram(self.nugget, tuple(terms))

    @property
    def direct(self) -> tuple[Variogram, ...]:
        """The model of each variable by itself. Only a `Coregionalisation` has several."""
        return (self,)

    @property
    def pooling_nugget(self) -> float:
        """The noise that hides detail, so that close samples may be pooled."""
        return self.nugget

    @property
    def least_nugget(self) -> float:
        """The noise that every system has at the least, which bounds how unstable it can be."""
        return self.nugget

    def structured(self, separations: Separations) -> Array:
        """The semivariance without the nugget, as a new array."""
        if not self.structures:
            return np.zeros_like(separations.lengths())
        gamma = self.structures[0].gamma(separations)
        for structure in self.structures[1:]:
            gamma += structure.gamma(separations)
        return gamma

    def below(self, level: float, separations: Separations) -> Array:
        """`level` less the semivariance without the nugget, as a new array."""
        if (
            separations.ends is not None
            or not self.structures
            or not math.isclose(level, self.sill - self.nugget)
        ):
            gamma = self.structured(separations)
            return np.subtract(level, gamma, out=gamma)
        total, *others = (term.covariance(separations) for term in self.structures)
        for other in others:
            total += other
        return total

    def gamma(self, distance: ArrayLike, azimuth: ArrayLike = None) -> Array:
        """The semivariance at `distance` towards `azimuth`; without one, its mean over all directions."""
        if azimuth is None:
            directed = any(structure.anisotropy != ISOTROPIC for structure in self.structures)
            angles = np.arange(0, 180, 5 if directed else 180)
            return self.gamma(np.asarray(distance, dtype=float)[..., None], angles).mean(axis=-1)
        h, angle = np.broadcast_arrays(np.asarray(distance, dtype=float), np.radians(azimuth))
        vectors = np.array([h * np.sin(angle), h * np.cos(angle)]).reshape(2, -1)
        return np.where(
            h > 0, self.nugget + self.structured(Separations(vectors)).reshape(h.shape), 0.0
        )

    def nugget_share(self, longest: float) -> float:
        """Of the sill, or of the semivariance at the `longest` lag if the sill lies far beyond it."""
        return self.nugget / (
            self.sill if self.range <= 2 * longest else float(self.gamma(longest))
        )

    def rescaled(self, variance: float = 1.0, distance: float = 1.0) -> Variogram:
        """The model for semivariances `variance` times as large and distances `distance` times as long."""

        def rescale(term: Structure) -> Structure:
            if term.shape in UNBOUNDED:
                return replace(
                    term, sill=term.sill * variance / distance ** (term.parameter or 1.0)
                )
            minor, vertical = (
                term.minor and term.minor * distance,
                term.vertical and term.vertical * distance,
            )
            return replace(
                term,
                sill=term.sill * variance,
                range=term.range * distance,
                minor=minor,
                vertical=vertical,
            )

        return Variogram(self.nugget * variance, tuple(map(rescale, self.structures)))

    def levelled(self, gamma: float, distance: float) -> Variogram:
        """The same shape, with the semivariance `gamma` at `distance`."""
        return self.rescaled(gamma / float(self.gamma(distance)))

    def rounded(self) -> Variogram:
        """The model with numbers short enough to read and to type."""

        def short(number: float, digits: int = 5) -> float:
            return float(f"{number:.{digits}g}")

        def shorten(term: Structure) -> Structure:
            reach, ratio = short(term.range), round(term.anisotropy.ratio, 2)
            minor = None if ratio == 1 else short(reach * ratio, 8)
            azimuth = 0.0 if ratio == 1 else round(term.azimuth, 1) % 180
            vertical = term.vertical and short(term.vertical)
            return replace(
                term,
                sill=short(term.sill),
                range=reach,
                minor=minor,
                azimuth=azimuth,
                vertical=vertical,
            )

        return Variogram(short(self.nugget), tuple(map(shorten, self.structures)))

    def __str__(self) -> str:
        nugget = [f"nugget({number_text(self.nugget)})"] if self.nugget else []
        return " + ".join([*nugget, *map(str, self.structures)])


def number_text(value: float) -> str:
    return repr(float(value)).removesuffix(".0")

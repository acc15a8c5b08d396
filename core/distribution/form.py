"""What the distributions of all sites have in common, and how each site's own numbers are stored beside it."""

from __future__ import annotations

import json
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from .. import tuning
from ..arrays import Array
from ..errors import InputError
from ..messages import figure, listing, shown, tr
from ..monitor import Monitor
from ..variogram.file import TRANSFORMS
from .local import Answers, Distributions
from .mixture import Coarser, Knots, Measured, Mixture, Normal
from .shape import Polyline, Shape
from .transform import Transform

FORMAT_VERSION = 2


class SiteParts(NamedTuple):
    """The rows that describe sites outside the textbook form: the probabilities up to each level, if there are any; the
    mean and the deviation of the scores, and their weight; and the measured value where the deviation is 0."""

    ccdf: Array
    mean: Array
    deviation: Array
    weight: Array
    measured: Array

    @classmethod
    def of(cls, rows: Array) -> SiteParts:
        """Views of `rows`, so that writing to one changes those."""
        levels = len(rows) - len(cls._fields) + 1
        return cls(rows[:levels], *rows[levels:])

    @classmethod
    def blank(cls, levels: int, sites: int) -> Array:
        return np.empty((levels + len(cls._fields) - 1, sites))


@dataclass(frozen=True)
class DistributionForm:
    """A site's numbers are its *parts*, in rows.

    In the `textbook` form they are the probabilities up to each of `cutoffs`. Otherwise they are `SiteParts`: of the
    `transform`'s scores, and if there are `indicators` of the shape's cut-offs, which may be more.

    `sampled` is the range of the samples. `proportions` are the overall shares up to each stated cut-off: empty if
    unknown, and None if the cut-offs are automatic and resolve the tails.
    """

    shape: Shape
    cutoffs: tuple[float, ...]
    sampled: tuple[float, float]
    textbook: bool = True
    indicators: bool = True
    transform: Transform | None = None
    proportions: tuple[float, ...] | None = ()

    @property
    def band_names(self) -> list[str]:
        """Of the distribution raster: the probabilities up to `cutoffs`, and then any other parts."""
        names = [f"P(Z ≤ {cutoff:.12g})" for cutoff in self.cutoffs]
        if self.textbook:
            return names
        names += [f"indicator {cutoff:.12g}" for cutoff in self.shape.cutoffs if self.indicators]
        return [*names, "score mean", "score deviation", "score weight", "measured"]

    @property
    def first_part(self) -> int:
        """The band at which the parts begin, from 0."""
        return 0 if self.textbook else len(self.cutoffs)

    @cached_property
    def _knots(self) -> Knots:
        return Knots.of(self.shape, self.transform)  # type: ignore[arg-type]

    def local(self, parts: Array) -> Answers:
        if self.textbook:
            return Distributions(self.shape, parts)
        ccdf, mean, deviation, weight, measured = SiteParts.of(parts)
        estimated: Answers
        if self.transform is None:
            estimated = Coarser(self.shape, ccdf, self.cutoffs)
        else:
            estimated = normal = Normal(self.transform, self.cutoffs, mean, deviation)
            if self.indicators:
                estimated = Mixture(
                    Distributions(self.shape, ccdf), normal, weight, self._knots, self.cutoffs
                )
        certain = np.flatnonzero(deviation == 0)
        return Measured(estimated, certain, measured[certain])

    def sound(self, parts: Array) -> bool:
        """Whether `parts` are still probabilities and deviations."""
        ccdf = parts if self.textbook else SiteParts.of(parts).ccdf
        if len(ccdf) and (np.diff(ccdf, axis=0, prepend=0, append=1) < -1e-5).any():
            return False
        if self.textbook:
            return True
        named = SiteParts.of(parts)
        return bool((named.deviation >= 0).all() and (np.abs(named.weight - 0.5) <= 0.50001).all())

    def check_limits(self, limits: Sequence[float], monitor: Monitor) -> None:
        """Warns of limits whose risk the samples or the cut-offs cannot tell."""
        low, high = self.sampled
        outside = [limit for limit in limits if not low <= limit <= high]
        if outside:
            monitor.warn(
                tr(
                    "{count} [limit lies|limits lie] outside the samples, which run from {low} to {high}: {limits}. "
                    "The risk there rests on the assumed shape of the tail, and not on data. Check the units.",
                    count=len(outside),
                    limits=listing(shown(limit) for limit in outside),
                    low=figure(low, 6),
                    high=figure(high, 6),
                )
            )
        blurred = [limit for limit in limits if low <= limit < high and not self._resolves(limit)]
        if blurred:
            monitor.warn(
                tr(
                    "The cut-offs cannot resolve the limits {limits}: places well above and well below them fall in "
                    "one class, and get too similar a risk. Map again with the limits in CUTOFFS, or with automatic "
                    "cut-offs and no UPPER_TAIL.",
                    limits=listing(shown(limit) for limit in blurred),
                )
            )

    def _resolves(self, limit: float) -> bool:
        if not self.indicators or limit in self.cutoffs:
            return True
        index = int(np.searchsorted(self.shape.cutoffs, limit))
        if self.proportions is None:
            return index < len(self.shape.cutoffs) or isinstance(self.shape.classes[-1], Polyline)
        inner = 0 < index < len(self.cutoffs)
        return inner and (
            not self.proportions
            or self.proportions[index] - self.proportions[index - 1] <= tuning.WIDE_CLASS
        )

    def to_json(self) -> str:
        stored = {
            "version": FORMAT_VERSION,
            **self.shape.stored(),
            "main_cutoffs": self.cutoffs,
            "sampled": self.sampled,
            "textbook": self.textbook,
            "indicators": self.indicators,
            "transform": self.transform and asdict(self.transform),
            "proportions": self.proportions,
        }
        return json.dumps(stored, separators=(",", ":"))

    @classmethod
    def from_json(cls, text: str) -> DistributionForm:
        try:
            stored = json.loads(text)
            form = None if stored["version"] > FORMAT_VERSION else cls._restored(stored)
        except (
            ValueError,
            TypeError,
            LookupError,
            AttributeError,
            ArithmeticError,
            RecursionError,
        ) as error:
            raise InputError(
                tr(
                    "The description of the distribution in this raster is damaged. Run indicator kriging again."
                )
            ) from error
        if form is None:
            raise InputError(
                tr("This file was written by a newer IndiKrig. Update the plugin to open it.")
            )
        return form

    @classmethod
    def _restored(cls, stored: dict[str, Any]) -> DistributionForm:
        shape = Shape.restored(stored)
        if stored["version"] < 2:
            return cls(shape, shape.cutoffs, shape.ends)
        table, shares, (low, high) = (
            stored["transform"],
            stored["proportions"],
            _numbers(stored["sampled"]),
        )
        transform = table and Transform(
            table["name"], _numbers(table["scores"]), _numbers(table["values"])
        )
        cutoffs, flags = (
            _numbers(stored["main_cutoffs"]),
            (bool(stored["textbook"]), bool(stored["indicators"])),
        )
        form = cls(
            shape,
            cutoffs,
            (low, high),
            *flags,
            transform or None,
            None if shares is None else _numbers(shares),
        )
        if (
            not set(shape.cutoffs) >= set(cutoffs) != set()
            or ((form.textbook or shares is not None) and cutoffs != shape.cutoffs)
            or len(shares or ()) not in (0, len(cutoffs))
            or not (form.indicators or transform)
            or (
                transform
                and not (
                    transform.name in TRANSFORMS
                    and 1 < len(transform.scores) == len(transform.values)
                )
            )
            or (transform and transform.scores[0] == transform.scores[-1])
        ):
            raise ValueError("unsound form")
        return form


def _numbers(stored: Iterable[float]) -> tuple[float, ...]:
    """Finite, and in ascending order."""
    numbers = np.array(stored, float)
    if numbers.ndim != 1 or not np.isfinite(numbers).all() or (np.diff(numbers) < 0).any():
        raise ValueError("unsound numbers")
    return tuple(numbers.tolist())

"""The shape that turns probabilities at the cut-offs into a whole distribution."""

from __future__ import annotations

import json
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..messages import figure, tr
from ..monitor import Monitor
from .classes import ClassShape, HyperbolicTail, Polyline, PowerTail

FORMAT_VERSION = 1
_KINDS = {"polyline": Polyline, "power": PowerTail, "hyperbolic": HyperbolicTail}
_DEFAULT_EXPONENTS = {"power": 0.5, "hyperbolic": 1.5}


@dataclass(frozen=True)
class Interpolation:
    """How values are spread between the cut-offs and in the tails.

    linear            evenly, in place of like the samples
    minimum, maximum  the ends of the tails; by default those of the samples
    upper_tail        None to treat it like the other classes
    exponent          of that tail; by default 0.5 for power and 1.5 for hyperbolic
    within_class_variance  False counts only the spread between class means, as equation 4.18 does
    """

    linear: bool = False
    minimum: float | None = None
    maximum: float | None = None
    upper_tail: Literal["power", "hyperbolic"] | None = None
    exponent: float | None = None
    within_class_variance: bool = True

    def shape(self, cutoffs: Array, values: Array, weights: Array, monitor: Monitor) -> Shape:
        edges = np.r_[
            self._end(self.minimum, values, cutoffs[0], -1, monitor),
            cutoffs,
            self._end(self.maximum, values, cutoffs[-1], 1, monitor),
        ]
        index = np.searchsorted(cutoffs, values)
        classes: list[ClassShape] = [
            Polyline.uniform(low, high)
            if self.linear
            else Polyline.like(values[index == k], weights[index == k], low, high)
            for k, (low, high) in enumerate(zip(edges, edges[1:]))
        ]
        if self.upper_tail and edges[-1] > edges[-2]:
            exponent = _DEFAULT_EXPONENTS[self.upper_tail] if self.exponent is None else self.exponent
            if not 0.05 <= exponent <= 20:
                raise InputError(tr("The exponent of the upper tail must lie between 0.05 and 20."))
            if self.upper_tail == "hyperbolic" and edges[-2] <= 0:
                raise InputError(tr("A hyperbolic tail needs a last cut-off above zero. Choose another upper tail."))
            classes[-1] = _KINDS[self.upper_tail](float(edges[-2]), float(edges[-1]), exponent)
        return Shape(tuple(cutoffs.tolist()), tuple(classes), self.within_class_variance)

    @staticmethod
    def _end(given: float | None, values: Array, cutoff: float, side: int, monitor: Monitor) -> float:
        if given is None:
            return side * max((side * values).max(), side * cutoff)
        name = "MIN_VALUE" if side < 0 else "MAX_VALUE"
        if side * given < side * cutoff:
            raise InputError(
                tr(
                    "{name} must lie outside the cut-offs, and is inside the one at {cutoff}.",
                    name=name,
                    cutoff=figure(cutoff, 6),
                )
            )
        beyond = int((side * values > side * given).sum())
        if beyond:
            monitor.warn(
                tr(
                    "{count} samples lie beyond {name}. In the distribution they count as that value.",
                    count=beyond,
                    name=name,
                )
            )
        return given


@dataclass(frozen=True)
class Shape:
    """K cut-offs and the spread within each of the K + 1 classes. It is the same at every site."""

    cutoffs: tuple[float, ...]
    classes: tuple[ClassShape, ...]
    within_class_variance: bool = True

    @cached_property
    def moments(self) -> Array:
        """The means and the variances of the classes: (2, K + 1)."""
        return np.array([one.moments() for one in self.classes]).T

    @cached_property
    def _knots(self) -> tuple[Array, Array]:
        # Each class is given its own stretch of one axis, so that a single interpolation serves them all.
        lines = [(k, one) for k, one in enumerate(self.classes) if isinstance(one, Polyline)]
        return np.concatenate([2 * k + np.array(one.shares) for k, one in lines]), np.concatenate(
            [one.values for _, one in lines]
        )

    def value_at(self, index: Array, share: Array) -> Array:
        """The value below which lies `share` of the class `index`."""
        values = np.interp(2.0 * index + share, *self._knots)
        if not isinstance(self.classes[-1], Polyline):
            tail = index == len(self.cutoffs)
            values[tail] = self.classes[-1].quantile(share[tail])
        return values

    def locate(self, value: float) -> tuple[int, float]:
        """The class of `value`, and the share of that class at or below it."""
        index = int(np.searchsorted(self.cutoffs, value))
        return index, self.classes[index].share_up_to(value)

    def to_json(self) -> str:
        names = {kind: name for name, kind in _KINDS.items()}
        classes = [{"kind": names[type(one)], **asdict(one)} for one in self.classes]
        stored = {
            "version": FORMAT_VERSION,
            "cutoffs": self.cutoffs,
            "classes": classes,
            "within_class_variance": self.within_class_variance,
        }
        return json.dumps(stored, separators=(",", ":"))

    @classmethod
    def from_json(cls, text: str) -> Shape:
        damaged = InputError(
            tr("The description of the distribution in this raster is damaged. Run indicator kriging again.")
        )
        try:
            stored = json.loads(text)
            newer = stored["version"] > FORMAT_VERSION
            shape = (
                None
                if newer
                else cls(
                    tuple(map(float, stored["cutoffs"])),
                    tuple(map(_class_shape, stored["classes"])),
                    bool(stored["within_class_variance"]),
                )
            )
            sound = shape is None or (
                len(shape.classes) == len(shape.cutoffs) + 1 > 1 and np.isfinite(shape.moments).all()
            )
        except (ValueError, TypeError, KeyError, AttributeError, ArithmeticError, RecursionError) as error:
            raise damaged from error
        if shape is None:
            raise InputError(tr("This file was written by a newer IndiKrig. Update the plugin to open it."))
        if not sound:
            raise damaged
        return shape


def _class_shape(stored: dict[str, object]) -> ClassShape:
    numbers = {
        name: tuple(value) if isinstance(value, list) else value for name, value in stored.items() if name != "kind"
    }
    return _KINDS[str(stored["kind"])](**numbers)

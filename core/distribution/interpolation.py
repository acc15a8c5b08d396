"""The shape that turns probabilities at the cut-offs into a whole distribution."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np

from .. import tuning
from ..arrays import Array, check_option
from ..errors import InputError
from ..messages import figure, tr
from ..monitor import Monitor
from .shape import ClassShape, HyperbolicTail, Polyline, PowerTail, Shape
from .transform import outer_slope

_KINDS = {"polyline": Polyline, "power": PowerTail, "hyperbolic": HyperbolicTail}
_DEFAULT_EXPONENTS = {"power": 0.5, "hyperbolic": 1.5}


@dataclass(frozen=True)
class Interpolation:
    """How values are spread between the cut-offs and in the tails.

    linear            evenly, in place of like the samples
    minimum, maximum  bounds on the values; the minimum is by default 0 if no sample is negative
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

    def __post_init__(self) -> None:
        check_option("upper_tail", self.upper_tail, (None, *_DEFAULT_EXPONENTS))

    def bounds(self, values: Array) -> tuple[float, float]:
        """The least and the most that a value can be."""
        floor = 0.0 if values.min() >= 0 else -np.inf
        return (
            floor if self.minimum is None else self.minimum,
            np.inf if self.maximum is None else self.maximum,
        )

    def shape(self, cutoffs: Array, values: Array, weights: Array, textbook: bool = True) -> Shape:
        """In the `textbook` shape a tail ends at the last sample unless a bound is given, and a linear or power one
        runs all the way to its bound, as GSLIB's does."""
        edges = np.r_[
            self._end(values, cutoffs[0], -1, textbook),
            cutoffs,
            self._end(values, cutoffs[-1], 1, textbook),
        ]
        index = np.searchsorted(cutoffs, values)
        classes: list[ClassShape] = [
            Polyline.uniform(low, high)
            if self.linear
            else Polyline.like(values[index == k], weights[index == k], low, high)
            for k, (low, high) in enumerate(zip(edges, edges[1:]))
        ]
        if self.upper_tail and edges[-1] > edges[-2]:
            exponent = (
                _DEFAULT_EXPONENTS[self.upper_tail] if self.exponent is None else self.exponent
            )
            if not 0.05 <= exponent <= 20:
                raise InputError(tr("The exponent of the upper tail must lie between 0.05 and 20."))
            if self.upper_tail == "hyperbolic" and edges[-2] <= 0:
                raise InputError(
                    tr(
                        "A hyperbolic tail needs a last cut-off above zero. Choose another upper tail."
                    )
                )
            classes[-1] = _KINDS[self.upper_tail](float(edges[-2]), float(edges[-1]), exponent)
        return Shape(tuple(cutoffs.tolist()), tuple(classes), self.within_class_variance)

    def _end(self, values: Array, cutoff: float, side: int, textbook: bool) -> float:
        given = self.minimum if side < 0 else self.maximum
        if given is not None and (
            self._spreads(side, textbook) or (side > 0 and self.upper_tail == "hyperbolic")
        ):
            return given
        last = (side * values).max()
        if given is not None or not textbook:
            last = min(
                last + tuning.TAIL_RUN_ON * outer_slope(values, side),
                side * self.bounds(values)[side > 0],
            )
        return side * max(last, side * cutoff)

    def _spreads(self, side: int, textbook: bool) -> bool:
        """Whether a tail is spread all the way to its bound."""
        return textbook and (
            self.upper_tail == "power" if side > 0 and self.upper_tail else self.linear
        )

    def check(self, values: Array, cutoffs: Array, textbook: bool, monitor: Monitor) -> None:
        """Refuses a bound among the cut-offs, and warns of samples beyond one."""
        for name, given, side in (("MIN_VALUE", self.minimum, -1), ("MAX_VALUE", self.maximum, 1)):
            if given is None:
                continue
            if side * given < (side * cutoffs).max():
                raise InputError(
                    tr(
                        "{name} must lie outside the cut-offs, and is inside the one at {cutoff}.",
                        name=name,
                        cutoff=figure(cutoffs[-(side > 0)], 6),
                    )
                )
            if (
                self._spreads(side, textbook)
                and side * given - (side * values).max() > np.ptp(values) / 4
            ):
                monitor.warn(
                    tr(
                        "With stated cut-offs, a linear or power tail is spread all the way to {name}, which lies far "
                        "from the samples and so pulls the estimates. Bring it closer, or leave the cut-offs "
                        "automatic.",
                        name=name,
                    )
                )
            beyond = int((side * values > side * given).sum())
            if beyond:
                monitor.warn(
                    tr(
                        "{count} [sample lies|samples lie] beyond {name}. In the distribution [it counts|they count] "
                        "as that value.",
                        count=beyond,
                        name=name,
                    )
                )

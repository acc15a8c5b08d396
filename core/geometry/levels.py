"""The layers of a volume's output."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Array, round_step
from ..errors import InputError
from ..messages import figure, shown, tr
from ..monitor import Monitor

_MOST_OWN, _USUAL = 12, 10


@dataclass(frozen=True)
class Levels:
    """The `boundaries` of the layers in the order of the bands, as the user counts them, in their `unit`. Multiplied by
    `to_height`, they count upwards in the unit of the plan."""

    boundaries: tuple[float, ...]
    unit: str
    to_height: float

    @classmethod
    def of(
        cls,
        asked: Sequence[float],
        top: Array,
        bottom: Array,
        unit: str,
        to_height: float,
        monitor: Monitor,
    ) -> Levels:
        """Those that were `asked` for, or else ones that suit samples from `top` to `bottom`."""
        ends = np.r_[top, bottom]
        if not asked:
            found = _own(top, bottom) or _round(float(ends.min()), float(ends.max()))
            return cls(tuple(found[:: -1 if to_height > 0 else 1]), unit, to_height)
        steps = np.diff(asked)
        if not len(steps) or not ((steps > 0).all() or (steps < 0).all()):
            raise InputError(
                tr(
                    "LEVELS takes the boundaries of the layers in order, such as 0 20 40: two or more."
                )
            )
        _check_reach(np.array(asked), float(ends.min()), float(ends.max()), unit, monitor)
        return cls(tuple(asked), unit, to_height)

    def __len__(self) -> int:
        return len(self.boundaries) - 1

    @property
    def heights(self) -> Array:
        """Of the boundaries."""
        return self.to_height * np.array(self.boundaries) + 0.0

    @property
    def middles(self) -> Array:
        return (self.heights[1:] + self.heights[:-1]) / 2

    @property
    def thicknesses(self) -> Array:
        return np.abs(np.diff(self.heights))

    @property
    def names(self) -> list[str]:
        """
        >>> Levels((0, 20, 40), "cm", -0.01).names
        ['0 – 20 cm', '20 – 40 cm']
        """
        texts = [shown(one + 0.0).replace("-", "−") for one in self.boundaries]
        between = tr("to") if min(self.boundaries) < 0 else "–"
        return [
            f"{first} {between} {second} {self.unit}".strip()
            for first, second in zip(texts, texts[1:])
        ]

    def layer_of(self, heights: Array) -> Array:
        """-1 outside."""
        sign = np.sign(self.heights[-1] - self.heights[0])
        layer = np.searchsorted(sign * self.heights, sign * heights, "right") - 1
        return np.where(
            heights == self.heights[-1], len(self) - 1, np.where(layer < len(self), layer, -1)
        )

    def sliced(self, step: float, most: int) -> tuple[Array, Array, Array]:
        """The middle, the thickness and the layer of slices about `step` thick, or of about `most` if that is fewer."""
        counts = np.maximum(
            np.rint(self.thicknesses / max(step, self.thicknesses.sum() / most)), 1
        ).astype(int)
        layer = np.repeat(np.arange(len(self)), counts)
        within = (np.concatenate(list(map(np.arange, counts))) + 0.5) / counts[layer]
        return (
            self.heights[layer] + within * np.diff(self.heights)[layer],
            (self.thicknesses / counts)[layer],
            layer,
        )


def _own(top: Array, bottom: Array) -> list[float]:
    """The few layers that the samples share, ascending."""
    ends = np.unique(np.r_[top, bottom])
    if len(ends) > _MOST_OWN + 1 or 2 * len(ends) > len(top):
        return []
    if (top != bottom).any():
        return ends.tolist()
    steps = np.diff(ends)
    if not len(steps) or not np.allclose(steps, steps[0]):
        return []
    return [float(f"{one:.12g}") for one in np.r_[ends - steps[0] / 2, ends[-1] + steps[0] / 2]]


def _round(low: float, high: float) -> list[float]:
    step = round_step((high - low) / _USUAL, (1, 2, 2.5, 5, 10))
    return [
        float(f"{number * step:.12g}")
        for number in range(math.floor(low / step + 1e-6), math.ceil(high / step - 1e-6) + 1)
    ]


def _check_reach(asked: Array, low: float, high: float, unit: str, monitor: Monitor) -> None:
    middles = (asked[1:] + asked[:-1]) / 2
    beyond = np.maximum(low - middles, middles - high) / (high - low)
    said = tr(
        "LEVELS run from {first} to {last} {unit}, and the samples only from {low} to {high}.",
        unit=unit,
        **{
            name: figure(float(one))
            for name, one in zip(("first", "last", "low", "high"), (asked[0], asked[-1], low, high))
        },
    )
    if beyond.min() > 1:
        raise InputError(f"{said} {tr('Give them in the unit and the direction of the depths.')}")
    if len(middles) > 1 and np.ptp(asked) < (high - low) / 30:
        monitor.warn(f"{said} {tr('Give them in the unit and the direction of the depths.')}")
    if beyond.max() > 0.25:
        monitor.warn(
            f"{said} {tr('Far beyond the samples a layer only repeats the nearest ones, and may be wrong.')}"
        )

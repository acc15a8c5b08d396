"""The layers into which the map of a volume is divided, one for each band of its raster."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Array, round_step
from ..errors import InputError
from ..messages import figure, shown, tr
from ..monitor import Monitor

# If all samples come from a few layers, such as 0-20 and 20-40 cm, those are mapped: up to so many.
_MOST_SHARED_LAYERS = 12
# Other samples get about so many equal layers of a round thickness.
_USUAL_LAYERS = 10
# If one of those would hold over the first share of the samples, layers are divided until none
# holds over the second.
_CROWDED = 1 / 4
_FULL = 1 / 8
# A layer that has only this share of the whole span is not divided.
_THINNEST = 1 / 500
# Layers that together span less than this share of the samples were probably typed in another unit,
# such as metres for centimetres.
_SUSPICIOUSLY_THIN = 1 / 30
_ROUND_THICKNESSES = (1, 2, 2.5, 5, 10)

# The lower and the higher boundary of a layer.
_Layer = tuple[float, float]


class MappedDrilling(NamedTuple):
    """What default layers are fitted to, in the unit and the direction of their boundaries.

    `rows` and `samples` (2, n) are both ends of those that lie in the mapped area, as they were
    logged and as they are kriged. The layers also take in the depths (k,) of the mapped `ground`.
    None is thinner than the usual `step` between samples down a hole.
    """

    rows: Array
    samples: Array
    ground: Array
    step: float = 0.0

    @property
    def ends(self) -> Array:
        """Return all the depths that the layers must span."""
        return np.r_[self.rows.ravel(), self.samples.ravel(), self.ground]

    @property
    def has_depth(self) -> bool:
        """Tell whether there is anything to divide into layers."""
        return len(np.unique(self.ends)) > 1


@dataclass(frozen=True)
class Levels:
    """The `boundaries` of the layers, in the order of the bands.

    They are as the user counts them, up or down and in their `unit`. Multiplied by `to_height`,
    they are *heights*: upwards, and in the unit of the map's x and y, which is that of the *plan*.
    """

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
        *,
        mapped: MappedDrilling | None = None,
    ) -> Levels:
        """Return the boundaries that were `asked` for, or else choose some from the top down.

        `top` and `bottom` (n,) are the ends of the samples, which are equal for points. Benches
        suit the drilling that is `mapped`, which by default is all of those.
        """
        low = float(min(top.min(), bottom.min()))
        high = float(max(top.max(), bottom.max()))
        if not asked:
            if mapped is None or not mapped.has_depth:
                ends = np.array([top, bottom])
                mapped = MappedDrilling(ends, ends, np.empty(0))
            ascending = _shared_boundaries(top, bottom) or _round_boundaries(mapped)
            return cls(tuple(ascending[::-1] if to_height > 0 else ascending), unit, to_height)
        steps = np.diff(asked)
        if not len(steps) or not ((steps > 0).all() or (steps < 0).all()):
            raise InputError(
                tr(
                    "LEVELS takes the boundaries of the layers in order, such as 0 20 40: two or "
                    "more."
                )
            )
        _check_reach(np.array(asked), low, high, unit, monitor)
        return cls(tuple(asked), unit, to_height)

    def __len__(self) -> int:
        return len(self.boundaries) - 1

    @property
    def heights(self) -> Array:
        """Return the heights of the boundaries."""
        # Adding zero turns -0.0 into 0.0.
        return self.to_height * np.array(self.boundaries) + 0.0

    @property
    def middles(self) -> Array:
        """Return the height of the middle of each layer."""
        return (self.heights[1:] + self.heights[:-1]) / 2

    @property
    def thicknesses(self) -> Array:
        """Return the thickness of each layer, in the unit of the plan."""
        return np.abs(np.diff(self.heights))

    @property
    def names(self) -> list[str]:
        """Return a name for each layer, in the user's own terms.

        >>> Levels((0, 20, 40), "cm", -0.01).names
        ['0 – 20 cm', '20 – 40 cm']
        """
        texts = [shown(boundary + 0.0).replace("-", "−") for boundary in self.boundaries]
        between = tr("to") if min(self.boundaries) < 0 else "–"
        return [
            f"{first} {between} {second} {self.unit}".strip()
            for first, second in zip(texts, texts[1:])
        ]

    def layer_of(self, heights: Array) -> Array:
        """Return the layer that holds each of the `heights`, or -1 outside all of them."""
        sign = np.sign(self.heights[-1] - self.heights[0])
        layer = np.searchsorted(sign * self.heights, sign * heights, "right") - 1
        layer = np.where(layer < len(self), layer, -1)
        return np.where(heights == self.heights[-1], len(self) - 1, layer)

    def sliced(self, step: float, most: int) -> ThinSlices:
        """Cut the layers into slices about `step` thick, or into about `most` if that is fewer."""
        thickness = max(step, self.thicknesses.sum() / most)
        counts = np.maximum(np.rint(self.thicknesses / thickness), 1).astype(int)
        layer = np.repeat(np.arange(len(self)), counts)
        share_of_layer = (np.concatenate(list(map(np.arange, counts))) + 0.5) / counts[layer]
        return ThinSlices(
            middles=self.heights[layer] + share_of_layer * np.diff(self.heights)[layer],
            thicknesses=(self.thicknesses / counts)[layer],
            layers=layer,
        )


class ThinSlices(NamedTuple):
    """Thin slices of a volume: the height of the middle, the thickness and the layer of each."""

    middles: Array
    thicknesses: Array
    layers: Array


def usual_step(ends: Array, hole: Array) -> float:
    """Return the median step between neighbours in a `hole`, of samples with `ends` (2, n).

    It is zero if no hole has samples at two depths.
    """
    middles = ends.mean(axis=0)
    order = np.lexsort((middles, hole))
    steps = np.diff(middles[order])[np.diff(hole[order]) == 0]
    return float(np.median(steps[steps > 0])) if steps.any() else 0.0


def _shared_boundaries(top: Array, bottom: Array) -> list[float]:
    """Return the ascending boundaries of the few layers that the samples share, if they do.

    Points at evenly spaced depths are taken for the middles of layers.
    """
    ends = np.unique(np.r_[top, bottom])
    # Among a handful of samples, a few different ends are no sign that they share any.
    are_repeated = len(top) >= 2 * len(ends)
    if len(ends) > _MOST_SHARED_LAYERS + 1 or not are_repeated:
        return []
    if (top != bottom).any():
        return ends.tolist()
    steps = np.diff(ends)
    if not len(steps) or not np.allclose(steps, steps[0]):
        return []
    boundaries = np.r_[ends - steps[0] / 2, ends[-1] + steps[0] / 2]
    return [float(f"{boundary:.12g}") for boundary in boundaries]


def _round_boundaries(mapped: MappedDrilling) -> list[float]:
    """Return the ascending boundaries of equal round benches, divided where samples crowd.

    Every layer starts and ends at a multiple of its own thickness. Rows crowd where beds are
    thin, and samples also where a few long rows were cut into many composites. Either counts.
    """
    low = float(mapped.ends.min())
    high = float(mapped.ends.max())
    thickness = round_step((high - low) / _USUAL_LAYERS, _ROUND_THICKNESSES)
    # Layers that are thinner than the step would lie between the samples of a hole.
    thinnest = mapped.step * (1 - 1e-6)
    if thickness < thinnest:
        power = 10.0 ** math.floor(math.log10(thinnest))
        thickness = min(power * size for size in _ROUND_THICKNESSES if power * size >= thinnest)
    benches = _benches(low, high, thickness)
    tables = (mapped.rows, mapped.samples)
    if all(
        np.histogram(table.mean(axis=0), benches)[0].max() <= _CROWDED * table.shape[1]
        for table in tables
    ):
        return benches

    boundaries = set(benches)
    layers = list(zip(benches, benches[1:]))
    while layers and thickness > _THINNEST * (high - low):
        thickness /= _parts_of(thickness)
        if thickness < thinnest:
            break
        full = _full_layers(layers, tables, thickness)
        divided = [_benches(start, end, thickness) for start, end in full]
        layers = [layer for inner in divided for layer in zip(inner, inner[1:])]
        boundaries.update(*divided)
    # The outer parts of a divided bench may lie beyond all samples.
    first = max((boundary for boundary in boundaries if boundary <= low), default=benches[0])
    last = min((boundary for boundary in boundaries if boundary >= high), default=benches[-1])
    return sorted(boundary for boundary in boundaries if first <= boundary <= last)


def _benches(low: float, high: float, thickness: float) -> list[float]:
    """Return the multiples of a `thickness` that enclose `low` to `high`."""
    multiples = range(math.floor(low / thickness + 1e-6), math.ceil(high / thickness - 1e-6) + 1)
    return [float(f"{multiple * thickness:.12g}") for multiple in multiples]


def _parts_of(thickness: float) -> int:
    """Return into how many layers a round `thickness` divides: two if those are round, or five.

    >>> [_parts_of(thickness) for thickness in (200, 100, 50, 25, 5, 1, 0.5)]
    [2, 2, 2, 5, 5, 2, 5]
    """
    half = thickness / 2
    # Benches of 25 are usual, unlike those of 2.5 or 250.
    return 2 if half == 25 or math.isclose(round_step(half), half) else 5


def _full_layers(layers: Sequence[_Layer], tables: Sequence[Array], thinner: float) -> list[_Layer]:
    """Return the `layers` that hold too much of any of the `tables` of ends, or lie between two.

    They are to be cut into `thinner` ones. A lone thick layer among those would only look like a
    mistake.
    """
    full = []
    for table in tables:
        # Thinner layers would show nothing more of a sample that is longer than they are.
        middles = table.mean(axis=0)[np.ptp(table, axis=0) <= thinner * (1 + 1e-6)]
        for start, end in layers:
            held = middles[(middles >= start) & (middles < end)]
            # No division can part samples that all lie at one depth.
            if len(held) > _FULL * table.shape[1] and np.ptp(held) > 0:
                full.append((start, end))
    starts = {start for start, _ in full}
    ends = {end for _, end in full}
    return [
        (start, end)
        for start, end in layers
        if start in starts or (start in ends and end in starts)
    ]


def _check_reach(asked: Array, low: float, high: float, unit: str, monitor: Monitor) -> None:
    """Refuse boundaries that miss the samples from `low` to `high`, and warn of doubtful ones.

    The samples are known to span some depth.
    """
    sampled = high - low
    misses_the_samples = asked.max() <= low - sampled or asked.min() >= high + sampled
    overshoot = max(low - asked.min(), asked.max() - high)
    finding = tr(
        "LEVELS run from {first} to {last} {unit}, and the samples only from {low} to {high}.",
        first=figure(float(asked[0])),
        last=figure(float(asked[-1])),
        unit=unit,
        low=figure(low),
        high=figure(high),
    )
    cure = tr("Give them in the unit and the direction of the depths.")
    if misses_the_samples:
        raise InputError(f"{finding} {cure}")
    if len(asked) > 2 and np.ptp(asked) < _SUSPICIOUSLY_THIN * sampled:
        monitor.warn(f"{finding} {cure}")
    if overshoot > sampled / 2:
        caution = tr("Far beyond the samples a layer is empty, or is a guess that may be wrong.")
        monitor.warn(f"{finding} {caution}")

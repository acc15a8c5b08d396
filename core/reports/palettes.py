"""Colours that readers with any common colour blindness can tell apart, for maps and reports alike."""

from __future__ import annotations

import colorsys
from collections.abc import Sequence

import numpy as np

# The stops are taken from viridis and magma (CC0), and from ColorBrewer (Cynthia Brewer, Apache-2.0).
ESTIMATE = ("#440154", "#443983", "#31688e", "#21918c", "#35b779", "#90d743", "#fde725")
UNCERTAINTY = ("#fcfdbf", "#feb078", "#f1605d", "#b73779", "#721f81", "#2c115f")
# It ends where it starts, as directions do. Of Okabe and Ito's colours.
DIRECTION = ("#0072b2", "#009e73", "#f0e442", "#d55e00", "#0072b2")
# Neither starts at white, which would look like no map at all.
PROBABILITY = ("#d0e1f2", "#9ecae1", "#6baed6", "#2171b5", "#08306b")
RISK = ("#74add1", "#abd9e9", "#fee090", "#fdae61", "#f46d43", "#d73027", "#a50026")
CHANCE_STEPS = (0.05, 0.2, 0.4, 0.6, 0.8, 0.95)
DIVERGING = ("#2166ac", "#92c5de", "#f7f7f7", "#f4a582", "#b2182b")
# Okabe and Ito's set, continued with Paul Tol's muted one.
_CLASSES = (
    "#0072b2",
    "#e69f00",
    "#009e73",
    "#cc79a7",
    "#56b4e9",
    "#d55e00",
    "#f0e442",
    "#332288",
    "#999933",
    "#882255",
    "#44aa99",
    "#888888",
)


def colour_at(ramp: Sequence[str], position: float) -> str:
    """The colour at `position`, from 0 to 1, along `ramp`."""
    channels = np.array([list(bytes.fromhex(stop[1:])) for stop in ramp]).T
    return (
        "#"
        + bytes(
            round(float(np.interp(position, np.linspace(0, 1, len(ramp)), channel)))
            for channel in channels
        ).hex()
    )


def chance_legend(ramp: Sequence[str]) -> tuple[list[str], list[str]]:
    """The label and the colour of each interval between the `CHANCE_STEPS`."""
    percents = [f"{100 * step:.0f}" for step in CHANCE_STEPS]
    inner = (f"{low} – {high}%" for low, high in zip(percents, percents[1:]))
    labels = [f"≤ {percents[0]}%", *inner, f"> {percents[-1]}%"]
    return labels, [colour_at(ramp, step / len(CHANCE_STEPS)) for step in range(len(labels))]


def class_colours(count: int, ordered: bool = False, ramp: Sequence[str] = ESTIMATE) -> list[str]:
    if ordered:
        return [colour_at(ramp, number / max(1, count - 1)) for number in range(count)]
    extra = (
        colorsys.hls_to_rgb(number * 0.618 % 1, 0.35 + 0.2 * (number % 3), 0.6)
        for number in range(count - len(_CLASSES))
    )
    return [
        *_CLASSES[:count],
        *("#" + bytes(round(255 * channel) for channel in colour).hex() for colour in extra),
    ]

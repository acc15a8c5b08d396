"""What a validation finds."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from .. import tuning
from ..arrays import Array
from ..data.sites import Prediction
from ..messages import figure, tr
from .judging import Claim, Gain
from .schemes import Split

Scores = dict[str, float]

_BASELINES = ("mean", "inverse distance")


@dataclass(frozen=True)
class Validation:
    """The outcome of `cross_validate`.

    scores     by the names that the `crossvalidate` algorithm returns
    baselines  the scores of the overall `mean` and of `inverse distance` at the same sites
    rows       for each site its first input row, ascending: duplicates are one site
    columns    `observed`, `estimate` and more at each site, NaN where it could not be predicted
    labels     for classes, what the indices in `observed` and `estimate` stand for
    coverage   for numbers, the share of sites inside the central intervals of 10%, 20% … 90%
    gains      over each baseline, in the score named `criterion`
    claim      the stated probability that decided `CALIBRATED`, beside what was found
    gaps       the median distance to the nearest sample that is used: from the sites, and from the map's cells
    losses     at each site, what the `criterion` is the mean or the root mean of
    untested   the distance from a sample within which the layout cannot test a fitted model's error bars, or 0
    """

    scores: Scores
    baselines: dict[str, Scores]
    rows: Array
    columns: dict[str, Array]
    locations: Array
    scheme: str
    events: Counter[str]
    criterion: str
    gains: dict[str, Gain]
    claim: Claim
    gaps: tuple[float, float]
    losses: Array
    labels: tuple[str, ...] = ()
    coverage: Array = field(default_factory=lambda: np.empty(0))
    untested: float = 0.0
    cokriging: bool = False

    def warnings(self) -> list[str]:
        sites, cells = self.gaps
        if not cells > tuning.FLATTERING_GAP * sites:
            return []
        distances = {"sites": figure(sites, 3), "cells": figure(cells, 3)}
        if self.scheme == "map":
            return [
                tr(
                    "These scores flatter the map: its cells lie about {cells} from a sample, and no sample can be "
                    "held out farther than about {sites} from the rest.",
                    **distances,
                )
            ]
        return [
            tr(
                "These scores flatter the map, for the samples are clustered or leave gaps: a tested site lies about "
                "{sites} from the nearest sample, and a cell of the map about {cells}. Choose the scheme Like the "
                "map, or give the area that you will map, in MASK or FOOTPRINT.",
                **distances,
            )
        ]


def assembled(
    split: Split,
    prediction: Prediction,
    known: Array,
    scores: Scores,
    others: list[tuple[Scores, Gain]],
    judged: tuple[str, Claim, Array],
    columns: dict[str, Array],
    labels: tuple[str, ...] = (),
    coverage: Array | None = None,
) -> Validation:
    losses = np.full(len(known), np.nan)
    losses[known] = judged[2]
    return Validation(
        {"COUNT": int(known.sum()), "UNPREDICTED": int((~known).sum()), **scores},
        {name: found for name, (found, _) in zip(_BASELINES, others)},
        split.truth.first_rows[split.places],
        columns,
        split.truth.locations[split.places],
        split.scheme,
        prediction.events,
        judged[0],
        {name: gain for name, (_, gain) in zip(_BASELINES, others)},
        judged[1],
        split.gaps,
        losses,
        labels,
        np.empty(0) if coverage is None else coverage,
    )

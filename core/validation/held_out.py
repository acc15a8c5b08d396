"""Predicting held-out samples, without what their own values taught the regression on the covariates."""

from __future__ import annotations

from concurrent.futures import Executor

import numpy as np

from .. import tuning
from ..arrays import Array
from ..data.sites import Prediction, Sites
from ..models.fitted import Fitted
from ..monitor import Monitor
from ..solver.tiles import predict_sites
from .schemes import Split

_ROUNDS_OF_SINGLES, _MOST_ROUNDS = 10, 30


def held_out(
    fitted: Fitted, split: Split, executor: Executor | None, monitor: Monitor
) -> Prediction:
    """At the sites of the split's groups, in their order."""
    regression, count, singly = (
        fitted.regression,
        len(fitted.samples),
        split.groups[0].left_out is not None,
    )
    if (
        regression is None
        or split.scheme == "hold-out"
        or count > (tuning.SAMPLES_TO_CHOOSE_AGAIN if singly else tuning.SAMPLES_TO_FIT_AGAIN)
        # Nothing was chosen, and a single sample's pull on the coefficients is taken out exactly.
        or (singly and all(group.kind == "trend" for group in regression.groups))
    ):
        return predict_sites(fitted, split.groups, fitted.VALIDATED, executor, monitor)
    pieces, start = [], 0
    for sites in split.groups:
        step = 1 if sites.left_out is None else min(_ROUNDS_OF_SINGLES, len(sites))
        pieces += [
            (sites[first::step], start + np.arange(first, len(sites), step))
            for first in range(step)
        ]
        start += len(sites)
    rounds, parts = min(len(pieces), _MOST_ROUNDS), []
    positions: list[Array] = []
    for number in range(rounds):
        groups, places = zip(*pieces[number::rounds])
        unseen = np.any([_unseen(sites, count) for sites in groups], axis=0)
        part = monitor.part(number / rounds, (number + 1) / rounds)
        blind = fitted.without(unseen, part.quiet()) if (~unseen).sum() > 2 else fitted
        parts.append(predict_sites(blind, groups, fitted.VALIDATED, executor, part))
        positions += places
    return Prediction.joined(parts).reordered(np.argsort(np.concatenate(positions)))


def _unseen(sites: Sites, count: int) -> Array:
    return (
        np.isin(np.arange(count), np.asarray(sites.left_out))
        if sites.hidden is None
        else sites.hidden
    )

"""What each covariate or secondary variable brings: the score with it, against the score without it."""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array, diagonal
from ..data.variables import Variables
from ..errors import InputError
from ..models.fitted import Fitted
from ..monitor import Monitor
from ..solver.tiles import predict_sites
from .crossvalidation import validate
from .judging import Gain
from .outcome import Validation
from .schemes import Split

# With so many secondary samples for each of the field's, every cell of the map has one about as near as a tested site.
_DENSE = 10


@dataclass(frozen=True)
class Contribution:
    """The score that is `own` and the one `without`, on the sites that both could predict."""

    own: float
    without: float
    gain: Gain

    @classmethod
    def of(cls, losses: Array, rival: Array, blocks: Array, root: bool) -> Contribution:
        both, power = np.isfinite(losses + rival), 0.5 if root else 1.0
        if not both.any():
            return cls(np.nan, np.nan, Gain(0.0, np.inf))
        own, other = losses[both], rival[both]
        return cls(
            float(own.mean() ** power),
            float(other.mean() ** power),
            Gain.of(own, other, blocks[both], root),
        )


@dataclass(frozen=True)
class Contributions:
    """Of all the helpers `together`, and of `each` by name, given the others. They are `secondary` variables or else
    covariates. `between` is their gain where they were not measured themselves, if that may differ."""

    secondary: bool
    together: Contribution
    each: list[tuple[str, Contribution]]
    between: Contribution | None


def contributions(
    fitted: Fitted,
    validation: Validation,
    split: Split,
    executor: Executor | None,
    monitor: Monitor,
) -> Contributions | None:
    """None if it has no helpers."""
    names, variables = fitted.helpers, fitted.variables
    if not names:
        return None

    def with_only(kept: Sequence[int]) -> Fitted:
        return fitted.with_helpers(kept, monitor.part(0, 0).quiet())

    def against(rival: Fitted, kept: Sequence[int], step: int) -> Contribution:
        groups = [
            replace(
                sites,
                covariates=sites.covariates[list(kept)]
                if kept and sites.covariates is not None
                else None,
            )
            for sites in split.groups
        ]
        part = monitor.part(step / (len(names) + 1), (step + 1) / (len(names) + 1)).quiet()
        losses = validate(rival, replace(split, groups=groups), executor, part).losses
        return Contribution.of(
            validation.losses, losses, split.blocks, validation.criterion == "RMSE"
        )

    plain = with_only([])
    together, rows = against(plain, [], 0), range(len(names))
    others = [[row for row in rows if row != left] for left in rows]
    each = [
        against(with_only(kept), kept, step) if kept else together
        for step, kept in enumerate(others, 1)
    ]
    between = None
    if variables is not None and split.scheme != "hold-out":
        between = _between_samples(fitted, variables, plain, split, executor, monitor.part(1, 1))
    return Contributions(variables is not None, together, list(zip(names, each)), between)


def gain_of_a_trend(
    fitted: Fitted,
    validation: Validation,
    split: Split,
    executor: Executor | None,
    monitor: Monitor,
) -> Contribution | None:
    """What a linear one would bring, if the model was fitted without any and reaches past a third of the survey."""
    spec, reach = fitted.spec, diagonal(fitted.samples.locations) / 3
    if (
        spec.given.models
        or spec.trend
        or spec.simple
        or fitted.helpers
        or fitted.model.range < reach
    ):
        return None
    try:
        sloped = fitted.of(replace(spec, trend=1), fitted.data, monitor.part(0, 0.6).quiet())
        losses = validate(sloped, split, executor, monitor.part(0.6, 1).quiet()).losses
    except InputError:
        return None
    return Contribution.of(losses, validation.losses, split.blocks, validation.criterion == "RMSE")


def gain_of_barriers(
    fitted: Fitted,
    validation: Validation,
    split: Split,
    executor: Executor | None,
    monitor: Monitor,
) -> Contribution | None:
    """Against the same spec with straight distances. None if there are no detours."""
    if not fitted.samples.geometry.has_detours:
        return None
    straight = fitted.of(fitted.spec, fitted.data.without_detours(), monitor.part(0, 0.6).quiet())
    groups = [sites.without_detours() for sites in split.groups]
    split = replace(split, truth=split.truth.without_detours(), groups=groups)
    losses = validate(straight, split, executor, monitor.part(0.6, 1).quiet()).losses
    return Contribution.of(validation.losses, losses, split.blocks, validation.criterion == "RMSE")


def without_companions(variables: Variables, split: Split, monitor: Monitor) -> Split | None:
    """A tested site keeps its own secondary values, which the cells of a map lack. In this split they are hidden with
    it. None if that makes no difference."""
    count, others = len(split.truth), range(1, len(variables.names))
    if not any(
        len(variables.shared(0, one)[0]) > count / 2 and len(variables.values[one]) < _DENSE * count
        for one in others
    ):
        return None
    if any(sites.hidden is None for sites in split.groups):
        split = Split.of(split.truth, "k-fold", min(10, count), None, monitor=monitor)
    return replace(
        split,
        groups=[
            replace(one, hidden=variables.hidden_with(np.asarray(one.hidden)))
            for one in split.groups
        ],
    )


def _between_samples(
    cokriging: Fitted,
    variables: Variables,
    plain: Fitted,
    split: Split,
    executor: Executor | None,
    monitor: Monitor,
) -> Contribution | None:
    wider = without_companions(variables, split, monitor)
    if wider is None:
        return None
    split = replace(
        wider,
        groups=[
            replace(one, hidden=np.asarray(one.hidden)[: len(split.truth)]) for one in wider.groups
        ],
    )
    losses = (
        (
            predict_sites(one, groups, ["estimate"], executor, monitor)["estimate"][split.order]
            - split.observed(split.truth.numbers)
        )
        ** 2
        for one, groups in ((cokriging, wider.groups), (plain, split.groups))
    )
    return Contribution.of(next(losses), next(losses), split.blocks, True)

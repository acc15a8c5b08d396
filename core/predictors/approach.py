"""What the user's choices leave to be done for a local distribution."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np

from ..arrays import Array, ArrayLike, check_option, diagonal
from ..distribution.cutoffs import choose_cutoffs
from ..distribution.interpolation import Interpolation
from ..distribution.weighted import WeightedSamples
from ..errors import InputError
from ..messages import tr
from ..monitor import Monitor
from ..survey.samples import Samples
from ..variogram.file import ModelFile
from ..variogram.model import Variogram
from ..variogram.text import Models, as_models, one_for_each

Approach = Literal["indicator", "gaussian", "blend", "automatic", "disjunctive"]


@dataclass(frozen=True)
class Plan:
    """The `approach` to use, and the models and the `transform` that are given; None is left to be fitted.

    Indicators are kriged at `levels`: the `cutoffs`, and unless the user `stated` those, more in the tails. `typed`
    says that the models are the user's own, and so not in doubt.
    """

    approach: Approach
    cutoffs: Array
    levels: Array
    stated: bool
    typed: bool
    indicator_models: tuple[Variogram, ...] | None
    gaussian_model: Variogram | None
    transform: str | None

    @property
    def textbook(self) -> bool:
        """Whether the distribution is made of the classes alone, as in the paper and GSLIB."""
        return self.stated and self.approach != "automatic"

    @classmethod
    def of(
        cls,
        weighted: WeightedSamples,
        variogram: Models | ModelFile | None,
        approach: Approach,
        cutoffs: ArrayLike,
        count: int | None,
        interpolation: Interpolation,
        monitor: Monitor,
    ) -> Plan:
        check_option("approach", approach, get_args(Approach))
        stated, gaussian, transform = cutoffs is not None or count is not None, None, None
        models: tuple[Variogram, ...] | None
        if isinstance(variogram, ModelFile):
            if variogram.variable != "indicators":
                raise InputError(tr("The model file must be one of indicators at cut-offs."))
            models, cutoffs, count = variogram.models, variogram.cutoffs, None
            stated = not variogram.automatic_cutoffs
            if approach == "automatic" or variogram.transform == "scores":
                gaussian, transform = variogram.gaussian, variogram.transform or None
        else:
            models = None if variogram is None else as_models(variogram)
            if approach in ("gaussian", "disjunctive") and models:
                gaussian = one_for_each(models, 1)[0]
        if approach == "automatic" and ((models and gaussian is None) or not np.ptp(weighted.resolved)):
            approach = "indicator"
        if approach in ("gaussian", "blend", "disjunctive"):
            transform = "scores"
        chosen = choose_cutoffs(_placing(weighted, interpolation, cutoffs is None), cutoffs, count, monitor)
        interpolation.check(weighted.ranks.values, chosen, stated and approach != "automatic", monitor)
        levels = chosen if stated else weighted.with_tails(chosen, interpolation)
        typed = bool(models) and not (isinstance(variogram, ModelFile) and variogram.fitted)
        return cls(approach, chosen, levels, stated, typed, models, gaussian, transform)


def lent_by_values(model: Variogram, samples: Samples, approach: Approach, monitor: Monitor) -> Variogram:
    """The shape of a `model` of the values, at the level of normal scores or of the median's indicator."""
    monitor.summary(
        tr(
            "The model is one of values, so its shape serves the whole distribution. For a model at each cut-off, "
            "fit the field as indicators, or give no model."
        )
    )
    level = 1.0 if approach in ("gaussian", "disjunctive") else 0.25
    return model.levelled(level, diagonal(samples.locations) / 3).rounded()


def _placing(weighted: WeightedSamples, interpolation: Interpolation, automatic: bool) -> Array:
    """The values that cut-offs are chosen among, or checked against."""
    return (
        np.clip(weighted.resolved, *interpolation.bounds(weighted.ranks.values)) if automatic else weighted.ranks.values
    )

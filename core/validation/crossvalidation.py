"""Cross-validation of whatever was fitted."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import replace

import numpy as np

from .. import tuning
from ..arrays import ArrayLike, as_points
from ..data.samples import Samples
from ..errors import InputError
from ..events import report_events
from ..fitting.diagnosis import hidden_below
from ..messages import tr
from ..models.fitted import Fitted
from ..monitor import LOGGING, Monitor
from ..predictors import Front
from .held_out import held_out
from .of_classes import of_classes
from .of_numbers import of_numbers
from .outcome import Validation
from .schemes import Scheme, Split

_SCORING: dict[str, Callable[..., Validation]] = {
    "RMSE": of_numbers,
    "CRPS": of_numbers,
    "BRIER": of_classes,
}


def cross_validate(
    predictor: Front,
    scheme: Scheme = "leave-one-out",
    folds: int = 10,
    holdout: Samples | None = None,
    *,
    cells: ArrayLike = None,
    executor: Executor | None = None,
    monitor: Monitor = LOGGING,
) -> Validation:
    """Predicts the predictor's own samples from the others, or else the `holdout` samples, and scores the results.

    The models and the calibration stay as they are, but covariates are chosen and fitted without the tested samples.
    Only a `holdout` is therefore wholly new to the predictor. The
    scheme `map` holds samples out as far from the rest as the map's `cells` (n, 2) are, which by default fill the
    extent. Samples in depth leave in `folds` of whole holes, whatever the scheme.
    """
    area = None if cells is None else as_points(cells)
    split = Split.of(predictor.samples, scheme, folds, holdout, area, monitor=monitor)
    validation = validate(predictor.fitted, split, executor, monitor)
    report_events(validation.events, monitor)
    for warning in validation.warnings():
        monitor.warn(warning)
    return validation


def validate(
    fitted: Fitted, split: Split, executor: Executor | None, monitor: Monitor
) -> Validation:
    prediction = held_out(fitted, split, executor, monitor.part(0, 0.8)).reordered(split.order)
    known = np.isfinite(prediction[fitted.VALIDATED[0]])
    if not known.any():
        raise InputError(
            tr(
                "No site could be predicted from the other samples: too few lie within the search radius, or too few "
                "remain for the trend. Raise RADIUS, lower MIN_POINTS or lower TREND."
            )
        )
    validation = _SCORING[fitted.CRITERION](fitted, split, prediction, known, monitor)
    validation = replace(validation, cokriging=fitted.variables is not None)
    if split.scheme == "hold-out":
        return validation
    # Each thing that was chosen by looking at the tested values gains about one sample's share of the score.
    choices = tuning.CHOICES_OF_A_FIT * (not fitted.spec.given.typed) + (
        len(fitted.regression.groups) if fitted.regression else 0
    )
    gains = {
        name: replace(gain, noise=gain.noise + (gain.share > 0) * choices / len(fitted.samples))
        for name, gain in validation.gains.items()
    }
    taken_as_it_is = (
        fitted.spec.given.typed
        or fitted.pure_nugget
        or fitted.variables
        or fitted.samples.together is not None
    )
    untested = 0.0 if taken_as_it_is else hidden_below(fitted.model, fitted.samples.locations)
    scores = {
        **validation.scores,
        "CALIBRATED": min(validation.scores["CALIBRATED"], 0 if untested else 1),
    }
    return replace(validation, scores=scores, gains=gains, untested=untested)

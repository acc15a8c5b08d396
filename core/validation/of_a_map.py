"""The tests that come with a map."""

from __future__ import annotations

from concurrent.futures import Executor
from dataclasses import replace

import numpy as np

from .. import tuning
from ..arrays import Array
from ..errors import InputError
from ..messages import figure, tr
from ..models.fitted import Fitted
from ..monitor import Monitor
from .contributions import without_companions
from .crossvalidation import validate
from .like_the_map import map_gaps
from .neighbours import MOST_SITES
from .outcome import Validation
from .schemes import Scheme, Split

_FOLDS, _MOST_IN_BLOCKS = 10, 2000


def left_out(
    fitted: Fitted, every: bool, executor: Executor | None, monitor: Monitor
) -> Validation | None:
    """Of `every` sample, or of enough to score the map. None if they cannot predict each other."""
    try:
        split = Split.of(
            fitted.samples,
            "leave-one-out",
            _FOLDS,
            None,
            most=None if every else MOST_SITES,
            monitor=monitor,
        )
        return validate(fitted, split, executor, monitor.quiet())
    except InputError as error:
        monitor.warn(tr("Not validated. {problem}", problem=error))
        return None


def fair_test(
    fitted: Fitted,
    singly: Validation | None,
    cells: Array,
    executor: Executor | None,
    monitor: Monitor,
) -> Validation | None:
    """The test `singly`, unless that would flatter a map of those `cells`."""
    if singly is None or not len(cells):
        return singly
    singly = replace(
        singly, gaps=(singly.gaps[0], float(np.median(map_gaps(fitted.samples.locations, cells))))
    )
    if fitted.samples.together is not None or (not singly.warnings() and fitted.variables is None):
        return singly
    try:
        scheme: Scheme = "map" if singly.warnings() else "leave-one-out"
        split = Split.of(fitted.samples, scheme, _FOLDS, None, cells, _MOST_IN_BLOCKS, monitor)
        alone = without_companions(fitted.variables, split, monitor) if fitted.variables else None
        return (
            validate(fitted, alone or split, executor, monitor.quiet())
            if alone or scheme == "map"
            else singly
        )
    except InputError:
        return singly


def smoothing(fitted: Fitted, mapped: Array) -> tuple[list[str], bool]:
    """By how much the map misses its samples, if any lie in it; and whether a model without a nugget could mend that.
    It has the value `mapped` at each of their places."""
    samples, limits = fitted.samples, fitted.data.detection_limits
    misses = np.abs(mapped - samples.average(samples.numbers))
    misses = misses[
        np.isfinite(misses)
        & (True if limits is None else np.isnan(samples.average(np.asarray(limits))))
    ]
    if not (np.ptp(samples.numbers) and misses.max(initial=0) > 1e-5 * np.ptp(samples.numbers)):
        return [], False
    said = tr(
        "The map smooths its samples: their own cells differ from them by {mean} on average, and by up to {most}.",
        mean=figure(float(misses.mean()), 2),
        most=figure(float(misses.max()), 2),
    )
    noisy = any(
        model.nugget > tuning.NUGGET_THAT_SMOOTHS * row.values.var()
        for row, model in fitted.main_models()
    )
    # Nobody takes thousands of readings for exact.
    return [said], noisy and len(samples) <= tuning.SAMPLES_SOLVED_WHOLE

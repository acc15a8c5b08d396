"""Questions put to distributions, in a run or once they are stored."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from .. import limits
from ..arrays import Array
from ..errors import InputError
from ..messages import shown, tr
from .form import DistributionForm
from .local import Answers, Distributions, entropy, most_probable

# The arrays of more would outgrow the caches of the processor.
_SITES_AT_ONCE = 1 << 16


def summaries(
    form: DistributionForm,
    parts: Array,
    wanted: Sequence[str],
    levels: Sequence[float],
    thresholds: Sequence[float],
) -> dict[str, Array]:
    """The `wanted` outputs of `IndicatorKriging`, for quantiles at `levels` and the risk of passing `thresholds`."""
    pieces = np.array_split(parts, max(1, round(parts.shape[1] / _SITES_AT_ONCE)), axis=1)
    each = [
        _summaries(form, np.ascontiguousarray(piece), wanted, levels, thresholds)
        for piece in pieces
    ]
    return {name: np.concatenate([one[name] for one in each], axis=-1) for name in wanted}


def _summaries(
    form: DistributionForm,
    parts: Array,
    wanted: Sequence[str],
    levels: Sequence[float],
    thresholds: Sequence[float],
) -> dict[str, Array]:
    local = form.local(parts)

    def stacked(answer: Callable[[float], Array], questions: Sequence[float]) -> Array:
        return np.array([answer(question) for question in questions]).reshape(
            len(questions), parts.shape[1]
        )

    def ccdf() -> Array:
        return (
            local.ccdf if isinstance(local, Distributions) else stacked(local.up_to, form.cutoffs)
        )

    answers: dict[str, Callable[[], Array]] = {
        "estimate": local.mean,
        "median": lambda: local.quantile(0.5),
        "iqr": local.interquantile_range,
        "variance": local.variance,
        "entropy": local.entropy,
        "quantiles": lambda: stacked(local.quantile, levels),
        "exceedance": lambda: stacked(local.above, thresholds),
        "ccdf": ccdf,
        "bands": lambda: ccdf() if form.textbook else np.vstack([ccdf(), parts]),
    }
    return {name: answers[name]() for name in wanted}


def check_breaks(breaks: Sequence[float]) -> None:
    if not 0 < len(breaks) < limits.CLASSES or (np.diff(breaks) <= 0).any():
        raise InputError(
            tr(
                "Give from 1 to {limit} limits between the intervals, in ascending order.",
                limit=limits.CLASSES - 1,
            )
        )


def interval_labels(breaks: Sequence[float]) -> list[str]:
    """
    >>> interval_labels([10, 20])
    ['≤ 10', '10 – 20', '> 20']
    """
    texts = [shown(limit) for limit in breaks]
    return [
        f"≤ {texts[0]}",
        *(f"{low} – {high}" for low, high in zip(texts, texts[1:])),
        f"> {texts[-1]}",
    ]


def classify(local: Answers, breaks: Sequence[float]) -> dict[str, Array]:
    """The most probable interval, numbered from 1, with its uncertainty (4.15), the entropy and all probabilities."""
    probabilities = local.intervals(breaks)
    return {
        "class": np.where(np.isnan(probabilities[0]), np.nan, most_probable(probabilities) + 1),
        "uncertainty": 1 - probabilities.max(axis=0),
        "entropy": entropy(probabilities),
        "probabilities": probabilities,
    }

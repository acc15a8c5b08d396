"""Widening kriged distributions until they fit the samples that were left out.

Raw indicator kriging is too sure of itself: a class that no neighbour falls in gets no probability at all.
"""

from __future__ import annotations

import itertools
from dataclasses import dataclass

import numpy as np

from .. import tuning
from ..arrays import Array
from ..messages import tr
from ..monitor import Monitor
from .local import Answers, class_probabilities

FEWEST_LEFT_OUT = 20
_BLURS = (0.0, 0.05, 0.1, 0.17, 0.25, 0.33)
_MIXES = (0.0, 0.01, 0.02, 0.04, 0.06, 0.09, 0.12, 0.16, 0.2)


@dataclass(frozen=True)
class Calibration:
    """A share `blur` of each class's probability moves to each next class, and then a share `mix` of the whole is
    replaced by the `overall` distribution. Neither step changes the overall distribution itself."""

    overall: Array
    blur: float = 0.0
    mix: float = 0.0

    def apply(self, kriged: Array, on_sample: Array | None = None) -> Array:
        """`kriged` is cumulative for cut-offs and plain for classes, which have no order and are never blurred."""
        if not (self.blur or self.mix):
            return kriged
        result, overall = kriged * (1 - self.mix), self.overall[:, None]
        if self.blur:
            # What crosses a cut-off follows from the densities of the two classes beside it.
            sizes = np.maximum(class_probabilities(overall), 1e-12)
            rates = self.blur * np.minimum(sizes[:-1], sizes[1:])
            from_above, from_below = rates / sizes[1:], rates / sizes[:-1]
            steps = np.diff(result, axis=0)
            result[0] -= from_below[0] * result[0]
            result[-1] += from_above[-1] * (1 - self.mix - (1 - self.mix) * kriged[-1])
            result[:-1] += from_above[:-1] * steps
            steps *= from_below[1:]
            result[1:] -= steps
        result += self.mix * overall
        if on_sample is not None and on_sample.any():
            result[:, on_sample] = kriged[:, on_sample]
        return result


def calibrate(
    kriged: Array,
    truth: Array,
    overall: Array,
    ordered: bool,
    monitor: Monitor,
    surprise_weight: float = 1.0,
) -> Calibration:
    """The calibration that scores best on the leave-one-out predictions `kriged` of the indicators `truth`.
    `surprise_weight` scales how much a surprise counts."""
    known = np.isfinite(kriged[0])
    if known.sum() < FEWEST_LEFT_OUT:
        monitor.info(
            tr(
                "No calibration: it needs {count} samples that can be predicted from the others.",
                count=FEWEST_LEFT_OUT,
            )
        )
        return Calibration(overall)
    kriged, truth = kriged[:, known], truth[:, known]
    as_classes = class_probabilities if ordered else np.asarray
    happened = as_classes(truth)

    def loss(calibration: Calibration) -> float:
        # The Brier score alone barely notices a surprise in a tail, and the log score alone notices little else.
        forecast = calibration.apply(kriged)
        surprise = -(happened * np.log(as_classes(forecast) + 0.003)).sum(axis=0).mean()
        return float(((forecast - truth) ** 2).mean() + 0.02 * surprise_weight * surprise)

    best = min(
        (
            Calibration(overall, *pair)
            for pair in itertools.product(_BLURS if ordered else (0.0,), _MIXES)
        ),
        key=loss,
    )
    monitor.info(
        tr(
            "Calibrated on {count} left-out samples: {blur:.0%} of each class moves to each next class, and {mix:.0%} "
            "of the overall distribution is mixed in.",
            count=int(known.sum()),
            blur=best.blur,
            mix=best.mix,
        )
    )
    return best


_WEIGHTS = np.linspace(0, 1, 21)
_SLICES = 50


def gaussian_weight(indicators: Answers, gaussian: Answers, truth: Array) -> tuple[float, float]:
    """The Gaussian model's weight in a mixture, by its CRPS for the left-out values `truth`, and by what share that
    CRPS would rise if the Gaussian model stood alone."""
    known = np.isfinite(indicators.mean() + gaussian.mean())
    ordered = np.sort(truth)
    ends = np.r_[:5, -5:0].clip(-len(ordered), len(ordered) - 1)
    edges = np.unique(np.r_[np.quantile(ordered, np.linspace(0, 1, _SLICES)), ordered[ends]])
    if len(edges) < 2:
        return 0.5, np.inf
    if known.sum() < FEWEST_LEFT_OUT:
        return tuning.WEIGHT_WITH_FEW_SAMPLES, np.inf
    widths = np.minimum(np.diff(edges), widest_step(truth))
    # Both ends of each slice, since one that was shortened has a sample at either end and nothing between.
    levels, widths = np.r_[edges[:-1] + widths / 4, edges[1:] - widths / 4], np.tile(widths, 2)
    first, second = (
        np.array([part.up_to(level) - (truth <= level) for level in levels])[:, known]
        for part in (indicators, gaussian)
    )
    own, shared, other = widths @ first**2, widths @ (first * second), widths @ second**2
    rest = 1 - _WEIGHTS
    losses = rest**2 * own.mean() + 2 * rest * _WEIGHTS * shared.mean() + _WEIGHTS**2 * other.mean()
    error = max(float((own - other).std()) / np.sqrt(known.sum()), 1e-9 * losses.max(), 1e-300)
    support = np.exp(np.maximum((losses.min() - losses) / (tuning.WEIGHT_TEMPER * error), -100))
    return round(float(support @ _WEIGHTS / support.sum()), 2), float(
        losses[-1] / max(losses.min(), 1e-300) - 1
    )


def widest_step(values: Array) -> float:
    """The most that a step from one sample to the next may count in a score. One wild value would otherwise decide
    which model is best, whatever it does to the rest of the map."""
    distinct = np.unique(values)
    outer = len(distinct) // 20 + (len(distinct) > 5)
    return float(distinct[-1 - outer] - distinct[outer]) / 2

"""Widening kriged distributions until they fit the samples that were left out.

Raw indicator kriging is too sure of itself: a class that no neighbour falls in gets no probability at all.
"""

from __future__ import annotations

import itertools
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..messages import tr
from ..monitor import Monitor
from .local import class_probabilities

FEWEST = 20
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
    if known.sum() < FEWEST:
        monitor.info(
            tr(
                "No calibration: it needs {count} samples that can be predicted from the others.",
                count=FEWEST,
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

"""How far left-out samples support the indicators, and how far the Gaussian model."""

from __future__ import annotations

import numpy as np

from .. import tuning
from ..arrays import Array
from .calibration import FEWEST
from .local import Answers
from .tails import widest_step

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
    if known.sum() < FEWEST:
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

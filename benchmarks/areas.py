"""How often simulation's 90% interval of an area holds the truth, for 60 samples of a lognormal field."""

import logging

import conftest  # noqa: F401
import numpy as np
from scipy.special import ndtri

from fields import lattice, truth_on_lattice
from indikrig.core import Grid, IndicatorKriging, Samples, Search, simulate

SURVEYS, LIMITS = 100, ndtri([0.1, 0.5, 0.95])

logging.disable()
print("| Approach | Above the 10% quantile | Above the median | Above the 95% quantile |\n|---|--:|--:|--:|")
for approach in ("automatic", "gaussian", "indicator"):
    held = np.zeros(len(LIMITS))
    for seed in range(SURVEYS):
        logs, order = truth_on_lattice(25, seed)
        samples = Samples(lattice(25)[order[:60]], np.exp(logs[order[:60]]))
        kriging = IndicatorKriging(samples, approach=approach, search=Search(24))
        drawn = np.array(list(simulate(kriging, Grid.covering((0, 0, 100, 100), 4), 50, seed)))
        low, high = np.quantile((drawn[..., None] > np.exp(LIMITS)).sum(axis=(1, 2)), [0.05, 0.95], axis=0)
        truth = (logs[:, None] > LIMITS).sum(axis=0)
        held += (low <= truth) & (truth <= high)
    print(f"| {approach.capitalize()} | {' | '.join(f'{count / SURVEYS:.0%}' for count in held)} |", flush=True)

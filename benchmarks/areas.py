"""How often simulation's 90% interval of an area holds the truth, for 60 samples of a lognormal field."""

import logging

import conftest  # noqa: F401
import numpy as np
from scipy.special import ndtri

from fields import lattice, truth_on_lattice
from indikrig.core import Grid, IndicatorKriging, Samples, Search, simulate
from indikrig.core.simulation.summary import Summary

SURVEYS, LIMITS = 100, ndtri([0.05, 0.5, 0.95])

logging.disable()
print(
    "| Approach | Above the 5% quantile | Above the median | Above the 95% quantile |\n|---|--:|--:|--:|"
)
for approach in ("automatic", "gaussian", "indicator"):
    held = np.zeros(len(LIMITS))
    for seed in range(SURVEYS):
        logs, order = truth_on_lattice(25, seed)
        samples = Samples(lattice(25)[order[:60]], np.exp(logs[order[:60]]))
        kriging = IndicatorKriging(samples, approach=approach, search=Search(24))
        summary = Summary(np.ones(625), np.exp(LIMITS), False)
        for drawn in simulate(kriging, Grid.covering((0, 0, 100, 100), 4), 50, seed):
            summary.add(drawn.ravel())
        low, high = (summary.area_statistics()[name] for name in ("q05", "q95"))
        truth = (logs[:, None] > LIMITS).sum(axis=0)
        held += (low <= truth) & (truth <= high)
    print(
        f"| {approach.capitalize()} | {' | '.join(f'{count / SURVEYS:.0%}' for count in held)} |",
        flush=True,
    )

"""Counts how often simulation's 90% interval of the area above a limit holds the true area.

Each survey has 60 samples of a lognormal field that is known in every cell.
"""

import logging

import conftest  # noqa: F401 - makes the checkout importable
import numpy as np
from scipy.special import ndtri
from tables import print_header, print_row

from fields import lattice, truth_on_lattice
from indikrig.core import Grid, IndicatorKriging, Samples, Search, simulate
from indikrig.core.simulation.summary import RealizationSummary

SURVEYS = 100
SAMPLES = 60
REALIZATIONS = 50
CELLS_A_SIDE = 25
# The logs of the limits, which are the field's 5%, 50% and 95% quantiles.
LOG_LIMITS = ndtri([0.05, 0.5, 0.95])


def intervals_hold(approach: str, seed: int) -> np.ndarray:
    """Simulate one survey, and return for each limit whether the interval holds the true area."""
    logs, shuffled_cells = truth_on_lattice(CELLS_A_SIDE, seed)
    sampled = shuffled_cells[:SAMPLES]
    samples = Samples(lattice(CELLS_A_SIDE)[sampled], np.exp(logs[sampled]))
    kriging = IndicatorKriging(samples, approach=approach, search=Search(24))
    grid = Grid.covering((0, 0, 100, 100), 100 / CELLS_A_SIDE)
    # Each cell has an area of 1, so areas are counts of cells.
    summary = RealizationSummary(np.ones(CELLS_A_SIDE**2), np.exp(LOG_LIMITS), False)
    for realization in simulate(kriging, grid, REALIZATIONS, seed):
        summary.add(realization.ravel())
    areas = summary.area_statistics()
    true_areas = (logs[:, None] > LOG_LIMITS).sum(axis=0)
    return (areas["q05"] <= true_areas) & (true_areas <= areas["q95"])


def main() -> None:
    """Print the share of the surveys in which the interval holds, by approach and limit."""
    logging.disable()
    print_header("Approach", "Above the 5% quantile", "Above the median", "Above the 95% quantile")
    for approach in ("automatic", "gaussian", "indicator"):
        shares = np.mean([intervals_hold(approach, seed) for seed in range(SURVEYS)], axis=0)
        print_row(approach.capitalize(), *(f"{share:.0%}" for share in shares))


if __name__ == "__main__":
    main()

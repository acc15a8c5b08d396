"""Counts how often the default 90% intervals hold a simulated truth, in small surveys.

Usage: intervals.py [SURVEYS]. Each entry is the mean of that many surveys, 60 by default.
"""

import logging
import sys

import conftest  # noqa: F401 - makes the checkout importable
import numpy as np
from tables import print_header, print_row

from fields import covariances, lattice
from indikrig.core import IndicatorKriging, Kriging, Samples

COUNTS = (8, 16, 25, 49, 100, 196)
TOOLS = ("Kriging", "Indicator kriging")
# So many sites lie anywhere, and as many close to a sample.
SITES = 100


def sample_places(layout: str, count: int, random: np.random.Generator) -> np.ndarray:
    """Lay out `count` samples on a square of 100 by 100. A cluster has four."""
    if layout == "Random":
        return random.uniform(0, 100, (count, 2))
    if layout == "Grid":
        return lattice(round(count**0.5))[:count]
    centres = random.uniform(5, 95, (count // 4 + 1, 2))
    return centres[np.arange(count) // 4] + random.uniform(-5, 5, (count, 2))


def random_model(random: np.random.Generator) -> str:
    """Draw a variogram model with a sill of 1."""
    nugget = random.choice([0, 0.1, 0.3, 0.5])
    shape = random.choice(["spherical", "exponential"])
    return f"nugget({nugget}) + {shape}({1 - nugget}, {random.uniform(25, 70)})"


def coverage(layout: str, count: int, seed: int) -> np.ndarray:
    """Simulate one survey, and return the share of the true values that the intervals hold.

    The result has a row for each of `TOOLS`. Its columns are the sites that lie anywhere, and
    those within a fifth of the even spacing from a sample.
    """
    random = np.random.default_rng([seed, count])
    xy = sample_places(layout, count, random)
    model = random_model(random)
    beside = xy[random.integers(count, size=SITES)]
    close = beside + random.uniform(-1, 1, (SITES, 2)) * 20 / count**0.5
    sites = np.vstack([random.uniform(0, 100, (SITES, 2)), close])

    places = np.vstack([xy, sites])
    root = np.linalg.cholesky(covariances(model, places, places))
    field = 10 + root @ random.normal(size=len(places))
    samples = Samples(xy, field[:count])
    truth = field[count:]

    kriged = Kriging(samples).predict(sites)
    in_normal_interval = np.abs(truth - kriged["estimate"]) < 1.645 * np.sqrt(kriged["variance"])
    low, high = IndicatorKriging(samples).predict(sites, ["quantiles"])["quantiles"]
    between_quantiles = (low <= truth) & (truth <= high)
    return np.reshape([in_normal_interval, between_quantiles], (len(TOOLS), 2, SITES)).mean(axis=2)


def main(surveys: int = 60) -> None:
    """Print the percentages, by tool, layout and number of samples."""
    logging.disable()
    print_header("Tool", "Layout", *map(str, COUNTS), text_columns=(0, 1))
    for layout in ("Random", "Grid", "Clusters"):
        by_count = [
            100 * np.mean([coverage(layout, count, seed) for seed in range(surveys)], axis=0)
            for count in COUNTS
        ]
        for tool, row in zip(TOOLS, np.swapaxes(by_count, 0, 1)):
            print_row(tool, layout, *(f"{anywhere:.0f}, {close:.0f}" for anywhere, close in row))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))

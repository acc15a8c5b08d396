"""How often the default 90% intervals hold a simulated truth, by the number and the layout of the samples."""

import logging
import sys

import conftest  # noqa: F401
import numpy as np

from fields import covariances, lattice
from indikrig.core import IndicatorKriging, Kriging, Samples

COUNTS = (8, 16, 25, 49, 100, 196)
SURVEYS = int(sys.argv[1]) if sys.argv[1:] else 60


def places(layout, count, random):
    if layout == "Random":
        return random.uniform(0, 100, (count, 2))
    if layout == "Grid":
        return lattice(round(count**0.5))[:count]
    return random.uniform(5, 95, (count // 4 + 1, 2))[np.arange(count) // 4] + random.uniform(
        -5, 5, (count, 2)
    )


def held(layout, count, seed):
    """By each tool, at places anywhere and at places close to a sample."""
    random = np.random.default_rng([seed, count])
    xy, nugget = places(layout, count, random), random.choice([0, 0.1, 0.3, 0.5])
    shape, reach = random.choice(["spherical", "exponential"]), random.uniform(25, 70)
    close = xy[random.integers(count, size=100)] + random.uniform(-1, 1, (100, 2)) * 20 / count**0.5
    sites = np.vstack([random.uniform(0, 100, (100, 2)), close])
    between = covariances(
        f"nugget({nugget}) + {shape}({1 - nugget}, {reach})", *[np.vstack([xy, sites])] * 2
    )
    z, truth = np.split(
        10 + np.linalg.cholesky(between) @ random.normal(size=len(between)), [count]
    )
    plain = Kriging(Samples(xy, z)).predict(sites)
    low, high = IndicatorKriging(Samples(xy, z)).predict(sites, ["quantiles"])["quantiles"]
    inside = (
        np.abs(truth - plain["estimate"]) < 1.645 * np.sqrt(plain["variance"]),
        (low <= truth) & (truth <= high),
    )
    return np.reshape(inside, (2, 2, -1)).mean(axis=2)


logging.disable()
print(f"| Tool | Layout | {' | '.join(map(str, COUNTS))} |\n|---|---|{'--:|' * len(COUNTS)}")
for layout in ("Random", "Grid", "Clusters"):
    shares = np.array(
        [
            np.mean([held(layout, count, seed) for seed in range(SURVEYS)], axis=0)
            for count in COUNTS
        ]
    )
    for tool, row in zip(("Kriging", "Indicator kriging"), shares.transpose(1, 0, 2)):
        print(
            f"| {tool} | {layout} | {' | '.join(f'{100 * far:.0f}, {100 * near:.0f}' for far, near in row)} |",
            flush=True,
        )

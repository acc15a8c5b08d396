"""How far the default map, and that of the 32 nearest samples, lie from one exact system of all the samples."""

import logging

import conftest  # noqa: F401 - makes the checkout importable
import numpy as np

from fields import farms, gamma_between, harvester_rows, survey_lines
from indikrig.core import Grid, Kriging, Samples, Search, parse_variogram

EVEN = np.random.default_rng(0).uniform(0, 100, (4000, 2))
CASES = [
    ("Even", EVEN, "nugget(0.2) + exponential(0.8, 30)"),
    ("Even", EVEN, "nugget(0.2) + spherical(0.8, 20)"),
    ("Even", EVEN, "nugget(0.2) + hole(0.8, 3)"),
    ("Three lines", survey_lines(3, 1300), "nugget(0.2) + spherical(0.8, 60)"),
    ("Harvester rows", harvester_rows(20, 200), "nugget(0.5) + spherical(0.5, 30)"),
    ("Twelve farms", farms(12, 330), "nugget(0.1) + exponential(0.9, 20)"),
    ("An L and its notch", EVEN[EVEN.min(axis=1) < 30], "nugget(0.1) + spherical(0.9, 40)"),
    (
        "An L and its notch",
        EVEN[EVEN.min(axis=1) < 30],
        "nugget(0.1) + exponential(0.5, 3) + exponential(1, 150)",
    ),
]

logging.disable()
cells = Grid.covering((0, 0, 100, 100), 1).centres()
print(
    "| Layout | Model | Gap | Step | Variance | Gap of 32 nearest | Their step |\n|---|---|--:|--:|--:|--:|--:|"
)
for name, xy, text in CASES:
    model = parse_variogram(text)
    z = np.linalg.cholesky(model.sill - gamma_between(model, xy, xy)) @ np.random.default_rng(
        1
    ).normal(size=len(xy))
    exact, default, nearest = (
        Kriging(Samples(xy, z), model, search=search).predict(cells)
        for search in (Search(0), None, Search(32))
    )
    figures = []
    for result in (default, nearest):
        gaps = (result["estimate"] - exact["estimate"]).reshape(100, 100) / z.std()
        step = max(np.abs(np.diff(gaps, axis=axis)).max() for axis in (0, 1))
        figures += [f"{np.sqrt(np.mean(gaps**2)):.3f}", f"{step:.2f}"]
    figures.insert(2, f"{np.sqrt(np.mean((default['variance'] / exact['variance'] - 1) ** 2)):.1%}")
    print(f"| {name} | `{text}` | {' | '.join(figures)} |", flush=True)

"""Scores the defaults on held-out sites, as ratios to gstat's automatic fit. Below 1 is better.

accuracy.R splits gstat's public data sets and scores gstat on them. This script reads the same
splits, and scores IndiKrig.
"""

from __future__ import annotations

import logging
import subprocess
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import conftest
import numpy as np
from tables import print_header, print_row

from fields import samples_of, table
from indikrig.core import CategoricalKriging, IndicatorKriging, Kriging, Samples, cross_validate

DISTRIBUTIONS = {
    "Automatic": {},
    "Indicator": {"approach": "indicator"},
    "Multi-Gaussian": {"approach": "gaussian"},
    "Blend": {"approach": "blend"},
    "Indicator, not calibrated": {"approach": "indicator", "calibrate": False},
    "Indicator, not declustered": {"approach": "indicator", "decluster": False},
}


class Method(NamedTuple):
    """A row of the table: a way to predict, and the score by which it is judged."""

    title: str
    score: str


def predictors(train: Samples, gstat: dict[str, str]) -> Iterator[tuple[Method, Any]]:
    """Fit each method for which gstat has a score on this variable."""
    if gstat["brier"]:
        yield Method("Categorical kriging", "BRIER"), CategoricalKriging(train)
    else:
        yield Method("Kriging", "RMSE"), Kriging(train)
    if gstat["crps"]:
        for title, options in DISTRIBUTIONS.items():
            yield Method(title, "CRPS"), IndicatorKriging(train, **options)


def main() -> None:
    """Print each method's geometric mean ratio over the variables, and its worst."""
    logging.disable()
    folder = conftest.SCRATCH
    script = Path(__file__).with_suffix(".R")
    subprocess.run(["Rscript", script, folder], check=True, capture_output=True)
    ratios = defaultdict(list)
    coverages = defaultdict(list)
    for gstat in table(folder / "gstat.csv"):
        value_type = str if gstat["brier"] else float
        train = samples_of(folder / f"{gstat['name']}_train", "z", value_type)
        test = samples_of(folder / f"{gstat['name']}_test", "z", value_type)
        for method, predictor in predictors(train, gstat):
            scores = cross_validate(predictor, holdout=test).scores
            ratios[method].append(scores[method.score] / float(gstat[method.score.lower()]))
            coverages[method].append(scores.get("COVERAGE_90", np.nan))

    titles = ["Method", "Score", "Variables", "Ratio to gstat", "Worst", "Inside the 90% interval"]
    print_header(*titles, text_columns=(0, 1))
    for method, by_variable in ratios.items():
        coverage = np.mean(coverages[method])
        print_row(
            method.title,
            method.score,
            len(by_variable),
            f"{np.exp(np.log(by_variable).mean()):.3f}",
            f"{max(by_variable):.2f}",
            f"{coverage:.1%}" if np.isfinite(coverage) else "",
        )


if __name__ == "__main__":
    main()

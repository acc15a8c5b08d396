"""Scores the defaults on held-out sites, as ratios to gstat's automatic fit. Below 1 is better."""

import logging
import subprocess
from collections import defaultdict
from pathlib import Path

import conftest
import numpy as np

from fields import samples_of, table
from indikrig.core import CategoricalKriging, IndicatorKriging, Kriging, cross_validate

VARIANTS = {
    "Automatic": {},
    "Indicator": {"approach": "indicator"},
    "Multi-Gaussian": {"approach": "gaussian"},
    "Blend": {"approach": "blend"},
    "Indicator, not calibrated": {"approach": "indicator", "calibrate": False},
    "Indicator, not declustered": {"approach": "indicator", "decluster": False},
}

logging.disable()
folder = conftest.SCRATCH
subprocess.run(
    ["Rscript", Path(__file__).with_suffix(".R"), folder], check=True, capture_output=True
)
results = defaultdict(list)
for case in table(folder / "gstat.csv"):
    train, test = (
        samples_of(folder / f"{case['name']}_{part}", "z", str if case["brier"] else float)
        for part in ("train", "test")
    )
    runs = (
        [("Categorical kriging", "BRIER", CategoricalKriging(train))]
        if case["brier"]
        else [("Kriging", "RMSE", Kriging(train))]
    )
    runs += [
        (name, "CRPS", IndicatorKriging(train, **options))
        for name, options in VARIANTS.items()
        if case["crps"]
    ]
    for name, score, predictor in runs:
        scores = cross_validate(predictor, holdout=test).scores
        results[name, score].append(
            (scores[score] / float(case[score.lower()]), scores.get("COVERAGE_90", np.nan))
        )

print(
    "| Method | Score | Variables | Ratio to gstat | Worst | Inside the 90% interval |\n|---|---|--:|--:|--:|--:|"
)
for (name, score), pairs in results.items():
    ratios, coverage = np.array(pairs).T
    inside = f"{coverage.mean():.1%}" if np.isfinite(coverage).all() else ""
    print(
        f"| {name} | {score} | {len(ratios)} | {np.exp(np.log(ratios).mean()):.3f} | {ratios.max():.2f} | {inside} |"
    )

"""The automatic model of a volume, whose structures each have a vertical range of their own.

As on a plane, it is fitted by restricted maximum likelihood (`reml`), and its ranges and nugget are
then averaged over their `posterior`. Two steps differ, to suit samples in holes:

- Nothing is selected. The plane grows a model from one structure, and along holes and layers no
  single one is a fair start. So the geometry gives the shapes, and all are fitted at once. They get
  no direction in the plan, which made real surveys worse.
- The sill of an indicator is matched to its variance. The plane matches it to the experimental
  points, and in a volume those mix vertical lags with horizontal ones.

During the fit the survey's diagonal and each variable's variance are 1, and heights are multiplied
by the geometry's *exaggeration*. A *deviance* is -2 ln(likelihood).
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..distribution.calibration import without_wild_errors
from ..geometry.axes import Geometry
from ..monitor import Monitor
from ..variogram.model import Variogram
from .forms import Form
from .likelihood import Standardised
from .posterior import posterior_models
from .reml import Estimate, Parameters, Reml
from .selection import penalised_deviance

# Values are capped only if that takes this share of their variance. Normal ones would lose 0.5%.
_WILD_SHARE = 0.1
# A structure that spans the deposit starts with a range of about a third of the survey's diagonal.
_LOG_RANGE_OF_A_DEPOSIT = -1.0

# Trial values of one parameter, each for the short structure and the long one.
_Pairs = Sequence[tuple[float, float]]


class VolumeFit(NamedTuple):
    """The model of each variable, their penalised deviance, and their gain over a pure nugget."""

    models: list[Variogram]
    score: float
    structure_gain: float


def fit_in_depth(survey: Standardised, geometry: Geometry, monitor: Monitor) -> VolumeFit:
    """Fit the variables of a volume. The models are in true units, vertically too."""
    survey = _without_wild_values(survey)
    likelihood = survey.likelihood(monitor)
    reml = Reml(likelihood, survey.variable_weights(), anchored=True)
    best_start, *other_starts = _starts(reml, Form(geometry.starting_shapes, in_depth=True))
    likeliest = reml.refine(best_start)
    monitor.progress(0.5)
    for start in other_starts:
        rival = reml.refine(start, to_beat=likeliest.deviance)
        likeliest = min(likeliest, rival, key=lambda estimate: estimate.deviance)
    structure_gain = reml.deviance(Variogram(1.0)) - likeliest.deviance

    models = posterior_models(reml, likeliest, survey.variances)
    if len(models) > 1:
        models = [model.rescaled(1 / likelihood.implied_variance(model)) for model in models]
    models = [
        _with_true_heights(model.rescaled(variance, survey.extent), geometry)
        for model, variance in zip(models, survey.variances)
    ]
    return VolumeFit(models, penalised_deviance(likeliest), structure_gain)


def _without_wild_values(survey: Standardised) -> Standardised:
    """Cap the wild values of a single variable, and scale the result to the variance that it had.

    A few rich assays that follow each other down one hole would otherwise decide the ranges. They
    still count in the sill, and are kriged as they are. An indicator's rare class is not wild.
    """
    if len(survey.values) > 1 or len(np.unique(survey.values)) <= 2:
        return survey
    deviations = survey.values - survey.values.mean()
    capped = without_wild_errors(deviations)
    if not 0 < capped.var() < (1 - _WILD_SHARE) * deviations.var():
        return survey
    return replace(survey, values=(capped - capped.mean()) * deviations.std() / capped.std())


def _starts(reml: Reml, form: Form) -> list[Estimate]:
    """Return three starts for a search, the likeliest first. Each is the best of a small grid.

    In one, the short structure runs along the holes and the long one along the layers. The second
    is the reverse. The ranges of both count from the samples' spacing. In the third the long
    structure spans the deposit: from the others, a search among dense holes can settle on two
    short structures, which spread the grade of the ore through all the rock around it.
    """
    log_spacing = math.log(reml.likelihood.spacing)
    isotropy = np.zeros((2, 2))

    def best_of(log_ranges: _Pairs, log_vertical_ratios: _Pairs) -> Estimate:
        grid = [
            Parameters(ranges, log_nugget, (log_sill_ratio,), vertical_ratios)
            for ranges in log_ranges
            for log_nugget in (1.5, 4.0)
            for log_sill_ratio in (-0.7, 1.0)
            for vertical_ratios in log_vertical_ratios
        ]
        return reml.best_of(Estimate(form, parameters, isotropy) for parameters in grid)

    local = [
        (log_spacing + short, min(log_spacing + long, 0.5))
        for short, long in ((1.0, 3.0), (2.5, 5.0))
    ]
    spanning = [(short, _LOG_RANGE_OF_A_DEPOSIT) for short, _ in local]
    starts = [
        best_of(local, [(1.0, -1.5)]),
        best_of(local, [(-1.0, 1.5)]),
        best_of(spanning, [(1.0, 0.0), (-1.0, 0.0)]),
    ]
    return sorted(starts, key=lambda start: start.deviance)


def _with_true_heights(model: Variogram, geometry: Geometry) -> Variogram:
    """Take the exaggeration out of the vertical ranges, and round the model."""
    structures = tuple(
        replace(structure, vertical=(structure.vertical or 0) / geometry.exaggeration)
        for structure in model.structures
    )
    return Variogram(model.nugget, structures).rounded().in_geometry(geometry)

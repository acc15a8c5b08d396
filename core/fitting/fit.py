"""Choosing and fitting variogram models, for one variable or for a set of indicators."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, get_args

import numpy as np

from .. import limits, tuning
from ..arrays import Array, check_option, diagonal, middle_one
from ..data.samples import Samples
from ..data.scores import normal_scores
from ..errors import InputError
from ..messages import figure, tr
from ..monitor import Monitor
from ..variogram.experimental import Experimental, LagSettings, measure
from ..variogram.model import Variogram
from ..variogram.pairs import EXACT_PAIRS, ROUGH_PAIRS
from ..variogram.text import models_text
from .averaging import posterior_mean
from .diagnosis import Diagnosis, diagnose
from .forms import SHAPES, Form, forms_for
from .in_depth import models_in_depth
from .indicator_models import each_near, with_other_scales
from .least_squares import Curve, Points, Weighting, fit_curve
from .likelihood import Likelihood, shares_of, unit_tree
from .reml import Estimate, Reml
from .rows import Rows
from .selection import Selection, first_crest

Method = Literal["auto", "distance", "gamma", "deviation", "unweighted", "reml"]

FEWEST_SAMPLES = 6


@dataclass(frozen=True)
class FitSettings:
    """What to fit and how.

    shape       None to choose, or spherical, exponential, gaussian, hole, matern, linear or power
    structures  how many; None for one, and in a wholly automatic fit a second one where the data support it
    method      least squares with weights N/h² (distance), N/γ² (gamma), 1 / standard error² (deviation) or none
                (unweighted); reml; or auto, which is REML with a set of indicators regularised by a pooled model
    anisotropy  None to fit it only where the data support it
    """

    shape: str | None = None
    structures: int | None = None
    method: Method = "auto"
    anisotropy: bool | None = None
    lags: LagSettings = field(default_factory=LagSettings)

    def __post_init__(self) -> None:
        check_option("method", self.method, get_args(Method))
        if self.shape not in (None, *SHAPES) or self.structures not in (
            None,
            *range(1, limits.STRUCTURES + 1),
        ):
            raise InputError(
                tr(
                    "Choose a known shape, and from 1 to {limit} structures.",
                    limit=limits.STRUCTURES,
                )
            )


@dataclass(frozen=True)
class Candidate:
    """Models of one form, one for each variable. A lower `score` is better."""

    models: tuple[Variogram, ...]
    score: float


@dataclass(frozen=True)
class Fit:
    """The fitted `models`, one for each variable, with the points they describe and the `candidates`, best first."""

    models: tuple[Variogram, ...]
    experimental: Experimental
    candidates: tuple[Candidate, ...]
    by_likelihood: bool
    diagnosis: Diagnosis

    @property
    def text(self) -> str:
        """The models in the form that every predictor accepts."""
        return models_text(self.models)


def fit_models(
    locations: Array,
    values: Array,
    settings: FitSettings,
    monitor: Monitor,
    *,
    detailed: bool = True,
    nugget: bool = True,
) -> Fit:
    """Fits each row of `values` (variables, samples). `detailed` asks for exact and directional experimental points.
    An automatic fit may be denied a `nugget`."""
    varying = np.ptp(values, axis=1) > 0
    _check(locations, varying)
    experimental = measure(
        locations,
        values,
        settings.lags,
        monitor.part(0, 0.3),
        directional=detailed or settings != FitSettings(),
        budget=EXACT_PAIRS if detailed else ROUGH_PAIRS,
    )
    fitter = _Fitter(
        locations, values, np.flatnonzero(varying), experimental, settings, nugget, monitor
    )
    found, selection = fitter.candidates()
    lender = _lenders(varying)
    candidates = tuple(
        Candidate(tuple(one.models[index] for index in lender), one.score) for one in found
    )
    diagnosis = diagnose(
        experimental,
        candidates[0].models,
        len(locations),
        selection.structure_gain,
        selection.rows is not None,
    )
    for warning in diagnosis.warnings():
        monitor.warn(warning)
    return Fit(candidates[0].models, experimental, candidates, fitter.by_likelihood, diagnosis)


def automatic_models(
    samples: Samples, values: Array, monitor: Monitor, nugget: bool = True
) -> tuple[tuple[Variogram, ...], bool]:
    """The models that a predictor uses when it is given none, and whether the samples show no more than a nugget."""
    varying = np.ptp(values, axis=1) > 0
    if not varying.any():
        monitor.warn(
            tr(
                "All samples have the same value, so the map is that value everywhere, with no uncertainty."
            )
        )
        return (Variogram(1e-100),) * len(values), False
    if not samples.geometry.starting_shapes:
        fit = fit_models(
            samples.locations, values, FitSettings(), monitor, detailed=False, nugget=nugget
        )
        return fit.models, fit.diagnosis.pure_nugget
    _check(samples.locations, varying)
    found, gain = models_in_depth(samples.locations, values[varying], samples.geometry, monitor)
    diagnosis = Diagnosis(gain < tuning.CLEAR_STRUCTURE, False, len(samples) < 30)
    for warning in diagnosis.warnings():
        monitor.warn(warning)
    return tuple(found[index] for index in _lenders(varying)), diagnosis.pure_nugget


def told_models(
    samples: Samples, values: Array, monitor: Monitor, nugget: bool = True
) -> tuple[tuple[Variogram, ...], bool]:
    """The `automatic_models`, with a word in the log."""
    models, pure_nugget = automatic_models(samples, values, monitor, nugget)
    if np.ptp(values, axis=1).any():
        monitor.info(remark_on(models))
    return models, pure_nugget


def remark_on(models: Sequence[Variogram]) -> str:
    """Many would drown the log, and a run returns them all anyway."""
    if len(models) == 1:
        return tr("Fitted variogram: {text}", text=models[0])
    return tr(
        "Fitted {count} variograms, such as {text}", count=len(models), text=middle_one(models)
    )


def _lenders(varying: Array) -> Array:
    """A constant indicator kriges to its constant under any model, so it borrows its nearest neighbour's."""
    return np.abs(np.arange(len(varying))[:, None] - np.flatnonzero(varying)).argmin(axis=1)


def _check(locations: Array, varying: Array) -> None:
    if len(locations) < FEWEST_SAMPLES:
        raise InputError(
            tr(
                "Too few samples to fit a variogram: there are {have} [point|points], and at least {need} are needed. "
                "Add samples, or use Kriging with a model typed in VARIOGRAM, which works from two.",
                have=len(locations),
                need=FEWEST_SAMPLES,
            )
        )
    if not varying.any():
        raise InputError(
            tr(
                "The variable is constant: all samples have the same value or class, so there is no variogram to fit. "
                "Check the field and the cut-offs."
            )
        )


def _standard_scores(values: Array) -> Array:
    scores = normal_scores(values)
    return scores[None] / scores.std()


class _Fitter:
    """Fits the rows `variables` of `values`, in units where the extent's diagonal and each variance are 1."""

    def __init__(
        self,
        locations: Array,
        values: Array,
        variables: Array,
        experimental: Experimental,
        settings: FitSettings,
        nugget: bool,
        monitor: Monitor,
    ) -> None:
        self._variables = variables
        self._experimental = experimental
        self._settings = settings
        self._monitor = monitor
        self._length, self._values = (
            diagonal(locations),
            values[variables].astype(float, copy=False),
        )
        self._variances = np.array([row.var() for row in self._values])
        for row, variance in zip(self._values, self._variances):
            row -= row.mean()
            row /= np.sqrt(variance)
        monitor.check()
        self._tree = unit_tree(locations)
        monitor.check()
        self._shares = shares_of(self._values, self._variances)
        simple = settings.shape != "hole" and settings.structures in (None, 1)
        self.by_likelihood = settings.method == "reml" or (settings.method == "auto" and simple)
        self._simple, self._nugget = simple, nugget
        self._indicators = len(values) > 1 or bool(np.isin(values, (0, 1)).mean() > 0.9)
        self._classes = len(values) > 1 and bool(np.allclose(values[:, :1000].sum(axis=0), 1))
        # Directions are judged on normal scores, for two wild values that line up would pass for anisotropy.
        self._scores = None if self._indicators else _standard_scores(self._values[0])
        monitor.check()

    def candidates(self) -> tuple[list[Candidate], Selection]:
        """The candidates, best first, and what was learnt on the way to them."""
        settings = self._settings
        guarded = settings.shape is None or settings.method in ("auto", "reml")
        forms = forms_for(settings.shape, settings.structures or 1, guarded, self._indicators)
        if settings.method == "auto" and self.by_likelihood:
            return self._pooled([form for form in forms if self._nugget or not form.least_nugget])
        selection, found = self._selection(None), []
        for number, form in enumerate(forms):
            self._monitor.progress(0.3 + 0.7 * number / len(forms))
            scores, models = zip(
                *(self._alone(selection, form, variable) for variable in range(len(self._values)))
            )
            found.append(
                Candidate(self._in_units(list(models), levelled=False), float(np.mean(scores)))
            )
        return sorted(found, key=lambda candidate: candidate.score), selection

    def _selection(self, rows: Rows | None) -> Selection:
        likelihood = Likelihood(
            self._tree, self._values, tuning.EXACT_LIKELIHOOD, rows, self._monitor
        )
        return Selection(
            likelihood, self._scores, self._shares, self._settings.anisotropy, rows, self._nugget
        )

    def _pooled(self, forms: list[Form]) -> tuple[list[Candidate], Selection]:
        settings = self._settings
        free = settings.shape is None and settings.structures is None

        def ranked(rows: Rows | None) -> tuple[list[Estimate], Selection]:
            selection = self._selection(rows)
            self._monitor.progress(0.3 if rows is None else 0.6)
            crest = first_crest(self._experimental.overall)
            return selection.ranked(forms, free, crest and crest / self._length), selection

        rows = None if settings.anisotropy or not self._nugget else Rows.of(self._tree)
        judged = self._values if self._scores is None else self._scores
        estimates, selection = ranked(rows if rows and rows.jump(judged) else None)
        structures = estimates[0].model(selection.reml.likelihood.spacing).structures
        if rows and not selection.rows and any(map(rows.streak, structures)):
            estimates, selection = ranked(rows)
        self._monitor.progress(0.9)
        estimates[0], level = posterior_mean(selection.reml, estimates[0])
        models = [selection.reml.scaled(estimate) for estimate in estimates]
        models[0] = [model.rescaled(level) for model in models[0]]
        if len(self._values) > 1:
            models[0] = each_near(selection.reml, estimates[0], 2 * self._variances)
        if self._classes and free:
            models[0] = with_other_scales(selection.reml, models[0])
        return [
            Candidate(self._in_units(some, self._indicators), selection.score(estimate))
            for some, estimate in zip(models, estimates)
        ], selection

    def _alone(self, selection: Selection, form: Form, variable: int) -> tuple[float, Variogram]:
        if not self.by_likelihood:
            curve = self._curve(form, variable, selection.skew)
            return curve.misfit, curve.model
        reml = Reml(
            selection.reml.likelihood.of(self._values[[variable]]), np.ones(1), anchored=False
        )
        estimate = reml.fit(
            form,
            selection.skew,
            None if self._simple else self._curve(form, variable, selection.skew),
        )
        return estimate.deviance, reml.scaled(estimate)[0]

    def _curve(self, form: Form, variable: int, skew: Array) -> Curve:
        experimental, method = self._experimental, self._settings.method
        if len(experimental.overall.distance) < 3:
            raise InputError(
                tr(
                    "Only {count} [lag|lags] of size {size} [holds|hold] pairs of samples, and a fit needs three. "
                    "Change LAG_SIZE or LAG_COUNT.",
                    count=len(experimental.overall.distance),
                    size=figure(experimental.lag_size),
                )
            )
        skewed = bool(skew.any())
        points = Points.of(
            experimental.sectors if skewed else [experimental.overall],
            self._variables[variable],
            self._length,
            self._variances[variable],
        )
        # Weights of N/h² all but ignore the long lags, and a wave shows only there.
        automatic: Weighting = "pairs" if self._settings.shape == "hole" else "distance"
        weighting: Weighting = automatic if method == "auto" or method == "reml" else method
        return fit_curve(points, form, weighting, skew if skewed else None, self._monitor)

    def _in_units(self, models: list[Variogram], levelled: bool) -> tuple[Variogram, ...]:
        """`levelled` takes each sill from the experimental points. It changes no kriging weight, and for an indicator,
        which is far from normal, the likelihood's own sill is a poor one."""
        lags, converted = self._experimental.overall, []
        for model, variance, gamma in zip(models, self._variances, lags.gamma[self._variables]):
            level = float(variance)
            if levelled and gamma.any():
                level = float(
                    lags.weight @ gamma / (lags.weight @ model.gamma(lags.distance / self._length))
                )
            converted.append(model.rescaled(level, self._length).rounded())
        return tuple(converted)

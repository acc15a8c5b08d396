"""The variograms of a survey, measured and fitted: for Fit variogram and for the variogram window."""

from __future__ import annotations

from dataclasses import replace

from ...core import FitSettings, ModelFile
from ...core.arrays import Array
from ...core.distribution.cutoffs import choose_cutoffs
from ...core.fitting.fit import Method, fit_models, remark_on
from ...core.fitting.fitted_rows import FittedRows
from ...core.fitting.study import classes_to_fit, fitted_rows_of, with_gaussian_model
from ...core.fitting.variables import Classes, value_variable
from ...core.messages import shown, tr
from ...core.models.spec import Given
from ...core.reports.variogram import Study
from ...core.variogram.text import one_for_each
from ..framework.run import Run
from ..parameters.distributions import DistributionSettings
from ..parameters.stages import MethodSettings
from ..sources.survey import Survey
from .given_models import asked_cutoffs, described

METHODS: tuple[Method, ...] = ("auto", "distance", "gamma", "deviation", "unweighted", "reml")


def study_of(
    run: Run,
    method: MethodSettings,
    survey: Survey,
    given: Given,
    settings: FitSettings,
    detailed: bool = True,
) -> tuple[ModelFile, Study]:
    """Only a `detailed` one has the points of all pairs, and those by direction."""
    file, samples, monitor = described(method.model, survey, ()), survey.samples, run.monitor
    rows = (
        fitted_rows_of(samples, file.trend, monitor.part(0.05, 0.05))
        if file.variable == "indicators"
        else None
    )
    file, names, values = _variables(run, method.distribution, survey, given, file, rows)
    typed = None if given.models is None else one_for_each(given.models, len(names))
    fit = fit_models(
        samples.locations, values, settings, monitor.part(0.05, 0.7), detailed=detailed
    )
    monitor.info(remark_on(fit.models))
    file = replace(
        file, models=typed or fit.models, fitted=typed is None and file.variable != "values"
    )
    if rows and typed is None:
        file = with_gaussian_model(file, rows, settings, monitor.part(0.7, 0.9))
    if file.variable != "values":
        return file, Study(
            survey.subject,
            names,
            samples.locations,
            values,
            None if file.labels else samples.numbers,
            fit,
            typed,
        )
    numbers = values[0] if file.logarithm or file.trend or file.covariates else samples.numbers
    return file, Study(
        replace(survey.subject, field=names[0]),
        names,
        samples.locations,
        values,
        numbers,
        fit,
        typed,
    )


def _variables(
    run: Run,
    distribution: DistributionSettings,
    survey: Survey,
    given: Given,
    file: ModelFile,
    rows: FittedRows | None,
) -> tuple[ModelFile, list[str], Array]:
    """`file` with what it says of the variables, their names, and their values."""
    samples, field = survey.samples, survey.field
    if file.variable == "categories":
        labels = Classes.of(samples).labels
        return (
            replace(file, labels=labels),
            list(labels),
            classes_to_fit(samples, file.trend, run.monitor.part(0.05, 0.05)),
        )
    if rows:
        cutoffs, count = asked_cutoffs(distribution, given)
        levels = choose_cutoffs(samples.numbers, cutoffs, count, run.monitor)
        return (
            replace(file, cutoffs=tuple(levels.tolist()), automatic_cutoffs=not (cutoffs or count)),
            [f"{field} ≤ {shown(level)}" for level in levels],
            rows.indicators_to_fit(levels),
        )
    name = f"ln({field})" if file.logarithm else field
    name = tr("{field} (residuals)", field=name) if file.trend or file.covariates else name
    return file, [name], value_variable(samples, file.logarithm, file.trend)

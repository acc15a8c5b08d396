"""The variogram of a run: from a file, typed, or left to be fitted."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...core import InputError, ModelFile, Variogram
from ...core.arrays import diagonal
from ...core.fitting.variables import Classes
from ...core.messages import figure, listing, tr
from ...core.models.spec import APPROACHES, Given, from_model_of_values
from ...core.variogram.coregionalisation import Coregionalisation
from ...core.variogram.file import unit_symbol
from ...core.variogram.text import as_models
from ..framework.run import Run
from ..parameters.distributions import DistributionSettings
from ..parameters.model import ModelSettings
from ..parameters.stages import MethodSettings
from ..sources.survey import Survey


def asked_cutoffs(
    settings: DistributionSettings, given: Given
) -> tuple[list[float] | None, int | None]:
    """Their values, and the number asked for or else one for each of several typed models."""
    values = list(given.file.cutoffs if given.file else settings.cutoffs)
    several = len(given.models) if given.models and len(given.models) > 1 else None
    return values or None, settings.cutoff_count or several


def described(settings: ModelSettings, survey: Survey, models: tuple[Variogram, ...]) -> ModelFile:
    """The model file that says what this run does to its field."""
    covariates = survey.samples.covariates
    return ModelFile(
        "values" if survey.variable == "places" else survey.variable,
        models,
        field=survey.field,
        units=survey.reference.units,
        logarithm=survey.settings.scale.logarithm,
        trend=settings.trend,
        covariates=0 if covariates is None else len(covariates),
        secondary=tuple(survey.secondary),
        barriers=survey.settings.ground.barriers is not None,
    )


def given_models(run: Run, method: MethodSettings, survey: Survey) -> Given:
    """Return the models that the user types or gives as a file, checked against the `survey`."""
    variogram = method.model.variogram
    cutoffs = method.distribution.cutoffs
    cutoff_count = method.distribution.cutoff_count
    if variogram.text and survey.secondary:
        joint = Coregionalisation.parse(variogram.text, [survey.field, *survey.secondary])
        _check_scale(run, survey, joint.direct)
        return Given((joint,))
    if variogram.text:
        models = as_models(variogram.text)
        _check_scale(run, survey, models)
        return Given(models)
    if not variogram.file:
        return Given()
    file = ModelFile.read(variogram.file)
    wanted = described(method.model, survey, file.models)
    lent = (file.variable, wanted.variable) == ("values", "indicators")
    _check_purpose(
        run, file, replace(wanted, variable="values", logarithm=file.logarithm) if lent else wanted
    )
    _check_scale(run, survey, file.models)
    approach = APPROACHES[method.distribution.approach]
    if lent:
        return from_model_of_values(file.models[0], survey.samples, approach, run.monitor)
    if file.variable == "categories":
        return Given(file.of_classes(Classes.of(survey.samples).labels), file)
    if survey.secondary:
        joint = file.for_secondary(list(survey.secondary), run.monitor)
        return Given((joint,))
    if file.variable == "values":
        return Given.of(file) if survey.samples.holes else Given(file.models)
    count = len(cutoffs) if cutoffs else cutoff_count or len(file.cutoffs)
    if count != len(file.cutoffs) or (
        cutoffs and not np.allclose(cutoffs, file.cutoffs, rtol=1e-9, atol=0)
    ):
        raise InputError(
            tr(
                "The model file was fitted at the cut-offs {cutoffs}. Clear CUTOFFS and CUTOFF_COUNT, "
                "or fit it again at yours.",
                cutoffs=listing(map(figure, file.cutoffs), 15),
            )
        )
    if not approach.indicators and file.transform != "scores":
        run.monitor.warn(
            tr(
                "This approach takes only the cut-offs from the model file, and fits the normal scores itself."
            )
        )
    if cutoffs or cutoff_count:
        file = replace(file, automatic_cutoffs=False)
    return Given.of(file)


def _check_purpose(run: Run, file: ModelFile, wanted: ModelFile) -> None:
    names = {
        "values": tr("Values"),
        "indicators": tr("Indicators at cut-offs"),
        "categories": tr("Categories"),
    }
    if file.variable != wanted.variable:
        raise InputError(
            tr(
                'The model file is of the wrong kind: it was fitted as "{has}", and this run needs "{needs}". Fit it '
                "again as that.",
                has=names[file.variable],
                needs=names[wanted.variable],
            )
        )
    if unit_symbol(file.units) and wanted.units and unit_symbol(file.units) != wanted.units:
        raise InputError(
            tr(
                "The model file's distances are in other units ({has}) than this layer's ({needs}). Fit it to this "
                "layer, or reproject the layer.",
                has=file.units,
                needs=wanted.units,
            )
        )
    if file.logarithm != wanted.logarithm:
        raise InputError(
            tr(
                "The model file and this run differ in TRANSFORM: one is of the logarithms. Choose the same in both."
            )
        )
    if (file.trend, file.covariates) != (wanted.trend, wanted.covariates):
        run.monitor.warn(
            tr(
                "The model file was fitted with another TREND or other COVARIATES than this run has, so "
                "the variances may be wrong."
            )
        )
    if file.barriers != wanted.barriers:
        run.monitor.warn(
            tr(
                "Only one of the model file and this run has BARRIERS, so the model may not suit. Give the same to "
                "both."
            )
        )
    if file.field and wanted.field and file.field != wanted.field:
        run.monitor.warn(
            tr(
                "The model file was fitted to the field {has}, and is used for {needs}. Check that their units agree.",
                has=file.field,
                needs=wanted.field,
            )
        )


def _check_scale(run: Run, survey: Survey, models: tuple[Variogram, ...]) -> None:
    """A range in degrees or kilometres, given for a layer in metres, quietly turns any model into a pure nugget."""
    # Quantiles, so that one stray place does not pass for a wide survey.
    extent = diagonal(np.quantile(survey.samples.locations, (0.02, 0.98), axis=0))
    longest = max(one.range for one in models)
    if 0 < longest < 0.02 * extent / np.sqrt(len(survey.samples)):
        run.monitor.warn(
            tr(
                "The model's range, {range}, is far shorter than the spacing of the samples. Check its units: they "
                "must be the layer's, or metres for longitude and latitude.",
                range=figure(longest),
            )
        )

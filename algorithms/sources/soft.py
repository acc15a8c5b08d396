"""Reading the layer of soft samples."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...core import InputError, SoftSamples
from ...core.arrays import InSpace
from ...core.fitting.variables import Classes
from ...core.messages import listing, tr
from ...core.reading.columns import read_measurements
from ..framework.run import Run
from ..parameters.distributions import SoftSettings
from .points import PointSource
from .survey import Survey

_LOWER = ("lower", "low", "min", "minimum", "inferior", "minimo")
_UPPER = ("upper", "high", "max", "maximum", "superior", "maximo")


def soft_samples(run: Run, settings: SoftSettings, survey: Survey) -> SoftSamples | None:
    """Read the soft samples into the space of the `survey`, or return None if there are none."""
    if settings.layer is None:
        return None
    source = PointSource(run, settings.layer)
    fields, are_bounds = _fields(settings, survey, source.names)
    named = [name for name in fields if name]
    run.monitor.info(
        tr("Soft samples are read from the fields {fields}.", fields=listing(named, 20))
    )
    points = source.read(named, run.monitor.part(0, 0))
    read = {
        name: read_measurements(cells, name, points.reading, run.monitor).values
        for name, cells in zip(named, points.cells)
    }
    table = np.array([read.get(name, np.full(len(points.xy), np.nan)) for name in fields])
    sites, located = survey.sites(*survey.beside(source, points))
    usable = located & (
        np.isfinite(table).any(axis=0) if are_bounds else np.isfinite(table).all(axis=0)
    )
    if not usable.all():
        run.monitor.warn(
            tr(
                "{count} soft [sample lacks|samples lack] a place or [its|their] values, and [was|were] skipped.",
                count=int((~usable).sum()),
            )
        )
    if not usable.any():
        return None
    sites, table = sites[usable[located]], table[:, usable]
    places = sites.points.view(InSpace)
    if are_bounds:
        lower, upper = np.where(np.isnan(table), [[-np.inf], [np.inf]], table)
        return SoftSamples(places, lower, upper, covariates=sites.covariates)
    return SoftSamples(places, probabilities=table.T, covariates=sites.covariates)


def _fields(settings: SoftSettings, survey: Survey, names: Sequence[str]) -> tuple[list[str], bool]:
    """The fields to read, and whether they are a lower and an upper bound, either of which may be unnamed."""
    if settings.probability_fields:
        return list(settings.probability_fields), False
    if survey.variable == "categories":
        return [f"p_{label}" for label in Classes.of(survey.samples).labels], False
    bounds = [settings.lower_field, settings.upper_field]
    if not any(bounds):
        bounds = [
            next((name for name in names if name.lower() in usual), "")
            for usual in (_LOWER, _UPPER)
        ]
    if any(bounds):
        return bounds, True
    cumulative = [
        f"cdf_{number}" for number in range(1, len(names) + 1) if f"cdf_{number}" in names
    ]
    if not cumulative:
        raise InputError(
            tr(
                "Say which fields of SOFT_DATA to use: SOFT_LOWER and SOFT_UPPER for intervals, or "
                "SOFT_FIELDS for probabilities."
            )
        )
    return cumulative, False

"""What the tools share in handing a map on: the paragraph on methods, the samples, and the title."""

from __future__ import annotations

import numpy as np

from ... import __version__
from ...core import Monitor
from ...core.arrays import Array
from ...core.fitting.variables import label_of
from ...core.messages import listing, tr, without_parameters
from ...core.models.fitted import Fitted
from ...core.reports.methods import methods_paragraph, neighbourhood_sentence
from ...core.reports.page import Page
from ...core.validation.like_the_map import MOST_CELLS
from ...core.validation.of_a_map import fair_test, left_out
from ...core.validation.outcome import Validation
from ..framework.run import Run
from ..sites.output_grid import OutputGrid
from ..sources.survey import Survey
from ..writers.destinations import Destinations
from ..writers.layers import Column, labelled


def tests_of(
    run: Run,
    destinations: Destinations,
    fitted: Fitted,
    output_grid: OutputGrid | None,
    monitor: Monitor,
) -> tuple[Validation | None, Validation | None]:
    """That of single samples, and the one that is fair to the map, as far as any output needs them."""
    if not any(
        name in destinations for name in ("OUTPUT_SAMPLES", "OUTPUT_REPORT", "OUTPUT_TABLE")
    ):
        return None, None
    singly = left_out(fitted, "OUTPUT_SAMPLES" in destinations, run.pool, monitor.part(0, 0.5))
    if output_grid is None or "OUTPUT_REPORT" not in destinations:
        return singly, singly
    cells = output_grid.overview(25 * MOST_CELLS).points
    return singly, fair_test(fitted, singly, cells, run.pool, monitor.part(0.5, 1))


def methods_of(
    survey: Survey,
    fitted: Fitted,
    output_grid: OutputGrid | None,
    validation: Validation | None,
    procedure: list[str] | None = None,
) -> str:
    """A tool that does not map the fit itself has a `procedure` of its own."""
    sentences = procedure or [fitted.procedure, neighbourhood_sentence(survey.subject, fitted)]
    if output_grid is not None:
        cell = {"size": survey.subject.distance(float(np.mean(output_grid.cell_sides())))}
        crs = output_grid.crs
        sentences.append(
            tr(
                "The cells measure {size}, in {crs}.",
                crs=crs.description() or crs.authid() or "?",
                **cell,
            )
            if crs.isValid()
            else tr("The cells measure {size} map units.", **cell)
        )
        if output_grid.layers:
            sentences.append(
                tr("The layers are {names}.", names=listing(output_grid.layers.names, 6))
            )
        if output_grid.area.blocks:
            sentences.append(tr("Each holds its mean, by block kriging."))
    return methods_paragraph(survey.subject, fitted, __version__, sentences, validation)


def titled_page(title: str, usual: str) -> Page:
    """Start a report under the user's `title`, or under the `usual` one if that is empty."""
    return Page(title or usual, f"IndiKrig {__version__}")


def for_readers(warnings: list[str]) -> list[str]:
    return list(dict.fromkeys(map(without_parameters, warnings)))


def sample_columns(
    survey: Survey, fitted: Fitted, validation: Validation | None
) -> tuple[Array, list[Column]]:
    """The places in the order of their rows, and what is known of each. A non-detect has a limit, and no error."""
    samples = survey.samples
    places = samples.measured[np.argsort(samples.first_rows[samples.measured])]
    rows = samples.first_rows[places]
    origin = [Column("row", survey.features[rows] + 1, int), *map(Column, "xy", survey.xy[rows].T)]
    if fitted.class_labels:
        tested = (
            validated_columns(validation)
            if validation
            else [Column("observed", list(map(label_of, samples.values[rows])), str)]
        )
        return survey.xy[rows], [*origin, *tested]
    known = validation.columns if validation else dict.fromkeys(_TESTED, np.full(len(rows), np.nan))
    limits = (
        np.full(len(rows), np.nan)
        if survey.detection_limits is None
        else samples.average(survey.detection_limits)[places]
    )
    observed, detected = samples.average(samples.numbers)[places], np.isnan(limits)
    columns = {
        "observed": np.where(detected, observed, np.nan),
        **({} if detected.all() else {"below": limits}),
        **{name: known[name] for name in _TESTED},
        "error": np.where(detected, known["estimate"] - observed, np.nan),
    }
    return survey.xy[rows], [*origin, *map(Column, columns, columns.values())]


_TESTED = ("estimate", "error", "q05", "q95")


def validated_columns(validation: Validation) -> list[Column]:
    columns = validation.columns
    if not validation.labels:
        return [Column(name, values) for name, values in columns.items()]
    return [
        *(labelled(name, columns[name], validation.labels) for name in ("observed", "estimate")),
        Column("correct", columns["correct"], int),
        *(Column(name, columns[name]) for name in ("uncertainty", "entropy")),
        *(
            Column(f"p_{label}", row)
            for label, row in zip(validation.labels, columns["probabilities"])
        ),
    ]

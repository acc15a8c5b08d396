"""Flagging suspect samples."""

from __future__ import annotations

import itertools
from dataclasses import replace
from typing import Any

import numpy as np
from qgis.core import QgsGeometry, QgsPoint, QgsProcessingOutputNumber

from ..core import InputError
from ..core.arrays import Array
from ..core.messages import named, tr
from ..core.planning.suspects import LIMITS, find_suspects
from ..core.reading.strays import stray_places
from ..core.reports.chart import GREY, ORANGE
from ..core.reports.screening import screening_report, screening_sentences
from .base import Algorithm
from .framework.arguments import Arguments
from .framework.run import Run
from .parameters import area, samples
from .parameters.kinds import Source, choice, layer_output, number, report_output
from .parameters.stages import SurveySettings
from .sources.mask import whole_mask
from .sources.sheet import Sheet
from .sources.survey import Survey
from .sources.values import numbers_of
from .spatial.georeference import in_degrees
from .styling.vector_styles import by_category
from .writers.destinations import Destinations
from .writers.layers import Column, Rows, write_layer
from .writers.originals import original_rows


class ScreenSamplesAlgorithm(Algorithm):
    ID = "screensamples"
    GROUP = "model"
    TAGS = (
        "outliers",
        "clean",
        "filter",
        "yield monitor",
        "histogram",
        "discrepantes",
        "limpeza",
        "filtragem",
        "colheita",
    )
    PLAIN = ("INPUT", "FIELD", "STRICTNESS", "MIN_VALUE", "MAX_VALUE", "MASK")
    PAGE = "recipes/checking.md"

    def displayName(self) -> str:
        return tr("Screen samples")

    def shortHelpString(self) -> str:
        return tr(
            "Describes a field, and flags the samples that are suspect, each with its reason.\n"
            "A sample is suspect if it stands out from all the values or from its neighbours, or if its place is "
            "missing, astray, repeated or outside the mask.\n"
            "Nothing is deleted. Look at the flags, and then map the samples that are kept."
        )

    def definitions(self) -> list[Any]:
        levels, points = [tr("Lenient"), tr("Usual"), tr("Strict")], Source.TypeVectorPoint
        return [
            *samples.definitions(without=("KEEP_STRAYS", "REPEATS"), ground=False),
            choice(
                "STRICTNESS",
                tr("Strictness"),
                tr("A value is suspect beyond 5, 4 or 3 robust standard deviations."),
                levels,
                1,
            ),
            number(
                "MIN_VALUE",
                tr("Lowest possible value"),
                tr("In the field's units. Anything below it is suspect."),
            ),
            number(
                "MAX_VALUE",
                tr("Highest possible value"),
                tr("In the field's units. Anything above it is suspect."),
            ),
            area.mask(tr("Polygons around the survey. Samples outside them are suspect.")),
            layer_output(
                "OUTPUT",
                tr("Screened samples"),
                tr("Every row in order, with the fields suspect (1 or 0) and reason."),
                points,
                by_default=True,
            ),
            layer_output(
                "OUTPUT_KEPT",
                tr("Samples that are kept"),
                tr("The rows that are not suspect."),
                points,
                by_default=True,
            ),
            report_output(tr("Screening report")),
            QgsProcessingOutputNumber("SUSPECT_COUNT", tr("Suspect rows")),
        ]

    def execute(self, arguments: Arguments, run: Run, destinations: Destinations) -> dict[str, Any]:
        monitor = run.monitor
        settings = SurveySettings.read(arguments)
        limit = arguments.choice("STRICTNESS", LIMITS)
        sheet = Sheet(run, settings, monitor.part(0, 0.2))
        destinations.presentation.subject = field = sheet.source.spelled(settings.samples.field)
        destinations.presentation.first = "OUTPUT"
        rows = sheet.column(field)
        values = numbers_of(
            run, settings.samples.values, rows, field, monitor, keep_codes=True
        ).values
        placed, near = (np.abs(rows.xy) < 1e15).all(axis=1), np.zeros(len(values), bool)
        near[placed] = ~stray_places(rows.xy[placed], in_degrees(sheet.crs))
        if not (near & np.isfinite(values)).any():
            raise InputError(
                tr(
                    "{name} has no points with a value in {field}. Check the field, the selection and any filter on "
                    "the layer.",
                    name=named("INPUT"),
                    field=field,
                )
            )
        survey = Survey(
            run,
            settings,
            "places",
            monitor.part(0.2, 0.2).quiet(),
            sheet.among(np.flatnonzero(near)),
        )
        points = survey.reference.points(np.where(near[:, None], rows.xy, np.nan), sheet.crs)
        misplaced = {
            **dict.fromkeys(_outside(run, survey, rows.xy, near), tr("outside the mask")),
            **dict.fromkeys(
                np.flatnonzero(~np.isfinite(points[:, 0])).tolist(),
                tr("far from all the other samples"),
            ),
            **dict.fromkeys(np.flatnonzero(~placed).tolist(), tr("has no place")),
        }
        bounds = settings.scale.minimum, settings.scale.maximum
        suspects = find_suspects(
            points,
            values,
            misplaced,
            limit,
            monitor.part(0.2, 0.6),
            bounds=bounds,
            name=field,
            geometry=survey.reference.space.geometry,
        )
        flagged, empty = suspects.flags(len(values)), np.isnan(values)
        if (empty & ~flagged).any():
            monitor.warn(
                tr(
                    "{count} [row has|rows have] no value in {field}. [It is|They are] not suspect, and [is|are] kept.",
                    count=int((empty & ~flagged).sum()),
                    field=field,
                )
            )
        for sentence in screening_sentences(suspects, values):
            monitor.summary(sentence)
        features = [] if sheet.source.table else list(sheet.source.features())

        def originals(kept: Array) -> Rows:
            whole = original_rows(sheet.source, rows.xy, rows.feature, sheet.crs, features)
            return replace(whole, crs=sheet.crs, rows=itertools.compress(whole.rows, kept))

        if "OUTPUT" in destinations:
            columns = [
                Column("suspect", flagged, int),
                Column("reason", [suspects.reason(row) for row in range(len(values))], str),
            ]
            look = by_category("suspect", [(0, tr("Kept"), GREY), (1, tr("Suspect"), ORANGE)])
            write_layer(
                run,
                destinations,
                "OUTPUT",
                f"{field}: {tr('screened')}",
                originals(flagged | True),
                columns,
                look,
            )
        if "OUTPUT_KEPT" in destinations:
            write_layer(
                run, destinations, "OUTPUT_KEPT", f"{field}: {tr('kept')}", originals(~flagged), []
            )
        if "OUTPUT_REPORT" in destinations:
            numbers, subject = (
                rows.reading.lines or (rows.feature + 1).tolist(),
                replace(survey.subject, field=field),
            )
            destinations.write_text(
                "OUTPUT_REPORT",
                screening_report(
                    subject,
                    points,
                    values,
                    suspects,
                    numbers,
                    np.isfinite(points[:, 0]),
                    run.log.warnings,
                ),
            )
        return {"SUSPECT_COUNT": int(flagged.sum())}


def _outside(run: Run, survey: Survey, xy: Array, near: Array) -> list[int]:
    whole = whole_mask(run, survey.settings.area.mask, survey, survey.reference)
    if whole is None:
        return []
    engine = QgsGeometry.createGeometryEngine(whole.constGet())
    engine.prepareGeometry()
    outside = [
        row
        for row in np.flatnonzero(near).tolist()
        if not engine.intersects(QgsPoint(*xy[row].tolist()))
    ]
    if len(outside) == near.sum():
        raise InputError(tr("Every sample lies outside MASK. Check both CRSs, and INPUT_CRS."))
    return outside

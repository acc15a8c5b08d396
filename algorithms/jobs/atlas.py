"""The outputs that many maps share: their table, report, contours and samples."""

from __future__ import annotations

import shutil
from dataclasses import dataclass
from typing import IO

import numpy as np
from qgis.core import QgsGeometry

from ...core import InputError
from ...core.arrays import Array
from ...core.messages import tr
from ...core.reports import atlas
from ...core.reports.chart import Chart
from ...core.reports.map_report import MapPage
from ...core.reports.page import END
from ..framework.run import Run
from ..parameters.deliverables import DeliverableSettings
from ..spatial.georeference import Crs
from ..styling.owners import Owner, one_map_at_a_time
from ..styling.vector_styles import as_contours, as_samples
from ..writers.contours import contours, write_contours
from ..writers.destinations import Destinations
from ..writers.layers import Column, Rows, write_layer
from ..writers.rasters import RasterFile
from .handing_on import for_readers, titled_page
from .made_map import MadeMap

_SAMPLE_COLUMNS = {
    "row": int,
    **dict.fromkeys(("x", "y", "observed", "below", "estimate", "error", "q05", "q95"), float),
}


@dataclass(frozen=True)
class Made:
    """One of the maps, without its fit."""

    row: atlas.Row
    map: MadeMap
    error: RasterFile
    methods: str
    sheet: MapPage | None
    samples: tuple[Array, list[Column]] | None
    remarks: list[str]
    warnings: list[str]


class Atlas:
    """The report's `sheets` wait in a file."""

    def __init__(
        self, run: Run, destinations: Destinations, settings: DeliverableSettings, sheets: IO[bytes]
    ) -> None:
        self._settings = settings
        self._run, self._destinations, self._sheets = run, destinations, sheets
        self._page = titled_page(
            settings.title, tr("Maps of {names}", names=destinations.presentation.subject)
        )
        self._methods: list[str] = []
        self._charts: list[tuple[str, list[tuple[Chart, str]]]] = []
        self._lines: list[tuple[atlas.Row, list[tuple[float, QgsGeometry]]]] = []
        self._samples: list[tuple[atlas.Row, Array, list[Column]]] = []

    def add(self, made: Made) -> None:
        """Once its colours are settled."""
        name, lines = atlas.map_name(made.row), []
        self._methods.append(made.methods)
        if "OUTPUT_CONTOURS" in self._destinations:
            interval = self._settings.contour_interval
            with self._run.about(name):
                try:
                    lines = contours(
                        made.map.estimate, interval, made.map.barriers(), self._run.monitor
                    )
                except InputError as error:
                    self._run.monitor.warn(str(error))
            self._lines.append((made.row, lines))
        if made.samples:
            self._samples.append((made.row, *made.samples))
        if made.sheet:
            figures = made.map.figures(made.error, lines)
            made.row.update(atlas.overview_row(made.sheet, figures, bool(made.warnings)))
            self._page.heading(name, new_sheet=True)
            made.sheet.draw(self._page, figures, made.remarks, for_readers(made.warnings))
            self._sheets.write(self._page.take_added().encode())
            self._charts.append((name, made.sheet.charts))

    def write(self, rows: list[atlas.Row], units: str, crs: Crs) -> str:
        """Gives the paragraphs on methods."""
        run, destinations, subject = (
            self._run,
            self._destinations,
            self._destinations.presentation.subject,
        )
        methods = destinations.presentation.methods = "\n\n".join(self._methods)
        if "OUTPUT_REPORT" in destinations:
            self._write_report(rows, units)
        if "OUTPUT_TABLE" in destinations:
            columns = [
                Column(name, [row.get(name) for row in rows], kind)
                for name, kind in atlas.COLUMNS.items()
            ]
            write_layer(
                run, destinations, "OUTPUT_TABLE", tr("Table of the maps"), Rows.plain(), columns
            )
        if "OUTPUT_CONTOURS" in destinations:
            lines = [line for _, some in self._lines for line in some]
            owners = _owners([(row, len(some)) for row, some in self._lines])
            look = one_map_at_a_time(as_contours, [owner_of(row) for row, _ in self._lines])
            write_contours(run, destinations, subject, lines, crs, owners, look)
        if "OUTPUT_SAMPLES" in destinations:
            xy, columns = (
                np.vstack([xy for _, xy, _ in self._samples]),
                _owners([(row, len(xy)) for row, xy, _ in self._samples]),
            )
            tables = [
                (len(xy), {one.name: one.values for one in own}) for _, xy, own in self._samples
            ]
            for name, kind in _SAMPLE_COLUMNS.items():
                values = np.concatenate(
                    [table.get(name, np.full(count, np.nan)) for count, table in tables]
                )
                columns += [Column(name, values, kind)] * any(name in table for _, table in tables)
            look = one_map_at_a_time(
                as_samples(max(count for count, _ in tables), "observed"),
                [owner_of(row) for row, *_ in self._samples],
            )
            write_layer(
                run,
                destinations,
                "OUTPUT_SAMPLES",
                f"{subject}: {tr('samples')}",
                Rows.at(xy, crs),
                columns,
                look,
            )
        return methods

    def _write_report(self, rows: list[atlas.Row], units: str) -> None:
        page = self._page
        with self._destinations.staged("OUTPUT_REPORT").open("wb") as report:
            atlas.overview(page, rows, units)
            report.write((page.start() + page.take_added()).encode())
            self._sheets.seek(0)
            shutil.copyfileobj(self._sheets, report)
            atlas.technical_tables(page, rows, units)
            for name, charts in self._charts:
                page.heading(name)
                page.figures(*charts)
                report.write(page.take_added().encode())
            report.write((page.take_added() + END).encode())


def owner_of(row: atlas.Row) -> Owner:
    return Owner(str(row["field"]), str(row["group"] or ""))


def _owners(counts: list[tuple[atlas.Row, int]]) -> list[Column]:
    """Which map each feature is of."""
    return [
        Column(name, [row[name] for row, count in counts for _ in range(count)], str)
        for name in ("field", "group")
    ]

"""Read the rows of a volume as they are written: their depths, their holes and any elevations.

The depths come from one or two columns, from the names of columns (`Ca_0_20`), or from the Z of the
points. Nothing is converted here. `drilling.py` puts the rows in their places.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from qgis.core import QgsFeatureRequest, QgsWkbTypes

from ...core import InputError, Monitor
from ...core.arrays import Array
from ...core.messages import excerpt, listing, named, tr
from ...core.monitor import LOGGING
from ...core.reading import depths as reading
from ...core.reading.cells import is_missing, text_of
from ...core.reading.codes import missing_codes
from ...core.reading.columns import Reading, holds_numbers, other_than_numbers, read_numbers
from ...core.reading.depths import Depths
from ...core.reading.drilling import (
    elevation_fields,
    find_elevation_field,
    find_hole_field,
    find_length_field,
)
from ...core.reading.names import find_axes
from ..framework.run import Run
from ..parameters.depth import DepthSettings
from ..parameters.inputs import LayerSettings
from ..parameters.samples import ValueSettings
from ..parameters.stages import SurveySettings
from .points import Points, PointSource
from .sheet import Sheet
from .values import reading_of
from .workbooks import WORKBOOK_SUFFIXES, fields_of_intervals


class Elevations(NamedTuple):
    """An elevation for each row, or NaN, with the `unit` and the name of the column, if any."""

    values: Array
    unit: str
    origin: str


@dataclass(frozen=True)
class DepthTable:
    """The rows of a volume, each with one value of the `field` and one depth or interval.

    Attributes
    ----------
    depths, upwards, origin
        The ends of each row, whether they are elevations, and where they were read from.
    hole_field
        The column of the `sheet` that names the holes, or an empty text.
    elevations
        Any column or Z that gives elevations beside depths: of each row, or of its hole's collar.
    lies_at_elevations
        Whether the user chose that column as the one that places each row.
    depth_fields
        The columns that the depths were read from, if any.
    """

    sheet: Sheet
    field: str
    depths: Depths
    upwards: bool
    origin: str
    hole_field: str
    elevations: Elevations | None = None
    lies_at_elevations: bool = False
    depth_fields: Sequence[str] = ()

    @classmethod
    def read(
        cls, run: Run, settings: SurveySettings, depth: DepthSettings, monitor: Monitor
    ) -> DepthTable:
        """Read INPUT, and find by their names the columns that the user has not chosen."""
        source = PointSource(run, settings.samples.layer)
        field = settings.samples.required_field()
        column = source.names[source.index_of(field)]
        names = [name for name in source.names if name != column]
        hole_field = depth.hole_field or source.wanted.key or find_hole_field(names)
        of_holes = [hole_field] if hole_field else []

        # A wide table has a column for each layer, such as Ca_0_20 and Ca_20_40.
        layers = {} if depth.top_field else reading.columns_of_layers(source.names, column)
        if layers:
            sheet = Sheet(run, settings, monitor, [*layers, *of_holes], source)
            field = reading.without_interval(next(iter(layers)))
            depths = Depths.of_layers(list(layers.values()), len(sheet.points.xy))
            origin = tr("the names {names}", names=listing(layers))
            long = sheet.stacked(list(layers), field)
            return cls(long, field, depths, bool(depth.upwards), origin, hole_field)

        _refuse_the_collars_as_samples(run, source, settings.samples.places)
        fields = depth_fields(depth, source, field)
        look_like_elevations = not fields or any(map(reading.names_an_elevation, fields))
        upwards = look_like_elevations if depth.upwards is None else depth.upwards
        further_names = [name for name in names if name not in fields]
        elevation_field = find_elevation_field(further_names, source.easting)
        interval = reading.interval_along_holes(names)
        lies_at_elevations = upwards and len(fields) == 1 and bool(interval)
        # A bare z beside an interval may count either way, and the interval shows which.
        may_be_elevation = depth.upwards is None and fields == [find_elevation_field(fields)]
        if lies_at_elevations or (may_be_elevation and interval):
            # The chosen elevation places each row, and these two columns give it its length.
            elevation_field = fields[0]
            fields = interval
            upwards = False

        of_elevations = [elevation_field] if elevation_field else []
        sheet = Sheet(run, settings, monitor, [field, *fields, *of_holes, *of_elevations], source)
        depths = depths_of(run, settings.samples.values, source, sheet.columns(fields), fields)
        if len(fields) == 2 and (lone := _only_filled_end(depths, sheet.column(field), fields)):
            monitor.summary(
                tr(
                    "No row with a value has both {top} and {bottom}, so each is a sample at one "
                    "point, at {name}.",
                    top=fields[0],
                    bottom=fields[1],
                    name=lone,
                )
            )
            fields = [lone]
            depths = depths_of(run, settings.samples.values, source, sheet.columns(fields), fields)
        # Elevations cannot rise from top to bottom. Such intervals are depths, to be hung from the
        # collars.
        upwards = upwards and not (depth.upwards and depths.mostly_increase)
        if upwards:
            _refuse_swapped_depths(run, names, fields)
        elevations = None
        if fields and not upwards:
            points = sheet.column(elevation_field)
            elevations = elevations_of(source, points, elevation_field, monitor)
        origin = listing(fields) or tr("the Z of the points")
        return cls(
            sheet,
            field,
            depths,
            upwards,
            origin,
            hole_field,
            elevations=elevations,
            lies_at_elevations=lies_at_elevations,
            depth_fields=fields,
        )

    def column_against(self, unit: str) -> str:
        """Return a column of lengths that is stated in feet if `unit` is metres, or the reverse.

        It is one of the samples or of the collars. There is none if the lengths of the holes are
        stated in the `unit`, since the depths are measured along those.
        """
        lookup = self.sheet.lookup
        sources = [self.sheet.source] if lookup is None else [self.sheet.source, lookup.source]
        against = []
        for source in sources:
            length = find_length_field(source.names)
            if length and unit_beside(source, length) == unit:
                return ""
            elevations = elevation_fields(source.names, source.easting)
            against += [
                name
                for name in source.names
                if (name == length or name in elevations or reading.names_a_length(name))
                and {unit_beside(source, name), unit} == {"m", "ft"}
            ]
        return next(iter(against), "")


def _only_filled_end(depths: Depths, values: Points, fields: Sequence[str]) -> str:
    """Return the one of two `fields` that the rows with `values` have, if none has the other."""
    ends = dict(zip(fields, (depths.top, depths.bottom)))
    if all(np.isfinite(end).all() for end in ends.values()):
        return ""
    has_value = np.array([not is_missing(text_of(cell)) for cell in values.cells[0]], bool)
    filled = [name for name, end in ends.items() if np.isfinite(end[has_value]).any()]
    return filled[0] if len(filled) == 1 else ""


def _refuse_swapped_depths(run: Run, names: Sequence[str], fields: Sequence[str]) -> None:
    """Refuse `fields` that pass for elevations only because their ends were chosen in reverse."""
    if fields and list(fields) == reading.interval_along_holes(names)[::-1]:
        run.doubts().refuse(
            tr(
                "By their names, {top} and {bottom} are depths along the holes. Swapped and read "
                "as elevations, they would turn the logs upside down.",
                top=fields[1],
                bottom=fields[0],
            ),
            tr(
                "Choose {top} in DEPTH_FIELD, and {bottom} in BOTTOM_FIELD.",
                top=fields[1],
                bottom=fields[0],
            ),
        )


def _refuse_the_collars_as_samples(
    run: Run, source: PointSource, places: LayerSettings | None
) -> None:
    """Refuse to map the sheet of collars, in a workbook that is given alone or as PLACES too.

    The dialog lists the fields of one sheet only, and QGIS lets no other be typed into that list.
    """
    file = source.file
    if file is None or file.suffix.lower() not in WORKBOOK_SUFFIXES:
        return
    if places is not None and (places.file is None or not file.samefile(places.file)):
        return
    if reading.interval_along_holes(source.names) or not find_axes(source.names):
        return
    key = source.wanted.key or find_hole_field(source.names) or source.names[0]
    if not key or source.lacks(key):
        return
    holes = source.columns([source.index_of(key)])[0]
    # Samples at single depths may have coordinates too, but have several rows for each hole.
    if len(holes) >= 2 * len(set(holes)):
        return
    if sheets := fields_of_intervals(file, key):
        cure = tr(
            "Type one of their fields in FIELD_NAME, under the advanced parameters. Or load "
            "that sheet as a layer, and choose it in INPUT."
        )
        if places is None:
            cure += " " + tr("Either way, give the workbook as PLACES too.")
        run.doubts().refuse(
            tr(
                "The chosen field is one of the collars, because QGIS lists the fields of only one "
                "sheet of {file}. The intervals are on other sheets: {sheets}.",
                file=file.name,
                sheets="; ".join(f'"{name}" ({listing(sheets[name])})' for name in sheets),
            ),
            cure,
        )


def depth_fields(settings: DepthSettings, source: PointSource, mapped: str) -> list[str]:
    """Return the fields of depth that the user names, or else those that their names show.

    The `mapped` field is never one of them. Without any, the geometry may have a Z.
    """
    candidates = [name for name in source.names if name != mapped]
    given = [name for name in (settings.top_field, settings.bottom_field) if name]
    # A layer of targets need not name its depths as the samples do.
    if not given or (source.name != "INPUT" and any(map(source.lacks, given))):
        return reading.find_depth_fields(candidates)
    if len(given) == 1:
        return reading.with_its_bottom(candidates, source.names[source.index_of(given[0])])
    return given


def depths_of(
    run: Run, settings: ValueSettings, source: PointSource, points: Points, fields: Sequence[str]
) -> Depths:
    """Read the depths of `points` from their cells of the `fields`, or without any from their Z."""
    if fields:
        depths = reading.read_depths(
            points.cells, fields, reading_of(settings, points), run.monitor
        )
        unit = (
            depths.unit or unit_beside(source, fields[0]) or reading.unit_in_a_column(points.others)
        )
        return replace(depths, unit=unit)
    heights = _z_of(source, points)
    if heights is not None:
        return Depths(heights, heights)
    raise InputError(
        tr(
            "{name} has no depths: its points have no Z, and none of its columns is named like a "
            "depth ({columns}). Choose the column in DEPTH_FIELD. If each layer has a column, "
            "name them like Ca_0_20 and Ca_20_40.",
            name=named(source.name),
            columns=listing(source.names),
        )
    )


def unit_beside(source: PointSource, field: str) -> str:
    """Return the unit of length in the name of a `field`, or else in a row of units."""
    index = source.index_of(field)
    texts = [source.names[index]]
    if source.table:
        header = source.table.header
        texts += [row[index] for row in (header.below, header.above) if index < len(row)]
    return next(filter(None, map(reading.length_unit_in, texts)), "")


def elevations_of(
    source: PointSource, points: Points, field: str, monitor: Monitor
) -> Elevations | None:
    """Return the elevations in the first cells of `points`, or without a `field` their Z.

    Text or a code for missing data becomes NaN, which the caller names. Elevations that are all
    zero only fill a column that a format asks for.
    """
    if field and holds_numbers(points.cells[0]):
        cells = _without_text(source, points.cells[0], field, monitor)
        values = lengths_or_angles(source, points, cells, field)
        values[np.isin(values, missing_codes(values[np.isfinite(values)]))] = np.nan
        elevations = Elevations(values, unit_beside(source, field), field)
    elif (heights := _z_of(source, points)) is not None:
        elevations = Elevations(heights, "", tr("the Z of the points"))
    else:
        return None
    return elevations if np.nan_to_num(elevations.values).any() else None


def _without_text(
    source: PointSource, cells: Sequence[object], field: str, monitor: Monitor
) -> Sequence[object]:
    """Return the `cells` of a `field` with None for those that hold no number, and log that."""
    texts = dict.fromkeys(other_than_numbers(cells))
    if not texts:
        return cells
    monitor.info(
        tr(
            "In the column {column} of {table}, text counts as an empty cell: {examples}.",
            column=field,
            table=named(source.name),
            examples=listing((f'"{excerpt(text)}"' for text in texts), 4),
        )
    )
    return [None if isinstance(cell, str) and cell in texts else cell for cell in cells]


def lengths_or_angles(
    source: PointSource, points: Points, cells: Sequence[object], field: str
) -> Array:
    """Read the `cells` of a `field` of the `points`. A refusal names the table and the column."""
    written = points.reading
    marks = Reading(mark=written.mark, shown=written.shown, lines=written.lines)
    try:
        return read_numbers(cells, field, marks, LOGGING.quiet(), coordinates=True).values
    except InputError as error:
        raise InputError(
            tr(
                "In the column {column} of {table}: {problem}",
                column=field,
                table=named(source.name),
                problem=error,
            )
        ) from None


def _z_of(source: PointSource, points: Points) -> Array | None:
    """Return the Z of each of the `points`, NaN for an empty geometry, or None if none has one."""
    if source.table or not QgsWkbTypes.hasZ(source.wkb_type):
        return None
    by_feature = [
        [vertex.z() for vertex in feature.geometry().vertices()] or [np.nan]
        for feature in source.features(QgsFeatureRequest().setSubsetOfAttributes([]))
    ]
    kept = np.unique(points.feature).tolist()
    heights = np.array([height for number in kept for height in by_feature[number]])
    return heights if np.isfinite(heights).any() else None

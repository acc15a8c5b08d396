"""Put the rows of a volume in their places: sort them into holes, and work out each hole's course.

====================================  ======================================  ==============
The table gives                       A hole                                  The layers are
====================================  ======================================  ==============
Depths                                goes straight down from the ground      depths
Elevations                            passes through them                     elevations
Depths, and each row's own elevation  passes through those                    elevations
Depths, and surveys or a SURFACE      is followed from its collar             elevations
====================================  ======================================  ==============

A collar is where a hole starts, and its surveys give its direction. Whatever the table's units,
places are given as x and y in the samples' CRS, and a height that counts upwards in the unit of the
plan. The *plan* is x and y on a flat map with true distances.
"""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...core import InputError, Monitor, Samples
from ...core.arrays import Array
from ...core.data.composites import Intervals
from ...core.geometry.traces import Stations, Traces
from ...core.messages import listing, tr
from ...core.reading import depths as reading
from ...core.reading.cells import text_of
from ...core.reading.depths import METRES
from ...core.reading.drilling import elevation_fields, end_in_the_air, start_underground
from ...core.reading.holes import (
    are_inclined,
    are_off_the_vertical,
    are_soil_profiles,
    column_of_holes,
    holes_of,
    length_per_depth,
    move_in_plan,
    ranges_by_hole,
    spread_in_plan,
)
from ..framework.run import Run
from ..parameters.depth import DepthSettings
from ..parameters.inputs import LayerSettings
from ..spatial.georeference import Georeference, in_degrees
from .collars import (
    collar_elevations,
    filled_from_neighbours,
    refuse_unread_elevations,
    unit_of_collars,
)
from .depth_table import DepthTable
from .hole_surveys import HoleSurveys
from .terrain import Terrain

# Elevations are the rows' own if they put the rows as far apart as their depths do, to this factor.
_LENGTHS_AGREE = 1.25
# The grids of maps have false origins that put an easting or a northing above this.
_LOCAL_GRID = 100_000


class VerticalAxis(NamedTuple):
    """The `unit` that layers are counted in, and the factor that makes heights of them.

    That factor is positive where the layers are elevations, and negative where they are depths.
    """

    unit: str
    to_height: float


class Drilling:
    """The holes of those `rows` of a `table` that have a place and a depth.

    Attributes
    ----------
    logs
        The interval of each of the `rows` along its hole, in the `unit` of the table's depths.
    names, has_names
        What to call each hole, and whether those are the table's own names or only numbers.
    unit, depths_belie_unit, column_against_unit
        That unit, whether the depths look like another, and any column that is stated in another.
    traces, middles
        The course of each hole, and the place (rows, 3) of the middle of each row.
    is_desurveyed
        Whether those follow from downhole surveys.
    collars
        The place (holes, 3) where each hole starts, if the layers are elevations and that is known.
    underground
        Whether each hole starts in a mine, below the collars of others.
    axis
        How the layers are counted.
    metres_of_plan
        The length of the plan's unit.
    """

    def __init__(
        self,
        run: Run,
        settings: DepthSettings,
        table: DepthTable,
        rows: Array,
        *,
        places: LayerSettings | None,
        reference: Georeference,
        terrain: Terrain | None,
        monitor: Monitor,
    ) -> None:
        self._run = run
        self._settings = settings
        self.table = table
        self._reference = reference
        self._monitor = monitor
        self.rows = rows
        self.metres_of_plan = reference.metres
        self._xy = table.sheet.points.xy[rows]
        self._plan = self._reference.in_plan(self._xy)
        depths = table.depths.among(rows)
        self._stated_unit = _stated_unit(settings.unit, depths.unit, monitor)
        self._unit_of_plan = reference.units if reference.units in METRES else "m"
        self.unit = self._stated_unit or self._unit_of_plan

        downwards = -1 if table.upwards else 1
        self.logs = Intervals(
            np.zeros(len(rows), int), downwards * depths.top, downwards * depths.bottom
        )
        self._sort_into_holes()
        self.depths_belie_unit = settings.unit is None and reading.is_doubtful_unit(
            depths,
            self.unit,
            stated=bool(self._stated_unit),
            upwards=table.upwards,
            hole=self.logs.hole,
        )
        self.column_against_unit = "" if self._stated_unit else table.column_against(self.unit)
        self.collars: Array | None = None
        self.underground = np.zeros(len(self.names), bool)
        self.axis = VerticalAxis(self.unit, -downwards * self._to_plan(self.unit))

        stations = self._stations(places)
        self.is_desurveyed = stations is not None
        row_heights = None if self.is_desurveyed else self._heights_of_rows()
        asked_to_hang = not table.upwards and (terrain is not None or settings.upwards)
        if row_heights is None and (self.is_desurveyed or asked_to_hang):
            self.traces = self._from_the_collars(stations, terrain)
            self.middles = self.traces.at(self.logs.hole, self.logs.middles)
        else:
            if row_heights is None:
                self._refuse_inclined_holes()
                self._tell_of_unused_elevations()
                row_heights = -self.logs.middles * self._to_plan(self.unit)
            self.middles = np.column_stack([self._xy, row_heights])
            drop = self._to_plan(self.unit)
            self.traces = Traces.through(self.logs.hole, self.logs.middles, self.middles, drop)

    @property
    def unit_is_doubtful(self) -> bool:
        """Tell whether the `unit` of the depths may well be wrong."""
        return self.depths_belie_unit or bool(self.column_against_unit)

    def ends(self, logged: Array) -> Array:
        """Return the heights (2, n) of both ends of the `logged` ones among the rows."""
        logs = self.logs[logged]
        if not logs.lengths.any():
            return np.tile(self.middles[logged, 2], (2, 1))
        return np.array([self.traces.at(logs.hole, end)[:, 2] for end in (logs.start, logs.end)])

    def _to_plan(self, unit: str) -> float:
        """Return how many units of the plan make one `unit`."""
        return METRES[unit] / self.metres_of_plan

    def _logs_in_metres(self) -> Intervals:
        metres = METRES[self.unit]
        return Intervals(self.logs.hole, metres * self.logs.start, metres * self.logs.end)

    def _listed(self, chosen: Array) -> str:
        return listing([self.names[hole] for hole in np.flatnonzero(chosen)], 12)

    # Which rows make a hole

    def _sort_into_holes(self) -> None:
        """Give the `logs` their holes: by the names in a column, and otherwise by their x and y."""
        place = Samples(self._plan, np.zeros(len(self._plan))).place_of_row
        labels = self._labels(place)
        hole = holes_of(
            labels,
            place,
            self._plan * self.metres_of_plan,
            self._logs_in_metres(),
            may_run_flat=bool(self._settings.hole_field or self.table.upwards),
        )
        self.logs = replace(self.logs, hole=hole)
        firsts = np.unique(hole, return_index=True)[1]
        self.names = [labels[row] or str(number) for number, row in enumerate(firsts, 1)]
        self.has_names = any(labels)

    def _labels(self, place: Array) -> list[str]:
        """Return the name of each row's hole, or empty texts. `place` numbers their x and y."""
        sheet = self.table.sheet
        if self.table.hole_field:
            cells = sheet.column(self.table.hole_field).cells[0]
            return [text_of(cells[row]) for row in self.rows.tolist()]
        others = sheet.points.others.among(self.rows)
        column = None
        rows_share_places = 2 * (place.max() + 1) <= len(place)
        if rows_share_places:
            column = others.names_of_places(place, but=sheet.column(self.table.field).indices[0])
        elif self.logs.lengths.any():
            plan = self._plan * self.metres_of_plan
            if column := column_of_holes(others, plan, self._logs_in_metres()):
                self._monitor.info(tr("The column {name} names the holes.", name=column.name))
        if column is None:
            return [""] * len(place)
        return [column.texts[code] for code in column.codes.tolist()]

    # Rows that have their own places

    def _heights_of_rows(self) -> Array | None:
        """Return the height of each row, if the table gives elevations that follow the holes.

        The distances between the rows then also show the unit of the depths. Return None too if the
        user has set VERTICAL to depth.
        """
        elevations = self.table.elevations
        if elevations is None or self._settings.upwards is False:
            return None
        values = elevations.values[self.rows]
        units = self._units_that_agree(values, elevations.unit)
        if units is None and not self.table.lies_at_elevations:
            return None
        of_elevations = elevations.unit or self._settings.unit or self._unit_of_plan
        if units is not None:
            self.unit, of_elevations = units
        # Elevations settle the unit, unless they are only the depths with a minus sign.
        if elevations.unit or not np.allclose(values, -self.logs.middles):
            self.depths_belie_unit = False
            self.column_against_unit = ""
        self.axis = VerticalAxis(of_elevations, self._to_plan(of_elevations))
        self._monitor.summary(
            tr("Each row lies at its elevation in {origin}.", origin=elevations.origin)
        )
        return self._without_voids(values * self.axis.to_height)

    def _units_that_agree(self, elevations: Array, written: str) -> tuple[str, str] | None:
        """Return the units of depths and of `elevations` in which both space the rows alike.

        Any unit that is `written` with the elevations is kept.
        """
        for of_depths in [self.unit] if self._stated_unit else [self.unit, *METRES]:
            for of_elevations in [written] if written else [self._unit_of_plan, of_depths]:
                heights = elevations * self._to_plan(of_elevations)
                if self._follow_the_holes(heights, self._to_plan(of_depths)):
                    return of_depths, of_elevations
        return None

    def _follow_the_holes(self, heights: Array, drop: float) -> bool:
        """Tell whether `heights` space the rows as their depths do, and are no mere copy of those.

        `drop` is the length of one unit of depth, in the unit of the plan.
        """
        logs = self.logs
        ratio = length_per_depth(logs.hole, logs.middles, np.column_stack([self._plan, heights]))
        if ratio is None or not 1 / _LENGTHS_AGREE < ratio / drop < _LENGTHS_AGREE:
            return False
        is_asked_for = self.table.lies_at_elevations or bool(self._settings.upwards)
        return is_asked_for or not np.allclose(heights, -drop * logs.middles)

    def _without_voids(self, heights: Array) -> Array:
        """Refuse rows without an elevation among those that have one."""
        if np.isnan(heights).any():
            raise InputError(
                tr(
                    "{count} [row has|rows have] a depth and no elevation: {rows}. Fill them in, "
                    "leave them out with FILTER, or set VERTICAL to depth.",
                    count=int(np.isnan(heights).sum()),
                    rows=listing(self.table.sheet.points.lines[self.rows[np.isnan(heights)]]),
                )
            )
        return heights

    def _tell_of_unused_elevations(self) -> None:
        """Say how holes that are about to start at one level could hang from their collars."""
        is_chosen = self.table.upwards or self._settings.upwards is not None
        if is_chosen or are_soil_profiles(self.logs.spans(), METRES[self.unit]):
            return
        lookup = self.table.sheet.lookup
        source = self.table.sheet.source if lookup is None else lookup.source
        if names := set(elevation_fields(source.names, source.easting)) - {self.table.field}:
            self._monitor.summary(
                tr(
                    "The layers are depths below the ground, so the elevations in {names} are not "
                    "used. For beds that lie flat under uneven ground, set VERTICAL to elevation.",
                    names=listing(sorted(names)),
                )
            )

    def _refuse_inclined_holes(self) -> None:
        """Refuse lengths along inclined holes, where they are about to be taken for depths."""
        if self.table.upwards or not self.logs.lengths.any():
            return
        is_inclined = are_inclined(self._logs_in_metres(), self._plan * self.metres_of_plan)
        if is_inclined.any():
            self._run.doubts(self._monitor).refuse(
                tr(
                    "These holes are inclined, so lengths along them are not depths: {names}.",
                    names=self._listed(is_inclined),
                ),
                tr("Give each row its elevation in a column named z, or give SURVEYS."),
            )

    # Holes that are followed from their collars

    def _stations(self, places: LayerSettings | None) -> Stations | None:
        """Read the downhole surveys, if there are any."""
        surveys = self._settings.surveys
        if self.table.upwards and surveys is not None:
            raise InputError(
                tr("SURVEYS needs lengths along the holes, and not elevations. Check DEPTH_FIELD.")
            )
        tables = HoleSurveys(
            self._run,
            self.table,
            self.rows,
            self.logs.hole,
            names=self.names,
            unit=self.unit,
            on_local_grid=self._lie_on_a_local_grid(),
            monitor=self._monitor,
        )
        if surveys is None and self._rows_have_own_places():
            tables.pass_over(places)
            return None
        moves = move_in_plan(self.logs.hole, self._plan * self.metres_of_plan)
        if surveys is None and (self.table.upwards or moves.any()):
            tables.refuse_if_inclined(places, self._listed(moves))
            return None
        return tables.stations(surveys, places)

    def _lie_on_a_local_grid(self) -> bool:
        """Tell whether the coordinates are too small for those of a map, whatever their CRS."""
        return not in_degrees(self._reference.crs) and np.abs(self._xy).max() < _LOCAL_GRID

    def _rows_have_own_places(self) -> bool:
        """Tell whether each row has its own x, y and elevation, and not those of its collar."""
        table = self.table
        hole = self.logs.hole
        at_elevations = table.upwards or table.lies_at_elevations
        if len(self.names) == len(hole):
            return at_elevations or (table.elevations is not None and not table.hole_field)
        if not at_elevations and table.elevations is not None:
            height_of_hole = ranges_by_hole(hole, table.elevations.values[self.rows])
            at_elevations = bool((height_of_hole > 0).any())
        return at_elevations and bool(spread_in_plan(hole, self._plan).any())

    def _from_the_collars(self, stations: Stations | None, terrain: Terrain | None) -> Traces:
        """Desurvey the holes. Where no collar has an elevation, the layers stay depths."""
        logs = self.logs
        shallowest_first = np.lexsort((logs.start, logs.hole))
        firsts = np.unique(logs.hole[shallowest_first], return_index=True)[1]
        xy = self._xy[shallowest_first[firsts]]
        heights = self._collar_heights(xy, stations, terrain)
        collars = np.column_stack([xy, np.zeros(len(xy)) if heights is None else heights])
        if heights is not None:
            self.collars = collars
            if self._settings.upwards is False:
                self._monitor.summary(
                    tr("VERTICAL says how the table counts. These holes are mapped in elevations.")
                )
        elif self._settings.upwards:
            raise InputError(
                tr(
                    "VERTICAL asks for elevations, but the intervals count downwards, and no "
                    "collar has an elevation. Give the collars a column named Z, or clear VERTICAL."
                )
            )
        else:
            self._monitor.summary(tr("The collars have no elevations, so the layers are depths."))

        if stations is None:
            self._refuse_inclined_holes()
            stations = Stations.none()
        elif np.ptp(logs.middles) * METRES[self.unit] <= reading.DEEPEST:
            # Intervals along surveyed holes are not the layers of a soil pit.
            self.depths_belie_unit = False
        stretch = np.column_stack([self._reference.stretch(xy), np.ones(len(xy))])
        traces = Traces.desurveyed(collars, stations, scales=self._to_plan(self.unit) / stretch)
        self._refuse_holes_into_the_air(traces, collars)
        return traces

    def _collar_heights(
        self, xy: Array, stations: Stations | None, terrain: Terrain | None
    ) -> Array | None:
        """Return the height of the collar at each of `xy`, or None if nothing tells any."""
        doubts = self._run.doubts(self._monitor)
        elevations = collar_elevations(self.table, self.rows, self.logs.hole, self._monitor)
        if elevations is None and terrain is None:
            refuse_unread_elevations(self.table, doubts)
            return None
        unit = unit_of_collars(
            elevations, of_depths=self.unit, of_plan=self._unit_of_plan, doubts=doubts
        )
        self.axis = VerticalAxis(unit, self._to_plan(unit))
        heights = np.full(len(xy), np.nan)
        if elevations is not None:
            heights = elevations.values * self.axis.to_height
            self._monitor.summary(
                tr("The collars have their elevations from {origin}.", origin=elevations.origin)
            )
            if stations is not None:
                self._find_collars_underground(xy, heights, stations)
        if terrain is not None:
            usual_length = np.median(self.logs.spans().end) * self._to_plan(self.unit)
            terrain.tie_to(xy, np.where(self.underground, np.nan, heights), usual_length, doubts)
            heights = np.where(np.isnan(heights), terrain.heights(xy), heights)
        return filled_from_neighbours(heights, self._reference.in_plan(xy), self.names, doubts)

    def _find_collars_underground(self, xy: Array, heights: Array, stations: Stations) -> None:
        """Mark and name the holes that start `underground`. Unknown `heights` are NaN."""
        known = np.isfinite(heights)
        if known.any():
            collars = np.column_stack([self._reference.in_plan(xy), heights])[known]
            self.underground[known] = start_underground(collars * self.metres_of_plan)
        # Holes that all go straight down were drilled in a pit, or on rough ground.
        if not self.underground[stations.hole[are_off_the_vertical(stations.directions)]].any():
            self.underground[:] = False
        if self.underground.any():
            self._monitor.summary(
                tr(
                    "These holes start far below the collars beside them, as from underground or "
                    "in a pit, and do not shape the ground surface: {names}.",
                    names=self._listed(self.underground),
                )
            )

    def _refuse_holes_into_the_air(self, traces: Traces, collars: Array) -> None:
        """Refuse the holes whose dips seem to have the wrong sign."""
        spans = self.logs.spans()
        toes = traces.at(spans.hole, spans.end)
        from_surface = ~self.underground
        in_the_air = np.zeros(len(collars), bool)
        starts, ends = (
            np.column_stack([self._reference.in_plan(xyz[:, :2]), xyz[:, 2]]) * self.metres_of_plan
            for xyz in (collars, toes)
        )
        in_the_air[from_surface] = end_in_the_air(starts[from_surface], ends[from_surface])
        if in_the_air.any():
            self._run.doubts(self._monitor).refuse(
                tr(
                    "The dips have both signs, so {count} of the {total} holes would go up and end "
                    "in the air: {names}.",
                    count=int(in_the_air.sum()),
                    total=len(in_the_air),
                    names=self._listed(in_the_air),
                ),
                tr("If all holes go down, give all dips one sign, as ABS does in a spreadsheet."),
            )


def _stated_unit(chosen: str | None, written: str, monitor: Monitor) -> str:
    """Return the unit that the user has `chosen`, else any that is `written` with the depths."""
    if chosen is not None and written not in ("", chosen):
        monitor.warn(
            tr(
                "The depths are written in {own}, and DEPTH_UNIT makes them {unit}.",
                own=written,
                unit=chosen,
            )
        )
    return chosen or written

"""Find the elevations of the collars, which are the places where the holes start.

They come from a column or the Z of PLACES, the table of collars, or else from a column that the
samples repeat down each hole. A collar without an elevation takes that of the raster SURFACE.
Failing that, it is interpolated between the neighbouring collars.

PLACES may also tell of rock that has no row among the samples, which matters if it counts as zero.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...core import InputError, Monitor
from ...core.arrays import Array
from ...core.geometry.ground_surface import GroundSurface
from ...core.messages import listing, tr
from ...core.monitor import LOGGING
from ...core.reading.cells import key_of, text_of
from ...core.reading.columns import holds_numbers
from ...core.reading.depths import METRES
from ...core.reading.doubts import Doubts
from ...core.reading.drilling import elevation_fields, find_length_field, possible_elevations
from ...core.reading.holes import ranges_by_hole
from .depth_table import DepthTable, Elevations, elevations_of
from .place_lookup import PlaceLookup
from .points import Points, PointSource

# In metres or feet, two readings of one collar may differ by this much.
_SAME_ELEVATION = 1.0
# If other collars lie this near to zero, an elevation of zero may be true and not a blank.
_NEAR_THE_DATUM = 20.0


def collar_elevations(
    table: DepthTable, rows: Array, hole: Array, monitor: Monitor
) -> Elevations | None:
    """Return the written elevation of each hole's collar, given the `hole` of these `rows`."""
    firsts = rows[np.unique(hole, return_index=True)[1]]
    lookup = table.sheet.lookup
    if lookup is not None:
        field = _fullest_elevation_field(lookup.source)
        fields = [*filter(None, [field]), lookup.source.wanted.field]
        points = lookup.source.read(fields, monitor.quiet())
        if of_places := elevations_of(lookup.source, points, field, monitor):
            _refuse_two_elevations(points, of_places.values)
            features = lookup.features_of(table.sheet.points.feature[firsts])
            elevations = _at_features(of_places.values, points, features)
            return of_places._replace(values=_without_stray_zeros(elevations))
    if table.elevations is None:
        return None
    values = table.elevations.values[rows]
    if np.nanmedian(ranges_by_hole(hole, values)) > 0:
        raise InputError(
            tr(
                "The rows have elevations of their own in {origin}. To use those, clear SURVEYS "
                "and rename any column of dips. Or give the collars as PLACES.",
                origin=table.elevations.origin,
            )
        )
    # Some tables fill in only the first row of a hole.
    by_hole = np.full(len(firsts), np.nan)
    np.fmax.at(by_hole, hole, values)
    return table.elevations._replace(values=_without_stray_zeros(by_hole))


def _fullest_elevation_field(collars: PointSource) -> str:
    """Return the likeliest column of elevations, among those that are well filled in."""
    fields = elevation_fields(collars.names, collars.easting)
    if len(fields) < 2:
        return next(iter(fields), "")
    counts = [collars.read([field], LOGGING.quiet()).is_filled.sum() for field in fields]
    return next(field for field, count in zip(fields, counts) if 2 * count >= max(counts))


def refuse_unread_elevations(table: DepthTable, doubts: Doubts) -> None:
    """Refuse to start all holes at one level, if a column of the collars may say otherwise."""
    lookup = table.sheet.lookup
    source = table.sheet.source if lookup is None else lookup.source
    names = [
        name
        for name in possible_elevations(source.names)
        if name != table.field and _has_elevations(source, name)
    ]
    if names:
        doubts.refuse(
            tr(
                "No column is plainly named as the elevation of the collars, but one of these may "
                "be: {names}.",
                names=listing(names),
            ),
            tr("Rename the right one to Z. If none is, give the ground as SURFACE."),
        )


def _has_elevations(source: PointSource, name: str) -> bool:
    """Tell whether a column holds numbers that are not all zero."""
    points = source.read([name], LOGGING.quiet())
    if not holds_numbers(points.cells[0]):
        return False
    return elevations_of(source, points, name, LOGGING.quiet()) is not None


def lengths_of_holes(
    table: DepthTable, rows: Array, hole: Array, unit: str, monitor: Monitor
) -> Array | None:
    """Return any length that PLACES gives each hole, in that `unit`, or NaN for an empty cell.

    `hole` is that of each of the `rows`.
    """
    lookup = table.sheet.lookup
    if lookup is None:
        return None
    firsts = rows[np.unique(hole, return_index=True)[1]]
    lengths = _lengths_in_places(lookup, table.sheet.points.feature[firsts], unit, monitor)
    if lengths is not None:
        origin = find_length_field(lookup.source.names)
        monitor.summary(tr("The holes have their lengths from {origin}.", origin=origin))
    return lengths


def _lengths_in_places(
    lookup: PlaceLookup, features: Array, unit: str, monitor: Monitor
) -> Array | None:
    """Return in that `unit` any lengths of the holes of these `features` of the samples."""
    field = find_length_field(lookup.source.names)
    if not field:
        return None
    points = lookup.source.read([field], monitor.quiet())
    if not holds_numbers(points.cells[0]):
        return None
    lengths = elevations_of(lookup.source, points, field, monitor)
    if lengths is None:
        return None
    in_unit = lengths.values * METRES[lengths.unit or unit] / METRES[unit]
    return _at_features(in_unit, points, lookup.features_of(features))


def with_unassayed_holes(table: DepthTable, unit: str, monitor: Monitor) -> DepthTable:
    """Append a row with no value for each hole of PLACES that has none, down to its length.

    The `table` has its depths in that `unit`. A hole of unknown length gets a row without depths.
    """
    lookup = table.sheet.lookup
    if lookup is None or table.upwards or not table.hole_field:
        return table
    collars = lookup.without_results()
    lengths = _lengths_in_places(lookup, collars.features, unit, monitor.quiet())
    if lengths is None or not len(lengths):
        return table
    lengths = np.where(lengths > 0, lengths, np.nan)
    depths = replace(
        table.depths,
        top=np.r_[table.depths.top, 0 * lengths],
        bottom=np.r_[table.depths.bottom, lengths],
    )
    elevations = table.elevations
    if elevations is not None:
        unknown = np.full(len(lengths), np.nan)
        elevations = elevations._replace(values=np.r_[elevations.values, unknown])
    sheet = table.sheet.with_empty_rows(collars, table.hole_field)
    return replace(table, sheet=sheet, depths=depths, elevations=elevations)


def warn_of_collars_without_rows(table: DepthTable, rows: Array, monitor: Monitor) -> None:
    """Name the holes of PLACES that these `rows` lack. They may be barren, or of no concern."""
    lookup = table.sheet.lookup
    if lookup is None:
        return
    points = lookup.source.read([lookup.source.wanted.field], monitor.quiet())
    is_used = np.isin(points.feature, lookup.features_of(table.sheet.points.feature[rows]))
    names = np.array([text_of(cell) for cell in points.cells[0]])
    if unused := np.setdiff1d(names, names[is_used]).tolist():
        monitor.warn(
            tr(
                "Of these holes no row is used, and they do not count as zero: {names}. If one is "
                "a barren hole of this deposit, give it an empty row from its top to its end.",
                names=listing(unused, 12),
            )
        )


def _at_features(values: Array, collars: Points, features: Array) -> Array:
    """Return the `values` of those `features` of the `collars`, and NaN for the feature -1."""
    by_feature = np.full(collars.feature.max() + 2, np.nan)
    by_feature[collars.feature] = values
    return by_feature[features]


def _refuse_two_elevations(collars: Points, elevations: Array) -> None:
    """Refuse `collars` that stand twice at one place, with `elevations` that clearly differ.

    The last column that was read of them names the holes.
    """
    first_elevation: dict[tuple[str, float, float], float] = {}
    names = []
    for name, (x, y), elevation in zip(collars.cells[-1], collars.xy, elevations):
        if np.isfinite(elevation):
            first = first_elevation.setdefault((key_of(name), x, y), elevation)
            if abs(elevation - first) > _SAME_ELEVATION:
                names.append(text_of(name))
    if names:
        raise InputError(
            tr(
                "PLACES gives these collars more than one elevation: {names}. Keep one.",
                names=listing(dict.fromkeys(names)),
            )
        )


def _without_stray_zeros(elevations: Array) -> Array:
    """Turn zeros into NaN, where the other collars lie so far from zero that it is no elevation."""
    others = elevations[np.nan_to_num(elevations) != 0]
    if len(others) and np.abs(others).min() > max(np.ptp(others), _NEAR_THE_DATUM):
        return np.where(elevations == 0, np.nan, elevations)
    return elevations


def unit_of_collars(
    elevations: Elevations | None, *, of_depths: str, of_plan: str, doubts: Doubts
) -> str:
    """Return the unit of the collars' `elevations`, and refuse where it may be either of two."""
    if elevations is None:
        return of_plan
    if not elevations.unit and {of_depths, of_plan} == {"m", "ft"}:
        doubts.refuse(
            tr(
                "The depths are in {depths} and the coordinates in {plan}, so the elevations "
                "in {origin} may be in either.",
                depths=of_depths,
                plan=of_plan,
                origin=elevations.origin,
            ),
            tr("Put them in a column named like Z (m) or Z (ft)."),
        )
    return elevations.unit or of_plan


def filled_from_neighbours(
    heights: Array, plan: Array, names: Sequence[str], doubts: Doubts
) -> Array:
    """Return the `heights` of the collars at a `plan` (holes, 2), with every NaN interpolated.

    That is refused if most are NaN, for the table then probably has them in another column.
    """
    is_missing = np.isnan(heights)
    if is_missing.all():
        raise InputError(tr("SURFACE has no value at any hole. Check its extent and its CRS."))
    if not is_missing.any():
        return heights
    if is_missing.mean() > 0.5:
        doubts.refuse(
            tr(
                "Only {count} of the {total} collars [has|have] an elevation.",
                count=int((~is_missing).sum()),
                total=len(heights),
            ),
            tr("Put all their elevations in one column named Z, or give the ground as SURFACE."),
        )
    doubts.monitor.warn(
        tr(
            "{count} [collar has|collars have] no elevation, and [takes|take] that of the ground "
            "between the neighbours: {names}.",
            count=int(is_missing.sum()),
            names=listing([names[hole] for hole in np.flatnonzero(is_missing).tolist()], 12),
        )
    )
    between = GroundSurface(plan[~is_missing], heights[~is_missing])
    return np.where(is_missing, between.at(plan), heights)

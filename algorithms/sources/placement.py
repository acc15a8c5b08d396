"""Where the samples are: their CRS and the order of their axes, from what the user gave and what the map's area
shows."""

from __future__ import annotations

import numpy as np
from qgis.core import QgsRectangle

from ...core.arrays import Array, corners, diagonal, seeded_subset
from ...core.geometry.globe import WGS_84
from ...core.messages import listing, named, tr
from ...core.reading.coordinates import look_like_degrees, swapped
from ...core.reading.strays import stray_places
from ..framework.run import Run
from ..parameters.area import AreaSettings
from ..parameters.stages import SurveySettings
from ..spatial.georeference import (
    Crs,
    Georeference,
    beyond_degrees,
    ellipsoid_of,
    in_degrees,
    transformed,
)
from ..spatial.utm import in_one_zone
from ..spatial.world import tell_where
from .points import Points, PointSource


def placed(
    run: Run, settings: SurveySettings, source: PointSource, points: Points
) -> tuple[Array, Crs]:
    """The samples' `xy`, perhaps with its axes swapped or its UTM zones joined, and their CRS."""
    typed = settings.samples.crs
    target = settings.area.crs
    area = _area(settings.area)
    wgs84 = Crs("EPSG:4326")
    some, options = _probes(points.xy), [typed if typed.isValid() else source.crs]
    otherwise = options[0]
    if not typed.isValid() and beyond_degrees(source.crs, some):
        settled = _projected_crs_that_fits(run, some, area, target)
        if settled is not None and settled_by_another_layer(run, source.name, source.crs, settled):
            return in_one_zone(run, source.name, points.xy, settled, points.others), settled
    if not otherwise.isValid() and len(some):
        degrees = [wgs84] * bool((np.abs(np.median(some, axis=0)) <= 180).all())
        likely = degrees * (
            look_like_degrees(some)
            and not in_degrees(target)
            and (source.table is not None or target.isValid())
        )
        # Only an area with a CRS, or the output's own area of use, can show that the samples are in another.
        options = [*likely, target, *([area[1], *degrees] if area and area[1].isValid() else [])]
        otherwise = options[0]
        options += degrees * (source.table is not None and target.isValid())
        # Degrees change the unit of a typed range, so a layer without a CRS is never taken for them by its mask alone.
        if area and not target.isValid() and (source.table or not in_degrees(area[1])):
            options.insert(len(likely), area[1])
    trials = _trials(source, some, options)
    fitting = (
        trial
        for trial in trials
        if len(some) and _fits(run, some @ trial[1], trial[0], area, target)
    )
    crs, turn = next(fitting, (otherwise, np.eye(2)))
    xy = in_one_zone(run, source.name, _turned(run, source, points.xy, turn), crs, points.others)
    if source.crs.isValid() and crs != source.crs and not source.table:
        run.monitor.warn(
            tr("INPUT_CRS overrides the layer's own CRS, {crs}.", crs=source.crs.authid())
        )
    elif crs.isValid() and not typed.isValid() and not source.crs.isValid():
        run.monitor.warn(
            tr(
                "The samples have no CRS, and are taken to be in {crs}. If that is wrong, give theirs in INPUT_CRS.",
                crs=crs.authid() or crs.description(),
            )
        )
    elif source.table and crs.isValid() and not typed.isValid():
        run.monitor.info(tr("They are taken as WGS 84 degrees."))
    if (
        source.coordinates
        and crs.isValid()
        and source.name != "MASK"
        and ellipsoid_of(crs) == WGS_84
    ):
        in_doubt = in_degrees(crs) and not (
            area and area[1].isValid() and len(some) and _fits(run, _probes(xy), crs, area, target)
        )
        there = transformed(_probes(xy), crs, wgs84, run.context.transformContext())
        tell_where(there, source.coordinates.names if in_doubt else None, run.monitor)
    return xy, crs


def _projected_crs_that_fits(
    run: Run, xy: Array, area: tuple[QgsRectangle, Crs] | None, target: Crs
) -> Crs | None:
    """Return the CRS of the area to map or of the output, if the places `xy` lie at that area when taken in it."""
    candidates = [
        crs for crs in (area[1] if area else Crs(), target) if crs.isValid() and not in_degrees(crs)
    ]
    # A mask in degrees tells nothing of the CRS, but can confirm the output's.
    return next((crs for crs in candidates if _fits(run, xy, crs, area, target)), None)


def settled_by_another_layer(run: Run, name: str, claimed: Crs, fitting: Crs) -> bool:
    """Tell the log that the input `name` is taken in the `fitting` CRS and not in its own, and return whether it is."""
    return run.doubts().put_right(
        tr(
            "{name} claims the CRS {crs}, and its coordinates are no degrees.",
            name=named(name),
            crs=claimed.authid(),
        ),
        tr(
            "They fit the other inputs in {crs}, and are taken to be in it.",
            crs=fitting.authid() or fitting.description(),
        ),
    )


def is_in_metres_after_all(run: Run, name: str, claimed: Crs, xy: Array, samples_crs: Crs) -> bool:
    """Tell whether another input, whose places `xy` cannot be the degrees it claims, is to take the samples' CRS."""
    if not beyond_degrees(claimed, xy) or not samples_crs.isValid() or in_degrees(samples_crs):
        return False
    return settled_by_another_layer(run, name, claimed, samples_crs)


def beside_samples(
    run: Run,
    source: PointSource,
    points: Points,
    reference: Georeference,
    locations: Array,
    target: Crs,
) -> tuple[Array, Crs]:
    """The `xy` of another input, and their CRS. A table that is far from the samples at `locations` gets another CRS or
    other axes, if that brings it to them. The `target` CRS of the output is among those tried."""
    own, name = source.crs if source.crs.isValid() else reference.crs, source.name
    if is_in_metres_after_all(run, name, own, _probes(points.xy), reference.crs):
        return points.xy, reference.crs
    xy = in_one_zone(run, name, points.xy, own, points.others)
    some = _probes(xy)
    if not source.coordinates or not len(some):
        return xy, source.crs
    low, high = corners(locations[:, : reference.points(some, own).shape[1]])

    def gap(crs: Crs, turn: Array) -> float:
        there = reference.points(some @ turn, crs)
        return float(
            np.median(
                np.nan_to_num(np.linalg.norm(there - np.clip(there, low, high), axis=1), nan=np.inf)
            )
        )

    others = [
        crs for crs in (reference.crs, target, Crs("EPSG:4326")) if crs.isValid() and own.isValid()
    ]
    trials = _trials(source, some, [own, *others])
    if gap(*trials[0]) <= 10 * diagonal(locations):
        return xy, source.crs
    crs, turn = next((trial for trial in trials if gap(*trial) <= diagonal(locations)), trials[0])
    if crs != own:
        run.monitor.warn(
            tr(
                "{name} lies at the samples only in {crs}, and is taken to be in it.",
                name=named(name),
                crs=crs.authid(),
            )
        )
    return _turned(run, source, xy, turn), source.crs if crs == own else crs


def _probes(xy: Array) -> Array:
    known = xy[np.isfinite(xy).all(axis=1)]
    return known[seeded_subset(len(known), 500)]


def _trials(source: PointSource, xy: Array, options: list[Crs]) -> list[tuple[Crs, Array]]:
    """Each CRS with a matrix for what may be wrong with a table: nothing, swapped axes, or degrees without their
    minus signs."""
    turns = [np.eye(2)]
    if source.coordinates and not source.wanted.x and len(xy):
        signs = (
            [(-1, -1), (-1, 1), (1, -1)] if (xy >= 0).all() and source.coordinates.degrees else []
        )
        turns += [np.eye(2)[::-1], *map(np.diag, signs)]
    return [
        (crs, turn) for turn in turns for crs in options if in_degrees(crs) or (turn >= 0).all()
    ]


def _turned(run: Run, source: PointSource, xy: Array, turn: Array) -> Array:
    if source.coordinates and not turn[0, 0]:
        run.monitor.warn(swapped(source.coordinates.names))
    elif (turn < 0).any():
        run.monitor.warn(
            tr("The degrees fit the rest only as south or west, and were given their minus signs.")
        )
    return xy @ turn


def without_strays(
    run: Run, settings: SurveySettings, points: Points, rows: Array, crs: Crs
) -> Array:
    """Those of `rows` that belong to the survey, or to the area that is asked for."""
    stray, area = stray_places(points.xy[rows], in_degrees(crs)), _area(settings.area)
    if stray.any() and area:
        there = transformed(points.xy[rows[stray]], crs, area[1], run.context.transformContext())
        stray[stray] = ~(_gaps(there, area[0]) == 0)
    if not stray.any() or settings.samples.keep_strays:
        return rows
    lines, first = points.reading.lines, rows[stray][:9]
    numbers = points.feature[first] + 1 if lines is None else [lines[row] for row in first]
    named = [f"{number} ({x:.10g}, {y:.10g})" for number, (x, y) in zip(numbers, points.xy[first])]
    run.monitor.warn(
        tr(
            "{count} [row lies|rows lie] far from all the others, and [was|were] skipped: {rows}. Correct [its|their] "
            "coordinates, or set KEEP_STRAYS if [it is|they are] right.",
            count=int(stray.sum()),
            rows=listing(named),
        )
    )
    return rows[~stray]


def _area(settings: AreaSettings) -> tuple[QgsRectangle, Crs] | None:
    """The box of the area to map, if one is given, and any CRS that it has."""
    mask = settings.mask.snapshot if settings.mask else None
    template = settings.template.first if settings.template else None
    for layer in (mask, template):
        if layer is not None and not layer.extent.isEmpty():
            centre = np.array([tuple(layer.extent.center())])
            return layer.extent, Crs() if beyond_degrees(layer.crs, centre) else layer.crs
    box = settings.extent
    if box is None:
        return None
    return box, box.crs() if box.crs().isValid() else settings.crs


def _fits(
    run: Run, xy: Array, crs: Crs, area: tuple[QgsRectangle, Crs] | None, target: Crs
) -> bool:
    """Whether the samples then lie at the area to map, or failing one where their own CRS or the output's is in use."""
    context = run.context.transformContext()
    if area and area[1].isValid():
        there = transformed(xy, crs, area[1], context)
        there = there[np.isfinite(there).all(axis=1)]
        if 2 * len(there) <= len(xy):
            return False
        reach = np.hypot(area[0].width(), area[0].height()) + 2 * diagonal(
            np.quantile(there, (0.1, 0.9), axis=0)
        )
        return bool(np.median(_gaps(there, area[0])) <= reach)
    if not crs.isValid():
        return True
    degrees = transformed(xy, crs, Crs("EPSG:4326"), context)
    bounds = [
        one.bounds()
        for one in (crs, target)
        if one.isValid() and one.bounds().xMinimum() < one.bounds().xMaximum()
    ]
    return all(np.median(np.nan_to_num(_gaps(degrees, box), nan=99)) < 8 for box in bounds)


def _gaps(xy: Array, box: QgsRectangle) -> Array:
    return np.hypot(
        *(xy - np.clip(xy, (box.xMinimum(), box.yMinimum()), (box.xMaximum(), box.yMaximum()))).T
    )

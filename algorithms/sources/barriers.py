"""BARRIERS: lines and outlines as people draw them, made into the detours round them."""

from __future__ import annotations

import numpy as np
from qgis.core import QgsGeometry, QgsPointXY

from ...core import InputError, Monitor, limits
from ...core.arrays import Array, diagonal
from ...core.cache import shared
from ...core.geometry.detours import Detours
from ...core.messages import tr
from ..framework.run import Run
from ..spatial.georeference import Crs, Georeference, untransformable
from ..spatial.polygons import in_crs, lines_of
from .points import Geometry, PointSource

# Of the survey's diagonal: a gap that is probably a slip of the hand, and one that is only rounding.
_SLIP, _ROUNDING = 0.015, 1e-6
_TRUE_ENOUGH = 0.7


def barrier_lines(
    run: Run,
    source: PointSource,
    crs: Crs,
    reference: Georeference,
    xy: Array,
    mask: QgsGeometry | None,
) -> QgsGeometry:
    """In the CRS of the samples at `xy`, with a vertex wherever they cross. The `source` is in `crs`."""
    shapes = [
        in_crs(feature.geometry(), crs, reference.crs, reference, "BARRIERS")
        for feature in source.features()
        if not feature.geometry().isEmpty() and feature.geometry().type() != Geometry.PointGeometry
    ]
    lines = [
        line[:, :2]
        for shape in shapes
        for line in lines_of(shape)
        if np.ptp(line[:, :2], axis=0).any()
    ]
    if not lines:
        raise InputError(
            tr("BARRIERS holds no lines or polygons. Check the layer and its selection.")
        )
    if (count := sum(map(len, lines))) > limits.BARRIER_VERTICES:
        raise InputError(
            tr(
                "BARRIERS has {count} vertices, and the limit is {limit}. Use Simplify, or select those near the "
                "samples.",
                count=count,
                limit=limits.BARRIER_VERTICES,
            )
        )
    size = diagonal(xy) or 1.0
    joined = _noded(lines, size)
    ends = _loose_ends(joined)
    _warn_of_gaps(ends, joined, size, run.monitor)
    longer = [] if mask is None else _beyond_the_mask(ends, mask, size, run.monitor)
    return (
        _noded([*(line[:, :2] for line in lines_of(joined)), *longer], size) if longer else joined
    )


def detours_round(
    lines: QgsGeometry, reference: Georeference, xy: Array, monitor: Monitor
) -> Detours:
    parts = [reference.points(line[:, :2], reference.crs) for line in lines_of(lines)]
    if not all(np.isfinite(part).all() for part in parts):
        raise untransformable("BARRIERS", reference.crs)
    points = reference.points(xy, reference.crs)
    detours = shared(
        "detours", points, lambda: Detours.of(parts, points, monitor), np.vstack(parts).tobytes()
    )
    if not detours.extra.shape[1] and detours.sampled.all():
        monitor.warn(
            tr(
                "BARRIERS lie in no sample's way, and change nothing. If they should, check their CRS."
            )
        )
    if detours.sampled.sum() > 1:
        _warn_of_stranded(lines, xy, detours.parts_of(points), monitor)
        monitor.info(
            tr(
                "The barriers divide the samples into {count} parts, which share only their mean and their model.",
                count=int(detours.sampled.sum()),
            )
        )
    if detours.kept != 1:
        said = tr(
            "Between neighbouring samples, the ways round barriers come out at {share:.0%} of their true length.",
            share=detours.kept,
        )
        if detours.kept < _TRUE_ENOUGH:
            monitor.warn(
                f"{said} {tr('So values still leak across. Keep only the barriers that matter most.')}"
            )
        else:
            monitor.info(said)
    return detours


def _warn_of_stranded(lines: QgsGeometry, xy: Array, part: Array, monitor: Monitor) -> None:
    """Such as soundings that a shore, drawn at low water, leaves on the land."""

    def at_a_barrier(place: Array) -> bool:
        return (
            lines.distance(QgsGeometry.fromPointXY(QgsPointXY(*place.tolist())))
            < _SLIP * diagonal(xy) / 2
        )

    stranded = np.isin(
        part, [one for one in np.unique(part) if all(map(at_a_barrier, xy[part == one][:50]))]
    )
    if stranded.any():
        monitor.warn(
            tr(
                "{count} [sample lies|samples lie] on or just across a barrier, cut off from the rest, as at {x:.8g}, "
                "{y:.8g}. If [it belongs|they belong] on the other side, move the barrier.",
                count=int(stranded.sum()),
                x=xy[stranded][0, 0],
                y=xy[stranded][0, 1],
            )
        )


def _line(xy: Array) -> QgsGeometry:
    return QgsGeometry.fromPolylineXY([QgsPointXY(*point) for point in xy.tolist()])


def _noded(lines: list[Array], size: float) -> QgsGeometry:
    grain = 2.0 ** np.floor(np.log2(_ROUNDING * size))
    rounded = (np.rint(line / grain) * grain for line in lines)
    return QgsGeometry.unaryUnion([_line(line) for line in rounded if np.ptp(line, axis=0).any()])


def _loose_ends(joined: QgsGeometry) -> list[Array]:
    """Each is the last two vertices of a line that ends on no other."""
    ends = np.array([end[:, :2] for line in lines_of(joined) for end in (line[1::-1], line[-2:])])
    _, place, meeting = np.unique(ends[:, 1], axis=0, return_inverse=True, return_counts=True)
    return list(ends[meeting[place.ravel()] == 1])


def _warn_of_gaps(ends: list[Array], joined: QgsGeometry, size: float, monitor: Monitor) -> None:
    """An end nearly touches another line if a small circle around it holds more than its own."""
    for _, end in ends:
        near = joined.intersection(
            QgsGeometry.fromPointXY(QgsPointXY(*end.tolist())).buffer(_SLIP * size, 4)
        )
        if len(near.buffer(_ROUNDING * size / 8, 1).asGeometryCollection()) > 1:
            monitor.warn(
                tr(
                    "A barrier ends just short of another at {x:.8g}, {y:.8g}, and values pass through the gap. If "
                    "that is a slip, snap them together.",
                    x=end[0],
                    y=end[1],
                )
            )
            return


def _beyond_the_mask(
    ends: list[Array], mask: QgsGeometry, size: float, monitor: Monitor
) -> list[Array]:
    """Who draws a barrier to the edge of the mask means no way round that end. So it goes on, until it meets the mask
    again."""
    inner, longer = mask.buffer(-_SLIP * size, 4), []
    for before, end in ends:
        point, heading = (
            QgsGeometry.fromPointXY(QgsPointXY(*end.tolist())),
            (end - before) / np.hypot(*(end - before)),
        )
        comes_from_inside = _line(np.array([end, end - 0.2 * size * heading])).intersects(inner)
        if inner.contains(point) or not comes_from_inside:
            continue
        outside = (
            _line(np.array([end, end + 2 * size * heading])).difference(mask).asGeometryCollection()
        )
        first = min(outside, key=point.distance, default=None)
        if first is None or first.isEmpty() or point.distance(first) > 3 * _SLIP * size:
            continue
        longer.append(np.array([end, end + (point.distance(first) + first.length()) * heading]))
        if point.distance(first) > 10 * _ROUNDING * size:
            monitor.warn(
                tr(
                    "A barrier ends just short of the mask's edge at {x:.8g}, {y:.8g}, and was drawn on to it.",
                    x=end[0],
                    y=end[1],
                )
            )
    return longer

"""Cut vertical sections through a volume, along the user's lines or else through the drilling.

A section is predicted at points of its own, and not read from the layers, which may be far thicker
than the beds that it should show. Like them, it shows only the area that is mapped.
"""

from __future__ import annotations

import string
from itertools import compress

import numpy as np

from ...core import InputError, Monitor, limits
from ...core.arrays import Array
from ...core.fitting.variables import Classes
from ...core.geometry.holes import outline_places
from ...core.geometry.sections import SectionLine, along_and_across, corridor_of
from ...core.messages import listing, tr
from ...core.models.fitted import Fitted
from ...core.reading.cells import text_of
from ...core.reading.names import matching
from ...core.reports.sections import Logs, Section
from ...core.solver.tiles import predict_sites
from ..framework.run import Run
from ..parameters.inputs import LayerSettings
from ..sites.volume_grid import VolumeGrid
from ..sources.depth_survey import DepthSurvey
from ..sources.points import GeometryType, PointSource
from ..spatial.polygons import in_crs, lines_of

# The cells of a section, across and down.
_COLUMNS = 150
_ROWS = 80
# Of the separate pieces of a mask, so many get default sections.
_MOST_PIECES = 4
_NAME_FIELDS = ("name", "nome", "section", "seção", "perfil", "label")


def section_lines(
    run: Run, layer: LayerSettings | None, survey: DepthSurvey, grid: VolumeGrid
) -> list[SectionLine]:
    """Read the lines of SECTIONS, or without them lay some along the drilling and across it."""
    named_lines = _default_lines(survey, grid) if layer is None else _read_lines(run, layer, survey)
    lines = [
        SectionLine(name or _letters(number), vertices, survey.in_plan(vertices, survey.crs))
        for number, (name, vertices) in enumerate(named_lines)
        if np.ptp(vertices, axis=0).any()
    ]
    if layer is None:
        return lines
    if not 0 < len(lines) <= limits.SECTIONS:
        raise InputError(
            tr(
                "SECTIONS takes from 1 to {limit} lines, and has {count}. Check the layer and its "
                "selection.",
                limit=limits.SECTIONS,
                count=len(lines),
            )
        )
    missing = [line.name for line in lines if not _near_the_holes(line, survey).any()]
    if missing:
        raise InputError(
            tr(
                "These lines of SECTIONS pass no hole: {names}. Move them, or check their CRS.",
                names=listing(missing),
            )
        )
    is_mapped = [grid.covers(_columns_of(line)).any() for line in lines]
    if not all(is_mapped):
        run.monitor.warn(
            tr(
                "These lines of SECTIONS lie outside the mapped area, and are not drawn: {names}.",
                names=listing(line.name for line, kept in zip(lines, is_mapped) if not kept),
            )
        )
    return list(compress(lines, is_mapped))


def _read_lines(run: Run, layer: LayerSettings, survey: DepthSurvey) -> list[tuple[str, Array]]:
    """Return any name and the vertices (n, 2), in the samples' CRS, of each line of the `layer`."""
    source = PointSource(run, layer)
    if source.geometry != GeometryType.LineGeometry:
        return []
    crs = survey.crs_of(source.crs, "SECTIONS")
    name_columns = [index for name in _NAME_FIELDS for index in matching(source.names, name)]
    names = source.columns(name_columns[:1])
    lines = []
    for number, feature in enumerate(source.features()):
        if feature.hasGeometry():
            shape = in_crs(feature.geometry(), crs, survey.crs, survey.reference, "SECTIONS")
            name = text_of(names[0][number]) if names else ""
            lines += [(name, vertices[:, :2]) for vertices in lines_of(shape)]
    return lines


def _default_lines(survey: DepthSurvey, grid: VolumeGrid) -> list[tuple[str, Array]]:
    """Return the ends of a long section and a cross-section, which have no names yet.

    Each piece of a mask has its own, the most sampled first. A line from one deposit to another
    would show both as specks.
    """
    piece_of_sample = grid.pieces_of(survey.xy)
    pieces, counts = np.unique(piece_of_sample[piece_of_sample > 0], return_counts=True)
    lines = []
    for piece in pieces[np.argsort(-counts, kind="stable")[:_MOST_PIECES]]:
        within = piece_of_sample == piece
        xy = survey.xy[within]
        plan = survey.in_plan(xy, survey.crs)
        lines += along_and_across(
            xy, plan, survey.intervals.lengths[within], _outline_of(survey, within)
        )
    return [("", ends) for ends in lines]


def _outline_of(survey: DepthSurvey, chosen: Array) -> Array:
    """Return places (n, 2) of the `chosen` samples, in true distances, as spaced as their holes."""
    plan = survey.in_plan(survey.xy[chosen], survey.crs)
    return plan[outline_places(survey.intervals.hole[chosen], plan)]


def _letters(number: int) -> str:
    """Name a section as geologists do: A–A′, B–B′ and so on."""
    rounds, letter = divmod(number, len(string.ascii_uppercase))
    start = string.ascii_uppercase[letter] * (rounds + 1)
    return f"{start}–{start}′"


def _columns_of(line: SectionLine) -> Array:
    """Return the places (columns, 2) of the middles of a section's columns."""
    return line.places_at((np.arange(_COLUMNS) + 0.5) / _COLUMNS * line.length)


def _near_the_holes(line: SectionLine, survey: DepthSurvey) -> Array:
    """Tell which columns of a section lie in the footprint of the holes."""
    points = survey.reference.points(_columns_of(line), survey.crs)
    is_known = np.isfinite(points).all(axis=1)
    is_known[is_known] = survey.footprint.holds(points[is_known])
    return is_known


def sections_along(
    run: Run,
    lines: list[SectionLine],
    survey: DepthSurvey,
    grid: VolumeGrid,
    fitted: Fitted,
    *,
    monitor: Monitor,
) -> list[Section]:
    """Predict a section along each of the `lines`, and find the logs that go with it."""
    shown = grid.covers(survey.xy)
    if not shown.any():
        # A map that lies between the holes can only be compared with those around it.
        shown[:] = True
    outline = _outline_of(survey, shown)
    sections = []
    for number, line in enumerate(lines):
        xy = _columns_of(line)
        in_plan = grid.covers(xy) & (_near_the_holes(line, survey) | (not survey.within_reach))
        logs = _logs_near(line, survey, shown, fitted, corridor_of(outline, line.length))
        bottom, top = _extent_in_height(survey, grid.levels.heights, xy[in_plan], logs)
        # These are the middles of the rows.
        heights = np.linspace(top, bottom, 2 * _ROWS + 1)[1::2]

        plan, usable = survey.sites(xy, survey.crs)
        held = np.tile(in_plan & usable, (_ROWS, 1))
        if survey.within_reach:
            held &= survey.sampled_ground.holds(xy, heights[:, None])
        row, column = np.nonzero(held)
        sites = survey.raised(plan[(np.cumsum(usable) - 1)[column]], heights[row])
        results = ["class", "uncertainty"] if fitted.class_labels else ["estimate"]
        progress = monitor.part(number / len(lines), (number + 1) / len(lines))
        prediction = predict_sites(fitted, [sites], results, run.pool, progress)
        pictures = np.full((len(results), *held.shape), np.nan)
        pictures[:, held] = [prediction[result] for result in results]
        uncertainty = pictures[1] if fitted.class_labels else None
        surface = np.where(in_plan, survey.sampled_ground.surface(xy), np.nan)
        sections.append(Section(line, pictures[0], (bottom, top), surface, logs, uncertainty))
    return sections


def _extent_in_height(
    survey: DepthSurvey, ends: Array, xy: Array, logs: Logs
) -> tuple[float, float]:
    """Return the bottom and the top of the ground and the logs at `xy`, within the layers' ends."""
    if not (survey.within_reach and len(xy)):
        return ends.min(), ends.max()
    heights, step = np.linspace(ends.min(), ends.max(), 4 * _ROWS, retstep=True)
    filled = heights[survey.sampled_ground.holds(xy, heights[:, None]).any(axis=1)]
    shown = np.r_[filled - step, filled + step, logs.heights.ravel()]
    shown = np.clip(shown, ends.min(), ends.max())
    if not len(shown) or not np.ptp(shown):
        shown = ends
    return shown.min(), shown.max()


def _logs_near(
    line: SectionLine, survey: DepthSurvey, shown: Array, fitted: Fitted, corridor: float
) -> Logs:
    """Return those of the `shown` samples that lie within a `corridor` beside the `line`."""
    along, aside = line.projected(survey.in_plan(survey.xy, survey.crs))
    near = np.flatnonzero(shown & (aside <= corridor))
    intervals = survey.intervals[near]
    half_step = survey.samples.in_holes.step / 2
    distances = np.tile(along[near], (2, 1))
    heights = survey.heights[near] + np.array([[half_step], [-half_step]])
    if intervals.lengths.any():
        for side, ends in enumerate((intervals.start, intervals.end)):
            places = survey.drilling.traces.at(intervals.hole, ends)
            distances[side] = line.projected(survey.in_plan(places[:, :2], survey.crs))[0]
            heights[side] = places[:, 2]
    values = survey.samples.values[near]
    if fitted.class_labels:
        classes = Classes.of(survey.samples)
        values = classes.codes[classes.index[near]]
    names = (
        survey.drilling.names if survey.drilling.has_names else [""] * len(survey.drilling.names)
    )
    return Logs(intervals.hole, distances, heights, values, names, corridor)

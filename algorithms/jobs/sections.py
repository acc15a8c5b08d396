"""Cut vertical sections through a volume, along the user's lines or else through the drilling.

A section is predicted at points of its own, and not read from the layers, which may be far thicker
than the beds that it should show.
"""

from __future__ import annotations

import string

import numpy as np

from ...core import InputError, Monitor, limits
from ...core.arrays import Array
from ...core.fitting.variables import Classes
from ...core.geometry.sections import SectionLine, along_and_across, corridor_of
from ...core.messages import listing, tr
from ...core.models.fitted import Fitted
from ...core.reading.cells import text_of
from ...core.reading.names import matching
from ...core.reports.sections import Logs, Section
from ...core.solver.tiles import predict_sites
from ..framework.run import Run
from ..parameters.inputs import LayerSettings
from ..sources.depth_survey import DepthSurvey
from ..sources.points import GeometryType, PointSource
from ..spatial.polygons import in_crs, lines_of

# The cells of a section, across and down.
_COLUMNS = 150
_ROWS = 80
_NAME_FIELDS = ("name", "nome", "section", "seção", "perfil", "label")


def section_lines(run: Run, layer: LayerSettings | None, survey: DepthSurvey) -> list[SectionLine]:
    """Read the lines of SECTIONS, or without them lay one along the drilling and one across."""
    named_lines = _default_lines(survey) if layer is None else _read_lines(run, layer, survey)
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
    return lines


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


def _default_lines(survey: DepthSurvey) -> list[tuple[str, Array]]:
    """Return the ends of a long section and a cross-section, which have no names yet."""
    plan = survey.in_plan(survey.xy, survey.crs)
    outline = survey.in_plan(survey.plan.xy, survey.crs)
    lines = along_and_across(survey.xy, plan, survey.intervals.lengths, outline)
    return [("", ends) for ends in lines]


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
    run: Run, lines: list[SectionLine], survey: DepthSurvey, fitted: Fitted, monitor: Monitor
) -> list[Section]:
    """Predict a section along each of the `lines`, and find the logs that go with it."""
    outline = survey.in_plan(survey.plan.xy, survey.crs)
    sections = []
    for number, line in enumerate(lines):
        xy = _columns_of(line)
        in_plan = _near_the_holes(line, survey) | (not survey.within_reach)
        logs = _logs_near(line, survey, fitted, corridor_of(outline, line.length))
        bottom, top = _extent_in_height(survey, xy[in_plan], logs)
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


def _extent_in_height(survey: DepthSurvey, xy: Array, logs: Logs) -> tuple[float, float]:
    """Return the bottom and the top of the part of the layers that has ground or logs at `xy`."""
    ends = survey.levels.heights
    if not (survey.within_reach and len(xy)):
        return ends.min(), ends.max()
    heights, step = np.linspace(ends.min(), ends.max(), 4 * _ROWS, retstep=True)
    filled = heights[survey.sampled_ground.holds(xy, heights[:, None]).any(axis=1)]
    shown = np.r_[filled - step, filled + step, logs.heights.ravel()]
    shown = np.clip(shown, ends.min(), ends.max())
    if not len(shown) or not np.ptp(shown):
        shown = ends
    return shown.min(), shown.max()


def _logs_near(line: SectionLine, survey: DepthSurvey, fitted: Fitted, corridor: float) -> Logs:
    """Return the samples that lie within a `corridor` on either side of the `line`."""
    along, aside = line.projected(survey.in_plan(survey.xy, survey.crs))
    near = np.flatnonzero(aside <= corridor)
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

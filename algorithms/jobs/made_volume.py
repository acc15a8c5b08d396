"""Figures that are read back from the finished rasters of a map in depth.

A report shows a few layers in plan. Each is one band of a raster, and is read as a `MadeMap` reads
a map.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from ...core import Monitor
from ...core.arrays import Array
from ...core.fitting.variables import Classes
from ...core.models.contents import LayerContents
from ...core.reports.resources import Resources
from ...core.reports.sections import Section
from ...core.reports.succession import from_the_top_down
from ...core.reports.volume import SLICES, Slices, VolumeFigures
from ..sites.volume_grid import VolumeGrid
from ..sources.depth_survey import DepthSurvey
from ..writers.rasters import RasterFile
from .made_map import MadeMap


def volume_figures(
    survey: DepthSurvey,
    grid: VolumeGrid,
    files: Mapping[str, RasterFile],
    monitor: Monitor,
    *,
    contents: LayerContents,
    sections: Sequence[Section],
    resources: Resources | None,
    density: float | None,
) -> VolumeFigures:
    """Return the figures of a report, from the `files` and from what was worked out beside them."""
    made = MadeMap(survey.plan, grid, files["OUTPUT"], monitor)
    samples = survey.samples
    rows = samples.first_rows
    classes = made.estimate.raster.classes
    drawn_layers = _layers_to_draw(contents.volumes / grid.levels.thicknesses, resources)

    def slices(file: RasterFile) -> Slices:
        drawn = {layer: made.band(file, [], layer + 1).picture for layer in drawn_layers}
        return Slices(drawn, file.scale)

    xy = made.on_the_picture(grid.sample_xy(survey.xy[rows]))
    return VolumeFigures(
        subject=survey.subject,
        levels=grid.levels,
        estimate=slices(files["OUTPUT"]),
        error=slices(files["OUTPUT_ERROR"]),
        risk=slices(files["OUTPUT_EXCEEDANCE"]) if resources and resources.limits else None,
        sections=sections,
        traces=[made.on_the_picture(grid.sample_xy(section.line.vertices)) for section in sections],
        xyz=np.column_stack([xy, survey.heights[rows]]),
        is_mapped=grid.covers(survey.xy[rows]),
        hole=survey.intervals.hole[rows],
        values=np.empty(0) if classes else samples.average(samples.numbers),
        contents=contents,
        has_volumes=survey.has_true_volumes,
        classes=classes,
        succession=_succession(survey) if classes else [],
        resources=resources,
        density=density,
    )


def _succession(survey: DepthSurvey) -> list[int]:
    """Return the codes of the survey's classes, from the top down."""
    classes = Classes.of(survey.samples)
    return from_the_top_down(survey.intervals.hole, survey.heights, classes.codes[classes.index])


def _layers_to_draw(areas: Array, resources: Resources | None) -> list[int]:
    """Choose evenly among the layers, the richest included. `areas` are those that they map."""
    # A hilltop, or the toe of the deepest hole, would only be a speck.
    wide_enough = np.flatnonzero(areas >= 0.05 * areas.max())
    positions = np.unique(np.rint(np.linspace(0, len(wide_enough) - 1, SLICES))).astype(int)
    layers = wide_enough[positions]
    if resources and resources.limits:
        above = resources.above
        richest = above.in_layers.mean[:, above.column(resources.limits[0])].argmax()
        layers[np.abs(layers - richest).argmin()] = richest
    return list(layers.tolist())

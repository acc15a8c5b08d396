"""Figures that are read back from the finished rasters of a map in depth.

A report shows a few layers in plan, two vertical sections, and the volume and mean of every layer.
Each layer is one band of a raster, and is read as a `MadeMap` reads a map.
"""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ...core import Monitor
from ...core.arrays import Array
from ...core.geometry.axes import HEIGHT
from ...core.reports.volume import SLICES, Slices, VolumeFigures
from ...core.simulation.volumes import VolumesAbove
from ..sites.volume_grid import VolumeGrid
from ..sources.depth_survey import DepthSurvey
from ..writers.rasters import RasterFile
from .made_map import MadeMap


def volume_figures(
    survey: DepthSurvey,
    grid: VolumeGrid,
    files: Mapping[str, RasterFile],
    above: VolumesAbove | None,
    monitor: Monitor,
) -> VolumeFigures:
    """Return the figures of a report, with the simulated volumes `above` any thresholds."""
    made = MadeMap(survey.plan, grid, files["OUTPUT"], monitor)
    samples = survey.samples
    levels = grid.levels
    classes = made.estimate.raster.classes
    drawn_layers = _layers_to_draw(len(levels), above)
    xy = made.on_the_picture(grid.sample_xy()[samples.first_rows])
    heights = samples.geometry.true_coordinates(samples.locations)[:, HEIGHT]
    # The sections cross in the hole that is nearest to the middle of them all.
    crossing = xy[np.nanargmin(np.linalg.norm(xy - np.nanmedian(xy, axis=0), axis=1))]

    pictures = {}
    west_to_east = []
    south_to_north = []
    areas = []
    integrals = []
    for layer in range(len(levels)):
        band = made.band(made.estimate, sorted(classes)[:-1], layer + 1)
        values = band.picture.values
        size = np.array(band.picture.size)
        crossing = np.clip(crossing, 0.001 * size, 0.999 * size)
        column, row_from_south = (crossing / size * values.shape[::-1]).astype(int)
        # Copies, so that the pictures of layers that are not drawn can be freed.
        west_to_east.append(values[-1 - row_from_south].copy())
        south_to_north.append(values[::-1, column].copy())
        areas.append(band.areas)
        integrals.append(band.integral)
        if layer in drawn_layers:
            pictures[layer] = band.picture

    def slices(file: RasterFile) -> Slices:
        drawn = {layer: made.band(file, [], layer + 1).picture for layer in drawn_layers}
        return Slices(drawn, file.scale)

    mapped_areas: Array = np.sum(areas, axis=1)
    return VolumeFigures(
        subject=survey.subject,
        levels=levels,
        estimate=Slices(pictures, made.estimate.scale),
        error=slices(files["OUTPUT_ERROR"]),
        risk=slices(files["OUTPUT_EXCEEDANCE"]) if above else None,
        sections=(np.array(west_to_east), np.array(south_to_north)),
        crossing=crossing,
        xyz=np.column_stack([xy, heights]),
        values=np.empty(0) if classes else samples.average(samples.numbers),
        volumes=np.array(areas) * levels.thicknesses[:, None] * survey.reference.metres**3,
        means=np.array(integrals) / np.where(mapped_areas > 0, mapped_areas, np.nan),
        classes=classes,
        above=above,
    )


def _layers_to_draw(layer_count: int, above: VolumesAbove | None) -> list[int]:
    """Choose evenly spaced layers, among them the one with most volume above the first limit."""
    layers = np.unique(np.rint(np.linspace(0, layer_count - 1, SLICES))).astype(int)
    if above:
        # The last row is the total of all layers.
        worst = above.mean[:-1, 0].argmax()
        layers[np.abs(layers - worst).argmin()] = worst
    return list(layers.tolist())

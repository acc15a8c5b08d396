"""A volume whose rasters are written, and what is read back from them."""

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
    cells: VolumeGrid,
    files: Mapping[str, RasterFile],
    above: VolumesAbove | None,
    monitor: Monitor,
) -> VolumeFigures:
    made, levels, samples = (
        MadeMap(survey.plan, cells, files["OUTPUT"], monitor),
        cells.levels,
        survey.samples,
    )
    classes = made.estimate.raster.classes
    even = np.unique(np.rint(np.linspace(0, len(levels) - 1, SLICES))).astype(int)
    if above:
        worst = above.mean[:-1, 0].argmax()
        even[np.abs(even - worst).argmin()] = worst
    drawn = even.tolist()
    xy = made.on_the_picture(cells.sample_xy()[samples.first_rows])
    xyz = np.column_stack([xy, samples.locations[:, HEIGHT] / samples.in_holes.volume.exaggeration])
    # Through the hole that is nearest to the middle of them all.
    crossing = xy[np.nanargmin(np.linalg.norm(xy - np.nanmedian(xy, axis=0), axis=1))]
    pictures, rows, columns, areas, integrals = {}, [], [], [], []
    for layer in range(len(levels)):
        band = made.band(made.estimate, sorted(classes)[:-1], layer + 1)
        values, size = band.picture.values, np.array(band.picture.size)
        crossing = np.clip(crossing, 0.001 * size, 0.999 * size)
        column, row = (crossing / size * values.shape[::-1]).astype(int)
        rows.append(values[-1 - row].copy())
        columns.append(values[::-1, column].copy())
        areas.append(band.areas)
        integrals.append(band.integral)
        pictures.update({layer: band.picture} if layer in drawn else {})

    def slices(file: RasterFile) -> Slices:
        return Slices(
            {layer: made.band(file, [], layer + 1).picture for layer in drawn}, file.scale
        )

    mapped: Array = np.sum(areas, axis=1)
    return VolumeFigures(
        survey.subject,
        levels,
        Slices(pictures, made.estimate.scale),
        slices(files["OUTPUT_ERROR"]),
        slices(files["OUTPUT_EXCEEDANCE"]) if above else None,
        (np.array(rows), np.array(columns)),
        crossing,
        xyz,
        np.empty(0) if classes else samples.average(samples.numbers),
        np.array(areas) * levels.thicknesses[:, None] * survey.reference.metres**3,
        np.array(integrals) / np.where(mapped > 0, mapped, np.nan),
        classes,
        above,
    )

"""Maps and sites that lie far from all samples."""

from __future__ import annotations

import math

import numpy as np

from ...core import Grid, InputError
from ...core.arrays import Array, diagonal, seeded_subset
from ...core.geometry.axes import PLAIN
from ...core.messages import named, tr
from ..framework.run import Run
from ..parameters.area import AreaSettings
from ..sources.survey import Survey
from ..spatial.georeference import Crs

# In diagonals of the survey. No fitted range reaches farther.
_ELSEWHERE = 3.0


def check_place(
    run: Run, area: AreaSettings, survey: Survey, grid: Grid, crs: Crs, sample_xy: Array
) -> None:
    """Refuses a map that would be flat. A single cell is a question about one place, and gets its answer."""
    if (grid.cells_of(sample_xy) >= 0).any():
        return
    west, south, east, north = grid.extent
    nearest = np.clip(np.nan_to_num(sample_xy), (west, south), (east, north))
    lattice = Grid(west, north, (east - west) / 20, (north - south) / 20, 20, 20).centres()
    probes = survey.reference.points(
        np.vstack([nearest[seeded_subset(len(nearest), 500)], lattice]), crs
    )
    gap = _gap(survey, probes)
    what = "MASK" if area.mask else "TEMPLATE" if area.template else "EXTENT"
    if gap > _ELSEWHERE * diagonal(survey.samples.locations) and grid.rows * grid.columns > 1:
        x, y = np.median(survey.xy, axis=0)
        raise InputError(
            tr(
                "{what} lies far from all samples, so the map would be flat. The samples are around {x:.8g}, "
                "{y:.8g} ({crs}), and the map around {east:.8g}, {north:.8g} ({map_crs}). Check both CRSs, "
                "INPUT_CRS, the signs of the coordinates, and that x and y are not swapped.",
                what=named(what),
                x=x,
                y=y,
                crs=survey.reference.crs.authid() or "?",
                east=(west + east) / 2,
                north=(south + north) / 2,
                map_crs=crs.authid() or "?",
            )
        )
    warn_if_far(run, survey, probes, tr("The extent"))


def warn_if_far(run: Run, survey: Survey, points: Array, what: str) -> None:
    """Warns if all of `points` lie farther from the samples than those are from each other."""
    gap = _gap(survey, points)
    if diagonal(survey.samples.locations) < gap < math.inf:
        run.monitor.warn(
            tr(
                "{what} lies far from all samples, at least {distance} away. The results there say "
                "nothing. Check it and its CRS.",
                what=named(what),
                distance=survey.subject.distance(gap),
            )
        )


def _gap(survey: Survey, points: Array) -> float:
    """From the box of the samples to the nearest of `points`."""
    locations, points = survey.samples.locations, points[np.isfinite(points).all(axis=1)]
    shared = slice(min(points.shape[1], PLAIN.stop))
    locations, points = locations[:, shared], points[:, shared]
    gaps = np.linalg.norm(
        points - np.clip(points, locations.min(axis=0), locations.max(axis=0)), axis=1
    )
    return float(gaps.min(initial=math.inf))

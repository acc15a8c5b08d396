"""The sites of TARGETS: points, or polygons as blocks."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
from qgis.core import QgsGeometry

from ....core import Grid, InputError
from ....core.arrays import Array, seeded_subset
from ....core.messages import tr
from ....core.predictors.areas import MOST_POINTS, points_a_side
from ....core.survey.sites import Sites
from ..outputs.layers import Rows
from ..outputs.originals import original_rows
from ..run import Run
from .output_grid import warn_if_far
from .points import Geometry, PointSource
from .polygons import Polygons, in_crs
from .survey import Survey


class Targets:
    """A row for each point or polygon, in order. `usable` marks those that are among the sites of `groups`.

    `block_points` allows polygons, and is how finely to cut them up at the least.
    """

    def __init__(
        self, run: Run, survey: Survey, source: PointSource, block_points: int | None = None, reach: float = math.inf
    ) -> None:
        self._survey, self._source = survey, source
        self._features = [] if self._source.table else list(self._source.features())
        if self._source.geometry == Geometry.PolygonGeometry:
            if block_points is None:
                raise InputError(tr("Classes have no mean over a polygon. Give points as TARGETS."))
            self._crs, blocks = survey.crs_of(self._source.crs, "TARGETS"), []
            for feature in self._features:
                run.monitor.check()
                blocks.append(self._block(feature.geometry(), block_points, reach))
            self._xy, self._owner = np.empty((0, 2)), np.arange(len(blocks))
            self.groups, self.usable = (
                [block for block in blocks if block],
                np.array([bool(block) for block in blocks], bool),
            )
        else:
            points = self._source.read([], run.monitor.part(0, 0))
            (self._xy, self._crs), self._owner = survey.beside(self._source, points), points.feature
            sites, self.usable = survey.sites(self._xy, self._crs)
            self.groups = [sites]
        if not self.usable.all():
            run.monitor.warn(
                tr(
                    "{count} target sites have no place, do not fit their CRS or lack a covariate, and are left empty.",
                    count=int((~self.usable).sum()),
                )
            )
        if not len(self.usable):
            run.monitor.warn(tr("TARGETS holds no sites."))
        self.groups = self.groups or [survey.sites(np.empty((0, 2)), self._crs)[0]]
        warn_if_far(run, survey, np.vstack([sites.points for sites in self.groups]), "TARGETS")

    def rows(self) -> Rows:
        return original_rows(self._source, self._xy, self._owner, self._crs, self._features)

    def _block(self, geometry: QgsGeometry, per_side: int, reach: float) -> Sites | None:
        space = self._survey.space
        if geometry.isEmpty():
            return None
        shape = in_crs(geometry, self._crs, space.crs, space, "TARGETS")
        box = shape.boundingBox()
        corners = space.points(
            np.array([[box.xMinimum(), box.yMinimum()], [box.xMaximum(), box.yMaximum()]]), space.crs
        )
        if not (box.area() > 0 and np.isfinite(corners).all()):
            return None
        per_side = points_a_side(per_side, corners, reach, self._samples_in(shape))
        spacing = math.sqrt(max(shape.area(), box.area() / 1000)) / per_side
        rows, columns = (int(np.clip(round(side / spacing), 1, 2000)) for side in (box.height(), box.width()))
        lattice = Grid(box.xMinimum(), box.yMaximum(), box.width() / columns, box.height() / rows, rows, columns)
        xy: Array = lattice.centres()[Polygons([shape]).inside(lattice, lattice.whole)]
        if not len(xy):
            xy = np.array([(vertex.x(), vertex.y()) for vertex in shape.vertices()])
        xy = xy[seeded_subset(len(xy), MOST_POINTS)]
        sites = self._survey.sites(xy.mean(axis=0, keepdims=True), space.crs, xy - xy.mean(axis=0))[0]
        return replace(sites, area=True) if len(sites) else None

    def _samples_in(self, shape: QgsGeometry) -> int:
        """About how many: those in its box, times the share of the box that it fills."""
        box, (x, y) = shape.boundingBox(), self._survey.xy.T
        inside = (x >= box.xMinimum()) & (x <= box.xMaximum()) & (y >= box.yMinimum()) & (y <= box.yMaximum())
        return round(int(inside.sum()) * shape.area() / box.area())

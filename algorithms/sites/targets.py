"""The sites of TARGETS: points, or polygons as blocks."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
from qgis.core import QgsGeometry

from ...core import Grid, InputError
from ...core.arrays import Array, seeded_subset
from ...core.data.sites import Sites
from ...core.messages import tr
from ...core.models.areas import MOST_POINTS, points_a_side
from ..framework.run import Run
from ..sources.points import Geometry, PointSource
from ..sources.survey import Survey
from ..spatial.polygons import Polygons, in_crs
from .remote import warn_if_far


class Targets:
    """A row for each point or polygon, in order. `usable` marks those that are among the sites of `groups`.

    Each row is at `xy` in `crs`, and is all or part of its `owner` among the `features` of the `source`.
    `block_points` allows polygons, and is how finely to cut them up at the least.
    """

    def __init__(
        self,
        run: Run,
        survey: Survey,
        source: PointSource,
        block_points: int | None = None,
        reach: float = math.inf,
    ) -> None:
        self._survey, self.source = survey, source
        self.features = [] if self.source.table else list(self.source.features())
        if self.source.geometry == Geometry.PolygonGeometry:
            if block_points is None:
                raise InputError(tr("Classes have no mean over a polygon. Give points as TARGETS."))
            self.crs, blocks = survey.crs_of(self.source.crs, "TARGETS"), []
            for feature in self.features:
                run.monitor.check()
                blocks.append(self._block(feature.geometry(), block_points, reach))
            self.xy, self.owner = np.empty((0, 2)), np.arange(len(blocks))
            self.groups = [block for block in blocks if block]
            self.usable = np.array([bool(block) for block in blocks], bool)
        else:
            self.xy, self.crs, self.owner, sites, self.usable = survey.targets(
                self.source, run.monitor.part(0, 0)
            )
            self.groups = [sites]
        if not self.usable.all():
            run.monitor.warn(
                tr(
                    "{count} target [site has|sites have] no place, [does|do] not fit their CRS or [lacks|lack] a "
                    "covariate, and [is|are] left empty. Any that barriers cut off from all samples count too.",
                    count=int((~self.usable).sum()),
                )
            )
        if not len(self.usable):
            run.monitor.warn(tr("TARGETS holds no sites."))
        self.groups = self.groups or [survey.sites(np.empty((0, 2)), self.crs)[0]]
        warn_if_far(run, survey, np.vstack([sites.points for sites in self.groups]), "TARGETS")

    def _block(self, geometry: QgsGeometry, per_side: int, reach: float) -> Sites | None:
        reference = self._survey.reference
        if geometry.isEmpty():
            return None
        shape = in_crs(geometry, self.crs, reference.crs, reference, "TARGETS")
        box = shape.boundingBox()
        corners = reference.points(
            np.array([[box.xMinimum(), box.yMinimum()], [box.xMaximum(), box.yMaximum()]]),
            reference.crs,
        )
        if not (box.area() > 0 and np.isfinite(corners).all()):
            return None
        per_side = points_a_side(per_side, corners, reach, self._samples_in(shape))
        spacing = math.sqrt(max(shape.area(), box.area() / 1000)) / per_side
        rows, columns = (
            int(np.clip(round(side / spacing), 1, 2000)) for side in (box.height(), box.width())
        )
        lattice = Grid(
            box.xMinimum(),
            box.yMaximum(),
            box.width() / columns,
            box.height() / rows,
            rows,
            columns,
        )
        xy: Array = lattice.centres()[Polygons([shape]).inside(lattice, lattice.whole)]
        if not len(xy):
            xy = np.array([(vertex.x(), vertex.y()) for vertex in shape.vertices()])
        xy = xy[seeded_subset(len(xy), MOST_POINTS)]
        sites = self._survey.sites(
            xy.mean(axis=0, keepdims=True), reference.crs, xy - xy.mean(axis=0)
        )[0]
        return replace(sites, area=True) if len(sites) else None

    def _samples_in(self, shape: QgsGeometry) -> int:
        """About how many: those in its box, times the share of the box that it fills."""
        box, (x, y) = shape.boundingBox(), self._survey.xy.T
        inside = (
            (x >= box.xMinimum())
            & (x <= box.xMaximum())
            & (y >= box.yMinimum())
            & (y <= box.yMaximum())
        )
        return round(int(inside.sum()) * shape.area() / box.area())

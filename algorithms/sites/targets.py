"""The sites of the layer TARGETS: points to predict at, or polygons whose means are wanted.

The mean of a polygon comes from block kriging, for which the polygon is discretised by a regular
lattice of points (Journel and Huijbregts, 1978).
"""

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
from ..sources.points import GeometryType, PointSource
from ..sources.survey import Survey
from ..spatial.polygons import Polygons, in_crs
from .remote import warn_if_far

_MOST_LATTICE_POINTS_A_SIDE = 2000
# A sliver is discretised as if it filled at least one part in so many of its bounding box.
_THINNEST_SLIVER = 1000


class Targets:
    """The target sites, with a row for each point or polygon in the order of their layer.

    Attributes
    ----------
    source, features
        The layer and its features, from which the output copies shapes and attributes.
    xy, crs
        The place (rows, 2) of each point. Polygons have none.
    owner
        The index (rows,) of each row's feature. A multipoint has several rows.
    usable
        A mask (rows,) of the rows that can be predicted.
    groups
        The sites of the usable rows, in order: one group of all points, or one for each polygon.
    """

    def __init__(
        self,
        run: Run,
        survey: Survey,
        source: PointSource,
        block_points: int | None = None,
        variogram_range: float = math.inf,
    ) -> None:
        """Read the targets. Polygons are refused unless `block_points` is given.

        A polygon gets at least `block_points` a side, and more where the `variogram_range` or
        the samples inside it call for them.
        """
        self._survey = survey
        self.source = source
        self.features = [] if source.table else list(source.features())
        if source.geometry == GeometryType.PolygonGeometry:
            if block_points is None:
                raise InputError(tr("Classes have no mean over a polygon. Give points as TARGETS."))
            self.crs = survey.crs_of(source.crs, "TARGETS")
            blocks = []
            for feature in self.features:
                run.monitor.check()
                blocks.append(self._block(feature.geometry(), block_points, variogram_range))
            self.xy = np.empty((0, 2))
            self.owner = np.arange(len(blocks))
            self.usable = np.array([block is not None for block in blocks], bool)
            self.groups = [block for block in blocks if block is not None]
        else:
            self.xy, self.crs, self.owner, sites, self.usable = survey.targets(
                source, run.monitor.part(0, 0)
            )
            self.groups = [sites]
        self._warn_of_empty_rows(run)
        if not self.groups:
            # A prediction at no sites still names the columns of the output.
            self.groups = [survey.sites(np.empty((0, 2)), self.crs)[0]]
        warn_if_far(run, survey, np.vstack([sites.points for sites in self.groups]), "TARGETS")

    def _warn_of_empty_rows(self, run: Run) -> None:
        if not self.usable.all():
            run.monitor.warn(
                tr(
                    "{count} target [site has|sites have] no place, [does|do] not fit their CRS "
                    "or [lacks|lack] a covariate, and [is|are] left empty. Any that barriers cut "
                    "off from all samples count too.",
                    count=int((~self.usable).sum()),
                )
            )
        if not len(self.usable):
            run.monitor.warn(tr("TARGETS holds no sites."))

    def _block(
        self, polygon: QgsGeometry, least_a_side: int, variogram_range: float
    ) -> Sites | None:
        """Return the `polygon` as one discretised block, or None if it cannot be predicted."""
        if polygon.isEmpty():
            return None
        reference = self._survey.reference
        polygon = in_crs(polygon, self.crs, reference.crs, reference, "TARGETS")
        box = polygon.boundingBox()
        corners = reference.points(
            np.array([[box.xMinimum(), box.yMinimum()], [box.xMaximum(), box.yMaximum()]]),
            reference.crs,
        )
        if not (box.area() > 0 and np.isfinite(corners).all()):
            return None
        a_side = points_a_side(least_a_side, corners, variogram_range, self._samples_in(polygon))
        xy = _discretised(polygon, a_side)
        centre = xy.mean(axis=0, keepdims=True)
        sites, _ = self._survey.sites(centre, reference.crs, xy - centre)
        return replace(sites, area=True) if len(sites) else None

    def _samples_in(self, polygon: QgsGeometry) -> int:
        """Estimate how many samples the `polygon` holds, by its share of its bounding box."""
        box = polygon.boundingBox()
        x, y = self._survey.xy.T
        in_box = (
            (x >= box.xMinimum())
            & (x <= box.xMaximum())
            & (y >= box.yMinimum())
            & (y <= box.yMaximum())
        )
        return round(int(in_box.sum()) * polygon.area() / box.area())


def _discretised(polygon: QgsGeometry, a_side: int) -> Array:
    """Return about `a_side` squared points (q, 2) of a regular lattice inside the `polygon`.

    A polygon so thin that the lattice misses it is represented by its vertices.
    """
    box = polygon.boundingBox()
    spacing = math.sqrt(max(polygon.area(), box.area() / _THINNEST_SLIVER)) / a_side
    rows, columns = (
        int(np.clip(round(side / spacing), 1, _MOST_LATTICE_POINTS_A_SIDE))
        for side in (box.height(), box.width())
    )
    lattice = Grid(
        left=box.xMinimum(),
        top=box.yMaximum(),
        cell_width=box.width() / columns,
        cell_height=box.height() / rows,
        rows=rows,
        columns=columns,
    )
    xy = lattice.centres()[Polygons([polygon]).inside(lattice, lattice.whole)]
    if not len(xy):
        xy = np.array([(vertex.x(), vertex.y()) for vertex in polygon.vertices()])
    return xy[seeded_subset(len(xy), MOST_POINTS)]

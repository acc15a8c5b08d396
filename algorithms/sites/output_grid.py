"""The grid of a map: where its cells lie, and which of them are predicted.

The user may set the grid by a template raster, an extent, a mask or a cell size, or leave it to the
samples. Its CRS need not be theirs, so this module also turns cells into `Sites` in the samples'
own coordinates, and measures cells in the samples' unit of distance.

A cell is left empty if it lies outside the mask, if it lies outside the footprint of the samples
when there is no mask, or if it cannot be predicted: a covariate is missing, the CRS is not defined,
or barriers cut it off.
"""

from __future__ import annotations

import copy
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import compress
from typing import NamedTuple

import numpy as np
from qgis.core import (
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsCsException,
    QgsGeometry,
    QgsPointXY,
    QgsRectangle,
    QgsReferencedRectangle,
)

from ...core import Grid, InputError, LocalFrame, SoftSamples
from ...core.arrays import Array, corners
from ...core.data.sites import Sites
from ...core.geometry.dates import Dates
from ...core.geometry.footprint import Footprint
from ...core.geometry.globe import unwrapped
from ...core.geometry.grid import DEFAULT_CELLS, Window, extent_around, round_cell_size
from ...core.geometry.levels import Levels
from ...core.geometry.plots import PlotBorders
from ...core.messages import figure, listing, tr
from ...core.models.areas import points_a_cell_side
from ...core.models.composition import SitesOfParts
from ...core.models.fitted import Fitted
from ...core.simulation.realizations import Cells
from ..framework.run import Run
from ..parameters.area import AreaSettings
from ..parameters.inputs import LayerSettings
from ..sources.mask import read_mask
from ..sources.plots import Grouping
from ..sources.rasters import RasterReader
from ..sources.survey import Survey
from ..spatial.coverage import Coverage
from ..spatial.georeference import Crs, ellipsoid_of, in_degrees, untransformable
from ..spatial.polygons import Polygons, in_crs, lines_of
from .remote import check_grid_is_near

# A cell size that gives more cells than this as metres is as unlikely as it is as degrees.
_LIKELY_CELLS = 100_000_000
# The size of the lattice on which ground without samples is sought behind barriers.
_CELLS_TO_FIND_PARTS = 250_000


class TileCells(NamedTuple):
    """The cells of one tile: a `window` of the grid, and a mask of those `chosen` to be predicted.

    The mask runs row by row. In a volume it has the shape (layers, cells).
    """

    window: Window
    chosen: Array


class Lattice(NamedTuple):
    """Evenly spread cells of a map, as places `xy` (n, 2) in the grid's CRS and as `sites`."""

    xy: Array
    sites: Sites


class OutputGrid:
    """The `grid` of a map and its `crs`, as the settings of the `area` ask for them."""

    # Only a volume has layers, and a series one for each date.
    layers: Levels | Dates | None = None

    def __init__(
        self,
        run: Run,
        area: AreaSettings,
        survey: Survey,
        soft: SoftSamples | None,
        default_cells: int = DEFAULT_CELLS,
        quiet: bool = False,
        around: Array | None = None,
    ) -> None:
        """Lay out the grid, and refuse one that lies far from the samples.

        The footprint takes in any `soft` and secondary samples too. Without a cell size, the grid
        has about `default_cells`. Without an extent it lies around the samples, or else `around`
        those places (n, 2) in the samples' CRS. A grid that is never written is `quiet`: the log
        does not describe it, and the whole of its mask is kept.
        """
        self._run = run
        self._survey = survey
        self.area = area
        self.crs = area.crs if area.crs.isValid() else survey.reference.crs
        template = self._adopt_template()
        self._quiet = quiet
        self._plot_shapes = survey.plots.shapes_in(self.crs) if survey.plots else []
        polygons = self._read_mask(area.mask) if area.mask else []
        self._mask = Polygons(polygons) if polygons else None
        self.grid = self._lay_out(template, default_cells, around)
        self._all_polygons = polygons
        self._fill_only(polygons)
        self._describe(quiet)
        self._serve(survey, soft)

    def serving(self, survey: Survey) -> OutputGrid:
        """Return the same grid and mask for another `survey` in the same CRS."""
        other = copy.copy(self)
        other._serve(survey, None)
        return other

    # The cells as sites

    @property
    def cell_count(self) -> int:
        """Return the number of cells in all layers, the empty ones included."""
        layer_count = len(self.layers) if self.layers else 1
        return self.grid.rows * self.grid.columns * layer_count

    def block(self, fitted: Fitted) -> Array | None:
        """Return the offsets (q, 2) that discretise a cell for block kriging, or else None."""
        if not self.area.blocks:
            return None
        points_a_side = points_a_cell_side(
            self.area.block_points,
            self.cells_of_samples(),
            self.cell_count,
            fitted.search,
            self._run.monitor,
        )
        return self.grid.block_offsets(points_a_side)

    def tiles(
        self, cells: int, offsets: Array | None = None, parts: Sequence[Survey] = ()
    ) -> Iterator[tuple[TileCells, Sites]]:
        """Cut the grid into tiles of about so many `cells`, and yield each with its sites.

        With `offsets` from `block`, the sites are blocks. If the field is part of a whole, the
        sites also carry the same cells as the surveys of the other `parts` see them.
        """
        in_mask = 0
        beyond_footprint = 0
        spacing = self._spacing()
        for window in self.grid.windows(cells):
            if self._mask is None:
                chosen = np.ones(window.rows * window.columns, bool)
            else:
                chosen = self._mask.inside(self.grid, window)
            xy = self._chosen_centres(window, chosen)
            in_mask += len(xy)

            sites, usable = self._survey.sites(xy, self.crs, offsets)
            chosen[chosen] = usable
            self._unusable_cells += len(xy) - len(sites)
            if self._footprint is not None:
                near = self._footprint.holds(sites.points, spacing)
                chosen[chosen] = near
                sites = sites[near]
                beyond_footprint += len(near) - len(sites)

            sites = replace(sites, spacing=spacing)
            if parts:
                xy = self._chosen_centres(window, chosen)
                sites = self._with_other_parts(sites, xy, offsets, parts)
            yield TileCells(window, chosen), sites
        self._account_for_cells(in_mask, beyond_footprint)

    def overview(self, most: int) -> Sites:
        """Return sites that stand for the map: its cells, thinned evenly to about `most`."""
        return self.lattice(most).sites

    def lattice(self, most: int) -> Lattice:
        """Thin the grid evenly to about `most` cells, and return those that the map fills."""
        xy = self._centres_in_mask(self.grid.thinned(most))
        sites, usable = self._survey.sites(xy, self.crs)
        xy = xy[usable]
        if self._footprint is None:
            return Lattice(xy, sites)
        near = self._footprint.holds(sites.points, self._spacing())
        return Lattice(xy[near], sites[near])

    def cells(self) -> Cells:
        """Return all the cells to be mapped at once, row by row, as a simulation needs them."""
        indices = []
        points = []
        covariates = []
        for (window, chosen), sites in self.tiles(1 << 20):
            rows, columns = np.divmod(np.flatnonzero(chosen), window.columns)
            indices.append((window.row + rows) * self.grid.columns + window.column + columns)
            points.append(sites.points)
            if sites.covariates is not None:
                covariates.append(sites.covariates)
        index = np.concatenate(indices)
        order = np.argsort(index, kind="stable")
        index = index[order]
        sampled = self.cells_of_samples()
        return Cells(
            index=index,
            points=np.vstack(points)[order],
            of_sample=np.where(np.isin(sampled, index), np.searchsorted(index, sampled), -1),
            covariates=np.hstack(covariates)[:, order] if covariates else None,
        )

    def _with_other_parts(
        self, sites: Sites, xy: Array, offsets: Array | None, parts: Sequence[Survey]
    ) -> SitesOfParts:
        """Add to the `sites` at `xy` those of each other part, with a mask of the usable ones."""
        others = []
        for survey in parts:
            sites_of_part, usable = survey.sites(xy, self.crs, offsets)
            others.append((replace(sites_of_part, spacing=sites.spacing), usable))
        return SitesOfParts(**vars(sites), others=others)

    def _chosen_centres(self, window: Window, chosen: Array) -> Array:
        if chosen.all():
            return self.grid.centres(window)
        return self._centres(window, np.flatnonzero(chosen))

    def _centres(self, window: Window, index: Array) -> Array:
        """Return the centres (n, 2) of the cells at a row-by-row `index` into the `window`."""
        return self.grid.centres_of(
            window.row + index // window.columns, window.column + index % window.columns
        )

    def _centres_in_mask(self, grid: Grid) -> Array:
        xy = grid.centres()
        return xy if self._mask is None else xy[self._mask.inside(grid, grid.whole)]

    # The survey on the grid

    def sample_xy(self, places: Array | None = None) -> Array:
        """Return the sample rows, and then any secondary ones, in the grid's CRS: (rows, 2).

        Other `places` in the samples' CRS may be given instead. Longitudes are unwrapped, so that
        a survey across the antimeridian stays in one piece.
        """
        reference = self._survey.reference
        if places is None:
            places = np.vstack([self._survey.xy, self._survey.secondary_xy])
        xy = reference.transformed(places, reference.crs, self.crs)
        if in_degrees(self.crs) and (np.abs(xy) <= (360, 90)).all():
            return np.column_stack([unwrapped(xy[:, 0]), xy[:, 1]])
        return xy

    def cells_of_samples(self) -> Array:
        """Return the row-by-row index of the cell that holds each sample, or -1 outside."""
        return self.grid.cells_of(self.sample_xy()[self._survey.samples.first_rows])

    def barriers(self) -> QgsGeometry | None:
        """Return the barriers in the grid's CRS, widened by a cell, or None if there are none.

        The map steps between the cells beside a barrier, so contours there mean nothing.
        """
        survey = self._survey
        if survey.ground.barriers is None:
            return None
        barriers = in_crs(
            survey.ground.barriers, survey.reference.crs, self.crs, survey.reference, "BARRIERS"
        )
        cell = max(self.grid.cell_width, self.grid.cell_height)
        return barriers.simplify(cell / 10).buffer(cell, 2)

    def shoreline(self) -> list[QgsGeometry]:
        """Return the lines of any known edge that lie on the grid, in its CRS."""
        if self._survey.ground.shore is None or not self._polygons:
            return []
        water = QgsGeometry.unaryUnion([polygon.makeValid() for polygon in self._polygons])
        cell = max(self.grid.cell_width, self.grid.cell_height)
        frame = QgsGeometry.fromRect(QgsRectangle(*self.grid.extent).buffered(cell))
        outline = QgsGeometry(water.constGet().boundary()).intersection(frame)
        lines = (xyz[:, :2].tolist() for xyz in lines_of(outline) if len(xyz) > 1)
        return [QgsGeometry.fromPolylineXY([QgsPointXY(*xy) for xy in line]) for line in lines]

    def _fill_only(self, polygons: list[QgsGeometry]) -> None:
        """Make these single `polygons` the mask, or have none if there are none."""
        self._polygons = polygons
        self._mask = Polygons(polygons) if polygons else None
        self._coverage = None
        if self._mask is not None and not self._quiet:
            self._coverage = Coverage(polygons, self._mask, self.grid, self.crs)

    def _keep_to_the_group(self, grouping: Grouping) -> bool:
        """Fill only the polygons that a group is of, which for a date are all of them.

        Return whether it is a plot that shares its polygon, and so must keep near its samples.
        """
        polygons = self._all_polygons
        borders = PlotBorders([[ring[:, :2] for ring in lines_of(part)] for part in polygons])
        part_of_row, distances = borders.nearest(self.sample_xy(grouping.xy))
        ground = grouping.ground(part_of_row, len(polygons))
        if ground is None:
            self._fill_only(polygons)
            if not grouping.is_one_of_several_plots(among=distances == 0):
                return False
            self._coverage = None
            self._run.monitor.warn(
                tr(
                    "These rows are those of one plot, whose border MASK does not show. So only "
                    "the ground near them is mapped. To fill each plot, give a polygon for each."
                )
            )
            return True
        self._run.monitor.info(
            tr(
                "These rows are those of {count} of the {total} polygons of MASK. The others are "
                "left empty.",
                count=int(ground.sum()),
                total=len(polygons),
            )
        )
        self._fill_only(list(compress(polygons, ground)))
        return False

    def _serve(self, survey: Survey, soft: SoftSamples | None) -> None:
        """Set all that depends on the samples: the footprint, and the sampled parts of the mask."""
        self._survey = survey
        self._unusable_cells = 0
        self._has_told_of_the_footprint = False
        near_samples_only = self._mask is None and self.area.near_samples_only
        if survey.plots is not None:
            self._fill_only(_parts_of(compress(self._plot_shapes, survey.mapped_plots)))
        elif survey.grouping is not None and self._all_polygons:
            near_samples_only = self._keep_to_the_group(survey.grouping)
        observed = [samples.locations for samples in (survey.samples, *survey.secondary.values())]
        if soft is not None:
            observed.append(soft.coordinates)
        self._footprint = None
        if near_samples_only:
            self._footprint = self._footprint_of(np.vstack(observed))
        check_grid_is_near(self._run, self.area, survey, self.grid, self.crs, self.sample_xy())
        if self._coverage is not None and len(survey.samples) > 1:
            footprint = Footprint(np.vstack(observed), survey.reference.space.geometry)
            self._mask = self._coverage.sampled(
                footprint, self.sample_xy(), survey.reference, self._run.doubts()
            )

    def _footprint_of(self, observed: Array) -> Footprint:
        """Return the area that is filled around the `observed` places, unless a mask says which."""
        return Footprint(observed, self._survey.reference.space.geometry)

    # The size of cells, in the samples' unit of distance

    def cell_sides(self) -> tuple[float, float]:
        """Return the width and the height of the cell in the middle of the grid."""
        grid = self.grid
        reference = self._survey.reference
        middle = grid.centres_of(np.array([grid.rows // 2]), np.array([grid.columns // 2]))
        neighbours = middle + np.diag([grid.cell_width, grid.cell_height])
        steps = reference.points(neighbours, self.crs) - reference.points(middle, self.crs)
        width, height = np.linalg.norm(steps, axis=1).tolist()
        return width, height

    def cell_areas(self, index: Array) -> Array:
        """Return the area of each cell at the row-by-row `index`."""
        return self._areas_at(self._centres(self.grid.whole, index))

    def _areas_at(self, xy: Array) -> Array:
        """Return the area of a cell centred on each of `xy` (n, 2), or 0 where it is undefined."""
        grid = self.grid
        reference = self._survey.reference
        if not reference.geographic and not reference.differs(self.crs):
            return np.full(len(xy), grid.cell_width * grid.cell_height)
        across, up = (
            reference.points(xy + half_side, self.crs) - reference.points(xy - half_side, self.crs)
            for half_side in np.diag([grid.cell_width, grid.cell_height]) / 2
        )
        # The parallelogram on the sides a and b has the area sqrt(|a|² |b|² - (a·b)²).
        squared = (across**2).sum(axis=1) * (up**2).sum(axis=1) - (across * up).sum(axis=1) ** 2
        return np.nan_to_num(np.sqrt(squared))

    def _spacing(self) -> float:
        """Return the side of a square with the area of one cell.

        It is measured at a sample, and not at the middle of the grid, so that the extent of the
        map changes no estimate.
        """
        survey = self._survey
        place = survey.xy[survey.samples.first_rows[len(survey.samples) // 2]]
        xy = survey.reference.transformed(place[None], survey.reference.crs, self.crs)
        return float(np.sqrt(self._areas_at(xy)[0]))

    # Laying out the grid

    def _adopt_template(self) -> RasterReader | None:
        """Open the template raster, if there is one, and take over its CRS."""
        area = self.area
        if area.template is None:
            return None
        template = RasterReader(area.template.first, area.template.name)
        crs = self._survey.crs_of(template.crs, "TEMPLATE")
        if area.cell_size is not None or (area.crs.isValid() and crs != self.crs):
            self._run.monitor.warn(
                tr(
                    "The template sets the cell size and the CRS, so PIXEL_SIZE and TARGET_CRS "
                    "are not used."
                )
            )
        self.crs = crs
        return template

    def _read_mask(self, mask: LayerSettings) -> list[QgsGeometry]:
        """Return the single polygons of the `mask`, in the grid's CRS."""
        if self._plot_shapes:
            return _parts_of(self._plot_shapes)
        shapes, crs = read_mask(self._run, mask, self._survey)
        moved = (in_crs(shape, crs, self.crs, self._survey.reference, "MASK") for shape in shapes)
        return _parts_of(moved)

    def _lay_out(
        self, template: RasterReader | None, default_cells: int, around: Array | None
    ) -> Grid:
        """Return the grid over the first that is given of: extent, template, mask and samples."""
        size = self.area.cell_size
        extent = None if self._mask is None or template else self._mask.extent
        if self.area.extent is not None:
            box = _extent_in(self.area.extent, self.crs, self._run.context.transformContext())
            extent = box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum()
        if template:
            return template.cell.aligned(extent) if extent else template.grid
        if extent:
            if sides := self._metres_as_degrees(size, extent):
                return Grid(extent[0], extent[3], *sides, 1, 1).aligned(extent)
            if size is None:
                size = round_cell_size(extent, default_cells)
            return Grid.covering(extent, size)

        self._survey.samples.require(2)
        xy = self.sample_xy(around)
        if not np.isfinite(xy).all():
            raise untransformable("INPUT", self.crs)
        if sides := self._metres_as_degrees(size, np.concatenate(corners(xy)).tolist()):
            return Grid(0.0, 0.0, *sides, 1, 1).aligned(extent_around(xy))
        return Grid.around(xy, size, default_cells)

    def _metres_as_degrees(
        self, size: float | None, extent: Sequence[float]
    ) -> tuple[float, float] | None:
        """Return the width and height in degrees of a cell whose `size` can only mean metres.

        Users often type metres for a map in longitude and latitude. Return None if the map is not
        in degrees, or if the size makes sense as it stands.
        """
        if not size or not in_degrees(self.crs):
            return None
        west, south, east, north = extent
        # An extent that the user gave may be meant as one cell. Any other should hold a few.
        room = max(east - west, north - south) * (1.5 if self.area.extent is not None else 1 / 3)
        plausible_as_metres = size >= 0.5 or (size >= 0.1 and size > 30 * room)
        if not (size > room and plausible_as_metres):
            return None

        middle = np.array([(west + east) / 2, np.clip((south + north) / 2, -89, 89)])
        frame = LocalFrame(middle[0], middle[1], False, ellipsoid_of(self.crs))
        step = 1e-3
        metres_a_step = np.linalg.norm(frame.metres(middle + step * np.eye(2)), axis=1)
        width, height = (size * step / metres_a_step).tolist()
        if (east - west) * (north - south) > _LIKELY_CELLS * width * height:
            raise InputError(
                tr(
                    "PIXEL_SIZE is in degrees for this CRS, and {size:g} is more than the map has "
                    "room for. For cells of about {size:g} m, type {degrees}; or choose a "
                    "projected TARGET_CRS, such as UTM, to give it in metres.",
                    size=size,
                    degrees=np.format_float_positional(
                        height, 3, unique=False, fractional=False, trim="-"
                    ),
                )
            )
        self._run.monitor.info(
            tr("PIXEL_SIZE is too large for degrees, and is taken as {size:g} m.", size=size)
        )
        return width, height

    # What the user is told

    def warn_of_empty_cells(self) -> None:
        """Say why cells could not be predicted. Call this after going through the `tiles`."""
        if not self._unusable_cells:
            return
        # With plots, a cell right on the border of an unmapped one may count for that.
        explained = self._name_parts_without_samples() or self._survey.plots is not None
        if self._survey.covariates.has_rasters or not explained:
            self._run.monitor.warn(
                tr(
                    "{count} [cell is|cells are] left empty, because a covariate is missing there "
                    "or the CRS is not defined.",
                    count=self._unusable_cells,
                )
            )

    def _describe(self, quiet: bool) -> None:
        """Log the size of the grid, and warn if it is a single cell that nobody asked for."""
        monitor = self._run.monitor
        (monitor.quiet() if quiet else monitor).info(
            tr(
                "Grid: {columns} by {rows} cells of size {size}.",
                columns=self.grid.columns,
                rows=self.grid.rows,
                size=figure(self.grid.cell_width, 6),
            )
        )
        if self.grid.rows * self.grid.columns == 1 and self.area.extent is None:
            monitor.warn(
                tr(
                    "The whole map is one cell. PIXEL_SIZE is in the units of the output CRS: "
                    "degrees for longitude and latitude."
                )
            )

    def _account_for_cells(self, in_mask: int, beyond_footprint: int) -> None:
        """Refuse a map that is left without cells, and count those beyond the footprint."""
        if not in_mask:
            raise InputError(
                tr(
                    "No cell centre lies inside the mask. Check that MASK and EXTENT overlap, and "
                    "that the cells are small enough."
                )
            )
        if beyond_footprint == in_mask:
            raise no_cell_near_a_sample()
        if beyond_footprint and self._mask is None and not self._has_told_of_the_footprint:
            self._has_told_of_the_footprint = True
            self._run.monitor.info(
                tr(
                    "Of {total} cells, {count} [lies|lie] far from the samples, and [is|are] left "
                    "empty. To fill the map, give a mask or set FOOTPRINT to the whole extent.",
                    total=in_mask,
                    count=beyond_footprint,
                )
            )

    def _name_parts_without_samples(self) -> bool:
        """Log the parts that barriers cut off from all samples, and tell whether there are any."""
        detours = self._survey.ground.detours
        if detours is None:
            return False
        xy = self._centres_in_mask(self.grid.thinned(_CELLS_TO_FIND_PARTS))
        parts = detours.unsampled_parts(self._survey.reference.points(xy, self.crs))
        if not parts:
            return False
        # The land around a lake, which holds the first cell, is meant to be empty unless the mask
        # takes it in.
        only_surroundings = self._mask is None and len(parts) == 1 and parts[0][0] == 0
        tell = self._run.monitor.info if only_surroundings else self._run.monitor.warn
        places = ("({:.8g}, {:.8g})".format(*xy[part[len(part) // 2]]) for part in parts)
        tell(
            tr(
                "The barriers cut off {count} [part|parts] with no sample, left empty: {places}.",
                count=len(parts),
                places=listing(places, 5),
            )
        )
        return True


def _parts_of(shapes: Iterable[QgsGeometry]) -> list[QgsGeometry]:
    return [polygon for shape in shapes for polygon in shape.asGeometryCollection()]


def no_cell_near_a_sample() -> InputError:
    """Return the refusal of a map that lies wholly outside the footprint of its samples."""
    return InputError(
        tr("No cell lies near a sample. Check EXTENT, or set FOOTPRINT to the whole extent.")
    )


def _extent_in(
    extent: QgsReferencedRectangle, crs: Crs, context: QgsCoordinateTransformContext
) -> QgsRectangle:
    """Return the box around `extent` in `crs`. As in Processing, one that cannot move is kept."""
    if extent.crs().isValid() and crs.isValid() and extent.crs() != crs:
        transform = QgsCoordinateTransform(extent.crs(), crs, context)
        transform.setBallparkTransformsAreAppropriate(True)
        with suppress(QgsCsException):
            return transform.transformBoundingBox(extent)
    return extent

"""The cells that a run maps."""

from __future__ import annotations

import copy
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np
from qgis.core import (
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsCsException,
    QgsGeometry,
    QgsRectangle,
    QgsReferencedRectangle,
)

from ...core import Grid, InputError, LocalFrame, SoftSamples
from ...core.arrays import Array, corners
from ...core.data.sites import Sites
from ...core.geometry.footprint import Footprint
from ...core.geometry.globe import unwrapped
from ...core.geometry.grid import DEFAULT_CELLS, Window, extent_around, round_cell_size
from ...core.geometry.levels import Levels
from ...core.messages import figure, listing, tr
from ...core.models.areas import points_a_cell_side
from ...core.models.composition import SitesOfParts
from ...core.models.fitted import Fitted
from ...core.simulation.realizations import Cells
from ..framework.run import Run
from ..parameters.area import AreaSettings
from ..parameters.inputs import LayerSettings
from ..sources.mask import read_mask
from ..sources.rasters import RasterReader
from ..sources.survey import Survey
from ..spatial.coverage import Coverage
from ..spatial.georeference import Crs, ellipsoid_of, in_degrees, untransformable
from ..spatial.polygons import Polygons, in_crs
from .remote import check_place

# A cell size that gives more cells than this as metres is as unlikely as it is as degrees.
_LIKELY_CELLS = 100_000_000


class OutputGrid:
    """The `grid` and its `crs`, as the settings of the `area` ask for them.

    The footprint also takes in any `soft` and secondary samples. A grid that is never written is `quiet`.
    By default it lies `around` the samples, or else those places in their CRS.
    """

    # Of a volume.
    layers: Levels | None = None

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
        self._run, self._survey, self._around = run, survey, around
        self.area = area
        template = None
        self.crs = area.crs if area.crs.isValid() else survey.reference.crs
        if area.template is not None:
            template = RasterReader(area.template.first, area.template.name)
            crs = survey.crs_of(template.crs, "TEMPLATE")
            if area.cell_size is not None or (area.crs.isValid() and crs != self.crs):
                run.monitor.warn(
                    tr(
                        "The template sets the cell size and the CRS, so PIXEL_SIZE and TARGET_CRS are not used."
                    )
                )
            self.crs = crs
        parts = self._read_mask(area.mask) if area.mask else []
        self._mask = Polygons(parts) if parts else None
        self.grid = self._grid(template, default_cells)
        self._coverage = (
            None
            if self._mask is None or quiet
            else Coverage(parts, self._mask, self.grid, self.crs)
        )
        (run.monitor.quiet() if quiet else run.monitor).info(
            tr(
                "Grid: {columns} by {rows} cells of size {size}.",
                columns=self.grid.columns,
                rows=self.grid.rows,
                size=figure(self.grid.cell_width, 6),
            )
        )
        if self.grid.rows * self.grid.columns == 1 and area.extent is None:
            run.monitor.warn(
                tr(
                    "The whole map is one cell. PIXEL_SIZE is in the units of the output CRS: degrees "
                    "for longitude and latitude."
                )
            )
        self._serve(survey, soft)

    @property
    def cell_count(self) -> int:
        return self.grid.rows * self.grid.columns * len(self.layers or [0])

    def block(self, fitted: Fitted) -> Array | None:
        """The offsets of the points that stand for a cell, if its mean is wanted."""
        run = self._run
        if not self.area.blocks:
            return None
        least, holding = self.area.block_points, self.cells_of_samples()
        return self.grid.block_offsets(
            points_a_cell_side(least, holding, self.cell_count, fitted.search, run.monitor)
        )

    def serving(self, survey: Survey) -> OutputGrid:
        """The same grid and mask, for other samples in the same CRS."""
        other = copy.copy(self)
        other._serve(survey, None)
        return other

    def _serve(self, survey: Survey, soft: SoftSamples | None) -> None:
        run, self._survey = self._run, survey
        self._unusable = 0
        places = [one.locations for one in (survey.samples, *survey.secondary.values())]
        places += [] if soft is None else [soft.coordinates]
        near_only = self._mask is None and self.area.near_samples_only
        self._footprint = Footprint(np.vstack(places)) if near_only else None
        check_place(run, self.area, survey, self.grid, self.crs, self.sample_xy())
        if self._coverage is not None and len(survey.samples) > 1:
            footprint = Footprint(np.vstack(places))
            self._mask = self._coverage.sampled(
                footprint, self.sample_xy(), survey.reference, run.doubts()
            )

    def sample_xy(self, own: Array | None = None) -> Array:
        """The sample rows in the grid's CRS, and then any secondary ones; or other places in their `own` CRS."""
        own = np.vstack([self._survey.xy, self._survey.secondary_xy]) if own is None else own
        xy = self._survey.reference.transformed(own, self._survey.reference.crs, self.crs)
        if in_degrees(self.crs) and (np.abs(xy) <= (360, 90)).all():
            return np.column_stack([unwrapped(xy[:, 0]), xy[:, 1]])
        return xy

    def tiles(
        self, cells: int, offsets: Array | None = None, parts: Sequence[Survey] = ()
    ) -> Iterator[tuple[tuple[Window, Array], Sites]]:
        """Each window with which of its cells are to be predicted, and those as sites. `offsets` make them blocks.
        The other `parts` of a whole get them too."""
        mapped, remote, spacing = 0, 0, self._spacing()
        for window in self.grid.windows(cells):
            chosen = (
                np.ones(window.rows * window.columns, bool)
                if self._mask is None
                else self._mask.inside(self.grid, window)
            )
            xy = (
                self.grid.centres(window)
                if chosen.all()
                else self._centres(window, np.flatnonzero(chosen))
            )
            sites, usable = self._survey.sites(xy, self.crs, offsets)
            chosen[chosen] = usable
            self._unusable += len(xy) - len(sites)
            mapped += len(xy)
            if self._footprint is not None:
                near = self._footprint.holds(sites.points, spacing)
                chosen[chosen], sites = near, sites[near]
                remote += len(near) - len(sites)
            sites = replace(sites, spacing=spacing)
            if parts:
                theirs = (
                    one.sites(self._centres(window, np.flatnonzero(chosen)), self.crs, offsets)
                    for one in parts
                )
                others = [(replace(own, spacing=spacing), known) for own, known in theirs]
                sites = SitesOfParts(**vars(sites), others=others)
            yield (window, chosen), sites
        if remote:
            self._tell_of_remote(remote, mapped)
        if not mapped:
            raise InputError(
                tr(
                    "No cell centre lies inside the mask. Check that MASK and EXTENT overlap, and that "
                    "the cells are small enough."
                )
            )

    def _tell_of_remote(self, remote: int, cells: int) -> None:
        if remote == cells:
            raise InputError(
                tr(
                    "No cell lies near a sample. Check EXTENT, or set FOOTPRINT to the whole extent."
                )
            )
        self._run.monitor.info(
            tr(
                "{share:.0%} of the cells lie far from the samples, and are left empty. To fill them, give a mask or "
                "set FOOTPRINT to the whole extent.",
                share=remote / cells,
            )
        )

    def overview(self, most: int) -> Sites:
        """Sites that stand for the map: every cell, or an even lattice if there are more than `most`."""
        return self.lattice(most)[1]

    def lattice(self, most: int) -> tuple[Array, Sites]:
        """The `overview`, after its places in the grid's CRS."""
        lattice = self.grid.thinned(most)
        xy = lattice.centres()
        inside = xy if self._mask is None else xy[self._mask.inside(lattice, lattice.whole)]
        sites, usable = self._survey.sites(inside, self.crs)
        near = (
            slice(None)
            if self._footprint is None
            else self._footprint.holds(sites.points, self._spacing())
        )
        return inside[usable][near], sites[near]

    def cell_sides(self) -> tuple[float, float]:
        """Across and up, at the middle of the grid, in the samples' unit of distance."""
        grid, reference = self.grid, self._survey.reference
        middle = grid.centres_of(np.array([grid.rows // 2]), np.array([grid.columns // 2]))
        sides = np.diag([grid.cell_width, grid.cell_height])
        across, up = np.linalg.norm(
            reference.points(middle + sides, self.crs) - reference.points(middle, self.crs), axis=1
        ).tolist()
        return across, up

    def cells(self) -> Cells:
        """All the cells to be mapped, at once."""
        indices, points, covariates = [], [], []
        for (window, chosen), sites in self.tiles(1 << 20):
            rows, columns = np.divmod(np.flatnonzero(chosen), window.columns)
            indices.append((window.row + rows) * self.grid.columns + window.column + columns)
            points.append(sites.points)
            covariates += [] if sites.covariates is None else [sites.covariates]
        order = np.argsort(np.concatenate(indices), kind="stable")
        index = np.concatenate(indices)[order]
        holding = self.cells_of_samples()
        of_sample = np.where(np.isin(holding, index), np.searchsorted(index, holding), -1)
        return Cells(
            index,
            np.vstack(points)[order],
            of_sample,
            np.hstack(covariates)[:, order] if covariates else None,
        )

    def cells_of_samples(self) -> Array:
        return self.grid.cells_of(self.sample_xy()[self._survey.samples.first_rows])

    def barriers(self) -> QgsGeometry | None:
        """With the cells beside them, between which the map steps."""
        survey, grid = self._survey, self.grid
        if survey.ground.barriers is None:
            return None
        moved = in_crs(
            survey.ground.barriers, survey.reference.crs, self.crs, survey.reference, "BARRIERS"
        )
        cell = max(grid.cell_width, grid.cell_height)
        return moved.simplify(cell / 10).buffer(cell, 2)

    def _name_parts_without_samples(self) -> bool:
        """Whether any lie in the map."""
        survey, lattice = self._survey, self.grid.thinned(250_000)
        if survey.ground.detours is None:
            return False
        xy = lattice.centres()
        xy = xy if self._mask is None else xy[self._mask.inside(lattice, lattice.whole)]
        parts = survey.ground.detours.unsampled_parts(survey.reference.points(xy, self.crs))
        if parts:
            # The land around a lake is meant to be empty, unless the mask takes it in.
            meant = self._mask is None and len(parts) == 1 and parts[0][0] == 0
            (self._run.monitor.info if meant else self._run.monitor.warn)(
                tr(
                    "The barriers cut off {count} [part|parts] with no sample, left empty: {places}.",
                    count=len(parts),
                    places=listing(
                        ("({:.8g}, {:.8g})".format(*xy[one[len(one) // 2]]) for one in parts), 5
                    ),
                )
            )
        return bool(parts)

    def warn_of_empty_cells(self) -> None:
        if self._unusable and (not self._name_parts_without_samples() or self._survey.covariates):
            self._run.monitor.warn(
                tr(
                    "{count} [cell is|cells are] left empty, because a covariate is missing there or the CRS is not "
                    "defined.",
                    count=self._unusable,
                )
            )

    def cell_areas(self, index: Array) -> Array:
        """Of the cells at the row-by-row `index`, in the square of the samples' unit of distance."""
        return self._areas_at(self._centres(self.grid.whole, index))

    def _spacing(self) -> float:
        """The size of a cell at a sample, and not at the middle of the grid, so that the extent changes nothing."""
        reference = self._survey.reference
        sample = self._survey.xy[self._survey.samples.first_rows[len(self._survey.samples) // 2]]
        return float(
            np.sqrt(self._areas_at(reference.transformed(sample[None], reference.crs, self.crs))[0])
        )

    def _areas_at(self, xy: Array) -> Array:
        grid, reference = self.grid, self._survey.reference
        if not reference.geographic and not reference.differs(self.crs):
            return np.full(len(xy), grid.cell_width * grid.cell_height)
        across, up = (
            reference.points(xy + half, self.crs) - reference.points(xy - half, self.crs)
            for half in np.diag([grid.cell_width, grid.cell_height]) / 2
        )
        return np.nan_to_num(
            np.sqrt((across**2).sum(axis=1) * (up**2).sum(axis=1) - (across * up).sum(axis=1) ** 2)
        )

    def _centres(self, window: Window, index: Array) -> Array:
        return self.grid.centres_of(
            window.row + index // window.columns, window.column + index % window.columns
        )

    def _read_mask(self, mask: LayerSettings) -> list[QgsGeometry]:
        shapes, crs = read_mask(self._run, mask, self._survey)
        moved = (in_crs(shape, crs, self.crs, self._survey.reference, "MASK") for shape in shapes)
        return [part for shape in moved for part in shape.asGeometryCollection()]

    def _cell_in_degrees(
        self, size: float | None, extent: Sequence[float]
    ) -> tuple[float, float] | None:
        """The sides of a cell whose `size` can only be metres, on a map in degrees."""
        west, south, east, north = extent
        room = max(east - west, north - south) * (1.5 if self.area.extent is not None else 1 / 3)
        if not (
            in_degrees(self.crs)
            and size
            and size > room
            and (size >= 0.5 or (size >= 0.1 and size > 30 * room))
        ):
            return None
        middle = np.array([(west + east) / 2, np.clip((south + north) / 2, -89, 89)])
        ends = LocalFrame(middle[0], middle[1], False, ellipsoid_of(self.crs)).metres(
            middle + 1e-3 * np.eye(2)
        )
        width, height = (size * 1e-3 / np.linalg.norm(ends, axis=1)).tolist()
        if (east - west) * (north - south) > _LIKELY_CELLS * width * height:
            raise InputError(
                tr(
                    "PIXEL_SIZE is in degrees for this CRS, and {size:g} is more than the map has room for. For cells "
                    "of about {size:g} m, type {degrees}; or choose a projected TARGET_CRS, such as UTM, to give it "
                    "in metres.",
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

    def _grid(self, template: RasterReader | None, default_cells: int) -> Grid:
        size = self.area.cell_size
        extent = None if self._mask is None or template else self._mask.extent
        if self.area.extent is not None:
            box = _extent_in(self.area.extent, self.crs, self._run.context.transformContext())
            extent = box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum()
        if template:
            return template.cell.aligned(extent) if extent else template.grid
        if extent:
            if cell := self._cell_in_degrees(size, extent):
                return Grid(extent[0], extent[3], *cell, 1, 1).aligned(extent)
            return Grid.covering(
                extent, round_cell_size(extent, default_cells) if size is None else size
            )
        self._survey.samples.require(2)
        xy = self.sample_xy(self._around)
        if not np.isfinite(xy).all():
            raise untransformable("INPUT", self.crs)
        if cell := self._cell_in_degrees(size, np.concatenate(corners(xy)).tolist()):
            return Grid(0.0, 0.0, *cell, 1, 1).aligned(extent_around(xy))
        return Grid.around(xy, size, default_cells)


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

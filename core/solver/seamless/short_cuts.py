"""The ways to spare the cells of a fine grid a kriging each, and the choice among them by their cost."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np

from ... import tuning
from ...arrays import Array
from ...data.sites import Sites
from ...geometry.axes import DETOURS
from .far_field import FarField
from .frame import Frame, Region
from .mosaic import Mosaic, sides_of_pieces
from .patch_kriging import PatchKriging, ShortCut
from .surface import Surface

# The side of a piece, in widths of the narrowest structure. In a larger one a hill could pass between the nodes unseen.
_MOST_WIDTHS = 3


@dataclass(frozen=True)
class ShortCuts:
    """The sides of the `pieces` of some mosaics and of the `boxes` of a far field, where they pay."""

    pieces: list[Array]
    boxes: Array | None

    @classmethod
    def tried(
        cls, kriging: PatchKriging, frame: Frame, region: Region, sites: Sites, noisy: bool
    ) -> ShortCuts:
        field = _far_field(kriging, frame, region, sites)
        boxes, cost = field.cheapest()
        smooth = noisy or any(group.model.smooth for group in kriging.groups)
        # Detours bend a piece more than its facet can follow.
        level = not (frame.in_depth or kriging.members.places[DETOURS].size)
        if sites.block is not None or not level or not smooth:
            return cls([], boxes)
        return cls(
            sides_of_pieces(
                partial(_piece, kriging, frame), region, field.cell, field.direct, cost
            ),
            boxes,
        )

    def of(
        self, kriging: PatchKriging, frame: Frame, region: Region, variances: bool
    ) -> list[ShortCut]:
        """Each takes the sites that those before it leave."""

        def in_pieces(side: Array, sites: Sites) -> tuple[list[Array], Array]:
            mosaic = kriging.kept.get(
                f"mosaic {side.tolist()}", None, lambda: Mosaic(frame, region, side)
            )
            results, off = mosaic.at(sites, partial(_piece, kriging, frame), kriging.rows[-1].stop)
            return [results[rows] for rows in kriging.rows], off

        def in_boxes(side: Array, sites: Sites) -> tuple[list[Array], Array]:
            return _far_field(kriging, frame, region, sites).at(
                sites, side, *kriging.forms(variances)
            )

        boxes = [] if self.boxes is None else [partial(in_boxes, self.boxes)]
        return [*(partial(in_pieces, side) for side in self.pieces), *boxes]


def one_surface(
    kriging: PatchKriging, frame: Frame, region: Region, samples: int
) -> ShortCut | None:
    """Over the whole `region` of a survey of so many `samples`, if that is close enough.

    The choice follows from the samples alone, so a site gets the same value as a cell.
    """
    most = max(both for size, both in tuning.SURFACE_MISSES.items() if samples > size)
    found = Surface.of(
        frame, region, kriging.members.places, partial(_strongest, kriging, 4, 1.0), kriging.stacked
    )
    if found is None or not found.peaks or not found.within(kriging.estimate_rows, *most):
        return None
    surface, parts = found.surface, kriging.rows

    def on_it(sites: Sites) -> tuple[list[Array], Array]:
        results, off = surface.at(sites.points)
        return [results[rows] for rows in parts], off

    return on_it


def _piece(kriging: PatchKriging, frame: Frame, region: Region) -> Surface | None:
    if any(region.side.max() > _MOST_WIDTHS * width for _, width in frame.structures):
        return None
    # A member's cusp reaches in from just outside.
    peaks = partial(_strongest, kriging, 12, 1.2)
    found = Surface.of(
        frame, region, kriging.members.places, peaks, partial(kriging.stacked, rough=True)
    )
    if found is None or not found.within(kriging.estimate_rows, *tuning.PIECE_MISSES):
        return None
    variances = [rows.stop - 1 for rows in kriging.rows] if kriging.with_variances else []
    # Beside a sample the variance falls to the nugget, wherever the probes lie.
    allowed = [tuning.VARIANCE_MISSED_BY_A_PIECE * group.shown_nugget for group in kriging.groups]
    close = all(np.abs(found.misses[row]).max() < most for row, most in zip(variances, allowed))
    return found.surface if close else None


def _strongest(kriging: PatchKriging, count: int, reach: float, members: Array) -> Array:
    """Which of the `members` (2, k) make the sharpest peaks within `reach` half sides of a region's middle."""
    near = np.flatnonzero((np.abs(members) < reach).all(axis=0))
    return near[np.argsort(kriging.strengths[near])[-count:]]


def _far_field(kriging: PatchKriging, frame: Frame, region: Region, sites: Sites) -> FarField:
    return FarField(
        frame, region, kriging.members, kriging.groups, kriging.sways, kriging.rough, sites
    )

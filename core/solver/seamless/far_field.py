"""A short cut for fine grids: over a small box of cells, the semivariance to a distant member is a smooth surface.

So it is worked out at 6 by 6 Chebyshev nodes only, and carried as the 36 coefficients of a polynomial. A member keeps
its exact semivariances if it lies close, or if its highest coefficients show that the polynomial would not do. The
boxes follow from the samples and the cell size, and never from the extent or the tiles.

Threads wait for Python's lock between numpy calls, so each call serves many boxes.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from ... import tuning
from ...arrays import Array, batches
from ...data.sites import Sites
from ...geometry.axes import BEYOND_PLAN, PLAN
from ...variogram.anisotropy import AllPairs, Separations
from .. import blas
from ..geometry import InGroups, ToSites, site_traits
from .boxes import BASIS, TERMS, Boxes, level_nodes
from .frame import Frame, Region
from .members import Members, ModelGroup, covariances_of

# How much each coefficient tells of those that are left out. A ridge along the middle of a box has no odd degree, so
# the last but one counts too.
_DEGREES = np.indices((BASIS.order,) * 2).max(axis=0).reshape(1, TERMS)
_TELLING = (BASIS.order - 1 == _DEGREES) + 0.05 * (BASIS.order - 2 == _DEGREES)
# In sides of a box: members nearer than this are always exact, for a cusp could hide between the nodes.
_CLOSE = 0.15
# The sides that are tried, in cells.
_SIDES = np.array([14, 20, 28, 40, 56, 80])
# Where in a region they are tried, in shares of its side.
_TRIED_AT = np.array([[0.5, 0.25, 0.7], [0.45, 0.7, 0.2]])
_TILE_SIDE = 256
# In the largest array of a batch.
_NUMBERS = 1 << 19


class FarField:
    """The boxes that tile `region`, and go on beyond it, for cells like those of `sites`.

    `sways` are how far an error in each member's covariance moves an estimate, for each of the `groups`. A `cell` has
    that side in the frame, and costs `direct` multiplications without a short cut.
    """

    def __init__(
        self,
        frame: Frame,
        region: Region,
        members: Members,
        groups: Sequence[ModelGroup],
        sways: Sequence[Array],
        precision: type,
        sites: Sites,
    ) -> None:
        self._frame, self._region, self._members, self._groups = frame, region, members, groups
        self._low = region.low[:, None]
        self._sways: list[Array] = [one.astype(precision) for one in sways]
        self._precision = precision
        # Its near and far members have large weights that cancel, so both must see a site at the very same place.
        self._smooth = any(group.model.smooth for group in groups)
        self._axes, self._count = frame.along_divided(members.places.T), len(members.counts)
        self.cell = sites.spacing / math.sqrt(frame.anisotropy.ratio)
        structures = len(groups[0].model.direct[0].structures) or 1
        self._semivariance = tuning.COST_OF_A_SEMIVARIANCE * structures * sites.block_points
        self.direct = self._count * (self._semivariance + self._count / 2)

    def cheapest_side(self) -> Array | None:
        """Choose the side (2, 1) of the boxes, or None if exact semivariances cost less."""
        whole = self._region.side[:, None]
        # Detours bend a large box, which a trial on level ones cannot see.
        cells = _SIDES[:4] if self._frame.geometry.has_detours else _SIDES
        divisions = np.maximum(np.rint(whole / (self.cell * cells)), 1)
        sides = whole / divisions[:, np.r_[True, np.diff(divisions).any(axis=0)]]
        sides = sides[:, self._cost(sides, 0) < self.direct]
        costs = self._tried(sides) if sides.size else np.empty(0)
        return sides[:, [costs.argmin()]] if (costs < self.direct).any() else None

    def _cost(self, sides: Array, near: Array | int) -> Array:
        """Multiplications for each cell of a box with so many `near` members. The tiles cut some boxes in two."""
        count, rows = self._count, TERMS + near
        box = tuning.COST_OF_A_BOX + TERMS * self.direct + count * rows**2
        per_cell = (
            self.cell / np.maximum(np.sqrt(sides.prod(axis=0)), 1e-6 * self.cell) + 1 / _TILE_SIDE
        ) ** 2
        return box * per_cell + near * self._semivariance + rows**2

    def _tried(self, sides: Array) -> Array:
        """The mean cost of boxes of each of `sides`."""
        centres = self._low + self._region.side[:, None] * _TRIED_AT
        nearest = AllPairs(centres, self._axes[PLAN]).lengths().argmin(axis=1)
        place, size = np.indices((len(nearest), sides.shape[1])).reshape(2, -1)
        nodes = level_nodes(
            self._frame,
            centres[:, place],
            sides[:, size],
            self._members.places[BEYOND_PLAN, nearest[place]],
        )
        near = self._expanded(nodes, sides[:, size], None)[1].sum(axis=1)
        return (
            np.minimum(self._cost(sides[:, size], near), self.direct)
            .reshape(len(nearest), -1)
            .mean(axis=0)
        )

    def at(
        self,
        sites: Sites,
        side: Array,
        weights: Sequence[Array],
        whitenings: Sequence[Array | None],
    ) -> tuple[list[Array], Array]:
        """For each group, what its `weights` (rows, k) give at the sites, and then any variance that the members
        explain; and the sites that have no result, since they are better kriged directly."""
        boxes = Boxes.of(sites.points, self._frame, self._low, side)
        block, exact = sites.block, np.zeros(len(sites), bool)
        parts: list[Array] = [
            np.empty((len(one) + (whitening is not None), len(sites)), self._precision)
            for one, whitening in zip(weights, whitenings)
        ]
        most = _NUMBERS / math.ceil(len(weights) / 4)
        for batch in batches(len(boxes.flat), most / (TERMS * self._count)):
            edges, nodes = boxes.edges[batch.start : batch.stop + 1], boxes.nodes[..., batch]
            own = (
                block
                if block is None or block.shape[2] == 1
                else block[..., boxes.sites[edges[:-1]]]
            )
            polynomials, near = self._expanded(nodes, side, own)
            dear = ~boxes.flat[batch] | (self._cost(side, near.sum(axis=1)) > self.direct)
            near[dear], exact[edges[0] : edges[-1]] = False, np.repeat(dear, np.diff(edges))
            forms = [_Forms(*three) for three in zip(polynomials, weights, whitenings)]
            numbers = (TERMS + near.sum(axis=1)) @ np.diff(edges)
            for some in batches(len(near), len(near) * most / numbers):
                own_edges = edges[some.start : some.stop + 1]
                span = slice(own_edges[0], own_edges[-1])
                chosen = sites[boxes.sites[span]]
                if boxes.further is not None and self._smooth:
                    chosen.points[:, BEYOND_PLAN] = boxes.further[:, span].T
                means = [one[0, some] for one in polynomials]
                each = self._features(
                    chosen,
                    boxes.within[:, span],
                    own_edges - span.start,
                    nodes[..., some],
                    near[some],
                    means,
                )
                for box, (members, features) in enumerate(each, some.start):
                    for part, form, one in zip(parts, forms, features):
                        form.apply(box, members, one, part[:, edges[box] : edges[box + 1]])
        position = np.empty(len(sites), np.intp)
        position[boxes.sites] = np.arange(len(sites))
        return [part.take(position, axis=1) for part in parts], boxes.sites[exact | boxes.off]

    def _expanded(
        self, nodes: Array, sides: Array, block: Array | None
    ) -> tuple[list[Array], Array]:
        """Each group's coefficients (36, boxes, k), and which members are near each box, and so have only the first."""
        origin, traits = nodes.mean(axis=(1, 2))[:, None], self._members.traits
        places, offsets = self._members.places - origin, nodes - origin[..., None]
        ends = (None, None) if traits is None else (traits[:, None], site_traits())
        points = (
            [offsets] if block is None else (offsets + one[:, None] for one in block.swapaxes(0, 1))
        )
        pairs = (
            ToSites(one.reshape(len(one), -1), places, self._precision).between(*ends)
            for one in points
        )
        at_nodes = self._mean_covariances(pairs)
        fitted = {
            id(one): blas.product(BASIS.fit, one.reshape(TERMS, -1)).reshape(TERMS, -1, self._count)
            for one in _distinct(at_nodes)
        }
        polynomials, longer = [fitted[id(one)] for one in at_nodes], sides.max(axis=0)
        halves = np.pad(sides / 2, ((0, len(self._axes) - 2), (0, 0)))[..., None]
        apart = self._axes[:, None] - self._frame.along_divided(nodes.mean(axis=1).T)[..., None]
        close = (np.abs(apart) < halves + _CLOSE * longer[:, None]).all(axis=0)
        for matrix, width in self._frame.structures:
            own = np.einsum("ij,j...->i...", matrix, apart)
            room = np.einsum("ij,j...->i...", np.abs(matrix), halves)
            # A cusp is as long as its own ellipse makes it. A structure that is narrow beside the box could pass
            # between the nodes unseen, so all that it reaches is close.
            margin = np.maximum(
                _CLOSE * np.hypot.reduce(room) * math.sqrt(2), width < longer[:, None] / 1.5
            )
            close |= (np.abs(own) < room + margin).all(axis=0)
        highest = {
            key: blas.product(_TELLING, np.abs(one).reshape(TERMS, -1)).reshape(close.shape)
            for key, one in fitted.items()
        }
        risks = np.max(
            [highest[id(one)] * sway for one, sway in zip(at_nodes, self._sways)], axis=0
        )
        near = close | _too_rough(risks * ~close)
        for one in fitted.values():
            # With their means left in, near and far members have no step between them for the variance to cancel.
            one[1:, near] = 0.0
        return polynomials, near

    def _features(
        self,
        sites: Sites,
        within: Array,
        edges: Array,
        nodes: Array,
        near: Array,
        means: list[Array],
    ) -> Iterator[tuple[Array, list[Array]]]:
        """For each box, whose `sites` lie between the `edges`: the members that are `near`, and each group's features
        (36 + near, sites). Those are the polynomials, and then the exact covariances with these members, less
        their `means` (boxes, k) over the box."""
        (box, members), counts, sizes = np.nonzero(near), near.sum(axis=1), np.diff(edges)
        ends = [np.r_[0, np.cumsum(one)].tolist() for one in (counts, sizes, counts * sizes)]
        groups = list(zip(*(map(slice, one, one[1:]) for one in ends)))
        centres, traits = nodes.mean(axis=1), self._members.traits
        places, offsets = (
            self._members.places[:, members] - centres[:, box],
            np.repeat(centres, sizes, axis=1),
        )
        np.subtract(sites.points.T, offsets, out=offsets)
        sides = (
            (None, None)
            if traits is None
            else (np.repeat(traits[:, members], sizes[box], axis=1), site_traits()[:, 0])
        )
        points = (
            [offsets]
            if sites.block is None
            else (offsets + one for one in sites.block.swapaxes(0, 1))
        )
        exact = self._mean_covariances(
            InGroups(places, one, self._precision, groups).between(*sides) for one in points
        )
        along = BASIS.at(within.astype(self._precision))
        distinct = {
            id(one): (one, mean[box, members, None]) for one, mean in zip(exact, means)
        }.values()
        for rows, columns, pairs in groups:
            made, size = {}, columns.stop - columns.start
            for one, mean in distinct:
                made[id(one)] = features = np.empty(
                    (TERMS + rows.stop - rows.start, size), self._precision
                )
                basis = features[:TERMS].reshape(len(along), len(along), size)
                np.multiply(along[:, None, 0, columns], along[None, :, 1, columns], out=basis)
                np.subtract(one[pairs].reshape(-1, size), mean[rows], out=features[TERMS:])
            yield members[rows], [made[id(one)] for one in exact]

    def _mean_covariances(self, pairs: Iterable[Separations]) -> list[Array]:
        """For each group, over the points of a block."""
        each = (list(covariances_of(self._groups, one)) for one in pairs)
        totals, count = next(each), 1
        for count, more in enumerate(each, 2):  # noqa: B007
            for total, one in zip(_distinct(totals), _distinct(more)):
                total += one
        for total in _distinct(totals) if count > 1 else ():
            total /= count
        return totals


def _distinct(arrays: list[Array]) -> list[Array]:
    """Groups that differ only in their nugget share theirs."""
    return list({id(one): one for one in arrays}.values())


def _too_rough(risks: Array) -> Array:
    """The members to keep exact, so that the `risks` (boxes, k) of all others add up to less than the tolerance."""
    ordered = np.sort(risks)
    beyond = np.cumsum(ordered * ordered, axis=1) >= tuning.FAR_FIELD_TOLERANCE**2
    return risks >= np.where(beyond, ordered, np.inf).min(axis=1, keepdims=True)


class _Forms:
    """What turns the features of some boxes into one group's results: a linear form, and for variances a quadratic."""

    def __init__(self, polynomials: Array, weights: Array, whitening: Array | None) -> None:
        flat, self._weights, self._whitening = (
            polynomials.reshape(-1, polynomials.shape[2]),
            weights,
            whitening,
        )
        self._kriged = blas.product(weights, flat.T).reshape(len(weights), TERMS, -1)
        if whitening is not None:
            self._whitened = blas.product_with_triangle(flat, whitening).reshape(polynomials.shape)

    def apply(self, box: int, near: Array, features: Array, into: Array) -> None:
        rows = len(self._weights)
        into[:rows] = blas.product(
            np.concatenate([self._kriged[..., box], self._weights[:, near]], axis=1), features
        )
        if self._whitening is not None:
            # The form is symmetric, so its triangle gives half of it in half the time.
            half = blas.upper_products(
                np.concatenate([self._whitened[:, box], self._whitening[near]])
            )
            half.flat[:: len(half) + 1] /= 2
            into[-1] = 2 * np.einsum(
                "in,in->n", blas.transposed_triangular_product(half, features), features
            )

"""Distances within neighbour sets, and from them to their sites. Every model kriged there shares them."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..arrays import Array, batches
from ..geometry.axes import DETOURS, PLAIN, PLAN
from ..lazy import lazy
from ..variogram.anisotropy import AllPairs, Directions, Separations, Traits
from ..variogram.model import Variogram
from . import blas
from .factor import at_sites

# Sets of more members than this are solved one at a time.
LARGE = 96
_BAND_NUMBERS = 1 << 17


class SetGeometry:
    """The `coordinates` (d, k, sets) of the members of some neighbour sets. Distances get the type `precision`.
    In cokriging they have `traits` (3, k, sets)."""

    def __init__(
        self, coordinates: Array, precision: type = np.float64, traits: Array | None = None
    ) -> None:
        self.coordinates, self.precision, self.traits = coordinates, precision, traits
        self.size, self.sets = coordinates.shape[1:]

    @lazy
    def _starts(self) -> list[int]:
        return [row * (2 * self.size - row - 1) // 2 for row in range(self.size + 1)]

    @lazy
    def _pairs(self) -> Separations:
        offsets: Array = (self.coordinates - self.coordinates[:, :1]).astype(
            self.precision, copy=False
        )
        vectors: Array = np.empty((len(offsets), self._starts[-1], self.sets), self.precision)
        for row in range(self.size - 1):
            into = vectors[:, self._starts[row] : self._starts[row + 1]]
            np.subtract(offsets[:, row + 1 :], offsets[:, row, None], out=into)
        vectors = with_one_detour(vectors)
        if self.traits is None:
            return Separations(vectors)
        return Separations(vectors).between(
            *(self.traits[:, end] for end in np.triu_indices(self.size, 1))
        )

    def gamma_rows(self, model: Variogram) -> Iterator[Array]:
        """For each member in turn, its semivariance without the nugget to the members after it."""
        gamma = model.structured(self._pairs)
        for row in range(self.size):
            yield gamma[self._starts[row] : self._starts[row + 1]]


class SingleSet(SetGeometry):
    """One set, large enough that its matrix is better made in bands of rows and factorised by LAPACK."""

    # Models that differ only in their nugget follow each other, and share this.
    _latest: tuple[object, Array] | None = None

    @lazy
    def offsets(self) -> Array:
        """From the first member to each: (d, k)."""
        return (self.coordinates[..., 0] - self.coordinates[:, :1, 0]).astype(
            self.precision, copy=False
        )

    @lazy
    def _whole(self) -> Separations:
        return self._band(slice(0, self.size))

    def _band(self, rows: slice) -> Separations:
        pairs, traits = AllPairs(self.offsets[:, rows], self.offsets[:, rows.start :]), self.traits
        return (
            pairs
            if traits is None
            else pairs.between(traits[:, rows], traits[:, None, rows.start :, 0])
        )

    def forget(self) -> None:
        """Frees the distances, once every model is solved."""
        self._latest = None
        vars(self).pop("_whole", None)

    def gamma_bands(self, model: Variogram) -> Iterator[tuple[slice, Array]]:
        """Runs of members, each with its semivariances without the nugget to the members from its first one on."""
        if self.size**2 <= _BAND_NUMBERS:
            latest = self._latest
            if latest is None or latest[0] is not model.structures:
                self._latest = latest = model.structures, model.structured(self._whole)
            yield slice(0, self.size), latest[1]
            return
        for rows in batches(self.size, _BAND_NUMBERS // self.size):
            yield rows, model.structured(self._band(rows))

    def gamma_rows(self, model: Variogram) -> Iterator[Array]:
        for _, gamma in self.gamma_bands(model):
            for row, line in enumerate(gamma):
                yield line[row + 1 :, None]


def with_one_detour(vectors: Array) -> Array:
    """Return `vectors` (d, ...) with the length of their detours in place of the detours.

    No anisotropy tells the axes of detours apart, so one will do for all.
    """
    detours = vectors[DETOURS]
    if len(detours) < 2:
        return vectors
    lengths = np.sqrt(np.einsum("d...,d...->...", detours, detours))
    return np.concatenate([vectors[PLAIN], lengths[None]])


def set_geometry(
    coordinates: Array, precision: type = np.float64, traits: Array | None = None
) -> SetGeometry:
    _, size, sets = coordinates.shape
    return (SingleSet if sets == 1 and size > LARGE else SetGeometry)(
        coordinates, precision, traits
    )


def site_traits(places: Array | None = None) -> Array:
    """Of sites at the sampled `places` (n,), or else at none, against members in rows: (3, 1, n or 1)."""
    places = np.full(1, -1) if places is None else places
    return np.array(Traits(variable=0 * places, place=places, samples=0 * places + 1))[:, None]


class ToSites(Separations):
    """From each of the points `members` (d, k) to each of `sites` (d, n), by one matrix product.

    That is several times quicker than subtracting, and accurate enough if the origin lies among the sites. Where
    that cannot be, or a short distance must be known `finely`, the product is in double precision.
    """

    def __init__(self, members: Array, sites: Array, precision: type, finely: bool = False) -> None:
        self._members, self._sites, self._precision, self._finely = (
            members,
            sites,
            precision,
            finely,
        )
        self._lengths = {}

    def _squared(self, anisotropy: Directions) -> Array:
        members, sites = anisotropy.stretch(self._members), anisotropy.stretch(self._sites)
        # Sites on both sides of a barrier have no origin among them.
        detours = np.abs(sites[DETOURS]).max(initial=0)
        apart = detours > 0 and detours > 3 * np.abs(sites[PLAN]).max(initial=0)
        precision = np.float64 if apart or self._finely else self._precision
        left: Array = np.empty((len(sites) + 2, members.shape[1]), precision)
        right: Array = np.empty((len(sites) + 2, sites.shape[1]), left.dtype)
        left[:-2], left[-2], left[-1] = -2 * members, np.einsum("dk,dk->k", members, members), 1
        right[:-2], right[-2], right[-1] = sites, 1, np.einsum("dn,dn->n", sites, sites)
        squared: Array = self._product(left, right).astype(self._precision, copy=False)
        return np.abs(squared, out=squared)

    def _product(self, left: Array, right: Array) -> Array:
        return blas.product(left.T, right)


class InGroups(ToSites):
    """From the members of each group to its own sites. The `groups` slice both, and the one row of their pairs."""

    def __init__(
        self,
        members: Array,
        sites: Array,
        precision: type,
        groups: list[tuple[slice, slice, slice]],
    ) -> None:
        super().__init__(members, sites, precision)
        self._groups = groups

    def _product(self, left: Array, right: Array) -> Array:
        squared = np.empty(self._groups[-1][2].stop, left.dtype)
        for members, sites, pairs in self._groups:
            blas.product(left[:, members].T, right[:, sites], squared[pairs])
        return squared


class SiteGeometry:
    """Sites at `points` (d, n), each tied to set `chosen[j]`, and either points or blocks of offsets (d, q, n or 1)."""

    def __init__(
        self,
        sets: SetGeometry,
        chosen: Array,
        points: Array,
        block: Array | None,
        places: Array | None = None,
    ) -> None:
        self.chosen, self.block = chosen, block
        vectors: Array = (points[:, None] - at_sites(sets.coordinates, chosen)).astype(
            sets.precision, copy=False
        )
        self.separations = Separations(
            vectors if block is None else vectors[:, :, None] + block[:, None]
        )
        if sets.traits is not None:
            ends = at_sites(sets.traits, chosen), site_traits(places)
            self.separations.between(*(end if block is None else end[:, :, None] for end in ends))

    def gamma(self, model: Variogram) -> Array:
        """The mean semivariance without the nugget between each member and its site: (k, n)."""
        gamma = model.structured(self.separations)
        return gamma if self.block is None else gamma.mean(axis=1)

    def own_variance(self, model: Variogram) -> Array | float:
        """What the site adds to every error variance: the nugget for a point, less the spread within for a block."""
        return model.nugget if self.block is None else -gamma_within(model, self.block)


def gamma_within(model: Variogram, block: Array) -> Array:
    """The mean semivariance without the nugget between the points of each of the blocks (d, q, n)."""
    _, count, sites = block.shape
    total = np.zeros(sites)
    for rows in batches(count, 200_000 // (count * sites)):
        total += model.structured(Separations(block[:, rows, None] - block[:, None])).sum(
            axis=(0, 1)
        )
    return total / count**2

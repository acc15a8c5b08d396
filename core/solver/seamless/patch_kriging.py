"""Kriging from one set of members, around coefficients that are known but for their error.

The members krige what the overall drift leaves. With u the part of the drift's terms at a site that the weights do not
reproduce, and V the coefficients' covariance, the variance grows by uᵀVu. With every sample as a member, that is
ordinary or universal kriging exactly.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ... import tuning
from ...arrays import Array, batches
from ...data.sites import Sites
from ...lazy import lazy
from ...variogram.anisotropy import Separations
from .. import blas
from ..geometry import ToSites, site_traits
from ..systems import Systems
from .far_field import FarField
from .frame import Frame, Region
from .members import Members, ModelGroup, covariances_of
from .overall import Coefficients

_SITE_NUMBERS = 1 << 17


@dataclass(frozen=True)
class _Solved:
    """`weights` (rows, k) turn covariances into the kriged residual of each column. If the `triangle` of the
    factorisation is kept, for variances, they go on to give each kriged term."""

    group: ModelGroup
    coefficients: Coefficients
    residuals: Array
    weights: Array
    triangle: Array
    regularised: bool
    least_pivot: float

    @classmethod
    def of(
        cls,
        members: Members,
        with_variances: bool,
        group: ModelGroup,
        coefficients: Coefficients,
        known: Systems | None,
    ) -> _Solved:
        residuals = members.values[group.columns] - np.einsum(
            "ct,tk->ck", coefficients.estimates, members.terms
        )
        systems = known or members.systems(group, residuals)
        factor, right = (
            systems.factor,
            np.vstack([residuals, members.terms]) if with_variances else residuals,
        )
        whitened = blas.triangular_solve(factor.triangle, right.T, True)
        weights = np.ascontiguousarray(blas.triangular_solve(factor.triangle, whitened, False).T)
        triangle, pivot = (
            factor.triangle if with_variances else np.empty(0),
            factor.least_pivot / max(group.level, 1.0),
        )
        return cls(
            group, coefficients, residuals, weights, triangle, bool(systems.regularised[0]), pivot
        )

    @lazy
    def whitening(self) -> Array:
        return blas.triangular_inverse(self.triangle)

    def precisions(self, slots: Array) -> Array:
        """The entries `slots` of the inverse matrix's diagonal."""
        if 3 * len(slots) > len(self.triangle):
            return np.einsum("ki,ki->k", self.whitening, self.whitening)[slots]
        units = np.arange(len(self.triangle))[:, None] == slots
        return self.explained(units.astype(self.triangle.dtype), overwrite=True)

    def explained(self, covariances: Array, overwrite: bool) -> Array:
        """The variance that the members explain at each site. Inverting the triangle pays only for many sites."""
        if "whitening" in vars(self) or covariances.shape[1] > len(covariances):
            whitened = blas.transposed_triangular_product(self.whitening, covariances, overwrite)
        else:
            whitened = blas.triangular_solve(self.triangle, covariances, True)
        return np.einsum("kn,kn->n", whitened, whitened)


class PatchKriging:
    """Its results are arrays with a column for each site. Their rows are the kriged residuals of the groups' columns
    in turn; then with `variances` each group's variance before the site's own share; then each one's smoothing."""

    def __init__(
        self,
        members: Members,
        groups: Sequence[ModelGroup],
        coefficients: Sequence[Coefficients],
        with_variances: bool,
        each: Callable[..., Iterable[Any]] = map,
        known: Sequence[Systems] | None = None,
    ) -> None:
        """`each` goes through the groups, whose systems may be `known`."""
        self.members, self.groups, self.with_variances, self._each = (
            members,
            groups,
            with_variances,
            each,
        )
        solve = partial(_Solved.of, members, with_variances)
        self._solved: list[_Solved] = list(
            each(solve, groups, coefficients, known or [None] * len(groups))
        )
        self.regularised = any(one.regularised for one in self._solved)
        self.least_pivot = min(one.least_pivot for one in self._solved)
        self._centre = np.sort(members.places)[:, len(members.counts) // 2, None]
        self._columns = len(members.values)
        members.geometry.forget()
        self.bytes = sum(
            2 * one.triangle.nbytes + 4 * one.weights.nbytes for one in self._solved
        ) + 200 * len(members.counts)

    def _blank(self, sites: int, variances: bool) -> Array:
        return np.empty((self._columns + 2 * len(self._solved) * variances, sites))

    def at(self, sites: Sites, terms: Array, variances: bool) -> Array:
        """Krige the sites from their exact covariances with every member."""
        return self._combined(self._directly(sites, variances), terms, variances)

    def far_field(self, frame: Frame, region: Region, sites: Sites) -> FarField:
        """Return the far-field expansion of the members over `region`, for cells like `sites`."""
        return FarField(frame, region, self.members, self.groups, self.sways, self.rough, sites)

    def through_far_field(
        self, field: FarField, box_side: Array, sites: Sites, terms: Array, variances: bool
    ) -> Array:
        """Krige the cells of a fine grid in the boxes of `field`, and directly where those fail."""
        parts, unserved = field.at(sites, box_side, *self._forms(variances))
        if sites.places is not None:
            # What a site shares with the samples at its own place is a spike, which no polynomial
            # follows.
            unserved = np.union1d(unserved, np.flatnonzero(sites.places >= 0))
        if len(unserved):
            for part, exact in zip(parts, self._directly(sites[unserved], variances, rough=True)):
                part[:, unserved] = exact
        return self._combined(parts, terms, variances)

    @property
    def rough(self) -> type:
        """Single precision halves the time, and its rounding is harmless unless the system magnifies it."""
        least = (
            0.005
            if any(group.model.smooth for group in self.groups)
            else tuning.PIVOT_FOR_SINGLE_PRECISION
        )
        return np.float32 if self.least_pivot > least else self.members.precision

    @lazy
    def _whitenings(self) -> list[Array]:
        # Below its diagonal a triangle holds anything.
        triangles = (
            one.triangle if one.triangle.dtype == self.rough else np.triu(one.triangle)
            for one in self._solved
        )
        return [blas.triangular_inverse(one.astype(self.rough, copy=False)) for one in triangles]

    def _forms(self, variances: bool) -> tuple[list[Array], Sequence[Array | None]]:
        """The `rough` weights of each group, and what whitens its covariances."""
        weights = [one.weights[: None if variances else len(one.residuals)] for one in self._solved]
        return [one.astype(self.rough) for one in weights], self._whitenings if variances else [
            None
        ] * len(weights)

    def _directly(self, sites: Sites, variances: bool, rough: bool = False) -> list[Array]:
        precision = self.members.precision
        parts = self._blank_parts(len(sites), variances, precision)
        count, last = len(self.members.counts), len(self._solved) - 1
        shared = len({id(one.group.model.structures) for one in self._solved}) == 1
        weights = [one.weights[: len(part) - variances] for one, part in zip(self._solved, parts)]
        ends = np.cumsum([0, *map(len, weights)]).tolist()
        for batch in batches(len(sites), max(_SITE_NUMBERS // count, 256) // sites.block_points):
            some = sites[batch] if batch.stop - batch.start < len(sites) else sites
            pairs = self._pairs(some, precision)
            for number, covariances in enumerate(
                covariances_of(self.groups, pairs, some.block_points)
            ):
                # A product with few rows takes as long as one with many.
                if shared and not number:
                    together = blas.product(np.vstack(weights), covariances)
                kriged = (
                    together[ends[number] : ends[number + 1]]
                    if shared
                    else blas.product(weights[number], covariances)
                )
                parts[number][: len(kriged), batch] = kriged
                if variances and rough:
                    whitened = blas.transposed_triangular_product(
                        self._whitenings[number], covariances
                    )
                    parts[number][-1, batch] = np.einsum("kn,kn->n", whitened, whitened)
                elif variances:
                    parts[number][-1, batch] = self._solved[number].explained(
                        covariances, overwrite=number == last
                    )
        return parts

    def _blank_parts(self, sites: int, variances: bool, precision: type) -> list[Array]:
        """For each group, rows for what its weights give and then for the variance that its members explain."""
        rows = (len(one.weights) + 1 if variances else len(one.residuals) for one in self._solved)
        return [np.empty((count, sites), precision) for count in rows]

    @lazy
    def sways(self) -> list[Array]:
        """How far an error in each member's covariance moves an estimate. The floors also guard the variance, which a
        smooth model brings down to the least pivot far from any sample."""
        floor = max(0.5, 0.01 / self.least_pivot * any(group.model.smooth for group in self.groups))
        largest = (
            np.abs(solved.weights[: len(solved.residuals)]).max(axis=0) for solved in self._solved
        )
        return [np.maximum(one, max(one.mean(), floor)) for one in largest]

    def _pairs(self, sites: Sites, precision: type) -> Separations:
        """From the members to the sites, or to each point of their blocks."""
        offsets, block, traits = sites.points.T - self._centre, sites.block, self.members.traits
        if block is not None:
            offsets = (offsets[:, None] + block).reshape(len(offsets), -1)
        finely = (
            min(group.model.least_nugget for group in self.groups)
            <= tuning.NUGGET_FOR_SINGLE_PRECISION
        )
        pairs = ToSites(self.members.places - self._centre, offsets, precision, finely)
        if traits is None:
            return pairs
        return pairs.between(
            traits[..., None], site_traits(sites.places if block is None else None)
        )

    def _combined(self, parts: list[Array], terms: Array, variances: bool) -> Array:
        results, row = self._blank(terms.shape[1], variances), 0
        for number, (solved, part) in enumerate(zip(self._solved, parts)):
            columns = len(solved.residuals)
            results[row : row + columns] = part[:columns]
            row += columns
            if variances:
                unmatched = terms - part[columns:-1]
                multipliers = np.einsum("st,tn->sn", solved.coefficients.covariance, unmatched)
                variance = (
                    np.einsum("tn,tn->n", multipliers, unmatched) + solved.group.level - part[-1]
                )
                self._put_variance(results, number, variance, multipliers, terms)
        return results

    def _put_variance(
        self, into: Array, group: int, variance: Array, multipliers: Array, terms: Array
    ) -> None:
        into[self._columns + group] = variance
        into[self._columns + len(self._solved) + group] = variance - 2 * np.einsum(
            "tn,tn->n", multipliers, terms
        )

    def leaving_out(self, slots: Array, values: Array, terms: Array) -> Array:
        """The results at samples with `values` and `terms`, each without itself, in closed form. They are the members
        `slots`, or lie in them."""
        results, row = self._blank(len(slots), True), 0
        counts = self.members.counts[slots]
        diagonals = self._each(lambda solved: solved.precisions(slots), self._solved)
        for number, (solved, diagonal) in enumerate(zip(self._solved, diagonals)):
            group, columns = solved.group, len(solved.residuals)
            residuals = values[group.columns] - solved.coefficients.estimates @ terms
            # Within a pool a sample differs from the mean by the nugget alone.
            within = (counts > 1) / (group.model.nugget or 1.0)
            departures = np.vstack(
                [residuals - solved.residuals[:, slots], terms - self.members.terms[:, slots]]
            )
            weights = solved.weights[:, slots] / counts + departures * within
            alone = diagonal / counts**2 + (1 - 1 / counts) * within
            multipliers = solved.coefficients.covariance @ weights[columns:]
            precision = alone - np.einsum("tn,tn->n", multipliers, weights[columns:])
            # A sample without which the drift cannot be estimated has no precision, and cannot be predicted.
            variance = 1 / np.where(precision > 1e-9 * alone, precision, np.nan)
            results[row : row + columns] = residuals - weights[:columns] * variance
            row += columns
            self._put_variance(
                results, number, variance - group.model.nugget, multipliers * variance, terms
            )
        return results

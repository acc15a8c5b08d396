"""The seamless neighbourhood: the map that all samples would give, at a cost that grows only as their number.

A small survey is solved whole. In a large one each patch solves a system in which every sample has a part: the near
ones as they are, and the far ones pooled. Neighbouring patches overlap and are blended.
"""

from __future__ import annotations

import math
import threading
from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import partial

import numpy as np

from ... import tuning
from ...arrays import Array, batches, seeded_subset
from ...cache import Cache, Recent
from ...data.sites import Sites
from ...lazy import lazy
from ...threads import side_by_side
from .. import blas
from ..geometry import gamma_within
from ..problem import Problem, Solution
from ..systems import Systems
from .budget import pool_budgets
from .layout import Layout, WholeSurvey
from .members import Members, ModelGroup
from .overall import Coefficients, local_contrasts
from .patch_kriging import PatchKriging
from .patched import PatchedSurvey, layout_of

_CLUMP = 60
# A block of more points holds so many samples that its variance takes a large system of its own.
_MANY_POINTS = 200


class SeamlessNeighbourhood:
    """Dividing the survey waits for the first sites, and so happens where the work does: on a worker, once."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._cache = problem, Cache()

    def krige(self, sites: Sites, solution: Solution) -> None:
        with blas.single_threaded():
            self._cache.get("patchwork", None, lambda: _systems_of(self._problem)).krige(
                sites, solution
            )

    def sites_per_tile(self, block_points: int) -> int:
        problem = self._problem
        # Tiles cut through boxes and patches, so they are larger where a site costs least.
        cheap = block_points == 1 and len(problem.models) == 1 and problem.geometry.is_plane
        most = (
            (1 << 18 if cheap else 1 << 16)
            // math.ceil(block_points / 9)
            // math.ceil(len(problem.models) / 32)
        )
        return max(1 if block_points > _MANY_POINTS else 16, most)

    def cheap_to_leave_out(self, among: int, most: int) -> Array:
        """Each patch that holds one must be solved, so in a large survey they come in clumps."""
        if among <= 5 * most:
            return seeded_subset(among, most)
        # Samples are sorted by x, so a run of them is a strip, and a run of that by y is a clump.
        strips = list(batches(among, math.sqrt(among * _CLUMP)))
        clumps = [
            (strip, run) for strip in strips for run in batches(strip.stop - strip.start, _CLUMP)
        ]
        y = self._problem.locations[:, 1]
        chosen = (clumps[index] for index in seeded_subset(len(clumps), most // _CLUMP))
        return np.sort(
            np.concatenate(
                [strip.start + np.argsort(y[strip], kind="stable")[run] for strip, run in chosen]
            )
        )


def _systems_of(problem: Problem) -> _Systems:
    groups = ModelGroup.all_of(problem)
    layout = layout_of(problem, groups)
    return (
        _Patchwork(problem, groups, layout)
        if isinstance(layout, PatchedSurvey)
        else _OneSystem(problem, groups, layout)
    )


class _Systems(ABC):
    def __init__(self, problem: Problem, groups: list[ModelGroup], layout: Layout) -> None:
        self._problem, self._groups, self._layout, self._columns = (
            problem,
            groups,
            layout,
            len(problem.models),
        )
        self._overall: dict[int, Systems] = {}
        self._coefficients = side_by_side(
            partial(self._coefficients_of, layout.whole()), range(len(groups))
        )
        self._recent: Recent[tuple[Array, PatchKriging]] = Recent(tuning.KEPT_PATCH_BYTES)
        self._choices = Cache()

    def _coefficients_of(self, whole: Members, number: int) -> Coefficients:
        group = self._groups[number]
        if not len(whole.terms):
            return Coefficients.none(group)
        systems = whole.systems(group, whole.values[group.columns])
        # Whether a system overshoots depends on its values, and a drift leaves other ones to krige.
        if isinstance(self._layout, WholeSurvey) and self._problem.drift is None:
            self._overall[number] = systems
        return Coefficients.of(whole, systems.factor, self._contrasts(group, whole))

    def _contrasts(self, group: ModelGroup, whole: Members) -> Array | None:
        problem, layout = self._problem, self._layout
        hidden_share = 1 - len(whole.counts) / len(problem.locations)
        if (
            problem.drift is None
            or not len(problem.drift.covariates)
            or not hidden_share
            or problem.traits is not None
        ):
            return None
        values = layout.values(slice(None))[group.columns]
        return local_contrasts(problem, group, layout.terms.of_samples, values, hidden_share)

    def krige(self, sites: Sites, solution: Solution) -> None:
        terms, variances = self._layout.terms.at(sites), bool(len(solution.variance))
        results, regularised = self._results(sites, terms, variances or sites.left_out is not None)
        solution.events["regularised"] += int(regularised.sum())
        solution.events["overall drift dropped"] += any(one.dropped for one in self._coefficients)
        layout, row = self._layout, 0
        for number, (group, coefficients) in enumerate(zip(self._groups, self._coefficients)):
            for column, estimates in zip(group.columns, coefficients.estimates):
                estimate = results[row] + np.einsum("t,tn->n", estimates, terms)
                solution.estimate[column] = (
                    estimate * layout.deviations[column] + layout.centres[column]
                )
                row += 1
            if not variances:
                continue
            variance, smoothing = results[self._columns + number :: len(self._groups)]
            own = (
                group.model.nugget
                if sites.block is None
                else -gamma_within(group.model, sites.block)
            )
            noise = self._problem.noise_of(sites.left_out, group.columns)
            solution.variance[group.columns] = np.maximum(
                group.scales[:, None] * (variance + own) - noise, 0.0
            )
            if len(solution.smoothing):
                solution.smoothing[group.columns] = (
                    group.scales[:, None] * (smoothing + group.model.nugget) - noise
                )
        if sites.block is None and sites.left_out is None:
            solution.honour(
                self._problem, *self._problem.on_samples(sites.points, self._problem.measured)
            )

    @abstractmethod
    def _results(self, sites: Sites, terms: Array, variances: bool) -> tuple[Array, Array]:
        """The results of `PatchKriging`, and the sites where a system was regularised."""

    def _from_patch(
        self,
        patch: int,
        nodes: Array,
        kriging: PatchKriging,
        sites: Sites,
        terms: Array,
        variances: bool,
    ) -> Array:
        layout = self._layout
        if sites.left_out is not None:
            return kriging.leaving_out(
                layout.slots(nodes, sites.left_out), layout.values(sites.left_out), terms
            )
        box_side = self._box_side(patch, kriging, sites) if sites.spacing else None
        if box_side is None:
            return kriging.at(sites, terms, variances)
        field = kriging.far_field(layout.frame, layout.region(patch), sites)
        return kriging.through_far_field(field, box_side, sites, terms, variances)

    def _box_side(self, patch: int, kriging: PatchKriging, cells: Sites) -> Array | None:
        """Choose the side of the far field's boxes in a patch, or None if they do not pay.

        Sides are tried once, on the patch that stands for all that are like this one.
        """
        layout = self._layout
        typical = layout.standing_for(patch)

        def try_sides() -> Array | None:
            solved = kriging
            if typical != patch:
                solved = self._solve(self._nodes_of([typical])[typical], kriging.with_variances)
            return solved.far_field(layout.frame, layout.region(typical), cells).cheapest_side()

        kind_of_cells = (cells.spacing, cells.block_points, kriging.with_variances)
        return self._choices.get(str(typical), kind_of_cells, try_sides)

    @abstractmethod
    def _nodes_of(self, patches: list[int]) -> dict[int, Array]: ...

    @abstractmethod
    def _solve(self, nodes: Array, variances: bool = False) -> PatchKriging: ...

    def _kept(self, patch: int, variances: bool) -> tuple[Array, PatchKriging] | None:
        """The latest systems are kept, since the next tile often needs them."""
        found = self._recent.get(patch)
        return found if found and found[1].with_variances >= variances else None


class _OneSystem(_Systems):
    @lazy
    def _solving(self) -> threading.Lock:
        return threading.Lock()

    def _nodes_of(self, patches: list[int]) -> dict[int, Array]:
        return {0: np.empty(0, np.intp)}

    def _solve(self, nodes: Array, variances: bool = False) -> PatchKriging:
        known = [self._overall.pop(number) for number in sorted(self._overall)]
        return PatchKriging(
            self._layout.whole(), self._groups, self._coefficients, variances, side_by_side, known
        )

    def _results(self, sites: Sites, terms: Array, variances: bool) -> tuple[Array, Array]:
        nodes = self._nodes_of([0])[0]
        with self._solving:
            _, kriging = self._kept(0, variances) or (nodes, self._solve(nodes, variances))
            self._recent.put(0, (nodes, kriging), kriging.bytes)
        return self._from_patch(0, nodes, kriging, sites, terms, variances), np.full(
            len(sites), kriging.regularised
        )


class _Patchwork(_Systems):
    """Blends the results of overlapping patches."""

    _layout: PatchedSurvey

    @property
    def _budgets(self) -> Array:
        return self._choices.get("budgets", None, lambda: pool_budgets(self._layout, self._solve))

    def _solve(self, nodes: Array, variances: bool = False) -> PatchKriging:
        members = self._layout.members(nodes)
        kriging = PatchKriging(members, self._groups, self._coefficients, variances)
        if members.precision is np.float32 and (
            kriging.regularised or kriging.least_pivot < tuning.PIVOT_FOR_SINGLE_PRECISION
        ):
            return PatchKriging(
                self._layout.members(nodes, np.float64), self._groups, self._coefficients, variances
            )
        return kriging

    def _results(self, sites: Sites, terms: Array, variances: bool) -> tuple[Array, Array]:
        layout, regularised = self._layout, np.zeros(len(sites), bool)
        results = np.zeros((len(sites), self._columns + 2 * len(self._groups) * variances))
        shares = layout.patches.shares(layout.frame.along_divided(sites.points))
        if sites.block is not None:
            wide = layout.too_wide(sites.block, shares, len(sites))
            for site in np.flatnonzero(wide):
                one = slice(site, site + 1)
                results[site], regularised[site] = self._wide_block(
                    sites[one], terms[:, one], variances
                )
            shares = [
                (patch, some[~wide[some]], weights[~wide[some]]) for patch, some, weights in shares
            ]
            shares = [share for share in shares if len(share[1])]
        patches = [patch for patch, *_ in shares]
        if sites.left_out is None:
            solved = self._solved(patches, variances)
        else:
            solved = (
                (own, self._solve(own, True))
                for own in layout.nodes_of(patches, tuning.POOLS_AROUND_LEFT_OUT)
            )
        for (patch, some, weights), (nodes, kriging) in zip(shares, solved):
            part = self._from_patch(
                patch, nodes, kriging, sites[some], terms.take(some, axis=1), variances
            )
            part *= weights
            part += results.take(some, axis=0).T
            results[some] = part.T
            if kriging.regularised:
                regularised[some] = True
        return np.ascontiguousarray(results.T), regularised

    def _solved(self, patches: list[int], variances: bool) -> Iterator[tuple[Array, PatchKriging]]:
        """The nodes and the systems of each patch."""
        kept = {patch: found for patch in patches if (found := self._kept(patch, variances))}
        nodes = self._nodes_of([patch for patch in patches if patch not in kept])
        for patch in patches:
            solved = kept.get(patch) or (nodes[patch], self._solve(nodes[patch], variances))
            self._recent.put(patch, solved, solved[1].bytes)
            yield solved

    def _nodes_of(self, patches: list[int]) -> dict[int, Array]:
        nodes: dict[int, Array] = {}
        budgets = self._budgets
        for budget in np.unique(budgets[patches]).tolist():
            alike = [patch for patch in patches if budgets[patch] == budget]
            nodes.update(zip(alike, self._layout.nodes_of(alike, budget)))
        return nodes

    def _wide_block(self, site: Sites, terms: Array, variances: bool) -> tuple[Array, bool]:
        """The results for a block that no patch sees whole.

        Its estimate is the mean of those of its points. Its variance comes from one system of pools over the block,
        less the detail at each point that the pools lack and the patches have.
        """
        points = Sites(site.points + site.block[..., 0].T, None)  # type: ignore[index]
        point_terms = np.repeat(terms, len(points), axis=1)
        point_terms[: self._layout.terms.smooth] = self._layout.terms.at(points)
        fine, regularised = self._results(points, point_terms, variances)
        results = fine.mean(axis=1)
        if variances:
            pooled = self._solve(
                self._layout.nodes_over(points.points, site.area or len(points) > _MANY_POINTS),
                True,
            )
            rows = slice(self._columns, None)
            lacking = pooled.at(points, point_terms, True).mean(axis=1) - results
            results[rows] = (pooled.at(site, terms, True)[:, 0] - lacking / len(points))[rows]
        return results, bool(regularised.any())

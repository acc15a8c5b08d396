"""Which samples and pools are the members of each system, in a survey that is too large for one."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Sequence

import numpy as np

from ... import tuning
from ...arrays import Array, quick_tree
from ...geometry.axes import PLAN
from ...lazy import lazy
from ...variogram.anisotropy import AllPairs, Traits
from ..pools import Pools
from ..problem import Problem
from .frame import Region
from .layout import Layout, WholeSurvey
from .members import Members, ModelGroup
from .patches import Patches

MOST_HELD = 280
_MOST_COMPANIONS = 10
_MOST_OVER_AN_AREA = 4000
# Nothing nearer screens the far samples of a sparse field, as it does those of a dense secondary variable.
_FAVOUR = 100.0


class PatchedSurvey(Layout):
    def __init__(self, problem: Problem, groups: Sequence[ModelGroup]) -> None:
        super().__init__(problem)
        self._models, self._groups = (
            [model for group in groups for model in group.model.direct],
            len(groups),
        )
        self.sparse = 10 * problem.measured < self.samples
        self._precision: type = np.float64
        self._nugget = min(group.model.pooling_nugget for group in groups)
        # The variance of the samples in the units of the models, which a long range makes far less than the sill.
        self._variance = min(
            1 + self._nugget,
            *(float((self.deviations[one.columns] ** 2 / one.scales).min()) for one in groups),
        )
        kinds = (
            None
            if problem.traits is None
            else pool_kinds(problem.locations, Traits(*problem.traits).variable)
        )
        self._pools = pools = Pools(self._axes, self._worth_splitting, kinds)
        places = (problem.locations - self.frame.origin).T
        noise = () if problem.noise is None else problem.noise
        values = (
            (row - centre) / size
            for row, centre, size in zip(problem.values, self.centres, self.deviations)
        )
        self._ends = np.cumsum(
            [len(places), len(problem.values), len(self.terms.of_samples), len(noise)]
        ).tolist()
        self._sums = pools.running_sums(
            itertools.chain(places, values, self.terms.of_samples, noise), self._ends[-1]
        )
        self._within = self._gamma_within(pools.diameter)
        self._prominence = self._lost(self._within, pools.count) * pools.diameter
        self._prominence[pools.odd] *= _FAVOUR
        # Few patches can afford to overlap widely, and none that do so along three axes.
        margin = (
            0.12
            if self.frame.geometry.free_beyond_plan
            else float(np.interp(np.log(self.samples), np.log([5e3, 4e4]), (0.22, 0.12)))
        )
        middles = (pools.low + pools.high)[self.frame.divided, pools.leaves] / 2
        self.patches = Patches(middles, MOST_HELD, margin)
        # Without a nugget only a rough model keeps its pivots up, and only a patch can tell whether it did.
        least = tuning.NUGGET_FOR_SINGLE_PRECISION
        sturdy = all(group.model.least_nugget > least or not group.model.smooth for group in groups)
        if sturdy and all(model.bounded and 1e-6 < model.range < 1e9 for model in self._models):
            self._precision = np.float32

    def _gamma_within(self, diameters: Array) -> Array:
        return self.frame.steepest(self._models, 0.4 * diameters)

    def _lost(self, within: Array, counts: Array) -> Array:
        """The deviation of the detail that pools hide: what varies `within` them, as far as the nugget lets it show."""
        return within / np.sqrt(within + self._nugget / counts + 1e-300)

    def _worth_splitting(self, diameters: Array, counts: Array) -> Array:
        if self._problem.noise is not None:
            return np.ones(len(counts), bool)
        within = self._gamma_within(diameters)
        negligible = np.interp(
            self.samples * self._groups**1.5,
            list(tuning.DETAIL_LOST_IN_POOLS),
            list(tuning.DETAIL_LOST_IN_POOLS.values()),
        )
        hides_much = self._lost(within, counts) > negligible * np.sqrt(self._variance)
        return hides_much | (within >= (0.01 + negligible) * self._nugget)

    def whole(self) -> Members:
        worth = (
            self._pools.diameter
            * np.sqrt(self._pools.count)
            * np.where(self._pools.odd, _FAVOUR, 1.0)
        )
        return self.members(
            self._pools.most_telling(
                worth,
                tuning.POOLS_OF_A_WHOLE_SURVEY
                if self._problem.drift is None
                else tuning.POOLS_WITH_DRIFT,
            ),
            np.float64,
        )

    def nodes_of(self, patches: Sequence[int], extra: int) -> list[Array]:
        """The members of each patch: all that it holds, and the rest of the survey in about `extra` pools."""
        low, high = self.patches.with_margins(np.array(patches))
        return self._pools.around(low, high, self._worth_from(low, high), extra)

    def nodes_over(self, points: Array, large: bool) -> Array:
        """Nodes for the mean over `points`, which may take in more samples than a system can."""
        axes, pools = self.frame.along_divided(points), self._pools
        low, high = axes.min(axis=1, keepdims=True), axes.max(axis=1, keepdims=True)
        nowhere = np.full(low.shape, np.inf)
        count = 240
        if large:
            inside = np.count_nonzero(
                ((self._axes[: len(low)] >= low) & (self._axes[: len(low)] <= high)).all(axis=0)
            )
            count = int(np.clip(1.2 * inside + 200, 1200, _MOST_OVER_AN_AREA))
        return pools.around(nowhere, nowhere, self._worth_from(low, high), count)[0]

    def _worth_from(self, low: Array, high: Array) -> Callable[[Array, Array], Array]:
        """A pool is worth splitting if it hides much, looks large from the box, and is near enough to have weight."""
        pools, sides = self._pools, np.sqrt(((high - low) ** 2).mean(axis=0))

        def worth(boxes: Array, nodes: Array) -> Array:
            gaps = (
                np.maximum(
                    np.maximum(
                        pools.low[axis][nodes] - high[axis][boxes],
                        low[axis][boxes] - pools.high[axis][nodes],
                    ),
                    0,
                )
                for axis in range(len(low))
            )
            side = sides[boxes]
            gap = np.sqrt(sum(gap * gap for gap in gaps)) + 0.05 * side
            # The last factor breaks the ties of a regular grid.
            return self._prominence[nodes] / (gap * (gap / side + 0.3) ** 2) * (1 + nodes * 1e-13)

        return worth

    def members(self, nodes: Array, precision: type | None = None) -> Members:
        problem = self._problem
        means, (places, values, terms, _) = self._pools.means(self._sums, nodes), self._ends
        counts, within = self._pools.count[nodes], self._within[nodes]
        traits = problem.traits_of(self._pools.first_samples(nodes))
        return Members(
            means[:places] + self.frame.origin[:, None],
            counts,
            means[places:values],
            means[values:terms],
            None if problem.noise is None else np.maximum(means[terms:], 0.0),
            # A smooth surface curves within a pool, and single precision needs a floor under the largest pools' noise.
            0.3 * within**2 + 2e-5 * (counts > 1) * ((precision or self._precision) is np.float32),
            precision or self._precision,
            None if traits is None else np.array(Traits(*traits)._replace(samples=counts)),
        )

    def slots(self, nodes: Array, samples: Array) -> Array:
        return np.searchsorted(nodes, self._leaf_of_sample[samples])

    @lazy
    def _leaf_of_sample(self) -> Array:
        return self._pools.leaf_of_samples()

    def lattice_in(self, patch: int, nodes: Array) -> Array:
        """5 by 5 points spread over a patch: at all its heights, or else at that of the nearest of its members."""
        steps = np.array(np.meshgrid(*[np.linspace(0.1, 0.9, 5)] * 2)).reshape(2, -1)
        steps = np.vstack([steps, (steps[0] + 2 * steps[1]) % 1])[self.frame.divided]
        inner = self.frame.unstretched(
            self.patches.low[:, patch, None] + steps * self.patches.side[:, patch, None]
        )
        inner += self.frame.origin[self.frame.divided, None]
        places = self.members(nodes).places
        return np.vstack(
            [
                inner,
                places[len(inner) :, AllPairs(places[PLAN], inner[PLAN]).lengths().argmin(axis=0)],
            ]
        ).T

    def region(self, patch: int) -> Region:
        low, high = (corner[PLAN] for corner in self.patches.with_overlap(patch))
        return Region(low, high - low)

    def standing_for(self, patch: int) -> int:
        return int(self._first_alike[patch])

    @lazy
    def _first_alike(self) -> Array:
        """Among those of one size that hold about as many."""
        patches, first = self.patches, np.zeros(len(self.patches.held), np.intp)
        kinds = np.column_stack([patches.side.prod(axis=0), 3 * patches.held // MOST_HELD])[
            patches.leaves
        ]
        _, firsts, kind = np.unique(kinds, axis=0, return_index=True, return_inverse=True)
        first[patches.leaves] = patches.leaves[firsts[kind.ravel()]]
        return first

    def too_wide(self, block: Array, shares: list[tuple[int, Array, Array]], count: int) -> Array:
        """Which of `count` blocks reach far out of a patch that has a share in them."""
        reach = np.abs(self.frame.stretched(block)[self.frame.divided]).max(axis=1) + np.zeros(
            count
        )
        # A patch that has the whole thickness sees any layer whole.
        sides = (
            np.where(self.patches.side < self.patches.side[:, :1], self.patches.side, np.inf)
            if self.frame.geometry.free_beyond_plan
            else self.patches.side
        )
        wide = np.zeros(count, bool)
        for patch, sites, _ in shares:
            wide[sites] |= (reach[:, sites] > 0.25 * sides[:, patch, None]).any(axis=0)
        return wide


def pool_kinds(locations: Array, variables: Array) -> Array:
    """The kind of each sample. No pool mixes them, and the odd ones are kept in more detail.

    Those are the field's samples and their companions: the nearest of each other variable. A far sample of the field
    tells how the field departs from the others only if they are known beside it.
    """
    own, kinds = locations[variables == 0], 2 * variables.astype(np.int64) + 1
    for variable in np.unique(variables)[1:]:
        others = np.flatnonzero(variables == variable)
        count = int(min((len(others) / len(own) / 2) ** 0.5, _MOST_COMPANIONS))
        if count:
            kinds[
                np.delete(others, quick_tree(locations[others]).query(own, count)[1].ravel())
            ] -= 1
    return kinds


def layout_of(problem: Problem, groups: Sequence[ModelGroup]) -> Layout:
    return (
        WholeSurvey(problem)
        if len(problem.locations) <= tuning.SAMPLES_SOLVED_WHOLE
        else PatchedSurvey(problem, groups)
    )

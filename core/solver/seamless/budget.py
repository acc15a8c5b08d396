"""How finely each patch pools the rest of the survey."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from ... import tuning
from ...arrays import Array, seeded_subset
from ...data.sites import Sites
from ...threads import side_by_side
from .patch_kriging import PatchKriging
from .patched import PatchedSurvey

_BUDGETS = (60, 100, 200, 400)
_REFERENCE = 700
_TRIALS = 8


def pool_budgets(layout: PatchedSurvey, solve: Callable[[Array], PatchKriging]) -> Array:
    """For each patch, how many pools to split beyond those that it holds.

    Each gets what the survey can afford, or else the least that keeps a seeded few of its kind close to what far more
    would give. That depends on the model, for a spherical one draws on samples a whole range away and an exponential
    one does not, and on the place, for near samples screen far ones only where they lie all around.
    """
    patches = layout.patches
    budgets, leaves = np.zeros(len(patches.held), np.intp), patches.leaves
    full, gapless = patches.full[leaves], patches.gapless[leaves]
    # In cokriging the field itself is sparse, as in a gap.
    close, loose = tuning.PATCH_TOLERANCES[layout.sparse], tuning.PATCH_TOLERANCES[1]
    affordable = (tuning.AFFORDABLE_PATCH_WORK / layout.samples) ** (1 / 3)
    for kind, tolerance in (
        (leaves[full & gapless], close),
        (leaves[full & ~gapless], close),
        (leaves[~full], loose),
    ):
        floor = max(
            (one for one in _BUDGETS if one + patches.held[kind].max(initial=0) <= affordable),
            default=0,
        )
        # Trying a few would take as long as the most for all.
        choices = [one for one in _BUDGETS[:-1] if one >= floor and len(kind) > 2 * _TRIALS]
        trials = kind[seeded_subset(len(kind), _TRIALS)].tolist()
        reference = _probed(layout, trials, _REFERENCE, solve) if choices else 0.0
        good = (
            one
            for one in choices
            if np.mean((_probed(layout, trials, one, solve) - reference) ** 2) < tolerance**2
        )
        budgets[kind] = next(good, _BUDGETS[-1])
    return budgets


def _probed(
    layout: PatchedSurvey,
    patches: Sequence[int],
    budget: int,
    solve: Callable[[Array], PatchKriging],
) -> Array:
    def estimates(patch: int, nodes: Array) -> Array:
        return solve(nodes).at(
            Sites(layout.lattice_in(patch, nodes)), np.empty((0, 25)), variances=False
        )

    return np.array(side_by_side(estimates, patches, layout.nodes_of(patches, budget)))

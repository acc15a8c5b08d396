"""How finely each patch pools the rest of the survey."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from ... import tuning
from ...arrays import Array, seeded_subset
from ...survey.sites import Sites
from ..tiles import side_by_side
from .patch_kriging import PatchKriging
from .patched import PatchedSurvey

_BUDGETS = (60, 100, 200, 400)
_REFERENCE = 700
_TRIALS = 8


def pool_budgets(layout: PatchedSurvey, solve: Callable[[Array], PatchKriging]) -> Array:
    """For each patch, how many pools to split beyond those that it holds.

    A small survey can afford the most. A large one gets the least that keeps a seeded few of its patches close to what
    far more would give. That depends on the model: a spherical one draws on samples a whole range away, and an
    exponential one does not.
    """
    patches = layout.patches
    budgets = np.zeros(len(patches.held), np.intp)
    full = patches.full[patches.leaves]
    # In cokriging the field itself is sparse, as in a gap.
    tolerances = tuning.PATCH_TOLERANCES[1:] * 2 if layout.sparse else tuning.PATCH_TOLERANCES
    for kind, tolerance, floors in zip(
        (patches.leaves[full], patches.leaves[~full]), tolerances, tuning.LEAST_POOLS_AROUND
    ):
        floor = max((budget for size, budget in floors.items() if layout.samples <= size), default=0)
        choices = [budget for budget in _BUDGETS[:-1] if budget >= floor and len(kind)]
        trials = kind[seeded_subset(len(kind), _TRIALS)].tolist()
        reference = _probed(layout, trials, _REFERENCE, solve) if choices else 0.0
        good = (
            one for one in choices if np.mean((_probed(layout, trials, one, solve) - reference) ** 2) < tolerance**2
        )
        budgets[kind] = next(good, _BUDGETS[-1])
    return budgets


def _probed(
    layout: PatchedSurvey, patches: Sequence[int], budget: int, solve: Callable[[Array], PatchKriging]
) -> Array:
    def estimates(patch: int, nodes: Array) -> Array:
        return solve(nodes).at(Sites(layout.lattice_in(patch, nodes)), np.empty((0, 25)), variances=False)

    return np.array(side_by_side(estimates, patches, layout.nodes_of(patches, budget)))

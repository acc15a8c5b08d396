"""How finely each patch pools the rest of the survey."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from ...arrays import Array, seeded_subset
from ...survey.sites import Sites
from .layout import MOST_HELD, Layout
from .patch_kriging import PatchKriging
from .patches import Patches

_BUDGETS = (60, 100, 200, 400)
_REFERENCE = 700
# For patches among the samples, and for those in gaps, where the error bars are far wider: the gap to the reference
# that is allowed, in deviations, and the least budget of surveys up to each size.
_TOLERANCES = (0.014, 0.03)
_FLOORS = ({6000: 400, 20_000: 200}, {20_000: 400})
_TRIALS = 8


def pool_budgets(layout: Layout, patches: Patches, solve: Callable[[Array], PatchKriging]) -> Array:
    """For each patch, how many pools to split beyond those that it holds.

    A small survey can afford the most. A large one gets the least that keeps a seeded few of its patches close to what
    far more would give. That depends on the model: a spherical one draws on samples a whole range away, and an
    exponential one does not.
    """
    budgets = np.zeros(len(patches.held), np.intp)
    full = patches.held[patches.leaves] > MOST_HELD / 3
    # In cokriging the field itself is sparse, as in a gap.
    tolerances = _TOLERANCES[1:] * 2 if layout.sparse else _TOLERANCES
    for kind, tolerance, floors in zip((patches.leaves[full], patches.leaves[~full]), tolerances, _FLOORS):
        floor = max((budget for size, budget in floors.items() if layout.samples <= size), default=0)
        choices = [budget for budget in _BUDGETS[:-1] if budget >= floor and len(kind)]
        trials = kind[seeded_subset(len(kind), _TRIALS)].tolist()
        reference = _probed(layout, trials, _REFERENCE, solve) if choices else 0.0
        good = (
            one for one in choices if np.mean((_probed(layout, trials, one, solve) - reference) ** 2) < tolerance**2
        )
        budgets[kind] = next(good, _BUDGETS[-1])
    return budgets


def _probed(layout: Layout, patches: Sequence[int], budget: int, solve: Callable[[Array], PatchKriging]) -> Array:
    estimates = []
    for patch, nodes in zip(patches, layout.nodes_of(patches, budget)):
        kriging = solve(nodes)
        estimates.append(kriging.at(Sites(layout.lattice_in(patch, nodes)), np.empty((0, 25)), variances=False))
    return np.array(estimates)

"""The restricted likelihood (REML) of a variogram, from the same systems that krige.

The likelihood of all samples is the product of that of each one given those before it. Few samples are taken exactly.
Otherwise each is conditioned only on its nearest predecessors in a seeded random order (Vecchia's approximation), which
costs one small ordinary-kriging system a sample, and a seeded subset of the factors stands for a large survey.
"""

from __future__ import annotations

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Array, batches, seeded_subset
from ..monitor import Monitor
from ..solver.geometry import set_geometry
from ..solver.predecessors import Predecessors
from ..solver.systems import IGNORED, Systems
from ..variogram.anisotropy import Separations
from ..variogram.model import Variogram

_CONDITIONS = 20
_MOST_FACTORS = 2000


class Likelihood:
    """Scores models for `values` (variables, samples), each variable's overall scale being free."""

    def __init__(self, locations: Array, values: Array, exact_up_to: int, monitor: Monitor) -> None:
        self._monitor = monitor
        monitor.check()
        total = len(locations)
        probe = locations[seeded_subset(total, 2000)]
        self.spacing = float(np.median(cKDTree(locations, balanced_tree=False).query(probe, 3)[0][:, -1]))
        self._exact = total <= exact_up_to
        members, missing = (np.arange(total)[:, None], None) if self._exact else _conditional_sets(locations, monitor)
        self.count = total - 1 if self._exact else members.shape[1]
        self._members = members
        self._parts = [
            (
                part,
                set_geometry(locations.T.take(members[:, part], axis=1)),
                None if missing is None else missing[:, part],
            )
            for part in batches(members.shape[1], 1000)
        ]
        first, second = np.random.default_rng(0).integers(total, size=(2, 1000))
        self._any_pairs = Separations((locations[first] - locations[second])[first != second].T)
        self.use(values)

    def implied_variance(self, model: Variogram) -> float:
        """The variance that samples at these places would be expected to have."""
        return model.nugget + float(model.structured(self._any_pairs).mean())

    def use(self, values: Array) -> None:
        self._values = [values.take(self._members[:, part], axis=1).transpose(1, 0, 2) for part, _, _ in self._parts]

    def deviance(self, model: Variogram) -> tuple[Array, Array]:
        """For each variable, -2 log likelihood up to a constant, and the factor by which `model` should be scaled."""
        self._monitor.check()
        rows = slice(None) if self._exact else slice(-1, None)
        squares, log_determinant = np.zeros(self._values[0].shape[1]), 0.0
        for (_, geometry, missing), values in zip(self._parts, self._values):
            noise = None if missing is None else missing * IGNORED
            factor = Systems(geometry, model, values, noise=noise, damp_overshoot=False).factor
            squares += np.einsum("rcb,rcb->c", factor.whitened[rows], factor.whitened[rows])
            log_determinant -= 2 * float(np.log(np.maximum(factor.inverse_diagonal[rows], 1e-100)).sum())
        scale = np.maximum(squares / self.count, 1e-12)
        return self.count * np.log(scale) + log_determinant, scale


def _conditional_sets(locations: Array, monitor: Monitor) -> tuple[Array, Array]:
    """Sets (k, factors) that end in the sample to be predicted, and which of their slots are only padding."""
    total = len(locations)
    order = np.random.default_rng(0).permutation(total)
    # The first samples lie far apart and tell of the long distances; the later ones tell of the short.
    early = min(total, _MOST_FACTORS // 4)
    chosen = np.r_[1:early, early + seeded_subset(total - early, _MOST_FACTORS - early)]
    predecessors, earlier = Predecessors(locations[order], _CONDITIONS), []
    for batch in batches(len(chosen), 100):
        monitor.check()
        earlier.append(predecessors.of(chosen[batch]))
    slots = np.column_stack([np.vstack(earlier), chosen]).T
    return order[np.where(slots < 0, slots[0], slots)], slots < 0

"""The restricted likelihood (REML) of a variogram, from the same systems that krige.

The likelihood of all samples is the product of that of each one given those before it. Few samples are taken exactly.
Otherwise each is conditioned only on its nearest predecessors (Vecchia's approximation), which costs one small
ordinary-kriging system a sample, and a seeded subset of the factors stands for a large survey.
"""

from __future__ import annotations

import copy
from collections.abc import Sequence

import numpy as np
from scipy.spatial import cKDTree

from .. import tuning
from ..arrays import Array, batches, corners, diagonal, quick_tree, seeded_subset
from ..cache import Recent, shared
from ..monitor import Monitor
from ..solver import blas
from ..solver.geometry import set_geometry
from ..solver.moving.predecessors import Predecessors
from ..solver.moving.search import first_kept
from ..variogram.anisotropy import Separations
from ..variogram.model import Variogram
from .conditionals import Conditionals, Errors, Exact
from .rows import SEARCHED, Rows
from .set_pairs import SetPairs

_SPREAD_FACTORS = 500
_REMEMBERED_BYTES = 8 << 20
# Models that are scored between two looks for a cancel.
_BETWEEN_CHECKS = 12


class Likelihood:
    """Scores models for `values` (variables, samples), each variable's overall scale being free.

    `tree` holds their places. Given `rows`, a sample is only ever predicted from other rows than its own, as the cells
    of a map are, and so whatever a row shares counts as nugget.
    """

    def __init__(
        self, tree: cKDTree, values: Array, exact_up_to: int, rows: Rows | None, monitor: Monitor
    ) -> None:
        locations = tree.data
        self._monitor, self.samples = monitor, len(locations)
        monitor.check()
        self.spacing = _spacing(tree) if rows is None else rows.gap
        exact = self.samples <= exact_up_to
        self._sets = (
            set_geometry(locations.T[..., None]) if exact else _known_sets(locations, rows, monitor)
        )
        first, second = np.random.default_rng(0).integers(self.samples, size=(2, 1000))
        self._any_pairs = Separations((locations[first] - locations[second])[first != second].T)
        self._use(values)

    def implied_variance(self, model: Variogram) -> float:
        """The variance that samples at these places would be expected to have."""
        return model.nugget + float(model.structured(self._any_pairs).mean())

    @property
    def predicted(self) -> Array:
        """The samples that `errors` speaks of."""
        return (
            self._sets.members[-1]
            if isinstance(self._sets, SetPairs)
            else np.arange(1, self.samples)
        )

    def of(self, values: Array) -> Likelihood:
        """The likelihood of other values at the same places."""
        other = copy.copy(self)
        other._use(values)
        return other

    def _use(self, values: Array) -> None:
        self.values = values
        sets = self._sets
        self._solver = (
            Conditionals(sets, values) if isinstance(sets, SetPairs) else Exact(sets, values)
        )
        # A search starts from a model that has just been scored, and its best is scaled afterwards.
        self._recent: Recent[Errors] = Recent(_REMEMBERED_BYTES)

    def errors(self, model: Variogram, known: Array | None = None) -> Errors:
        """How far each sample lies from what those before it predict, in deviations (variables, n), and the logs of
        the variances of those predictions (n,). `known` are the samples' own error variances."""
        return self.errors_of_each([model])[0] if known is None else self._errors([model], known)[0]

    def errors_of_each(self, models: Sequence[Variogram]) -> list[Errors]:
        """Quicker than asking for one after another."""
        found = {model: errors for model in models if (errors := self._recent.get(model))}
        new = [model for model in dict.fromkeys(models) if model not in found]
        for batch in batches(len(new), _BETWEEN_CHECKS):
            for model, errors in zip(new[batch], self._errors(new[batch], None)):
                found[model] = errors
                self._recent.put(model, errors, 2 * errors[0].nbytes)
        return [found[model] for model in models]

    def _errors(self, models: Sequence[Variogram], known: Array | None) -> list[Errors]:
        self._monitor.check()
        with blas.single_threaded():
            return self._solver.errors(models, known)


def shares_of(standard: Array, variances: Array) -> Array:
    """How much each of some `standard` variables counts. The indicators of one field overlap, so together they count
    for fewer than they are."""
    correlations = blas.product(standard, standard.T) / standard.shape[1]
    return len(standard) ** 2 / (correlations**2).sum() * variances / variances.sum()


def unit_tree(locations: Array) -> cKDTree:
    """Of the places in units of their extent's diagonal. Rounding makes equal distances tie in the same way whatever
    the units and the origin."""
    return quick_tree(np.round((locations - corners(locations)[0]) / diagonal(locations), 10))


def _spacing(tree: cKDTree) -> float:
    """The median distance from a sample to its second nearest."""
    return float(np.median(tree.query(tree.data[seeded_subset(tree.n, 2000)], 3)[0][:, -1]))


def _known_sets(locations: Array, rows: Rows | None, monitor: Monitor) -> SetPairs:
    def make() -> SetPairs:
        return SetPairs(locations, *_conditional_sets(locations, rows, monitor))

    return make() if rows else shared("likelihood", locations, make)


def _conditional_sets(locations: Array, rows: Rows | None, monitor: Monitor) -> tuple[Array, Array]:
    """Sets (k, factors) that end in the sample to be predicted, and which of their slots are only padding.

    The first samples of the order lie far apart and tell of the long distances; the later ones tell of the short.
    """
    total = len(locations)
    order = np.random.default_rng(0).permutation(total)
    order[: tuning.LIKELIHOOD_TERMS] = order[
        _far_apart_first(locations[order[: tuning.LIKELIHOOD_TERMS]], _SPREAD_FACTORS)
    ]
    chosen = np.arange(1, min(total, tuning.LIKELIHOOD_TERMS))
    if total > tuning.LIKELIHOOD_TERMS:
        between = np.geomspace(_SPREAD_FACTORS, total, _SPREAD_FACTORS, endpoint=False).astype(
            np.intp
        )
        later = _SPREAD_FACTORS + seeded_subset(
            total - _SPREAD_FACTORS, tuning.LIKELIHOOD_TERMS - 2 * _SPREAD_FACTORS
        )
        chosen = np.unique(np.r_[1:_SPREAD_FACTORS, between, later])
    predecessors = Predecessors(
        locations.take(order, axis=0), SEARCHED if rows else tuning.LIKELIHOOD_NEIGHBOURS, growth=4
    )
    earlier = []
    for batch in batches(len(chosen), 100):
        monitor.check()
        found = predecessors.of(chosen[batch])
        if rows is not None:
            usable = (found >= 0) & rows.in_other_rows(order[chosen[batch]], order[found])
            found = first_kept(found, usable, tuning.LIKELIHOOD_NEIGHBOURS, -1)
        earlier.append(found)
    slots = np.column_stack([np.vstack(earlier), chosen]).T
    slots = slots[:, slots[0] >= 0]
    return order[np.where(slots < 0, slots[0], slots)], slots < 0


def _far_apart_first(points: Array, count: int) -> Array:
    """An order in which each of the first `count` points is the farthest from those before it.

    In a random order most of the first points would share a few clusters, and none would compare one with another.
    """
    axes, gaps, first = np.ascontiguousarray(points.T), np.full(len(points), np.inf), []
    for _ in range(min(count, len(points))):
        first.append(int(gaps.argmax()))
        np.minimum(gaps, ((axes - axes[:, first[-1], None]) ** 2).sum(axis=0), out=gaps)
        gaps[first[-1]] = -1.0
    return np.r_[np.array(first, np.intp), np.flatnonzero(gaps >= 0)]

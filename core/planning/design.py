"""Where the next samples do the most good. Each is chosen in turn, allowing for the earlier ones.

What a sample would tell of every cell follows from the covariances of the kriging errors, and not from its value.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import cdist
from scipy.special import owens_t

from .. import tuning
from ..arrays import Array, batches, quick_tree, seeded_subset
from ..data.samples import Samples
from ..data.sites import Sites
from ..errors import InputError
from ..fitting.diagnosis import closest_spacing, hidden_below
from ..messages import tr
from ..models.distribution import FittedDistribution
from ..models.spec import DistributionSpec, Given, Observations, ValueSpec
from ..models.values import FittedKriging
from ..monitor import Monitor
from ..solver import blas
from ..solver.problem import Problem
from ..solver.seamless.members import ModelGroup
from ..solver.seamless.patched import layout_of
from ..variogram.anisotropy import AllPairs
from ..variogram.model import Variogram


@dataclass(frozen=True)
class Design:
    """The cells that are `chosen`, best first, and the uncertainty that is `left` before the first and after each.

    The uncertainty is the mean kriging variance, without the nugget, which no sampling removes. For limits it is the
    mean of p(1 − p) that is to be expected. `before` and `after` are that of each cell. The last `pairs` lie close to
    other samples, to show the nugget.
    """

    chosen: Array
    left: Array
    before: Array
    after: Array
    pairs: int = 0

    @property
    def gains(self) -> Array:
        """The share of the first uncertainty that each sample removes."""
        return -np.diff(self.left) / max(self.left[0], 1e-300)


def cells_wanted(count: int) -> int:
    """How many should stand for the area, and be its candidates."""
    return int(np.clip(15 * count, 2500, 5000))


def pairs_wanted(model: Variogram, existing: Array, count: int) -> int:
    """How many of `count` new samples should serve to show the nugget of a fitted model."""
    return min(5, count // 4) if hidden_below(model, existing) else 0


def model_and_limits(
    samples: Samples,
    typed: Variogram | None,
    thresholds: Sequence[float],
    cells: Array,
    monitor: Monitor,
) -> tuple[Variogram, Array | None]:
    """The model to plan with, and how far each limit lies from each cell's estimate, in deviations (limits, cells).
    Unless the model is `typed`, limits are judged by the Gaussian model of the automatic approach."""
    if not np.ptp(samples.numbers) and (typed is None or thresholds):
        raise InputError(
            tr(
                "All samples have the same value, so they show no uncertainty to aim at. Type a model in VARIOGRAM, "
                "without THRESHOLDS."
            )
        )
    if thresholds and typed is None:
        local = FittedDistribution.of(
            DistributionSpec(thresholds=tuple(thresholds)), Observations(samples), monitor
        )
        if local.gaussian is not None:
            mean, deviation = local.gaussian.kriged(Sites(cells))[0]
            limits = local.gaussian.scores.transform.score_up_to(np.array(thresholds))
            return local.gaussian.model, (limits[:, None] - mean) / deviation
    kriging = FittedKriging.of(ValueSpec(Given.of(typed)), Observations(samples), monitor)
    if not thresholds:
        return kriging.model, None
    result = kriging.predict(cells)
    return kriging.model, (np.array(thresholds)[:, None] - result["estimate"]) / np.sqrt(
        result["variance"] + 1e-300
    )


def design(
    model: Variogram,
    existing: Array,
    cells: Array,
    count: int,
    limits: Array | None,
    apart: float,
    monitor: Monitor,
    pairs: int = 0,
) -> Design:
    """`count` of the `cells`, or fewer if no more are `apart` from each other and from the `existing` places. Up to
    `pairs` of them lie close to one of those."""
    covariances, nugget, scale = error_covariances(model, existing, cells)
    # A floor under the noise keeps a smooth model from promising more than single precision can tell.
    noise, start = max(nugget, 1e-4), np.maximum(covariances.diagonal().astype(float), 0)
    reduced = None if limits is None else np.clip(limits, -12, 12)
    gaps = quick_tree(existing).query(cells)[0] if len(existing) else np.full(len(cells), np.inf)
    free, paired = gaps > apart * (1 - 1e-9), 0
    close = free & (gaps < closest_spacing(existing) / 3) if pairs else ~free

    def uncertainties(variances: Array) -> tuple[Array, Array]:
        """At each cell, with how fast it falls with the variance."""
        if reduced is None:
            return scale * variances, np.ones(len(cells))
        learnt = np.clip((start - variances) / (start + noise), 0, 0.999)
        slopes = (
            np.exp(-(reduced**2) / (1 + learnt)).mean(axis=0)
            / np.sqrt(1 - learnt**2)
            / (start + noise)
        )
        return 2 * owens_t(reduced, np.sqrt((1 - learnt) / (1 + learnt))).mean(
            axis=0
        ), slopes / slopes.max()

    if not free.any():
        raise InputError(
            tr(
                "No place is as far as MIN_DISTANCE from all the samples. Lower it, or check its unit."
            )
        )
    chosen: list[int] = []
    before, weights = uncertainties(start)
    if not (before.mean() > 1e-9 * (scale if reduced is None else 1) and model.structures):
        raise InputError(
            tr(
                "No place is better than another: the model is a pure nugget, or no cell is uncertain about "
                "THRESHOLDS. Check them."
            )
        )
    after, left, variances = before, [before.mean()], start
    while len(chosen) < count and free.any():
        monitor.progress(len(chosen) / count)
        told = blas.product(weights[None], covariances * covariances)[0] / (variances + noise)
        pairing = len(chosen) >= count - pairs and (free & close).any()
        told, paired = np.where(free & close if pairing else free, told, -1), paired + bool(pairing)
        # Beyond the range of each other, most places are equally good. Then ground is to be covered.
        chosen.append(
            _most_covering(
                np.flatnonzero(told >= tuning.EQUALLY_GOOD_PLACE * told.max()), cells, gaps
            )
        )
        link = covariances[chosen[-1]] / np.float32(np.sqrt(variances[chosen[-1]] + noise))
        for rows in batches(len(cells), 64):
            covariances[rows] -= link[rows, None] * link
        gaps = np.minimum(gaps, np.linalg.norm(cells - cells[chosen[-1]], axis=1))
        free &= gaps > apart * (1 - 1e-9)
        variances = np.maximum(covariances.diagonal().astype(float), 0)
        after, weights = uncertainties(variances)
        left.append(after.mean())
    return Design(np.array(chosen, np.intp), np.array(left), before, after, paired)


def _most_covering(candidates: Array, cells: Array, gaps: Array) -> int:
    """The one that leaves the `cells` nearest to a sample, when they now lie `gaps` from one."""
    candidates, some = (
        candidates[seeded_subset(len(candidates), 300)],
        seeded_subset(len(cells), 1000),
    )
    left = np.minimum(cdist(cells[candidates], cells[some]), gaps[some])
    return int(candidates[(left**4).sum(axis=1).argmin()])


def error_covariances(
    model: Variogram, existing: Array, cells: Array
) -> tuple[Array, float, float]:
    """Of ordinary kriging from the `existing` places, between the `cells`, without the nugget; then the nugget, and the
    variance in whose units both are. A large survey is pooled. With no samples the mean counts as known."""
    places = np.vstack([existing, cells])
    (group,) = ModelGroup.all_of(Problem(places, np.zeros((1, len(places))), [model]))
    axes, unit = (cells - cells[0]).T, group.model
    explained = np.empty((0, len(cells)))
    unknown_mean = np.zeros(len(cells))
    if len(existing):
        members = layout_of(
            Problem(existing, np.zeros((1, len(existing))), [model]), [group]
        ).whole()
        triangle = members.systems(group, members.values).factor.triangle
        towards = group.level - unit.structured(AllPairs(members.places - cells[0, :, None], axes))
        explained = blas.triangular_solve(triangle, towards, True)
        ones = blas.triangular_solve(triangle, np.ones((len(triangle), 1)), True)
        unknown_mean = (1 - blas.product(ones.T, explained)[0]) / np.linalg.norm(ones)
    elif not model.bounded:
        raise InputError(
            tr("A first survey needs a variogram with a sill. Linear and power models have none.")
        )
    covariances = np.empty((len(cells), len(cells)), np.float32)
    for rows in batches(len(cells), 256):
        prior = group.level - unit.structured(AllPairs(axes[:, rows], axes))
        covariances[rows] = (
            prior
            - blas.product(explained[:, rows].T, explained)
            + np.outer(unknown_mean[rows], unknown_mean)
        )
    return covariances, unit.nugget, float(group.scales[0])

"""Normal scores for samples whose rank is only known to lie in an interval: tied values and non-detects.

One score for all the zeros of a survey would say that dry land is all alike, and barely dry. So each such score is
drawn again and again from what its neighbours predict, confined to its interval, by a seeded Gibbs sampler.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_matrix
from scipy.special import ndtr, ndtri

from .. import tuning
from ..arrays import Array, batches, quick_tree
from ..data.samples import Samples
from ..data.scores import normal_scores
from ..monitor import Monitor
from .weighted import Ranks

_MANY_ROWS = 10_000


@dataclass(frozen=True)
class Latent:
    """For each sample row its `expected` score, to krige, and one `drawn` score, which is as rough as the truth and
    so serves to fit and to calibrate. `draws` (rounds, censored rows) holds all that were drawn for non-detects."""

    expected: Array
    drawn: Array
    draws: Array

    @classmethod
    def of(
        cls, samples: Samples, ranks: Ranks, weights: Array, terms: Array, monitor: Monitor
    ) -> Latent:
        """`terms` (p, places) are those of any covariates and trend, each of about unit size."""
        scores = normal_scores(ranks.values, weights)
        wide = np.flatnonzero(ranks.high - ranks.low >= tuning.SPIKE_OF_TIES)
        _, tie, counts = np.unique(ranks.low[wide], return_inverse=True, return_counts=True)
        rows = np.union1d(wide[counts[tie] >= 5], np.flatnonzero(ranks.censored))
        if not len(rows) or len(samples) < 3:
            return cls(scores, scores, scores[None, ranks.censored])
        # In an order that does not depend on that of the input.
        rows = rows[np.lexsort((ranks.high[rows], ranks.low[rows], samples.place_of_row[rows]))]
        rounds, nearest, turns = (80, 16, 8) if len(scores) < _MANY_ROWS else (16, 8, 4)
        bounds = ndtri(np.clip([ranks.low[rows], ranks.high[rows]], 1e-9, 1 - 1e-9))
        means, generator = (
            _neighbour_means(samples.locations, nearest, monitor),
            np.random.default_rng(0),
        )
        total, draws = np.zeros(len(scores)), []

        def at_places() -> Array:
            return np.bincount(samples.place_of_row, scores) / samples.rows_per_place

        # Neighbours that were drawn at once would lose their likeness, so each round goes through several groups.
        groups = np.array_split(generator.permutation(len(rows)), turns)
        around = [[mean[samples.place_of_row[rows[group]]] for mean in means] for group in groups]
        # With their means over the neighbours, so that it is the neighbours' residuals that count.
        fixed = np.vstack([terms, *((mean @ terms.T).T for mean in means)])[:, samples.place_of_row]
        slopes, spread, moments = (
            np.r_[0.6, 0.3, np.zeros(len(fixed))],
            0.6,
            np.zeros((len(fixed) + 3,) * 2),
        )
        for number in range(rounds):
            if number >= rounds // 4:
                near = np.vstack(
                    [
                        np.array([mean @ at_places() for mean in means])[:, samples.place_of_row],
                        fixed,
                        scores,
                    ]
                )
                # A running mean, for a regression on single draws wanders, and can end up with no correlation at all.
                pace = 1 if number == rounds // 4 else 0.15
                moments += pace * (near @ near.T / len(scores) - moments)
                slopes = np.linalg.lstsq(moments[:-1, :-1], moments[:-1, -1], rcond=1e-9)[0]
                spread = float(np.sqrt(max(moments[-1, -1] - slopes @ moments[:-1, -1], 0.0025)))
            for group, operators in zip(groups, around):
                monitor.check()
                predicted = slopes @ np.vstack(
                    [*(mean @ at_places() for mean in operators), fixed[:, rows[group]]]
                )
                scores[rows[group]] = _drawn(predicted, spread, bounds[:, group], generator)
            # Ranking anew keeps the draws from drifting away from a normal distribution.
            scores[rows] = np.clip(normal_scores(scores, weights)[rows], *bounds)
            if number >= rounds // 2:
                total += scores
                draws.append(scores[ranks.censored].astype(np.float32))
        return cls(total / len(draws), scores, np.array(draws))


def _neighbour_means(locations: Array, count: int, monitor: Monitor) -> list[csr_matrix]:
    """Two operators: the mean of each place's neighbours by inverse squared distance, and their plain mean."""
    tree, ranks, found = (
        quick_tree(locations),
        list(range(2, min(count + 1, len(locations)) + 1)),
        [],
    )
    for batch in batches(len(locations), 50_000):
        monitor.check()
        distance, others = tree.query(locations[batch], ranks)
        weights = (distance[:, :1] / distance) ** 2
        found.append(
            (
                (weights / weights.sum(axis=1, keepdims=True)).astype(np.float32),
                others.astype(np.int32),
            )
        )
    weights, others = (np.concatenate(parts).ravel() for parts in zip(*found))
    starts, shape = np.arange(len(locations) + 1) * len(ranks), (len(locations),) * 2
    return [
        csr_matrix((one, others, starts), shape)
        for one in (weights, np.full_like(weights, 1 / len(ranks)))
    ]


def _drawn(predicted: Array, spread: float, bounds: Array, generator: np.random.Generator) -> Array:
    """From normal distributions that are confined to `bounds` (2, n)."""
    low, high = ndtr((bounds - predicted) / spread)
    shares = np.clip(low + (high - low) * generator.random(len(predicted)), 1e-12, 1 - 1e-12)
    inside = 1e-3 * generator.random(len(predicted)) * np.minimum(bounds[1] - bounds[0], 1)
    return np.clip(predicted + spread * ndtri(shares), bounds[0] + inside, bounds[1] - inside)

"""The experimental variograms of a volume: down the holes, and across from one to another."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..arrays import Array, diagonal, seeded_subset
from ..geometry.axes import HEIGHT, PLAN
from .experimental import Lags
from .model import Structure, Variogram

_MOST_SAMPLES, _LAGS = 2000, 12


def down_and_across(xyz: Array, hole: Array, step: float, values: Array) -> tuple[Lags, Lags]:
    """Pairs across lie within a `step` of one height. Of a large survey, a seeded few holes stand for those down, and a
    seeded few samples for those across."""
    rank = np.random.default_rng(0).permutation(hole.max() + 1)[hole]
    found = []
    for down, some in (
        (True, np.argsort(rank, kind="stable")[:_MOST_SAMPLES]),
        (False, seeded_subset(len(xyz), _MOST_SAMPLES)),
    ):
        first, second = (some[end] for end in np.triu_indices(len(some), 1))
        rise = np.abs(xyz[first, HEIGHT] - xyz[second, HEIGHT])
        kept = (
            hole[first] == hole[second]
            if down
            else (hole[first] != hole[second]) & (rise < 0.75 * step)
        )
        first, second = first[kept], second[kept]
        distance = (
            rise[kept] if down else np.linalg.norm(xyz[first, PLAN] - xyz[second, PLAN], axis=1)
        )
        longest = np.quantile(np.r_[distance, step], 0.8) if down else diagonal(xyz[:, PLAN]) / 2
        found.append(
            _lags(distance, (values[first] - values[second]) ** 2 / 2, float(longest) or 1.0)
        )
    return found[0], found[1]


def downwards(model: Variogram) -> Variogram:
    """A model of the plane that rises as `model` does down a hole."""
    terms = []
    for term in model.structures:
        stretch = float(
            np.linalg.norm(replace(term, exaggeration=1.0).anisotropy.stretch(np.eye(3)[:, 2:]))
        )
        terms.append(
            Structure(
                term.shape, term.sill, term.reach / max(stretch, 1e-12), parameter=term.parameter
            )
        )
    return Variogram(model.nugget, tuple(terms))


def _lags(distance: Array, halves: Array, longest: float) -> Lags:
    lag = np.ceil(distance / longest * _LAGS - 1e-9).astype(np.intp)
    within = (lag > 0) & (lag <= _LAGS)
    pairs, distances, sums = (
        np.bincount(lag[within], one) for one in (None, distance[within], halves[within])
    )
    held = pairs > 0
    gamma = (sums[held] / pairs[held])[None]
    return Lags(
        None,
        distances[held] / pairs[held],
        pairs[held],
        pairs[held],
        gamma,
        gamma * np.sqrt(2 / pairs[held]),
    )

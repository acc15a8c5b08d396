"""Samples that are suspect: among all the values, beside their neighbours, or by their place."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Optional

import numpy as np
from scipy.special import ndtri

from ..arrays import Array, ArrayLike, batches, quick_tree
from ..data.samples import Samples
from ..geometry.axes import PLAN
from ..messages import figure, listing, tr
from ..models.spec import check_bounds
from ..monitor import Monitor
from ..reading.codes import doubtful_codes, missing_codes

Bounds = tuple[Optional[float], Optional[float]]
# In robust standard deviations, for lenient, usual and strict screening.
LIMITS = (5.0, 4.0, 3.0)
KINDS = ("place", "overall", "neighbours")
FEWEST = 10
_NEIGHBOURS, _AROUND = 12, 36
_MAD = 1.4826
_POWERS = (0, 1.5, 3)


@dataclass(frozen=True)
class Suspects:
    """For each of `KINDS`, the reason of every row that is suspect in that way. Values outside the `fences` are suspect
    overall."""

    reasons: dict[str, dict[int, str]]
    fences: tuple[float, float]

    def flags(self, rows: int, kinds: tuple[str, ...] = KINDS) -> Array:
        flagged = np.zeros(rows, bool)
        flagged[[row for kind in kinds for row in self.reasons[kind]]] = True
        return flagged

    def reason(self, row: int) -> str:
        return "; ".join(found[row] for found in self.reasons.values() if row in found)


def find_suspects(
    points: Array,
    values: Array,
    misplaced: dict[int, str],
    limit: float,
    monitor: Monitor,
    bounds: Bounds = (None, None),
    name: str = "",
) -> Suspects:
    """`values` are NaN where a row has none. The rows that are `misplaced`, with their reasons, judge no others, and
    neither do those outside the `bounds` of what is possible."""
    overall, usable = _impossible(points, values, bounds, name), np.isfinite(values)
    usable[[*misplaced, *overall]] = False
    rows = np.flatnonzero(usable)
    placed = {**_repeated(points, values, rows), **misplaced}
    if len(rows) < FEWEST:
        monitor.warn(
            tr(
                "Fewer than {count} samples have a place and a possible value, too few to judge each other.",
                count=FEWEST,
            )
        )
        return Suspects(dict(zip(KINDS, (placed, overall, {}))), (-np.inf, np.inf))
    others = values[rows][values[rows] != np.median(values[rows])]
    if 0 < len(others) < min(FEWEST, len(rows) / 3):
        monitor.warn(
            tr(
                "All values are equal but for {values}, which are too few to judge. Check them yourself.",
                values=listing(map(figure, np.sort(others)[::-1]), FEWEST),
            )
        )
    scale = _Scale.of(values[rows])
    scores = scale.scores(values[rows])
    low, high = _fences(scores, limit)
    extreme = (scores < low) | (scores > high)
    fences = float(scale.values(low)), float(scale.values(high))
    # A first, stricter look by medians keeps the suspected ones from judging their neighbours.
    suspected = _against_neighbours(
        points[rows], scores, ~extreme, 0.75 * limit, (), monitor.part(0, 0.5)
    )[0]
    local, expected = _against_neighbours(
        points[rows], scores, ~(extreme | suspected), limit, _POWERS, monitor.part(0.5, 1)
    )
    for row, value in zip(rows[extreme].tolist(), values[rows[extreme]]):
        overall[row] = (
            tr("far above the other values (over {limit})", limit=figure(fences[1], 3))
            if value > fences[1]
            else tr("far below the other values (under {limit})", limit=figure(fences[0], 3))
        )
    beside = {
        row: tr("far above its neighbours (about {value})", value=figure(usual, 3))
        if values[row] > usual
        else tr("far below its neighbours (about {value})", value=figure(usual, 3))
        for row, usual in zip(rows[local].tolist(), scale.values(expected)[local])
    }
    kept = values[rows[~(extreme | local)]]
    if bounds[0] is None and 0 < (kept < 0).mean() < 0.1 and -kept.min() < 0.1 * kept.max():
        monitor.warn(
            tr(
                "{count} [value|values] just below zero [is|are] kept. If [it is|they are] impossible, as for a "
                "yield, set MIN_VALUE.",
                count=int((kept < 0).sum()),
            )
        )
    return Suspects(dict(zip(KINDS, (placed, overall, beside))), fences)


def _impossible(points: Array, values: Array, bounds: Bounds, name: str) -> dict[int, str]:
    check_bounds(*bounds)
    low, high = (
        -np.inf if bounds[0] is None else bounds[0],
        np.inf if bounds[1] is None else bounds[1],
    )
    known = np.isfinite(values) & np.isfinite(points).all(axis=1)
    kinds = {
        tr("below the lowest possible value"): values < low,
        tr("above the highest possible value"): values > high,
        tr("looks like a code for missing data"): np.isin(
            values, _codes(values[known], points[known], name)
        ),
    }
    return {
        row: reason for reason, found in kinds.items() for row in np.flatnonzero(found).tolist()
    }


def _repeated(points: Array, values: Array, rows: Array) -> dict[int, str]:
    """Rows that copy an earlier one, or pile up on it as a standing machine's do. Where most places have several rows,
    as with depths or dates, that is the design."""
    if not len(rows):
        return {}
    samples = Samples(points[rows], values[rows])
    usual, place = float(np.median(samples.rows_per_place)), samples.place_of_row
    later = np.arange(len(rows)) != samples.first_rows[place]
    piled = later & (samples.rows_per_place[place] >= 4 * usual)
    copies = later & (usual == 1) & (values[rows] == values[rows[samples.first_rows[place]]])
    found = dict.fromkeys(rows[piled].tolist(), tr("one of many rows at the same place"))
    return {
        **found,
        **dict.fromkeys(rows[copies].tolist(), tr("same place and value as an earlier row")),
    }


@dataclass(frozen=True)
class _Scale:
    """Logarithms down to a `floor`, and below it a straight line on, so that a zero does not rule them out. With no
    floor, the values themselves."""

    floor: float | None

    @classmethod
    def of(cls, values: Array) -> _Scale:
        """With logarithms if they are clearly the more symmetric."""
        mostly_zero = values.min() == np.median(values) == 0 and np.count_nonzero(values) >= FEWEST
        low, middle, high = np.quantile(
            values[values > 0] if mostly_zero else values, (0.1, 0.5, 0.9)
        )
        if not (
            low >= 0 and middle > 0 and high - middle > 1.25 * (middle - low) and high > 1.5 * low
        ):
            return cls(None)
        return cls(0.0 if values.min() > 0 else float(np.quantile(values[values > 0], 0.05)))

    def scores(self, values: Array) -> Array:
        if self.floor is None:
            return values
        return np.log(np.maximum(values, self.floor)) + np.minimum(values - self.floor, 0) / (
            self.floor or 1
        )

    def values(self, scores: ArrayLike) -> Array:
        if not self.floor:
            return scores if self.floor is None else np.exp(scores)
        bend = np.log(self.floor)
        return np.exp(np.maximum(scores, bend)) + np.minimum(scores - bend, 0) * self.floor


def _fences(scores: Array, limit: float) -> tuple[float, float]:
    """Each side has its own spread. Where most values tie, as zeros do, the rest of that side sets it."""
    middle, fences = float(np.median(scores)), []
    for side in (-1, 1):
        beyond = side * (scores - middle)
        beyond = beyond[beyond > 0]
        # Not interpolated, or among a few values the wildest would set its own fence.
        spread = np.sort(beyond)[int(0.8 * (len(beyond) - 1))] / ndtri(0.9) if len(beyond) else 0.0
        other = np.quantile(np.abs(scores - middle), 0.5) * _MAD
        tied = len(beyond) < len(scores) / 3
        fences.append(middle + side * limit * float(max(spread * (1 + tied), other)))
    return fences[0], fences[1]


def _against_neighbours(
    points: Array,
    scores: Array,
    trusted: Array,
    limit: float,
    powers: tuple[float, ...],
    monitor: Monitor,
) -> tuple[Array, Array]:
    """Which samples lie far from what their nearest `trusted` ones lead one to expect, and that value. It is their
    median, or a plane through them weighted by one of the `powers` of inverse distance: whichever misses least.
    Far is judged by the usual miss at such a spacing, or by that of the samples around if it is larger. A sample must
    also lie well outside its neighbours' own range, or every edge and steep slope would be suspect.
    """
    judges = np.flatnonzero(trusted)
    count = min(_AROUND, len(judges) - 1)
    if count < 3:
        return np.zeros(len(scores), bool), scores
    tree, nearest = quick_tree(points[judges]), np.empty((len(scores), count), np.int32)
    guesses, (outside, spacing) = (
        np.empty((1 + len(powers), len(scores))),
        np.empty((2, len(scores))),
    )
    for batch in batches(len(scores), 20_000):
        monitor.progress(batch.stop / len(scores))
        gaps, found = tree.query(points[batch], count + 1)
        own = judges[found] == np.arange(batch.start, batch.stop)[:, None]
        others = np.argsort(own, axis=1, kind="stable")[:, :count]
        nearest[batch] = judges[np.take_along_axis(found, others, axis=1)]
        near, gaps = (
            scores[nearest[batch, :_NEIGHBOURS]],
            np.take_along_axis(gaps, others, axis=1)[:, :_NEIGHBOURS],
        )
        low, guesses[0, batch], high = np.quantile(near, (0.1, 0.5, 0.9), axis=1)
        outside[batch] = np.maximum(scores[batch] - high, low - scores[batch]) - (high - low) / 2
        spacing[batch] = gaps[:, :3].mean(axis=1)
        offsets = (
            points[nearest[batch, :_NEIGHBOURS], PLAN] - points[batch, None, PLAN]
        ) / np.maximum(gaps[:, -1:, None], 1e-300)
        for guess, power in zip(guesses[1:], powers):
            weights = (gaps / np.maximum(gaps[:, -1:], 1e-300) + 0.1) ** -power
            guess[batch] = _on_plane(offsets, near, weights / weights.sum(axis=1, keepdims=True))
    expected = min(guesses, key=lambda guess: np.abs(scores - guess)[trusted].mean())
    misses, usual = np.abs(scores - expected), np.empty(len(scores))
    floor = _typical(misses) / 2
    for alike in np.array_split(
        np.argsort(spacing, kind="stable"), int(np.clip(len(scores) // 100, 1, 10))
    ):
        usual[alike] = max(_typical(misses[alike]), floor)
    suspected = np.flatnonzero(misses > limit * usual)
    around = np.sqrt(np.mean(misses[nearest[suspected]] ** 2, axis=1))
    usual[suspected] = np.maximum(usual[suspected], around)
    return (misses > limit * usual) & (outside > 0), expected


def _on_plane(offsets: Array, values: Array, weights: Array) -> Array:
    """At no offset. The slopes are held back a little, for the neighbours may all lie in one row."""
    centre, mean = np.einsum("nk,nkd->nd", weights, offsets), (weights * values).sum(axis=1)
    offsets = offsets - centre[:, None]
    products = np.einsum("nk,nkd,nke->nde", weights, offsets, offsets) + 0.02 * np.eye(2)
    slopes = np.linalg.solve(
        products, np.einsum("nk,nkd->nd", weights * values, offsets)[..., None]
    )[..., 0]
    return mean - (slopes * centre).sum(axis=1)


def _typical(misses: Array) -> float:
    """A robust standard deviation. Misses of zero, as between ties, say nothing of how large a real one may be."""
    real = misses[misses > 0]
    return float(np.quantile(real, 0.8) / ndtri(0.9)) if len(real) else 0.0


def _codes(values: Array, points: Array, name: str) -> list[float]:
    certain = missing_codes(values)
    rest = ~np.isin(values, certain)
    return [*certain, *doubtful_codes(values[rest], points[rest], name)]

"""Drawing cells one by one along a random path, for all realisations at once.

The realisations share one path. A cell's neighbours and kriging weights then depend on no drawn value, so they are
solved once, in batches, by the same systems that krige. Only the weighted sums have to wait for earlier cells, and all
the cells whose neighbours are ready are drawn together.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor, Future
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ..arrays import Array, batches, middle_one
from ..monitor import Monitor
from ..solver.geometry import SetGeometry, SiteGeometry
from ..solver.moving.neighbourhood import MATRIX_NUMBERS
from ..solver.moving.predecessors import Predecessors
from ..solver.moving.search import Search
from ..solver.problem import Problem
from ..solver.systems import IGNORED, Systems

_STRETCH = 4096


@dataclass(frozen=True)
class Weights:
    """Simple kriging of some cells with one set of models.

    A cell's estimate is `constant` (columns, n), plus `of_mean` (columns, n) times the overall mean, plus `of_cells`
    (columns, n, k) times the earlier cells. For the first column, `deviation` (n,) is that of the error, and
    `of_samples` (n, k) holds the weights that `constant` gave to the `samples` (n, k).
    """

    samples: Array
    constant: Array
    of_mean: Array
    of_cells: Array
    deviation: Array
    of_samples: Array


@dataclass(frozen=True)
class Stretch:
    """Part of the path, with the `weights` of each variant. The earlier cells `drawn` (n, k) are -1 where the
    neighbour is a sample or missing."""

    cells: slice
    weights: list[Weights]
    drawn: Array
    regularised: int


class Drawing(Protocol):
    """Turns kriged estimates into what is kept of each cell and realisation, of the type `kind`."""

    kind: type
    realizations: int

    def chances(self, cells: int) -> Array:
        """Random numbers (cells, realisations)."""

    def draw(
        self, weights: Sequence[Weights], rows: Array, neighbours: Array, chances: Array
    ) -> Array:
        """For the `rows` of a stretch, from their `neighbours` (n, k, realisations)."""


class Path:
    """The samples, then the cells at `points` in the order in which they are drawn.

    The `variants` are one problem with different models. Their values are residuals from any `prior` (columns, cells).
    """

    def __init__(
        self, variants: Sequence[Problem], search: Search, points: Array, prior: Array | None
    ) -> None:
        self._variants, self._search, self._prior, problem = variants, search, prior, variants[0]
        self._samples, self._cells = len(problem.locations), len(points)
        self._axes = np.ascontiguousarray(np.vstack([problem.locations, points]).T)
        anisotropy = middle_one(problem.models).anisotropy
        self._predecessors = Predecessors(
            anisotropy.stretch(self._axes - self._axes[:, :1]).T, search.max_points, search.radius
        )

    def draw(
        self, drawing: Drawing, pool: Executor, events: Counter[str], monitor: Monitor
    ) -> Array:
        """(cells, realisations)."""
        state: Array = np.zeros((self._cells + 1, drawing.realizations), drawing.kind)
        done = np.zeros(self._cells + 1, bool)
        done[-1] = True
        for stretch in self._solved_ahead(pool):
            events["regularised"] += stretch.regularised
            chances, waiting = drawing.chances(len(stretch.drawn)), np.arange(len(stretch.drawn))
            while len(waiting):
                ready = done[stretch.drawn[waiting]].all(axis=1)
                for batch in batches(
                    int(ready.sum()), 300_000 // (drawing.realizations * stretch.drawn.shape[1])
                ):
                    monitor.check()
                    rows = waiting[ready][batch]
                    neighbours = state.take(stretch.drawn[rows], axis=0)
                    state[stretch.cells.start + rows] = drawing.draw(
                        stretch.weights, rows, neighbours, chances[rows]
                    )
                done[stretch.cells.start + waiting[ready]] = True
                waiting = waiting[~ready]
            monitor.progress(stretch.cells.stop / self._cells)
        return state[:-1]

    def _solved_ahead(self, pool: Executor) -> Iterator[Stretch]:
        pending: list[Future[Stretch]] = []
        try:
            for cells in batches(
                self._cells, min(_STRETCH, 4 * MATRIX_NUMBERS // self._search.max_points**2)
            ):
                pending.append(pool.submit(self._solve, cells))
                if len(pending) > 4:
                    yield pending.pop(0).result()
            while pending:
                yield pending.pop(0).result()
        finally:
            for future in pending:
                future.cancel()

    def _solve(self, cells: slice) -> Stretch:
        own = self._samples + np.arange(cells.start, cells.stop)
        found = self._predecessors.of(own).T
        sets = SetGeometry(self._axes.take(np.where(found < 0, own, found), axis=1))
        sites = SiteGeometry(sets, np.arange(len(own)), self._axes[:, own], None)
        weights, regularised = zip(
            *(self._weights(problem, cells, found, sets, sites) for problem in self._variants)
        )
        drawn = np.maximum(found - self._samples, -1).T.copy()
        return Stretch(cells, list(weights), drawn, int(np.any(regularised, axis=0).sum()))

    def _weights(
        self, problem: Problem, cells: slice, found: Array, sets: SetGeometry, sites: SiteGeometry
    ) -> tuple[Weights, Array]:
        """For the neighbours `found` (k, n), and the cells whose systems were regularised."""
        missing, is_sample = found < 0, (found >= 0) & (found < self._samples)
        sample, count = np.where(is_sample, found, 0), found.shape[1]
        weights, regularised, deviations = (
            np.empty((len(problem.models), *found.shape)),
            np.zeros(count, bool),
            [],
        )
        for columns in problem.columns_by_system:
            model = problem.models[columns[0]]
            noise = missing * (IGNORED * model.sill) + (
                0.0 if problem.noise is None else problem.noise[columns[0]][sample] * is_sample
            )
            # Values only decide whether a smooth model is regularised, and drawn indicators can be as rough as this.
            rough = (np.arange(len(found)) % 2.0)[:, None, None] * np.ones(count)
            systems = Systems(
                sets, model, rough, np.full(1, 0.5), noise, damp_overshoot=problem.indicators
            )
            whitened, variance = systems.whiten(sites.gamma(model), None, None)
            weights[columns] = systems.weights(whitened, None) * ~missing
            deviations.append(np.sqrt(np.maximum(variance + model.nugget, 0.0)))
            regularised |= systems.regularised
        constant = np.einsum("ckn,ckn->cn", weights, problem.values[:, sample] * is_sample)
        of_cells = weights * ~is_sample
        if self._prior is not None:
            earlier = self._prior[:, np.maximum(found - self._samples, 0)]
            constant += self._prior[:, cells] - np.einsum("ckn,ckn->cn", of_cells, earlier)
        arrays = (
            constant,
            1 - weights.sum(axis=1),
            of_cells.transpose(0, 2, 1),
            deviations[0],
            (weights[0] * is_sample).T,
        )
        single = [np.ascontiguousarray(one, np.float32) for one in arrays]
        return Weights(sample.T, *single), regularised

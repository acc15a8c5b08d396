"""Drawing classes cell by cell along a random path, for all realisations at once.

The realisations share one path. A cell's neighbours and kriging weights then depend on no drawn value, so they are
solved once, in batches, by the same systems that krige. Only the weighted sums have to wait for earlier cells, and all
the cells whose neighbours are ready are drawn together.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from concurrent.futures import Executor, Future
from dataclasses import dataclass

import numpy as np

from ..arrays import Array, batches
from ..distribution.local import corrected_order, corrected_sum
from ..monitor import Monitor
from ..solver.geometry import SetGeometry, SiteGeometry
from ..solver.moving import MATRIX_NUMBERS
from ..solver.predecessors import Predecessors
from ..solver.problem import Problem
from ..solver.search import Search
from ..solver.systems import IGNORED, Systems

_STRETCH = 4096


@dataclass(frozen=True)
class _Stretch:
    """Part of the path. Each cell's probabilities are `constant` (columns, n) plus `weights` (n, k, columns) times the
    indicators of the earlier cells `drawn` (n, k), which is -1 where the neighbour is a sample or missing."""

    cells: slice
    constant: Array
    weights: Array
    drawn: Array
    steadied: int


class Path:
    """The samples of `problem`, then the cells at `points` in the order in which they are drawn."""

    def __init__(self, problem: Problem, search: Search, points: Array, proportions: Array, ordered: bool) -> None:
        self._problem, self._search, self._proportions, self._ordered = problem, search, proportions, ordered
        self._samples, self._cells = len(problem.locations), len(points)
        self._axes = np.ascontiguousarray(np.vstack([problem.locations, points]).T)
        anisotropy = problem.models[len(problem.models) // 2].anisotropy
        self._predecessors = Predecessors(
            anisotropy.stretch(self._axes - self._axes[:, :1]).T, search.max_points, search.radius
        )

    def draw(
        self, realizations: int, generator: np.random.Generator, pool: Executor, events: Counter[str], monitor: Monitor
    ) -> Array:
        """The class of each cell in each realisation: (cells, realisations)."""
        classes = np.zeros((self._cells + 1, realizations), np.uint8)
        done = np.zeros(self._cells + 1, bool)
        done[-1] = True
        for stretch in self._solved_ahead(pool):
            events["steadied"] += stretch.steadied
            chance = generator.random((len(stretch.drawn), realizations), dtype=np.float32)
            waiting = np.arange(len(stretch.drawn))
            while len(waiting):
                ready = done[stretch.drawn[waiting]].all(axis=1)
                for batch in batches(int(ready.sum()), 500_000 // (realizations * stretch.weights[0].size)):
                    monitor.check()
                    rows = waiting[ready][batch]
                    classes[stretch.cells.start + rows] = self._choose(stretch, rows, classes, chance[rows])
                done[stretch.cells.start + waiting[ready]] = True
                waiting = waiting[~ready]
            monitor.progress(stretch.cells.stop / self._cells)
        return classes[:-1]

    def _choose(self, stretch: _Stretch, rows: Array, classes: Array, chance: Array) -> Array:
        neighbours = classes.take(stretch.drawn[rows], axis=0)
        kriged = np.empty((len(self._proportions), *chance.shape), np.float32)
        for column, into in enumerate(kriged):
            indicator = (neighbours <= column if self._ordered else neighbours == column).astype(np.float32)
            np.einsum("nkr,nk->nr", indicator, stretch.weights[rows, :, column], out=into)
        kriged += stretch.constant[:, rows, None]
        flat = kriged.reshape(len(kriged), -1)
        cumulative = (
            corrected_order(flat) if self._ordered else np.cumsum(corrected_sum(flat, self._proportions)[:-1], axis=0)
        )
        return (cumulative <= chance.ravel()).sum(axis=0, dtype=np.uint8).reshape(chance.shape)

    def _solved_ahead(self, pool: Executor) -> Iterator[_Stretch]:
        pending: list[Future[_Stretch]] = []
        try:
            for cells in batches(self._cells, min(_STRETCH, 4 * MATRIX_NUMBERS // self._search.max_points**2)):
                pending.append(pool.submit(self._solve, cells))
                if len(pending) > 4:
                    yield pending.pop(0).result()
            while pending:
                yield pending.pop(0).result()
        finally:
            for future in pending:
                future.cancel()

    def _solve(self, cells: slice) -> _Stretch:
        problem = self._problem
        own = self._samples + np.arange(cells.start, cells.stop)
        found = self._predecessors.of(own).T
        missing, is_sample = found < 0, (found >= 0) & (found < self._samples)
        sample = np.where(is_sample, found, 0)
        sets = SetGeometry(self._axes.take(np.where(missing, own, found), axis=1))
        sites = SiteGeometry(sets, np.arange(len(own)), self._axes[:, own], None)
        weights = np.empty((len(problem.models), *found.shape))
        steadied = np.zeros(len(own), bool)
        for columns in problem.columns_by_system:
            model = problem.models[columns[0]]
            noise = missing * (IGNORED * model.sill) + (
                0.0 if problem.noise is None else problem.noise[columns[0]][sample] * is_sample
            )
            # Values only decide whether a smooth model is steadied, and a drawn field can be as rough as this.
            rough = (np.arange(len(found)) % 2.0)[:, None, None] * np.ones(len(own))
            systems = Systems(sets, model, rough, np.full(1, 0.5), noise)
            weights[columns] = systems.weights(systems.whiten(sites.gamma(model), None, None)[0], None) * ~missing
            steadied |= systems.steadied
        from_samples = np.einsum("ckn,ckn->cn", weights, problem.values[:, sample] * is_sample)
        constant = from_samples + self._proportions[:, None] * (1 - weights.sum(axis=1))
        on_cells = np.ascontiguousarray((weights * ~is_sample).transpose(2, 1, 0), np.float32)
        return _Stretch(cells, constant, on_cells, np.maximum(found - self._samples, -1).T.copy(), int(steadied.sum()))

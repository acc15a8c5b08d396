"""Equally likely maps that honour the samples."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np

from .. import limits
from ..arrays import Array
from ..distribution.local import most_probable
from ..errors import InputError
from ..events import report_events
from ..fitting.variables import value_variable
from ..messages import tr
from ..monitor import LOGGING, Monitor
from ..predictors.categorical import CategoricalKriging
from ..predictors.continuous import IndicatorKriging
from ..solver.problem import Problem
from ..solver.search import Search
from ..solver.tiles import thread_pool
from ..survey.grid import Grid
from .sequential import Path

_MOST_NEIGHBOURS = 64


@dataclass(frozen=True)
class Cells:
    """The cells to simulate: their row-by-row `index` in the grid, their `points` in the samples' coordinates, and the
    position among them of the cell that holds each sample, or -1."""

    index: Array
    points: Array
    of_sample: Array


class Realizations:
    """Iterating gives each realisation in turn as an array over the cells: values, or the codes of classes.

    Only one byte is kept for each cell and realisation. Values within a class are drawn again, alike, on every pass.
    """

    def __init__(
        self, predictor: IndicatorKriging | CategoricalKriging, classes: Array, fixed: Array, holds: Array, seed: int
    ) -> None:
        self._predictor, self._classes, self._fixed, self._holds, self._seed = predictor, classes, fixed, holds, seed

    def __len__(self) -> int:
        return self._classes.shape[1]

    def __iter__(self) -> Iterator[Array]:
        predictor = self._predictor
        measured = (
            value_variable(predictor.samples)[0, self._holds] if isinstance(predictor, IndicatorKriging) else None
        )
        for number, classes in enumerate(self._classes.T):
            if isinstance(predictor, CategoricalKriging):
                yield predictor.codes[classes].astype(float)
                continue
            values = predictor.shape.value_at(
                classes, np.random.default_rng([self._seed, 1, number]).random(len(classes))
            )
            values[self._fixed] = measured
            yield values


def check_size(cells: int, realizations: int) -> None:
    if (
        not 1 <= realizations <= limits.REALIZATIONS
        or cells > limits.SIMULATED_CELLS
        or cells * realizations > limits.SIMULATED_VALUES
    ):
        raise InputError(
            tr(
                "Cannot simulate {realizations} realisations of {cells} cells. The limits are {most} realisations, "
                "{most_cells} cells and {most_values} for their product. Use larger cells or fewer realisations.",
                realizations=realizations,
                cells=cells,
                most=limits.REALIZATIONS,
                most_cells=limits.SIMULATED_CELLS,
                most_values=limits.SIMULATED_VALUES,
            )
        )


def simulate(
    predictor: IndicatorKriging | CategoricalKriging,
    grid: Grid,
    realizations: int = 20,
    seed: int = 1,
    *,
    monitor: Monitor = LOGGING,
) -> Iterator[Array]:
    """Yields realisations of shape (rows, columns), by sequential indicator simulation with simple kriging.

    The predictor supplies the samples, models, proportions and any `search`; without one, each cell is drawn from
    its 32 nearest samples and earlier cells. A cell that holds a sample takes its
    value.
    """
    check_size(grid.rows * grid.columns, realizations)
    cells = Cells(np.arange(grid.rows * grid.columns), grid.centres(), grid.cells_of(predictor.samples.locations))
    with thread_pool() as pool:
        drawn = simulate_cells(predictor, cells, realizations, seed, pool, monitor)
    return (values.reshape(grid.rows, grid.columns) for values in drawn)


def simulate_cells(
    predictor: IndicatorKriging | CategoricalKriging,
    cells: Cells,
    realizations: int,
    seed: int,
    pool: Executor,
    monitor: Monitor,
) -> Realizations:
    problem, ordered = predictor.solver.problem, isinstance(predictor, IndicatorKriging)
    search = predictor.search or Search()
    _check(problem, search, len(predictor.proportions), seed)
    fixed, holds = _cells_with_samples(cells, predictor.samples.locations, monitor)
    generator = np.random.default_rng([seed, 0])
    path = generator.permutation(np.setdiff1d(np.arange(len(cells.points)), fixed, assume_unique=True))
    events: Counter[str] = Counter()
    classes = Path(problem, search, cells.points[path], predictor.proportions, ordered).draw(
        realizations, generator, pool, events, monitor
    )
    report_events(events, monitor)
    in_place = np.empty((realizations, len(cells.points)), np.uint8)
    for number in range(realizations):
        in_place[number, path] = classes[:, number]
    in_place[:, fixed] = (
        (problem.values[:, holds] < 0.5).sum(axis=0) if ordered else most_probable(problem.values[:, holds])
    )
    return Realizations(predictor, in_place.T, fixed, holds, seed)


def _check(problem: Problem, search: Search, columns: int, seed: int) -> None:
    if len(problem.models) != columns or not all(model.bounded for model in problem.models):
        raise InputError(tr("Simulation needs indicator variograms with a sill. Linear and power models have none."))
    if not 0 < search.max_points <= _MOST_NEIGHBOURS or seed < 0:
        raise InputError(
            tr(
                "Simulation needs from 1 to {limit} neighbours (MAX_POINTS), and a seed of zero or more.",
                limit=_MOST_NEIGHBOURS,
            )
        )


def _cells_with_samples(cells: Cells, locations: Array, monitor: Monitor) -> tuple[Array, Array]:
    """The cells that hold samples, and in each the sample nearest to its centre."""
    inside = np.flatnonzero(cells.of_sample >= 0)
    offset = np.linalg.norm(locations[inside] - cells.points[cells.of_sample[inside]], axis=1)
    by_nearness = inside[np.argsort(offset, kind="stable")]
    fixed, first = np.unique(cells.of_sample[by_nearness], return_index=True)
    if len(fixed) < len(inside):
        monitor.info(
            tr(
                "{count} samples share a cell with another. The cell shows the one nearest its centre; all of them "
                "condition the cells around.",
                count=len(inside) - len(fixed),
            )
        )
    return fixed, by_nearness[first]

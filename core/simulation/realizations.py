"""Equally likely maps that honour the samples."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from dataclasses import dataclass, replace

import numpy as np

from .. import limits
from ..arrays import Array, ArrayLike, batches
from ..distribution.local import class_probabilities, most_probable
from ..errors import InputError
from ..events import report_events
from ..fitting.covariate_mean import residuals
from ..messages import tr
from ..monitor import LOGGING, Monitor
from ..predictors.categorical import CategoricalKriging
from ..predictors.continuous import IndicatorKriging
from ..predictors.gaussian import GaussianPart
from ..predictors.indicators import IndicatorPart
from ..predictors.informed import InformedSolver
from ..solver.moving.search import Search
from ..solver.problem import Problem
from ..solver.tiles import thread_pool
from ..survey.grid import Grid
from ..survey.sites import Sites
from .drawing import ClassDrawing, ScoreDrawing
from .parameter_draws import drawn_proportions, overall_mean, variants, warps
from .sequential import Drawing, Path

# Gaussian realisations have the better texture, so the automatic approach takes them down to this weight.
_ENOUGH_WEIGHT = 0.3
_MOST_OFFSETS = 50_000_000
_MOST_NEIGHBOURS = 64


@dataclass(frozen=True)
class Cells:
    """The cells to simulate: their row-by-row `index` in the grid, their `points` in the samples' coordinates, and the
    position among them of the cell that holds each sample, or -1. They have the `covariates` (p, cells) that the
    samples have."""

    index: Array
    points: Array
    of_sample: Array
    covariates: Array | None = None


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
    covariates: ArrayLike = None,
    class_covariates: ArrayLike = None,
    monitor: Monitor = LOGGING,
) -> Iterator[Array]:
    """Yields realisations of shape (rows, columns), by sequential simulation with simple kriging.

    The predictor supplies the samples, the approach, the models, the proportions and any `search`; without one, each
    cell is drawn from its 32 nearest samples and earlier cells. A cell that holds a sample takes its value. What was
    estimated, and not given, varies from one realisation to the next as far as the samples leave it open. Covariates
    are rows over the cells, row by row from the top.
    """
    check_size(grid.rows * grid.columns, realizations)
    sites = Sites.of(grid.centres(), covariates, class_covariates)
    cells = Cells(np.arange(len(sites)), sites.points, grid.cells_of(predictor.samples.locations), sites.covariates)
    with thread_pool() as pool:
        drawn = simulate_cells(predictor, cells, realizations, seed, pool, monitor)
    return (values.reshape(grid.rows, grid.columns) for values in drawn)


def gaussian_count(predictor: IndicatorKriging | CategoricalKriging, realizations: int) -> int:
    """How many of the realisations are Gaussian. They come first, and the rest are drawn by indicators."""
    if isinstance(predictor, CategoricalKriging):
        return 0
    if predictor.approach == "automatic":
        return realizations * (predictor.gaussian_weight >= _ENOUGH_WEIGHT)
    return round(realizations * predictor.gaussian_weight)


def simulate_cells(
    predictor: IndicatorKriging | CategoricalKriging,
    cells: Cells,
    realizations: int,
    seed: int,
    pool: Executor,
    monitor: Monitor,
) -> Iterator[Array]:
    """Draws all realisations, and then gives each in turn as an array over the cells: values, or codes of classes."""
    if not isinstance(predictor, (IndicatorKriging, CategoricalKriging)):
        raise InputError(tr("Simulation needs an IndicatorKriging or a CategoricalKriging."))
    if isinstance(predictor, IndicatorKriging) and predictor.approach == "disjunctive":
        raise InputError(tr("Disjunctive kriging cannot simulate. The multi-Gaussian approach has the same model."))
    search, sites = predictor.search or Search(), Sites(cells.points, cells.covariates).like(predictor.samples)
    if not 0 < search.max_points <= _MOST_NEIGHBOURS or seed < 0:
        raise InputError(
            tr(
                "Simulation needs from 1 to {limit} neighbours in MAX_POINTS, and a seed of zero or more.",
                limit=_MOST_NEIGHBOURS,
            )
        )
    fixed, holds = _cells_with_samples(cells, predictor.samples.locations, monitor)
    generator = np.random.default_rng([seed, 0])
    path = generator.permutation(np.setdiff1d(np.arange(len(cells.points)), fixed, assume_unique=True))
    job, count = _Job(search, sites[path], generator, pool), gaussian_count(predictor, realizations)
    first, second = monitor.part(0, count / realizations), monitor.part(count / realizations, 1)
    classes, scores = np.empty((len(path), 0), np.uint8), None
    if isinstance(predictor, CategoricalKriging):
        classes = job.classes(predictor.indicators, realizations, predictor.typed, predictor.known_proportions, second)
        measured = predictor.codes[most_probable(predictor.indicators.indicators[:, holds])]
    else:
        measured = predictor.values[holds]
        if count and predictor.gaussian is not None:
            scores = job.scores(predictor.gaussian, count, predictor.plan.typed, first)
        if count < realizations and predictor.indicators is not None:
            classes = job.classes(predictor.indicators, realizations - count, predictor.plan.typed, False, second)

    def along_the_path(number: int) -> Array:
        if isinstance(predictor, CategoricalKriging):
            return predictor.codes[classes[:, number]]
        if number < count and scores and predictor.transform:
            return predictor.transform.value(scores(number))
        within = np.random.default_rng([seed, 1, number]).random(len(path))
        return predictor.shape.value_at(classes[:, number - count], within)

    def in_place(number: int) -> Array:
        values = np.empty(len(cells.points))
        values[path], values[fixed] = along_the_path(number), measured
        return values

    return map(in_place, range(realizations))


@dataclass(frozen=True)
class _Job:
    """Draws the cells at `sites`, in that order."""

    search: Search
    sites: Sites
    generator: np.random.Generator
    pool: Executor

    def scores(self, part: GaussianPart, count: int, typed: bool, monitor: Monitor) -> Callable[[int], Array]:
        """What gives the scores of each realisation by its number."""
        problem, drawn = _with_sills(part.solver.problem), part.scores.drawn
        values = problem.values.copy()
        values[0, : len(drawn)] += drawn - part.scores.expected
        problem = replace(problem, values=values)
        mean, variance = overall_mean(problem, 0)
        guide = part.solver.guide
        left = residuals(drawn[None], guide)[0]
        problems, runs = ([problem], [slice(0, count)]) if typed else variants(problem, 0, left, count, monitor)
        factors, freedom = np.full(count, part.widening), max(len(drawn) - 1, 5)
        if not typed:
            factors *= np.sqrt(freedom / self.generator.chisquare(freedom, count))
        means = mean + factors * np.sqrt(variance) * self.generator.standard_normal(count)
        affordable = len(values[0]) * count <= _MOST_OFFSETS
        if guide is not None and affordable:
            # Each realisation has its own coefficients, and its samples their residuals from those.
            regression = guide.regression
            shifts = np.linalg.cholesky(regression.covariance) @ self.generator.standard_normal(
                (len(regression.covariance), count)
            )
            offsets, terms = np.zeros((values.shape[1], count), np.float32), regression.terms(self.sites)
            offsets[: len(drawn)] = -regression.terms().T @ (shifts * factors)
            rest = self._draw(
                problems, part.solver, ScoreDrawing(means, factors, offsets, runs, self.generator), monitor
            )
            return lambda number: rest[:, number] + factors[number] * np.einsum("t,tn->n", shifts[:, number], terms)
        if typed or not affordable or len(drawn) < 6 or not drawn.std():
            plain = self._draw(problems, part.solver, ScoreDrawing(means, factors, None, runs, self.generator), monitor)
            return lambda number: plain[:, number]
        axis, warped = warps(part.scores.transform, problem, drawn, count, self.generator, monitor)
        offsets = np.zeros((values.shape[1], count), np.float32)
        for offset, row in zip(offsets.T, warped):
            offset[: len(drawn)] = np.interp(drawn, axis, row) - drawn
        scores = self._draw(problems, part.solver, ScoreDrawing(means, factors, offsets, runs, self.generator), monitor)
        return lambda number: np.interp(scores[:, number], warped[number], axis)

    def classes(self, part: IndicatorPart, count: int, typed: bool, known_shares: bool, monitor: Monitor) -> Array:
        """(cells, realisations)."""
        problem, proportions = _with_sills(part.solver.problem), part.proportions
        telling = int(np.abs(proportions - 0.5).argmin())
        values = residuals(part.indicators, part.solver.guide)[telling].astype(float)
        problems, runs = ([problem], [slice(0, count)]) if typed else variants(problem, telling, values, count, monitor)
        drawn = np.repeat(proportions[:, None], count, axis=1)
        if not known_shares:
            shares = class_probabilities(proportions) if part.ordered else proportions
            drawn = drawn_proportions(shares, problem, telling, count, self.generator)
            drawn = np.cumsum(drawn[:-1], axis=0) if part.ordered else drawn
        return self._draw(problems, part.solver, ClassDrawing(drawn, runs, part.ordered, self.generator), monitor)

    def _draw(self, problems: list[Problem], solver: InformedSolver, drawing: Drawing, monitor: Monitor) -> Array:
        prior = np.empty((len(solver.values), len(self.sites)), np.float32) if solver.has_prior else None
        # In strips, since sites that lie together share their systems.
        order = np.argsort(self.sites.points[:, 0]) if prior is not None else np.empty(0, np.intp)
        for batch in batches(len(order), 20_000):
            monitor.check()
            prior[:, order[batch]] = solver.prior(self.sites[order[batch]])  # type: ignore[index]
        events: Counter[str] = Counter()
        drawn = Path(problems, self.search, self.sites.points, prior).draw(drawing, self.pool, events, monitor)
        report_events(events, monitor)
        return drawn


def _with_sills(problem: Problem) -> Problem:
    if not all(model.bounded for model in problem.models):
        raise InputError(tr("Simulation needs variograms with a sill. Linear and power models have none."))
    return problem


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

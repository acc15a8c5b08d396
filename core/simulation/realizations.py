"""Equally likely maps that honour the samples."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from dataclasses import dataclass, replace

import numpy as np

from .. import limits, tuning
from ..arrays import Array, ArrayLike, batches
from ..data.sites import Sites
from ..distribution.local import class_probabilities
from ..errors import InputError
from ..events import report_events
from ..fitting.covariate_mean import residuals
from ..geometry.grid import Grid
from ..messages import tr
from ..models.fitted import Fitted
from ..models.gaussian import GaussianComponent
from ..models.indicators import IndicatorComponent
from ..models.residuals import ResidualKriging
from ..monitor import LOGGING, Monitor
from ..predictors import CategoricalKriging, IndicatorKriging
from ..solver.moving.search import Search
from ..solver.problem import Problem
from ..solver.solver import Solver
from ..threads import thread_pool
from .drawing import ClassDrawing, ScoreDrawing
from .parameter_draws import Tails, draw_warps, drawn_proportions, overall_mean, plausible_variants
from .sequential import Drawing, Path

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
    cells = Cells(
        np.arange(len(sites)),
        sites.points,
        grid.cells_of(predictor.samples.locations),
        sites.covariates,
    )
    with thread_pool() as pool:
        drawn = simulate_cells(predictor.fitted, cells, realizations, seed, pool, monitor)
    return (values.reshape(grid.rows, grid.columns) for values in drawn)


def simulate_cells(
    fitted: Fitted,
    cells: Cells,
    realizations: int,
    seed: int,
    pool: Executor,
    monitor: Monitor,
    search: Search | None = None,
) -> Iterator[Array]:
    """Draws all realisations, and then gives each in turn as an array over the cells: values, or codes of classes."""
    source, typed = fitted.simulable(), fitted.spec.given.typed
    search, sites = (
        search or fitted.search or Search(),
        Sites(cells.points, cells.covariates).like(fitted.samples),
    )
    if not 0 < search.max_points <= _MOST_NEIGHBOURS or seed < 0:
        raise InputError(
            tr(
                "Simulation needs from 1 to {limit} neighbours in MAX_POINTS, and a seed of zero or more.",
                limit=_MOST_NEIGHBOURS,
            )
        )
    fixed, holds = _cells_with_samples(cells, fitted.samples.locations, monitor)
    generator = np.random.default_rng([seed, 0])
    path = generator.permutation(
        np.setdiff1d(np.arange(len(cells.points)), fixed, assume_unique=True)
    )
    job, count = _Job(search, sites[path], generator, pool), source.gaussian_count(realizations)
    first, second = monitor.part(0, count / realizations), monitor.part(count / realizations, 1)
    classes, scores = np.empty((len(path), 0), np.uint8), None
    if count and source.gaussian is not None:
        scores = job.scores(source.gaussian, count, typed, first)
    if count < realizations and source.indicators is not None:
        classes = job.classes(
            source.indicators, realizations - count, typed, source.known_proportions, second
        )

    tails = None
    if source.bounds and not typed:
        tails = Tails.of(
            source.measured, source.bounds, fitted.model, fitted.samples.locations, job.sites.points
        )

    def along_the_path(number: int) -> Array:
        if number < count and scores and source.transform:
            return source.transform.value(scores(number))
        within = np.random.default_rng([seed, 1, number]).random(len(path))
        return source.value_in(classes[:, number - count], within)

    def in_place(number: int) -> Array:
        values, drawn = np.empty(len(cells.points)), along_the_path(number)
        values[path] = (
            drawn
            if tails is None
            else tails.stretched(drawn, np.random.default_rng([seed, 2, number]))
        )
        values[fixed] = source.measured[holds]
        return values if source.bounds is None else np.clip(values, *source.bounds)

    return map(in_place, range(realizations))


@dataclass(frozen=True)
class _Job:
    """Draws the cells at `sites`, in that order."""

    search: Search
    sites: Sites
    generator: np.random.Generator
    pool: Executor

    def scores(
        self, component: GaussianComponent, count: int, typed: bool, monitor: Monitor
    ) -> Callable[[int], Array]:
        """What gives the scores of each realisation by its number."""
        problem, drawn = _with_sills(component.kriging.problem), component.scores.drawn
        values = problem.values.copy()
        values[0, : len(drawn)] += drawn - component.scores.expected
        problem = replace(problem, values=values)
        mean, variance = overall_mean(problem, 0)
        covariates = component.kriging.prior.covariates
        left = residuals(drawn[None], covariates)[0]
        problems, runs = (
            ([problem], [slice(0, count)])
            if typed
            else plausible_variants(problem, 0, left, count, monitor)
        )
        factors, freedom = np.full(count, component.widening), max(len(drawn) - 1, 5)
        if not typed:
            factors *= np.sqrt(freedom / self.generator.chisquare(freedom, count))
        means = mean + factors * np.sqrt(variance) * self.generator.standard_normal(count)
        affordable = len(values[0]) * count <= _MOST_OFFSETS

        def draw(offsets: Array | None) -> Array:
            if self.search.radius:
                drawing = ScoreDrawing(means, factors, offsets, runs, self.generator)
                return self._draw(problems, component.kriging, drawing, monitor)
            # Earlier cells crowd out the samples, so hot spots sink. One more realisation, which draws nothing, shows
            # by how much the path misses the kriged map.
            more = None if offsets is None else np.pad(offsets, ((0, 0), (0, 1)))
            if len(problems) == 1:
                each, served = problems, [slice(0, count + 1)]
            else:
                each, served = [*problems, problem], [*runs, slice(count, count + 1)]
            drawing = ScoreDrawing(
                np.r_[means, mean], np.r_[factors, 0], more, served, self.generator
            )
            scores = self._draw(each, component.kriging, drawing, monitor)
            kriging = replace(component.kriging, solver=Solver(problem))
            kriged = self._in_strips(lambda sites: kriging.solve(sites).estimate, monitor)[0]
            scores += (kriged - scores[:, -1])[:, None]
            return scores

        if covariates is not None and affordable:
            # Each realisation has its own coefficients, and its samples their residuals from those.
            regression = covariates.regression
            shifts = np.linalg.cholesky(regression.covariance) @ self.generator.standard_normal(
                (len(regression.covariance), count)
            )
            offsets, terms = (
                np.zeros((values.shape[1], count), np.float32),
                regression.terms(self.sites),
            )
            offsets[: len(drawn)] = -regression.terms().T @ (shifts * factors)
            rest = draw(offsets)
            return lambda number: (
                rest[:, number] + factors[number] * np.einsum("t,tn->n", shifts[:, number], terms)
            )
        if (
            typed
            or not affordable
            or len(drawn) < 6
            or not drawn.std()
            or problem.testing is not None
        ):
            plain = draw(None)
            return lambda number: plain[:, number]
        axis, warped = draw_warps(
            component.scores.transform, problem, drawn, count, self.generator, monitor
        )
        offsets = np.zeros((values.shape[1], count), np.float32)
        for offset, row in zip(offsets.T, warped):
            offset[: len(drawn)] = np.interp(drawn, axis, row) - drawn
        scores = draw(offsets)
        return lambda number: np.interp(scores[:, number], warped[number], axis)

    def classes(
        self,
        component: IndicatorComponent,
        count: int,
        typed: bool,
        known_shares: bool,
        monitor: Monitor,
    ) -> Array:
        """(cells, realisations)."""
        problem, proportions = _with_sills(component.kriging.problem), component.proportions
        telling = component.most_even
        values = residuals(component.coded, component.kriging.prior.covariates)[telling].astype(
            float
        )
        problems, runs = (
            ([problem], [slice(0, count)])
            if typed
            else plausible_variants(problem, telling, values, count, monitor)
        )
        drawn = np.repeat(proportions[:, None], count, axis=1)
        if not known_shares:
            shares = class_probabilities(proportions) if component.ordered else proportions
            drawn = drawn_proportions(shares, problem, telling, count, self.generator)
            drawn = np.cumsum(drawn[:-1], axis=0) if component.ordered else drawn
        return self._draw(
            problems,
            component.kriging,
            ClassDrawing(drawn, runs, component.ordered, self.generator),
            monitor,
        )

    def _draw(
        self, problems: list[Problem], kriging: ResidualKriging, drawing: Drawing, monitor: Monitor
    ) -> Array:
        prior = self._in_strips(kriging.prior.at, monitor) if kriging.prior else None
        events = Counter(beyond=kriging.prior.beyond(self.sites))
        drawn = Path(problems, self.search, self.sites.points, prior).draw(
            drawing, self.pool, events, monitor
        )
        report_events(events, monitor)
        return drawn

    def _in_strips(self, rows_at: Callable[[Sites], ArrayLike], monitor: Monitor) -> Array:
        """For sites that lie together share their systems."""
        order = np.argsort(self.sites.points[:, 0])
        found = np.array(rows_at(self.sites[order[:1]]).repeat(len(order), axis=1), np.float32)
        for batch in batches(len(order), 20_000):
            monitor.check()
            found[:, order[batch]] = rows_at(self.sites[order[batch]])
        return found


def _with_sills(problem: Problem) -> Problem:
    if not all(model.bounded for model in problem.models):
        raise InputError(
            tr("Simulation needs variograms with a sill. Linear and power models have none.")
        )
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
                "{count} [sample shares|samples share] a cell with another. The cell shows the one nearest its "
                "centre; all of them condition the cells around.",
                count=len(inside) - len(fixed),
            )
        )
    if len(fixed) > tuning.FIXED_CELLS * len(cells.points):
        monitor.warn(
            tr(
                "{share:.0%} of the cells hold a sample, and have its value in every realisation. So the areas seem "
                "surer than they are. Use a smaller PIXEL_SIZE.",
                share=len(fixed) / len(cells.points),
            )
        )
    return fixed, by_nearness[first]

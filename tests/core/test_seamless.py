"""The default neighbourhood, held against one exact system of all the samples."""

import pickle
from concurrent.futures import ThreadPoolExecutor
from functools import cache

import numpy as np
import pytest
from scipy.linalg import cholesky

from fields import Notes, farms, gamma_between, harvester_rows, plain_kriging, survey_lines, waves
from indikrig.core import (
    CategoricalKriging,
    Grid,
    IndicatorKriging,
    Kriging,
    LocalFrame,
    Samples,
    Search,
    cross_validate,
    parse_variogram,
    predict_grid,
)
from indikrig.core.data.sites import Sites
from indikrig.core.solver import blas
from indikrig.core.solver.problem import Problem
from indikrig.core.solver.seamless.far_field import FarField
from indikrig.core.solver.solver import Solver

EXACT = Search(0)
MODEL = "nugget(0.2) + exponential(1, 40)"
CELLS = Grid.covering((0, 0, 100, 100), 2.5)
LAYOUTS = {
    "even": np.random.default_rng(0).uniform(0, 100, (1800, 2)),
    "lines": survey_lines(3, 600),
    "rows": harvester_rows(12, 150),
    "farms": farms(12, 150),
    "one line": np.linspace((0, 20), (100, 70), 1600),
}


@cache
def survey(name, count=None):
    xy = LAYOUTS[name][:count]
    return xy, 5 + waves(xy, 12) + np.random.default_rng(1).normal(0, 0.45, len(xy))


def results(predictor, sites, **more):
    found = predictor.predict(sites, **more)
    return found["estimate"], found["variance"]


def assert_close(got, wanted, deviation, typical=0.02, variance=0.03):
    assert np.sqrt(np.mean((got[0] - wanted[0]) ** 2)) < typical * deviation
    assert np.abs(got[0] - wanted[0]).max() < 6 * typical * deviation
    np.testing.assert_allclose(got[1], wanted[1], rtol=variance)


def whole_map(predictor, grid, executor=None):
    whole = np.full((2, grid.rows, grid.columns), np.nan)
    for window, found in predict_grid(
        predictor, grid, ["estimate", "variance"], executor=executor, monitor=Notes()
    ):
        whole[(..., *window.slices)] = found["estimate"], found["variance"]
    return whole.reshape(2, -1)


@pytest.mark.parametrize(
    "model",
    [
        MODEL,
        "linear(0.02)",
        "nugget(0.2) + power(0.001, 1.8)",
        "nugget(0.1) + hole(1, 8)",
        "nugget(1)",
    ],
)
@pytest.mark.parametrize("trend", [0, 1])
def test_a_small_survey_equals_textbook_kriging(model, trend):
    xy, z = survey("even", 90)
    sites = np.random.default_rng(2).uniform(-200, 300, (12, 2))
    wanted = plain_kriging(xy, z, model, sites, drift=(lambda points: points.T) if trend else None)
    np.testing.assert_allclose(
        results(Kriging(Samples(xy, z), model, trend=trend), sites), wanted, rtol=1e-6
    )


@pytest.mark.parametrize(
    ("name", "model"),
    [
        *((name, MODEL) for name in LAYOUTS),
        ("even", "exponential(1, 40)"),
        ("even", "nugget(0.2) + gaussian(1, 30)"),
        ("even", "nugget(0.2) + power(0.01, 1.4)"),
        ("rows", "nugget(0.2) + spherical(1, 50, minor=15, azimuth=60)"),
        ("farms", "nugget(0.2) + spherical(0.3, 4) + exponential(1, 80)"),
        ("lines", "nugget(0.2) + linear(0.02)"),
    ],
)
def test_patches_give_the_map_of_all_samples(name, model):
    samples, cells = Samples(*survey(name)), CELLS.centres()
    got, wanted = (
        results(Kriging(samples, model, search=search), cells) for search in (None, EXACT)
    )
    assert_close(got, wanted, samples.numbers.std(), 0.04 if name == "farms" else 0.02)
    gaps = (got[0] - wanted[0]).reshape(CELLS.rows, -1) / samples.numbers.std()
    assert max(np.abs(np.diff(gaps, axis=axis)).max() for axis in (0, 1)) < 0.08


@pytest.mark.parametrize(
    "options", [{"simple": True, "mean": 4}, {"trend": 2}, {"logarithm": True}]
)
def test_patches_serve_every_kind_of_kriging(options):
    samples = Samples(*survey("rows"))
    model = "nugget(0.01) + exponential(0.04, 40)" if "logarithm" in options else MODEL
    got, wanted = (
        results(Kriging(samples, model, search=search, **options), CELLS.centres())
        for search in (None, EXACT)
    )
    assert_close(got, wanted, samples.numbers.std())


@pytest.mark.parametrize("count", [1800, 4000])
def test_a_covariate_is_weighed_once_and_its_error_grows_beyond_the_samples(count):
    random = np.random.default_rng(3)
    xy, height = random.uniform(0, 100, (count, 2)), random.normal(size=count)
    samples = Samples(xy, waves(xy, 12) + 0.5 * height + random.normal(0, 0.45, count), height)
    sites, heights = random.uniform(0, 100, (60, 2)), np.repeat([0.0, 60.0], 30)
    got, wanted = (
        results(Kriging(samples, MODEL, search=one), sites, covariates=heights)
        for one in (None, EXACT)
    )
    assert (np.abs(got[0] - wanted[0]) < 0.5 * np.sqrt(wanted[1])).all()
    assert_close(np.array(got)[:, :30], np.array(wanted)[:, :30], 1)
    np.testing.assert_allclose(got[1], wanted[1], rtol=0.25)
    assert got[1][30:].min() > 1.4 * got[1][:30].mean()


@pytest.mark.parametrize("side", [2, 15, 80])
def test_blocks_of_any_size(side):
    samples, offsets = Samples(*survey("even")), Grid(0, 0, side, side, 1, 1).block_offsets(8)
    centres = np.random.default_rng(4).uniform(40, 60, (5 if side < 10 else 1, 2))
    blocks = Sites(centres, block=offsets.T[..., None], area=side > 10)
    got, wanted = (
        results(Kriging(samples, MODEL, search=search), blocks) for search in (None, EXACT)
    )
    assert_close(got, wanted, samples.numbers.std(), variance=0.15)


def test_longitude_and_latitude():
    xy, z = survey("even")
    degrees, grid = xy * 0.3 + (-70, -30), CELLS.centres() * 0.3 + (-70, -30)
    frame = LocalFrame.around(degrees)
    samples, model = Samples(frame.metres(degrees), z), "nugget(0.2) + exponential(1, 1.3e6)"
    got, wanted = (
        results(Kriging(samples, model, search=one), frame.metres(grid)) for one in (None, EXACT)
    )
    assert_close(got, wanted, z.std())


@pytest.mark.parametrize("scheme", [{}, {"scheme": "k-fold", "folds": 3}])
@pytest.mark.parametrize("count", [100, None])
def test_validation_equals_that_with_all_samples(count, scheme):
    samples = Samples(*survey("rows", count))
    got, wanted = (
        cross_validate(Kriging(samples, MODEL, search=one), **scheme).columns
        for one in (None, EXACT)
    )
    pairs = [(columns["estimate"], columns["variance"]) for columns in (got, wanted)]
    assert_close(*pairs, samples.numbers.std(), 1e-6 if count else 0.02)


def test_indicators_and_classes():
    xy, z = survey("farms")
    models = "nugget(0.1) + exponential(0.15, 40); nugget(0.2) + exponential(0.3, 40); "
    models += "nugget(0.05) + spherical(0.2, 30)"
    options = {"calibrate": False, "monitor": Notes()}
    for make, output in (
        (
            lambda search: IndicatorKriging(
                Samples(xy, z), models, cutoffs=[4, 5, 6], search=search, **options
            ),
            "ccdf",
        ),
        (
            lambda search: CategoricalKriging(
                Samples(xy, np.digitize(z, [4.5, 5.5])), models, search=search, **options
            ),
            "probabilities",
        ),
    ):
        got, wanted = (make(search).predict(CELLS.centres())[output] for search in (None, EXACT))
        assert np.sqrt(np.mean((got - wanted) ** 2)) < 0.015


def test_censored_samples_carry_their_doubt_into_the_pools():
    xy, z = survey("even")
    options = {
        "cutoffs": [4, 5],
        "calibrate": False,
        "detection_limits": np.where(z < 4.5, 4.5, np.nan),
    }
    got, wanted = (
        IndicatorKriging(Samples(xy, z), MODEL, search=search, monitor=Notes(), **options).predict(
            CELLS.centres()
        )
        for search in (None, EXACT)
    )
    assert np.sqrt(np.mean((got["ccdf"] - wanted["ccdf"]) ** 2)) < 0.01


def test_patches_are_exact_at_the_samples():
    xy, z = survey("rows")
    np.testing.assert_array_equal(results(Kriging(Samples(xy, z), MODEL), xy), [z, 0 * z])


@pytest.mark.parametrize("count", [300, None])
@pytest.mark.parametrize(
    "model", [MODEL, "nugget(0.001) + gaussian(1, 20)", "spherical(1, 40, minor=4, azimuth=20)"]
)
def test_a_fine_grid_gets_the_values_of_single_sites(model, count):
    xy = LAYOUTS["even"][:count]
    kriging, grid = Kriging(Samples(xy, waves(xy, 12)), model), Grid.covering((30, 30, 50, 50), 0.1)
    got, wanted = whole_map(kriging, grid)[:, ::37], results(kriging, grid.centres()[::37])
    np.testing.assert_allclose(got[0], wanted[0], atol=0.004)
    np.testing.assert_allclose(got[1], wanted[1], rtol=0.02, atol=1e-4 * ("nugget" not in model))


@pytest.mark.parametrize(
    "model",
    [
        "spherical(5, 600) + spherical(4, 400, minor=10, azimuth=0)",
        "spherical(5, 600) + spherical(4, 400, minor=25, azimuth=33)",
        "spherical(9, 36)",
        "spherical(9, 70)",
    ],
)
def test_no_narrow_structure_slips_between_the_nodes_of_a_box(model):
    random, grid = np.random.default_rng(0), Grid.covering((0, 0, 1000, 1000), 2)
    kriging = Kriging(
        Samples(random.uniform(0, 1000, (400, 2)), random.normal(0, 3, 400)), model, monitor=Notes()
    )
    got, wanted = whole_map(kriging, grid), results(kriging, grid.centres())
    np.testing.assert_allclose(got[0], wanted[0], atol=0.03)
    np.testing.assert_allclose(got[1], wanted[1], atol=0.015)


@pytest.fixture
def sides(monkeypatch):
    """Those that boxes are given, or None where they do not pay."""
    chosen, choose = [], FarField.cheapest_side

    def noted(far):
        side = choose(far)
        chosen.append(side)
        return side

    monkeypatch.setattr(FarField, "cheapest_side", noted)
    return chosen


def test_boxes_shrink_to_follow_a_short_wave_and_are_not_used_on_a_coarse_grid(sides):
    xy = LAYOUTS["even"][:900]
    for reach, cell in ((20, 0.1), (1, 0.1), (1, 5)):
        kriging = Kriging(Samples(xy, waves(xy, 12)), f"nugget(0.3) + hole(1, {reach})")
        grid = Grid.covering((30, 30, 55, 55), cell)
        np.testing.assert_allclose(
            whole_map(kriging, grid)[:, ::23], results(kriging, grid.centres()[::23]), atol=1e-3
        )
    long, short, coarse = sides
    assert short.max() < 0.6 * long.max() and coarse is None


@pytest.mark.parametrize("own_blocks", [False, True])
def test_boxes_give_the_block_means_of_indicators_with_models_of_their_own(sides, own_blocks):
    xy, grid = LAYOUTS["even"][:500], Grid.covering((30, 30, 42, 42), 0.1)
    models = [
        parse_variogram(f"nugget({one}) + exponential(1, {reach})")
        for one, reach in ((1, 9), (2, 9), (1, 30))
    ]
    solver = Solver(
        Problem(xy, np.array([waves(xy, 12) > level for level in (-1, 0, 1)], float), models)
    )
    block = (
        grid.block_offsets(2)
        .T[..., None]
        .repeat(grid.rows * grid.columns if own_blocks else 1, axis=2)
        * 5
    )
    got, wanted = (
        solver.solve(Sites(grid.centres(), block=block, spacing=cell), True) for cell in (0.1, 0)
    )
    assert sides[0] is not None
    np.testing.assert_allclose(got.estimate, wanted.estimate, atol=1e-3)
    np.testing.assert_allclose(got.variance, wanted.variance, rtol=2e-3)


def test_extent_threads_and_pickling_change_nothing():
    kriging, wide = Kriging(Samples(*survey("rows")), MODEL), Grid.covering((0, 0, 100, 100), 0.25)
    with ThreadPoolExecutor(3) as three, ThreadPoolExecutor(1) as one:
        whole = whole_map(kriging, wide, three).reshape(2, 400, 400)
        part = whole_map(
            pickle.loads(pickle.dumps(kriging)), Grid.covering((10, 60, 35, 85), 0.25), one
        )
    np.testing.assert_allclose(part, whole[:, 60:160, 40:140].reshape(2, -1), atol=2e-4)


@pytest.mark.parametrize("curved", [False, True])
def test_a_dense_noisy_survey_is_pooled_within_the_tolerance(curved):
    random = np.random.default_rng(5)
    xy, cells = random.uniform(0, 100, (4000, 2)), CELLS.centres()
    z = waves(xy, 40) + random.normal(0, 1, len(xy))
    if curved:
        frame = LocalFrame.around(xy / 1e4 + (-50, -20))
        xy, cells = (frame.metres(points / 1e4 + (-50, -20)) / 11 for points in (xy, cells))
    samples, model = Samples(xy, z), "nugget(1) + matern(1, 130, nu=1.5)"
    got, wanted = (
        results(Kriging(samples, model, search=search), cells) for search in (None, EXACT)
    )
    assert_close(got, wanted, z.std())


def test_an_even_slope_between_lines_has_no_terraces():
    xy = survey_lines(3, 7000)
    kriging = Kriging(
        Samples(xy, xy[:, 0] + np.random.default_rng(0).normal(size=len(xy))),
        "nugget(1) + linear(3)",
    )
    steps = np.diff(kriging.predict([(x, 50) for x in range(1, 100)])["estimate"])
    assert steps.min() > 0.5 and steps.max() < 1.5


def test_far_from_the_samples_no_class_is_certain():
    xy = farms(8, 30)
    kriging = CategoricalKriging(Samples(xy, np.arange(len(xy)) // 30 % 2), monitor=Notes())
    assert kriging.predict([(400, 400), (-300, 50)])["probabilities"].max() < 0.75


def test_the_threads_of_blas_are_put_back():
    read, write = blas.thread_controls() or (lambda: 2, lambda _: None)
    before = read()
    write(2)
    Kriging(Samples(*survey("even", 50)), MODEL).predict([(1, 1)])
    after = read()
    write(before)
    assert after == 2


def test_a_map_that_runs_wild_is_reported_with_both_ranges_and_the_cause():
    xy, z = survey("farms", 600)
    grid, wild, tame = Grid.covering((0, 0, 100, 100), 5), Notes(), Notes()
    list(
        predict_grid(Kriging(Samples(xy, z), MODEL, trend=2, search=Search(12)), grid, monitor=wild)
    )
    list(predict_grid(Kriging(Samples(xy, z), MODEL), grid, monitor=tame))
    (warning,) = [text for text in wild.warnings if "far beyond" in text]
    assert f"{z.max():.5g}" in warning and "fitted anew" in warning
    assert not tame.warnings


@pytest.mark.parametrize("seed", range(2))
def test_gaps_between_clusters_follow_the_long_structure_whatever_the_ellipse_of_the_short_one(
    seed,
):
    random = np.random.default_rng(seed)
    xy = random.uniform(0, 100, (25, 2))[random.integers(0, 25, 2500)] + random.normal(
        0, 3, (2500, 2)
    )
    model = "nugget(0.01) + spherical(0.5, 8, minor=1.6, azimuth=40) + exponential(1, 100)"
    values = cholesky(
        1.51 - gamma_between(parse_variogram(model), xy, xy), lower=True
    ) @ random.normal(size=2500)
    sites = Grid.covering((0, 0, 100, 100), 2.5).centres()
    got, wanted = (
        Kriging(Samples(xy, values), model, search=one, monitor=Notes()).predict(
            sites, ["estimate"]
        )["estimate"]
        for one in (None, Search(0))
    )
    assert np.sqrt(np.mean((got - wanted) ** 2)) / values.std() < 0.018

"""The simulated volume above a limit, against what kriging from all the samples says of it."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.distance import cdist
from scipy.stats import norm

from fields import Notes
from indikrig.core import (
    CategoricalKriging,
    Grid,
    IndicatorKriging,
    Samples,
    Search,
    parse_variogram,
    tuning,
)
from indikrig.core.distribution.calibration import Weighing, gaussian_weight
from indikrig.core.distribution.mixture import Normal
from indikrig.core.distribution.transform import Transform
from indikrig.core.fitting.fit import automatic_models
from indikrig.core.models import combiners
from indikrig.core.simulation.realizations import Cells, simulate_cells
from indikrig.core.simulation.volumes import GradeAllowances, VolumesAbove
from indikrig.core.threads import thread_pool

# As in a real deposit: beds that are short along the holes, and a trend across the whole site.
MODEL = "nugget(0.05) + exponential(0.6, 20, vertical=8) + exponential(0.35, 900, vertical=200)"
CELLS = np.stack(np.meshgrid(*[np.arange(15, 300, 30)] * 2, -np.arange(12)), -1).reshape(-1, 3)


def covariance(first, second):
    short, long = (
        np.exp(-3 * cdist(first / ranges, second / ranges))
        for ranges in ((20, 20, 8), (900, 900, 200))
    )
    return 0.05 * (short == 1) + 0.6 * short + 0.35 * long


@pytest.fixture(scope="module")
def drilled():
    generator = np.random.default_rng(3)
    collars = generator.uniform(0, 300, (30, 2))
    xyz = np.column_stack([collars.repeat(12, 0), -np.tile(np.arange(12), 30)])
    scores = np.linalg.cholesky(covariance(xyz, xyz)) @ generator.normal(size=len(xyz))
    return xyz, Samples.in_depth(xyz, scores)


def simulated(kriging):
    samples = kriging.samples
    cells = Cells(np.arange(len(CELLS)), samples.points(CELLS), np.full(len(samples), -1))
    with thread_pool() as pool:
        return np.array(
            list(simulate_cells(kriging.fitted, cells, 400, 1, pool, Notes(), Search(24)))
        )


def error_of_the_mean(xyz):
    """Return the standard deviation of ordinary kriging, for the mean of all the cells."""
    system = np.pad(covariance(xyz, xyz), (0, 1), constant_values=1)
    system[-1, -1] = 0
    right = np.r_[covariance(xyz, CELLS).mean(axis=1), 1]
    return np.sqrt(covariance(CELLS, CELLS).mean() - right @ np.linalg.solve(system, right))


def test_the_share_above_a_limit_has_the_mean_and_the_error_of_block_kriging(drilled):
    xyz, samples = drilled
    limit = float(np.median(samples.numbers))
    # The indicator of a median has a quarter of the sill.
    model = parse_variogram(MODEL).rescaled(0.25)
    kriging = IndicatorKriging(
        samples, model, cutoffs=[limit], thresholds=[limit], approach="indicator", calibrate=False
    )
    shares = (simulated(kriging) > limit).mean(axis=1)
    assert shares.mean() == pytest.approx(kriging.predict(CELLS)["exceedance"].mean(), rel=0.02)
    assert shares.std() == pytest.approx(error_of_the_mean(xyz) / 2, rel=0.2)


def test_gaussian_realisations_have_the_error_of_block_kriging(drilled):
    xyz, samples = drilled
    kriging = IndicatorKriging(samples, MODEL, approach="gaussian", calibrate=False)
    errors = simulated(kriging).mean(axis=1).std() / samples.numbers.std()
    assert errors == pytest.approx(error_of_the_mean(xyz), rel=0.2)


def test_an_ore_bed_is_simulated_from_both_components(drilled):
    xyz, samples = drilled
    grades = np.exp(samples.numbers) * (np.abs(samples.locations[:, 0] - 150) < 70)
    fitted = IndicatorKriging(Samples.in_depth(xyz, grades)).fitted
    fitted = replace(fitted, combiner=replace(fitted.combiner, weight=0.6))
    assert fitted.simulable().gaussian_count(100) == 60


def summed(realizations, allowances):
    cells = realizations.shape[1]
    layer = np.zeros(cells, int)
    return VolumesAbove.of(realizations, [1, 50], np.ones(cells), layer, 1, Notes(), allowances)


@pytest.mark.parametrize(("gaussian_count", "grade"), [(10, 3), (16, 2.2), (0, 3), (20, 2)])
def test_enough_realisations_of_indicators_set_the_grade(gaussian_count, grade):
    realizations = np.array([[0, 2.0]] * gaussian_count + [[0, 3.0]] * (20 - gaussian_count))
    above = summed(realizations, GradeAllowances(np.array([0, 3.0]), gaussian_count, seed=1))
    assert above.grade.mean == pytest.approx([grade, np.nan], nan_ok=True)
    assert above.volume.mean == pytest.approx([1, 0])


def test_the_grade_has_the_standard_error_of_the_samples_above_the_limit():
    ore = np.linspace(1.5, 4.5, 100)
    above = summed(np.tile([0, 3.0], (3000, 1)), GradeAllowances(np.r_[ore, 0 * ore], 0, seed=1))
    half_width = 1.645 * ore.std() / np.sqrt(len(ore))
    assert above.grade.mean[0] == pytest.approx(3)
    assert (above.grade.high - above.grade.low)[0] / 2 == pytest.approx(half_width, rel=0.05)


def test_staggered_cells_find_a_pipe_that_is_narrower_than_their_spacing():
    grid = Grid.covering((0, 0, 100, 100), 2.5)
    xy = grid.centres()
    areas = grid.staggered(xy, np.full(len(xy), 2.5**2), slices=50, most=100)
    assert (areas > 0).sum(axis=1) == pytest.approx(100, abs=5)
    assert areas.sum(axis=1) == pytest.approx(100**2)
    for corner in (0, 37.5, 60):
        in_pipe = ((xy > corner) & (xy < corner + 7.5)).all(axis=1)
        assert areas[:, in_pipe].sum() == pytest.approx(50 * 7.5**2, rel=0.1)


def test_samples_of_one_hole_are_no_more_evidence_for_a_component_than_one_is():
    generator = np.random.default_rng(0)
    truth, errors = generator.normal(size=(2, 30))
    scale = Transform("none", (-9.0, 9.0), (-9.0, 9.0))

    def weight(copies, group):
        sharp, dull = (
            Normal(scale, (), np.repeat(truth + error, copies), np.full(30 * copies, 0.8))
            for error in (errors, 1.05 * errors + 0.2)
        )
        return gaussian_weight(dull, sharp, np.repeat(truth, copies), group).weight

    alone = weight(1, np.arange(30))
    assert weight(20, np.repeat(np.arange(30), 20)) == pytest.approx(alone, abs=0.02)
    assert weight(20, np.arange(600)) > alone + 0.03


def test_the_weight_is_tempered_by_the_standard_error_of_the_difference_in_crps():
    truth, errors = np.random.default_rng(0).normal(size=(2, 400))
    means = truth + errors + 0.3, truth + errors
    levels = np.linspace(truth.min(), truth.max(), 2000)[:, None]
    dull, sharp = (norm.cdf(levels, mean, 0.8) - (truth <= levels) for mean in means)
    weights = np.linspace(0, 1, 21)
    losses = np.array([(((1 - w) * dull + w * sharp) ** 2).sum(axis=0) for w in weights])
    standard_error = (losses[0] - losses[-1]).std() / 20
    excess = losses.mean(axis=1) - losses.mean(axis=1).min()
    support = np.exp(-excess / (tuning.WEIGHT_TEMPER * standard_error))
    scale = Transform("none", (-9.0, 9.0), (-9.0, 9.0))
    answers = (Normal(scale, (), mean, np.full(400, 0.8)) for mean in means)
    found = gaussian_weight(*answers, truth, np.arange(400)).weight
    assert found == pytest.approx(support @ weights / support.sum(), abs=0.007)


@pytest.fixture
def hardly_any_gain(monkeypatch):
    """Has the indicators add next to nothing to a large survey, and keeps the groups weighed by."""
    groups = []

    def weigh(group, **_):
        groups.append(group)
        return Weighing(weight=0.6, gain=0.0)

    monkeypatch.setattr(combiners, "gaussian_weight", weigh)
    monkeypatch.setattr(tuning, "SAMPLES_TO_DROP_INDICATORS", 10)
    return groups


def test_a_volume_weighs_by_holes_and_keeps_the_indicators_that_a_map_drops(
    drilled, hardly_any_gain
):
    xyz, samples = drilled
    assert IndicatorKriging(samples, monitor=Notes()).fitted.gaussian_weight == 0.6
    assert len(np.unique(hardly_any_gain[0])) == samples.holes.count
    flat = Samples(xyz[:, :2] + xyz[:, 2:], samples.numbers)
    assert IndicatorKriging(flat, monitor=Notes()).fitted.gaussian_weight == 1


@pytest.mark.parametrize("weight", [0.2, 0.8, 0.95])
def test_a_volume_draws_from_both_models_whatever_their_weights(drilled, monkeypatch, weight):
    def fitted_with(weight):
        monkeypatch.setattr(combiners, "gaussian_weight", lambda **_: Weighing(weight, gain=0.0))
        return IndicatorKriging(drilled[1], monitor=Notes()).fitted.simulable()

    source = fitted_with(weight)
    assert source.gaussian_count(100) == round(100 * weight)
    models = source.indicators.kriging.problem.models
    assert models == fitted_with(0.5).indicators.kriging.problem.models
    assert len(set(models)) > 1


def test_long_holes_are_left_out_until_enough_of_them_have_been_tested(hardly_any_gain):
    # A fold has 48 holes, and so over a thousand samples.
    generator = np.random.default_rng(0)
    collars = generator.uniform(0, 1000, (384, 2))
    xyz = np.column_stack([collars.repeat(21, 0), -np.tile(np.arange(21), 384)])
    values = np.sin(xyz[:, 0] / 200) + generator.normal(size=len(xyz))
    assert IndicatorKriging(Samples.in_depth(xyz, values), monitor=Notes()).fitted
    assert len(np.unique(hardly_any_gain[0])) == 96


def test_a_dense_cluster_of_holes_does_not_hide_the_range_of_the_whole_deposit():
    generator = np.random.default_rng(0)
    collars = np.vstack([generator.normal(0, 15, (30, 2)), generator.normal(0, 300, (12, 2))])
    xyz = np.column_stack([collars.repeat(60, 0), -10.0 * np.tile(np.arange(60), len(collars))])

    def exponential_field(*ranges):
        waves = generator.normal(size=(200, 3)) / np.abs(generator.normal(size=(200, 1)))
        phases = xyz @ (3 * waves / ranges).T + generator.uniform(0, 7, 200)
        return np.cos(phases).sum(axis=1) / 10

    local = 0.6 * exponential_field(20, 20, 40) + 0.6 * exponential_field(60, 60, 400)
    values = local + 1.5 * exponential_field(3000, 3000, 3000)
    samples = Samples.in_depth(xyz, values + 0.2 * generator.normal(size=len(xyz)))
    at_places = samples.average(samples.numbers)
    indicators = 1.0 * (at_places <= np.quantile(at_places, [0.1, 0.3, 0.5, 0.7, 0.9])[:, None])
    # A search from short ranges alone ends at 263.
    assert 1500 < automatic_models(samples, indicators, Notes()).models[2].range < 6000


def test_barren_ground_between_distant_holes_does_not_get_the_grade_of_a_drilled_out_lens():
    generator = np.random.default_rng(0)
    sparse = np.array([(x, y) for x in range(0, 1001, 200) for y in range(0, 1001, 200)])
    dense = 420 + np.array([(x, y) for x in range(0, 161, 20) for y in range(0, 161, 20)])
    xyz = np.column_stack([np.vstack([sparse, dense]).repeat(10, 0), -np.tile(np.arange(10), 117)])
    is_ore = (np.arange(len(xyz)) >= 360) & (generator.random(len(xyz)) < 0.2)
    samples = Samples.in_depth(xyz, np.where(is_ore, "ore", "waste"))
    far = [(100, 900, -5)]
    automatic = CategoricalKriging(samples, calibrate=False, monitor=Notes())
    declustered = automatic.fitted.proportions[0]
    assert declustered < is_ore.mean() / 3
    assert automatic.predict(far)["probabilities"][0] < 1.2 * declustered
    grades = np.exp(3 * is_ore + generator.normal(size=len(xyz)))
    scores = IndicatorKriging(samples.with_values(grades), monitor=Notes()).fitted.gaussian
    assert scores.kriging.problem.means is not None

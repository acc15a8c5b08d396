"""Zeros, detection limits and logarithms."""

import numpy as np
import pytest
from scipy import stats

from fields import Notes, covariances, gaussian_field, lattice, surface, truth_on_lattice
from indikrig.core import Grid, IndicatorKriging, Kriging, Samples, predict_grid

CELLS = lattice(30)


@pytest.mark.parametrize(
    "options", [{}, {"approach": "gaussian"}, {"approach": "gaussian", "cutoff_count": 7}]
)
def test_mostly_zero_data_keep_their_mean_and_their_wet_share(options):
    ratios = []
    for seed in range(4):
        y, order = truth_on_lattice(30, seed)
        z, known = np.maximum(y - np.quantile(y, 0.75), 0) ** 1.5, order[:300]
        result = IndicatorKriging(
            Samples(CELLS[known], z[known]), thresholds=[0], **options
        ).predict(CELLS[order[300:]])
        wet, truth = result["exceedance"][0], z[order[300:]]
        ratios.append(
            (
                result["estimate"].mean() / truth.mean(),
                wet.mean() / (truth > 0).mean(),
                np.polyfit(wet, truth > 0, 1)[0],
            )
        )
    mean, share, slope = np.mean(ratios, axis=0)
    assert (mean, share) == pytest.approx((1, 1), abs=0.06) and slope == pytest.approx(1, abs=0.09)


def test_ties_and_non_detects_do_not_depend_on_the_order_of_the_rows():
    xy, z = surface(100)
    limits, order = (
        np.where(z < 9.5, 9.5 + np.arange(100) % 2, np.nan),
        np.random.default_rng(0).permutation(100),
    )
    z = np.minimum(z, 10.8)
    first, second = (
        IndicatorKriging(Samples(xy[rows], z[rows]), detection_limits=limits[rows]).predict(
            lattice(6)
        )["estimate"]
        for rows in (np.arange(100), order)
    )
    np.testing.assert_allclose(first, second, rtol=1e-5)


def test_the_overall_distribution_is_kaplan_and_meiers():
    # From the top: 5 holds 1 of 5; 3 holds 1 of the 4 known to lie at or below it; <2 leaves its share to 1 and 1.5.
    samples = Samples([(x, 0) for x in range(5)], [1, 1.5, 2, 3, 5])
    limits = [np.nan, np.nan, 2, np.nan, np.nan]
    kriging = IndicatorKriging(
        samples, "spherical(1, 3)", cutoffs=[1.2, 1.8, 4], detection_limits=limits, decluster=False
    )
    assert kriging.proportions == pytest.approx([0.3, 0.6, 0.8])
    assert kriging.predict([(2, 0)])["ccdf"][1:, 0] == pytest.approx([1, 1])


@pytest.mark.parametrize("approach", ["indicator", "automatic"])
def test_a_high_detection_limit_biases_neither_the_risk_nor_its_pattern(approach):
    y, order = truth_on_lattice(30, 3)
    z, known, unseen = np.exp(y), order[:450], order[450:]
    limits = np.where((np.arange(450) % 5 < 2) & (z[known] < 4), 4.0, np.nan)
    full, censored = (
        IndicatorKriging(
            Samples(CELLS[known], values), approach=approach, thresholds=[1], detection_limits=given
        ).predict(CELLS[unseen])["exceedance"][0]
        for values, given in ((z[known], None), (np.where(np.isnan(limits), z[known], 4), limits))
    )
    assert censored.mean() == pytest.approx(full.mean(), abs=0.035)
    assert np.polyfit(censored, full, 1)[0] == pytest.approx(1, abs=0.05)


def test_lognormal_kriging_gives_the_moments_of_the_lognormal_distribution():
    model = "nugget(0.1) + spherical(0.5, 40)"
    (xy, logs), sites = gaussian_field(model, 60), lattice(4)
    towards = covariances(model, xy, sites)
    weights = np.linalg.solve(covariances(model, xy, xy), towards)
    exact = stats.lognorm(
        np.sqrt(0.6 - (weights * towards).sum(axis=0)), scale=np.exp(logs @ weights)
    )
    kriging = Kriging(
        Samples(xy, np.exp(logs)), model, simple=True, mean=np.exp(0.3), logarithm=True
    )
    result = kriging.predict(sites)
    np.testing.assert_allclose(
        [result["estimate"], result["variance"]], [exact.mean(), exact.var()], rtol=1e-6
    )
    answers = kriging.answers(result)
    np.testing.assert_allclose(answers.quantile(0.93), exact.ppf(0.93), rtol=1e-6)
    np.testing.assert_allclose(answers.up_to(1.2), exact.cdf(1.2), rtol=1e-6)
    assert not answers.up_to(-1).any()


def test_the_error_bars_of_plain_kriging_are_normal_and_pile_up_on_the_bounds():
    kriging = Kriging(Samples(*surface()), "nugget(0.1) + spherical(1, 40)", maximum=10.5)
    result = kriging.predict([(20, 30), (70, 80), (45, 45)])
    answers, exact = (
        kriging.answers(result),
        stats.norm(result["estimate"], np.sqrt(result["variance"])),
    )
    np.testing.assert_allclose(answers.quantile(0.9), np.minimum(exact.ppf(0.9), 10.5))
    np.testing.assert_allclose(answers.up_to(10), exact.cdf(10))
    assert (answers.up_to(10.5) == 1).all()


def test_logs_of_non_detects_do_not_inflate_the_map():
    (xy, z), notes = surface(150), Notes()
    z = np.maximum(10 * (z - 9.7), 0.005)
    kriging = Kriging(Samples(xy, z), logarithm=True, monitor=notes)
    assert kriging.predict(CELLS)["estimate"].mean() == pytest.approx(z.mean(), rel=0.05)
    assert kriging.predict(xy)["estimate"] == pytest.approx(z)
    assert any("far from normal" in text for text in notes.warnings)


@pytest.mark.parametrize(
    ("shift", "minimum", "warned"),
    [(0, None, True), (0, 0, False), (-1, None, False), (900, None, False)],
)
def test_negative_estimates_of_positive_data_are_named(shift, minimum, warned):
    (xy, z), notes = surface(120, noise=0), Notes()
    kriging = Kriging(
        Samples(xy, np.exp(3 * (z - 10)) + shift), "spherical(3000, 40)", minimum=minimum
    )
    list(predict_grid(kriging, Grid.covering((0, 0, 100, 100), 4), monitor=notes))
    assert any("No sample is negative" in text for text in notes.warnings) == warned


@pytest.mark.parametrize(("sill", "warned"), [(0.1, True), (0.5, False), (2, False), (10, True)])
def test_a_sill_far_from_the_variance_is_named(sill, warned):
    notes = Notes()
    Kriging(
        Samples(*gaussian_field("spherical(1, 20)", 200)), f"spherical({sill}, 20)", monitor=notes
    )
    assert any("sill" in text for text in notes.warnings) == warned

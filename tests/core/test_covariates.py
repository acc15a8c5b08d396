"""Covariates and trends for distributions, classes and simulation."""

import numpy as np
import pytest
from scipy.special import ndtr

from fields import Notes, lattice, plain_kriging, rough_waves, truth_on_lattice
from indikrig.core import (
    CategoricalKriging,
    Grid,
    IndicatorKriging,
    InputError,
    Kriging,
    Samples,
    Search,
    SoftSamples,
    cross_validate,
    simulate,
)
from indikrig.core.data.sites import Sites

CELLS, GRID = lattice(30), Grid.covering((0, 0, 100, 100), 100 / 30)
APPROACHES = ("indicator", "gaussian", "blend", "automatic", "disjunctive")


def survey(seed=0, count=150):
    """A smooth part, a covariate, and which cells are sampled and which are not."""
    rest, order = truth_on_lattice(30, seed)
    return rest, rough_waves(CELLS, 8, seed), order[:count], order[count:]


def scores(kind, z, covariates, known, unseen, **options):
    samples, holdout = (
        Samples(
            CELLS[some], z[some], None if covariates is None else np.atleast_2d(covariates)[:, some]
        )
        for some in (known, unseen)
    )
    return cross_validate(kind(samples, **options), holdout=holdout).scores


@pytest.mark.parametrize("search", [None, Search(0)])
def test_the_gaussian_model_with_a_trend_is_universal_kriging(search):
    (rest, _, known, unseen), model = survey(count=40), "nugget(0.05) + spherical(0.3, 30)"
    samples = Samples(CELLS[known], (rest + CELLS[:, 0] / 20)[known])
    part = IndicatorKriging(
        samples, model, approach="gaussian", trend=1, calibrate=False, search=search
    ).gaussian
    xy, y, sites = samples.locations, part.scores.expected, CELLS[unseen[:30]] * 1.5
    mean, deviation = part.kriged(Sites(sites))[0]
    np.testing.assert_allclose(
        [mean, deviation**2], plain_kriging(xy, y, model, sites, drift=lambda at: at.T), atol=1e-4
    )
    left = part.kriged(Sites.leaving_out(samples))[0] ** [[1], [2]]
    wanted = [
        plain_kriging(np.delete(xy, k, 0), np.delete(y, k), model, xy[[k]], drift=lambda at: at.T)
        for k in range(40)
    ]
    np.testing.assert_allclose(left, np.hstack(wanted), atol=1e-4)


@pytest.mark.parametrize("approach", APPROACHES)
@pytest.mark.parametrize(
    "bend", [lambda x: 2 * x, lambda x: 5 * np.exp(-(x**2))], ids=["line", "hump"]
)
def test_a_covariate_gives_nearly_all_that_it_can(approach, bend):
    rest, height, known, unseen = survey()
    z = bend(height) + rest
    guided, plain = (
        scores(IndicatorKriging, z, given, known, unseen, approach=approach)
        for given in (height, None)
    )
    best = scores(IndicatorKriging, rest, None, known, unseen, approach=approach)
    # Indicators must learn a hump anew at each cut-off.
    allowed = 1.27 if approach == "indicator" and bend(-1) > 0 else 1.25
    assert (
        guided["CRPS"] < min(0.62 * plain["CRPS"], allowed * best["CRPS"])
        and 0.85 < guided["COVERAGE_90"] < 0.97
    )


def test_useless_covariates_cost_next_to_nothing():
    values, classes, notes = [], [], Notes()
    for seed in range(5):
        z, noise, known, unseen = survey(seed, 100)
        useless = [noise, rough_waves(CELLS, 80, seed + 9), np.exp(2 * noise[::-1])]
        for kind, field, score, ratios in (
            (IndicatorKriging, z, "CRPS", values),
            (CategoricalKriging, np.digitize(z, [-0.5, 0.5]), "BRIER", classes),
        ):
            ratios.append(
                np.divide(
                    *(
                        scores(kind, field, given, known, unseen, monitor=notes)[score]
                        for given in (useless, None)
                    )
                )
            )
    assert np.mean(values) < 1.01 and np.mean(classes) < 1.01
    assert any("The covariate 2 adds nothing" in text for text in notes.warnings)


def test_a_middle_class_follows_the_middle_of_a_covariate():
    rest, height, known, unseen = survey(count=200)
    labels = np.digitize(height + 0.3 * rest, [-0.5, 0.5])
    kriging = CategoricalKriging(Samples(CELLS[known], labels[known], [height[known]]))
    middle = kriging.predict(CELLS[unseen], covariates=[height[unseen]])["probabilities"][1]
    truth = ndtr((0.5 - height[unseen]) / 0.3) - ndtr((-0.5 - height[unseen]) / 0.3)
    assert np.corrcoef(truth, middle)[0, 1] > 0.85 and middle.mean() == pytest.approx(
        truth.mean(), abs=0.035
    )
    held = scores(CategoricalKriging, labels, height, known, unseen)
    assert held["ACCURACY"] > 0.8 and held["CONFIDENCE"] == pytest.approx(
        held["ACCURACY"], abs=0.07
    )


def test_a_covariate_of_classes_is_one_drift_term_for_each():
    rest, _, known, unseen = survey(count=50)
    codes, model = np.array([7, 20, 3])[np.arange(900) % 3], "nugget(0.1) + spherical(0.9, 30)"
    z = rest + 10 * (codes == 7)
    by_codes = Kriging(Samples(CELLS[known], z[known], class_covariates=[codes[known]]), model)
    by_terms = Kriging(Samples(CELLS[known], z[known], codes[known] == [[7], [3]]), model)
    got = by_codes.predict(CELLS[unseen], class_covariates=[codes[unseen]])
    wanted = by_terms.predict(CELLS[unseen], covariates=codes[unseen] == [[7], [3]])
    np.testing.assert_allclose(list(got.values.values()), list(wanted.values.values()), atol=1e-8)
    for kriging in (by_codes, IndicatorKriging(by_codes.samples, blocks=True)):
        shares = Sites(
            CELLS[:1],
            np.array([[7.0]]),
            np.zeros((2, 4, 1)),
            block_covariates=np.array([[[7.0], [3], [3], [20]]]),
        )
        of_points = kriging.predict(CELLS[[0] * 4], class_covariates=[[7, 3, 3, 20]])["estimate"]
        assert (
            kriging.predict(shares)["estimate"] == pytest.approx(of_points.mean(), rel=1e-3)
            and np.ptp(of_points) > 5
        )
        with pytest.raises(
            InputError, match="No sample falls in the classes 4, 9 of the covariate 1"
        ):
            kriging.predict(CELLS[:3], class_covariates=[[9, 3, 4]])
        with pytest.raises(InputError, match="have 1 covariate"):
            kriging.predict(CELLS[:3])
    with pytest.raises(InputError, match="too many for classes"):
        Samples(CELLS[known], z[known], class_covariates=[z[known]])


@pytest.mark.parametrize("approach", ["indicator", "gaussian", "automatic"])
def test_realisations_follow_the_covariate_and_spread_like_the_distribution(approach):
    rest, height, known, unseen = survey()
    kriging = IndicatorKriging(
        Samples(CELLS[known], (2 * height + rest)[known], [height[known]]),
        approach=approach,
        calibrate=False,
    )
    drawn = np.array(list(simulate(kriging, GRID, 100, covariates=[height]))).reshape(100, -1)[
        :, unseen
    ]
    kriged = kriging.predict(CELLS[unseen], covariates=[height[unseen]])
    assert np.polyfit(kriged["estimate"], drawn.mean(axis=0), 1) == pytest.approx((1, 0), abs=0.07)
    assert drawn.var(axis=0).mean() ** 0.5 == pytest.approx(
        kriged["variance"].mean() ** 0.5, rel=0.09
    )


def test_realisations_doubt_a_trend_beyond_the_samples():
    rest, _, known, _ = survey(count=30)
    samples = Samples(CELLS[known] / 4, (rest + CELLS[:, 0] / 100)[known])
    kriging = IndicatorKriging(
        samples, "nugget(0.5) + spherical(0.5, 3)", approach="gaussian", trend=1, calibrate=False
    )
    grid = Grid.covering((25, 25, 45, 45), 10)
    drawn = kriging.transform.score(np.array(list(simulate(kriging, grid, 1000))).reshape(1000, -1))
    deviation = kriging.gaussian.kriged(Sites(grid.centres()))[0][1]
    assert drawn.std(axis=0) == pytest.approx(deviation, rel=0.07) and deviation.max() > 1.3


def test_simulated_classes_follow_a_covariate():
    rest, height, known, _ = survey()
    labels = np.digitize(height + 0.3 * rest, [-0.5, 0.5])
    kriging = CategoricalKriging(Samples(CELLS[known], labels[known], [height[known]]))
    drawn = np.array(list(simulate(kriging, GRID, 100, covariates=[height]))).reshape(100, -1)
    chances = kriging.predict(CELLS, covariates=[height])["probabilities"]
    assert np.abs((drawn == np.arange(3)[:, None, None]).mean(axis=1) - chances).mean() < 0.05


def test_sure_soft_samples_count_beside_a_covariate():
    rest, height, known, unseen = survey(count=120)
    z, soft, sites = 2 * height + rest, unseen[:300], unseen[300:]
    given = SoftSamples(CELLS[soft], z[soft] - 0.1, z[soft] + 0.1, covariates=[height[soft]])
    helped, plain = (
        scores(IndicatorKriging, z, height, known, sites, soft=one)["CRPS"] for one in (given, None)
    )
    assert helped < 0.92 * plain


def test_zeros_do_not_widen_the_intervals_far_above_them():
    rest, height, known, unseen = survey(count=250)
    z, high = 3 * height + 0.7 * rest, unseen[height[unseen] > 0.6]
    whole, cut = (
        IndicatorKriging(Samples(CELLS[known], values[known], [height[known]]))
        .predict(CELLS[high], covariates=[height[high]])["iqr"]
        .mean()
        for values in (z, np.maximum(z, -0.5))
    )
    assert cut < 1.35 * whole


@pytest.mark.parametrize("approach", ["automatic", "indicator", "gaussian"])
def test_the_row_that_a_report_draws_is_the_one_that_the_model_describes(approach):
    rest, _, known, _ = survey(count=200)
    fitted = IndicatorKriging(
        Samples(CELLS[known], rest[known] + CELLS[known, 0] / 10), trend=1, approach=approach
    )
    name, (row,) = fitted.variogram_row()
    assert (
        name.endswith("(residuals)")
        and abs(np.corrcoef(row, fitted.samples.locations[:, 0])[0, 1]) < 0.2
    )
    assert fitted.model.gamma(40) == pytest.approx(row.var(), rel=0.35)

import numpy as np
import pytest
from scipy import stats

from fields import gaussian_field, plain_kriging, surface
from indikrig.core import Kriging, Samples, Search, cross_validate
from indikrig.core.validation.schemes import Split
from indikrig.core.validation.scores import class_scores

MODEL = "nugget(0.1) + spherical(1, 40)"


def test_the_true_model_scores_as_ideal():
    validation = cross_validate(Kriging(Samples(*gaussian_field(MODEL, 700)), MODEL))
    scores, columns = validation.scores, validation.columns
    line = stats.linregress(columns["estimate"], columns["observed"])
    assert (scores["INTERCEPT"], scores["SLOPE"], scores["R"]) == pytest.approx(
        (line.intercept, line.slope, line.rvalue)
    )
    assert (scores["MEAN_Z"], scores["VARIANCE_Z"], scores["MSSE"], scores["SLOPE"]) == pytest.approx(
        (0, 1, 1, 1), abs=0.12
    )
    assert (scores["COVERAGE_50"], scores["COVERAGE_90"]) == pytest.approx((0.5, 0.9), abs=0.04)
    assert scores["RMSE"] < validation.baselines["inverse distance"]["RMSE"] < validation.baselines["mean"]["RMSE"]


@pytest.mark.parametrize("scheme", ["k-fold", "blocks"])
def test_a_fold_is_predicted_from_the_others_alone(scheme):
    xy, z = surface()
    samples = Samples(xy, z)
    estimate = cross_validate(Kriging(samples, MODEL, search=Search(10)), scheme, 4).columns["estimate"]
    groups = Split.of(samples, scheme, 4, None).groups
    assert sum(sites.hidden.astype(int) for sites in groups).tolist() == [1] * 80
    for sites in groups:
        hidden = sites.hidden[samples.place_of_row]
        np.testing.assert_allclose(estimate[hidden], plain_kriging(xy[~hidden], z[~hidden], MODEL, xy[hidden], 10)[0])


def test_blocks_are_harder_than_single_samples():
    kriging = Kriging(Samples(*gaussian_field(MODEL)), MODEL)
    assert cross_validate(kriging, "blocks", 5).scores["RMSE"] > 1.15 * cross_validate(kriging).scores["RMSE"]


def test_a_duplicate_does_not_predict_its_twin():
    xy, z = surface()
    once, twice = (cross_validate(Kriging(Samples(np.tile(xy, (n, 1)), np.tile(z, n)), MODEL)).scores for n in (1, 2))
    assert twice == pytest.approx(once)


def test_unpredicted_sites_are_counted_and_not_scored():
    xy, z = surface()
    scores = cross_validate(Kriging(Samples([*xy, (900, 900)], [*z, 1e6]), MODEL, search=Search(radius=50))).scores
    assert (scores["COUNT"], scores["UNPREDICTED"]) == (80, 1)
    assert scores["RMSE"] < 1


def test_class_scores_of_a_known_table():
    observed, chosen = np.repeat([0, 0, 1, 1], [20, 5, 10, 15]), np.repeat([0, 1, 0, 1], [20, 5, 10, 15])
    scores = class_scores(np.eye(2)[:, observed], np.eye(2)[:, chosen])
    assert scores == pytest.approx({"ACCURACY": 0.7, "KAPPA": 0.4, "BRIER": 0.6})

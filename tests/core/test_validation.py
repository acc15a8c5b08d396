import numpy as np
import pytest
from scipy import stats

from fields import Notes, gaussian_field, plain_kriging, surface
from indikrig.core import CategoricalKriging, Grid, Kriging, Samples, Search, cross_validate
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
    assert (
        scores["MEAN_Z"],
        scores["VARIANCE_Z"],
        scores["MSSE"],
        scores["SLOPE"],
    ) == pytest.approx((0, 1, 1, 1), abs=0.12)
    assert (scores["COVERAGE_50"], scores["COVERAGE_90"]) == pytest.approx((0.5, 0.9), abs=0.04)
    assert (
        scores["RMSE"]
        < validation.baselines["inverse distance"]["RMSE"]
        < validation.baselines["mean"]["RMSE"]
    )


@pytest.mark.parametrize("scheme", ["k-fold", "blocks"])
def test_a_fold_is_predicted_from_the_others_alone(scheme):
    xy, z = surface()
    samples = Samples(xy, z)
    estimate = cross_validate(Kriging(samples, MODEL, search=Search(10)), scheme, 4).columns[
        "estimate"
    ]
    groups = Split.of(samples, scheme, 4, None).groups
    assert sum(sites.hidden.astype(int) for sites in groups).tolist() == [1] * 80
    for sites in groups:
        hidden = sites.hidden[samples.place_of_row]
        np.testing.assert_allclose(
            estimate[hidden], plain_kriging(xy[~hidden], z[~hidden], MODEL, xy[hidden], 10)[0]
        )


def test_blocks_are_harder_than_single_samples():
    kriging = Kriging(Samples(*gaussian_field(MODEL)), MODEL)
    assert (
        cross_validate(kriging, "blocks", 5).scores["RMSE"]
        > 1.15 * cross_validate(kriging).scores["RMSE"]
    )


def test_a_duplicate_does_not_predict_its_twin():
    xy, z = surface()
    once, twice = (
        cross_validate(Kriging(Samples(np.tile(xy, (n, 1)), np.tile(z, n)), MODEL)).scores
        for n in (1, 2)
    )
    assert twice == pytest.approx(once)


def test_unpredicted_sites_are_counted_and_not_scored():
    xy, z = surface()
    scores = cross_validate(
        Kriging(Samples([*xy, (900, 900)], [*z, 1e6]), MODEL, search=Search(radius=50))
    ).scores
    assert (scores["COUNT"], scores["UNPREDICTED"]) == (80, 1)
    assert scores["RMSE"] < 1


def test_class_scores_of_a_known_table():
    observed, chosen = (
        np.repeat([0, 0, 1, 1], [20, 5, 10, 15]),
        np.repeat([0, 1, 0, 1], [20, 5, 10, 15]),
    )
    scores = class_scores(np.eye(2)[:, observed], np.eye(2)[:, chosen])
    assert scores == pytest.approx({"ACCURACY": 0.7, "KAPPA": 0.4, "BRIER": 0.6})


def test_every_score_is_its_formula():
    xy, z = surface(60)
    validation = cross_validate(Kriging(Samples(xy, z), MODEL))
    others = [np.arange(60) != row for row in range(60)]
    estimate, variance = np.hstack(
        [plain_kriging(xy[rest], z[rest], MODEL, xy[~rest]) for rest in others]
    )
    error, reduced = estimate - z, (estimate - z) / np.sqrt(variance)
    wanted = {
        "ME": error.mean(),
        "MAE": np.abs(error).mean(),
        "MSE": np.mean(error**2),
        "RMSE": np.sqrt(np.mean(error**2)),
        "MEAN_Z": reduced.mean(),
        "VARIANCE_Z": reduced.var(ddof=1),
        "MSSE": np.mean(reduced**2),
        "COVERAGE_50": np.mean(np.abs(reduced) <= 0.67449),
        "COVERAGE_90": np.mean(np.abs(reduced) <= 1.64485),
    }
    assert {name: validation.scores[name] for name in wanted} == pytest.approx(wanted)
    # The closed form for a normal distribution. Nineteen levels give about 5% more.
    crps = np.sqrt(variance) * (
        reduced * (2 * stats.norm.cdf(reduced) - 1) + 2 * stats.norm.pdf(reduced) - np.pi**-0.5
    )
    assert validation.scores["CRPS"] == pytest.approx(1.05 * crps.mean(), rel=0.01)
    np.testing.assert_allclose(
        validation.columns["q95"], estimate + 1.64485 * np.sqrt(variance), rtol=1e-5
    )
    distances = np.linalg.norm(xy[:, None] - xy, axis=2) + np.diag(np.full(60, np.inf))
    weights = (distances <= np.sort(distances)[:, 15:16]) / distances**2
    plain = {"mean": (z.sum() - z) / 59, "inverse distance": weights @ z / weights.sum(axis=1)}
    for name, guess in plain.items():
        assert validation.baselines[name]["RMSE"] == pytest.approx(
            np.sqrt(np.mean((guess - z) ** 2))
        )
        assert validation.gains[name].share == pytest.approx(
            1 - wanted["RMSE"] / validation.baselines[name]["RMSE"]
        )


def scattered_farms():
    """Forty farms, each with a level of its own that owes nothing to the next."""
    random = np.random.default_rng(0)
    centres = Grid.covering((0, 0, 160, 100), 20).centres() + random.uniform(-4, 4, (40, 2))
    xy = (centres[:, None] + random.uniform(-1, 1, (40, 12, 2))).reshape(-1, 2)
    return xy, np.repeat(random.normal(0, 10, 40), 12) + random.normal(0, 1, 480)


def test_blocks_keep_farms_whole():
    samples = Samples(*scattered_farms())
    for sites in Split.of(samples, "blocks", 10, None).groups:
        hidden = sites.hidden[samples.place_of_row].reshape(40, 12)
        assert (hidden.all(axis=1) == hidden.any(axis=1)).all() and 0 < hidden.mean() < 0.2


@pytest.mark.parametrize(("between", "error"), [(1.0, 10.5), (0.5, 7.5), (0.0, 1.1)])
def test_like_the_map_tells_the_error_of_the_area_that_is_mapped(between, error):
    (xy, z), notes = scattered_farms(), Notes()
    far = round(480 * between)
    cells = np.vstack([xy[:far] + 9, xy[far:] + 0.2])
    kriging = Kriging(Samples(xy, z), "nugget(1) + gaussian(100, 15)")
    assert cross_validate(kriging, "map", cells=cells, monitor=notes).scores[
        "RMSE"
    ] == pytest.approx(error, rel=0.06)
    assert not notes.warnings


def test_leave_one_out_warns_only_where_it_flatters():
    for (xy, z), warned in ((scattered_farms(), True), (surface(200), False)):
        notes = Notes()
        cross_validate(Kriging(Samples(xy, z), MODEL), monitor=notes)
        assert any("Like the map" in text for text in notes.warnings) == warned


@pytest.mark.parametrize("scheme", ["leave-one-out", "k-fold"])
def test_a_held_out_sample_does_not_vote_for_its_own_class(scheme):
    random = np.random.default_rng(1)
    samples = Samples(random.uniform(0, 100, (300, 2)), random.choice(list("abc"), 300))
    groups = Split.of(samples, scheme, 10, None).groups
    kriging = CategoricalKriging(samples, "nugget(0.2)", simple=True).honouring_proportions(groups)
    assert cross_validate(kriging, scheme).scores["ACCURACY"] < 0.42

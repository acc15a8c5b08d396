"""Risk in the tails, and the automatic approach, against known truths."""

import json

import numpy as np
import pytest
from scipy import stats

from fields import Notes, covariances, lattice, samples_of, surface, truth_on_lattice, two_spots
from indikrig.core import (
    IndicatorKriging,
    InputError,
    Interpolation,
    ModelFile,
    Samples,
    Search,
    cross_validate,
)
from indikrig.core.distribution.form import DistributionForm
from indikrig.core.distribution.mixture import Normal
from indikrig.core.distribution.transform import Transform

APPROACHES = ("indicator", "gaussian", "blend", "automatic")
SPOTS = [(25, 25), (75, 70)]


@pytest.mark.parametrize("approach", APPROACHES)
@pytest.mark.parametrize("sign", [1, -1])
def test_a_limit_in_either_tail_tells_a_hot_spot_from_a_harmless_one(approach, sign):
    risks = []
    for seed in range(4):
        xy, z = two_spots(seed)
        above = IndicatorKriging(
            Samples(xy, sign * z), approach=approach, thresholds=[sign * 50]
        ).predict(SPOTS)["exceedance"]
        risks.append(above[0] if sign > 0 else 1 - above[0])
    hot, harmless = np.mean(risks, axis=0)
    assert hot > 0.8 and harmless < 0.1


def test_risk_and_intervals_equal_the_exact_ones_of_a_lognormal_field():
    cells, gaps, held = lattice(30), [], []
    for seed in range(5):
        logs, order = truth_on_lattice(30, seed)
        known, unseen, model = order[:250], order[250:], "nugget(0.1) + spherical(0.9, 30)"
        towards = covariances(model, cells[known], cells[unseen])
        weights = np.linalg.solve(covariances(model, cells[known], cells[known]), towards)
        exact = stats.norm(logs[known] @ weights, np.sqrt(1 - (weights * towards).sum(axis=0)))
        kriging = IndicatorKriging(
            Samples(cells[known], np.exp(logs[known])),
            thresholds=np.exp([-2, 0, 2]),
            quantiles=[0.01, 0.05, 0.95, 0.99],
        )
        result = kriging.predict(cells[unseen])
        gaps.append(
            np.sqrt(np.mean((result["exceedance"] - exact.sf([[-2], [0], [2]])) ** 2, axis=1))
        )
        held.append((np.exp(logs[unseen]) <= result["quantiles"]).mean(axis=1))
    assert (np.mean(gaps, axis=0) < (0.03, 0.06, 0.03)).all()
    assert (
        np.abs(np.mean(held, axis=0) - (0.01, 0.05, 0.95, 0.99)) < (0.008, 0.02, 0.02, 0.008)
    ).all()


def test_intervals_hold_in_a_gap():
    cells, held = lattice(30), []
    gap = (np.abs(cells - 50) < 27).all(axis=1)
    for seed in range(12):
        logs, order = truth_on_lattice(30, seed)
        known = order[~gap[order]][:120]
        low, high = IndicatorKriging(
            Samples(cells[known], np.exp(logs[known])), quantiles=[0.01, 0.99]
        ).predict(cells[gap])["quantiles"]
        held.append(np.mean((low <= np.exp(logs[gap])) & (np.exp(logs[gap]) <= high)))
    assert 0.955 < np.mean(held) < 0.995


@pytest.mark.parametrize("approach", APPROACHES)
@pytest.mark.parametrize("dry", [False, True])
def test_every_answer_comes_from_one_distribution(approach, dry):
    xy, z = surface(120)
    z = np.maximum(z - 10, 0) if dry else np.exp(z - 10)
    kriging = IndicatorKriging(
        Samples(xy, z),
        approach=approach,
        quantiles=(np.arange(2000) + 0.5) / 2000,
        thresholds=[0, 0.4, 1.5, 6],
    )
    result = kriging.predict(lattice(6))
    values = result["quantiles"]
    assert (np.diff(values, axis=0) >= -1e-6).all() and values.min() >= 0
    np.testing.assert_allclose(result["estimate"], values.mean(axis=0), rtol=0.01, atol=1e-3)
    np.testing.assert_allclose(result["variance"], values.var(axis=0), rtol=0.03, atol=0.04)
    assert result["variance"].mean() == pytest.approx(values.var(axis=0).mean(), rel=0.02)
    np.testing.assert_allclose(
        result["iqr"], np.subtract(*np.quantile(values, [0.75, 0.25], axis=0)), rtol=0.01, atol=3e-3
    )
    np.testing.assert_allclose(
        result["exceedance"],
        [(values > limit).mean(axis=0) for limit in kriging.thresholds],
        atol=5e-3,
    )
    np.testing.assert_allclose(
        result["entropy"],
        stats.entropy(np.diff(result["ccdf"], axis=0, prepend=0, append=1)),
        atol=2e-3,
    )


def test_the_gaussian_part_is_scipys_lognormal_distribution():
    values = np.exp(stats.norm.ppf(np.linspace(1e-5, 1 - 1e-5, 100_000)))
    transform = Transform.of("logarithm", values, np.ones(len(values)))
    mean, deviation = np.array([-1.0, 0.3, 1.2]), np.array([0.02, 0.8, 0.4])
    ours, theirs = (
        Normal(transform, (), mean, deviation),
        stats.lognorm(deviation, scale=np.exp(mean)),
    )
    np.testing.assert_allclose(
        [ours.mean(), ours.quantile(0.99)], [theirs.mean(), theirs.ppf(0.99)], rtol=5e-3
    )
    np.testing.assert_allclose(ours.variance(), theirs.var(), rtol=0.04)
    np.testing.assert_allclose(ours.above(4), theirs.sf(4), atol=2e-3)


@pytest.mark.parametrize(
    ("bend", "name"),
    [
        (lambda y: y, "none"),
        (np.exp, "logarithm"),
        (lambda y: (y + 3.5) ** 2, "root"),
        (lambda y: -np.exp(1.5 * y), "scores"),
    ],
)
def test_the_true_transform_is_found_and_given_the_most_weight(bend, name):
    y, order = truth_on_lattice(30, 1)
    kriging = IndicatorKriging(Samples(lattice(30)[order[:500]], bend(y[order[:500]])))
    assert kriging.model_file.transform == name and kriging.gaussian_weight > 0.55


def test_a_mosaic_of_two_levels_gives_the_indicators_the_most_weight():
    y, order = truth_on_lattice(30, 2, "spherical(1, 40)")
    z = 10 * (y > 0) + np.random.default_rng(0).normal(size=900)
    assert (
        IndicatorKriging(Samples(lattice(30)[order[:400]], z[order[:400]])).gaussian_weight < 0.35
    )


def test_a_large_survey_drops_the_indicators_only_if_they_add_nothing():
    xy, z = surface(2500)
    assert IndicatorKriging(Samples(xy, z)).gaussian_weight == 1
    assert (
        IndicatorKriging(Samples(xy, 10 * (np.sin(xy[:, 0] / 5) > 0) + z % 0.01)).gaussian_weight
        < 0.5
    )


@pytest.mark.parametrize("approach", APPROACHES)
def test_a_sample_is_known_and_a_limit_changes_no_other_answer(approach):
    xy, z = surface()
    plain, limited = (
        IndicatorKriging(Samples(xy, z), approach=approach, thresholds=limits)
        for limits in ((), [z[0], z[1] - 1e-3])
    )
    result = limited.predict(xy)
    np.testing.assert_array_equal(
        [result["estimate"], result["variance"], result["iqr"]], [z, 0 * z, 0 * z]
    )
    np.testing.assert_array_equal(result["exceedance"], z > np.array(limited.thresholds)[:, None])
    for name in ("estimate", "iqr", "entropy"):
        np.testing.assert_array_equal(
            plain.predict(lattice(5))[name], limited.predict(lattice(5))[name]
        )


@pytest.mark.parametrize("approach", APPROACHES)
def test_tails_pass_the_samples_and_bounds_only_bound(approach):
    xy, z = two_spots(1)

    def result(**bounds):
        kriging = IndicatorKriging(
            Samples(xy, z),
            approach=approach,
            interpolation=Interpolation(**bounds),
            quantiles=[0, 1],
            thresholds=[1.1 * z.max()],
        )
        return kriging.predict(np.vstack([lattice(20), (25, 25)]))

    free, loose, tight = result(), result(maximum=1e7), result(minimum=2.5, maximum=1.05 * z.max())
    assert free["exceedance"].max() > 0.01 and 0 <= free["quantiles"].min() < z.min()
    np.testing.assert_allclose(loose["estimate"], free["estimate"], rtol=1e-6)
    assert (tight["quantiles"].min(), tight["quantiles"].max()) == pytest.approx(
        (2.5, 1.05 * z.max())
    )
    assert not tight["exceedance"].any()


@pytest.mark.parametrize(
    ("cutoffs", "limit", "words"),
    [
        (None, 50, None),
        (None, 900, "outside the samples"),
        (None, 1, "outside the samples"),
        ([3, 4, 50], 50, None),
        ([2.5, 3, 4], 50, "cannot resolve"),
        ([2.2, 50], 3, "cannot resolve"),
        ([2.8, 3, 3.2], 3.1, None),
    ],
)
def test_a_limit_that_cannot_be_told_is_named(cutoffs, limit, words):
    notes = Notes()
    IndicatorKriging(
        Samples(*two_spots()),
        "spherical(0.2, 25)",
        cutoffs=cutoffs,
        thresholds=[limit],
        monitor=notes,
    )
    assert len(notes.warnings) == bool(words) and all(
        words in text and str(limit) in text for text in notes.warnings
    )


def test_calibration_mends_models_that_are_too_sure():
    y, order = truth_on_lattice(30, 0, "nugget(0.5) + spherical(0.5, 30)")
    samples, unseen = (Samples(lattice(30)[some], y[some]) for some in (order[:300], order[300:]))
    for approach, model in (
        ("indicator", "nugget(0.02) + spherical(0.23, 60)"),
        ("gaussian", "nugget(0.15) + spherical(0.2, 30)"),
    ):
        raw, calibrated = (
            cross_validate(
                IndicatorKriging(samples, model, approach=approach, calibrate=on), holdout=unseen
            ).scores["COVERAGE_90"]
            for on in (False, True)
        )
        assert raw < 0.8 and 0.83 < calibrated < 0.95


@pytest.mark.parametrize("approach", APPROACHES)
def test_the_model_file_of_a_run_repeats_it(approach):
    first = IndicatorKriging(samples_of("meuse", "zinc"), approach=approach, search=Search(20))
    file = ModelFile.from_json(first.model_file.to_json())
    again, sites = (
        IndicatorKriging(first.samples, file, approach=approach, search=Search(20)),
        first.samples.locations + 30,
    )
    assert again.approach == approach
    np.testing.assert_array_equal(
        again.predict(sites)["variance"], first.predict(sites)["variance"]
    )


@pytest.mark.parametrize(
    "damage",
    [
        {"main_cutoffs": []},
        {"main_cutoffs": [1e9]},
        {"sampled": [1]},
        {"textbook": True},
        {"proportions": [0.5]},
        {"transform": {"name": "none", "scores": [0, 1], "values": [1, 0]}},
        {"transform": None, "indicators": False},
        {"transform": {"name": "none", "scores": [0, 1], "values": [1]}},
        {"transform": 3},
    ],
)
def test_a_damaged_description_is_refused(damage):
    stored = json.loads(IndicatorKriging(Samples(*surface(30))).form.to_json())
    with pytest.raises(InputError, match="damaged"):
        DistributionForm.from_json(json.dumps({**stored, **damage}))


@pytest.mark.parametrize("wild", [65, 6500, 1e6])
def test_one_wild_value_does_not_spoil_the_risk_elsewhere(wild):
    xy, z = surface(150)
    clean, spoilt = (
        IndicatorKriging(Samples(xy, values), thresholds=[11.5]).predict(lattice(15))
        for values in (z, np.r_[wild, z[1:]])
    )
    assert spoilt["exceedance"].mean() == pytest.approx(clean["exceedance"].mean(), abs=0.05)
    assert np.median(spoilt["iqr"]) < 1.7 * np.median(clean["iqr"])


def test_a_power_tail_is_spread_to_its_bound_only_with_stated_cutoffs_and_a_warning():
    samples, shape = Samples(*surface()), Interpolation(upper_tail="power", maximum=1000)
    for count, mean, warnings in ((None, 10, 0), (5, 65, 1)):
        notes = Notes()
        kriging = IndicatorKriging(
            samples, "spherical(0.2, 40)", cutoff_count=count, interpolation=shape, monitor=notes
        )
        assert kriging.predict(lattice(10))["estimate"].mean() == pytest.approx(mean, rel=0.07)
        assert sum("spread all the way to MAX_VALUE" in text for text in notes.warnings) == warnings


@pytest.mark.parametrize(("bend", "name"), [(lambda y: y + 3.5, "none"), (np.exp, "logarithm")])
def test_the_transform_is_found_without_any_spatial_pattern(bend, name):
    for seed in range(4):
        random = np.random.default_rng(seed)
        samples = Samples(random.uniform(0, 100, (150, 2)), bend(random.normal(size=150)))
        assert IndicatorKriging(samples).model_file.transform == name


def test_a_lognormal_tail_ends_at_five_times_the_range_of_the_samples():
    values = np.exp(2.5 * stats.norm.ppf(np.arange(0.5, 30) / 30))
    transform = Transform.of("logarithm", values, np.ones(30))
    assert transform.value(np.array([99.0])) == pytest.approx(values.max() + 5 * np.ptp(values))


def test_indicators_that_count_for_little_share_one_model():
    for name, field, systems in (("walker_train", "V", 1), ("meuse", "zinc", 5)):
        kriging = IndicatorKriging(samples_of(name, field))
        assert min(len(kriging.combiner.indicators.kriging.problem.columns_by_system), 5) == systems
        assert (kriging.gaussian_weight >= 0.75) == (systems == 1)

"""Error bars and estimates against simulated truths, where a single best fit or a careless rule misleads."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from fields import (
    Notes,
    covariances,
    gaussian_field,
    lattice,
    rough_waves,
    surface,
    truth_on_lattice,
    two_spots,
)
from indikrig.core import (
    CategoricalKriging,
    Cokriging,
    Grid,
    IndicatorKriging,
    Kriging,
    Samples,
    cross_validate,
    fit_variogram,
    parse_variogram,
    simulate,
)
from indikrig.core.data.sites import Sites
from indikrig.core.fitting.diagnosis import hidden_below
from indikrig.core.fitting.forms import Form
from indikrig.core.fitting.likelihood import Likelihood, unit_tree
from indikrig.core.fitting.posterior import posterior_mean, variance_inflation
from indikrig.core.fitting.reml import Parameters, Reml
from indikrig.core.reading.shares import wholes
from indikrig.core.reports.verdicts import validation_verdict
from indikrig.core.simulation.parameter_draws import Tails
from indikrig.core.simulation.summary import RealizationSummary

CELLS = lattice(30)


def drawn(model, places, seed):
    return np.linalg.cholesky(covariances(model, places, places)) @ np.random.default_rng(
        [seed, 3]
    ).normal(size=len(places))


def held(tool, xy, z, sites, truth):
    samples = Samples(xy, z)
    if tool == "distribution":
        low, high = IndicatorKriging(samples, monitor=Notes()).predict(sites)["quantiles"]
        return np.mean((low <= truth) & (truth <= high))
    if tool == "cokriging":
        other = Samples(xy, z + np.random.default_rng(len(z)).normal(size=len(z)))
        got = Cokriging(samples, {"other": other}, monitor=Notes()).predict(sites)
    else:
        got = Kriging(
            samples, errors=np.full(len(z), 0.05) if tool == "errors" else None, monitor=Notes()
        ).predict(sites)
    return np.mean(np.abs(truth - got["estimate"]) < 1.645 * np.sqrt(got["variance"]))


TOOLS = ["kriging", "errors", "cokriging", "distribution"]


@pytest.mark.parametrize("tool", TOOLS)
def test_intervals_hold_with_eight_samples(tool):
    shares = []
    for seed in range(30):
        places = np.vstack([np.random.default_rng(seed).uniform(0, 100, (8, 2)), lattice(7)])
        z = 10 + drawn("nugget(0.1) + spherical(0.9, 50)", places, seed)
        shares.append(held(tool, places[:8], z[:8], places[8:], z[8:]))
    assert 0.84 < np.mean(shares) < 0.95


@pytest.mark.parametrize("tool", TOOLS)
def test_intervals_hold_beside_the_samples_of_a_grid_that_hides_the_nugget(tool):
    places, shares = np.vstack([lattice(8), lattice(8) + 1.2]), []
    for seed in range(16):
        z = drawn("nugget(0.4) + spherical(0.6, 40)", places, seed)
        shares.append(held(tool, places[:64], z[:64], places[64:], z[64:]))
    assert np.mean(shares) > 0.83 and min(shares) > 0.6


def test_the_mean_model_comes_to_the_likeliest_as_the_samples_grow():
    (model,) = fit_variogram(
        Samples(*gaussian_field("nugget(0.3) + exponential(0.7, 20)", 1500))
    ).models
    assert (model.nugget, model.gamma(2), model.gamma(5)) == pytest.approx(
        (0.3, 0.48, 0.67), rel=0.1
    )


def test_a_grid_hides_the_nugget_and_a_few_close_pairs_show_it():
    model = parse_variogram("nugget(0.2) + spherical(0.8, 30)")
    assert hidden_below(model, lattice(10)) and not hidden_below(
        model, np.vstack([lattice(10), lattice(10)[:5] + 1])
    )
    assert not hidden_below(model, lattice(40))


def test_validation_certifies_no_fitted_model_on_a_layout_that_hides_its_nugget():
    model = "nugget(0.1) + spherical(0.9, 20)"
    samples = Samples(lattice(18), drawn(model, lattice(18), 1))
    fitted, typed = (
        cross_validate(Kriging(samples, given, monitor=Notes())) for given in (None, model)
    )
    assert (fitted.scores["CALIBRATED"], typed.scores["CALIBRATED"]) == (0, 1)
    assert fitted.untested == pytest.approx(100 / 18) and "close enough" in " ".join(
        validation_verdict(fitted)[1]
    )


@pytest.mark.parametrize("count", [10, 60])
def test_the_mean_model_is_that_of_a_plain_integral(count):
    xy, z = gaussian_field("nugget(0.3) + exponential(0.7, 40)", count, 2)
    tree = unit_tree(xy)
    reml = Reml(
        Likelihood(tree, (z - z.mean())[None] / z.std(), count, None, Notes()),
        np.ones(1),
        anchored=True,
    )
    likeliest, spacing = reml.fit(Form(("exponential",)), np.zeros(2)), reml.likelihood.spacing
    mean, level = posterior_mean(reml, likeliest)
    (shortest,), (longest,) = (bound.log_ranges for bound in reml.bounds(likeliest.form))
    total, nugget, rise = 0, 0, 0
    for reach in np.linspace(shortest, longest, 30):
        for share in np.arange(0.5, 50) / 50:
            parameters = Parameters((reach,), 0).with_relative_nugget(share / (1 - share))
            deviance, _, scale, *_ = reml.evaluate([replace(likeliest, parameters=parameters)])[0]
            weight = np.exp((likeliest.deviance - deviance) / 2)
            total, nugget, rise = (
                total + weight,
                nugget + weight * scale * parameters.relative_nugget,
                rise + weight * scale,
            )
    found = reml.models_with_sills(mean)[0].rescaled(level * (count - 3) / (count - 1))
    assert (found.nugget, found.gamma(spacing)) == pytest.approx(
        (nugget / total, (nugget + rise) / total), rel=0.04
    )


def test_few_samples_raise_the_variance_to_that_of_students_t():
    assert variance_inflation(8) == pytest.approx(stats.t(7).var())


def test_tails_are_stretched_by_factors_of_mean_one_and_the_stated_spread():
    xy, z = surface()
    tails = Tails.of(
        z, (-np.inf, np.inf), parse_variogram("spherical(1, 30)"), xy, np.array([(900, 900), xy[0]])
    )
    generator = np.random.default_rng(0)
    far, beside = (
        np.array([tails.stretched(np.full(2, tails.high + 1), generator) for _ in range(4000)]).T
        - tails.high
    )
    assert tails.high == np.sort(z)[-7] and beside == pytest.approx(1)
    assert (far.mean(), np.log(far).std()) == pytest.approx((1, 0.5), rel=0.04)


def test_a_parcel_far_below_the_detection_limit_may_lie_anywhere_beneath_it(monkeypatch):
    z = np.exp(CELLS[::3, 0] / 12)
    samples, limits = Samples(CELLS[::3], np.maximum(z, 60)), np.where(z < 60, 60, np.nan)
    parcel = Sites(np.array([(15.0, 50)]), block=(lattice(6).T[..., None] - 50) / 5)
    kriging = IndicatorKriging(
        samples, detection_limits=limits, blocks=True, thresholds=[60], monitor=Notes()
    )
    below = 1 - kriging.predict(parcel.within_blocks())["exceedance"].mean()
    allowed = kriging.predict(parcel)["variance"]
    monkeypatch.setattr(kriging.fitted.blocks, "_limit", None)
    # The block's shape is a table, which takes on a variance only roughly.
    assert 0.9 < (allowed - kriging.predict(parcel)["variance"]) / ((60 * below) ** 2 / 4) < 1


def test_indicators_alone_say_that_few_samples_make_them_too_sure():
    IndicatorKriging(Samples(*surface(12)), approach="indicator", monitor=(notes := Notes()))
    assert any("too narrow" in text for text in notes.warnings)


@pytest.mark.parametrize(("counts", "logarithm"), [(False, False), (False, True), (True, False)])
def test_errors_that_grow_with_the_reading_do_not_lower_the_map(counts, logarithm):
    ratios = []
    for seed in range(4):
        y, order = truth_on_lattice(30, seed, "spherical(1, 40)")
        random, true = np.random.default_rng(seed), 5 * np.exp(0.8 * y[order[:120]])
        z = (
            random.poisson(true) * 1.0
            if counts
            else true * random.lognormal(-(0.25**2) / 2, 0.25, 120)
        )
        samples, errors = Samples(CELLS[order[:120]], z), np.sqrt(z) if counts else z / 4
        plain, helped = (
            Kriging(samples, logarithm=logarithm, errors=known, monitor=Notes())
            .predict(CELLS)["estimate"]
            .mean()
            for known in (None, errors)
        )
        ratios.append(helped / plain)
    assert np.mean(ratios) > 0.94
    Kriging(samples, "spherical(1, 40)", errors=errors, monitor=(notes := Notes()))
    assert any("follow the readings" in text for text in notes.warnings)


@pytest.mark.parametrize("scheme", ["k-fold", "leave-one-out"])
@pytest.mark.parametrize("kind", [IndicatorKriging, CategoricalKriging])
def test_noise_with_noise_covariates_is_seldom_praised(kind, scheme):
    praised = 0
    for seed in range(12):
        random = np.random.default_rng(seed)
        xy, z, noise = (
            random.uniform(0, 100, (30, 2)),
            random.normal(size=30),
            random.normal(size=(6, 30)),
        )
        fitted = kind(
            Samples(xy, z if kind is IndicatorKriging else 1 * (z > 0), noise), monitor=Notes()
        )
        praised += validation_verdict(cross_validate(fitted, scheme, monitor=Notes()))[1][
            0
        ].startswith("Kriging helps:")
    assert praised <= 2


@pytest.mark.parametrize("approach", ["indicator", "gaussian", "disjunctive"])
def test_a_fold_teaches_the_regression_nothing(approach):
    xy, z = surface(60)
    height, hidden = rough_waves(xy, 10), np.arange(60) % 5 == 0
    kriging = IndicatorKriging(
        Samples(xy, z + 2 * height, [height]), approach=approach, monitor=Notes()
    )
    blind = kriging.without(hidden, Notes())
    sites = Sites(kriging.samples.locations, kriging.samples.covariates, hidden=hidden)[hidden]
    seen, unseen = (one.predict(sites)["estimate"] for one in (kriging, blind))
    truth = kriging.samples.average(kriging.samples.numbers)[hidden]
    assert not np.allclose(seen, unseen) and np.std(unseen - truth) < 0.5 * truth.std()


def test_a_covariate_that_stated_cutoffs_cannot_follow_is_named_in_maps_and_in_simulation():
    xy, z = surface(80)
    height = rough_waves(xy, 10)
    kriging, grid = (
        IndicatorKriging(Samples(xy, z + 3 * height, [height]), cutoffs=5, approach="indicator"),
        Grid.covering((0, 0, 100, 100), 4),
    )
    assert (
        kriging.predict(xy[:3] + 1, covariates=[[0, height.max() + 0.3, 9]]).events["beyond"] == 1
    )
    list(
        simulate(kriging, grid, 1, covariates=[np.linspace(0, 12, 625)], monitor=(notes := Notes()))
    )
    assert any("covariate lies far beyond" in text for text in notes.warnings)


def test_the_variance_of_a_smooth_surface_tells_its_error():
    def table(x, y):
        return 100 - 0.1 * x + 0.8 * np.sin(y / 20) + 1.2 * np.log(np.hypot(x - 60, y - 40) + 2)

    xy = np.random.default_rng(1).uniform(0, 100, (150, 2))
    got = IndicatorKriging(Samples(xy, table(*xy.T)), monitor=Notes()).predict(CELLS)
    assert got["variance"].mean() < 5 * np.mean((got["estimate"] - table(*CELLS.T)) ** 2)


def test_parcels_hold_their_means_among_many_non_detects():
    parcels, shares = Sites(lattice(5), block=(lattice(6).T[..., None] - 50) / 5), []
    for seed in range(14):
        y, order = truth_on_lattice(30, seed)
        truth = np.exp(1.2 * y)
        z = truth[order[:60]]
        samples, limits = (
            Samples(CELLS[order[:60]], np.maximum(z, 1.5)),
            np.where(z < 1.5, 1.5, np.nan),
        )
        low, high = IndicatorKriging(
            samples, detection_limits=limits, blocks=True, monitor=Notes()
        ).predict(parcels)["quantiles"]
        means = truth.reshape(5, 6, 5, 6).mean(axis=(1, 3)).ravel()
        shares.append(np.mean((low <= means) & (means <= high)))
    assert 0.83 < np.mean(shares) < 0.96


@pytest.mark.parametrize("approach", ["gaussian", "indicator"])
def test_the_area_above_a_limit_that_no_sample_reaches_is_not_taken_for_nothing(approach):
    held = 0
    for seed in (24, 30, 71, 75, 88, 89):
        logs, order = truth_on_lattice(25, seed)
        samples, summary = (
            Samples(lattice(25)[order[:60]], np.exp(logs[order[:60]])),
            RealizationSummary(np.ones(625), [5.18], False),
        )
        for values in simulate(
            IndicatorKriging(samples, approach=approach), Grid.covering((0, 0, 100, 100), 4), 50
        ):
            summary.add(values.ravel())
            assert values.min() > 0 or approach == "gaussian"
        held += summary.area_statistics()["q95"][0] >= (logs > np.log(5.18)).sum()
    assert held >= 4


def test_twenty_realisations_give_an_interval_of_ninety_percent():
    held = []
    for *drawn, truth in np.random.default_rng(0).integers(1000, size=(600, 21)):
        summary = RealizationSummary(np.ones(1000), [0], False)
        for count in drawn:
            summary.add(1.0 * (np.arange(1000) < count))
        held.append(summary.area_statistics()["q05"] <= truth <= summary.area_statistics()["q95"])
    assert np.mean(held) == pytest.approx(0.9, abs=0.03)


def test_cells_that_mostly_hold_samples_are_named():
    kriging = IndicatorKriging(Samples(*surface()))
    for size, warned in ((20, True), (4, False)):
        list(
            simulate(kriging, Grid.covering((0, 0, 100, 100), size), 2, monitor=(notes := Notes()))
        )
        assert any("surer than they are" in text for text in notes.warnings) == warned


def test_parts_are_found_among_other_fields_despite_rounding_and_gaps():
    random = np.random.default_rng(0)
    texture, others = random.dirichlet([4, 2, 3], 40).T, random.lognormal(0, 0.4, (12, 40)) * 30
    table = np.vstack(
        [others[:5], np.round(1000 * texture[:2], -1), others[5:], np.round(1000 * texture[2], -1)]
    )
    table[5, 3] = np.nan
    assert wholes(table) == [((5, 6, 14), 1000)]
    assert not wholes(np.vstack([others, 5000 + others[:2] / 10]))


def test_errors_that_fall_with_the_reading_are_the_mirror_of_those_that_grow():
    y, order = truth_on_lattice(30, 0)
    xy, z = CELLS[order[:100]], np.exp(y[order[:100]])
    up, down = (
        Kriging(Samples(xy, side * z), errors=z / 4, monitor=Notes()).predict(CELLS)["estimate"]
        for side in (1, -1)
    )
    np.testing.assert_allclose(up, -down, atol=0.02)


def test_realisations_end_where_samples_tie_at_an_extreme():
    xy, y = gaussian_field("nugget(0.1) + spherical(0.9, 40)", 50, 3)
    kriging = IndicatorKriging(Samples(xy, np.clip(np.round(3 + 1.5 * y), 1, 5)), monitor=Notes())
    values = np.array(
        list(simulate(kriging, Grid.covering((0, 0, 100, 100), 5), 20, monitor=Notes()))
    )
    assert (values.min(), values.max()) == (1, 5)


def test_a_small_part_belongs_to_its_whole():
    random = np.random.default_rng(0)
    parts = 100 * random.dirichlet([30, 8, 5, 0.15], 200).T
    assert wholes(np.vstack([parts, random.uniform(0, 1, 200)])) == [((0, 1, 2, 3), 100)]


@pytest.mark.parametrize("logarithm", [False, True])
def test_errors_in_proportion_erase_no_hot_spot(logarithm):
    xy, true = two_spots(count=200)
    z = true * np.random.default_rng(1).lognormal(0, 0.25, 200)
    plain, helped = (
        Kriging(Samples(xy, z), logarithm=logarithm, errors=known, monitor=Notes()).predict(CELLS)[
            "estimate"
        ]
        for known in (None, z / 4)
    )
    assert (
        helped.mean() == pytest.approx(plain.mean(), rel=0.06) and helped.max() > 0.6 * plain.max()
    )


@pytest.mark.parametrize(("share", "seed"), [(0.08, 0), (0.08, 1), (0.08, 2), (0.08, 3), (0.12, 3)])
def test_realisations_keep_their_zeros(share, seed):
    xy, y = gaussian_field("nugget(0.1) + spherical(0.9, 30)", 150, seed)
    z = np.maximum(np.exp(y) - np.quantile(np.exp(y), share), 0) / 7
    kriging = IndicatorKriging(Samples(xy, z), monitor=Notes())
    values = np.array(
        list(simulate(kriging, Grid.covering((0, 0, 100, 100), 4), 20, monitor=Notes()))
    )
    assert (values == 0).mean() == pytest.approx(share, rel=0.5)
    assert share < 0.1 or kriging.fitted.transform.name == "scores"


@pytest.mark.parametrize("seed", range(20))
def test_a_whole_is_found_among_many_fields_although_some_rows_are_wrong(seed):
    random = np.random.default_rng(seed)
    table = random.normal(30, 4, (14, 200))
    table[[2, 7, 11]] = np.round(100 * random.dirichlet([9, 5, 6], 200).T)
    table[7, random.choice(200, 17, replace=False)] += 25
    assert wholes(table) == [((2, 7, 11), 100.0)]


def test_no_steady_field_joins_a_round_whole_in_a_small_sheet():
    for seed in range(60):
        random = np.random.default_rng(seed)
        texture = np.round(100 * random.dirichlet([8, 6, 5], 9).T)
        assert wholes(np.vstack([texture, random.normal([[6], [3]], 0.5, (2, 9)).round(1)])) == [
            ((0, 1, 2), 100)
        ]

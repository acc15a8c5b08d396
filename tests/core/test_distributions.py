import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fields import Notes, load, plain_kriging, samples_of, surface
from indikrig.core import (
    CategoricalKriging,
    Grid,
    IndicatorKriging,
    InputError,
    Interpolation,
    Samples,
    Search,
    SoftSamples,
    cross_validate,
)
from indikrig.core.distribution.calibration import Calibration
from indikrig.core.distribution.cutoffs import equal_frequencies
from indikrig.core.distribution.local import Distributions, corrected_order, corrected_sum
from indikrig.core.distribution.shape import Shape

TEXTBOOK = {
    "interpolation": Interpolation(linear=True, minimum=5, maximum=15),
    "decluster": False,
    "calibrate": False,
}
MODEL = "nugget(0.05) + spherical(0.2, 40)"
CELLS = Grid.covering((0, 0, 100, 100), 2).centres()


def local(ccdf, **options):
    values = load("meuse", "zinc")[1]
    shape = Interpolation(**options).shape(
        np.array([200.0, 400, 800]), values, np.ones(len(values))
    )
    return Distributions(
        Shape.restored(json.loads(json.dumps(shape.stored()))), np.array(ccdf)[:, None]
    )


def test_an_offending_pair_becomes_its_mean():
    assert corrected_order(np.array([[-0.1], [0.5], [0.3], [1.2]])).ravel() == pytest.approx(
        [0, 0.4, 0.4, 1]
    )


@given(st.lists(st.floats(-1, 2), min_size=1, max_size=12), st.floats(0, 0.33), st.floats(0, 0.2))
def test_corrected_and_calibrated_probabilities_are_a_distribution(kriged, blur, mix):
    overall = np.linspace(0, 1, len(kriged) + 2)[1:-1] ** 2
    calibration = Calibration(overall, blur, mix)
    ccdf = calibration.apply(corrected_order(np.array(kriged)[:, None]))
    assert (np.diff(ccdf.ravel(), prepend=0, append=1) >= -1e-12).all()
    assert calibration.apply(overall[:, None]).ravel() == pytest.approx(overall)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"linear": True},
        {"upper_tail": "power"},
        {"upper_tail": "hyperbolic", "maximum": 5000},
        {"upper_tail": "hyperbolic", "exponent": 2},
    ],
)
def test_moments_quantiles_and_probabilities_agree(options):
    one = local([0.1, 0.5, 0.7], **options)
    values = np.array([one.quantile(level)[0] for level in (np.arange(4000) + 0.5) / 4000])
    assert (one.mean()[0], one.variance()[0]) == pytest.approx(
        (values.mean(), values.var()), rel=1e-3
    )
    for limit in (50, 150, 400, 1000, 9000):
        assert one.above(limit)[0] == pytest.approx((values > limit).mean(), abs=1e-3)


def test_the_textbook_equations():
    one = local(
        [0.25, 0.5, 0.75], linear=True, minimum=0, maximum=1000, within_class_variance=False
    )
    assert one.mean()[0] == pytest.approx(475)
    assert one.variance()[0] == pytest.approx(np.var([100, 300, 600, 900]))
    assert one.entropy()[0] == pytest.approx(np.log(4))
    assert one.interquantile_range()[0] == pytest.approx(600)
    assert one.between(100, 300)[0] == pytest.approx(0.25)
    assert one.least_loss(0.9, 0.1)[0] == pytest.approx(80)
    assert (one.quantile(0)[0], one.quantile(1)[0]) == pytest.approx((0, 1000), abs=1e-6)


@given(
    st.lists(
        st.sampled_from([0.0, 0.0, 0.0, 1.0, 1.5, 7.0, 9.0, 9.0]) | st.floats(0, 9),
        min_size=2,
        max_size=60,
    ),
    st.integers(1, 15),
)
def test_automatic_cutoffs_leave_no_class_empty(values, count):
    cutoffs = equal_frequencies(np.array(values), count)
    assert 1 <= len(cutoffs) <= count
    assert len(set(np.searchsorted(cutoffs, values))) == min(len(cutoffs) + 1, len(set(values)))


def test_dry_land_is_a_point_mass():
    xy, z = surface(150)
    kriging = IndicatorKriging(Samples(xy, np.maximum(z - 10.7, 0)), thresholds=[0])
    result = kriging.predict(CELLS)
    assert (result["median"] == 0).mean() > 0.6
    np.testing.assert_allclose(result["exceedance"][0], 1 - result["ccdf"][0])


def test_a_cutoff_outside_the_data_is_reported():
    notes = Notes()
    ccdf = IndicatorKriging(Samples(*surface()), cutoffs=[1, 10, 99], monitor=notes).predict(CELLS)[
        "ccdf"
    ]
    assert "1, 99" in notes.warnings[0]
    np.testing.assert_allclose(ccdf[[0, 2]].T, [[0, 1]] * len(CELLS), atol=1e-6)


def test_duplicates_average_their_indicators():
    kriging = IndicatorKriging(
        Samples([(0, 0), (0, 0), (10, 0)], [6, 14, 14]), MODEL, cutoffs=[11], **TEXTBOOK
    )
    assert kriging.predict([(0, 0)])["ccdf"].item() == 0.5


def test_single_precision_on_a_large_survey_equals_the_plain_solver():
    xy, z = surface(6000)
    cells = Grid.covering((40, 40, 60, 60), 0.2).centres()
    ccdf = IndicatorKriging(
        Samples(xy, z), MODEL, cutoffs=[9], search=Search(), **TEXTBOOK
    ).predict(cells)["ccdf"][0]
    wanted = plain_kriging(xy, (z <= 9) * 1.0, MODEL, cells[::41], 32)[0]
    np.testing.assert_allclose(ccdf[::41], np.clip(wanted, 0, 1), atol=2e-6)


def test_declustering_recovers_the_mean_of_walker_lake():
    # The exhaustive mean is 278, and that of the preferential samples 435.
    kriging = IndicatorKriging(
        samples_of("walker_train", "V"), MODEL, cutoff_count=9, calibrate=False
    )
    assert Distributions(kriging.shape, kriging.proportions[:, None]).mean()[0] == pytest.approx(
        278, rel=0.1
    )


@pytest.mark.parametrize(
    ("approach", "ratio"), [("indicator", 0.975), ("gaussian", 0.94), ("blend", 0.94)]
)
def test_defaults_beat_gstat_on_held_out_sites(approach, ratio):
    gstat = {("jura", "Ni"): 3.9303, ("sic97", "rainfall"): 38.211, ("sic2004", "dayx"): 7.1011}
    scores = [
        cross_validate(
            IndicatorKriging(samples_of(f"{name}_train", field), approach=approach),
            holdout=samples_of(f"{name}_test", field),
        ).scores
        for name, field in gstat
    ]
    assert np.mean([one["CRPS"] / theirs for one, theirs in zip(scores, gstat.values())]) < ratio
    assert 0.86 < np.mean([one["COVERAGE_90"] for one in scores]) < 0.94


def test_a_certain_soft_sample_acts_as_a_measured_one():
    xy, z = surface()
    options = {"cutoffs": [9, 10, 11], **TEXTBOOK}
    wanted = IndicatorKriging(Samples(xy, z), MODEL, **options).predict(CELLS)["estimate"]
    for soft in (
        SoftSamples(xy[60:], z[60:], z[60:]),
        SoftSamples(xy[60:], probabilities=z[60:, None] <= [9, 10, 11]),
    ):
        got = IndicatorKriging(Samples(xy[:60], z[:60]), MODEL, soft=soft, **options).predict(
            CELLS
        )["estimate"]
        np.testing.assert_allclose(got, wanted, rtol=1e-6)


def test_soft_intervals_improve_walker_lake():
    (xy, z), samples = load("walker_test", "V"), samples_of("walker_train", "V")
    low = np.floor(z[::5] / 300) * 300
    unseen = np.arange(len(z)) % 5 > 0
    plain, helped = (
        cross_validate(
            IndicatorKriging(samples, soft=soft), holdout=Samples(xy[unseen], z[unseen])
        ).scores["CRPS"]
        for soft in (None, SoftSamples(xy[::5], low, low + 300))
    )
    assert helped < 0.95 * plain


def test_classes_beat_gstat_and_sum_to_one():
    validation = cross_validate(
        CategoricalKriging(samples_of("jura_train", "Rock", str)),
        holdout=samples_of("jura_test", "Rock", str),
    )
    assert validation.scores["BRIER"] < 0.45539
    np.testing.assert_allclose(validation.columns["probabilities"].sum(axis=0), 1)


def test_all_zero_probabilities_become_the_proportions():
    assert corrected_sum(np.array([[-0.1], [0.0]]), np.array([0.3, 0.7])).ravel().tolist() == [
        0.3,
        0.7,
    ]


@pytest.mark.parametrize("shares", [[0.2, 0.2, 0.2, 0.2, 0.2], [0.1, 0.6, 0.0, 0.05, 0.25]])
def test_the_classifier_honours_proportions(shares):
    cells = Grid.covering((0, 0, 6000, 6000), 60).centres()
    kriging = CategoricalKriging(
        samples_of("jura_train", "Rock", str),
        "nugget(0.02) + spherical(0.15, 800)",
        proportions=shares,
    )
    classes = kriging.honouring_proportions(cells).predict(cells)["class"]
    assert np.bincount(classes.astype(int), minlength=6)[1:] / len(cells) == pytest.approx(
        shares, abs=0.005
    )


def test_a_continuous_field_is_not_classes():
    with pytest.raises(InputError, match="continuous"):
        CategoricalKriging(Samples(*surface()), MODEL, search=Search())

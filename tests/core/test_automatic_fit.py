"""What the automatic fit adds where the data call for it, and leaves out where they do not."""

import numpy as np
import pytest
from scipy.signal import lfilter

from fields import Notes, gaussian_field, harvester_rows, samples_of, surface, waves
from indikrig.core import (
    FitSettings,
    Grid,
    IndicatorKriging,
    InputError,
    Kriging,
    Samples,
    fit_variogram,
)
from indikrig.core.fitting.fisher_scoring import Objective, minimise

CELLS = Grid.covering((0, 0, 100, 100), 1).centres()


def automatic(xy, z, **options):
    return fit_variogram(Samples(xy, z), settings=FitSettings(**options), monitor=Notes()).models[0]


def two_scales(seed, stretch=(1, 1)):
    xy, short = gaussian_field("nugget(0.1) + spherical(1, 8)", 700, seed)
    return xy, short + 1.3 * waves(xy * stretch, 25, seed)


@pytest.mark.parametrize("seed", range(3))
def test_two_scales_get_two_structures_unless_one_is_asked_for(seed):
    short, long = automatic(*two_scales(seed)).structures
    assert short.range < 20 and long.range > 50
    assert len(automatic(*two_scales(seed), structures=1).structures) == 1


def test_one_scale_seldom_gets_two_and_never_a_hole_effect():
    models = [
        automatic(*gaussian_field("nugget(0.2) + exponential(1, 25)", 300, seed))
        for seed in range(32)
    ]
    assert np.mean([len(model.structures) > 1 for model in models]) <= 1 / 4
    assert "hole" not in str(models)


def test_strata_give_the_long_structure_an_anisotropy_of_its_own():
    short, long = automatic(*two_scales(0, (0, 3))).structures
    assert short.anisotropy.ratio > 0.7
    assert long.anisotropy.ratio < 0.6 and long.azimuth == pytest.approx(90, abs=8)


@pytest.mark.parametrize(
    "model", ["nugget(0.1) + hole(1, 3)", "nugget(0.1) + exponential(0.4, 15) + hole(1, 3)"]
)
def test_a_wave_is_found(model):
    (wave,) = [
        term
        for term in automatic(*gaussian_field(model, seed=2)).structures
        if term.shape == "hole"
    ]
    assert wave.range == pytest.approx(3, rel=0.1)


def test_rock_types_get_no_smooth_origin():
    fit = fit_variogram(samples_of("jura_train", "Rock", str), "categories", monitor=Notes())
    assert "hole" not in fit.text


def test_a_gap_among_clusters_keeps_the_level_of_its_region():
    random = np.random.default_rng(0)
    xy = (random.uniform(0, 100, (40, 1, 2)) + random.uniform(-0.7, 0.7, (40, 25, 2))).reshape(
        -1, 2
    )
    z = waves(xy, 30, 1) + waves(xy, 0.4, 2) + random.normal(0, 0.3, len(xy))
    errors = Kriging(Samples(xy, z), monitor=Notes()).predict(CELLS)["estimate"] - waves(
        CELLS, 30, 1
    )
    assert np.sqrt(np.mean(errors**2)) < 0.5


def harvest(along, between, bend=0.0):
    """A field's pattern, errors that fade along each row, and an error for each whole row."""
    random, xy = np.random.default_rng(0), harvester_rows(25, 100)
    xy[:, 0] += bend * np.sin(xy[:, 1] / 16)
    errors = along * lfilter(
        [0.44], [1, -0.9], random.normal(size=(25, 100))
    ) + between * random.normal(size=(25, 1))
    return Samples(xy, waves(xy, 15) + errors.ravel() + random.normal(0, 0.3, len(xy)))


@pytest.mark.parametrize("kind", [Kriging, IndicatorKriging])
@pytest.mark.parametrize("errors", [(1, 0), (0.5, 0.7), (0.7, 0.5, 12)])
def test_errors_along_rows_leave_no_streaks(errors, kind):
    notes = Notes()
    found = kind(harvest(*errors), monitor=notes).predict(CELLS)
    across, along = (
        np.diff(found["estimate"].reshape(100, 100), axis=axis).std() for axis in (1, 0)
    )
    assert across < 2 * along
    assert np.std(found["estimate"] - waves(CELLS, 15)) < 0.55
    assert np.median(found["variance"]) == pytest.approx(
        errors[0] ** 2 + errors[1] ** 2 + 0.09, rel=0.5
    )
    assert any("lie in rows" in warning for warning in notes.warnings)


def test_stripes_can_be_asked_for():
    fit = fit_variogram(harvest(0.5, 0.7), settings=FitSettings(anisotropy=True), monitor=Notes())
    assert min(term.anisotropy.ratio for term in fit.models[0].structures) < 0.3
    assert not fit.diagnosis.row_errors


@pytest.mark.parametrize("stretch", [(1, 1), (1, 0.4), (0.4, 1)])
def test_rows_without_errors_of_their_own_keep_their_small_nugget_and_any_true_anisotropy(stretch):
    xy = harvester_rows(25, 100)
    fit = fit_variogram(Samples(xy, waves(xy * stretch, 8) + noise(len(xy))))
    assert not fit.diagnosis.row_errors
    assert fit.models[0].nugget == pytest.approx(0.04, rel=0.3)
    assert fit.models[0].anisotropy.ratio == pytest.approx(min(stretch), abs=0.22)


def noise(count):
    return np.random.default_rng(1).normal(0, 0.2, count)


def test_the_indicators_of_a_large_survey_share_their_ranges_and_a_few_nuggets():
    models = fit_variogram(Samples(*surface(7000)), "indicators", monitor=Notes()).models
    assert len(models) == 15 and len({model.range for model in models}) == 1
    assert len({round(model.nugget / model.sill, 3) for model in models}) <= 3


@pytest.mark.parametrize(("highest", "wanted"), [(5, 0.6), (0.4, 0.4)])
def test_scoring_finds_an_autoregression_within_its_bounds(highest, wanted):
    series = lfilter([1], [1, -0.6], np.random.default_rng(0).normal(size=4000))

    def misfit(numbers):
        errors = (series[1:] - numbers[0] * series[:-1])[None]
        return Objective(
            errors.size * np.log(np.mean(errors**2)),
            errors,
            np.zeros(errors.size),
            np.ones(1),
            np.empty(0),
        )

    numbers, _ = minimise(
        lambda trials: list(map(misfit, trials)),
        np.array([-2.0]),
        np.array([[-5], [highest]]),
        1e-3,
    )
    assert numbers[0] == pytest.approx(wanted, abs=0.02)


@pytest.mark.parametrize(("count", "high", "seed"), [(300, 3, 2), (1700, 1, 0), (300, 1, 1)])
def test_a_few_high_values_make_neither_waves_nor_a_direction(count, high, seed):
    xy, z = np.random.default_rng(seed).uniform(0, 1000, (count, 2)), np.zeros(count)
    z[5 : 5 + high] = 7 + np.arange(high)
    (model,) = fit_variogram(Samples(xy, z)).models
    assert "hole" not in str(model) and "minor" not in str(model)


def test_an_oblong_sampling_grid_is_not_taken_for_harvester_rows():
    xy = np.mgrid[0:1001:20, 0:1001:50].reshape(2, -1).T * 1.0
    fit = fit_variogram(
        Samples(xy, waves(xy / (3, 1), 30) + np.random.default_rng(0).normal(0, 0.1, len(xy)))
    )
    assert not fit.diagnosis.row_errors and fit.models[0].anisotropy.ratio < 0.5


def test_a_trend_that_uses_up_the_samples_is_refused():
    with pytest.raises(InputError, match="lower any TREND"):
        Kriging(Samples(*surface(6)), trend=2)


def test_an_automatic_fit_to_classes_adds_a_short_and_a_long_structure():
    free, chosen = (
        fit_variogram(samples_of("meuse", "soil"), "categories", FitSettings(shape))
        for shape in (None, "exponential")
    )
    assert (len(free.models[0].structures), len(chosen.models[0].structures)) == (3, 1)

"""Distributions and realisations where a covariate lies beyond its values at the samples."""

from dataclasses import replace

import numpy as np
import pytest

from fields import Notes, lattice, rough_waves, surface
from indikrig.core import Grid, IndicatorKriging, Samples, simulate
from indikrig.core.data.sites import Sites
from indikrig.core.distribution.form import DistributionForm

XY = surface(80)[0]
HEIGHT = np.random.default_rng(1).uniform(100, 500, 80)
NOISE = rough_waves(XY, 30, 2) + np.random.default_rng(2).normal(0, 0.3, 80)
HILLS = np.array([500.0, 1000, 2000, 3000])
SITES = Sites(np.full((4, 2), 50.0), HILLS[None])


def temperature(height):
    return 25 - 0.0065 * height


def fitted_to(values, **options):
    return IndicatorKriging(Samples(XY, values, [HEIGHT]), monitor=Notes(), **options).fitted


def answers(fitted, sites=SITES):
    return fitted.answers(fitted.predict(sites, ["bands"]))


@pytest.mark.parametrize("step", [1e-6, 0.1, 0.5])
def test_a_clear_relation_is_followed_on_with_error_bars_that_widen(step):
    local = answers(fitted_to(step * np.rint((temperature(HEIGHT) + 0.15 * NOISE) / step)))
    truth = temperature(HILLS)
    np.testing.assert_allclose(local.mean(), truth, atol=0.5 + step)
    assert (np.diff(local.variance()) > 0).all()
    assert ((local.quantile(0.01) < truth) & (truth < local.quantile(0.99)))[1:].all()
    assert local.up_to(local.quantile(0.8)[3])[3] == pytest.approx(0.8, abs=0.02)


def test_a_decay_fades_and_a_relation_that_has_levelled_off_stays_level():
    fading = answers(fitted_to(100 * np.exp(-HEIGHT / 200 + 0.2 * NOISE)))
    assert fading.mean()[1] == pytest.approx(100 * np.exp(-5), rel=0.4)
    level = answers(fitted_to(np.minimum(HEIGHT, 300) / 30 + 0.1 * NOISE))
    assert level.mean()[1] == pytest.approx(10, abs=1)


def test_nothing_jumps_at_the_last_sample_and_nothing_passes_a_bound():
    fitted = fitted_to(temperature(HEIGHT) + 0.15 * NOISE)
    heights = HEIGHT.max() + np.array([[0, 1e-3, 1e4, 1e5]])
    local = answers(fitted, replace(SITES, covariates=heights))
    for answer in (local.mean(), local.variance(), local.entropy(), local.up_to(21.8)):
        assert answer[1] == pytest.approx(answer[0], abs=0.01)
    assert not local.mean()[2:].any() and (local.up_to(0)[2:] == 1).all()


def test_a_stored_distribution_gives_the_same_answers():
    fitted = fitted_to(temperature(HEIGHT) + 0.15 * NOISE)
    prediction = fitted.predict(SITES, ["estimate", "bands"])
    form = DistributionForm.from_json(fitted.form.to_json())
    parts = prediction["bands"][form.first_part :]
    assert len(form.band_names) == len(prediction["bands"]) and form.sound(parts)
    np.testing.assert_allclose(form.local(parts).mean(), temperature(HILLS), atol=0.5)


def test_blocks_follow_it_too():
    fitted = fitted_to(temperature(HEIGHT) + 0.15 * NOISE, blocks=True)
    blocks = replace(SITES, block=(lattice(2) / 10 - 5).T[..., None])
    np.testing.assert_allclose(fitted.predict(blocks)["estimate"], temperature(HILLS), atol=0.5)


def test_realisations_follow_it_and_vary_as_the_map_says():
    samples = Samples(XY, temperature(HEIGHT) + 0.15 * NOISE, [HEIGHT])
    kriging, notes = IndicatorKriging(samples, monitor=Notes()), Notes()
    grid = Grid.covering((100, 0, 150, 50), 10)
    heights = [np.linspace(300, 3000, 25)]
    summits = [
        one[-1, -1] for one in simulate(kriging, grid, 100, covariates=heights, monitor=notes)
    ]
    mapped = kriging.predict(grid.centres(), covariates=heights)
    assert np.mean(summits) == pytest.approx(temperature(3000), abs=0.5)
    assert np.std(summits) == pytest.approx(np.sqrt(mapped["variance"][-1]), rel=0.3)
    assert not notes.warnings


def test_zeros_do_not_flatten_the_relation():
    local = answers(fitted_to(np.maximum(HEIGHT / 60 - 5 + 3 * NOISE, 0)))
    assert local.mean()[3] == pytest.approx(3000 / 60 - 5, rel=0.35)

"""The fit of a raw harvest keeps the field's pattern, whichever readings it happens to have."""

import numpy as np
import pytest

from fields import Notes, harvester_rows, waves
from indikrig.core import Kriging, Samples, fit_variogram

ROWS, EACH = 40, 200


def raw_harvest(seed, wild=0, strength=1.0):
    """A faint pattern under passes that err in opposite ways by turns, less 2% of the readings."""
    xy = harvester_rows(ROWS, EACH)
    random = np.random.default_rng(0)
    passes = (-1.0) ** np.arange(ROWS) * random.uniform(0.25, 1.25, ROWS) * strength
    z = waves(xy, 15) + np.repeat(passes, EACH) + random.normal(0, 1.2, len(xy))
    z[random.choice(len(z), wild, replace=False)] += 40
    kept = np.random.default_rng(seed).random(len(z)) < 0.98
    return Samples(xy[kept], z[kept])


@pytest.mark.parametrize("seed", range(3))
def test_passes_that_err_in_opposite_ways_do_not_hide_the_pattern(seed):
    samples = raw_harvest(seed)
    fit = fit_variogram(samples, monitor=Notes())
    assert fit.diagnosis.row_errors and not fit.diagnosis.pure_nugget
    sites = np.random.default_rng(5).uniform(0, 100, (300, 2))
    truth = waves(sites, 15)
    estimate = Kriging(samples, fit.text, monitor=Notes()).predict(sites)["estimate"]
    assert np.std(estimate - truth) < 0.3 * truth.std()


def test_passes_that_err_by_turns_are_not_drawn_as_waves():
    samples = raw_harvest(1, strength=2)
    sites = np.random.default_rng(5).uniform(0, 100, (300, 2))
    estimate = Kriging(samples, monitor=Notes()).predict(sites)["estimate"]
    assert np.std(estimate - waves(sites, 15)) < 0.6


def test_wild_readings_count_in_the_sill_whichever_the_likelihood_sees():
    for seed in range(3):
        samples = raw_harvest(seed, wild=12)
        (model,) = fit_variogram(samples, monitor=Notes()).models
        assert model.gamma(30) == pytest.approx(samples.numbers.var(), rel=0.1)

"""A wild outlier stands apart from the other values, which the end of a long tail does not."""

import numpy as np

from fields import Notes
from indikrig.core.reading.screening import warn_of_outliers

GOLD = np.random.default_rng(0).lognormal(-2, 2, 30_000)


def warnings_of(values):
    warn_of_outliers(values, "z", False, notes := Notes())
    return " ".join(notes.warnings)


def test_a_long_smooth_tail_is_not_wild():
    assert not warnings_of(GOLD[GOLD < 150])


def test_only_what_lies_beyond_the_tail_is_named():
    assert warnings_of(np.r_[GOLD[GOLD < 150], 5000, 5200]).startswith("2 values")


def test_the_spikes_of_a_harvest_are_wild_however_smoothly_they_rise():
    ordinary = np.random.default_rng(0).normal(70, 15, 10_000)
    assert "wild outliers" in warnings_of(np.r_[ordinary, np.geomspace(110, 970, 60)])


def test_a_batch_in_another_unit_is_wild():
    values = np.random.default_rng(0).lognormal(0, 0.5, 300)
    values[:12] *= 1000
    assert warnings_of(values).startswith("12 values")

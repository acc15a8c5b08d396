"""A code for missing data that true negative readings would hide."""

import numpy as np
import pytest

from in_qgis import refusal
from indikrig.core.reading.codes import piled_negatives
from small_deposit import ASSAYS, log_of, tables


def test_a_pile_of_minus_ones_beside_true_negatives_is_refused(tmp_path):
    values = [-5.312, -0.27, *(-1 if row % 5 < 2 else 0.37 * row for row in range(62))]
    rows = [(*row[:3], value) for row, value in zip(ASSAYS, values)]
    given = {**tables(tmp_path, rows, of_assays="BHID;FROM;TO;FC"), "FIELD": "FC"}
    message = refusal("volume", **given)
    assert "26 of the 64 values of FC are exactly -1" in message and "NODATA_VALUE" in message
    assert "26 rows of FC hold the missing-value code" in log_of(given, NODATA_VALUE=-1, BLANKS=0)


@pytest.mark.parametrize("decimals", [0, 1, 2])
@pytest.mark.parametrize("count", [30, 300, 30_000])
def test_rounded_readings_about_minus_one_are_no_pile(count, decimals):
    random = np.random.default_rng(count)
    for spread in (0.3, 1, 3, 10) * 10:
        assert not piled_negatives(random.normal(-1, spread, count).round(decimals), "v")


def test_vertical_dips_among_inclined_ones_are_no_code():
    assert not piled_negatives(np.r_[[-90] * 40, np.linspace(-89, 10, 100)], "dip")

"""Which downhole surveys are sound, and what the refusal of the others names."""

import numpy as np
import pytest

from indikrig.core import InputError
from indikrig.core.monitor import LOGGING
from indikrig.core.reading.drilling import SurveyRows, stations_of


def stations(*rows):
    """From rows of hole, length, azimuth and dip."""
    hole, along, azimuth, dip = np.array(rows, float).T
    names = [f"H{number}" for number in range(9)]
    written = SurveyRows(names, hole.astype(int), along, azimuth, dip, "dip")
    return stations_of(written, 1.0, LOGGING.quiet())


def test_a_hole_may_lie_past_north_from_end_to_end():
    written = stations((0, 0, 362.31, 60), (0, 30, 360.49, 60))
    meant = stations((0, 0, 2.31, 60), (0, 30, 0.49, 60))
    assert written.directions == pytest.approx(meant.directions)


@pytest.mark.parametrize("azimuths", [(450, 450), (999, 999), (270, 370)])
def test_an_azimuth_that_no_correction_explains_is_refused(azimuths):
    with pytest.raises(InputError, match="an azimuth beyond 360°"):
        stations((0, 0, azimuths[0], 60), (0, 200, azimuths[1], 60))


def test_one_refusal_names_every_kind_of_fault_and_each_hole_once():
    collars = [(hole, 0, 90, 60) for hole in range(9)]
    faulty = [(1, -5, 90, 60), (2, 9, 90, 120), (3, 9, 999, 60), (4, 9, 0, 0), (5, 9, 270, 60)]
    with pytest.raises(InputError) as refusal:
        stations(*collars, *faulty)
    text = str(refusal.value)
    assert [text.count(f"H{hole}") for hole in range(7)] == [0, 1, 1, 1, 1, 1, 0]
    assert text.count("Correct those rows") == 1

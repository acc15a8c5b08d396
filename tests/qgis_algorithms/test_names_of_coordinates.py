"""Columns of coordinates that name their axis twice, and places whose columns name none."""

import pytest

from in_qgis import refusal
from indikrig.core.reading.names import find_axes
from small_deposit import log_of, tables


@pytest.mark.parametrize(
    "names",
    ["ESTE_X NORTE_Y", "X_ESTE Y_NORTE", "Easting_X Northing_Y", "COORD_ESTE COORD_NORTE"],
)
def test_an_axis_may_be_named_twice(names):
    assert [(axes.x, axes.y) for axes in find_axes(names.split())] == [(0, 1)]


def test_names_that_contradict_themselves_are_not_guessed():
    assert not find_axes(["X_NORTE", "Y_ESTE"])


def test_spanish_collars_are_read_with_their_elevations(tmp_path):
    log = log_of(tables(tmp_path, of_collars="BHID;ESTE_X;NORTE_Y;COTA_Z"), VERTICAL=1)
    assert "The columns ESTE_X and NORTE_Y" in log and "Layers: 3" in log


def test_places_without_coordinates_are_refused_with_a_cure_that_works(tmp_path):
    given = tables(tmp_path, of_collars="BHID;RW;HW;Z")
    message = refusal("volume", **given)
    assert "(PLACES) has no geometry" in message and "another table" not in message
    assert "The columns RW and HW" in log_of(given, X_FIELD="RW", Y_FIELD="HW")

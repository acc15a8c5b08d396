"""Text such as ND in the elevations, lengths and angles of holes, which is no non-detect."""

import pytest

from in_qgis import refusal, saved
from small_deposit import ASSAYS, COLLARS, log_of, tables


@pytest.mark.parametrize("text", ["ND", "<300", "not surveyed"])
def test_text_is_a_missing_elevation(tmp_path, text):
    collars = [(*COLLARS[0][:3], text), *COLLARS[1:]]
    log = log_of(tables(tmp_path, collars=collars), VERTICAL=1)
    assert (
        "In the column Z of" in log and f'(PLACES), text counts as an empty cell: "{text}"' in log
    )
    assert "1 collar has no elevation" in log


def test_text_is_a_missing_length(tmp_path):
    collars = [(*collar, 40 + row if row else "ND") for row, collar in enumerate(COLLARS)]
    log = log_of(tables(tmp_path, collars=collars, of_collars="BHID;X;Y;Z;EOH"), BLANKS=1)
    assert "In the column EOH of" in log and "lengths from EOH" in log


def test_nd_is_a_missing_depth(tmp_path):
    assert "1 row has no depth" in log_of(tables(tmp_path, [*ASSAYS, ("H00", 40, "ND", 2.5)]))


def surveys_with(folder, station):
    stations = [*((collar[0], 0, 90, -60) for collar in COLLARS), ("H03", *station)]
    return saved(folder / "surveys.csv", ["BHID;AT;AZ;DIP"], stations)


@pytest.mark.parametrize("station", [("ND", 90, -60), (20, "ND", -60), (20, 90, "n.d.")])
def test_a_station_with_nd_is_incomplete(tmp_path, station):
    log = log_of(tables(tmp_path), SURVEYS=surveys_with(tmp_path, station))
    assert "1 survey station lacks" in log


@pytest.mark.parametrize("text", [">80", "steep"])
def test_other_text_among_angles_is_refused_by_table_and_column(tmp_path, text):
    message = refusal("volume", **tables(tmp_path), SURVEYS=surveys_with(tmp_path, (20, 90, text)))
    assert "column DIP of" in message and "(SURVEYS)" in message and f'"{text}"' in message
    assert "limit" not in message

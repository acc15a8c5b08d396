"""Names that the samples spell otherwise than PLACES or SURVEYS do, or that PLACES lacks."""

import pytest

from in_qgis import Log, refusal, run, saved
from indikrig.core.reading.keys import respellings
from small_deposit import ASSAYS, COLLARS, log_of, tables

PADDED = [(name.replace("H", "H-0"), *rest) for name, *rest in COLLARS]


@pytest.mark.parametrize("as_given", [False, True])
def test_names_that_differ_by_zeros_and_separators_are_matched(tmp_path, as_given):
    log = log_of(tables(tmp_path, collars=[COLLARS[0], *PADDED[1:]]), AS_GIVEN=as_given)
    assert "15 names are written with other zeros" in log and '"H01" = "H-001"' in log
    assert "64 rows got their place" in log


def test_surveys_are_matched_likewise(tmp_path):
    stations = [(collar[0], 0, 90, -60) for collar in PADDED]
    surveys = saved(tmp_path / "surveys.csv", ["BHID;AT;AZ;DIP"], stations)
    log = log_of(tables(tmp_path), SURVEYS=surveys)
    assert "16 holes follow the columns AZ and DIP" in log and '(SURVEYS): "H00" = "H-000"' in log


def test_a_hole_does_not_take_the_survey_of_another_collar(tmp_path):
    stations = [(collar[0], 0, 90, -60) for collar in [PADDED[0], *COLLARS[1:]]]
    surveys = saved(tmp_path / "surveys.csv", ["BHID;AT;AZ;DIP"], stations)
    collars = [*COLLARS, ("H-000", 500_025, 7_500_025, 300)]
    assert "taken as vertical: H00" in log_of(tables(tmp_path, collars=collars), SURVEYS=surveys)


@pytest.mark.parametrize(
    ("own", "known"),
    [
        (["H1"], ["H01", "H001"]),
        (["H1", "H01"], ["H01"]),
        (["1-11"], ["11-1"]),
        (["P1.5"], ["P1.05"]),
        (["H10"], ["H1"]),
        (["B1'"], ["B1"]),
        (["-1"], ["1"]),
    ],
)
def test_names_that_may_be_of_two_places_are_not_matched(own, known):
    assert not respellings(own, known)


@pytest.mark.parametrize("tool", ["volume", "quickmap"])
def test_a_run_that_would_lose_most_rows_is_refused_with_cures_that_work(tmp_path, tool):
    rows = ASSAYS if tool == "volume" else ASSAYS[::4]
    renamed = [(f"old {name}", *rest) for name, *rest in COLLARS[7:]]
    given = tables(tmp_path, rows, COLLARS[:7] + renamed)
    message = refusal(tool, **given)
    assert 'PLACES) has "old H07"' in message
    assert f"Only {len(rows) * 7 // 16} of {len(rows)} rows find their place" in message
    for cure in ({"AS_GIVEN": True}, {"FILTER": message.rpartition("to: ")[2]}):
        run(tool, log := Log(), **given, **cure)
        assert f"{len(rows) * 7 // 16} rows got their place" in log.infos


def test_a_few_places_choose_among_many_results(tmp_path):
    assert "28 rows got their place" in log_of(tables(tmp_path, collars=COLLARS[:7]))

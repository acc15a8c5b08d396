"""The names of the two ends of an interval, and the partner of a top that is chosen alone."""

import pytest

from in_qgis import refusal
from indikrig.core.reading.depths import find_depth_fields
from small_deposit import ASSAYS, log_of, tables


@pytest.mark.parametrize(
    "names",
    [
        "BEGDEPTH ENDDEPTH",
        "START_DEPTH END_DEPTH",
        "STARTDEPTH ENDDEPTH",
        "Begin_Depth End_Depth",
        "DEPTHFROM DEPTHTO",
        "FROMDEPTH TODEPTH",
        "TOPDEPTH BOTDEPTH",
        "DEPTHTOP DEPTHBASE",
        "PROFINI PROFFIM",
        "desde hasta",
        "Profundidad_desde Profundidad_hasta",
    ],
)
def test_the_ends_of_an_interval_are_recognised(names):
    assert find_depth_fields(["LOCID", *names.split(), "depto"]) == names.split()


def test_a_top_that_is_chosen_alone_gets_its_partner(tmp_path):
    log = log_of(tables(tmp_path, of_assays="BHID;Lith_From;Lith_To;cu"), DEPTH_FIELD="Lith_From")
    assert "from Lith_From, Lith_To, and run from 0 to 40 m" in log


def test_two_possible_partners_are_refused(tmp_path):
    rows = [(*row, row[2] + 1) for row in ASSAYS]
    given = tables(tmp_path, rows, of_assays="BHID;top;bottom;cu;base")
    assert "top, bottom, base" in refusal("volume", **given, DEPTH_FIELD="top")
    assert "run from 0 to 41 m" in log_of(given, DEPTH_FIELD="top", BOTTOM_FIELD="base")

"""Intervals of depth that are mapped at elevations, though some of their rows are faulty."""

import pytest

from in_qgis import refusal
from small_deposit import ASSAYS, log_of, tables


@pytest.mark.parametrize("ends", [(40, 40), ("", "")])
def test_a_row_without_a_length_does_not_turn_depths_into_elevations(tmp_path, ends):
    log = log_of(tables(tmp_path, [*ASSAYS, ("H00", *ends, 2.5)]), VERTICAL=1)
    assert "Layers: 3" in log


def test_one_reversed_interval_is_named_and_not_all_the_others(tmp_path):
    message = refusal("volume", **tables(tmp_path, [*ASSAYS, ("H00", 50, 40, 2.5)]), VERTICAL=1)
    assert "1 interval has its bottom above the top, in these rows: 66." in message


def test_swapped_depths_are_not_taken_for_elevations(tmp_path):
    given = tables(tmp_path)
    message = refusal("volume", **given, VERTICAL=1, DEPTH_FIELD="TO", BOTTOM_FIELD="FROM")
    assert "upside down" in message and "Choose FROM in" in message
    assert "Layers: 3" in log_of(given, VERTICAL=1, DEPTH_FIELD="FROM", BOTTOM_FIELD="TO")

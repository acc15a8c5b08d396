"""The legends of the maps in reports."""

import re

import numpy as np
import pytest

from indikrig.core.reports.directions import DirectionFigures
from indikrig.core.reports.map_figures import Band, MapFigures, thirds
from indikrig.core.reports.page import Page, Subject
from indikrig.core.reports.picture import Thumbnail


def level_band(value):
    """Return a band of four cells that all hold `value`."""
    picture = Thumbnail(np.full((2, 2), value), 1, (100.0, 100.0))
    ends = (value, value)
    return Band(picture, ends, thirds(ends), np.array([0, 1e4, 0]), 1e4 * value, ends)


@pytest.mark.parametrize("of_directions", [True, False])
def test_the_legend_of_errors_that_are_all_zero_starts_at_zero(of_directions):
    figures = MapFigures(Subject("z", "m"), level_band(270.0), level_band(0.0), np.ones((1, 2)))
    if of_directions:
        figures = DirectionFigures(figures, (0.0, 360.0))
    page = Page("", "")
    figures.draw(page)
    _, error_map = re.findall(r"<svg .*?</svg>", page.html())
    legend = re.findall(r">([−\d.]+)</text>", error_map)
    assert legend[0] == "0" and len(legend) > 1

"""The exact figures behind a volume's table, its sections and its default layers."""

import numpy as np

from indikrig.core.geometry.levels import Levels, usual_step
from indikrig.core.geometry.sections import SectionLine
from indikrig.core.reports.page import Subject
from indikrig.core.reports.sections import Logs, Section, SectionChart
from indikrig.core.reports.volume import _with_interval


def test_a_layer_shows_its_mean_and_both_ends_of_its_interval():
    assert _with_interval(500, 300, 800, whole=1e4) == "500 (300 – 800)"


def test_the_usual_step_is_measured_within_holes_and_not_between_them():
    depths = np.array([0, 2, 4, 11, 100, 102.0])
    assert usual_step(np.array([depths, depths + 1]), hole=np.array([0, 0, 0, 0, 1, 1])) == 2


def test_a_section_is_hatched_just_where_its_caption_says(monkeypatch):
    hatched = []
    monkeypatch.setattr(SectionChart, "hatch", lambda _, marked, size: hatched.append(marked))
    ends = np.array([(0, 0), (100, 0.0)])
    no_logs = Logs(np.empty(0, int), np.empty((2, 0)), np.empty((2, 0)), np.empty(0), [], 5.0)
    uncertainty = np.array([[0.39, 0.41]])
    line = SectionLine("A", ends, ends)
    section = Section(line, np.ones((1, 2)), (-10, 0), np.zeros(2), no_logs, uncertainty)
    _, caption = section.drawn(
        Subject("rock", "m"), Levels((0, 10), "m", -1), (0, 1), {1: "sand"}, [1]
    )
    assert "over 40%" in caption and hatched[0].tolist() == [[False, True]]

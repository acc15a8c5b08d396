"""What a geologist reads from the slices, the sections and the tables of a volume's report."""

import base64
import re
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal

from in_qgis import layer, run, saved
from indikrig.core.reports.palettes import class_colours

EAST = 500_000
NORTH = 7_500_000
SQUARE = [(x, y) for x in range(0, 200, 50) for y in range(0, 200, 50)]
MODEL = "nugget(0.01) + exponential(1, 150, vertical=4)"


@pytest.fixture
def report(tmp_path):
    """Maps holes at `places`, whose `log` gives the value of each metre, and returns the page."""

    def page_of(places, log, **parameters):
        rows = [
            (f"H{number}", EAST + x, NORTH + y, top, top + 1, value)
            for number, (x, y) in enumerate(places)
            for top, value in enumerate(log(x, y))
        ]
        table = saved(tmp_path / "logs.csv", ["hole;x;y;top (m);bottom (m);v"], rows)
        results = run(
            "volume",
            **{"INPUT": table, "FIELD": "v", "INPUT_CRS": "EPSG:32723", "VARIOGRAM": MODEL},
            **{"PIXEL_SIZE": 10, "OUTPUT_REPORT": str(tmp_path / "r.html"), **parameters},
        )
        return Path(results["OUTPUT_REPORT"]).read_text(encoding="utf-8")

    return page_of


def figures(page, words):
    return [each for each in re.findall(r"<figure.*?</figure>", page, re.S) if words in each]


def first_slice(page):
    return figures(page, "layer by layer")[0].partition("</svg>")[0]


def legend(chart):
    """Returns the top, the colour and the label of each row."""
    rows = re.findall(r'y="([\d.]+)" width="14" [^>]*fill="(#\w+)"/><text[^>]*>([^<]*)', chart)
    return [(float(top), colour, label) for top, colour, label in rows]


def grades(x, y):
    return [1 + top + (x + y) % 7 / 10 for top in range(4)]


def test_the_default_sections_reach_both_of_two_patches(report):
    patch = [(x, y) for x in range(0, 70, 10) for y in range(0, 70, 10)]
    page = report([*patch, *((x - 400, y + 400) for x, y in SQUARE)], grades)
    named = {int(hole) for hole in re.findall(r">H(\d+)<", "".join(figures(page, "Section A")))}
    assert min(named) < len(patch) <= max(named)


def test_legends_run_from_the_top_down_and_keep_the_colours(report):
    page = report(SQUARE, lambda x, y: ["soil", "soil", "<b>clay", "<b>clay", "rock", "rock"])
    colours = dict(zip(["&lt;b&gt;clay", "rock", "soil"], class_colours(3)))
    expected = [(colours[label], label) for label in ("soil", "&lt;b&gt;clay", "rock")]
    for chart in (first_slice(page), *figures(page, "Distance along")):
        assert [row[1:] for row in legend(chart)] == expected
    assert re.findall(r"<th>([^<]*) \(m³\)", page) == list(colours)


def test_many_classes_have_room_in_the_legends_and_the_matrix(report):
    page = report(SQUARE, lambda x, y: [f"b{(top + x // 50 * 7) % 28:02}" for top in range(56)])
    for chart in (first_slice(page), *figures(page, "Distance along")):
        tops = [row[0] for row in legend(chart)]
        assert len(tops) > 14 and np.diff(tops).min() >= 13

    page = report(SQUARE, lambda x, y: [f"b{top // 2:02}" for top in range(36)] + ["b00", "b01"])
    matrices = re.findall(r"<table><tr><th[^>]*>Observed ↓.*?</table>", page, re.S)
    heads = [re.findall(r"<th>([^<]*)", matrix) for matrix in matrices]
    assert max(map(len, heads)) <= 12
    columns = [label for head in heads for label in head]
    assert columns == [*(f"b{number:02}" for number in range(18)), "Total", "Found"]


def test_a_wide_matrix_has_no_columns_for_classes_that_were_never_predicted(report):
    page = report(SQUARE, lambda x, y: ["sand"] * 5 + [f"lens {x}-{y}"] + ["sand"] * 5)
    (matrix,) = re.findall(r"<table><tr><th[^>]*>Observed ↓.*?</table>", page, re.S)
    assert matrix.count("<th>") <= 12 and matrix.count('<td class="text">lens') == len(SQUARE)
    assert "never predicted" in page


@pytest.mark.parametrize("step", [50, 10])
def test_the_dots_of_the_holes_can_be_seen_and_do_not_hide_the_slice(report, step):
    places = [(x, y) for x in range(0, 200, step) for y in range(0, 200, step)]
    page = report([*places, (900, 0)], grades)
    dots = np.array(re.findall(r'cx="(\S+)" cy="(\S+)" r="(\S+)"', first_slice(page)), float)
    assert dots[:, 2].min() >= 1
    assert np.pi * (dots[:-1, 2] ** 2).sum() < 0.2 * np.ptp(dots[:, 1]) ** 2
    assert ("only some are drawn" in page) == (len(dots) <= len(places)) == (step == 10)


def test_a_section_is_hatched_between_holes_that_disagree_and_not_below(report, tmp_path):
    def log(x, y):
        return [
            "coal" if top == 1 + x // 50 else "shale" if top < 4 else "sand" for top in range(8)
        ]

    line = layer([(f"LINESTRING({EAST} {NORTH}, {EAST + 150} {NORTH})", 0)], geometry="LineString")
    (section,) = figures(report(SQUARE, log, SECTIONS=line), "Distance along")
    assert "hatched" in section and "may well continue" in section
    _, hatching = re.findall(r"image/png;base64,([^\"]*)", section)
    (tmp_path / "hatching.png").write_bytes(base64.b64decode(hatching))
    lines = gdal.Open(str(tmp_path / "hatching.png")).ReadAsArray() > 0
    height, width = lines.shape
    assert lines[height // 8 : height // 2, width // 6 - 9 : width // 6 + 9].any()
    assert not lines[-height // 4 :].any()


def test_sections_of_numbers_are_not_hatched_and_show_poor_beds_as_poor(report):
    page = report(SQUARE, lambda x, y: [50 + x / 50, 2, 60, 55 + y / 50] * 2, LEVELS="0 4 8")
    assert "hatched" not in page
    section = figures(page, "Distance along")[0]
    assert min(map(float, re.findall(r'text-anchor="start">([\d.]+)<', section))) <= 10


def test_the_ground_is_not_drawn_across_a_gap_and_no_name_stands_on_its_line(report, tmp_path):
    places = [(x, y + shift) for x, y in SQUARE for shift in (0, 1500)]
    rows = [(f"H{hole}", EAST + x, NORTH + y, 100 + x / 100) for hole, (x, y) in enumerate(places)]
    collars = saved(tmp_path / "collars.csv", ["hole;x;y;z"], rows)
    page = report(places, grades, VERTICAL=1, PLACES=collars)
    ground = re.findall(r'<polyline points="([^"]*)"[^>]*width="1"', figures(page, "Section A")[0])
    assert len(ground) == 2
    (plan,) = figures(page, "from above")
    start = float(re.search(r'<polyline points="[\d.]+,([\d.]+)', plan)[1])
    assert float(re.search(r'y="([\d.]+)"[^>]*>A–A′', plan)[1]) > start + 10

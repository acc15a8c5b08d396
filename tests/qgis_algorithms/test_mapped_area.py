"""The layers, cells, sections and tables of a volume suit the area that is mapped.

The district has a deposit in a valley, and another 9 km to the east and 600 m higher.
"""

import base64
import re
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal
from qgis.core import QgsGeometry, QgsProcessingException

from in_qgis import TEMPORARY, Log, boxes, column, layer, run, saved
from indikrig.algorithms.sites.mapped_area import MappedArea
from indikrig.algorithms.spatial.polygons import Polygons
from small_deposit import COLLARS, log_of, tables

EAST = 500_000
NORTH = 7_500_000
SQUARE = [(x, y) for x in range(0, 250, 50) for y in range(0, 200, 50)]
HOLES = [
    (f"{name}{number}", EAST + east + x, NORTH + north + y, z)
    for name, east, north, z in (("LOW", 0, 0, 100), ("HIGH", 9000, 4000, 700))
    for number, (x, y) in enumerate(SQUARE)
]
VALLEY = (EAST - 20, NORTH - 20, EAST + 220, NORTH + 170)
HILL = (EAST + 8980, NORTH + 3980, EAST + 9220, NORTH + 4170)
WEST_OF_THE_VALLEY = (EAST - 20, NORTH - 20, EAST + 110, NORTH + 170)


def grades(hole):
    return [(top, top + 4, 1 + top / 10 + hole[1] % 7 / 10) for top in range(0, 40, 4)]


@pytest.fixture
def district(tmp_path):
    """Maps the `holes`, whose `log` gives the intervals of each. The report is under "page"."""

    def mapped(holes=HOLES, log=grades, feedback=None, **parameters):
        assays = [(hole[0], *interval) for hole in holes for interval in log(hole)]
        usual = {
            **tables(tmp_path, assays, holes),
            "PIXEL_SIZE": None,
            "VERTICAL": 1,
            "VARIABLE": 0,
            "VARIOGRAM": "nugget(0.01) + exponential(1, 150, vertical=20)",
            "OUTPUT_TABLE": TEMPORARY,
            "OUTPUT_REPORT": str(tmp_path / "r.html"),
        }
        results = run("volume", feedback, **{**usual, **parameters})
        return {**results, "page": Path(results["OUTPUT_REPORT"]).read_text(encoding="utf-8")}

    return mapped


def figures(results, words):
    found = re.findall(r"<figure.*?</figure>", results["page"], re.S)
    return [figure for figure in found if words in figure]


def holes_in_sections(results):
    return [set(re.findall(r">((?:LOW|HIGH)\d+)<", each)) for each in figures(results, "Section ")]


def rows_of_layers(results):
    table = re.search(r"<table(?:(?!</table>).)*?>Layer<.*?</table>", results["page"], re.S)[0]
    rows = re.findall(r"<tr.*?</tr>", table, re.S)[1:]
    return [re.findall(r"<t[dh][^>]*>([^<]*)", row) for row in rows]


def line(*places):
    vertices = ",".join(f"{EAST + x} {NORTH + y}" for x, y in places)
    return layer([(f"LINESTRING({vertices})", 0)], geometry="LineString")


@pytest.mark.parametrize("bound", ["MASK", "EXTENT"])
def test_the_report_on_one_deposit_is_that_of_its_own_drilling(district, bound):
    west, south, east, north = VALLEY
    area = boxes(VALLEY) if bound == "MASK" else f"{west},{east},{south},{north}"
    results = district(**{bound: area})
    table = results["OUTPUT_TABLE"]
    # At the edge of the mask, the ground starts to rise towards the hill.
    assert 100 <= column(table, "from")[0] <= 105 and column(table, "to")[-1] == 60
    assert min(column(table, "volume")) > 0
    sections = holes_in_sections(results)
    assert sorted(map(len, sections)) == [4, 5]
    assert all(name.startswith("LOW") for names in sections for name in names)
    assert figures(results, "from above")[0].count("<circle") == len(SQUARE)


def test_the_table_counts_the_samples_in_the_mask(district):
    results = district(MASK=boxes(WEST_OF_THE_VALLEY))
    assert rows_of_layers(results)[-1][1] == "120"
    assert "the 280 outside it" in results["page"]


def test_the_layers_hold_what_deeper_holes_beside_the_mask_reach(district):
    def log(hole):
        return [(top, top + 4, 1 + top / 9) for top in range(0, 120 if hole[1] > EAST else 20, 4)]

    area = {"MASK": boxes((EAST - 20, NORTH - 20, EAST + 45, NORTH + 170)), "PIXEL_SIZE": 5}
    default, typed = (
        sum(column(district(log=log, **area, LEVELS=levels)["OUTPUT_TABLE"], "volume"))
        for levels in ("", "100 80 60 40 20 0 -20")
    )
    assert default == pytest.approx(typed, rel=0.03)


def test_a_mask_between_the_holes_is_mapped(district):
    mask = boxes((EAST + 10, NORTH + 10, EAST + 40, NORTH + 40))
    results = district(MASK=mask)
    assert sum(column(results["OUTPUT_TABLE"], "volume")) == pytest.approx(30 * 30 * 40, rel=0.05)


def test_a_section_ends_at_the_mask(district):
    results = district(MASK=boxes(WEST_OF_THE_VALLEY), SECTIONS=line((-10, 50), (210, 50)))
    assert holes_in_sections(results) == [{"LOW1", "LOW5", "LOW9"}]
    picture = re.search(r"base64,([^\"]*)", figures(results, "Section ")[0])[1]
    gdal.FileFromMemBuffer("/vsimem/section.png", base64.b64decode(picture))
    pixels = gdal.Translate("", "/vsimem/section.png", format="MEM", rgbExpand="rgba")
    is_drawn = pixels.ReadAsArray()[3].any(axis=0)
    assert is_drawn.mean() == pytest.approx(120 / 220, abs=0.02)


def test_a_line_outside_the_mask_is_named_and_not_drawn(district):
    beside = line((200, 0), (200, 150))
    results = district(feedback=(log := Log()), MASK=boxes(WEST_OF_THE_VALLEY), SECTIONS=beside)
    assert "outside the mapped area" in log.warnings and not holes_in_sections(results)


def test_polygons_far_apart_get_fine_cells_true_volumes_and_their_own_sections(district):
    results = district(MASK=boxes(VALLEY, HILL))
    assert gdal.Open(results["OUTPUT"]).GetGeoTransform()[1] <= 10
    alone = sum(column(district(MASK=boxes(VALLEY))["OUTPUT_TABLE"], "volume"))
    assert sum(column(results["OUTPUT_TABLE"], "volume")) == pytest.approx(2 * alone, rel=0.1)
    deposits = [{name[:3] for name in names} for names in holes_in_sections(results)]
    assert sorted(map(sorted, deposits)) == [["HIG"], ["HIG"], ["LOW"], ["LOW"]]


@pytest.mark.parametrize("cover", [[], [(0, 50, 0.5)]], ids=["unassayed", "one row"])
def test_a_bench_of_cover_with_few_rows_but_many_composites_is_divided(district, cover):
    def log(hole):
        toe = 480 if hole[0] == "LOW0" else 70
        return cover + [(top, top + 1, 1 + top % 5) for top in range(50, toe)]

    results = district(HOLES[:20], log, BLANKS=1, COMPOSITE_LENGTH=5, PIXEL_SIZE=25)
    *counts, total = (int(row[1]) for row in rows_of_layers(results))
    assert total == (480 + 19 * 70) / 5 and max(counts) <= total / 8


def test_a_class_that_is_as_good_as_absent_has_no_cubic_metres(district):
    def log(hole):
        base = 8 + 4 * (int(hole[0][3:]) % 3)
        return [(top, top + 4, "sand" if top < base else "rock") for top in range(0, 160, 4)]

    results = district(HOLES[:20], log, VARIABLE=None, VARIOGRAM="", PIXEL_SIZE=25)
    amounts = [cell for row in rows_of_layers(results) for cell in row[2:]]
    assert "0" in amounts and not any(cell.startswith("0.") or "e-" in cell for cell in amounts)


def test_a_layer_that_passes_the_limit_only_by_a_freak_probably_has_none(district):
    def log(hole):
        noise = np.random.default_rng(int(hole[0][3:])).normal(size=20)
        return [(4 * row, 4 * row + 4, round(9 + row + noise[row], 2)) for row in range(20)]

    results = district(HOLES[:20], log, VARIABLE=None, VARIOGRAM="", PIXEL_SIZE=25, THRESHOLDS="24")
    cells = [row[-1] for row in rows_of_layers(results)]
    assert "probably none" in cells and not any("(0 – 0)" in cell for cell in cells)


def test_a_column_of_holes_in_other_letters_is_told_of_once(tmp_path):
    surveys = saved(
        tmp_path / "surveys.csv", ["bhid;AT;AZ;DIP"], [(hole[0], 0, 361.7, 60) for hole in COLLARS]
    )
    assert log_of(tables(tmp_path), SURVEYS=surveys).count('is the column "bhid"') == 1


def test_a_mask_outside_the_extent_is_refused(district):
    west, south, east, north = HILL
    with pytest.raises(QgsProcessingException, match=r"No cell .*EXTENT"):
        district(MASK=boxes(VALLEY), EXTENT=f"{west},{east},{south},{north}")


def test_the_mask_of_a_map_in_degrees_chooses_the_same_drilling(district):
    results = district(MASK=boxes(VALLEY), TARGET_CRS="EPSG:4326")
    assert rows_of_layers(results)[-1][1] == "200"
    assert sorted(map(len, holes_in_sections(results))) == [4, 5]


def test_polygons_far_apart_are_summed_over_enough_cells_to_give_their_true_volume(district):
    levels = "96 92 88 84 80 76 72 68 64"
    results = district(MASK=boxes(VALLEY, HILL), LEVELS=levels, FOOTPRINT=0, PIXEL_SIZE=10)
    assert column(results["OUTPUT_TABLE"], "volume") == pytest.approx(
        [2 * 240 * 190 * 4] * 8, rel=0.03
    )


def test_the_mapped_share_of_an_extent_is_that_of_its_mask():
    triangle = Polygons([QgsGeometry.fromWkt("POLYGON((0 0, 100 0, 0 50, 0 0))")])
    area = MappedArea((0, 0, 100, 100), triangle, to_map=lambda xy: xy)
    assert area.share == pytest.approx(0.25, rel=0.01)

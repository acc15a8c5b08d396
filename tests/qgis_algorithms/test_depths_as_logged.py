"""Depths whose unit is in doubt, that have only one end, or that stand below a title."""

import numpy as np
import pytest
from osgeo import gdal

from in_qgis import TEMPORARY, Log, layer, refusal, run
from indikrig.core.reading.depths import find_depth_fields

PLACES = [(500025 + 50 * east, 7000025 + 50 * north) for east in range(4) for north in range(4)]
TYPED = {
    "FIELD": "cu",
    "VARIOGRAM": "nugget(0.01) + exponential(1, 300, vertical=10)",
    "VARIABLE": 0,
    "PIXEL_SIZE": 50,
    "OUTPUT": TEMPORARY,
}
INTERVALS = "top:double bottom:double cu:double"
IN_DOUBT = "may well be in another unit"


def grade(x, y, depth):
    return round(2 + x % 200 / 100 + np.sin(depth + y), 3)


def profiles(ends_of_each):
    rows = [
        (x, y, top, bottom, grade(x, y, top))
        for (x, y), ends in zip(PLACES, ends_of_each)
        for top, bottom in zip(ends, ends[1:])
    ]
    return layer(rows, INTERVALS)


def written(path, *rows):
    path.write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
    return path


def wells(folder, column, crs, ends="from,to", more="", titled=False):
    """Return the parameters for logs and for collars that have a `column` of lengths."""
    logs = [
        (f"W{number}", top, top + 2.5, grade(x, y, top))
        for number, (x, y) in enumerate(PLACES)
        for top in np.arange(0, 25, 2.5)
    ]
    collars = [
        (f"W{number}", x, y, 25, *([25] if more else [])) for number, (x, y) in enumerate(PLACES)
    ]
    titles = [[["<LITHOLOGY>,,,"]], [["<LOCATION>,,,"]]] if titled else [[], []]
    return {
        "INPUT": written(folder / "logs.csv", *titles[0], [f"Bore,{ends},cu"], *logs),
        "PLACES": written(folder / "wells.csv", *titles[1], [f"Bore,x,y,{column}{more}"], *collars),
        "INPUT_CRS": crs,
        **TYPED,
    }


@pytest.mark.parametrize("odd_one", [(0, 35, 140, 520), (-16, -2.5, 0, 25, 100)])
def test_a_deep_profile_or_litter_does_not_hide_soil_in_centimetres(tmp_path, odd_one):
    soil = profiles([odd_one] + [(0, 8 + number, 55, 100) for number in range(15)])
    asked = {"INPUT": soil, **TYPED, "OUTPUT_VOXELS": tmp_path / "soil.vtk"}
    assert IN_DOUBT in refusal("volume", **asked)
    run("volume", **asked, DEPTH_UNIT=1)


def test_deep_holes_in_whole_metres_are_not_taken_for_soil(tmp_path):
    holes = profiles([(0, 8 + number, 55, 100 + 25 * number) for number in range(16)])
    run("volume", INPUT=holes, **TYPED, OUTPUT_VOXELS=tmp_path / "rock.vtk")


@pytest.mark.parametrize(
    ("column", "crs"),
    [("Altitude_ft", "EPSG:32723"), ("TotalDepth (ft)", "EPSG:32723"), ("Elev_m", "EPSG:2232")],
)
def test_lengths_in_another_unit_leave_that_of_the_depths_in_doubt(tmp_path, column, crs):
    asked = {**wells(tmp_path, column, crs), "OUTPUT_VOXELS": tmp_path / "wells.vtk"}
    log = Log()
    assert IN_DOUBT in refusal("volume", log, **asked)
    assert f"the column {column} is in another" in log.warnings
    run("volume", **asked, DEPTH_UNIT=2)


@pytest.mark.parametrize(
    "table",
    [
        {"column": "Altitude_m"},
        {"column": "Altitude_ft", "ends": "from_m,to_m"},
        {"column": "Altitude_ft", "more": ",Length_m"},
    ],
)
def test_depths_that_are_known_to_be_in_metres_are_not_doubted(tmp_path, table):
    run("volume", **wells(tmp_path, crs="EPSG:32723", **table), OUTPUT_VOXELS=tmp_path / "m.vtk")


def test_surveys_do_not_settle_whether_the_depths_are_in_feet(tmp_path):
    surveys = [(f"W{number}", 0, 90, -80) for number in range(16)]
    assert IN_DOUBT in refusal(
        "volume",
        **wells(tmp_path, "Altitude_ft", "EPSG:32723"),
        SURVEYS=written(tmp_path / "surveys.csv", ["Bore,at,azimuth,dip"], *surveys),
        OUTPUT_VOXELS=tmp_path / "wells.vtk",
    )


@pytest.mark.parametrize("others", [[], [(*PLACES[0], 7, 7.5, "")]])
def test_rows_without_a_bottom_are_samples_at_a_point(tmp_path, others):
    rows = [(x, y, top, "", grade(x, y, top)) for x, y in PLACES for top in (1.2, 2.2, 3.2)]
    tests = written(tmp_path / "tests.csv", ["x,y,Depth from,Depth to,cu"], *rows, *others)
    log = Log()
    run("volume", log, INPUT=tests, INPUT_CRS="EPSG:32723", **TYPED)
    assert "a sample at one point, at Depth from" in log.infos
    assert "run from 1.2 to 3.2 m" in log.infos


@pytest.mark.parametrize(
    ("names", "found"),
    [
        (["Z", "Depth from"], ["Depth from"]),
        (["Depth_top_L", "Depth_bot_L", "Comment_L"], ["Depth_top_L", "Depth_bot_L"]),
        (["Depth from", "Depth to, corrected"], []),
        (["Top", "Depth to water"], []),
    ],
)
def test_ends_that_call_themselves_depths_are_found(names, found):
    assert find_depth_fields(names) == found


@pytest.mark.parametrize("deepest", [4, 25])
def test_no_default_layer_is_thinner_than_the_step_between_points(deepest):
    rows = [
        (x, y, depth + number / 50, grade(x, y, depth))
        for number, (x, y) in enumerate(PLACES)
        for depth in range(1, 4 if number else deepest)
    ]
    made = run("volume", INPUT=layer(rows, "depth:double cu:double"), **TYPED)
    dataset = gdal.Open(made["OUTPUT"])
    for band in range(1, dataset.RasterCount + 1):
        top, _, bottom, _ = dataset.GetRasterBand(band).GetDescription().partition(", ")[2].split()
        assert float(bottom) - float(top) >= 1


def test_reversed_intervals_can_be_left_out_as_their_refusal_says():
    asked = {"INPUT": profiles([(0, 2.5, 1.5, 4)] + [(0, 1.5, 2.5, 4)] * 15), **TYPED}
    assert "leave them out with" in refusal("volume", **asked)
    run("volume", **asked, FILTER='"bottom" > "top"')


def test_a_title_above_the_logs_is_passed_over(tmp_path):
    log = Log()
    run("volume", log, **wells(tmp_path, "Z", "EPSG:32723", titled=True))
    assert "in 16 holes" in log.infos


def test_a_doubt_about_feet_does_not_excuse_the_choice_about_unassayed_rock(tmp_path):
    asked = wells(tmp_path, "Altitude_ft", "EPSG:32723")
    header, *rows = (line.split(",") for line in asked["INPUT"].read_text().splitlines())
    written(
        asked["INPUT"], header, *(row if float(row[1]) > 12 else [*row[:3], ""] for row in rows)
    )
    assert "BLANKS" in refusal("volume", **asked)

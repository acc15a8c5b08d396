"""Drill holes as they are stored, from three tables to tonnes and sections."""

import re
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal
from qgis.core import (
    Qgis,
    QgsField,
    QgsProcessingContext,
    QgsRasterLayer,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QVariant

from in_qgis import (
    ALGORITHMS,
    TEMPORARY,
    Log,
    band,
    boxes,
    column,
    layer,
    raster,
    refusal,
    run,
    run_dialog,
    saved,
    workbook,
)
from indikrig.core.validation import of_a_map

EAST = 500_000
NORTH = 7_500_000
# Sixteen holes fill a square of 200 m, on ground that rises to the east.
COLLARS = [
    (f"H{number}", EAST + 25.0 + 50 * (number % 4), NORTH + 25.0 + 50 * (number // 4))
    for number in range(16)
]
COLLARS = [(name, x, y, 300 + (x - EAST) / 10) for name, x, y in COLLARS]
SQUARE = {"MASK": boxes((EAST, NORTH, EAST + 200, NORTH + 200)), "PIXEL_SIZE": 25}
USUAL = {"FIELD": "cu", "INPUT_CRS": "EPSG:32723"}
TYPED = {"VARIABLE": 0, "VARIOGRAM": "nugget(0.01) + exponential(1, 300, vertical=10)"}
# Every hole dips 60° to the east.
DIRECTION = np.array([0.5, 0, -np.sqrt(3) / 2])
TABLES = {
    "assay": [
        ("BHID", "FROM", "TO", "cu"),
        *(
            (hole[0], float(top), top + 10.0, 1 + top / 10 + number / 100)
            for number, hole in enumerate(COLLARS)
            for top in range(0, 40, 10)
        ),
    ],
    "collar": [("BHID", "XCOLLAR", "YCOLLAR", "ZCOLLAR"), *COLLARS],
    "survey": [
        ("BHID", "AT", "AZ", "DIP"),
        *((hole[0], along, 90.0, -60.0) for hole in COLLARS for along in (0.0, 30.0)),
    ],
}
MIDDLES = np.array([hole[1:] + along * DIRECTION for hole in COLLARS for along in (5, 15, 25, 35)])


@pytest.fixture
def csv(tmp_path):
    """Saves a header and rows as a new file."""

    def save(header, *rows):
        path = tmp_path / f"table{len(list(tmp_path.iterdir()))}.csv"
        return saved(path, [header if isinstance(header, str) else ";".join(header)], rows)

    return save


@pytest.fixture
def tables(csv):
    names = {"INPUT": "assay", "PLACES": "collar", "SURVEYS": "survey"}
    return {parameter: csv(*TABLES[name]) for parameter, name in names.items()}


def vertical(csv, *intervals, header="top (m);bottom (m);cu"):
    """A table with the same intervals in every hole."""
    rows = [(*hole[:3], *interval) for hole in COLLARS for interval in intervals]
    return csv(f"hole;x;y;{header}", *rows)


def volume(log=None, **parameters):
    return run("volume", log, **{**USUAL, **TYPED, **parameters})


def refused(**parameters):
    return refusal("volume", **{**USUAL, **TYPED, "OUTPUT": TEMPORARY, **parameters})


def samples(log=None, **parameters):
    return volume(log, OUTPUT_SAMPLES="memory:", **parameters)["OUTPUT_SAMPLES"]


def numbers(source, *names):
    return np.column_stack([column(source, name) for name in names])


def places(log=None, **parameters):
    """The x, y and z of the samples."""
    return numbers(samples(log, **parameters), "x", "y", "z")


def cubic_metres(**parameters):
    table = volume(**{**SQUARE, **parameters}, OUTPUT_TABLE="memory:")["OUTPUT_TABLE"]
    return sum(column(table, "volume"))


def bands(path):
    return np.array([band(path, number + 1) for number in range(gdal.Open(path).RasterCount)])


def near(expected, within=1e-3):
    return pytest.approx(expected, abs=within, rel=0)


# The three tables


@pytest.mark.parametrize("titled", ["INPUT", "PLACES"])
def test_a_title_above_a_table_is_not_taken_for_the_key(tables, csv, titled):
    rows = TABLES["assay" if titled == "INPUT" else "collar"]
    assert places(**{**tables, titled: csv("Drilling report;;;", *rows)}) == near(MIDDLES)


def test_collars_in_a_text_file_that_qgis_cannot_open_need_no_key(tables, tmp_path):
    collars = tmp_path / "collars.txt"
    collars.write_text("\n".join("\t".join(map(str, row)) for row in TABLES["collar"]))
    assert places(**{**tables, "PLACES": str(collars)}) == near(MIDDLES)


def test_three_files_give_the_samples_and_the_holes(tables):
    log = Log()
    results = volume(log, **tables, OUTPUT_SAMPLES="memory:", OUTPUT_HOLES="memory:")
    assert not log.warnings and "minimum curvature" in results["METHODS"]
    used = results["OUTPUT_SAMPLES"]
    assert numbers(used, "x", "y", "z") == near(MIDDLES, 0.02)
    assert column(used, "hole") == [row[0] for row in TABLES["assay"][1:]]
    assert numbers(used, "length", "observed") == near(
        np.array([(10, row[3]) for row in TABLES["assay"][1:]])
    )
    holes = {feature["hole"]: feature for feature in results["OUTPUT_HOLES"].getFeatures()}
    for name, *collar in COLLARS:
        line = np.array([(at.x(), at.y(), at.z()) for at in holes[name].geometry().vertices()])
        assert line[[0, -1]] == near(collar + np.outer([0, 40], DIRECTION), 0.02)
        assert (holes[name]["length"], holes[name]["samples"]) == (40, 4)


def test_loaded_layers_are_read_alike(tables):
    loaded = {name: QgsVectorLayer(path) for name, path in tables.items()}
    assert places(**loaded) == near(MIDDLES, 0.02)
    points = [(f"POINT Z({x} {y} {z})", name) for name, x, y, z in COLLARS]
    loaded["PLACES"] = layer(points, "BHID:string", geometry="PointZ")
    assert places(**loaded) == near(MIDDLES, 0.02)


@pytest.mark.parametrize("given", ["INPUT PLACES SURVEYS", "INPUT PLACES", "sheets", "INPUT"])
def test_the_sheets_of_one_workbook_are_told_apart(tmp_path, given):
    book = workbook(tmp_path / "holes.xlsx", **dict(sorted(TABLES.items(), reverse=True)))
    inputs = dict.fromkeys(given.split(), book)
    if given == "sheets":
        sheets = zip(("INPUT", "PLACES", "SURVEYS"), TABLES)
        inputs = {name: QgsVectorLayer(f"{book}|layername={sheet}") for name, sheet in sheets}
    if given == "INPUT":
        assert "PLACES" in refused(**inputs)
    else:
        assert places(**inputs) == near(MIDDLES, 0.02)


@pytest.mark.parametrize(
    ("angles", "surveys"), [(("vein azimuth", "vein dip"), "Sheet3"), (("AZ", "DIP"), "survey")]
)
def test_a_longer_sheet_of_veins_does_not_pass_for_the_surveys(tmp_path, angles, surveys):
    veins = [(hole[0], float(along), 20.0, 35.0) for hole in COLLARS for along in range(8)]
    sheets = {"assay": TABLES["assay"], "collar": TABLES["collar"], surveys: TABLES["survey"]}
    book = workbook(tmp_path / "holes.xlsx", **sheets, veins=[("BHID", "AT", *angles), *veins])
    assert places(INPUT=book, PLACES=book) == near(MIDDLES, 0.02)


def test_two_sheets_that_may_be_the_surveys_are_refused_until_one_is_chosen(tmp_path):
    veins = [(hole[0], float(along), 20.0, 35.0) for hole in COLLARS for along in range(8)]
    sheets = {"assay": TABLES["assay"], "collar": TABLES["collar"], "Sheet3": TABLES["survey"]}
    book = workbook(tmp_path / "holes.xlsx", **sheets, Sheet4=[TABLES["survey"][0], *veins])
    for surveys in (None, book):
        assert "holes: Sheet3, Sheet4. Load" in refused(INPUT=book, PLACES=book, SURVEYS=surveys)
    chosen = QgsVectorLayer(f"{book}|layername=Sheet3")
    assert places(INPUT=book, PLACES=book, SURVEYS=chosen) == near(MIDDLES, 0.02)


def test_planned_angles_with_the_collars_are_no_rival_of_the_surveys(tmp_path):
    planned = [(*TABLES["collar"][0], "AZ", "DIP"), *((*hole, 10.0, -45.0) for hole in COLLARS)]
    book = workbook(tmp_path / "holes.xlsx", a=TABLES["assay"], b=planned, c=TABLES["survey"])
    assert places(INPUT=book, PLACES=book) == near(MIDDLES, 0.02)


def test_a_direction_may_stand_with_the_collars_or_with_every_row(csv, tables):
    collars = csv("BHID;X;Y;RL;Depth;Azimuth;Dip", *((*hole, 40, 90, 60) for hole in COLLARS))
    assert places(INPUT=tables["INPUT"], PLACES=collars) == near(MIDDLES, 0.02)
    rows = [(*row, *COLLARS[n // 4][1:], 90, 60) for n, row in enumerate(TABLES["assay"][1:])]
    flat = csv("BHID;FROM;TO;cu;X;Y;RL;Azimuth;Dip", *rows)
    assert places(INPUT=flat) == near(MIDDLES, 0.02)


def flat_table(csv, angles, header="BHID;FROM;TO;cu;X;Y;RL;AZ;DIP"):
    """One table with the collar on every row, and the `angles` of its hole's number and middle."""
    rows = [
        (*row, *COLLARS[n // 4][1:], *angles(n // 4, row[1] + 5))
        for n, row in enumerate(TABLES["assay"][1:])
    ]
    return csv(header, *(row[not header.startswith("BHID") :] for row in rows))


@pytest.mark.parametrize("header", ["BHID;FROM;TO;cu;X;Y;RL;AZ;DIP", "DE;ATE;cu;X;Y;RL;AZ;DIP"])
def test_angles_that_change_from_row_to_row_are_stations(csv, tables, header):
    def bending(hole, along):
        return 90 + hole + along / 5, 70 - along / 2

    stations = [
        (hole[0], along, *bending(number, along))
        for number, hole in enumerate(COLLARS)
        for along in (5, 15, 25, 35)
    ]
    surveyed = places(**{**tables, "SURVEYS": csv("BHID;AT;AZ;DIP", *stations)})
    log = Log()
    table = flat_table(csv, bending, header)
    assert places(log, INPUT=table) == near(surveyed)
    assert "16 holes follow the columns AZ and DIP" in log.infos
    if "BHID" in header:
        assert places(INPUT=table, FILTER='"FROM" >= 20') == near(surveyed[np.arange(64) % 4 > 1])


def test_angles_on_only_the_first_row_hold_for_the_hole(csv):
    log = Log()
    table = flat_table(csv, lambda _, along: (90, 60) if along == 5 else ("", ""))
    assert places(log, INPUT=table) == near(MIDDLES, 0.02) and not log.warnings


def test_steep_holes_with_dips_of_both_signs_are_refused(csv, tables):
    def dip(hole):
        return -60 if hole % 3 == 1 else 60

    surveys = csv("BHID;AT;AZ;DIP", *((f"H{n}", 0, 90, dip(n)) for n in range(16)))
    flat = flat_table(csv, lambda hole, _: (90, dip(hole)))
    for inputs in ({**tables, "SURVEYS": surveys}, {"INPUT": flat}):
        assert "both signs, so 5 of the 16 holes" in refused(**inputs)


@pytest.mark.parametrize(
    ("angles", "cause"),
    [
        (lambda _, along: (along * 10, 50), "no drill can make"),
        (lambda _, along: (120, 10 + along / 10), "are gentle"),
        (lambda *_: (0, 0), "never measured"),
    ],
)
def test_angles_that_may_be_of_the_beds_are_refused_until_renamed(csv, angles, cause):
    problem = refused(INPUT=flat_table(csv, angles))
    assert cause in problem and "rename" in problem
    log = Log()
    renamed = flat_table(csv, angles, "BHID;FROM;TO;cu;X;Y;RL;AZ;Bed dip")
    assert places(log, INPUT=renamed)[::4, :2] == near(np.array([hole[1:3] for hole in COLLARS]))
    assert "AZ, Bed dip" in log.warnings


def test_dips_without_azimuths_are_refused(csv, tables):
    flat = flat_table(csv, lambda *_: [60], "BHID;FROM;TO;cu;X;Y;RL;DIP")
    collars = csv("BHID;X;Y;RL;Dip", *((*hole, -60) for hole in COLLARS))
    for inputs in ({"INPUT": flat}, {"INPUT": tables["INPUT"], "PLACES": collars}):
        assert "column named azimuth" in refused(**inputs)


def test_a_hole_without_a_survey_follows_the_angles_of_its_collar(csv, tables):
    angles = {"H3": (90, 60)}
    collars = [(*hole, *angles.get(hole[0], (200, 45))) for hole in COLLARS]
    tables["PLACES"] = csv("BHID;X;Y;RL;Azimuth;Dip", *collars)
    log = Log()
    samples(log, **tables)
    assert "placed without these columns" in log.infos and "Azimuth, Dip" in log.infos
    tables["SURVEYS"] = csv(*(row for row in TABLES["survey"] if row[0] != "H3"))
    assert places(log, **tables) == near(MIDDLES, 0.02) and not log.warnings


def test_angles_yield_to_whole_places_and_are_refused_beside_half_of_one(csv):
    rows = [(*row, 90, 60) for row in desurveyed_rows()]
    log = Log()
    assert places(log, INPUT=csv("BHID;from;to;cu;x;y;z;az;dip", *rows)) == near(MIDDLES)
    assert "placed without these columns" in log.infos
    no_z = csv("BHID;from;to;cu;x;y;az;dip", *((*row[:6], *row[7:]) for row in rows))
    assert "x and y change down" in refused(INPUT=no_z)
    at_collars = [(row[0], row[3], *COLLARS[n // 4][1:3], *row[6:]) for n, row in enumerate(rows)]
    assert "x and y of their collars" in refused(INPUT=csv("BHID;cu;x;y;RL;az;dip", *at_collars))


@pytest.mark.parametrize(
    ("header", "azimuths", "said"),
    [
        ("Depth;UTM_Azimuth;Dip", [90], "UTM_Azimuth and Dip"),
        ("Prof. (m);Azimute verdadeiro;Mergulho (graus)", [90], "Azimute verdadeiro and"),
        ("SurveyDepth;Azi_Mag;Azimuth;Azi_MGA94;Local_Azi;Dip_deg", [70, 80, 90, 45], "MGA94 and"),
        ("Depth;Mag_Azimuth;Dip", [70], "another north"),
        ("Depth;Local_Azimuth;Dip", [45], "another north"),
        ("Depth;Azimuth1;Azimuth2;Dip", [90, 95], "Azimuth1, Azimuth2. Keep"),
    ],
)
def test_the_azimuth_of_the_maps_grid_is_chosen(csv, tables, header, azimuths, said):
    tables["SURVEYS"] = csv(f"BHID;{header}", *((hole[0], 0, *azimuths, -60) for hole in COLLARS))
    if " and" in said:
        log = Log()
        assert places(log, **tables) == near(MIDDLES, 0.02) and said in log.infos
    else:
        assert said in refused(**tables)


@pytest.mark.parametrize("none", ["", 0, -9999])
def test_holes_without_a_survey_or_an_elevation_are_named(csv, tables, none):
    tables["SURVEYS"] = csv(*(row for row in TABLES["survey"] if row[0] != "H3"))
    tables["PLACES"] = csv(
        *((*row[:3], none) if row[0] == "H5" else row for row in TABLES["collar"])
    )
    log = Log()
    expected = MIDDLES.copy()
    expected[12:16] = COLLARS[3][1:] - np.outer([5, 15, 25, 35], (0, 0, 1))
    assert places(log, **tables) == near(expected, 0.02)
    assert "1 hole has no survey, and is taken as vertical: H3." in log.warnings
    assert "neighbours: H5." in log.warnings


def test_a_collar_with_two_elevations_is_refused(csv, tables):
    tables["PLACES"] = csv(*TABLES["collar"], COLLARS[1], (*COLLARS[3][:3], 350))
    assert "elevation: H3." in refused(**tables)


@pytest.mark.parametrize("header", ["X_MGA;Y_MGA;Z_MGA", "East_SIRGAS;North_SIRGAS;RL_SIRGAS"])
def test_an_elevation_may_be_named_after_the_grid_of_the_coordinates(csv, tables, header):
    tables["PLACES"] = csv(f"BHID;{header}", *COLLARS)
    assert places(**tables) == near(MIDDLES, 0.02)


def test_collars_are_not_levelled_while_a_column_may_hold_their_elevations(csv, tables):
    tables["PLACES"] = csv("BHID;X;Y;Elev_DGPS", *COLLARS)
    assert "may be: Elev_DGPS. Rename" in refused(**tables)
    tables["PLACES"] = csv("BHID;X;Y;Elev_DGPS", *((*hole[:3], 0) for hole in COLLARS))
    assert places(**tables)[:, 2].max() < 0
    assert "no collar has an elevation" in refused(**tables, VERTICAL=1)


def test_a_nearly_empty_column_of_elevations_is_passed_over_or_refused(csv, tables):
    rows = [(*hole[:3], 350 if number < 2 else "", hole[3]) for number, hole in enumerate(COLLARS)]
    tables["PLACES"] = csv("BHID;X;Y;ELEV - AMSL;ELEV - GRND - NAVD88", *rows)
    assert places(**tables) == near(MIDDLES, 0.02)
    tables["PLACES"] = csv("BHID;X;Y;ELEV - AMSL;level by GPS", *rows)
    assert "Only 2 of the 16 collars have an elevation." in refused(**tables)


def test_text_in_a_dip_is_not_taken_for_a_class(csv, tables):
    tables["SURVEYS"] = csv(*TABLES["survey"], ("H4", 35, 90, "steep"))
    assert refused(**tables).strip().endswith('"steep". Correct or empty such values.')


def test_collars_without_any_elevation_give_depths(csv, tables):
    tables["PLACES"] = csv(*(row[:3] for row in TABLES["collar"]))
    assert places(**tables)[:, 2] == near(np.tile([5, 15, 25, 35], 16) * DIRECTION[2])


@pytest.mark.parametrize(
    "stations", [[(0, 90, -160)], [(0, 90, 60)], [(0, 0, 0)], [(0, 90, -60), (3, 270, -60)]]
)
def test_a_survey_that_cannot_be_right_is_refused_by_name(csv, tables, stations):
    sound = [row for row in TABLES["survey"] if row[0] != "H4"]
    tables["SURVEYS"] = csv(*sound, *(("H4", *station) for station in stations))
    assert ": H4." in refused(**tables)


def test_degrees_and_feet_put_the_samples_in_the_same_ground(csv, tables):
    feet = 3937 / 1200
    collars = [(name, x * feet, y * feet - 1e7, z * feet) for name, x, y, z in COLLARS]
    collars = [(name, x + 6e5, y - 4.6e6, z) for name, x, y, z in collars]
    in_feet = {**tables, "PLACES": csv("BHID;X;Y;Z (ft)", *collars), "DEPTH_UNIT": 0}
    offsets = places(**in_feet, INPUT_CRS="EPSG:2277") - (6e5, -1.46e7, 0)
    assert offsets / feet == near(MIDDLES, 0.03)
    unstated = csv("BHID;X;Y;Z", *collars)
    assert "Z (ft)" in refused(**{**in_feet, "PLACES": unstated}, INPUT_CRS="EPSG:2277")

    # At 60° north, a degree is 55,800 m to the east and 111,412 m to the north.
    degree = np.array([55_800, 111_412, 1])
    origin = np.array([EAST, NORTH, 0]) - degree * (10, 60, 0)
    collars = [(hole[0], *(hole[1:] - origin) / degree) for hole in COLLARS]
    tables["PLACES"] = csv("BHID;longitude;latitude;Z", *collars)
    assert places(**tables, INPUT_CRS="EPSG:4326") * degree + origin == near(MIDDLES, 0.05)


# Rows with their own places


def desurveyed_rows():
    return [(*row, *place) for row, place in zip(TABLES["assay"][1:], MIDDLES.round(3))]


@pytest.mark.parametrize(
    ("hole", "chosen"),
    [
        ("BHID", {}),
        ("Ref", {}),
        ("BHID", {"DEPTH_FIELD": "z"}),
        ("BHID", {"DEPTH_FIELD": "z", "VERTICAL": 1}),
    ],
)
def test_rows_lie_at_their_own_z(csv, hole, chosen):
    log = Log()
    table = csv(f"{hole};from;to;cu;x;y;z", *desurveyed_rows())
    assert places(log, INPUT=table, **chosen) == near(MIDDLES)
    assert "in 16 holes" in log.infos


def test_the_z_of_points_serves_too_and_without_any_inclined_holes_are_refused(csv):
    points = [("POINT Z({} {} {})".format(*row[4:]), *row[:4]) for row in desurveyed_rows()]
    solid = layer(points, "BHID:string from:double to:double cu:double", geometry="PointZ")
    assert places(INPUT=solid) == near(MIDDLES)
    flat = csv("BHID;from;to;cu;x;y", *(row[:-1] for row in desurveyed_rows()))
    assert "are inclined" in refused(INPUT=flat)


def test_a_chosen_elevation_places_rows_that_are_alone_in_their_holes(csv):
    screens = [(*hole, 10, 12, number) for number, hole in enumerate(COLLARS)]
    table = csv("well;x;y;elevation;top;bottom;cu", *screens)
    used = samples(INPUT=table, DEPTH_FIELD="elevation")
    assert column(used, "z") == near([hole[3] for hole in COLLARS])


@pytest.mark.parametrize("chosen", [{}, {"HOLE_FIELD": "hole"}])
def test_a_name_that_two_sites_use_is_two_holes(csv, tables, chosen):
    rows = [
        (f"H{number % 8}", x, y, top, bottom, number + top)
        for number, (_, x, y, _) in enumerate(COLLARS)
        for top, bottom in ((0, 1), (1, 3))
    ]
    table = csv("hole;x;y;top;bottom;cu", *rows)
    used = samples(INPUT=table, **chosen)
    assert len(np.unique(numbers(used, "x", "y"), axis=0)) == 16 and used.featureCount() == 48
    assert "share these names" in refused(INPUT=table, SURVEYS=tables["SURVEYS"], **chosen)


def test_underground_fans_go_up_and_down_and_fill_only_their_rock(csv):
    rows = [
        (f"F{y}_{angle}", along - 5, along + 5, 1 + along / 50 + y / 100, *place)
        for y in (0, 20, 40, 60)
        for angle in (-40, -15, 10, 35, 60)
        for along in range(5, 60, 10)
        for turn in [np.radians(angle)]
        for place in [(EAST + along * np.cos(turn), NORTH + y, 100 + along * np.sin(turn))]
    ]
    fans = {"INPUT": csv("hole;from;to;cu;x;y;z", *rows)}
    assert sorted(column(samples(**fans), "z")) == near(sorted(row[-1] for row in rows))
    # The fans sweep 100° of a circle of 60 m, over 60 m. A margin of one spacing comes on top.
    swept = np.pi * 60**2 * 100 / 360 * 60
    assert 0.8 < cubic_metres(**fans, MASK=None, PIXEL_SIZE=5) / swept < 2


def test_holes_from_a_mine_may_rise_and_leave_the_ground_above_them(csv):
    collars = [(*hole, 0, -90) for hole in COLLARS]
    mine = [(f"U{dip}", EAST + 100, NORTH + 100, 220, 90, dip) for dip in (40, 0, -40)]
    assays = [(hole[0], top, top + 10, 1 + top) for hole in collars for top in range(0, 120, 10)]
    assays += [(hole[0], top, top + 10, 2 + top) for hole in mine for top in range(0, 40, 10)]
    log = Log()
    mapped = cubic_metres(
        log=log,
        INPUT=csv("hole;from;to;cu", *assays),
        PLACES=csv("hole;x;y;z;azimuth;dip", *collars, *mine),
    )
    assert mapped == pytest.approx(200 * 200 * 120, rel=0.015)
    assert "do not shape the ground surface: U-40, U0, U40." in log.infos


def test_larger_cells_give_no_more_ground(csv):
    table = vertical(csv, (0, 1, 1), (1, 2, 2))
    # The holes span 150 m, and the map has a margin of 2% around them.
    for size in (5, 20):
        assert cubic_metres(INPUT=table, MASK=None, PIXEL_SIZE=size) == pytest.approx(2 * 156**2)


# Composites and blanks


def test_composites_keep_the_metal_and_what_is_censored(csv):
    table = vertical(csv, (0, 1, "<0.2"), (1, 2, "<0.4"), (2, 2.5, 9), (2.5, 4, 1), (4, 6, ">20"))
    used = samples(INPUT=table, COMPOSITE_LENGTH=2, VARIABLE=1, VARIOGRAM="")
    first = numbers(used, "z", "length", "below", "above")[:3]
    expected = [(-1, 2, 0.3, np.nan), (-3, 2, np.nan, np.nan), (-5, 2, np.nan, 20)]
    assert first == pytest.approx(np.array(expected), nan_ok=True)
    assert column(used, "observed")[1] == pytest.approx(3)


def test_a_long_interval_counts_for_its_length_even_if_the_input_is_taken_as_it_stands(csv):
    table = vertical(csv, (0, 1, 11), (1, 10, 1))
    assert np.mean(column(samples(INPUT=table, AS_GIVEN=True), "observed")) == pytest.approx(2)
    assert np.mean(column(samples(INPUT=table, COMPOSITE_LENGTH=0), "observed")) == 6


@pytest.mark.parametrize("blank", ["", "NS", "Not sampled", None])
def test_rock_without_assays_is_refused_or_unknown_or_zero(csv, blank):
    assayed = [(top, top + 1, 2 + top % 2) for top in (*range(6), *range(14, 20))]
    table = vertical(csv, *assayed, *([] if blank is None else [(6, 14, blank)]))
    assert re.search("40% of the drilled length.*BLANKS", refused(INPUT=table))
    for blanks, length in ((0, 12), (1, 20)):
        lengths, grades = numbers(samples(INPUT=table, BLANKS=blanks), "length", "observed").T
        assert (lengths.sum(), lengths @ grades) == pytest.approx((16 * length, 16 * 30))
    log = Log()
    target = layer([(EAST + 50, NORTH + 50, 3.0)], "depth:double")
    volume(log, INPUT=table, TARGETS=target, OUTPUT_SITES="memory:")
    assert "40% of the drilled length" in log.warnings


def test_the_log_gives_the_depths_of_blanks_that_count_as_zero(csv):
    log = Log()
    table = vertical(csv, (0, 4, ""), (4, 6, 1), (6, 8, 2), (8, 12, ""))
    samples(log, INPUT=table, BLANKS=1)
    assert "run from 0 to 12 m, in 16 holes" in log.infos


def test_zeros_run_to_the_end_of_a_hole_and_do_not_dilute_the_parent_of_a_wedge(csv):
    collars = [(*hole[:3], 100) for hole in COLLARS]
    collars += [("wedge", *COLLARS[0][1:3], 100), ("barren", EAST, NORTH, 100)]
    assays = [(hole[0], top, top + 2, 1 + top) for hole in COLLARS for top in range(4, 10, 2)]
    log = Log()
    used = samples(
        log,
        INPUT=csv("hole;from (m);to (m);cu", *assays, ("wedge", 10, 12, 3)),
        PLACES=csv("hole;x;y;length (ft)", *collars),
        BLANKS=1,
        COMPOSITE_LENGTH=2,
    )
    depths, grades = (numbers(used, "z", "observed") * (-1, 1)).T
    assert depths.max() == near((28 + 30.48) / 2)
    assert sorted(grades[grades > 0]) == near([3] + [5] * 16 + [7] * 16 + [9] * 16)
    assert "their blanks do not count: H0, wedge." in log.infos
    assert "as zero from end to end: barren." in log.warnings


def test_a_hole_without_rows_is_zero_along_its_course(csv):
    header, *assays = TABLES["assay"]
    lengths = {"H5": 50, "H6": "", "H7": 40}
    collars = [(*hole, lengths.get(hole[0], 40)) for hole in COLLARS]
    collars.append(("far", EAST + 9000, NORTH, 300, 40))
    # H5 is unassayed, H6 has no length, the assays of H7 are misspelt, and those of H8 are dropped.
    assays = [row for row in assays if row[0] not in ("H5", "H6")]
    assays = [(name.replace("H7", "H.07"), *rest) for name, *rest in assays]
    tables = {
        "INPUT": csv(header, *assays),
        "PLACES": csv("BHID;XCOLLAR;YCOLLAR;ZCOLLAR;length", *collars),
        "SURVEYS": csv(*TABLES["survey"]),
    }
    log = Log()
    used = samples(log, **tables, BLANKS=1, COMPOSITE_LENGTH=10, FILTER="BHID <> 'H8'")
    rows = numbers(used, "x", "y", "z", "observed")
    course = [COLLARS[5][1:] + along * DIRECTION for along in (5, 15, 25, 35, 45)]
    assert rows[rows[:, 3] == 0, :3] == near(np.array(course))
    assert "as zero from end to end: H5." in log.warnings
    assert "do not count as zero: H6, H7, H8, far." in log.warnings

    tables["INPUT"] = QgsVectorLayer(str(tables["INPUT"]))
    assert tables["INPUT"].setSubsetString("BHID <> 'H8'")
    assert numbers(samples(**tables, BLANKS=1), "observed").all()


def test_gaps_among_samples_that_mostly_touch_are_blanks(csv):
    runs = vertical(csv, *((top, top + 5, 1 + top) for top in (0, 5, 20, 25, 30, 45)))
    assert "40% of the drilled length" in refused(INPUT=runs)


def test_soil_profiles_and_spot_samples_have_no_blanks(csv):
    profile = vertical(csv, (0, 0.2, 3), (0.2, 0.4, 2), (0.4, 0.8, ""), (0.8, 1, 1))
    assert cubic_metres(INPUT=profile) == pytest.approx(40_000)
    spots = vertical(csv, *((top, top + 0.5, 9 - top) for top in (0, 3, 6, 9)))
    assert cubic_metres(INPUT=spots) == pytest.approx(9.5 * 40_000)


# Cubic metres


@pytest.mark.parametrize(
    ("header", "beside", "metres"),
    [
        ("top (in);bottom (in);cu", (), 0.0254),
        ("top_mm;bottom_mm;cu", (), 0.001),
        ("top;bottom;cu\n;;;cm;cm;%", (), 0.01),
        ("top;bottom;cu;depth unit", ("ft",), 0.3048),
    ],
)
def test_the_written_unit_of_depth_is_used(csv, header, beside, metres):
    table = vertical(csv, (0, 30, 2, *beside), (30, 60, 1, *beside), header=header)
    assert cubic_metres(INPUT=table) == pytest.approx(60 * metres * 40_000)


def test_cubic_metres_of_a_doubtful_unit_are_refused_and_not_reported(csv):
    pits = {"INPUT": vertical(csv, (0, 30, 2), (30, 60, 1), header="top;bottom;cu"), **SQUARE}
    assert "DEPTH_UNIT" in refused(**pits, OUTPUT_TABLE="memory:")
    for unit, has_volumes in ((None, False), (1, True)):
        page = volume(**pits, DEPTH_UNIT=unit, OUTPUT_REPORT=TEMPORARY)["OUTPUT_REPORT"]
        assert ("m³" in Path(page).read_text(encoding="utf-8")) == has_volumes


def test_a_layer_shows_its_mean_and_the_table_its_contents(csv):
    table = vertical(csv, (0, 1, 10), (1, 4, 2), (4, 6, 1))
    outputs = {"OUTPUT": TEMPORARY, "OUTPUT_TABLE": "memory:"}
    inputs = {"INPUT": table, **SQUARE, "LEVELS": "0 4 6"}
    at_middles = bands(volume(**inputs, OUTPUT=TEMPORARY)["OUTPUT"])
    assert at_middles.mean(axis=(1, 2)) == pytest.approx([2, 1], rel=0.1)
    results = run("volume", **inputs, **USUAL, DENSITY=2.5, **outputs)
    assert bands(results["OUTPUT"]).mean(axis=(1, 2)) == pytest.approx([4, 1], rel=0.03)
    rows = numbers(results["OUTPUT_TABLE"], "layer", "from", "to", "volume", "tonnes", "mean")
    expected = [(1, 0, 4, 160_000, 400_000, 4), (2, 4, 6, 80_000, 200_000, 1)]
    assert rows == pytest.approx(np.array(expected), rel=0.03)


def test_a_thin_class_has_its_volume_in_a_layer_that_shows_another(csv):
    table = vertical(csv, (0, 2, "sand"), (2, 2.5, "peat"), (2.5, 5, "sand"))
    automatic = {"VARIABLE": None, "VARIOGRAM": ""}
    results = volume(INPUT=table, **SQUARE, **automatic, LEVELS="0 5", OUTPUT_TABLE="memory:")
    rows = results["OUTPUT_TABLE"]
    volumes = dict(zip(column(rows, "class"), column(rows, "volume")))
    assert volumes == pytest.approx({"peat": 20_000, "sand": 180_000}, rel=0.08)


@pytest.mark.parametrize("levels", ["0 8", None])
def test_tonnes_and_grade_do_not_depend_on_the_layers(csv, levels):
    generator = np.random.default_rng(0)
    rows = [
        (*hole[:3], top, bottom, round(grade * generator.lognormal(0, 0.03), 3))
        for hole in COLLARS
        for top, bottom, grade in ((0, 1, 6), (1, 2, 4), (2, 8, 0.2))
    ]
    results = run(
        "volume",
        INPUT=csv("hole;x;y;top (m);bottom (m);cu", *rows),
        **USUAL,
        **SQUARE,
        LEVELS=levels,
        THRESHOLDS="2",
        DENSITY=2.5,
        REALIZATIONS=20,
        OUTPUT_CURVE="memory:",
        OUTPUT_TABLE="memory:",
    )
    totals = [results[name] for name in ("VOLUME_MEAN", "TONNES", "GRADE")]
    assert totals == pytest.approx([80_000, 200_000, 5], rel=0.05)
    interval = np.array([results[f"VOLUME_{part}"] for part in ("Q05", "MEAN", "Q95")])
    assert interval[0] <= 80_000 <= interval[2]

    def with_interval(table, name):
        return numbers(results[table], f"{name}_q05", name, f"{name}_q95")

    limits = column(results["OUTPUT_CURVE"], "limit")
    volumes, tonnes, grades = (
        with_interval("OUTPUT_CURVE", name) for name in ("volume", "tonnes", "grade")
    )
    assert volumes[limits.index(2)] == pytest.approx(interval)
    assert volumes[limits.index(5), 1] == pytest.approx(40_000, rel=0.15)
    assert tonnes == pytest.approx(2.5 * volumes)
    assert grades[limits.index(5)] == pytest.approx([6] * 3, rel=0.04)
    in_layers = with_interval("OUTPUT_TABLE", "above")
    assert in_layers[:, 1].sum() == pytest.approx(interval[1])
    assert not levels or in_layers[0] == pytest.approx(interval)


def test_a_polluted_top_stays_out_of_one_long_clean_interval(csv):
    noise = np.random.default_rng(1)
    rows = [
        (*hole[:3], top, bottom, round(level * noise.lognormal(0, 0.1), 1))
        for hole in COLLARS
        for top, bottom, level in ((0, 0.5, 600), (0.5, 1, 500), (1, 9, 20))
    ]
    results = run(
        "volume",
        INPUT=csv("hole;x;y;top (m);bottom (m);cu", *rows),
        **USUAL,
        **SQUARE,
        LEVELS="0 1 9",
        THRESHOLDS="180",
        REALIZATIONS=20,
        OUTPUT_EXCEEDANCE=TEMPORARY,
    )
    top, below = bands(results["OUTPUT_EXCEEDANCE"]).mean(axis=(1, 2))
    assert top > 0.9 and below < 0.02
    assert results["VOLUME_MEAN"] == pytest.approx(40_000, rel=0.08)


def test_a_deep_section_is_drawn_near_its_true_shape(csv, tmp_path):
    table = vertical(csv, *((top, top + 20, 1 + top) for top in range(0, 120, 20)))
    report = volume(INPUT=table, **SQUARE, OUTPUT_REPORT=str(tmp_path / "r.html"))["OUTPUT_REPORT"]
    factors = re.findall(r"exaggeration is ([\d.]+)\.", Path(report).read_text(encoding="utf-8"))
    assert [float(factor) for factor in factors] == pytest.approx([1, 1], abs=0.15)


def test_crowded_holes_are_named_beside_their_logs_and_the_longest_first(csv, tmp_path):
    crowd = [(f"S{n}", EAST + 100 + n / 20, NORTH + 75, 0, 2, 1) for n in range(60)]
    rows = [(*hole[:3], top, top + 2, 2) for hole in COLLARS for top in (0, 2)]
    long_hole = [("LONG", EAST + 101.52, NORTH + 75, top, top + 2, 3) for top in range(0, 20, 2)]
    line = f"LINESTRING({EAST} {NORTH + 75}, {EAST + 200} {NORTH + 75})"
    report = volume(
        INPUT=csv("hole;x;y;top (m);bottom (m);cu", *crowd, *rows, *long_hole),
        SECTIONS=layer([(line, 0)], geometry="LineString"),
        OUTPUT_REPORT=str(tmp_path / "r.html"),
        **SQUARE,
    )["OUTPUT_REPORT"]
    page = Path(report).read_text(encoding="utf-8")
    leaders = re.findall(r'<path d="M([\d.]+) [\d.]+L([\d.]+) [\d.]+V', page)
    assert max(abs(float(name) - float(hole)) for name, hole in leaders) <= 40
    assert all(f">{name}<" in page for name in ("LONG", "H4", "H7"))


def test_tonnes_are_refused_between_distant_prospects_until_a_mask_leaves_that_out(csv):
    corners = [(0, 0), (5000, 0), (0, 5000), (5000, 5000)]
    noise = np.random.default_rng(0)
    rows = [
        (f"{name}_{dx}_{dy}", x + dx, y + dy, top, top + 1, round(noise.lognormal(), 2))
        for dx, dy in corners
        for name, x, y, _ in COLLARS
        for top in range(4)
    ]
    inputs = {
        "INPUT": csv("hole;x;y;top (m);bottom (m);cu", *rows),
        "VARIABLE": 1,
        "THRESHOLDS": "1",
        "REALIZATIONS": 10,
        "PIXEL_SIZE": 50,
    }
    region = boxes((EAST, NORTH, EAST + 5200, NORTH + 5200))
    share = re.search(r"(\d+)% of the mapped ground .* a guess", refused(**inputs, MASK=region))
    # The range of 300 m takes each prospect to a square of 475 m, less a rounded corner.
    assert int(share[1]) == pytest.approx(100 - 400 * (475**2 - 0.215 * 300**2) / 5200**2, abs=1)
    drilled = boxes(*((EAST + x, NORTH + y, EAST + x + 200, NORTH + y + 200) for x, y in corners))
    above = volume(**inputs, MASK=drilled, OUTPUT=TEMPORARY)["VOLUME_MEAN"]
    assert above == pytest.approx(4 * 200**2 * 4 / 2, rel=0.15)


def test_the_report_gives_the_tonnes_of_each_class(csv, tmp_path):
    logs = vertical(csv, (0, 1, "clay"), (1, 4, "sand"), header="top (m);bottom (m);cu")
    report = tmp_path / "r.html"
    run("volume", **USUAL, **SQUARE, INPUT=logs, DENSITY=2, OUTPUT_REPORT=report)
    tonnes = re.search(r"clay: (\S+) t; sand: (\S+) t", report.read_text().replace("\u202f", ""))
    assert [float(amount) for amount in tonnes.groups()] == pytest.approx([8e4, 24e4], rel=0.05)


def test_without_a_limit_the_report_gives_the_tonnes_of_all_the_ground(csv, tmp_path):
    report = tmp_path / "r.html"
    volume(INPUT=vertical(csv, (0, 1, 1), (1, 2, 2)), **SQUARE, DENSITY=2, OUTPUT_REPORT=report)
    assert "All: 160\u202f000 t" in report.read_text(encoding="utf-8")


def test_a_density_that_nothing_uses_is_named(tables):
    volume(log := Log(), **tables, DENSITY=2.7, OUTPUT=TEMPORARY)
    assert "is not used. For tonnes" in log.warnings


def test_a_density_in_kilograms_is_refused(tables):
    assert "t/m³" in refused(**tables, DENSITY=2700)


# The ground


def slope(tmp_path, scale=1.0, epsg=32723, north=NORTH, void=False):
    """The ground through the collars, as a raster of 5 m cells."""
    heights = np.tile(300 + (np.arange(-20, 60) * 5 + 2.5) / 10, (80, 1)) * scale
    if void:
        heights[35:40, 35:40] = -9999
    return raster(tmp_path / "ground.tif", heights, EAST - 100, north + 300, epsg=epsg)


def test_the_air_above_a_slope_is_left_out_unless_all_is_asked_for(csv):
    rows = [(*hole, top, top + 2, 1 + top) for hole in COLLARS for top in range(0, 10, 2)]
    hung = {"INPUT": csv("hole;x;y;collar z;from;to;cu", *rows), "VERTICAL": 1}
    assert cubic_metres(**hung) == pytest.approx(400_000, rel=0.04)
    assert cubic_metres(**hung, FOOTPRINT=0, LEVELS="320 290") == pytest.approx(1_200_000)


@pytest.mark.parametrize(
    "ground",
    # The northern zone has the same grid, 10,000 km lower.
    [{}, {"scale": 1 / 0.3048}, {"epsg": 32623, "north": NORTH - 10_000_000}, {"void": True}],
    ids=["plain", "feet", "another CRS", "voids"],
)
def test_a_raster_gives_the_ground_and_the_missing_collars(csv, tables, tmp_path, ground):
    collars = csv(*((*row[:3], "") if row[0] == "H0" else row for row in TABLES["collar"]))
    inputs = {"INPUT": tables["INPUT"], "PLACES": collars, "SURFACE": slope(tmp_path, **ground)}
    inputs["DEPTH_UNIT"] = 0
    assert places(**inputs)[:4, 2] == near(302.5 - np.array([5, 15, 25, 35]), 0.3)
    assert cubic_metres(**inputs, LEVELS="330 250") == pytest.approx(1_600_000, rel=0.05)


def test_a_raster_from_another_datum_is_refused(tables, tmp_path):
    assert "one datum" in refused(**tables, SURFACE=slope(tmp_path, scale=1.5))


def test_targets_lie_at_their_elevation_or_their_depth_below_the_ground(tables):
    exact = {**tables, "VARIOGRAM": "exponential(1, 300, vertical=100)", "OUTPUT_SITES": "memory:"}
    x, y, z = MIDDLES[21]
    for field, value in (("z", z), ("depth", 300 + (x - EAST) / 10 - z)):
        sites = volume(**exact, TARGETS=layer([(x, y, value)], f"{field}:double"))["OUTPUT_SITES"]
        assert column(sites, "estimate") == near([2.05], 0.01)


def test_barriers_and_blocks_serve_surveyed_holes(csv, tables):
    rows = [(*row[:3], 1 + 8 * (n >= 32) + n / 1000) for n, row in enumerate(TABLES["assay"][1:])]
    tables["INPUT"] = csv(TABLES["assay"][0], *rows)
    fault = f"LINESTRING({EAST - 900} {NORTH + 100}, {EAST + 900} {NORTH + 100})"
    barriers = layer([(fault, 0)], geometry="LineString")
    results = volume(
        **tables, **SQUARE, BARRIERS=barriers, BLOCK=True, LEVELS="300 290", OUTPUT=TEMPORARY
    )
    beside_the_fault = band(results["OUTPUT"])[3:5, 2:6]
    # Without the fault, these would be 7 and 3.
    assert beside_the_fault.mean(axis=1) == near([8.5, 1.5], 0.6)


# What is shown


def test_a_bent_section_in_another_crs_names_its_holes_as_text(csv):
    names = {"H0": "<b>&1", "H2": "'><svg", "H10": "{x}%s"}
    rows = [
        (names.get(name, name), x, y, top, top + 1, top + x % 7)
        for name, x, y, _ in COLLARS
        for top in range(3)
    ]
    corners = [COLLARS[number][1:3] for number in (0, 2, 10)]
    course = ",".join(f"{x} {y - 10_000_000}" for x, y in corners)
    lines = layer([(f"LINESTRING({course})", "<i>L1")], "name:string", "EPSG:32623", "LineString")
    inputs = {"INPUT": csv("hole;x;y;top;bottom;cu", *rows), **SQUARE, "OUTPUT_REPORT": TEMPORARY}
    page = Path(volume(**inputs, SECTIONS=lines)["OUTPUT_REPORT"]).read_text(encoding="utf-8")
    assert "<b>&1" not in page and "<i>L1" not in page
    (section,) = [
        svg for svg in re.findall(r"<svg.*?</svg>", page, re.S) if "Distance along" in svg
    ]
    assert "&lt;i&gt;L1 (SW – NE)" in section
    named = re.findall(r'<text x="([\d.]+)"[^>]*font-size="9"[^>]*>(.*?)</text>', section)
    assert [name for _, name in named if name[0] == "H"] == ["H1", "H6"] and len(named) == 5
    steps = np.diff([float(x) for x, _ in named])
    assert steps == pytest.approx([steps.mean()] * 4, rel=0.02)

    far = layer(
        [(f"LINESTRING({EAST} {NORTH + 5000}, {EAST + 99} {NORTH + 5000})", 0)],
        geometry="LineString",
    )
    assert "pass no hole" in refused(**inputs, SECTIONS=far)


def test_the_dialog_loads_the_holes_and_every_layer(project, tables):
    loaded = {name: QgsVectorLayer(path, name) for name, path in tables.items()}
    loaded["PLACES"] = layer([(x, y, name, z) for name, x, y, z in COLLARS], "BHID:string z:double")
    loaded["PLACES"].setName("PLACES")
    project.addMapLayers(list(loaded.values()))
    levels = " ".join(map(str, range(310, 280, -2)))
    choices = {name: name for name in loaded}
    run_dialog("volume", **choices, FIELD="cu", LEVELS=levels, PIXEL_SIZE=50)
    names = [added.name() for added in project.mapLayers().values()]
    assert "cu: holes" in names
    # From QGIS 3.38, one layer follows the map's elevation controller.
    assert Qgis.QGIS_VERSION_INT >= 33800 or any("284 – 282" in name for name in names)


@pytest.mark.parametrize(
    ("days", "title"), [(["2020-03-01", "2021-07-09"], "cu"), (["2020-03-01"], "cu · 2020-03-01")]
)
def test_a_volume_opens_on_a_full_layer_that_is_named_by_its_level(project, csv, days, title):
    rows = [
        (*row, *COLLARS[n // 4][1:], 90, 60, days[n // 4 % len(days)])
        for n, row in enumerate(TABLES["assay"][1:])
    ]
    table = csv("BHID;FROM;TO;cu;X;Y;RL;AZ;DIP;Date", *rows)
    project.addMapLayer(QgsVectorLayer(table, "assays"))
    # Only the highest ground, in the east, reaches the first layer.
    run_dialog("volume", INPUT="assays", FIELD="cu", LEVELS="320 315 295 280", PIXEL_SIZE=25)
    (ticked,) = [
        node.layer()
        for node in project.layerTreeRoot().findLayers()
        if node.isVisible() and isinstance(node.layer(), QgsRasterLayer)
    ]
    name, bands_shown = ticked.name(), ticked.renderer().usesBands()
    assert bands_shown == [2]
    level = "" if Qgis.QGIS_VERSION_INT >= 33800 else "315 – 295 m · "
    assert name.startswith(f"{level}{title}: ")


def test_the_methods_say_when_only_some_holes_were_tested(tables, monkeypatch):
    monkeypatch.setattr(of_a_map, "_enough_to_score", lambda samples: 20)
    methods = volume(**tables, OUTPUT_REPORT=TEMPORARY)["METHODS"]
    assert "It tested only 20 of the 64 samples, in 5 of the 16 holes." in methods
    methods = volume(**tables, OUTPUT_REPORT=TEMPORARY, OUTPUT_SAMPLES="memory:")["METHODS"]
    assert "left out whole holes" in methods and "tested only" not in methods


def test_a_virtual_field_caps_high_grades_and_leaves_blanks_empty(csv, tables):
    assays = QgsVectorLayer(csv(*TABLES["assay"], ("H0", 40, 50, "")))
    assays.addExpressionField('if("cu" > 3, 3, "cu")', QgsField("capped", QVariant.Double))
    used = samples(**{**tables, "INPUT": assays}, FIELD="capped")
    assert column(used, "observed") == near([min(row[3], 3) for row in TABLES["assay"][1:]])


@pytest.mark.parametrize("at", [1, 50])
def test_a_cancelled_run_stops_and_leaves_no_file(tables, tmp_path, at):
    log = Log()
    log.progressChanged.connect(lambda percent: percent >= at and log.cancel())
    files = {"OUTPUT": tmp_path / "cu.tif", "OUTPUT_REPORT": tmp_path / "cu.html"}
    parameters = {**tables, **USUAL, **SQUARE, "THRESHOLDS": "3", "REALIZATIONS": 5}
    parameters.update({name: str(path) for name, path in files.items()})
    ALGORITHMS["volume"].create().run(parameters, QgsProcessingContext(), log)
    assert at <= log.progress() < 90 and not list(tmp_path.glob("*cu*"))


# Rock that has no row


def logs_from(csv, tops, bottom=40):
    """Each hole is assayed every 5 m from its top down, and one with no top has no rows."""
    rows = [
        (hole[0], float(start), start + 5.0, 1 + start / 10 + number / 100)
        for number, (hole, top) in enumerate(zip(COLLARS, tops))
        for start in range(bottom if top is None else top, bottom, 5)
    ]
    return csv("BHID;FROM (m);TO (m);cu", *rows)


def collars_of(csv, length):
    return csv("BHID;X;Y;Z;length", *((*hole, float(length)) for hole in COLLARS))


def test_unassayed_tops_count_as_blanks_where_other_holes_have_that_depth_mapped(csv):
    chequered = [30 * ((number + number // 4) % 2) for number in range(16)]
    message = refused(INPUT=logs_from(csv, chequered), PLACES=collars_of(csv, 40))
    assert "38% of the drilled length" in message and "BLANKS" in message


def test_a_cover_and_a_footwall_that_no_hole_assayed_are_not_mapped_and_need_no_choice(csv):
    log = Log()
    tables = {"INPUT": logs_from(csv, [20] * 16), "PLACES": collars_of(csv, 90)}
    assert cubic_metres(log=log, **tables) == pytest.approx(200 * 200 * 20)
    assert "drilled length" not in log.infos


def test_holes_without_any_row_count_as_blanks(csv):
    def without(numbers):
        logs = logs_from(csv, [None if number in numbers else 0 for number in range(16)])
        return {"INPUT": logs, "PLACES": collars_of(csv, 40)}

    assert "25% of the drilled length" in refused(**without((5, 6, 9, 10)))
    log = Log()
    volume(log, **without((5,)), OUTPUT=TEMPORARY)
    assert "6% of the drilled length has no value in cu, and is estimated" in log.infos


def test_the_log_tells_of_collars_elevations_that_depths_leave_unused(csv):
    def log_of(**parameters):
        log = Log()
        samples(log, INPUT=logs_from(csv, [0] * 16), PLACES=collars_of(csv, 40), **parameters)
        return log.infos

    assert "the elevations in Z are not used" in log_of()
    assert "not used" not in log_of(VERTICAL=0) + log_of(VERTICAL=1)


def test_a_hole_without_values_still_tells_where_the_ground_lies(csv):
    def highest_mapped(hill):
        collars = [(*hole[:3], 300.0 + hill * (hole[0] == "H5")) for hole in COLLARS]
        rows = [(*row[:3], "" if row[0] == "H5" else row[3]) for row in TABLES["assay"][1:]]
        tables = {"INPUT": csv("BHID;FROM;TO;cu", *rows), "PLACES": csv("BHID;X;Y;Z", *collars)}
        made = volume(**tables, **SQUARE, VERTICAL=1, LEVELS="320 310 300 290", OUTPUT=TEMPORARY)
        return np.isfinite(bands(made["OUTPUT"])).any(axis=(1, 2)).tolist()

    assert highest_mapped(hill=0) == [False, False, True]
    assert highest_mapped(hill=20) == [True, True, True]


def test_a_cover_follows_the_ground_and_has_its_true_volume(csv):
    generator = np.random.default_rng(0)
    xy = generator.uniform(0, 1000, (40, 2))
    collars = [
        (f"H{number}", EAST + x, NORTH + y, round(500 + 60 * np.sin(x / 150) + y / 10))
        for number, (x, y) in enumerate(xy.tolist())
    ]
    rows = []
    for name, *_ in collars:
        cover, contact = generator.choice([5.0, 10.0, 15.0]), 10.0 * generator.integers(5, 15)
        rows += [(name, 0.0, cover, "soil"), (name, cover, contact, "schist")]
        rows.append((name, contact, 200.0, "granite"))
    table = run(
        "volume",
        INPUT=csv("BHID;FROM (m);TO (m);rock", *rows),
        PLACES=csv("BHID;X;Y;Z", *collars),
        FIELD="rock",
        INPUT_CRS="EPSG:32723",
        VERTICAL=1,
        OUTPUT_TABLE="memory:",
    )["OUTPUT_TABLE"]
    volumes = np.array(column(table, "volume"))
    share = volumes[np.array(column(table, "class")) == "soil"].sum() / volumes.sum()
    logged = np.mean([row[2] for row in rows if row[3] == "soil"]) / 200
    # Kriged around a mean in height alone, and not held to its span, it has 1.8 times as much.
    assert share == pytest.approx(logged, rel=0.2)


def test_barren_holes_of_another_prospect_do_not_join_the_deposit(csv):
    others = [("beside", EAST + 225.0, NORTH + 75.0), ("beyond", EAST + 380.0, NORTH + 75.0)]
    collars = [(*hole[:3], 40.0) for hole in [*COLLARS, *others]]
    log = Log()
    samples(log, INPUT=logs_from(csv, [0] * 16), PLACES=csv("BHID;X;Y;length", *collars), BLANKS=1)
    assert "from end to end: beside." in log.warnings and "as zero: beyond." in log.warnings


def test_vertical_holes_on_rough_ground_are_not_taken_for_those_of_a_mine(csv):
    collars = [(*hole[:3], 300.0 - 100 * (hole[0] == "H5")) for hole in COLLARS]
    mapped = cubic_metres(
        log=(log := Log()),
        INPUT=logs_from(csv, [0] * 16),
        PLACES=csv("BHID;X;Y;Z", *collars),
        SURVEYS=csv("BHID;AT;AZ;DIP", *((hole[0], 0, 0, -90) for hole in COLLARS)),
    )
    assert mapped == pytest.approx(200 * 200 * 40, rel=0.02) and "underground" not in log.infos


def test_the_log_says_that_surveyed_holes_keep_their_elevations(tables):
    samples(log := Log(), **tables, VERTICAL=0)
    assert "These holes are mapped in elevations." in log.infos

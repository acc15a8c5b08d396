"""Laboratory sheets and monitoring tables: what is read from them, and what raises a doubt."""

import numpy as np
import pytest

from fields import Notes, surface
from indikrig.core import InputError
from indikrig.core.reading.columns import Reading, holds_numbers, read_numbers
from indikrig.core.reading.companions import flags_of, warn_of_mixed_units
from indikrig.core.reading.coordinates import read_coordinates
from indikrig.core.reading.delimited import read_delimited
from indikrig.core.reading.headers import Wanted
from indikrig.core.reading.long_tables import telling_apart, warn_of_blends
from indikrig.core.reading.others import OtherColumns
from indikrig.core.reading.screening import sample_codes, screen, screen_angles

XY, Z = surface(60)
UTM, Z = (XY * 10 + (5e5, 7e6)).round(), Z.round(2)
RANDOM = np.random.default_rng(0)


def read(lines, *fields, notes=None):
    notes, fields = notes or Notes(), fields or ("z",)
    table = read_delimited("\n".join(lines).encode(), notes, Wanted(fields=fields))
    xy = read_coordinates(table, Reading(shown=table.marks, lines=table.lines), False, None, notes).xy
    values = read_numbers(table.columns[table.names.index(fields[0])], "z", Reading(), notes)[0]
    return np.c_[xy, values][np.isfinite(xy[:, 0] + values)]


def others(**columns):
    return OtherColumns(list(columns), dict(enumerate(columns.values())))


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("x,y,Y1,z", "{x},{y},{a},{z}"),
        ("Y,x,y,z", "{a},{x},{y},{z}"),
        ("x,y,X1,Y1,z", "{x},{y},{a},{b},{z}"),
        ("X1,Y1,Easting,Northing,z", "{a},{b},{x},{y},{z}"),
        ("E,N,x,y,z", "{a},{b},{x},{y},{z}"),
        ("E,N,N2,z", "{x},{y},{a},{z}"),
        ("Leste,Norte,N,z", "{x},{y},{a},{z}"),
    ],
)
def test_a_measured_column_is_no_coordinate_where_places_repeat(header, row):
    noise = np.random.default_rng(1).uniform(2, 40, (len(Z), 2, 2)).round(2)
    lines = [row.format(x=x, y=y, z=z, a=a, b=b) for (x, y), z, both in zip(UTM, Z, noise) for a, b in both]
    np.testing.assert_array_equal(read([header, *lines]), np.repeat(np.c_[UTM, Z], 2, axis=0))


def test_finer_coordinates_still_win_over_rounded_ones():
    lines = [f"{-47 + x / 2500:.2f},{-22 + y / 2500:.2f},{e},{n},{z}" for (x, y), (e, n), z in zip(XY, UTM, Z)]
    np.testing.assert_array_equal(read(["lon,lat,x,y,z", *lines]), np.c_[UTM, Z])


@pytest.mark.parametrize(
    "lines",
    [
        ["well;z;;well;x;y", "B;3;;A;0;0", "a ;1;;B;10;0"],
        ["well;z;well;x;y", "B;3;A;0;0", "A;1;B;10;0"],
        ["Ponto;x;y;Amostra;z", "A;0;0;B;3", "B;10;0;A;1"],
        ["Poço;x;y;;Amostra;date;z", "A;0;0;;B;1/2/2024;3", "C;5;5;;A;1/2/2024;1", "B;10;0;;;;"],
        ["id;z;;n;x;y", "2;3;;1;0;0", "1;1;;2;10;0"],
        ["x;y;Pb;;x2;y2;z", "7;7;5;;10;0;3", "8;9;5;;0;0;1"],
    ],
)
def test_two_tables_side_by_side(lines):
    assert read(lines).tolist() == [[10, 0, 3], [0, 0, 1]]


def test_what_is_said_of_tables_side_by_side():
    def said(*lines):
        notes = Notes()
        read(lines, notes=notes)
        return " ".join(notes.warnings)

    assert not said("well;x;y;;well;z", "A;0;0;;A;1", "B;10;0;;B;3") and not said("x;y;;z", "0;0;;1", "10;0;;3")
    assert "the same name" in said("Ponto;x;y;Amostra;z", "1;0;0;2;3", "2;10;0;1;1")
    assert "lacks: C" in said("well;z;;well;x;y", "B;3;;A;0;0", "A;1;;B;10;0", "C;7;;;;")
    assert "no names of samples link" in said("lab;z;;well;x;y", "L1;3;;A;0;0", "L2;1;;B;10;0")
    with pytest.raises(InputError, match="not all in the same"):
        read(["x;y;Pb;;x2;y2;z", "7;7;5;;10;0;3", "8;9;5;;0;0;1"], "z", "Pb")


@pytest.mark.parametrize(
    "lines",
    [
        ["# x y z", "0 0 1", "10 0 3"],
        ["# made by a script", "#z,x,y", "1,0,0", "3,10,0"],
        ["# Soil survey of farm 2024", "x y z", "0 0 1", "10 0 3"],
        ["# exported by a gps unit", "# x y z", "# units: m m ppm", "0 0 1", "10 0 3"],
        ["% z x y", "1 0 0", "3 10 0"],
        ["// x;y;z", "0;0;1", "10;0;3"],
        ["# x y z", "1 0 0 1", "2 10 0 3"],
        ['"x" "y" "z"', '"1" 0 0 1', '"2" 10 0 3'],
        ["x,y,z", "P1,0,0,1", "P2,10,0,3"],
        ["z\tx\ty", "1\t1\t0\t0", "4\t3\t10\t0"],
        ["BHID,XCOLLAR,YCOLLAR,ZCOLLAR,z", "a,0,0,9,1", "b,10,0,9,3"],
        ["hole,COLLAR_E,COLLAR_N,z", "a,0,0,1", "b,10,0,3"],
    ],
)
def test_headers_of_programs(lines):
    assert read(lines).tolist() == [[0, 0, 1], [10, 0, 3]]


@pytest.mark.parametrize("lines", [["id,x,y,z", "1,0,0,1,5", "2,10,0,3,5"], ["id;x;y;z", "1;0;0;1;a", "2;10;0;3;b"]])
def test_a_row_that_is_too_long_for_another_reason_is_refused(lines):
    with pytest.raises(InputError, match="Line 2"):
        read(lines)


@pytest.mark.parametrize(
    "lines",
    [
        ["lat,NS,lon,EW,z", "2215.3,S,04730.6,W,1"],
        ["lat;lon;z", "2215,3S;04730,6W;1"],
        ["lat,lon,z", "-2215.3,-4730.6,1"],
    ],
)
def test_degrees_as_a_gps_sends_them(lines):
    assert read(lines)[0] == pytest.approx((-47.51, -22.255, 1))


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        *((text, 1) for text in ("ND<2", "nd (2)", "2 U", "2,0UJ", "<2 mg/L", "<LQ (2)", "BDL < 2", "U 2", "2 (ND)")),
        *((text, 0.25) for text in ("N.D.", "não detectado", "U")),
        *((text, 2) for text in ("2 J", "2B", "E2", ">2", "≥ 2", "2*")),
        ("2 R", np.nan),
    ],
)
def test_what_laboratories_write_around_a_number(text, wanted):
    notes = Notes()
    np.testing.assert_array_equal(
        read_numbers([text, "3"], "z", Reading(censored="half", limit=0.5), notes)[0], [wanted, 3]
    )
    assert text in notes.warnings[0]


def test_values_over_a_limit_are_never_skipped_and_lettered_labels_are_no_numbers():
    assert read_numbers([">2400", "<1", "3"], "z", Reading(censored="skip"), Notes())[0][0] == 2400
    with pytest.raises(InputError, match="keep them"):
        read_numbers(["TNTC", "3"], "z", Reading(), Notes())
    with pytest.raises(InputError, match="not numeric"):
        read_numbers(["1B", "2B"], "z", Reading(), Notes())
    assert holds_numbers(["2 U", "ND<1", "3"]) and not holds_numbers(["1B", "2B", "3"])


NUMBERS, FLAGS, OTHER = [2, 3, 4], ["<", "", ""], ["", "", "U"]


@pytest.mark.parametrize(
    ("columns", "wanted"),
    [
        ({"z": NUMBERS, "w": NUMBERS, "w_flag": OTHER, "z flag": FLAGS}, [0]),
        ({"z": NUMBERS, "w": NUMBERS, "w_flag": OTHER}, None),
        ({"sinal": FLAGS, "z": NUMBERS}, [0]),
        ({"z": NUMBERS, "Q": OTHER, "w": NUMBERS, "Q ": FLAGS}, [2]),
        ({"Q": OTHER, "w": NUMBERS, "Q ": FLAGS, "z": NUMBERS}, [0]),
        ({"z": NUMBERS, "units": ["mg/l"] * 3, "MDL": NUMBERS, "Lab qualifier": ["J", "UJ", "="]}, [1]),
        ({"z": NUMBERS, "detected": ["Y", "N", "Y"]}, [1]),
        ({"z": NUMBERS, "censored": [1, 0, 0]}, [0]),
        ({"z": NUMBERS, "Cd": ["ND", "", "<LQ"]}, None),
        ({"z": NUMBERS, "setting": ["U", "R", "U"]}, None),
        ({"z": NUMBERS, "w": ["<2", "3", "4"]}, None),
        ({"z": NUMBERS, "Q": FLAGS, "w": NUMBERS}, "doubt"),
    ],
)
def test_which_column_qualifies_a_field(columns, wanted):
    notes = Notes()
    flags = flags_of(others(**columns), list(columns).index("z"), notes)
    found = "doubt" if notes.warnings else flags and np.flatnonzero(flags.meanings == "below").tolist()
    assert found == wanted


@pytest.mark.parametrize(
    ("name", "units", "mixed"),
    [
        ("units", ["mg/l", "mg/l", "µg/L"], True),
        ("medida", ["ppm", "ppb", "ppm"], True),
        ("z unit", ["m", "ft", "m"], True),
        ("unidade", ["mg/L", "mg L-1", "ppm"], False),
        ("unit", ["A", "B", "C"], False),
        ("unidade", ["Latossolo", "Argissolo", "Neossolo"], False),
        ("depth unit", ["m", "ft", "m"], False),
    ],
)
def test_mixed_units(name, units, mixed):
    notes = Notes()
    warn_of_mixed_units(others(depth=NUMBERS, z=NUMBERS, **{name: units}), 1, notes)
    assert bool(notes.warnings) == bool(mixed)


def test_a_standing_machine_and_replicates_have_no_column_that_tells_their_rows_apart():
    place = np.r_[np.arange(300), np.repeat(np.arange(10), 5)]
    clock = [f"8:{row // 60:02}:{row % 60:02}" for row in range(350)]
    assert not telling_apart(
        others(z=RANDOM.random(350).tolist(), Time=clock, speed=RANDOM.random(350).round(1).tolist()), 0, place
    )
    twice = np.repeat(np.arange(30), 2)
    assert not telling_apart(
        others(z=[1] * 60, pH=RANDOM.uniform(4, 7, 60).round(1).tolist(), id=list(range(60))), 0, twice
    )


def test_days_of_one_survey_are_rarely_taken_for_seasons():
    alarms = []
    for seed in range(40):
        (xy, z), notes = surface(120, seed), Notes()
        for days in (xy[:, 0] // 25, np.arange(120) % 3):
            warn_of_blends(others(z=z.tolist(), day=days.tolist()), 0, xy, z, notes)
        alarms += notes.warnings
        warn_of_blends(
            others(z=z.tolist(), year=(np.arange(120) % 2).tolist()), 0, xy, z + 3 * (np.arange(120) % 2), notes
        )
        assert "year (0, 1)" in notes.warnings[-1]
    assert not alarms


PH, RAIN = RANDOM.uniform(4, 8, 60).round(1), RANDOM.gamma(2, 60, 60).round()


def coded(values, *codes):
    return np.r_[np.repeat(codes, 3), values[3 * len(codes) :]]


@pytest.mark.parametrize(
    ("values", "name", "codes"),
    [
        (coded(PH, 0), "z", [0]),
        (coded(RAIN, 888), "z", [888]),
        (coded(RAIN, -999, 888), "z", [-999, 888]),
        (coded(RAIN, 888, 999, 0), "z", [888, 999]),
        (coded(PH, 0, 99), "z", [0, 99]),
        (np.maximum(0, 10 * (Z - 10)), "z", []),
        (coded(RAIN + 20, 0), "z", []),
        (coded(RAIN + 900, 0), "Chuva (mm)", []),
        (np.where(XY[:, 0] < 30, 0, 80 + Z), "z", []),
        (RANDOM.poisson(1.5, 60) * 1.0, "z", []),
    ],
)
def test_codes_far_from_all_other_values(values, name, codes):
    assert sample_codes(values, XY, name) == codes


def test_skewed_and_rounded_surveys_hold_no_codes():
    for seed in range(300):
        values = np.random.default_rng(seed).lognormal(1, 1.2, 60).round()
        assert not sample_codes(values, XY, "z"), seed


def test_a_second_code_is_cured_by_a_filter():
    notes = Notes()
    rain = others(variable=["rainfall"] * 60).among(np.arange(60), "day = 1")
    screen(coded(RAIN + 300, 8888, 0), XY, "z", rain, True, notes, has_code=True)
    assert notes.warnings[0].endswith('(day = 1) AND "z" NOT IN (8888)')


@pytest.mark.parametrize(
    ("values", "name", "circular"),
    [
        (12 * (Z - 10) % 360, "z", True),
        (RANDOM.uniform(0, 360, 60), "Wind direction", True),
        ((12 * (Z - 10) + 360) % 360 - 180, "azimute", True),
        (np.radians(12 * (Z - 10) % 360), "aspect", True),
        (6 * (Z - 10) % 180, "strike", True),
        (180 + 12 * (Z - 10), "direction", False),
        (1.8 * XY[:, 0], "direction", False),
        (RANDOM.uniform(0, 360, 60), "z", False),
        (3.6 * XY[:, 0], "z", False),
    ],
)
def test_angles(values, name, circular):
    notes = Notes()
    screen_angles(values, XY, name, notes)
    assert bool(notes.warnings) == circular


def test_a_harvest_of_several_days_and_columns_that_only_sound_like_a_role_are_no_blend():
    notes, half = Notes(), np.arange(60) % 2
    days = [f"{5 + 7 * one}/03/2024" for one in half]
    columns = {"z": Z.tolist(), "DateStamp": days, "top5_sn": half.tolist(), "Crop flow": half.tolist()}
    warn_of_blends(others(**columns), 0, XY, Z + 3 * half, notes)
    assert not notes.warnings and not sample_codes(np.where(XY[:, 0] < 30, 230, Z), XY, "z")

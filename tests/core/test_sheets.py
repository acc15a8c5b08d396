"""Laboratory sheets and monitoring tables: what is read from them, and what raises a doubt."""

import re

import numpy as np
import pytest

from fields import Notes, surface
from indikrig.core import InputError
from indikrig.core.reading.columns import Reading, holds_numbers, read_numbers
from indikrig.core.reading.companions import flags_of
from indikrig.core.reading.coordinates import read_coordinates
from indikrig.core.reading.delimited import read_delimited
from indikrig.core.reading.doubts import Doubts
from indikrig.core.reading.headers import Wanted
from indikrig.core.reading.others import OtherColumns

XY, Z = surface(60)
UTM, Z = (XY * 10 + (5e5, 7e6)).round(), Z.round(2)


def read(lines, *fields, notes=None):
    notes, fields = notes or Notes(), fields or ("z",)
    table = read_delimited("\n".join(lines), notes, Wanted(fields=fields))
    xy = read_coordinates(
        table, Reading(shown=table.marks, lines=table.lines), False, None, notes
    ).xy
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
    lines = [
        row.format(x=x, y=y, z=z, a=a, b=b)
        for (x, y), z, both in zip(UTM, Z, noise)
        for a, b in both
    ]
    np.testing.assert_array_equal(read([header, *lines]), np.repeat(np.c_[UTM, Z], 2, axis=0))


def test_finer_coordinates_still_win_over_rounded_ones():
    lines = [
        f"{-47 + x / 2500:.2f},{-22 + y / 2500:.2f},{e},{n},{z}"
        for (x, y), (e, n), z in zip(XY, UTM, Z)
    ]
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
        try:
            read(lines, notes=notes)
        except InputError as error:
            return f"Refused: {error}"
        return " ".join(notes.warnings)

    assert not said("well;x;y;;well;z", "A;0;0;;A;1", "B;10;0;;B;3") and not said(
        "x;y;;z", "0;0;;1", "10;0;;3"
    )
    assert re.match(
        "Refused.*the same name", said("Ponto;x;y;Amostra;z", "1;0;0;2;3", "2;10;0;1;1")
    )
    assert "lacks: C" in said("well;z;;well;x;y", "B;3;;A;0;0", "A;1;;B;10;0", "C;7;;;;")
    assert re.match(
        "Refused.*no names of samples link", said("lab;z;;well;x;y", "L1;3;;A;0;0", "L2;1;;B;10;0")
    )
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


@pytest.mark.parametrize(
    "lines", [["id,x,y,z", "1,0,0,1,5", "2,10,0,3,5"], ["id;x;y;z", "1;0;0;1;a", "2;10;0;3;b"]]
)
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
        *(
            (text, 1)
            for text in (
                "ND<2",
                "nd (2)",
                "2 U",
                "2,0UJ",
                "<2 mg/L",
                "<LQ (2)",
                "BDL < 2",
                "U 2",
                "2 (ND)",
            )
        ),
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
        (
            {
                "z": NUMBERS,
                "units": ["mg/l"] * 3,
                "MDL": NUMBERS,
                "Lab qualifier": ["J", "UJ", "="],
            },
            [1],
        ),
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
    flags = flags_of(others(**columns), list(columns).index("z"), Doubts(notes, as_given=True))
    found = (
        "doubt"
        if notes.warnings
        else flags and np.flatnonzero(flags.qualifiers == "below").tolist()
    )
    assert found == wanted

"""Monitoring sheets: choosing rows, finding their places, and combining or grouping them."""

import re
from pathlib import Path

import numpy as np
import pytest
from qgis.core import (
    QgsProcessingException,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelChildParameterSource,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QDate, QDateTime

from fields import surface
from in_qgis import (
    MODEL,
    PAIR,
    TEMPORARY,
    Log,
    band,
    column,
    krige_at,
    layer,
    processing,
    refusal,
    run,
    saved,
    workbook,
)

XY, Z = surface(40)
XY, Z = (XY * 10 + (5e5, 7e6)).round(), Z.round(2)
TYPED = {
    "FIELD": "z",
    "VARIOGRAM": "nugget(0.1) + spherical(1, 500)",
    "PIXEL_SIZE": 100,
    "OUTPUT": TEMPORARY,
}
DAYS = {"01/03/2024": 0, "15/02/2025": 5}
RESULTS = [
    (f"P{well}", day, name, round(z * times + more, 2))
    for well, z in enumerate(Z)
    for name, times in (("nitrate", 10), ("lead", 1))
    for day, more in DAYS.items()
]


def mapped(samples, log=None, **parameters):
    return band(run("kriging", log, INPUT=samples, **{**TYPED, **parameters})["OUTPUT"])


def clean(values=Z, xy=XY):
    return mapped(layer(np.c_[xy, values].tolist()))


def offered_filter(samples, **parameters):
    return re.search(
        "FILTER.*to: (.*)", refusal("kriging", INPUT=samples, **{**TYPED, **parameters})
    )[1]


@pytest.fixture
def long_table(tmp_path):
    rows = [(*XY[int(well[1:])], *rest) for well, *rest in RESULTS]
    return saved(
        tmp_path / "long.csv",
        ["x;y;date;analyte;z"],
        [[str(cell).replace(".", ",") for cell in row] for row in rows],
    )


@pytest.fixture
def keyed(tmp_path):
    wells = saved(
        tmp_path / "wells.csv",
        ["Name;X;Y"],
        [(f" p{well} ", x, y) for well, (x, y) in enumerate(XY)],
    )
    results = saved(
        tmp_path / "results.csv", ["Monitoring 2024", "Well;date;analyte;z", "-;-;-;mg/l"], RESULTS
    )
    return {"INPUT": results, "PLACES": wells, "ID_FIELD": "Well", "PLACES_ID_FIELD": "Name"}


@pytest.mark.parametrize(
    "expression",
    [
        "analyte = 'lead' AND date = '01/03/2024'",
        "Analyte = 'lead' AND \"date\" < '2024-12-31' -- a remark",
        "analyte LIKE 'l%' AND date < '02/01/2025'",
        "analyte <> 'nitrate' AND year(date) = 2024 AND z > 0.5 AND $x > 1000",
    ],
)
def test_a_filter_chooses_the_same_rows_of_a_table_and_a_layer(long_table, expression):
    rows = [(*XY[int(well[1:])], *rest) for well, *rest in RESULTS]
    dated = [(x, y, QDate.fromString(day, "dd/MM/yyyy"), *rest) for x, y, day, *rest in rows]
    for samples in (
        long_table,
        layer(rows, "date:string analyte:string z:double"),
        layer(dated, "date:date analyte:string z:double"),
    ):
        log = Log()
        np.testing.assert_allclose(mapped(samples, log, FILTER=expression), clean(), rtol=1e-6)
        assert "keeps 40 of 160 rows" in log.infos


@pytest.mark.parametrize(
    ("expression", "words"),
    [
        ("analyte = lead", "single quotes: 'lead'"),
        ("analyte = 'zinc'", "analyte: nitrate, lead"),
        ("analyte = ", "cannot be read"),
        ("to_int(analyte) > 1", "fails at row 2"),
    ],
)
def test_a_faulty_filter_is_explained(long_table, expression, words):
    assert words in refusal("kriging", INPUT=long_table, FILTER=expression, **TYPED)


def test_the_columns_that_tell_rows_apart_are_named_with_a_filter_that_works(long_table):
    said = refusal("kriging", INPUT=long_table, **TYPED)
    assert "analyte (nitrate, lead); date (2024-03-01, 2025-02-15)" in said and "GROUP_BY" in said
    np.testing.assert_allclose(
        mapped(long_table, FILTER=offered_filter(long_table)), clean((10 * Z).round(2)), rtol=1e-6
    )


@pytest.mark.parametrize(
    ("kind", "first", "second"),
    [
        ("Substância:string", "Olho d'Água", "b"),
        ("top:double", 0.2, 0.4),
        ("k:int", 1, 2),
        ("when:datetime", QDateTime(2024, 3, 1, 10, 30), QDateTime(2024, 9, 1, 8, 0)),
    ],
)
def test_any_column_of_a_layer_may_tell_rows_apart(kind, first, second):
    rows = [
        (x, y, label, z + more)
        for (x, y), z in zip(XY, Z)
        for label, more in ((first, 0), (second, 3))
    ]
    samples = layer(rows, f"{kind} z:double")
    said = refusal("kriging", INPUT=samples, **TYPED)
    assert f"differ in {kind.partition(':')[0]}" in said and "PyQt" not in said
    np.testing.assert_allclose(mapped(samples, FILTER=offered_filter(samples)), clean(), rtol=1e-6)


@pytest.mark.parametrize(
    "labels", [[(2021,), (2023,)], [("2021-05-03", "2021-05-04"), ("2023-05-01", "2023-05-09")]]
)
def test_two_harvests_at_different_points(tmp_path, labels):
    other, more = surface(60, 1)
    first = [
        (x, y, labels[0][number % len(labels[0])], z)
        for number, ((x, y), z) in enumerate(zip(XY, Z))
    ]
    second = [
        (*(xy * 10 + (5e5, 7e6)), labels[1][number % len(labels[1])], z + 6)
        for number, (xy, z) in enumerate(zip(other, more))
    ]
    file, larger = (
        saved(tmp_path / "a.csv", ["x;y;safra;z"], first + second),
        layer([(x, y, z) for x, y, _, z in second]),
    )
    np.testing.assert_allclose(mapped(file, FILTER=offered_filter(file)), mapped(larger), rtol=1e-6)


def test_results_find_their_wells_in_a_table_a_layer_or_another_sheet(keyed, tmp_path):
    wells = [(f"P{well}", x, y) for well, (x, y) in enumerate(XY)]
    book = workbook(
        tmp_path / "a.xlsx",
        Wells=[["Well", "x", "y"], *wells],
        Results=[["Well", "date", "analyte", "z"], *RESULTS],
    )
    variants = [
        {},
        {
            "PLACES": layer([(x, y, name) for name, x, y in wells], "well:string"),
            "PLACES_ID_FIELD": None,
        },
        {
            "INPUT": layer(
                [(None, *row) for row in RESULTS],
                "Well:string date:string analyte:string z:double",
                geometry="None",
            )
        },
        {"INPUT": book, "PLACES": book, "PLACES_ID_FIELD": None},
    ]
    for variant in variants:
        got = run("kriging", **{**keyed, **variant}, **TYPED, FILTER="analyte = 'lead'", REPEATS=3)
        np.testing.assert_allclose(band(got["OUTPUT"]), clean(), rtol=1e-6)


def test_keys_without_a_place_are_counted_and_named(tmp_path):
    wells, log = layer([(0, 0, 1), (10, 0, 2), (3, 3, 5), (4, 4, 5)], "id:double"), Log()
    results = saved(
        tmp_path / "a.csv", ["id;z"], [(1, 1), (2, 3), (7, 9), (7, 9), ("x", 9), (5, 9)]
    )
    assert krige_at(results, 5, 0, log, PLACES=wells, ID_FIELD="id", FILTER="id <> 5")[
        0
    ] == pytest.approx(2)
    assert "3 rows were skipped" in log.warnings and '2 of their keys: "7", "x"' in log.warnings
    common = {"INPUT": results, "PLACES": wells, **TYPED}
    assert '"5" more than one place' in refusal("kriging", **common, ID_FIELD="id")
    assert "No row finds its place" in refusal("kriging", **common, ID_FIELD="id", FILTER="id = 7")
    assert 'no column "well"' in refusal("kriging", **common, ID_FIELD="well")
    assert "ID_FIELD" in refusal(
        "kriging", **{**common, "PLACES": layer([(0, 0, 1)], "well:double")}
    )
    assert krige_at(results, 5, 0, PLACES=wells, FILTER="id <> 5")[0] == pytest.approx(2)


def test_a_row_with_its_own_place_keeps_it(tmp_path):
    wells = layer([(4, 4, "a"), (10, 0, "b")], "id:string")
    table = saved(tmp_path / "a.csv", ["id;x;y;z"], [("a", 0, 0, 1), ("b", "", "", 3)])
    measured = saved(tmp_path / "b.csv", ["id;E;N;z"], [("a", 700, 900, 1), ("b", 800, 950, 3)])
    points = layer([("POINT(0 0)", "a", 1), (None, "b", 3)], "id:string z:double")
    for samples in (table, points):
        assert krige_at(samples, 5, 0, PLACES=wells, ID_FIELD="id") == pytest.approx((2, 0.390625))
    assert krige_at(measured, 4, 4, PLACES=wells, ID_FIELD="id")[0] == pytest.approx(1)
    kept = run(
        "screensamples", INPUT=points, FIELD="z", PLACES=wells, ID_FIELD="id", OUTPUT=TEMPORARY
    )["OUTPUT"]
    assert [one.geometry().asWkt() for one in kept.getFeatures()] == ["Point (0 0)", "Point (10 0)"]


def test_screening_writes_the_chosen_rows_at_their_wells(keyed):
    chosen = "analyte = 'lead' AND date > '2025-01-01'"
    kept = run("screensamples", **keyed, FIELD="z", FILTER=chosen, OUTPUT=TEMPORARY)["OUTPUT"]
    assert list(map(float, column(kept, "z"))) == pytest.approx(Z + 5)
    assert [tuple(one.geometry().asPoint()) for one in kept.getFeatures()] == list(map(tuple, XY))


@pytest.mark.parametrize(("rule", "wanted"), [(0, 2.5), (1, 5), (2, 4), (3, 1)])
def test_rows_at_one_place(rule, wanted):
    log, rows = Log(), [(0, 0, 1, 1), (10, 0, 1, 5), (0, 0, 2, 3), (10, 0, 2, 1)]
    assert krige_at(layer(rows, "day:int z:double"), 5, 0, log, REPEATS=rule)[0] == pytest.approx(
        wanted
    )
    assert bool(log.warnings) == (rule == 0)


def test_repeats_meet_errors_non_detects_codes_and_hold_out_samples():
    twice = layer(
        [(0, 0, 0.5, 0.3), (0, 0, 0.5, 0.4), (10, 0, 1, 0.6), (10, 0, 2, 0.8)], "z:double e:double"
    )
    for rule, once in (
        (1, [(0, 0, 1, 0.5), (10, 0, 3, 1)]),
        (2, [(0, 0, 0.5, 0.3), (10, 0, 2, 0.8)]),
    ):
        wanted = krige_at(layer(once, "z:double e:double"), 2, 0, ERROR_FIELD="e")
        assert krige_at(twice, 2, 0, ERROR_FIELD="e", REPEATS=rule) == pytest.approx(wanted)
    texts = [(x, y, f"<{z:.0f}" if z < 4.5 else str(z)) for (x, y), z in zip(XY, Z)]
    common = {**TYPED, "VARIOGRAM": "", "CENSORED": 4}
    higher, single = (
        band(run("indicatorkriging", INPUT=layer(rows, "z:string"), REPEATS=2, **common)["OUTPUT"])
        for rows in ([*((x, y, "<0.1") for x, y in XY), *texts], texts)
    )
    np.testing.assert_allclose(higher, single, rtol=1e-5)
    log = Log()
    mapped(layer([*np.c_[XY, Z].tolist(), (*XY[0], -999)]), log, REPEATS=1)
    assert "-999" in log.warnings and "The sums are of" not in log.warnings
    held = run(
        "crossvalidate",
        INPUT=layer(PAIR),
        VALIDATION=layer([(5, 0, 1), (5, 0, 4)]),
        FIELD="z",
        VARIOGRAM=MODEL,
        REPEATS=1,
        OUTPUT=TEMPORARY,
    )
    assert column(held["OUTPUT"], "observed") == [5]
    assert "Classes have no sum" in refusal(
        "categoricalkriging", INPUT=layer(PAIR), REPEATS=1, **TYPED
    )


def test_no_sum_or_maximum_combines_analytes_unremarked(long_table):
    assert offered_filter(long_table, REPEATS=2) == "\"analyte\" = 'nitrate'"
    mapped(long_table, log := Log(), REPEATS=1, FILTER="date = '2024-03-01'")
    assert "combines rows that differ in analyte" in log.warnings


def test_a_map_for_each_analyte_and_date(keyed, tmp_path):
    common = {
        **keyed,
        **TYPED,
        "FIELDS": ["z"],
        "OUTPUT": tmp_path / "maps",
        "OUTPUT_TABLE": TEMPORARY,
    }
    made = run("mapfields", **common, GROUP_BY=["analyte", "date"])
    assert column(made["OUTPUT_TABLE"], "group") == [
        f"{name} · {day}" for name in ("lead", "nitrate") for day in DAYS
    ]
    for file, values in zip(made["ESTIMATES"], (Z, Z + 5, 10 * Z, 10 * Z + 5)):
        np.testing.assert_allclose(band(file), clean(values), rtol=1e-5)
    scales = [
        re.findall(r'<item [^>]*value="([^"]*)"', Path(file).with_suffix(".qml").read_text())
        for file in made["ESTIMATES"]
    ]
    assert scales[0] == scales[1] != scales[2] == scales[3]


@pytest.mark.parametrize("name", ["date", "a;b"])
def test_a_saved_model_may_group_by_one_field_as_plain_text(tmp_path, name):
    rows = [f"{x},{y},{day},{z}" for (x, y), z in zip(XY, Z) for day in (1, 2)]
    step, model = (
        QgsProcessingModelChildAlgorithm("indikrig:mapfields"),
        QgsProcessingModelAlgorithm("a", "b"),
    )
    given = {
        **TYPED,
        "INPUT": saved(tmp_path / "a.csv", [f"x,y,{name},z", *rows], []),
        "FIELDS": ["z"],
        "GROUP_BY": name,
    }
    for key, value in {**given, "OUTPUT": str(tmp_path / "maps")}.items():
        step.addParameterSources(
            key, [QgsProcessingModelChildParameterSource.fromStaticValue(value)]
        )
    identifier = model.addChildAlgorithm(step)
    assert model.toFile(str(tmp_path / "a.model3")) and model.fromFile(str(tmp_path / "a.model3"))
    assert not re.search(
        "GROUP_BY|each value|FILTER|REPEATS|place", str(model.validateChildAlgorithm(identifier)[1])
    )
    processing.run(model, {})
    assert sorted(file.name for file in (tmp_path / "maps").glob("*estimate.tif")) == [
        "z_1_estimate.tif",
        "z_2_estimate.tif",
    ]


@pytest.mark.parametrize("method", [0, 1])
def test_the_table_of_maps_agrees_with_the_log_on_noise(method):
    for seed in (11, 20, 25):
        log, noise = Log(), np.random.default_rng(seed).lognormal(2, 0.5, 30)
        samples = layer(np.c_[XY[:30], noise].tolist())
        made = run(
            "mapfields",
            log,
            INPUT=samples,
            FIELDS=["z"],
            METHOD=method,
            PIXEL_SIZE=200,
            OUTPUT=TEMPORARY,
            OUTPUT_TABLE=TEMPORARY,
        )
        assert "pure nugget" in log.warnings and column(made["OUTPUT_TABLE"], "dependence") == [
            "none"
        ]


def test_a_date_is_quoted_as_a_date():
    assert 'holds "2021-03-04"' in refusal(
        "kriging", INPUT=layer([(0, 0, QDate(2021, 3, 4))], "z:date"), **TYPED
    )


def test_a_column_of_qualifiers_in_a_table_and_in_a_layer(tmp_path):
    rows = [(0, 0, 2, "U"), (10, 0, 3, None)]
    table = saved(tmp_path / "a.csv", ["x;y;z;z_flag"], [(0, 0, 2, "U"), (10, 0, 3, "")])
    for samples in (table, layer(rows, "z:double z_flag:string"), QgsVectorLayer(table)):
        log = Log()
        assert "z_flag marks 1" in refusal("kriging", INPUT=samples, **TYPED)
        assert (
            krige_at(samples, 5, 0, log, AS_GIVEN=True)[0] == pytest.approx(2.5)
            and "z_flag marks 1" in log.warnings
        )
        assert krige_at(samples, 5, 0, CENSORED=1)[0] == pytest.approx(2)


def two_kinds(tmp_path, first, second):
    rows = [
        (x, y, label, z + more)
        for (x, y), z in zip(XY, Z)
        for label, more in ((first, 3), (second, 0))
    ]
    return saved(tmp_path / "a.csv", ["x;y;k;z"], rows)


@pytest.mark.parametrize(
    ("first", "second", "expression"),
    [
        ("25/11/23", "10/03/24", "k >= '2024-01-01'"),
        ("25-Nov-2023", "10-Mar-2024", "k >= '2024-01-01'"),
        ("20231125", "20240310", "k >= '2024-01-01'"),
        ("4/1/2024 10:30 AM", "3/31/2024 9:00 PM", "k <= '2024-03-31'"),
        ("31/03/2024 09:00", "31/03/2024 15:00", "k > '31/03/2024 12:00'"),
        ("25/11/2023", "10/03/2024", "to_date(k, 'dd/MM/yyyy') > to_date('2024-01-01')"),
        ("1.10", "1.1", "k = '1.1'"),
    ],
)
def test_a_filter_compares_dates_as_dates_and_labels_as_labels(tmp_path, first, second, expression):
    np.testing.assert_allclose(
        mapped(two_kinds(tmp_path, first, second), FILTER=expression), clean(), rtol=1e-6
    )


def test_a_filter_that_would_mislead_says_so(tmp_path):
    assert "only dates" in refusal(
        "kriging",
        INPUT=two_kinds(tmp_path, "spring 23", "1/3/2024"),
        FILTER="k > '2024-01-01'",
        **TYPED,
    )
    for as_given, rows in ((False, 80), (True, 40)):
        mapped(
            two_kinds(tmp_path, "LEAD", "Lead"),
            log := Log(),
            FILTER="k = 'Lead'",
            AS_GIVEN=as_given,
        )
        assert f"keeps {rows} of 80" in log.infos and 'letter case for "LEAD"' in log.warnings


def test_an_offered_filter_keeps_the_one_in_force(long_table):
    offered = offered_filter(long_table, FILTER="analyte = 'lead'")
    np.testing.assert_allclose(mapped(long_table, FILTER=offered), clean(), rtol=1e-6)


def test_sampling_times_are_grouped_by_day(tmp_path):
    rows = [
        (x, y, f"0{day}/03/2024 08:{well:02}", z)
        for well, ((x, y), z) in enumerate(zip(XY, Z))
        for day in (1, 2)
    ]
    file = saved(tmp_path / "a.csv", ["x;y;date;z"], rows)
    assert (
        len(run("mapfields", INPUT=file, FIELDS=["z"], GROUP_BY="date", **TYPED)["ESTIMATES"]) == 2
    )


def test_keys_that_lost_their_zeros_still_match(tmp_path):
    wells = layer([(0, 0, "001"), (10, 0, "2.0")], "id:string")
    assert krige_at(
        saved(tmp_path / "a.csv", ["id;z"], [(1, 1), (2, 3)]), 5, 0, PLACES=wells, ID_FIELD="id"
    )[0] == pytest.approx(2)


def test_what_stands_for_a_limit_is_no_code_and_no_empty_row():
    texts, log = (
        [">2400" if row < 4 else "<0.5" if row < 8 else str(z) for row, z in enumerate(Z)],
        Log(),
    )
    for rule in (1, 3):
        mapped(
            layer([(x, y, text) for (x, y), text in zip(XY, texts)], "z:string"),
            log,
            CENSORED=rule,
            NODATA_VALUE=2400,
        )
    assert "looks like a code" not in log.warnings and "have no value" not in log.warnings


def joined(tmp_path, results, places, log=None, **parameters):
    """Map the wells, which `results` and `places` name in the columns that they describe."""
    tables = {}
    for name, columns, rest, cells in (("a", results, "z", Z[:, None]), ("b", places, "x;y", XY)):
        rows = [(*(key(well) for key in columns.values()), *cells[well]) for well in range(len(Z))]
        tables[name] = saved(tmp_path / f"{name}.csv", [";".join([*columns, rest])], rows)
    return mapped(tables["a"], log, PLACES=tables["b"], **parameters)


@pytest.mark.parametrize(
    "typed", [{}, {"ID_FIELD": "Station No."}, {"PLACES_ID_FIELD": "station_no"}]
)
def test_keys_may_differ_in_spaces_case_and_punctuation(tmp_path, typed):
    got = joined(tmp_path, {"Station No.": str}, {"station_no": str}, **typed)
    np.testing.assert_allclose(got, clean(), rtol=1e-6)


@pytest.mark.parametrize("code", ["P{}".format, lambda well: 11450000 + 370 * well])
def test_keys_of_different_names_are_found_by_their_values(tmp_path, code):
    log, title = Log(), "Creek {}".format
    got = joined(tmp_path, {"site": code, "title": title}, {"ref": code, "label": title}, log)
    np.testing.assert_allclose(got, clean(), rtol=1e-6)
    assert '"site" of the samples is matched with "ref"' in log.infos


def test_values_that_match_by_chance_or_in_two_ways_are_no_key(tmp_path):
    with pytest.raises(QgsProcessingException, match="Say which field"):
        joined(tmp_path, {"bottle": str}, {"number": str})
    code = "P{}".format
    with pytest.raises(QgsProcessingException, match="site = ref or by site = next"):
        joined(tmp_path, {"site": code}, {"ref": code, "next": lambda well: code(well + 1)})


def test_idle_stations_and_blanks_raise_no_warning(tmp_path):
    stations = [(f"P{well}", "Creek", x, y) for well, (x, y) in enumerate(XY)]
    stations[5:5] = [("Old weir", "Closed", "", "")]
    stations += [("P77", "", "", "")]
    rows = [(f"P{well}", "Normal Sample", z) for well, z in enumerate(Z)]
    rows += [("Field QC", "Field Blank", 0)] * 2
    results = saved(tmp_path / "a.csv", ["site;Sample Type;z"], rows)
    places, log = saved(tmp_path / "b.csv", ["site;name;x;y"], stations), Log()
    got = mapped(results, log, PLACES=places, INPUT_CRS="EPSG:31982")
    np.testing.assert_allclose(got, clean(), rtol=1e-6)
    assert "skipped" not in log.warnings
    assert "2 rows have no place, and were skipped: the column Sample Type" in log.infos

    stations += [("Surveyed in 2019", "", "", "")]
    places, log = saved(tmp_path / "c.csv", ["site;name;x;y"], stations), Log()
    mapped(results, log, PLACES=places)
    assert re.search(r"The lines 44 of .*\(PLACES\) hold notes", log.warnings)


def kind_of_well(well):
    return ("dug", "bored")[well % 2]


@pytest.mark.parametrize("name_in_places", ["Well No", "ref"])
def test_a_shared_column_of_classes_does_not_hide_the_key(tmp_path, name_in_places):
    number = (lambda well: 63300 + well) if name_in_places == "Well No" else "P{}".format
    results = {"Type": kind_of_well, "Well No": number}
    places = {"Type": kind_of_well, name_in_places: number}
    got = joined(tmp_path, results, places, log := Log())
    np.testing.assert_allclose(got, clean(), rtol=1e-6)
    assert f'"Well No" of the samples is matched with "{name_in_places}"' in log.infos


def wells_in_degrees(in_three_cells, mistyped=7):
    """Return a header and rows of wells, of which one has 95 seconds."""
    form = "{};{};{}" if in_three_cells else "{}°{}'{}''"
    rows = [
        (
            f"P{well}",
            form.format(11, well % 7, well),
            form.format(77, well // 7, 95 if well == mistyped else well),
            z,
        )
        for well, z in enumerate(Z)
    ]
    header = "well;lat;min;sec;lon;minutes;seconds;z" if in_three_cells else "well;lat;lon;z"
    return [header], rows


@pytest.mark.parametrize("in_three_cells", [False, True])
def test_a_mistyped_coordinate_stops_only_a_run_that_uses_its_row(tmp_path, in_three_cells):
    sheet = saved(tmp_path / "a.csv", *wells_in_degrees(in_three_cells))
    right = saved(tmp_path / "b.csv", *wells_in_degrees(in_three_cells, mistyped=None))
    others = {"FILTER": "well <> 'P7'", "PIXEL_SIZE": 0.01}
    np.testing.assert_array_equal(mapped(sheet, log := Log(), **others), mapped(right, **others))
    assert "cannot be read: 9." in log.infos
    for chosen in ("", "well <> 'P8'"):
        assert "Line 9 has" in refusal("kriging", INPUT=sheet, FILTER=chosen, **TYPED)


def test_a_mistyped_place_stops_only_a_run_that_uses_it(tmp_path):
    header, rows = wells_in_degrees(in_three_cells=False)
    places = saved(tmp_path / "a.csv", ["well;lat;lon"], [row[:3] for row in rows])
    results = saved(tmp_path / "b.csv", ["well;z"], [(row[0], row[3]) for row in rows])
    others = {"FILTER": "well <> 'P7'", "PIXEL_SIZE": 0.01}
    np.testing.assert_array_equal(
        mapped(results, PLACES=places, **others),
        mapped(saved(tmp_path / "c.csv", header, rows), **others),
    )
    assert "(PLACES): Line 9 has" in refusal("kriging", INPUT=results, PLACES=places, **TYPED)


def test_primes_that_a_spreadsheet_saved_as_question_marks_are_read(tmp_path):
    header, rows = wells_in_degrees(in_three_cells=False, mistyped=None)
    lost = [[re.sub("'+", "?", str(cell)) for cell in row] for row in rows]
    np.testing.assert_array_equal(
        mapped(saved(tmp_path / "a.csv", header, lost), PIXEL_SIZE=0.01),
        mapped(saved(tmp_path / "b.csv", header, rows), PIXEL_SIZE=0.01),
    )

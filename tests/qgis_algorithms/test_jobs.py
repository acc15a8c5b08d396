"""Many maps, zones, screening and sampling plans, as users run them."""

import contextlib
import itertools
import re
import threading
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal, ogr
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsDistanceArea,
    QgsGeometry,
    QgsProcessingException,
    QgsProject,
    QgsRasterLayer,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QDate
from scipy import stats

from fields import lattice, rough_waves, surface
from in_qgis import TEMPORARY, Log, band, boxes, column, layer, raster, refusal, run, shipped
from indikrig.core.models.values import FittedKriging

XY, Z = surface(60)
GRID = {"EXTENT": "0,100,0,100", "PIXEL_SIZE": 5}
UTM = {"left": 5e5, "top": 7.5e6, "size": 10}
RAMP = np.tile(np.arange(100.0), (100, 1)) + 0.5


@pytest.fixture
def sheet(tmp_path):
    lines = [
        f"{x};{y};{z};{np.exp(z - 9) if row % 5 else ''};7;abc;{z * z}"
        for row, ((x, y), z) in enumerate(zip(XY, Z))
    ]
    (tmp_path / "sheet.csv").write_text(
        "\n".join(["x;y;Ca/Mg;ca mg;../<b>;notes;CON", *lines]), encoding="utf-8"
    )
    return {"INPUT": tmp_path / "sheet.csv", "INPUT_CRS": "EPSG:32723"}


@pytest.mark.parametrize(
    ("method", "tool", "error"), [(0, "kriging", "variance"), (1, "indicatorkriging", "iqr")]
)
def test_each_map_and_row_equals_its_single_run(sheet, tmp_path, method, tool, error):
    fields, folder, log = ["Ca/Mg", "notes", "ca mg", "absent"], tmp_path / "new" / "maps", Log()
    out = run(
        "mapfields",
        log,
        **sheet,
        FIELDS=fields,
        METHOD=method,
        **GRID,
        OUTPUT=folder,
        OUTPUT_TABLE="memory:",
    )
    assert [Path(file).name for file in out["ESTIMATES"]] == [
        "ca_mg_estimate.tif",
        "ca_mg_2_estimate.tif",
    ]
    table = [feature.attributeMap() for feature in out["OUTPUT_TABLE"].getFeatures()]
    for row, file, values in zip(
        table[::2], out["ESTIMATES"], (Z, np.exp(Z - 9)[np.arange(60) % 5 > 0])
    ):
        single = run(
            tool,
            **sheet,
            FIELD=row["field"],
            **GRID,
            **dict.fromkeys(("OUTPUT", f"OUTPUT_{error.upper()}"), TEMPORARY),
        )
        np.testing.assert_array_equal(band(file), band(single["OUTPUT"]))
        np.testing.assert_array_equal(
            band(file.replace("estimate", error)), band(single[f"OUTPUT_{error.upper()}"])
        )
        scores, fit = (
            run(name, **sheet, FIELD=row["field"], VARIABLE=method)
            for name in ("crossvalidate", "fitvariogram")
        )
        wanted = {
            name: {**scores, **fit}[name.upper()]
            for name in ("rmse", "me", "mae", "r", "msse", "crps", "nugget", "sill", "range")
        }
        wanted.update(
            count=len(values),
            mean=values.mean(),
            median=np.median(values),
            cv=100 * stats.variation(values, ddof=1),
        )
        wanted.update(cover_90=scores["COVERAGE_90"], nugget_pct=100 * fit["NUGGET"] / fit["SILL"])
        assert {name: row[name] for name in wanted} == pytest.approx(wanted, rel=1e-3)
        assert (
            row["dependence"]
            == ("strong", "moderate", "weak")[np.searchsorted([25, 75], row["nugget_pct"])]
        )
    assert "not numeric" in table[1]["problem"] and 'no field "absent"' in table[3]["problem"]
    assert "notes: Not mapped" in log.warnings and len(list(folder.iterdir())) == 8


def test_a_folder_keeps_what_the_run_does_not_write(sheet, tmp_path):
    folder = tmp_path / "maps"
    folder.mkdir()
    for name in ("mine.tif", "notes_estimate.tif"):
        (folder / name).write_text("mine")
    out = run(
        "mapfields",
        **sheet,
        FIELDS=["notes", "../<b>", "CON"],
        PIXEL_SIZE=5,
        OUTPUT=folder,
        OUTPUT_REPORT=folder / "r.html",
    )
    assert [Path(file).name for file in out["ESTIMATES"]] == ["b_estimate.tif", "con__estimate.tif"]
    assert {(folder / name).read_text() for name in ("mine.tif", "notes_estimate.tif")} == {"mine"}
    report = (folder / "r.html").read_text(encoding="utf-8")
    # A sheet for each of two maps, with its error beside it, and one for the technical part.
    assert (report.count("class=sheet"), report.count("data:image/png")) == (
        3,
        4,
    ) and "../<b>" not in report
    assert "No field could be mapped. notes" in refusal(
        "mapfields", **sheet, FIELDS=["notes"], OUTPUT=tmp_path / "none" / "x"
    )
    assert not (tmp_path / "none").exists()


def test_the_log_finishes_with_one_field_before_it_speaks_of_the_next(sheet, tmp_path):
    fields, said = ["Ca/Mg", "notes", "ca mg", "CON"], []

    class InOrder(Log):
        def pushInfo(self, text):
            said.append(text)

    run("mapfields", InOrder(), **sheet, FIELDS=fields, **GRID, OUTPUT=tmp_path / "maps")
    subjects = [
        text.partition(": ")[0]
        for text in itertools.takewhile(lambda text: "Summary" not in text, said)
    ]
    assert [name for name, _ in itertools.groupby(one for one in subjects if one in fields)] == [
        "Ca/Mg",
        "ca mg",
        "CON",
    ]
    assert sum(text.startswith("CON: Fitted variogram") for text in said) == 1


def test_a_cancel_stops_the_fit_of_a_later_field(sheet, tmp_path, monkeypatch):
    log, begun, ended = Log(), itertools.count(), threading.Event()

    def second_never_ends(spec, data, monitor, of=FittedKriging.of):
        if data.name == "Ca/Mg":
            return of(spec, data, monitor)
        next(begun)
        log.cancel()
        try:
            while not ended.wait(0.01):
                monitor.check()
        finally:
            ended.set()

    monkeypatch.setattr(FittedKriging, "of", second_never_ends)
    with contextlib.suppress(QgsProcessingException):
        run("mapfields", log, **sheet, FIELDS=["Ca/Mg", "CON"], **GRID, OUTPUT=tmp_path / "maps")
    assert ended.wait(30) and next(begun) == 1


def test_the_maps_of_one_field_come_in_order_on_one_grid_and_one_scale(tmp_path):
    dates = {QDate(2024, 10, 1): 3, QDate(2023, 12, 1): 1, QDate(2024, 2, 1): 2}
    rows = [
        (x, y, date, factor * z)
        for date, factor in dates.items()
        for (x, y), z in zip(XY, Z.tolist())
        if x < 40 * factor
    ]
    gauges = layer(
        [*rows, (1, 1, QDate(2025, 1, 1), 5.0), (2, 2, None, 5.0)], "day:date rain:double"
    )
    out = run(
        "mapfields",
        INPUT=gauges,
        FIELDS=["rain"],
        GROUP_BY="day",
        PIXEL_SIZE=5,
        OUTPUT=tmp_path,
        OUTPUT_TABLE="memory:",
    )
    assert column(out["OUTPUT_TABLE"], "group") == [
        "2023-12-01",
        "2024-02-01",
        "2024-10-01",
        "2025-01-01",
    ]
    assert np.array(list(map(band, out["ESTIMATES"]))).mean(axis=(1, 2)) == pytest.approx(
        Z.mean() * np.arange(1, 4), rel=0.05
    )
    maps = list(map(QgsRasterLayer, out["ESTIMATES"]))
    assert {
        (one.renderer().classificationMin(), one.renderer().classificationMax()) for one in maps
    } == {(10, 40)}


def test_an_empty_sheet_is_not_blamed_on_its_groups(tmp_path):
    said = refusal(
        "mapfields",
        INPUT=layer([], "z:double day:string"),
        FIELDS=["z"],
        GROUP_BY="day",
        OUTPUT=tmp_path,
    )
    assert "has no points" in said and "GROUP_BY" not in said


def zones(log=None, **parameters):
    out = run("zones", log, **{"OUTPUT": "memory:", **parameters})
    made = QgsVectorLayer(out["OUTPUT"]) if isinstance(out["OUTPUT"], str) else out["OUTPUT"]
    return out, list(made.getFeatures())


def test_zones_between_limits_have_their_labels_hectares_and_means(tmp_path):
    out, found = zones(
        INPUT=[raster(tmp_path / "pH.tif", RAMP, **UTM)],
        BREAKS="19.5 50 200",
        OUTPUT_RASTER=TEMPORARY,
    )
    assert [one.attributes() for one in found] == [
        [1, "≤ 19.5", pytest.approx(20), pytest.approx(10)],
        [2, "19.5 – 50", pytest.approx(30), pytest.approx(35)],
        [3, "50 – 200", pytest.approx(50), pytest.approx(75)],
    ]
    assert [one.geometry().area() for one in found] == [2e5, 3e5, 5e5] and out["ZONE_COUNT"] == 3
    np.testing.assert_array_equal(band(out["OUTPUT_RASTER"]), 1 + np.digitize(RAMP, [20, 50]))


@pytest.mark.parametrize(
    ("epsg", "left", "top", "size"),
    [(4326, -47, -50, 0.1), (3857, -5e6, -6e6, 1e3), (2227, 6e6, 2e6, 30)],
)
def test_hectares_are_those_on_the_ground(tmp_path, epsg, left, top, size):
    out, found = zones(
        INPUT=[raster(tmp_path / "a.tif", RAMP.T, left, top, size, epsg)], BREAKS="40"
    )
    measure = QgsDistanceArea()
    measure.setSourceCrs(out["OUTPUT"].crs(), QgsProject.instance().transformContext())
    measure.setEllipsoid("WGS84")
    wanted = [measure.measureArea(one.geometry().densifyByCount(50)) / 1e4 for one in found]
    assert [one["area_ha"] for one in found] == pytest.approx(wanted, rel=1e-3)


@pytest.mark.parametrize("least", [None, 0.2])
def test_noisy_zones_are_valid_and_leave_no_gap_or_overlap(tmp_path, least):
    noise = np.random.default_rng(0).normal(size=(2, 40, 40)) + 1.5 * rough_waves(
        lattice(40), 60
    ).reshape(40, 40)
    noise[1, :5, :8] = np.nan
    inputs = [
        raster(tmp_path / f"{number}.tif", values, **UTM) for number, values in enumerate(noise)
    ]
    (_, found), (_, again) = (zones(INPUT=inputs, ZONE_COUNT=3, MIN_AREA=least) for _ in range(2))
    shapes = [one.geometry() for one in found]
    assert all(shape.isGeosValid() for shape in shapes) and [one.attributes() for one in found] == [
        one.attributes() for one in again
    ]
    assert (
        QgsGeometry.unaryUnion(shapes).area() == sum(shape.area() for shape in shapes) == 1560 * 100
    )
    assert (
        min(part.area() for shape in shapes for part in shape.asGeometryCollection()) >= 2000
    ) == bool(least)


def test_rasters_on_other_grids_are_aligned_and_the_report_shows_both_indices(tmp_path):
    fine, log = raster(tmp_path / "a.tif", RAMP // 50 + RAMP / 1e3, **UTM), Log()
    coarse = raster(tmp_path / "b.tif", np.array([[0, 0], [900, 900]]), 5e5, 7.5e6, 500)
    out, found = zones(log, INPUT=[fine, coarse], OUTPUT_REPORT=TEMPORARY)
    assert [(one["area_ha"], one["mean_b"]) for one in found] == [
        pytest.approx((25, mean)) for mean in (0, 900, 0, 900)
    ]
    assert "b is on another grid" in log.warnings and "Recommended number of zones: 4" in log.infos
    assert re.search(
        r">FPI</th><th>NCE<.*chosen\"><td>4<",
        Path(out["OUTPUT_REPORT"]).read_text(encoding="utf-8"),
        re.DOTALL,
    )


def test_a_class_map_keeps_its_labels():
    samples = layer([(x, y, "areia" if x < 50 else "argila") for x, y in XY], "soil:string")
    classes = run("categoricalkriging", INPUT=samples, FIELD="soil", **GRID, OUTPUT=TEMPORARY)[
        "OUTPUT"
    ]
    found = zones(INPUT=[classes])[1]
    assert [(one["label"], one["area_ha"]) for one in found] == [
        (label, pytest.approx((band(classes) == code).sum() / 400))
        for code, label in ((1, "areia"), (2, "argila"))
    ]


def test_a_shapefile_suits_a_controller(tmp_path):
    log, inputs = Log(), [raster(tmp_path / "Matéria orgânica.tif", RAMP + RAMP.T, **UTM)]
    _, found = zones(
        log,
        INPUT=inputs,
        BREAKS="100",
        RATES="80 120",
        TARGET_CRS="EPSG:4326",
        OUTPUT=tmp_path / "rx.shp",
    )
    assert (
        found[0].fields().names() == ["zone", "label", "area_ha", "rate", "m_materi"]
        and not log.warnings
    )
    assert [(one["label"], one["rate"]) for one in found] == [("<= 100", 80), ("> 100", 120)]
    first, second = (one.geometry() for one in found)
    assert (
        first.boundingBox().xMinimum() == pytest.approx(-45)
        and first.intersection(second).area() == 0
    )


@pytest.mark.parametrize(
    ("parameters", "words"),
    [
        ({"BREAKS": "50 20"}, "ascending"),
        ({"BREAKS": "50", "ZONE_COUNT": 4}, "for one raster"),
        ({"BREAKS": "50", "RATES": "1 2 3"}, "There are 2 zones"),
    ],
)
def test_zones_refuse(tmp_path, parameters, words):
    assert words in refusal(
        "zones", INPUT=[raster(tmp_path / "a.tif", RAMP, **UTM)], OUTPUT="memory:", **parameters
    )


def test_rasters_that_do_not_overlap_are_refused(tmp_path):
    assert "no cell with a value in all" in refusal(
        "zones", INPUT=[raster(tmp_path / "a.tif", RAMP, **UTM), raster(tmp_path / "b.tif", RAMP)]
    )


@pytest.mark.parametrize("as_table", [False, True])
def test_screening_keeps_every_row_in_order(tmp_path, as_table):
    rows = [(5e5 + x, 75e5 + y, z) for (x, y), z in zip(XY, Z.tolist())]
    rows[3:8] = (
        (5e4, 75e5, 10.0),
        (None, 10.0),
        (*rows[5][:2], 99.0),
        (*rows[6][:2], None),
        (5e5 - 20, 75e5, 10.5),
    )
    samples = layer([(*row, number) for number, row in enumerate(rows)], "z:double id:integer")
    if as_table:
        lines = (
            ",".join(str(cell or "") for cell in (*[None] * (3 - len(row)), *row)) + f",{number}"
            for number, row in enumerate(rows)
        )
        (samples := tmp_path / "a.csv").write_text("\n".join(["x,y,z,id", *lines]))
    usual = {
        "FIELD": "z",
        "INPUT_CRS": "EPSG:32723",
        "MASK": boxes((5e5, 75e5, 5e5 + 100, 75e5 + 100)),
    }
    out = run(
        "screensamples",
        INPUT=samples,
        **usual,
        OUTPUT="memory:",
        OUTPUT_KEPT="memory:",
        OUTPUT_REPORT=TEMPORARY,
    )
    reasons = {
        row: reason.partition(" (")[0]
        for row, reason in enumerate(column(out["OUTPUT"], "reason"))
        if reason
    }
    assert reasons == {
        3: "far from all the other samples",
        4: "has no place",
        5: "far above the other values",
        7: "outside the mask",
    }
    assert (
        np.flatnonzero(column(out["OUTPUT"], "suspect")).tolist() == list(reasons)
        and out["SUSPECT_COUNT"] == 4
    )
    assert list(map(int, column(out["OUTPUT_KEPT"], "id"))) == [
        row for row in range(60) if row not in reasons
    ]
    assert "Of the 60 rows, 4 are suspect (6.7%)" in Path(out["OUTPUT_REPORT"]).read_text(
        encoding="utf-8"
    )


def places(made):
    return np.array([list(one.geometry().asPoint()) for one in made.getFeatures()])


def test_a_plan_with_a_typed_model_needs_no_values_and_its_first_samples_stay():
    usual = {
        "INPUT": layer(np.c_[XY, Z][XY[:, 0] < 50].tolist()),
        "MASK": boxes((0, 0, 100, 100)),
        "VARIOGRAM": "spherical(1, 40)",
    }
    few, more = (
        run("plansamples", **usual, **own, OUTPUT="memory:")
        for own in ({"COUNT": 4}, {"COUNT": 9, "FIELD": "z"})
    )
    np.testing.assert_array_equal(places(few["OUTPUT"]), places(more["OUTPUT"])[:4])
    assert places(few["OUTPUT"])[:, 0].min() > 55 and column(few["OUTPUT"], "rank") == [1, 2, 3, 4]
    assert sum(column(few["OUTPUT"], "gain")) == pytest.approx(few["GAIN"])


@pytest.mark.parametrize("suffix", ["gpx", "kml"])
def test_a_first_survey_from_a_mask_opens_in_a_gps(tmp_path, suffix):
    usual = {
        "MASK": boxes((5e5, 75e5, 5e5 + 900, 75e5 + 900)),
        "VARIOGRAM": "spherical(1, 500)",
        "COUNT": 9,
        "MIN_DISTANCE": 200,
    }
    plan = run("plansamples", **usual, OUTPUT="memory:", OUTPUT_REPORT=TEMPORARY)["OUTPUT"]
    assert min(np.linalg.norm(a - b) for a, b in itertools.combinations(places(plan), 2)) >= 200
    file = ogr.Open(run("plansamples", **usual, OUTPUT=tmp_path / f"plan.{suffix}")["OUTPUT"])
    points = list(file.GetLayer(0))
    degrees = np.c_[column(plan, "longitude"), column(plan, "latitude")]
    np.testing.assert_allclose(
        [one.GetGeometryRef().GetPoint_2D() for one in points], degrees, atol=1e-7
    )
    assert np.abs(degrees - (-44.995, -22.6)).max() < 0.01 and [
        one.GetField("name") for one in points
    ] == list("123456789")


@pytest.mark.parametrize(
    ("parameters", "words"),
    [
        ({}, "needs a model"),
        ({"VARIOGRAM": "spherical(1, 9)"}, "needs its area"),
        ({"INPUT": shipped(), "FIELD": "zinc", "MIN_DISTANCE": 1e5}, "No place is as far"),
        ({"INPUT": shipped(), "FIELD": "zinc", "THRESHOLDS": "1e9"}, "no cell is uncertain"),
    ],
)
def test_a_plan_refuses(parameters, words):
    assert words in refusal("plansamples", OUTPUT="memory:", **parameters)


def test_simulated_areas_are_told_in_hectares():
    log, samples = Log(), layer(np.c_[XY + np.array([6e6, 2e6]), Z].tolist(), crs="EPSG:2227")
    out = run(
        "simulate",
        log,
        INPUT=samples,
        FIELD="z",
        REALIZATIONS=5,
        PIXEL_SIZE=10,
        OUTPUT_AREAS="memory:",
    )
    hectares = out["AREA_MEAN"] * 0.3048**2 / 1e4
    assert (
        np.mean(column(out["OUTPUT_AREAS"], "area_ha")) == pytest.approx(hectares)
        and f": {hectares:.4g} ha," in log.infos
    )


def test_no_crs_stays_none_and_is_never_taken_for_degrees(tmp_path):
    bare = {"INPUT": layer(np.column_stack([XY, Z]).tolist()), "FIELD": "z"}
    bare["INPUT"].setCrs(QgsCoordinateReferenceSystem())
    assert not run("screensamples", **bare, OUTPUT_KEPT=TEMPORARY)["OUTPUT_KEPT"].crs().isValid()
    assert "needs a CRS" in refusal("plansamples", **bare, OUTPUT=tmp_path / "plan.kml")
    beyond_the_pole = raster(tmp_path / "a.tif", RAMP, 0, 120, 1, 4326)
    assert "cannot be in longitude" in refusal(
        "zones", INPUT=[beyond_the_pole], BREAKS="5", OUTPUT=TEMPORARY
    )


@pytest.mark.parametrize(("others", "suspects"), [([0.1, 0.3, 0.5, 500], 1), ([500], 0)])
def test_a_wild_value_among_ties_is_never_passed_in_silence(tmp_path, others, suspects):
    values, log = np.r_[others, np.zeros(60 - len(others))], Log()
    samples = layer(np.column_stack([XY, values]).tolist())
    assert (
        run("screensamples", log, INPUT=samples, FIELD="z", OUTPUT_REPORT=tmp_path / "a.html")[
            "SUSPECT_COUNT"
        ]
        == suspects
    )
    assert "equal but for 500" in log.warnings and "equal but for 500" in (
        tmp_path / "a.html"
    ).read_text("utf-8")


def test_a_fields_file_is_its_own_whichever_others_are_chosen(sheet, tmp_path):
    made = [
        run("mapfields", **sheet, **GRID, FIELDS=[name], OUTPUT=tmp_path)["ESTIMATES"]
        for name in ("ca mg", "Ca/Mg")
    ]
    assert [Path(path).name for (path,) in made] == ["ca_mg_2_estimate.tif", "ca_mg_estimate.tif"]


def test_a_constant_field_has_no_model_and_a_table_no_shapefile(sheet, tmp_path):
    usual = {**sheet, **GRID, "FIELDS": ["../<b>"], "OUTPUT": tmp_path}
    table = run("mapfields", **usual, OUTPUT_TABLE=TEMPORARY)["OUTPUT_TABLE"]
    assert (
        column(table, "mean") == [7]
        and np.isnan([*column(table, "sill"), *column(table, "rmse")]).all()
    )
    assert "format .shp cannot hold" in refusal(
        "mapfields", **usual, OUTPUT_TABLE=tmp_path / "table.shp"
    )


def test_a_scaled_value_at_a_limit_belongs_below(tmp_path):
    tenths = raster(tmp_path / "a.tif", (RAMP + 0.5) * 0.1, **UTM)
    assert column(
        run("zones", INPUT=[tenths], BREAKS="0.3 0.7", OUTPUT=TEMPORARY)["OUTPUT"], "area_ha"
    ) == pytest.approx([3, 4, 93])


def test_oblong_cells_leave_no_slivers_in_another_crs(tmp_path):
    path = raster(tmp_path / "a.tif", np.random.default_rng(0).normal(size=(20, 20)), **UTM)
    gdal.Open(path, gdal.GA_Update).SetGeoTransform((5e5, 10, 0, 7.5e6, 0, -7))
    made = run("zones", INPUT=[path], BREAKS="-0.5 0.5", TARGET_CRS="EPSG:4326", OUTPUT=TEMPORARY)[
        "OUTPUT"
    ]
    whole = QgsGeometry.unaryUnion([one.geometry() for one in made.getFeatures()])
    assert len(whole.asPolygon()) == 1

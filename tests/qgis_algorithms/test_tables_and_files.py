"""Tables, masks, covariates and outputs as users really have them."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal, ogr, osr
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeatureRequest,
    QgsProcessingContext,
    QgsRasterLayer,
    QgsRasterRange,
    QgsVectorLayer,
)

from fields import ROOT, surface
from in_qgis import (
    ALGORITHMS,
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

XY, Z = surface(30)
UTM, DEGREES = XY * 10 + (5e5, 7e6), XY / 1e4 + (-51, -27.1224)
TYPED = {"FIELD": "z", "VARIOGRAM": "nugget(0.1) + spherical(1, 500)"}
GRID = {**TYPED, "EXTENT": "0,100,0,100", "PIXEL_SIZE": 10}


def square(crs="EPSG:31982"):
    return layer(
        [("POLYGON((5e5 7e6,501000 7e6,501000 7001000,5e5 7001000,5e5 7e6))", 0)],
        crs=crs,
        geometry="Polygon",
    )


def samples(shift=0):
    return layer(np.c_[XY, Z + shift].tolist())


def raster(path, values, left=0, top=100, size=10, epsg=32723):
    dataset, crs = (
        gdal.GetDriverByName("GTiff").Create(str(path), *values.shape[::-1], 1, gdal.GDT_Int16),
        osr.SpatialReference(),
    )
    crs.ImportFromEPSG(epsg)
    dataset.SetGeoTransform((left, size, 0, top, 0, -size))
    dataset.SetProjection(crs.ExportToWkt())
    dataset.WriteRaster(0, 0, *values.shape[::-1], values.astype(np.int16).tobytes())
    return dataset


@pytest.mark.parametrize(
    ("header", "places", "options", "words"),
    [
        ("Longitude;Latitude", UTM, {}, "cannot be degrees"),
        ("x;y", DEGREES, {}, "taken to be in EPSG:4326"),
        ("x;y", UTM[:, ::-1], {}, "swapped"),
        ("lon;lat", DEGREES[:, ::-1], {}, "swapped"),
        ("lon;lat", -DEGREES, {}, "minus signs"),
        ("b;a", DEGREES, {"X_FIELD": "b", "Y_FIELD": "a", "INPUT_CRS": "EPSG:4674"}, ""),
    ],
)
def test_the_samples_are_found_where_the_mask_is(tmp_path, header, places, options, words):
    log, common = (
        Log(),
        {
            **TYPED,
            "MASK": square(),
            "TARGET_CRS": "EPSG:31982",
            "PIXEL_SIZE": 100,
            "OUTPUT": TEMPORARY,
        },
    )
    wanted = (
        layer(np.c_[UTM, Z].tolist(), crs="EPSG:31982")
        if places.max() > 999
        else layer(np.c_[DEGREES, Z].tolist(), crs="EPSG:4326")
    )
    got = run(
        "kriging",
        log,
        INPUT=saved(tmp_path / "a.csv", [header + ";z"], np.c_[places, Z]),
        **common,
        **options,
    )
    np.testing.assert_allclose(
        band(got["OUTPUT"]), band(run("kriging", INPUT=wanted, **common)["OUTPUT"]), rtol=1e-4
    )
    assert words in log.warnings


def test_targets_in_another_form_than_the_samples_are_found_too(tmp_path):
    targets = saved(tmp_path / "t.csv", ["x;y"], DEGREES[:5, ::-1])
    common = {
        **TYPED,
        "INPUT": layer(np.c_[UTM, Z].tolist(), crs="EPSG:31982"),
        "OUTPUT_SITES": TEMPORARY,
    }
    got, wanted = (
        column(run("kriging", TARGETS=given, **common)["OUTPUT_SITES"], "estimate")
        for given in (targets, layer(np.c_[DEGREES, Z][:5].tolist(), crs="EPSG:4326"))
    )
    assert got == pytest.approx(wanted)


def test_a_map_elsewhere_is_refused():
    assert "swapped" in refusal(
        "kriging",
        INPUT=layer(np.c_[UTM[:, ::-1], Z].tolist(), crs="EPSG:31982"),
        MASK=square(),
        OUTPUT=TEMPORARY,
        **TYPED,
    )


def test_a_stray_is_named_by_its_line_and_can_be_kept(tmp_path):
    file, log = (
        saved(tmp_path / "a.csv", ["Title", "x;y;z"], [*np.c_[UTM, Z], (500300, 700010, 5)]),
        Log(),
    )
    assert (
        run("crossvalidate", log, INPUT=file, **TYPED)["COUNT"] == 30
        and "33 (500300, 700010)" in log.warnings
    )
    assert run("crossvalidate", INPUT=file, KEEP_STRAYS=True, **TYPED)["COUNT"] == 31


@pytest.mark.parametrize("suffix", ["xlsx", "ods"])
def test_workbooks(tmp_path, suffix):
    titled = [
        ["Laudo", "de", "solo"],
        ["x", "y", "z"],
        ["m", "m", "%"],
        ["0", "0", "1,0"],
        ["10", "0", "3,0"],
    ]
    file = workbook(tmp_path / f"a.{suffix}", Capa=[["Cliente"], ["Boa Vista"]], Dados=titled)
    assert krige_at(file, 5, 0) == pytest.approx((2, 0.390625))
    assert krige_at(QgsVectorLayer(f"{file}|layername=Dados"), 5, 0, FIELD="solo", FIELD_NAME="z")[
        0
    ] == pytest.approx(2)
    numbers = workbook(
        tmp_path / f"b.{suffix}", Dados=[["x", "y", "z"], [0, 0, 1.001], [10, 0, 2.999]]
    )
    assert krige_at(numbers, 5, 0, DECIMAL_MARK=2)[0] == pytest.approx(2)


def test_the_encoding_of_a_layer_and_its_garbled_field(tmp_path):
    table = QgsVectorLayer(saved(tmp_path / "a.csv", ["x;y;Měď"], PAIR, "cp1250"))
    assert krige_at(table, 5, 0, FIELD=table.fields().names()[2])[0] == pytest.approx(2)
    table.setProviderEncoding("windows-1250")
    assert krige_at(table, 5, 0, FIELD="Měď")[0] == pytest.approx(2)


def test_a_file_with_several_layers_says_which_was_used(tmp_path):
    file, log = str(tmp_path / "a.gpkg"), Log()
    package = ogr.GetDriverByName("GPKG").CreateDataSource(file)
    for name in ("monday", "tuesday"):
        day = package.CreateLayer(name, geom_type=ogr.wkbPoint)
        day.CreateField(ogr.FieldDefn("z", ogr.OFTReal))
        for x, y, z in PAIR:
            feature = ogr.Feature(day.GetLayerDefn())
            feature.SetField("z", z)
            feature.SetGeometry(ogr.CreateGeometryFromWkt(f"POINT({x} {y})"))
            day.CreateFeature(feature)
    del day, package
    krige_at(file, 5, 0, log)
    assert '"monday", is used, and not: tuesday' in log.warnings


def test_masks_of_lines_and_vertices(tmp_path):
    def share(mask):
        return np.isfinite(
            band(run("kriging", INPUT=samples(), MASK=mask, OUTPUT=TEMPORARY, **GRID)["OUTPUT"])
        ).mean()

    rings = [
        "LINESTRING(0 0,100 0,100 100)",
        "LINESTRING(100 100,0 100,0 0)",
        "LINESTRING(20 20,70 20,70 70,20 70,20 20)",
    ]
    assert share(layer([(ring, 0) for ring in rings], geometry="LineString")) == 0.75
    assert share(saved(tmp_path / "m.txt", [], [(0, 0), (100, 0), (100, 30), (0, 30)])) == 0.3
    assert "not closed" in refusal(
        "kriging",
        INPUT=samples(),
        MASK=layer([(rings[0], 0)], geometry="LineString"),
        OUTPUT=TEMPORARY,
        **GRID,
    )


def test_invalid_polygons_of_a_mask_are_skipped_if_processing_is_set_to():
    context, shapes = (
        QgsProcessingContext(),
        ["POLYGON((0 0,100 0,100 20,0 20,0 0))", "POLYGON((0 40,100 100,100 40,0 100,0 40))"],
    )
    context.setInvalidGeometryCheck(QgsFeatureRequest.InvalidGeometryCheck.GeometrySkipInvalid)
    parameters = {
        "INPUT": samples(),
        "MASK": layer([(shape, 0) for shape in shapes], geometry="Polygon"),
        "OUTPUT": TEMPORARY,
    }
    made = processing.run("indikrig:kriging", {**parameters, **GRID}, context=context)
    assert np.isfinite(band(made["OUTPUT"])).mean() == 0.2


def test_a_covariate_is_read_as_qgis_shows_it(tmp_path):
    def mapped(covariate, log=None):
        return band(
            run("kriging", log, INPUT=samples(), COVARIATES=[covariate], OUTPUT=TEMPORARY, **GRID)[
                "OUTPUT"
            ]
        )

    ramp, log = np.arange(100).reshape(10, 10), Log()
    dataset = raster(tmp_path / "a.tif", np.where(ramp < 20, -9990, ramp))
    dataset.GetRasterBand(1).SetScale(0.1)
    dataset.GetRasterBand(1).SetNoDataValue(99)
    del dataset
    shown = QgsRasterLayer(str(tmp_path / "a.tif"), "height")
    assert np.isnan(mapped(shown, log)).sum() == 21 and "holds -999" in log.warnings
    shown.dataProvider().setUserNoDataValue(1, [QgsRasterRange(-999, -999)])
    shown.dataProvider().setUseSourceNoDataValue(1, False)
    np.testing.assert_array_equal(np.isnan(mapped(shown)), ramp < 20)


def test_a_covariate_is_opened_with_its_options(tmp_path):
    raster(tmp_path / "a.tif", np.arange(100).reshape(10, 10), left=5000).FlushCache()
    (tmp_path / "a.tfw").write_text("10\n0\n0\n-10\n5\n95\n")
    moved = QgsRasterLayer(
        f"{tmp_path / 'a.tif'}|option:GEOREF_SOURCES=WORLDFILE,INTERNAL", "height"
    )
    assert run("crossvalidate", INPUT=samples(), COVARIATES=[moved], **TYPED)["COUNT"] == 30
    assert "covariates" in refusal(
        "crossvalidate", INPUT=samples(), COVARIATES=[str(tmp_path / "a.tif")], **TYPED
    )


def test_a_covariate_with_longitudes_to_360(tmp_path):
    raster(
        tmp_path / "a.tif", np.arange(100).reshape(10, 10) % 7, 308.995, -27.11, 0.002, 4326
    ).FlushCache()
    stations = layer(np.c_[DEGREES, Z].tolist(), crs="EPSG:4326")
    assert (
        run("crossvalidate", INPUT=stations, COVARIATES=[str(tmp_path / "a.tif")], **TYPED)["COUNT"]
        == 30
    )


def test_distances_on_mars():
    half, pair = 3_396_190 * np.pi / 360, layer([(0, 0, 1), (1, 0, 3)])
    pair.setCrs(QgsCoordinateReferenceSystem.fromProj("+proj=longlat +R=3396190 +no_defs"))
    assert krige_at(pair, 0.5, 0, size=0.1, VARIOGRAM=f"spherical(1, {4 * half})") == pytest.approx(
        (2, 0.390625), rel=1e-3
    )


def test_a_model_in_feet_opens_whatever_the_unit_was_called():
    survey = layer(np.c_[XY + np.array([6e6, 2e6]), Z].tolist(), crs="EPSG:2227")
    file = Path(run("fitvariogram", INPUT=survey, FIELD="z", OUTPUT=TEMPORARY)["OUTPUT"])
    stored = json.loads(file.read_text(encoding="utf-8"))
    file.write_text(json.dumps({**stored, "units": "feet us survey"}), encoding="utf-8")
    assert (
        stored["units"] == "ft"
        and run("crossvalidate", INPUT=survey, FIELD="z", MODEL=file)["COUNT"] == 30
    )


@pytest.mark.parametrize("late", [False, True])
def test_a_locked_output_keeps_all_the_previous_files(tmp_path, monkeypatch, late):
    outputs, replace = (
        {"OUTPUT": tmp_path / "a.tif", "OUTPUT_VARIANCE": tmp_path / "b.tif"},
        os.replace,
    )
    run("kriging", INPUT=samples(), **GRID, **outputs)
    before = {file: file.read_bytes() for file in tmp_path.iterdir()}

    def as_on_windows(source, target):
        if Path(source) == tmp_path / "b.tif" and not (late and source == target):
            raise PermissionError(13, "Access is denied")
        replace(source, target)

    monkeypatch.setattr(os, "replace", as_on_windows)
    log = Log()
    assert ("denied" if late else "is in use") in refusal(
        "kriging", log, INPUT=samples(100), **GRID, **outputs
    )
    assert {file: file.read_bytes() for file in tmp_path.iterdir()} == before and (
        "Grid:" in log.infos
    ) == late


def test_stale_sidecars_go_and_other_files_stay(tmp_path):
    run("kriging", INPUT=samples(), **GRID, OUTPUT=tmp_path / "a.tif")
    shutil.copy(tmp_path / "a.tif", tmp_path / "a.tif.ovr")
    for name in ("a.tfw", "a.prj", "a.aux", "a.txt", "b.csvt"):
        (tmp_path / name).write_text("old")
    run(
        "kriging",
        INPUT=samples(),
        **GRID,
        OUTPUT=tmp_path / "a.tif",
        TARGETS=samples(),
        OUTPUT_SITES=tmp_path / "b.csv",
    )
    assert sorted(file.name for file in tmp_path.iterdir()) == [
        "a.aux",
        "a.prj",
        "a.qml",
        "a.tif",
        "a.txt",
        "b.csv",
    ]


def test_a_masked_geotiff_stores_every_block():
    corner = layer([("POLYGON((0 0,9 0,0 9,0 0))", 0)], geometry="Polygon")
    dataset = gdal.Open(
        run(
            "kriging",
            INPUT=samples(),
            MASK=corner,
            OUTPUT=TEMPORARY,
            **{**GRID, "PIXEL_SIZE": 0.15},
        )["OUTPUT"]
    )
    assert all(
        dataset.GetRasterBand(1).GetMetadataItem(f"BLOCK_OFFSET_{x}_{y}", "TIFF")
        for x in range(3)
        for y in range(3)
    )


def test_fields_named_fid_and_geom_go_into_a_geopackage(tmp_path):
    targets = saved(tmp_path / "t.csv", ["fid;geom;x;y"], [(1, "a", 5, 5), (1, "b", 6, 6)])
    sites = run(
        "kriging",
        INPUT=samples(),
        FIELD="z",
        VARIOGRAM=MODEL,
        TARGETS=targets,
        OUTPUT_SITES=tmp_path / "s.gpkg",
    )
    assert (column(sites["OUTPUT_SITES"], "fid_2"), column(sites["OUTPUT_SITES"], "geom_2")) == (
        ["1", "1"],
        ["a", "b"],
    )


REMOVING = """
import os
from qgis.core import QgsProject
from in_qgis import MODEL, PAIR, TEMPORARY, Log, column, layer, run

targets = QgsProject.instance().addMapLayer(layer([(5, 0, 7)])).id()

class Remover(Log):
    def isCanceled(self):
        if self.progress() > 12:
            QgsProject.instance().removeAllMapLayers()
        return False

outputs = {"OUTPUT": TEMPORARY, "OUTPUT_SITES": TEMPORARY}
made = run("kriging", Remover(), INPUT=layer(PAIR), FIELD="z", VARIOGRAM=MODEL, TARGETS=targets, **outputs)
os._exit(bool(QgsProject.instance().count()) or column(made["OUTPUT_SITES"], "z") != [7])
"""
BROKEN = """
import os, sys
sys.modules["scipy.optimize"] = None
from indikrig.provider import _algorithms
os._exit([one.__name__ for one in _algorithms()] != ["MissingScipy"])
"""


@pytest.mark.parametrize(
    "script", [REMOVING, BROKEN], ids=["a layer is removed", "scipy is partly broken"]
)
def test_qgis_carries_on_when(script):
    # The variable makes any read of freed memory fail.
    done = subprocess.run(
        [sys.executable, "-c", script],
        cwd=ROOT / "tests",
        env={**os.environ, "MALLOC_PERTURB_": "165"},
    )
    assert done.returncode == 0


def test_qgis_4_is_offered_the_same_raster_formats():
    provider = ALGORITHMS["kriging"].provider()
    formats = provider.supportedOutputRasterLayerFormatAndExtensions()
    assert [
        extension for _, extension in formats
    ] == provider.supportedOutputRasterLayerExtensions()
    assert all(gdal.GetDriverByName(driver) for driver, _ in formats)

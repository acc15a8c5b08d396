"""Users' data as it really is."""

import numpy as np
import pytest
from osgeo import gdal
from qgis.core import QgsProcessingFeatureSourceDefinition, QgsProject

from fields import DATA
from in_qgis import (
    MODEL,
    PAIR,
    TEMPORARY,
    Log,
    band,
    column,
    krige_at,
    layer,
    one_cell,
    refusal,
    run,
    shipped,
    surface_rows,
)

HALFWAY = pytest.approx((2, 0.390625), rel=1e-5)
MEUSE = {"FIELD": "zinc", "VARIOGRAM": "nugget(25000) + spherical(135000, 900)"}


def reprojected(source, crs):
    import processing

    return processing.run(
        "native:reprojectlayer", {"INPUT": source, "TARGET_CRS": crs, "OUTPUT": "memory:"}
    )["OUTPUT"]


@pytest.mark.parametrize(
    ("samples", "parameters", "words"),
    [
        (
            lambda: layer([*PAIR, (4, 1, None), (6, 1, float("inf")), (6, 2, float("nan"))]),
            {},
            "3 rows have no value",
        ),
        (
            lambda: layer([*PAIR, (None, 9), ("POINT EMPTY", 9)]),
            {},
            "2 rows of “Samples” (INPUT) have no place",
        ),
        (
            lambda: layer([(0, 0, 0), (0, 0, 2), (10, 0, 3)]),
            {},
            "2 rows of “Samples” (INPUT) are duplicates",
        ),
        (
            lambda: layer([(0, 0, " 1,5"), (10, 0, "2,5 "), (5, 1, "NA")], "z:string"),
            {},
            "1 row has no value",
        ),
        (
            lambda: layer([(0, 0, "<2"), (10, 0, "3")], "z:string"),
            {"CENSORED": 1},
            "half the limit",
        ),
        (lambda: layer([*PAIR, (5, 1, -999)]), {"NODATA_VALUE": -999}, "1 row has no value"),
        (
            lambda: layer(
                [("MULTIPOINT(0 0, 0 0)", 1), ("MULTIPOINT(10 0)", 3)], geometry="MultiPoint"
            ),
            {},
            "several points",
        ),
        (
            lambda: layer(
                [("POINT ZM(0 0 90 1)", 1), ("POINT ZM(10 0 5 2)", 3)], geometry="PointZM"
            ),
            {},
            "",
        ),
        (lambda: layer(PAIR, crs=""), {}, "no CRS"),
    ],
)
def test_untidy_samples_give_the_clean_result_and_a_word(samples, parameters, words):
    log = Log()
    assert krige_at(samples(), 5, 0, log, **parameters) == HALFWAY
    assert words in log.warnings


@pytest.mark.parametrize(
    ("parameters", "words"),
    [
        ({"FIELD": "zinco"}, 'no field "zinco"'),
        ({"VARIOGRAM": "spherical(1"}, "Cannot read the variogram"),
        ({"VARIOGRAM": ""}, "Too few samples"),
        ({"PIXEL_SIZE": "1,5"}, "decimal point"),
        ({"PIXEL_SIZE": 0}, "above zero"),
        ({"MAX_POINTS": -1}, "at least 0"),
        ({"SECTORS": 7}, "number of an option"),
        ({"BLOCK": "perhaps"}, "true or false"),
        ({"EXTENT": "0,1e6,0,1e6", "PIXEL_SIZE": 0.1}, "limit"),
        ({"MODEL": "model.json"}, "Clear one"),
        ({"OUTPUT_SITES": "memory:"}, "TARGETS"),
        ({"OUTPUT": None}, "No output"),
    ],
)
def test_bad_parameters_are_explained(parameters, words):
    assert words in refusal(
        "kriging",
        **{
            "INPUT": layer(PAIR),
            "FIELD": "z",
            "VARIOGRAM": MODEL,
            "OUTPUT": TEMPORARY,
            **parameters,
        },
    )


def test_no_is_false():
    assert krige_at(layer(PAIR), 5, 0, size=4, BLOCK="no") == HALFWAY


def test_selected_features_only():
    samples = QgsProject.instance().addMapLayer(layer([*PAIR, (5, 1, 99)]))
    samples.selectByExpression("z < 9")
    assert krige_at(QgsProcessingFeatureSourceDefinition(samples.id(), True), 5, 0) == HALFWAY


@pytest.mark.parametrize("size", [1e-25, 1e25])
def test_extreme_magnitudes_survive_the_raster(size):
    estimate, variance = krige_at(
        layer([(0, 0, size), (10, 0, 3 * size)]), 5, 0, VARIOGRAM=f"spherical({size**2}, 20)"
    )
    assert (estimate / size, variance / size**2) == HALFWAY


def test_bounds_clip_and_count():
    log = Log()
    assert krige_at(layer([(0, 0, 0), (5, 0, 0), (10, 0, 100)]), 2.5, 0, log, MIN_VALUE=0)[0] == 0
    assert "1 estimate lay" in log.infos


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_plain_table(tmp_path, encoding):
    file, log = tmp_path / "amostras.csv", Log()
    file.write_bytes(
        "Talhão 3\r\nLeste;Norte;z\r\n0,0;0,0;1,5\r\n10,0;0,0;2,5\r\n".encode(encoding)
    )
    assert krige_at(file, 5, 0, log) == HALFWAY
    assert "Leste and Norte" in log.infos


def test_a_table_without_coordinates_is_told_how_to_load(tmp_path):
    (tmp_path / "a.csv").write_text("a,b,z\n1,2,3\n")
    assert "X_FIELD" in refusal("kriging", INPUT=tmp_path / "a.csv", FIELD="z", OUTPUT=TEMPORARY)


@pytest.mark.parametrize("longitude", [0, 179.9])
def test_degrees_use_true_distances(longitude):
    samples = layer(
        [((longitude + 180.2) % 360 - 180, 60, 10), (longitude, 60.1, 0)], crs="EPSG:4326"
    )
    assert krige_at(samples, longitude, 60, size=0.01, VARIOGRAM="spherical(1, 50000)")[
        0
    ] == pytest.approx(5, rel=0.01)
    whole = run(
        "kriging",
        INPUT=samples,
        FIELD="z",
        VARIOGRAM="spherical(1, 50000)",
        PIXEL_SIZE=0.01,
        OUTPUT=TEMPORARY,
    )
    assert band(whole["OUTPUT"]).shape[1] < 30


@pytest.mark.parametrize(
    ("rows", "crs", "words"),
    [
        ([(-5.2e6, -3.5e6, 1), (-5.2e6 + 10, -3.5e6, 3)], "EPSG:3857", "distorts distances"),
        ([(-47.1, -22.9, 1), (-47.2, -22.8, 3)], "EPSG:31983", "do not seem to belong"),
    ],
)
def test_a_doubtful_crs_is_reported(rows, crs, words):
    log = Log()
    krige_at(layer(rows, crs=crs), *rows[0][:2], log)
    assert words in log.warnings


def test_clean_data_raise_no_warning_but_a_far_extent_does():
    clean, far = Log(), Log()
    krige_at(shipped(), 180000, 331000, clean, **MEUSE)
    krige_at(shipped(), 0, 0, far, **MEUSE)
    assert not clean.warnings
    assert "far from all samples" in far.warnings


def test_every_other_input_may_have_its_own_crs():
    box = layer(
        [("POLYGON((179000 330000, 180000 330000, 180000 331000, 179000 330000))", 0)],
        crs="EPSG:28992",
        geometry="Polygon",
    )
    sites = layer(
        [(179500, 330500, 400), (180500, 332000, 200), (180000, 331500, 300)],
        "zinc:double",
        "EPSG:28992",
    )
    common, grid = (
        {"INPUT": shipped(), **MEUSE},
        {"EXTENT": "179000,180000,330010,331010", "PIXEL_SIZE": 100, "OUTPUT": TEMPORARY},
    )
    same, other = (
        run(
            "kriging", **common, **grid, MASK=move(box), TARGETS=move(sites), OUTPUT_SITES=TEMPORARY
        )
        for move in (lambda source: source, lambda source: reprojected(source, "EPSG:4326"))
    )
    np.testing.assert_array_equal(band(same["OUTPUT"]), band(other["OUTPUT"]))
    assert np.isfinite(band(same["OUTPUT"])).sum() == 45
    assert column(other["OUTPUT_SITES"], "estimate") == pytest.approx(
        column(same["OUTPUT_SITES"], "estimate"), rel=1e-4
    )
    held_out = run(
        "crossvalidate", **common, VALIDATION=reprojected(sites, "EPSG:4326"), OUTPUT=TEMPORARY
    )["OUTPUT"]
    assert column(held_out, "estimate") == pytest.approx(
        column(same["OUTPUT_SITES"], "estimate"), rel=1e-4
    )

    centre = next(reprojected(sites, "EPSG:4326").getFeatures()).geometry().asPoint()
    degrees = run(
        "kriging",
        **common,
        **one_cell(centre.x(), centre.y(), 0.001),
        TARGET_CRS="EPSG:4326",
        OUTPUT=TEMPORARY,
    )["OUTPUT"]
    aligned = run("kriging", **common, TEMPLATE=degrees, OUTPUT=TEMPORARY)["OUTPUT"]
    assert band(aligned).item() == pytest.approx(
        column(same["OUTPUT_SITES"], "estimate")[0], rel=1e-4
    )
    assert gdal.Open(aligned).GetGeoTransform() == gdal.Open(degrees).GetGeoTransform()
    boxed = run("kriging", **common, EXTENT="5.73,5.74,50.96,50.97 [EPSG:4326]", OUTPUT=TEMPORARY)[
        "OUTPUT"
    ]
    assert 178000 < gdal.Open(boxed).GetGeoTransform()[0] < 180000


def test_a_covariate_helps_in_any_crs_and_its_gaps_are_reported(tmp_path):
    river, log = str(DATA / "meuse_distance.tif"), Log()
    gdal.Warp(str(tmp_path / "degrees.tif"), river, dstSRS="EPSG:4326")
    plain, helped, warped = (
        run(
            "crossvalidate",
            INPUT=shipped(),
            FIELD="zinc",
            TRANSFORM=1,
            MAX_POINTS=0,
            COVARIATES=rasters,
        )["RMSE"]
        for rasters in ([], [river], [str(tmp_path / "degrees.tif")])
    )
    assert helped < 0.97 * plain
    assert warped == pytest.approx(helped, rel=0.05)
    mapped = run(
        "kriging",
        log,
        INPUT=shipped(),
        FIELD="zinc",
        COVARIATES=[river],
        TEMPLATE=river,
        BLOCK=True,
        BLOCK_POINTS=2,
        OUTPUT=TEMPORARY,
    )
    np.testing.assert_array_equal(np.isnan(band(mapped["OUTPUT"])), np.isnan(band(river)))
    assert "covariate is missing" in log.warnings


@pytest.mark.parametrize(
    "algorithm", ["kriging", "indicatorkriging", "categoricalkriging", "simulate"]
)
@pytest.mark.parametrize(
    "rows",
    [[(x, 0, x // 10 % 3) for x in range(0, 100, 3)], [(x, y, 5) for x, y, _ in surface_rows(30)]],
    ids=["line", "constant"],
)
def test_degenerate_samples_still_give_a_map(algorithm, rows):
    values = band(
        run(algorithm, INPUT=layer(rows), FIELD="z", PIXEL_SIZE=4, OUTPUT=TEMPORARY)["OUTPUT"]
    )
    assert (
        min(row[2] for row in rows) - 0.5
        <= values.min()
        <= values.max()
        <= max(row[2] for row in rows) + 0.5
    )


def test_digits_are_codes_in_a_text_file_and_labels_in_a_text_field(tmp_path):
    (tmp_path / "a.csv").write_text("x,y,z\n0,0,20\n10,0,100\n")
    texts = layer([(0, 0, "20"), (10, 0, "100")], "z:string")
    job = {"FIELD": "z", "VARIOGRAM": MODEL, "OUTPUT": TEMPORARY, **one_cell(1, 0)}
    codes = [
        band(run("categoricalkriging", INPUT=source, **job)["OUTPUT"]).item()
        for source in (tmp_path / "a.csv", texts)
    ]
    assert codes == [20, 2]

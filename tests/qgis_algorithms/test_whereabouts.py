"""Where a table's samples lie, and which parts of a mask they speak of."""

import re

import numpy as np
import pytest
from osgeo import gdal, osr

from fields import surface
from in_qgis import TEMPORARY, Log, band, boxes, layer, refusal, run, saved

XY, Z = surface(40)
UTM = XY * 10 + (5e5, 7e6)
TYPED = {"FIELD": "z", "VARIOGRAM": "nugget(0.5) + spherical(1, 5000)", "OUTPUT": TEMPORARY}


def projected(degrees, epsg):
    source, target = osr.SpatialReference(), osr.SpatialReference()
    source.ImportFromProj4("+proj=longlat +ellps=GRS80")
    target.ImportFromEPSG(int(epsg))
    return osr.CoordinateTransformation(source, target).TransformPoint(*degrees)[:2]


def told(samples, **parameters):
    log = Log()
    return run("kriging", log, INPUT=samples, **{**TYPED, **parameters})["OUTPUT"], log


@pytest.mark.parametrize("latitude", [-15.9, -0.1])
def test_a_table_in_two_zones_and_across_the_equator(tmp_path, latitude):
    degrees = XY / 500 + (-48.1, latitude)
    zones, common = 22 + (degrees[:, 0] > -48), {"INPUT_CRS": "EPSG:31983", "PIXEL_SIZE": 1000}
    own = [
        projected(place, (32600 if place[1] > 0 else 31960) + zone)
        for place, zone in zip(degrees, zones)
    ]
    one = [projected(place, 31983) for place in degrees]
    wanted = band(told(layer(np.c_[one, Z].tolist(), crs="EPSG:31983"), **common)[0])
    for places, name, words in (
        (own, "Fuso", "brought into zone 23"),
        (own, "zone", "22, 23"),
        (one, "Fuso", ""),
    ):
        rows = [(f"{zone}K", *place, z) for zone, place, z in zip(zones, places, Z)]
        file, log = told(saved(tmp_path / "a.csv", [f"{name};E;N;z"], rows), **common)
        np.testing.assert_allclose(band(file), wanted, rtol=1e-5)
        assert words in log.warnings and bool(words) == bool(log.warnings)
    stated = saved(tmp_path / "b.csv", ["Fuso;E;N;z"], np.c_[zones, own, Z])
    assert "without a CRS" in refusal("kriging", INPUT=stated, **TYPED)
    unstated = saved(tmp_path / "c.csv", ["E;N;z"], np.c_[own, Z])
    for options in ({}, common):
        assert "two UTM zones" in refusal("kriging", INPUT=unstated, **{**TYPED, **options})


@pytest.mark.parametrize(
    ("corner", "place", "mistake"),
    [
        ((-47.7, -22.7), "São Paulo, Brazil", ""),
        ((-22.7, -47.7), "the South Atlantic", "with lon and lat swapped: São Paulo, Brazil"),
        ((-47.7, 22.7), "the North Atlantic", "with the other sign for lat: São Paulo, Brazil"),
        (
            (52.3, -28.2),
            "the Indian Ocean",
            "with the other sign for lon: Rio Grande do Sul, Brazil",
        ),
        ((-45.0, -24.2), "the sea off Brazil", ""),
        ((-150.0, -40.0), "the Pacific", ""),
    ],
)
def test_the_log_says_where_a_table_lies(tmp_path, corner, place, mistake):
    file = saved(tmp_path / "a.csv", ["lon;lat;z"], np.c_[XY / 1e3 + corner, Z])
    log = told(file, PIXEL_SIZE=0.02)[1]
    assert f"The samples lie in {place}." in log.infos and mistake in log.warnings
    assert bool(mistake) == bool(log.warnings)
    box = f"{corner[0]},{corner[0] + 0.1},{corner[1]},{corner[1] + 0.1} [EPSG:4326]"
    assert not told(file, PIXEL_SIZE=0.02, EXTENT=box)[1].warnings


def test_a_table_takes_the_crs_of_the_mask_only_if_it_lies_there(tmp_path):
    table, mask = (
        saved(tmp_path / "a.csv", ["x;y;z"], np.c_[UTM, Z]),
        boxes((5e5, 7e6, 501000, 7001000)),
    )
    file, log = told(table, MASK=mask, PIXEL_SIZE=100)
    assert "23S" in gdal.Open(file).GetProjection() and "taken to be in EPSG:32723" in log.warnings
    elsewhere = saved(tmp_path / "b.csv", ["x;y;z"], np.c_[UTM - 50_000, Z])
    assert "far from all samples" in refusal("kriging", INPUT=elsewhere, MASK=mask, **TYPED)


@pytest.mark.parametrize(
    ("latitude", "across", "up"), [(0, 111_319, 110_574), (60, 55_800, 111_412)]
)
@pytest.mark.parametrize("given", [False, True])
def test_a_cell_size_in_metres_for_degrees(latitude, across, up, given):
    samples = layer(np.c_[XY / 1e4 + (10, latitude), Z].tolist(), crs="EPSG:4326")
    file, log = told(
        samples, PIXEL_SIZE=20, EXTENT=f"10,10.01,{latitude},{latitude + 0.01}" if given else None
    )
    _, width, _, _, _, height = gdal.Open(file).GetGeoTransform()
    assert (width * across, -height * up) == pytest.approx(
        (20, 20), rel=1e-3
    ) and "taken as 20 m" in log.infos


def test_a_cell_size_that_fits_neither_degrees_nor_metres_is_refused():
    samples = layer(np.c_[XY / 20 + (-52, -27), Z].tolist(), crs="EPSG:4326")
    assert "type 0.0000451" in refusal("kriging", INPUT=samples, PIXEL_SIZE=5, **TYPED)


@pytest.mark.parametrize(
    ("extents", "words"),
    [
        ([(0, 0, 100, 100)], ""),
        ([(0, 0, 50, 100), (50, 0, 100, 100), (49, 49, 49.1, 49.1)], ""),
        (
            [(0, 0, 100, 100), (300, 0, 400, 100)],
            "1 lies far from every sample: around \\(350 50\\). The map is left empty",
        ),
        ([(0, 0, 100, 100), (300, 0, 301, 1)], "1 lies far from every sample"),
        ([(0, 0, 400, 100)], "66% of .* lies far from any sample"),
    ],
)
def test_parts_of_a_mask_far_from_all_samples(extents, words):
    log = told(
        layer(np.c_[XY, Z].tolist()),
        MASK=boxes(*extents),
        PIXEL_SIZE=5,
        VARIOGRAM="spherical(1, 50)",
    )[1]
    assert re.search(words, log.warnings) and bool(words) == bool(log.warnings)


@pytest.mark.parametrize(("outer", "share"), [(0, 0.75), (1, 0.75)])
def test_a_boundary_file_of_surfer(tmp_path, outer, share):
    rings = [
        f'5,{outer},"Farm"',
        "0,0",
        "100,0",
        "100,100",
        "0,100",
        "0,0",
        "4 1",
        "20 20",
        "70 20",
        "70 70",
        "20 70",
    ]
    file = told(
        layer(np.c_[XY, Z].tolist()), MASK=saved(tmp_path / "a.bln", rings, []), PIXEL_SIZE=10
    )[0]
    assert np.isfinite(band(file)).mean() == share
    assert "ends before" in refusal(
        "kriging",
        INPUT=layer(np.c_[XY, Z].tolist()),
        MASK=saved(tmp_path / "b.bln", rings[:4], []),
        **TYPED,
    )

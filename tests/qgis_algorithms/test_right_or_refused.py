"""With default settings a run is right, or it is refused with a cure that works."""

import re

import numpy as np
import pytest
from qgis.core import QgsRasterLayer

from fields import gaussian_field, surface
from in_qgis import TEMPORARY, Log, band, boxes, column, layer, raster, refusal, run, saved

XY, Z = surface(60)
XY, Z = (XY * 10 + (5e5, 7e6)).round(), Z.round(2)
GRID = {"EXTENT": "500000,501000,7000000,7001000", "PIXEL_SIZE": 50}


def mapped(tool, samples, log=None, **parameters):
    return band(
        run(
            tool, log, **{"INPUT": samples, "FIELD": "z", **GRID, "OUTPUT": TEMPORARY, **parameters}
        )["OUTPUT"]
    )


def points(values, name="z", xy=XY, **more):
    return layer(np.c_[xy, values].tolist(), f"{name}:double", **more)


@pytest.mark.parametrize("tool", ["quickmap", "kriging"])
def test_an_untidy_sheet_gives_the_map_of_the_clean_one(tool, tmp_path):
    rows = [
        (x, y, z, "mg/L") if row % 4 else (x, y, round(1000 * z), "µg/l")
        for row, ((x, y), z) in enumerate(zip(XY, Z))
    ]
    sheet = saved(
        tmp_path / "a.csv", ["x;y;z;unit"], [*rows, (500500, 7000500, -9999, "µg/l")], "cp1252"
    )
    np.testing.assert_allclose(
        mapped(tool, sheet, log := Log()), mapped(tool, points(Z)), rtol=1e-5
    )
    assert "-9999, a usual code" in log.warnings and "converted to mg/L" in log.warnings
    assert (
        np.ptp(mapped(tool, sheet, AS_GIVEN=True)) > 100
        or mapped(tool, sheet, AS_GIVEN=True).mean() > 100
    )


def test_errors_of_measurement_are_converted_with_their_values(tmp_path):
    def sheet(times):
        rows = [
            (x, y, z * k, 0.3 * k, "ug/l" if k > 1 else "mg/l")
            for (x, y), z, k in zip(XY, Z, [times, 1, 1] * 20)
        ]
        return saved(tmp_path / f"{times}.csv", ["x;y;z;e;z_unit"], rows)

    np.testing.assert_allclose(
        *(mapped("kriging", sheet(k), ERROR_FIELD="e") for k in (1, 1000)), rtol=1e-4
    )


@pytest.fixture
def monitoring(tmp_path):
    """Two rounds of three days each, as serial numbers. The plume fell a thousandfold, and the unit with it."""
    rows = [
        (f"W{well}", x, y, "Benzene" if well % 7 else "BENZENE", first + well // 20, z, unit)
        for well, ((x, y), z) in enumerate(zip(XY, Z))
        for first, unit in ((45352, "mg/l"), (45536, "ug/l"))
    ]
    return saved(tmp_path / "a.csv", ["well;x;y;analyte;SampleDate;z;Units"], rows)


def test_the_rounds_of_one_run_are_a_map_each_and_in_one_unit(monitoring, tmp_path):
    job = {
        "INPUT": monitoring,
        "FIELDS": ["z"],
        "GROUP_BY": ["analyte", "SampleDate"],
        **GRID,
        "OUTPUT": tmp_path,
    }
    found = run("mapfields", log := Log(), **job, OUTPUT_TABLE=TEMPORARY)
    rounds = ["Benzene · 2024-03-01 – 2024-03-03", "Benzene · 2024-09-01 – 2024-09-03"]
    assert column(found["OUTPUT_TABLE"], "group") == rounds
    before, after = map(band, found["ESTIMATES"])
    np.testing.assert_allclose(after, before / 1000, rtol=1e-3)
    assert len([line for line in set(log.warnings.splitlines()) if "have no CRS" in line]) == 1


@pytest.mark.parametrize(
    "expression",
    [
        "SampleDate < 45400",
        "SampleDate < '2024-06-01'",
        "month(SampleDate) = 3",
        "SampleDate > 45000 AND SampleDate < '1/6/2024'",
    ],
)
def test_a_filter_sees_serial_numbers_as_dates_or_as_numbers(monitoring, expression):
    np.testing.assert_allclose(
        mapped("kriging", monitoring, FILTER=expression), mapped("kriging", points(Z)), rtol=1e-6
    )


def test_the_offered_filter_is_one_whole_round(monitoring):
    said = refusal("kriging", INPUT=monitoring, FIELD="z", OUTPUT=TEMPORARY)
    assert said.endswith("""to: "SampleDate" >= '2024-03-01' AND "SampleDate" <= '2024-03-03\'""")


def test_many_fields_treat_non_detects_as_map_samples_does_and_name_what_they_refuse(tmp_path):
    rows = [
        (x, y, z if z > 9.5 else "<9.5", 0 if row % 10 == 0 else round(z / 2, 1))
        for row, ((x, y), z) in enumerate(zip(XY, Z))
    ]
    sheet = saved(tmp_path / "a.csv", ["x;y;z;pH"], rows)
    found = run("mapfields", log := Log(), INPUT=sheet, FIELDS=["pH", "z"], **GRID, OUTPUT=tmp_path)
    (estimate,) = found["ESTIMATES"]
    np.testing.assert_allclose(band(estimate), mapped("quickmap", sheet), rtol=1e-5)
    assert re.search("pH: Not mapped.*NODATA_VALUE. to 0", log.warnings)


def test_a_gauge_with_gaps_is_named_and_left_out(tmp_path):
    rows = [
        (f"G{gauge}", *XY[gauge], day, "" if gauge == 3 and day > 2 else Z[gauge])
        for gauge in range(60)
        for day in range(10)
    ]
    got = mapped(
        "kriging", saved(tmp_path / "a.csv", ["gauge;x;y;day;z"], rows), log := Log(), REPEATS=1
    )
    others = np.arange(60) != 3
    np.testing.assert_allclose(
        got, mapped("kriging", points(10 * Z[others], xy=XY[others])), rtol=1e-4
    )
    assert "G3: 3" in log.warnings


# Directions


def turns(start, end):
    return (end - start + 180) % 360 - 180


@pytest.fixture(scope="module")
def winds():
    xy, normal = gaussian_field("gaussian(1, 60) + nugget(0.01)", 120, 1)
    return xy * 10 + (5e5, 7e6), 70 * normal


@pytest.mark.parametrize("rotation", [0, 130])
def test_directions_are_mapped_with_errors_that_hold_wherever_north_is(winds, rotation, tmp_path):
    xy, truth = winds
    samples = points((truth + rotation) % 360, "wind_direction", xy)
    outputs = {"OUTPUT": TEMPORARY, "OUTPUT_ERROR": TEMPORARY, "OUTPUT_SAMPLES": TEMPORARY}
    found = run(
        "quickmap",
        log := Log(),
        INPUT=samples,
        FIELD="wind_direction",
        **GRID,
        **outputs,
        OUTPUT_REPORT=tmp_path / "a.html",
    )
    plain = mapped("kriging", points(truth, "anomaly", xy), FIELD="anomaly")
    assert np.median(np.abs(turns(band(found["OUTPUT"]), plain + rotation))) < 4
    errors = np.array(column(found["OUTPUT_SAMPLES"], "error"))
    assert (
        np.abs(errors).mean() < 12
        and 0.5 < np.median(band(found["OUTPUT_ERROR"])) / errors.std() < 1.5
    )
    assert 80 <= int(re.search(r"intervals hold (\d+)%", log.infos)[1]) <= 98
    assert "circular standard deviation" in (tmp_path / "a.html").read_text(encoding="utf-8")
    loaded = QgsRasterLayer(found["OUTPUT"])
    stops = loaded.renderer().shader().rasterShaderFunction().colorRampItemList()
    assert (stops[0].value, stops[-1].value) == (0, 360) and stops[0].color == stops[-1].color


def test_directions_that_are_all_north_are_mapped_whether_written_0_or_360():
    samples = points(np.resize([0.0, 360.0], len(XY)), "wind_direction")
    directions = mapped("quickmap", samples, log := Log(), FIELD="wind_direction")
    assert np.abs(turns(directions, 0)).max() < 1e-3
    assert "hardly better than the mean direction" in log.infos


@pytest.mark.parametrize(
    "tool", ["kriging", "indicatorkriging", "crossvalidate", "fitvariogram", "simulate"]
)
def test_the_other_tools_point_to_map_samples_for_directions(winds, tool):
    assert "Map samples" in refusal(
        tool, INPUT=points(winds[1] % 360, "azimuth", winds[0]), FIELD="azimuth", OUTPUT=TEMPORARY
    )


# Bounds


@pytest.mark.parametrize("tool", ["kriging", "quickmap"])
def test_a_content_stops_at_zero_and_a_temperature_does_not(tool):
    values = (XY[:, 0] - 499_990) / 50 + 0.2 * (Z - 10)
    beyond = {
        "EXTENT": "499700,501000,7000000,7001000",
        **({"TREND": 1} if tool == "kriging" else {}),
    }
    lowest = [
        mapped(tool, points(values.clip(0.05), name), FIELD=name, **beyond).min()
        for name in ("Pb", "temp")
    ]
    assert lowest[0] >= 0 > lowest[1]


def test_realisations_keep_to_their_bounds():
    drawn = mapped("simulate", points(Z), MIN_VALUE=8.6, MAX_VALUE=11.5, REALIZATIONS=1)
    assert Z.min() < np.float32(8.6) == drawn.min() and Z.max() > 11.5 == drawn.max()


# Places


def test_a_polygon_without_samples_is_left_empty_and_a_mask_of_such_is_refused():
    sampled, pond = (5e5, 7e6, 501000, 7001000), (502500, 7e6, 503000, 7001000)
    got = mapped("kriging", points(Z), MASK=boxes(sampled, pond), EXTENT=None)
    assert np.isfinite(got[:, :20]).all() and np.isnan(got[:, 20:]).all()
    assert np.isfinite(
        mapped("kriging", points(Z), MASK=boxes(sampled, pond), EXTENT=None, AS_GIVEN=True)[:, -1]
    ).all()
    assert "All of" in refusal(
        "kriging", INPUT=points(Z), FIELD="z", MASK=boxes(pond), OUTPUT=TEMPORARY
    )


def test_metres_that_claim_to_be_degrees_are_refused_unless_another_layer_settles_it():
    field = "POLYGON((500000 7000000,501000 7000000,501000 7001000,500000 7001000,500000 7000000))"
    wanted, mislabelled = mapped("kriging", points(Z)), points(Z, crs="EPSG:4326")
    assert "INPUT_CRS" in refusal("kriging", INPUT=mislabelled, FIELD="z", OUTPUT=TEMPORARY)
    for samples, more in (
        (mislabelled, {"INPUT_CRS": "EPSG:32723"}),
        (mislabelled, {"MASK": layer([(field, 0)], geometry="Polygon")}),
        (points(Z), {"MASK": layer([(field, 0)], crs="EPSG:4326", geometry="Polygon")}),
    ):
        np.testing.assert_array_equal(
            mapped("kriging", samples, EXTENT=None if "MASK" in more else GRID["EXTENT"], **more),
            wanted,
        )


def test_degrees_that_claim_to_be_metres_are_refused():
    degrees = (XY - (5e5, 7e6)) / 1e5 + (-47, -22)
    assert "EPSG:4326" in refusal(
        "kriging", INPUT=points(Z, xy=degrees), FIELD="z", OUTPUT=TEMPORARY
    )


def test_hectares_are_those_on_the_ground_in_web_mercator(tmp_path):
    """At 60° north, a square kilometre of the map is 25 ha."""
    samples = points(Z, xy=XY + np.array([0, 1_399_738]), crs="EPSG:3857")
    job = {"EXTENT": "500000,501000,8399738,8400738", "PIXEL_SIZE": 50, "THRESHOLDS": "10"}
    run(
        "quickmap", log := Log(), INPUT=samples, FIELD="z", **job, OUTPUT_REPORT=tmp_path / "a.html"
    )
    assert float(re.search(r"of the ([\d.]+) ha mapped", log.infos)[1]) == pytest.approx(
        25, rel=0.01
    )


# Rasters


@pytest.mark.parametrize("code", [-9999, -32768, 3.4e38])
def test_an_undeclared_void_is_no_rate_and_no_zone(code, tmp_path):
    values = 40 + np.arange(1600.0).reshape(40, 40) / 160
    holed = raster(tmp_path / "a.tif", np.where(values > 49, code, values), 5e5, 7e6, 25)
    found = run("prescription", log := Log(), INPUT=[holed], FORMULA="A", OUTPUT_RASTER=TEMPORARY)
    np.testing.assert_array_equal(np.isnan(band(found["OUTPUT_RASTER"])), values > 49)
    zones = run("zones", INPUT=[holed], ZONE_COUNT=2, OUTPUT=TEMPORARY)["OUTPUT"]
    assert (
        column(zones, "area_ha") == pytest.approx([45, 45], abs=1)
        and "a usual code" in log.warnings
    )


def test_classes_are_not_clustered_as_amounts(tmp_path):
    labels = layer(
        [
            (x, y, ["clay", "loam", "sand"][int(z > 9.6) + int(z > 10.4)])
            for (x, y), z in zip(XY, Z)
        ],
        "z:string",
    )
    maps = [
        run("quickmap", INPUT=one, FIELD="z", **GRID, OUTPUT=TEMPORARY)["OUTPUT"]
        for one in (points(Z), labels)
    ]
    assert "holds classes" in refusal("zones", INPUT=maps, ZONE_COUNT=2)

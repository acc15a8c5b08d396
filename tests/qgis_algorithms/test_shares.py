"""Percentages, parts of a whole, and layouts that hide the nugget, as users meet them."""

from pathlib import Path

import numpy as np
import pytest

from fields import gaussian_field, lattice, rough_waves
from in_qgis import TEMPORARY, Log, band, layer, run

SQUARE = {"EXTENT": "0,100,0,100", "PIXEL_SIZE": 4}


def cover(name):
    xy, y = gaussian_field("nugget(0.02) + spherical(1, 50)", 100, 2)
    return layer(
        np.column_stack([xy, np.minimum(90 + 25 * y, 100).clip(0)]).tolist(), f"{name}:double"
    )


@pytest.mark.parametrize("tool", ["kriging", "indicatorkriging"])
def test_a_percentage_stays_within_100(tool):
    assert (
        band(
            run(
                tool,
                log := Log(),
                INPUT=cover("cover_pct"),
                FIELD="cover_pct",
                **SQUARE,
                OUTPUT=TEMPORARY,
            )["OUTPUT"]
        ).max()
        <= 100
    )
    assert "taken as a share" in log.infos


@pytest.mark.parametrize(("name", "more"), [("cover_pct", {"VARIOGRAM": "spherical(300, 50)"})])
def test_with_a_typed_model_the_numbers_stay_and_the_log_says_so(name, more):
    assert (
        band(
            run(
                "kriging",
                log := Log(),
                INPUT=cover(name),
                FIELD=name,
                **SQUARE,
                **more,
                OUTPUT=TEMPORARY,
            )["OUTPUT"]
        ).max()
        > 100.5
    )
    assert "If they are percentages" in log.warnings


@pytest.mark.parametrize("method", [0, 1])
def test_the_maps_of_parts_add_up_in_each_group(tmp_path, method):
    xy = np.random.default_rng(0).uniform(0, 100, (100, 2))
    parts = np.exp(
        [rough_waves(xy, 60, 1), 0.4 * rough_waves(xy, 10, 2), 0.6 * rough_waves(xy, 40, 3)]
    )
    rows = np.column_stack(
        [xy, *np.round(100 * parts / parts.sum(axis=0), 1), parts[0], np.arange(100) % 2]
    )
    names = ["sand", "silt", "clay", "iron"]
    samples = layer(rows.tolist(), " ".join(f"{name}:double" for name in (*names, "depth")))
    common = {"INPUT": samples, "METHOD": method, "GROUP_BY": "depth", **SQUARE}
    run("mapfields", log := Log(), **common, FIELDS=names, OUTPUT=tmp_path / "all")
    run("mapfields", **common, FIELDS=["sand", "iron"], OUTPUT=tmp_path / "some")
    for depth in (0, 1):
        sand, silt, clay, iron = (
            band(tmp_path / "all" / f"{name}_{depth}_estimate.tif") for name in names
        )
        np.testing.assert_allclose(sand + silt + clay, 100, rtol=1e-5)
        np.testing.assert_array_equal(iron, band(tmp_path / "some" / f"iron_{depth}_estimate.tif"))
        assert 0 < np.abs(sand - band(tmp_path / "some" / f"sand_{depth}_estimate.tif")).mean() < 3
    assert "sand, silt, clay are parts that sum to 100" in log.infos


def test_a_part_with_gaps_takes_the_shortfall_and_a_wrong_row_is_named(tmp_path):
    xy = np.random.default_rng(0).uniform(0, 100, (200, 2))
    parts = np.exp([rough_waves(xy, 200, seed) for seed in (1, 2, 3)])
    rows = np.column_stack([xy, *np.round(100 * parts / parts.sum(axis=0), 1)]).tolist()
    wrong = int(xy[:, 0].argmin())
    rows[wrong][3] += 10
    samples = layer(
        [[*row[:4], row[4] if row[0] < 40 else None] for row in rows],
        "sand:double silt:double clay:double",
    )
    common, names = {"INPUT": samples, "MAX_VALUE": 70, **SQUARE}, ["sand", "silt", "clay"]
    run("mapfields", log := Log(), **common, FIELDS=names, OUTPUT=tmp_path / "all")
    run("mapfields", **common, FIELDS=names[::2], OUTPUT=tmp_path / "alone")
    joint, alone = (
        {
            name: band(file)
            for name in names
            if (file := tmp_path / kind / f"{name}_estimate.tif").exists()
        }
        for kind in ("all", "alone")
    )
    np.testing.assert_allclose(sum(joint.values()), 100, rtol=1e-5)
    assert np.std(joint["sand"] - alone["sand"]) < 0.4 * np.std(joint["clay"] - alone["clay"])
    assert np.max(list(joint.values())) <= 70 and f"not in these rows: {wrong + 1}." in log.warnings


def test_a_wrong_row_of_a_file_is_named_by_its_line(tmp_path):
    xy = np.random.default_rng(0).uniform(0, 100, (60, 2))
    parts = np.exp([rough_waves(xy, 200, seed) for seed in (1, 2, 3)])
    rows = np.column_stack([xy, *np.round(100 * parts / parts.sum(axis=0), 1)])
    rows[20, 3] += 10
    file = tmp_path / "texture.csv"
    np.savetxt(file, rows, "%.1f", ",", header="Soil texture\nx,y,sand,silt,clay", comments="")
    names = ["sand", "silt", "clay"]
    run("mapfields", log := Log(), INPUT=file, FIELDS=names, OUTPUT=tmp_path / "maps", **SQUARE)
    assert "not in these rows: 23." in log.warnings


def test_many_substituted_non_detects_point_to_intervals():
    xy, y = gaussian_field("spherical(1, 40)", 60)
    samples = layer(
        [
            (*place, f"{value:.2f}" if value > 1.5 else "<1.5")
            for place, value in zip(xy.tolist(), np.exp(y))
        ],
        "z:string",
    )
    for rule, warned in ((1, True), (4, False)):
        run(
            "indicatorkriging",
            log := Log(),
            INPUT=samples,
            FIELD="z",
            CENSORED=rule,
            **SQUARE,
            OUTPUT=TEMPORARY,
        )
        assert ("With so many below" in log.warnings) == warned


def test_reports_and_plans_say_that_a_grid_cannot_show_the_nugget():
    xy = lattice(9)
    common = {
        "INPUT": layer(np.column_stack([xy, rough_waves(xy, 60)]).tolist()),
        "FIELD": "z",
        "OUTPUT_REPORT": TEMPORARY,
    }
    for tool in ("fitvariogram", "crossvalidate"):
        assert "cannot show the nugget" in Path(run(tool, **common)["OUTPUT_REPORT"]).read_text(
            encoding="utf-8"
        )
    planned = run("plansamples", **common, COUNT=12, OUTPUT="memory:")["OUTPUT"]
    places = np.array([tuple(feature.geometry().asPoint()) for feature in planned.getFeatures()])
    assert (np.linalg.norm(places[:, None] - xy, axis=2).min(axis=1) < 4).tolist() == [
        False
    ] * 9 + [True] * 3


def test_parts_in_a_long_sheet_add_up_at_each_depth(tmp_path):
    xy, names = np.random.default_rng(0).uniform(0, 100, (60, 2)), ("sand", "silt", "clay")
    parts = np.exp(
        [
            [0.6 * rough_waves(xy, 20 + 30 * part, 3 * depth + part) for part in range(3)]
            for depth in (0, 1)
        ]
    )
    shares = 100 * parts / parts.sum(axis=1, keepdims=True)
    rows = [
        (*xy[row], names[part], depth, shares[depth, part, row])
        for depth, part, row in np.ndindex(shares.shape)
    ]
    samples = layer(rows, "analyte:string depth:integer value:double")
    run(
        "mapfields",
        log := Log(),
        INPUT=samples,
        FIELDS=["value"],
        GROUP_BY=["analyte", "depth"],
        **SQUARE,
        OUTPUT=tmp_path,
    )
    for depth in (0, 1):
        np.testing.assert_allclose(
            sum(band(tmp_path / f"value_{name}_{depth}_estimate.tif") for name in names),
            100,
            rtol=1e-5,
        )
    assert "clay, sand, silt are parts that sum to 100" in log.infos


@pytest.mark.parametrize("ground", ["fault", "pond", "degrees"])
def test_parts_with_gaps_add_up_although_each_has_coordinates_of_its_own(tmp_path, ground):
    xy = np.random.default_rng(0).uniform(0, 100, (80, 2))
    parts = np.exp([0.6 * rough_waves(xy, 60, seed) for seed in (1, 2, 3)])
    scale, crs = (0.01, "EPSG:4326") if ground == "degrees" else (1, "EPSG:32723")
    rows = np.column_stack([scale * xy, *(100 * parts / parts.sum(axis=0))]).astype(object)
    rows[xy[:, 0] > 70, 3] = None
    more = {"EXTENT": f"0,{100 * scale},0,{100 * scale}", "PIXEL_SIZE": 4 * scale}
    if ground != "degrees":
        wall = (
            "LINESTRING(40 -50, 40 70)"
            if ground == "fault"
            else "LINESTRING(72 -900, 72 900, 900 900, 900 -900, 72 -900)"
        )
        more["BARRIERS"] = layer([(wall, 0)], geometry="LineString", crs=crs)
    samples, names = (
        layer(rows.tolist(), "sand:double silt:double clay:double", crs=crs),
        ["sand", "silt", "clay"],
    )
    run("mapfields", INPUT=samples, FIELDS=names, OUTPUT=tmp_path, **more)
    sand, silt, clay = (band(tmp_path / f"{name}_estimate.tif") for name in names)
    known = np.isfinite(silt)
    np.testing.assert_allclose((sand + silt + clay)[known], 100, rtol=1e-5)
    assert np.isfinite(sand).all() and known.mean() == pytest.approx(
        0.72 if ground == "pond" else 1
    )

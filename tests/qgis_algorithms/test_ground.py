"""Barriers, a known edge, and samples along lines."""

import json

import numpy as np
import pytest
from qgis.core import QgsGeometry

from in_qgis import TEMPORARY, Log, band, boxes, column, layer, raster, refusal, run

AREA = {"EXTENT": "0,100,0,100", "PIXEL_SIZE": 4}
CELLS = np.stack(np.meshgrid(np.arange(2, 100, 4), np.arange(98, 0, -4)))
XY = np.random.default_rng(0).uniform(0, 100, (70, 2))
MODEL = "nugget(0.01) + exponential(1, 80)"


def wkt(vertices):
    return ",".join(" ".join(map(str, one)) for one in vertices)


def lines(*drawn, values=None, crs="EPSG:32723", kind="LineString"):
    rows = [(f"{kind}({wkt(one)})", value) for one, value in zip(drawn, values or [0] * len(drawn))]
    return layer(rows, crs=crs, geometry=kind)


def sampled(surface, xy=XY):
    return layer(np.column_stack([xy, surface(*xy.T)]).tolist())


def stepped(x, y):
    return y / 50 + 3 * (x > 50)


def mapped(samples, log=None, algorithm="kriging", **parameters):
    return band(
        run(
            algorithm,
            log,
            INPUT=samples,
            **{"FIELD": "z", **AREA, "OUTPUT": TEMPORARY, **parameters},
        )["OUTPUT"]
    )


WALL = [(50, -300), (50, 400)]


@pytest.mark.parametrize(
    ("algorithm", "parameters"),
    [
        ("kriging", {}),
        ("kriging", {"MAX_POINTS": 8, "SECTORS": 1}),
        ("kriging", {"BLOCK": True, "TREND": 1}),
        ("kriging", {"VARIOGRAM": "spherical(2, 90, minor=50, azimuth=10)"}),
        ("indicatorkriging", {"APPROACH": 1}),
        ("quickmap", {"OUTPUT_REPORT": TEMPORARY, "OUTPUT_SAMPLES": TEMPORARY}),
        ("simulate", {"REALIZATIONS": 1, "APPROACH": 1}),
    ],
)
def test_values_step_across_a_wall(algorithm, parameters):
    beside = np.s_[:, [11, 13]]
    found, plain = (
        np.abs(mapped(sampled(stepped), None, algorithm, **parameters, **more) - stepped(*CELLS))[
            beside
        ].mean()
        for more in ({"BARRIERS": lines(WALL)}, {})
    )
    assert found < 0.2 and found < plain / 4


def test_barriers_meet_covariates_soft_samples_and_other_variables(tmp_path):
    common, truth = {"BARRIERS": lines(WALL)}, stepped(*CELLS)
    soft = layer([(48, 50, 0.9, 1.1), (52, 50, 3.9, 4.1)], "lower:double upper:double")
    others = sampled(lambda x, y: 2 * stepped(x, y) + np.sin(7 * x) / 9, 100 - XY)
    for algorithm, more in (
        ("kriging", {"COVARIATES": [raster(tmp_path / "c.tif", CELLS[1], size=4)]}),
        ("indicatorkriging", {"SOFT_DATA": soft}),
        ("cokriging", {"SECONDARY": others, "SECONDARY_FIELDS": ["z"]}),
    ):
        assert (
            np.abs(mapped(sampled(stepped), None, algorithm, **common, **more) - truth)[
                :, [11, 13]
            ].mean()
            < 0.15
        )


def test_a_wall_parts_the_classes_though_it_passes_through_a_sample():
    samples = layer(
        [(x, y, "a" if x < 50 else "b") for x, y in [*XY.tolist(), (50, 33)]], "z:string"
    )
    found = mapped(samples, None, "categoricalkriging", BARRIERS=lines(WALL), PIXEL_SIZE=2)
    assert np.mean(found == 1 + (np.arange(50) >= 25)) > 0.98


def test_a_barrier_in_nobodys_way_changes_nothing():
    ring = [
        (50 + 75 * np.cos(turn), 50 + 75 * np.sin(turn)) for turn in np.linspace(0, 2 * np.pi, 900)
    ]
    usual = mapped(sampled(stepped), VARIOGRAM=MODEL)
    for drawn in ([(104, -50), (104, 150)], ring):
        assert mapped(sampled(stepped), VARIOGRAM=MODEL, BARRIERS=lines(drawn)) == pytest.approx(
            usual, abs=1e-4
        )


def test_neither_the_extent_nor_the_crs_of_the_barriers_matters():
    xy, fault = np.add(XY, (5e5, 8e6)), [(500_050, 7_999_900), (500_050, 8_000_070)]
    common = {"VARIOGRAM": MODEL, "EXTENT": "500000,500100,8000000,8000100"}
    samples = sampled(lambda x, y: stepped(x - 5e5, y - 8e6), xy)
    usual = mapped(samples, **common, BARRIERS=lines(fault))
    part = mapped(
        samples, **{**common, "EXTENT": "500040,500060,8000000,8000020"}, BARRIERS=lines(fault)
    )
    assert part == pytest.approx(usual[20:, 10:15], abs=1e-4)
    # The two zones differ only in their false northing.
    moved = lines([(x, y - 1e7) for x, y in fault], crs="EPSG:32623")
    other = mapped(samples, **common, BARRIERS=moved)
    assert np.delete(other - usual, 12, axis=1) == pytest.approx(0, abs=0.1)


def test_ponds_share_no_neighbours_and_one_without_samples_is_named():
    ponds, log = boxes((0, 0, 48, 100), (52, 0, 100, 60), (52, 64, 100, 100)), Log()
    xy = XY[(XY[:, 0] < 48) | ((XY[:, 0] > 52) & (XY[:, 1] < 60))]
    flat = mapped(sampled(lambda x, y: 0 * x, xy), log, VARIOGRAM=MODEL, BARRIERS=ponds, MASK=ponds)
    assert np.isnan(flat[:9, 13:]).all() and "cut off 1 part with no sample" in log.warnings
    nearest = np.argmin(np.hypot(*(xy - (52, 30)).T) + 99 * (xy[:, 0] < 50))
    spike = mapped(
        sampled(lambda x, y: 1.0 * (x == xy[nearest, 0]), xy),
        VARIOGRAM=MODEL,
        BARRIERS=ponds,
        MASK=ponds,
    )
    assert np.nanmax(spike) > 0.5 and np.abs(spike[:, :12]).max() < 1.2 / len(xy)


def test_a_barrier_goes_on_from_the_edge_of_the_mask_and_a_slip_is_named():
    log, mask = Log(), boxes((0, 0, 100, 100))
    found = mapped(sampled(stepped), log, BARRIERS=lines([(50, 1), (50, 100)]), MASK=mask)
    assert np.abs(found - stepped(*CELLS))[:, [11, 13]].max() < 0.15
    assert "short of the mask's edge at 50, 1," in log.warnings and "50, 100" not in log.warnings
    for gap, warned in ((0.5, True), (0, False), (8, False)):
        mapped(sampled(stepped), log := Log(), BARRIERS=lines(WALL, [(50 - gap, 40), (10, 45)]))
        assert ("just short of another" in log.warnings) == warned


@pytest.mark.parametrize(("count", "leaks"), [(30, True), (4, False)])
def test_too_many_walls_leak_and_fewer_do_not(count, leaks):
    walls, log = ([(x, 3), (x, 97)] for x in (np.arange(count) + 0.5) * 100 / count), Log()
    mapped(sampled(stepped), log, BARRIERS=lines(*walls), VARIOGRAM=MODEL)
    assert ("still leak across" in log.warnings) == leaks


def test_contours_end_at_a_barrier():
    found = run(
        "kriging",
        INPUT=sampled(stepped),
        FIELD="z",
        **AREA,
        BARRIERS=lines(WALL),
        OUTPUT_CONTOURS=TEMPORARY,
    )
    drawn = [one.geometry() for one in found["OUTPUT_CONTOURS"].getFeatures()]
    wall = QgsGeometry.fromWkt(f"LINESTRING({wkt(WALL)})")
    assert 3.5 < min(line.distance(wall) for line in drawn) < 4.5 and len(drawn) >= 6


def test_validation_says_whether_they_helped_and_the_model_file_records_them(tmp_path):
    common = {"INPUT": sampled(stepped), "FIELD": "z", "BARRIERS": lines(WALL)}
    run("crossvalidate", log := Log(), **common, OUTPUT_REPORT=tmp_path / "r.html")
    assert (
        "The barriers helped" in log.infos
        and "The barriers helped" in (tmp_path / "r.html").read_text()
    )
    noisy = layer([(x, y, np.sin(x / 20) + np.sin(999 * y) / 3) for x, y in XY.tolist()])
    run("crossvalidate", log := Log(), **{**common, "INPUT": noisy})
    assert "The barriers" in log.infos and "barriers helped" not in log.infos
    run("fitvariogram", **common, OUTPUT=tmp_path / "m.json", OUTPUT_REPORT=TEMPORARY)
    assert json.loads((tmp_path / "m.json").read_text())["barriers"] is True
    mapped(common["INPUT"], log := Log(), MODEL=tmp_path / "m.json")
    assert "Only one of the model file and this run has BARRIERS" in log.warnings.replace(
        "“Ground › Barriers” (BARRIERS)", "BARRIERS"
    )


def test_many_fields_go_round_them_too(tmp_path):
    samples = layer([(x, y, stepped(x, y)) for x, y in XY.tolist()], "a:double")
    run("mapfields", INPUT=samples, FIELDS=["a"], BARRIERS=lines(WALL), **AREA, OUTPUT=tmp_path)
    assert np.abs(band(min(tmp_path.glob("*.tif"))) - stepped(*CELLS))[:, [11, 13]].max() < 0.2


@pytest.mark.parametrize(
    ("parameters", "words"),
    [
        ({"BARRIERS": lines([(5, 5), (5, 5)])}, "no lines or polygons"),
        ({"BARRIERS": lines([(x, x % 2) for x in range(20_001)])}, "limit is 20"),
        ({"EDGE_VALUE": 0}, "the outline in"),
        ({"USE_Z": True}, "has no Z"),
    ],
)
def test_what_cannot_be_used_is_refused(parameters, words):
    assert words in refusal(
        "kriging", INPUT=sampled(stepped), FIELD="z", OUTPUT=TEMPORARY, **parameters
    )


def depth(x, y):
    return 8 * np.sin(np.pi * x / 100) * np.sin(np.pi * y / 100)


@pytest.mark.parametrize("algorithm", ["kriging", "indicatorkriging"])
def test_a_lake_has_no_depth_at_its_shore_and_its_volume(algorithm):
    lake = boxes((0, 0, 100, 100))
    outputs = dict.fromkeys(("OUTPUT", "OUTPUT_SITES", "OUTPUT_SAMPLES"), TEMPORARY)
    shore = {"MASK": lake, "BARRIERS": lake, "TARGETS": lake, "EDGE_VALUE": 0}
    found = run(
        algorithm, INPUT=sampled(depth, 20 + 0.6 * XY), FIELD="z", **AREA, **shore, **outputs
    )
    assert np.sqrt(np.mean((band(found["OUTPUT"]) - depth(*CELLS)) ** 2)) < 0.25
    assert column(found["OUTPUT_SITES"], "estimate") == pytest.approx([32 / np.pi**2], rel=0.04)
    assert found["OUTPUT_SAMPLES"].featureCount() == len(XY)


@pytest.mark.parametrize("scheme", range(4))
def test_the_edge_is_never_a_tested_sample(scheme):
    shore = {"MASK": boxes((0, 0, 100, 100)), "EDGE_VALUE": 0}
    assert run("crossvalidate", INPUT=sampled(depth), FIELD="z", **shore, SCHEME=scheme)[
        "COUNT"
    ] == len(XY)


def rings(vertices, with_z=False):
    turn = np.r_[np.linspace(0, 2 * np.pi, vertices)[:-1], 0]
    return [
        [
            (50 + radius * np.cos(one), 50 + radius * np.sin(one), *[100 - radius] * with_z)
            for one in turn
        ]
        for radius in (10, 20, 30, 40, 50)
    ]


@pytest.mark.parametrize("algorithm", ["kriging", "quickmap"])
def test_contours_make_no_terraces_however_they_were_drawn(algorithm):
    radius = np.hypot(*(CELLS - 50))
    for samples, more in (
        (lines(*rings(40), values=[90, 80, 70, 60, 50]), {}),
        (lines(*rings(3000, True), kind="LineStringZ"), {"USE_Z": True, "FIELD": None}),
    ):
        found = mapped(samples, log := Log(), algorithm, **more)
        assert (
            np.abs(found - (100 - radius))[(radius > 10) & (radius < 50)].max() < 0.9
            and not log.warnings
        )


def test_a_line_leaves_the_validation_whole():
    levels = np.random.default_rng(1).normal(10, 1, 20)
    samples = lines(*([(0, 5 * row), (100, 5 * row)] for row in range(20)), values=levels.tolist())
    found = run("crossvalidate", INPUT=samples, FIELD="z", VARIOGRAM=MODEL)
    assert found["RMSE"] > 0.9 * levels.std()


def test_the_parts_of_one_feature_leave_one_by_one():
    solid = rings(40, True)
    several = layer(
        [(f"MultiLineStringZ({','.join(f'({wkt(one)})' for one in solid)})", 0)],
        geometry="MultiLineStringZ",
    )
    errors = [
        run("crossvalidate", INPUT=one, USE_Z=True)["RMSE"]
        for one in (several, lines(*solid, kind="LineStringZ"))
    ]
    assert errors[0] == pytest.approx(errors[1])


def test_two_contours_give_the_slope_between_them():
    found = mapped(
        lines([(0, 10), (100, 10)], [(0, 90), (100, 90)], values=[110, 190]), None, "quickmap"
    )
    assert np.abs(found - 100 - CELLS[1])[3:22].max() < 8


def test_a_sounding_across_the_shore_is_named_and_land_has_no_mean():
    lake, log = boxes((0, 0, 100, 100)), Log()
    mapped(sampled(depth, np.vstack([XY, (-0.3, 50)])), log, BARRIERS=lake, MASK=lake)
    assert "1 sample lies on or just across a barrier" in log.warnings
    targets = {"TARGETS": boxes((80, 0, 180, 100)), "OUTPUT_SITES": TEMPORARY}
    found = run("kriging", INPUT=sampled(depth), FIELD="z", BARRIERS=lake, **targets)
    assert np.isnan(column(found["OUTPUT_SITES"], "estimate")).all()


def test_the_edge_makes_no_realisation_overshoot():
    found = mapped(
        sampled(depth), None, "simulate", MASK=boxes((0, 0, 100, 100)), EDGE_VALUE=0, REALIZATIONS=1
    )
    assert np.abs(found - depth(*CELLS)).max() < 1


def test_the_z_of_points_is_their_value():
    solid = layer(
        [(f"POINT Z({x} {y} {depth(x, y)})", None) for x, y in XY.tolist()], geometry="PointZ"
    )
    assert mapped(solid, USE_Z=True, FIELD=None) == pytest.approx(mapped(sampled(depth)), abs=1e-4)

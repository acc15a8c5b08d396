"""Rivers and lakes: the distance to the shore guides the map, and the edge is no sample."""

import re

import numpy as np
import pytest

from in_qgis import TEMPORARY, Log, band, column, layer, refusal, run


def ring(vertices):
    return "(" + ",".join(f"{x} {y}" for x, y in [*vertices, vertices[0]]) + ")"


def water(*rings):
    return layer([(f"Polygon({','.join(map(ring, rings))})", 0)], geometry="Polygon")


def channel():
    """Return sections across a channel 40 m wide and 3 m deep, its banks, and its fairway."""
    x = np.arange(0, 900, 5.0)
    middle = np.column_stack([x, 90 * np.sin(x / 90)])
    across = np.gradient(middle, axis=0)[:, ::-1] * (-1, 1)
    across /= np.hypot(*across.T)[:, None]
    rows = [
        (*map(float, middle[step] + side * across[step]), 3 * (1 - (side / 20) ** 2))
        for step in range(10, 175, 32)
        for side in range(-18, 19, 4)
    ]
    banks = water([*(middle + 20 * across), *(middle - 20 * across)[::-1]])
    return layer(rows), banks, layer([(x, y, 0) for x, y in middle[10:170].tolist()])


@pytest.mark.parametrize("has_barriers", [False, True])
@pytest.mark.parametrize("algorithm", ["kriging", "indicatorkriging"])
def test_a_channel_stays_open_between_its_sections(algorithm, has_barriers):
    soundings, banks, fairway = channel()
    ground = {"MASK": banks, "EDGE_VALUE": 0, "BARRIERS": banks if has_barriers else None}
    found = run(
        algorithm, INPUT=soundings, FIELD="z", TARGETS=fairway, OUTPUT_SITES=TEMPORARY, **ground
    )
    assert column(found["OUTPUT_SITES"], "estimate") == pytest.approx([3] * 160, abs=0.2)


def atoll(noise=0.0, edge=0, factor=1):
    """Return the parameters of a round lake with an island, whose bed is a parabola 5 m deep."""
    generator = np.random.default_rng(2)
    radius, turn = generator.uniform((110, 0), (190, 2 * np.pi), (40, 2)).T
    depth = 5 * (1 - ((radius - 150) / 50) ** 2) * generator.normal(1, noise, 40)
    rows = np.column_stack([radius * np.cos(turn), radius * np.sin(turn), edge + factor * depth])
    turn = np.linspace(0, 2 * np.pi, 120)[:-1]
    circle = np.column_stack([np.cos(turn), np.sin(turn)])
    mask = water(200 * circle, 100 * circle)
    return {"INPUT": layer(rows.tolist()), "FIELD": "z", "MASK": mask, "EDGE_VALUE": edge}


def test_an_island_has_a_shore_too():
    found = run("kriging", **atoll(), PIXEL_SIZE=4, EXTENT="-200,200,-200,200", OUTPUT=TEMPORARY)
    radius = np.hypot(*np.meshgrid(*[np.arange(-198, 200, 4)] * 2))
    assert np.nanmax(np.abs(band(found["OUTPUT"]) - 5 * (1 - ((radius - 150) / 50) ** 2))) < 0.2


@pytest.mark.parametrize(
    "asked", [{"VARIOGRAM": "spherical(4, 100)"}, {"KRIGING_TYPE": 1}, {"MAX_POINTS": 12}]
)
def test_a_run_that_cannot_take_a_covariate_keeps_to_the_points_of_the_edge(asked):
    found = run("kriging", Log(), **atoll(), **asked, PIXEL_SIZE=20, OUTPUT=TEMPORARY)
    assert "distance to the edge" not in found["METHODS"]


def test_the_edge_is_in_no_count_and_no_baseline(tmp_path):
    lake = atoll(noise=0.1)
    report = tmp_path / "report.html"
    found = run("quickmap", Log(), **lake, PIXEL_SIZE=10, OUTPUT_REPORT=str(report))
    assert "from 40 samples" in found["METHODS"]
    depths = np.array(column(lake["INPUT"], "z"))
    error_of_the_mean = np.abs(depths - depths.mean()).mean() * 40 / 39
    assert f"against {error_of_the_mean:.2g}" in report.read_text(encoding="utf-8")


def test_the_edge_does_not_narrow_the_error_bars_of_the_soundings():
    found = run("kriging", Log(), **atoll(noise=0.1), OUTPUT_SAMPLES=TEMPORARY)["OUTPUT_SAMPLES"]
    observed, low, high = (np.array(column(found, name)) for name in ("observed", "q05", "q95"))
    assert np.mean((low < observed) & (observed < high)) > 0.84


# The parabola of the atoll's bed has two thirds of its greatest depth on average.
AREA = np.pi * (200**2 - 100**2)
VOLUME = AREA * 5 * 2 / 3


@pytest.mark.parametrize(
    ("edge", "factor", "unit"), [(0, 1, None), (312.4, -1, "m"), (0, 1 / 0.3048, "ft")]
)
def test_depths_and_heights_give_the_curve_of_area_and_volume(edge, factor, unit):
    lake = {**atoll(edge=edge, factor=factor), "VALUE_UNIT": unit, "PIXEL_SIZE": 4}
    table = run("quickmap", Log(), **lake, OUTPUT_STAGES=TEMPORARY)["OUTPUT_STAGES"]
    level, area, volume = (np.array(column(table, name)) for name in ("level", "area", "volume"))
    share_left = np.maximum(1 - (level - edge) / factor / 5, 0)
    assert level[0] == edge and volume[-1] == 0
    assert volume == pytest.approx(VOLUME * share_left**1.5, abs=0.02 * VOLUME)
    assert area[:-2] == pytest.approx(AREA * share_left[:-2] ** 0.5, abs=0.04 * AREA)


def test_the_report_gives_the_volume_within_an_interval(tmp_path):
    report = tmp_path / "report.html"
    run("quickmap", Log(), **atoll(noise=0.1), PIXEL_SIZE=5, OUTPUT_REPORT=str(report))
    text = report.read_text(encoding="utf-8").replace("\u202f", "")
    low, high = map(float, re.search(r"between (\d+) and (\d+) m³", text).groups())
    assert 0.85 * VOLUME < low < VOLUME < high < 1.15 * VOLUME
    assert "The volume that lies beyond each level." in text


@pytest.mark.parametrize(
    ("asked", "reason"),
    [({"EDGE_VALUE": None}, "EDGE_VALUE"), ({"VALUE_UNIT": "mg/l"}, "no length")],
)
def test_a_curve_is_refused_where_there_is_no_volume(asked, reason):
    assert reason in refusal("quickmap", **{**atoll(), **asked}, OUTPUT_STAGES=TEMPORARY)


@pytest.mark.parametrize("algorithm", ["kriging", "quickmap"])
def test_a_bed_stays_under_its_water(algorithm):
    generator = np.random.default_rng(5)
    x, y = generator.uniform(-170, 170, (2, 120))
    bed = np.where(x > 0, -30, -0.2) * generator.uniform(0.9, 1.1, 120)
    square = water(200 * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]))
    soundings = layer(np.column_stack([x, y, bed]).tolist())
    lake = {"INPUT": soundings, "FIELD": "z", "MASK": square, "EDGE_VALUE": 0, "PIXEL_SIZE": 5}
    assert np.nanmax(band(run(algorithm, **lake, OUTPUT=TEMPORARY)["OUTPUT"])) <= 0

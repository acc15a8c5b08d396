"""The figures that users read in the reports and logs of the tools for decisions, against known truths."""

import re
from html import unescape
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from fields import lattice, surface
from in_qgis import TEMPORARY, Log, boxes, column, layer, raster, run
from indikrig.core import Monitor, parse_variogram
from indikrig.core.planning.clusters import FUZZINESS, Clustering

UTM = {"left": 5e5, "top": 7.5e6, "size": 10}
RAMP = np.tile(np.arange(100.0), (100, 1)) + 0.5


def report(results):
    return Path(results["OUTPUT_REPORT"]).read_text(encoding="utf-8")


def table(page, heading):
    """The rows of the table that has a column with that heading."""
    (found,) = [
        one
        for one in re.findall(r"<table>.*?</table>", page, re.DOTALL)
        if f">{heading}</th>" in one
    ]
    rows = re.findall(r"<tr.*?</tr>", found)[1:]
    return [list(map(unescape, re.findall(r"<td[^>]*>(.*?)</td>", row))) for row in rows]


def figures(rows, first=1):
    return np.array([row[first:] for row in rows], float)


def test_zones(tmp_path):
    values, log = RAMP.copy(), Log()
    values[40:43, 70:73] = 10
    usual = {"INPUT": [raster(tmp_path / "a.tif", values, **UTM)], "BREAKS": "20", "MIN_AREA": 1}
    out = run("zones", log, **usual, OUTPUT_REPORT=TEMPORARY)
    page, parts = report(out), (values[:, :20], values[:, 20:])
    assert "0.09 ha lay in small patches" in log.infos and "2 zones · 100 ha in all" in page
    assert all(
        "≤ 20: 20 ha" in text and "> 20: 80 ha" in text for text in (log.infos, unescape(page))
    )
    assert figures(table(page, "Patches"), 2).tolist() == [[20, 20, 1], [80, 80, 1]]
    within = sum(part.var() * part.size for part in parts) / values.size
    assert table(page, "Variance between zones") == [
        [
            "a",
            *(f"{part.mean():.4g} ± {part.std():.2g}" for part in parts),
            f"{1 - within / values.var():.0%}",
        ]
    ]


def test_the_indices_of_clusters(tmp_path):
    values = RAMP[:20] ** 2
    out = run("zones", INPUT=[raster(tmp_path / "a.tif", values, **UTM)], OUTPUT_REPORT=TEMPORARY)
    tried = Clustering.of(values.reshape(1, -1), None, FUZZINESS, Monitor()).partitions
    wanted = [[count, one.fpi, one.nce] for count, one in tried.items()]
    np.testing.assert_allclose(figures(table(report(out), "FPI"), 0), wanted, atol=6e-4)


def test_a_plan():
    usual = {"MASK": boxes((0, 0, 100, 100)), "VARIOGRAM": "spherical(1, 70)", "COUNT": 5}
    out = run("plansamples", **usual, OUTPUT="memory:", OUTPUT_REPORT=TEMPORARY)
    page, gains = report(out), np.array(column(out["OUTPUT"], "gain"))
    np.testing.assert_allclose(
        figures(table(page, "Rank"), 3), 100 * np.c_[gains, gains.cumsum()], rtol=0.05
    )
    assert f"still gains {gains[-1] / gains[0]:.0%} of what the first did" in page


def test_screening():
    xy = lattice(20)
    values = np.random.default_rng(0).permutation(
        stats.norm.ppf((np.arange(400) + 0.5) / 400, 0, 10)
    )
    values[np.argmax(values)] = 200
    out = run(
        "screensamples",
        INPUT=layer(np.c_[xy, values].tolist()),
        FIELD="z",
        OUTPUT="memory:",
        OUTPUT_REPORT=TEMPORARY,
    )
    page = report(out)
    fences = re.search(r"Values under (\S+) or over (\S+) are", page).groups()
    assert list(map(float, fences)) == pytest.approx([-40, 40], rel=0.03)
    assert f"(over {fences[1]})" in column(out["OUTPUT"], "reason")[np.argmax(values)]
    every = table(page, "Lower quartile")[0]
    wanted = [400, *np.percentile(values, [0, 25, 50, 75, 100]), values.mean(), stats.tstd(values)]
    assert list(map(float, every[1:9])) == pytest.approx(wanted, rel=1e-3, abs=1e-9)


def test_the_neighbours_of_a_suspect():
    xy = lattice(20)
    values, row = 100 + xy[:, 0] + np.random.default_rng(0).normal(0, 0.3, 400), 205
    usual, values[row] = values[row], values[row] + 30
    out = run("screensamples", INPUT=layer(np.c_[xy, values].tolist()), FIELD="z", OUTPUT="memory:")
    about = re.search(
        r"above its neighbours \(about (\S+)\)", column(out["OUTPUT"], "reason")[row]
    )[1]
    assert float(about) == pytest.approx(usual, rel=0.02)


def test_cross_variograms():
    xy, z = surface(20)
    other = 3 * z + np.sin(xy[:, 0])
    out = run(
        "fitvariogram",
        INPUT=layer(np.c_[xy, z, other].tolist(), "z:double other:double"),
        FIELD="z",
        SECONDARY_FIELDS="other",
        OUTPUT_REPORT=TEMPORARY,
    )
    page = report(out)
    sills = {row[0]: sum(map(float, row[1:])) for row in table(page, "Nugget")}
    own = parse_variogram(out["VARIOGRAM"].split(";")[0])
    assert sills["z"] == pytest.approx(own.sill, rel=1e-3)
    correlation = sills["z × other"] / np.sqrt(sills["z"] * sills["other"])
    wanted = [[20, 20, one.mean(), stats.tstd(one), r] for one, r in ((z, 1), (other, correlation))]
    np.testing.assert_allclose(figures(table(page, "With the field")), wanted, rtol=6e-3)
    assert float(re.search(r"a correlation of (\d\.\d+)", page)[1]) == pytest.approx(
        correlation, abs=0.006
    )


def test_simulated_areas():
    xy, z = surface(60)
    usual = {
        "INPUT": layer(np.c_[10 * xy, z].tolist()),
        "FIELD": "z",
        "MASK": boxes((0, 0, 1000, 1000)),
    }
    out = run(
        "simulate",
        **usual,
        PIXEL_SIZE=50,
        REALIZATIONS=20,
        OUTPUT_AREAS="memory:",
        OUTPUT_REPORT=TEMPORARY,
    )
    page, hectares = report(out), np.array(column(out["OUTPUT_AREAS"], "area")) / 1e4
    low, median, high = stats.mstats.mquantiles(hectares, [0.05, 0.5, 0.95], alphap=0, betap=0)
    assert "100 ha in all" in page and column(out["OUTPUT_AREAS"], "share") == pytest.approx(
        hectares / 100
    )
    said = re.search(
        r"about (\S+) ha, and in nine realisations out of ten from (\S+) to ([\d.]*\d)", page
    ).groups()
    assert list(map(float, said)) == pytest.approx([hectares.mean(), low, high], rel=5e-3)
    ((_, *row),) = table(page, "Share")
    wanted = [hectares.mean(), stats.tstd(hectares), low, median, high, hectares.mean()]
    assert [float(cell.rstrip("%")) for cell in row] == pytest.approx(wanted, rel=2e-3)

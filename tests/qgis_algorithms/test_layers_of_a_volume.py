"""Which layers a volume gets, which of them are loaded, and what becomes of an earlier map."""

from itertools import groupby

import numpy as np
import pytest
from osgeo import gdal
from qgis.core import Qgis, QgsRasterLayer

from in_qgis import TEMPORARY, Log, boxes, layer, run, run_dialog
from indikrig.algorithms.styling.groups import run_groups

TYPED = {"FIELD": "cu", "VARIOGRAM": "nugget(0.01) + exponential(1, 300, vertical=10)"}
PLACES = [(25 + 50 * east, 25 + 50 * north) for east in range(4) for north in range(4)]
one_layer_each = pytest.mark.skipif(
    Qgis.QGIS_VERSION_INT >= 33800, reason="One layer follows the elevation controller."
)


def holes(lengths, step=2):
    rows = [
        (x, y, top, top + step, 1 + x / 100 + np.sin(top + y))
        for (x, y), length in zip(PLACES, lengths)
        for top in range(0, length, step)
    ]
    return layer(rows, "top:double bottom:double cu:double")


def band_names(samples, **more):
    made = run(
        "volume", Log(), INPUT=samples, **TYPED, VARIABLE=0, PIXEL_SIZE=50, OUTPUT=TEMPORARY, **more
    )
    dataset = gdal.Open(made["OUTPUT"])
    bands = map(dataset.GetRasterBand, range(1, dataset.RasterCount + 1))
    return [band.GetDescription().partition(", ")[2] for band in bands]


def default_layers(samples):
    words = [name.replace("−", "-").split() for name in band_names(samples)]
    return np.array([(float(first), float(second)) for first, _, second, *_ in words])


@pytest.fixture
def deposit(project):
    """The holes in the west are 10 m deep, and those in the east 60 m."""
    project.addMapLayer(holes([10] * 8 + [60] * 8))
    for name, box in {"west": (0, 0, 50, 200), "east": (100, 0, 200, 200)}.items():
        project.addMapLayer(boxes(box)).setName(name)


def mapped(tool="volume", **choices):
    if tool == "volume":
        choices = {"VARIABLE": "Values", "LEVELS": "0 10 40 60", **TYPED, **choices}
    else:
        choices = {"FIELD": "cu", "FILTER": "top = 0", **choices}
    return run_dialog(tool, INPUT="samples", PIXEL_SIZE=10, **choices)


def rasters(group):
    return [node for node in group.findLayers() if isinstance(node.layer(), QgsRasterLayer)]


def shows_a_map(project):
    """Tell for each run, the newest first, whether a raster of it is drawn."""
    return [any(node.isVisible() for node in rasters(group)) for group in run_groups(project)]


@pytest.mark.parametrize(
    ("first", "second"),
    [("volume", "volume"), ("quickmap", "quickmap"), ("kriging", "volume"), ("volume", "kriging")],
)
def test_an_earlier_map_does_not_show_around_a_masked_one(project, deposit, first, second):
    mapped(first)
    mapped(second, MASK="west")
    assert shows_a_map(project) == [True, False]


def test_an_earlier_volume_does_not_show_around_the_smaller_layers_of_the_next(project, deposit):
    mapped()
    mapped()
    assert shows_a_map(project) == [True, False]


@pytest.mark.parametrize("tool", ["volume", "quickmap"])
def test_a_map_of_other_ground_stays(project, deposit, tool):
    mapped(tool, MASK="west")
    mapped(tool, MASK="east")
    assert shows_a_map(project) == [True, True]


@one_layer_each
@pytest.mark.parametrize(("levels", "band"), [("0 30 40 60", 1), ("60 40 30 0", 3)])
def test_layers_without_a_cell_keep_their_bands_but_are_not_loaded(project, deposit, levels, band):
    project.addMapLayer(boxes((0, 0, 30, 200))).setName("edge")
    made, log = mapped(MASK="edge", LEVELS=levels)
    loaded = [node.layer() for node in rasters(run_groups(project)[0])]
    assert [shown.renderer().usesBands() for shown in loaded] == [[band], [band]]
    assert all(set(shown.name().split()[:3]) == {"0", "–", "30"} for shown in loaded)
    assert shows_a_map(project) == [True]
    assert gdal.Open(made["OUTPUT"]).RasterCount == 3
    assert log.infos.count("their bands are empty") == 1


@pytest.mark.parametrize(
    "lengths",
    [[40, 60, 90, 130] * 3 + [170, 260, 410, 930], [6, 8, 10, 14] * 3 + [30, 44, 90, 230]],
)
def test_default_benches_are_regular_and_thin_where_samples_are_dense(lengths):
    tops, bottoms = default_layers(holes(lengths, step=1)).T
    thicknesses = bottoms - tops
    assert tops[0] == 0 and bottoms[-2] < max(lengths) <= bottoms[-1]
    assert (tops % thicknesses == 0).all()
    steps = [thickness for thickness, _ in groupby(thicknesses)]
    assert 2 <= len(steps) <= 4
    assert all(thicker / thinner in (2, 5) for thinner, thicker in zip(steps, steps[1:]))


def test_samples_at_one_depth_do_not_get_ever_thinner_layers():
    rows = [(x, y, 3.3, x + y) for x, y in PLACES]
    rows += [(*PLACES[number], 12 + 5.3 * number, number) for number in range(16)]
    tops, bottoms = default_layers(layer(rows, "depth:double cu:double")).T
    assert (bottoms - tops).min() >= 5


@pytest.mark.parametrize(("levels", "between"), [("0 5 10", "–"), ("-5 0 5 10", "to")])
def test_all_layers_of_a_run_are_named_alike(levels, between):
    assert {name.split()[1] for name in band_names(holes([10] * 16), LEVELS=levels)} == {between}

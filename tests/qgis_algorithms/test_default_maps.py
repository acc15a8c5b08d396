"""The neighbourhood and the footprint, as the algorithms offer them."""

import numpy as np
import pytest
from qgis.core import (
    QgsProcessingContext,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelChildParameterSource,
)

from fields import load, plain_kriging, surface
from in_qgis import (
    ALGORITHMS,
    TEMPORARY,
    Log,
    band,
    column,
    krige_at,
    layer,
    refusal,
    run,
    shipped,
    surface_rows,
)

MODEL = "nugget(0.1) + spherical(1, 40)"
SQUARE = {"EXTENT": "0,100,0,100", "PIXEL_SIZE": 4}
MAPS = [
    ("kriging", "OUTPUT"),
    ("indicatorkriging", "OUTPUT"),
    ("categoricalkriging", "OUTPUT"),
    ("simulate", "OUTPUT"),
]


def corner_rows():
    """Samples that fill an L, with two values."""
    return [(x, y, float(x > y)) for x, y, _ in surface_rows(400) if min(x, y) < 30]


@pytest.mark.parametrize(
    ("parameters", "nearest"),
    [
        ({}, None),
        ({"MAX_POINTS": 0}, None),
        ({"MAX_POINTS": 9}, 9),
        ({"RADIUS": 500}, 32),
        ({"MIN_POINTS": 2}, 32),
    ],
)
def test_an_empty_maximum_means_all_samples_unless_the_search_is_limited(parameters, nearest):
    wanted = plain_kriging(*surface(), MODEL, [(47, 52)], nearest).ravel()
    assert krige_at(layer(surface_rows()), 47, 52, VARIOGRAM=MODEL, **parameters) == pytest.approx(
        wanted, rel=1e-6
    )


@pytest.mark.parametrize(("algorithm", "output"), MAPS)
def test_the_footprint_empties_the_notch_and_says_so(algorithm, output):
    common, log = {"INPUT": layer(corner_rows()), "FIELD": "z", output: TEMPORARY, **SQUARE}, Log()
    near = band(run(algorithm, log, **common, FOOTPRINT=1)[output])[::-1]
    assert (
        np.isnan(near[14:, 14:]).all()
        and np.isfinite(near[1:7, 1:-1]).all()
        and "left empty" in log.infos
    )
    assert np.isfinite(band(run(algorithm, **common)[output])).all()
    assert ALGORITHMS[algorithm].parameterDefinition("FOOTPRINT").defaultValueForGui() == 1


def test_the_footprint_changes_no_value_and_yields_to_a_mask():
    common = {"INPUT": layer(corner_rows()), "FIELD": "z", "OUTPUT": TEMPORARY, **SQUARE}
    mask = layer([("POLYGON((0 0,100 0,100 100,0 100,0 0))", 1)], geometry="Polygon")
    near, masked = (
        band(run("kriging", **common, FOOTPRINT=1, **more)["OUTPUT"])
        for more in ({}, {"MASK": mask})
    )
    assert np.isfinite(masked).all()
    np.testing.assert_allclose(near[np.isfinite(near)], masked[np.isfinite(near)], atol=1e-6)


def test_an_extent_outside_the_footprint_names_the_cure():
    far = {"EXTENT": "80,100,80,100", "FOOTPRINT": 1, "OUTPUT": TEMPORARY}
    assert "FOOTPRINT" in refusal("kriging", INPUT=layer(corner_rows()), FIELD="z", **far)


def test_a_trend_of_logarithms_runs_wild_only_in_a_typed_neighbourhood_and_is_then_reported():
    common = {
        "INPUT": shipped(),
        "FIELD": "zinc",
        "TREND": 1,
        "TRANSFORM": 1,
        "PIXEL_SIZE": 100,
        "OUTPUT": TEMPORARY,
    }
    assert band(run("kriging", **common)["OUTPUT"]).max() < 10 * load("meuse", "zinc")[1].max()
    run("kriging", log := Log(), **common, MAX_POINTS=32)
    assert "113 to 1839" in log.warnings and "(MAX_POINTS)" in log.warnings


def test_a_polygon_over_many_patches_equals_one_exact_system():
    field = layer(
        [("POLYGON((10 10,80 20,70 90,10 60,10 10))", 1)], "id:integer", geometry="Polygon"
    )
    common = {
        "INPUT": layer(surface_rows(2000)),
        "FIELD": "z",
        "VARIOGRAM": MODEL,
        "TARGETS": field,
    }
    got, wanted = (
        run("kriging", **common, **more, OUTPUT_SITES="memory:") for more in ({}, {"MAX_POINTS": 0})
    )
    for name, tolerance in (("estimate", 1e-3), ("variance", 0.2)):
        assert column(got["OUTPUT_SITES"], name) == pytest.approx(
            column(wanted["OUTPUT_SITES"], name), rel=tolerance
        )


@pytest.mark.parametrize(("variogram", "best"), [(MODEL, None), ("nugget(1)", 4)])
def test_the_recommended_number_of_neighbours_chains_in_a_model(tmp_path, variogram, best):
    samples, source = layer(surface_rows(150)), QgsProcessingModelChildParameterSource
    common = {"INPUT": samples, "FIELD": "z", "VARIOGRAM": variogram}
    steps = {
        "crossvalidate": {**common, "COMPARE_POINTS": "1 4"},
        "kriging": {**common, **SQUARE, "OUTPUT": str(tmp_path / "map.tif")},
    }
    model = QgsProcessingModelAlgorithm()
    for name, parameters in steps.items():
        child = QgsProcessingModelChildAlgorithm(f"indikrig:{name}")
        child.setChildId(name)
        for key, value in parameters.items():
            child.addParameterSources(key, [source.fromStaticValue(value)])
        if name == "kriging":
            child.addParameterSources(
                "MAX_POINTS", [source.fromChildOutput("crossvalidate", "BEST_MAX_POINTS")]
            )
        model.addChildAlgorithm(child)
    results, succeeded = model.run({}, QgsProcessingContext(), Log())
    assert succeeded
    assert run("crossvalidate", **steps["crossvalidate"])["BEST_MAX_POINTS"] == best
    direct = run("kriging", **common, **SQUARE, MAX_POINTS=best, OUTPUT=TEMPORARY)["OUTPUT"]
    np.testing.assert_array_equal(band(results["CHILD_RESULTS"]["kriging"]["OUTPUT"]), band(direct))

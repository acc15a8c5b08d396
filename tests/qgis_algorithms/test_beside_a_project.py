"""The desktop prepares a run on the project's thread, and then goes on using the project while the run works."""

import json

import numpy as np
import pytest
from osgeo import gdal
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsExpressionContextUtils,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsProject,
    QgsRasterLayer,
)

from in_qgis import ALGORITHMS, MODEL, TEMPORARY, Log, band, boxes, layer, raster, run, surface_rows


@pytest.fixture
def project():
    project = QgsProject.instance()
    project.setCrs(QgsCoordinateReferenceSystem("EPSG:4326"))
    yield project
    project.clear()


@pytest.fixture
def ids(project, tmp_path):
    layers = {
        "INPUT": layer(surface_rows()),
        "MASK": boxes((0, 0, 100, 100)),
        "TARGETS": layer(surface_rows(5, 1)),
        "TEMPLATE": QgsRasterLayer(raster(tmp_path / "template.tif", np.ones((20, 20)))),
        "COVARIATES": QgsRasterLayer(raster(tmp_path / "height.tif", np.random.default_rng(0).random((20, 20)))),
    }
    return {name: project.addMapLayer(one).id() for name, one in layers.items()}


def in_two_steps(tool, between=lambda: None, **parameters):
    algorithm, context, log = ALGORITHMS[tool].create(), QgsProcessingContext(), Log()
    context.setProject(QgsProject.instance())
    parameters = {"FIELD": "z", "VARIOGRAM": MODEL, "OUTPUT": TEMPORARY, **parameters}
    assert algorithm.prepare(parameters, context, log)
    between()
    return algorithm.runPrepared(parameters, context, log)


@pytest.mark.parametrize("tool", ["kriging", "indicatorkriging", "screensamples", "plansamples"])
def test_a_run_leaves_the_projects_cached_variables_alone(project, ids, tool):
    """Freeing them from the run's thread crashes a canvas that is reading them."""

    def cached():
        return QgsExpressionContextUtils.projectScope(project).variable("project_ellipsoid")

    def change_behind_the_cache():
        project.writeEntry("Measure", "/Ellipsoid", "EPSG:7004")

    before = cached()
    more = {"EXTENT": ids["MASK"], "INPUT_CRS": "EPSG:32723", "TARGET_CRS": ids["INPUT"], "OUTPUT_SITES": TEMPORARY}
    in_two_steps(tool, change_behind_the_cache, **ids, **more)
    assert cached() == before
    project.setCustomVariables({"anything": 1})
    assert cached() == "EPSG:7004" != before


@pytest.mark.parametrize("name", ["INPUT", "MASK", "TARGETS", "TEMPLATE", "COVARIATES"])
def test_a_layer_removed_before_it_is_read_is_named(project, ids, name):
    with pytest.raises(QgsProcessingException, match=name) as caught:
        in_two_steps("kriging", lambda: project.removeMapLayer(ids[name]), **ids, OUTPUT_SITES=TEMPORARY)
    assert "removed from the project" in str(caught.value) and "Traceback" not in str(caught.value)


def test_the_selection_is_that_of_the_start(project):
    samples = project.addMapLayer(layer([(0, 0, 1), (10, 0, 1), (0, 10, 9), (10, 10, 9), (5, 5, 1)]))
    samples.selectByExpression("z = 1")
    chosen = QgsProcessingFeatureSourceDefinition(samples.id(), True)
    results = in_two_steps("kriging", samples.selectAll, INPUT=chosen, PIXEL_SIZE=1)
    assert np.nanmax(band(results["OUTPUT"])) == pytest.approx(1)


def test_bare_numbers_as_an_extent_do_not_take_the_projects_crs(ids):
    def recorded(extent):
        dataset = gdal.Open(in_two_steps("kriging", INPUT=ids["INPUT"], EXTENT=extent, PIXEL_SIZE=10)["OUTPUT"])
        assert dataset.GetGeoTransform() == (0, 10, 0, 100, 0, -10)
        return json.loads(dataset.GetMetadataItem("INDIKRIG_SETTINGS"))["EXTENT"]

    assert recorded("0,100,0,100") == "0.0,100.0,0.0,100.0"
    assert recorded(ids["MASK"]) == recorded("0,100,0,100 [EPSG:32723]") == "0.0,100.0,0.0,100.0 [EPSG:32723]"


def test_a_stray_in_a_polygon_that_is_not_selected_is_still_a_stray(project):
    farms, log = project.addMapLayer(boxes((0, 0, 100, 100), (9000, 9000, 9100, 9100))), Log()
    farms.selectByIds([1])
    usual = {"INPUT": layer([*surface_rows(), (9050, 9050, 1)]), "FIELD": "z", "VARIOGRAM": MODEL, "OUTPUT": TEMPORARY}
    run("kriging", log, **usual, MASK=QgsProcessingFeatureSourceDefinition(farms.id(), True))
    assert "81 (9050, 9050)" in log.warnings

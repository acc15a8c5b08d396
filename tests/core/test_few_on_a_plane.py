"""A few wells on a sloping plane give its flow, and surveys without one get no plane."""

import numpy as np
import pytest

from fields import Notes, lattice
from indikrig.core import Grid, IndicatorKriging, Kriging, Samples, fit_variogram, simulate
from indikrig.core.fitting.plane import model_of_a_plane

SLOPE = np.array([0.01, 0.005])


def wells(seed, count=6, noise=0.0):
    generator = np.random.default_rng(seed)
    xy = generator.uniform(0, 100, (count, 2)).round()
    return Samples(xy, 50 + xy @ SLOPE + noise * generator.standard_normal(count))


@pytest.mark.parametrize("predictor", [Kriging, IndicatorKriging])
@pytest.mark.parametrize(("count", "noise"), [(6, 0), (6, 0.02), (9, 0.03)])
def test_the_flow_runs_down_the_plane(predictor, count, noise):
    for seed in range(3):
        samples, notes = wells(seed, count, noise), Notes()
        kriging = predictor(samples, monitor=notes)
        places = samples.locations.min(axis=0) + lattice(10) / 100 * np.ptp(samples.locations, 0)
        here, east, north = (
            kriging.predict(places + step)["estimate"] for step in ((0, 0), (0.5, 0), (0, 0.5))
        )
        slopes = np.column_stack([east - here, north - here])
        cosines = slopes @ SLOPE / np.linalg.norm(slopes, axis=1) / np.linalg.norm(SLOPE)
        assert np.mean(cosines > 0.707) > 0.95 and not notes.warnings


def test_realisations_keep_to_the_plane():
    grid = Grid.covering((0, 0, 100, 100), 10)
    drawn = list(simulate(IndicatorKriging(wells(1, noise=0.02), monitor=Notes()), grid, 20))
    errors = np.reshape(drawn, (20, -1)) - 50 - grid.centres() @ SLOPE
    assert np.sqrt(np.mean(errors**2)) < 0.15


def test_fit_variogram_finds_the_model_that_a_map_uses():
    samples = wells(0, noise=0.02)
    assert fit_variogram(samples, monitor=Notes()).models == Kriging(samples).fitted.models


def test_noise_a_line_of_wells_and_one_far_well_make_no_plane():
    generator = np.random.default_rng(0)
    found = [
        model_of_a_plane(generator.uniform(0, 100, (6, 2)), generator.standard_normal(6))
        for _ in range(500)
    ]
    assert sum(model is not None for model in found) <= 10
    along = np.arange(6.0)
    assert model_of_a_plane(np.column_stack([along, 2 * along]), along) is None
    cluster = np.array([[0, 0], [10, 0], [0, 10], [10, 10], [5, 5], [300, 300.0]])
    assert model_of_a_plane(cluster, np.array([1, 3, 2, 2, 1, 90.0])) is None

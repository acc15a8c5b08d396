from concurrent.futures import Executor, ThreadPoolExecutor

import numpy as np
import pytest
from distributed import Client, LocalCluster

from fields import surface
from indikrig.core import (
    Cancelled,
    Grid,
    IndicatorKriging,
    Kriging,
    Monitor,
    Samples,
    fit_variogram,
    predict_grid,
)

GRID = Grid.covering((0, 0, 100, 100), 0.8)


def raster(predictor, cells_per_tile, **options):
    class Tiled:
        predict = staticmethod(predictor.predict)

        def sites_per_tile(self):
            return cells_per_tile

    whole = np.full((2, GRID.rows, GRID.columns), np.nan, np.float32)
    for window, results in predict_grid(Tiled(), GRID, ["estimate", "variance"], **options):
        whole[(..., *window.slices)] = results["estimate"], results["variance"]
    return whole


@pytest.mark.parametrize("kind", [Kriging, IndicatorKriging])
def test_threads_change_nothing_and_the_tile_size_only_the_rounding(kind):
    predictor = kind(Samples(*surface()))
    with ThreadPoolExecutor(1) as one, ThreadPoolExecutor(4) as four:
        whole, small = (raster(predictor, cells, executor=one) for cells in (1 << 16, 1024))
        np.testing.assert_array_equal(small, raster(predictor, 1024, executor=four))
    # Some builds of BLAS round the last columns of a product in another way.
    np.testing.assert_allclose(small, whole, rtol=1e-5)


class Watched(Executor):
    def __init__(self, inner):
        self.inner, self.futures, self.with_samples, self.most_out = inner, [], 0, 0

    def submit(self, function, *arguments):
        self.with_samples += arguments[1] is not None
        self.futures.append(self.inner.submit(function, *arguments))
        self.most_out = max(self.most_out, sum(not future.done() for future in self.futures))
        return self.futures[-1]


def test_a_dask_cluster_gives_the_same_raster():
    predictor = IndicatorKriging(Samples(*surface()))
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
    }
    with LocalCluster(processes=True, **options) as cluster, Client(cluster) as client:
        watched = Watched(client.get_executor())
        remote = raster(predictor, 256, executor=watched, in_flight=4)
    np.testing.assert_array_equal(remote, raster(predictor, 256))
    assert watched.most_out <= 4
    assert watched.with_samples <= 12 < 64 <= len(watched.futures)


def test_a_monitor_can_cancel_a_fit_and_a_map():
    class Impatient(Monitor):
        def check(self):
            raise Cancelled

    samples = Samples(*surface())
    with pytest.raises(Cancelled):
        fit_variogram(samples, monitor=Impatient())
    with pytest.raises(Cancelled):
        list(predict_grid(Kriging(samples), GRID, monitor=Impatient()))

"""Kriges a grid on a Dask cluster, and writes it to estimate.npy.

It needs `pip install . distributed`. Every worker of the cluster needs indikrig too.
"""

import numpy as np
from distributed import Client, LocalCluster

from indikrig.core import Grid, Kriging, Samples, predict_grid

if __name__ == "__main__":
    random = np.random.default_rng(0)
    places = random.uniform(0, 1000, (2000, 2))
    values = np.sin(places[:, 0] / 90) + random.normal(0, 0.2, 2000)
    # The variogram is fitted here, once. The workers only predict.
    kriging = Kriging(Samples(places, values))
    grid = Grid.covering((0, 0, 1000, 1000), 2)

    # Tiles go straight to disk, so the grid may be far larger than memory.
    raster = np.lib.format.open_memmap("estimate.npy", "w+", np.float32, (grid.rows, grid.columns))
    # For a real cluster, give Client its scheduler's address in place of the LocalCluster.
    with (
        LocalCluster(n_workers=2, host="127.0.0.1", dashboard_address="127.0.0.1:0") as cluster,
        Client(cluster) as client,
    ):
        # At most four tiles are under way at a time, which bounds the memory.
        tiles = predict_grid(
            kriging, grid, ["estimate"], executor=client.get_executor(), in_flight=4
        )
        for window, results in tiles:
            raster[window.slices] = results["estimate"]
    raster.flush()
    print(f"Wrote {grid.rows} by {grid.columns} cells to estimate.npy")

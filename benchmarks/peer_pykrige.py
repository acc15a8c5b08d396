"""PyKrige on a map, or on a volume, for which it has no compiled back end. Prints seconds, peak megabytes and the mean
estimate."""

import resource
import sys
import time

import numpy as np
from pykrige.ok import OrdinaryKriging
from pykrige.ok3d import OrdinaryKriging3D

*places, z = np.loadtxt(sys.argv[1], delimiter=",", skiprows=1, unpack=True)
started = time.perf_counter()
if len(places) == 2:
    kriging = OrdinaryKriging(
        *places, z, "spherical", {"nugget": 22000.0, "psill": 70000.0, "range": 35.0}
    )
    columns, rows = (np.arange(0.625, end, 0.25) for end in (260.5, 300.5))
    estimate = kriging.execute("grid", columns, rows, backend="C", n_closest_points=16)[0]
else:
    lenses = {"nugget": 5.0, "psill": 60.0, "range": 400.0}
    kriging = OrdinaryKriging3D(*places, z, "exponential", lenses, anisotropy_scaling_z=20.0)
    axes = np.arange(2.5, 1000, 5), np.arange(2.5, 1000, 5), np.arange(-1.0, -50, -2)
    estimate = kriging.execute("grid", *axes, backend="loop", n_closest_points=16)[0]
print(
    time.perf_counter() - started,
    resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024,
    estimate.mean(),
)

"""PyKrige's compiled back end on the first job. Prints seconds, peak megabytes and the mean estimate."""

import resource
import sys
import time

import numpy as np
from pykrige.ok import OrdinaryKriging

x, y, z = np.loadtxt(sys.argv[1], delimiter=",", skiprows=1, unpack=True)
columns, rows = (np.arange(0.625, end, 0.25) for end in (260.5, 300.5))
started = time.perf_counter()
kriging = OrdinaryKriging(x, y, z, "spherical", {"nugget": 22000.0, "psill": 70000.0, "range": 35.0})
estimate = kriging.execute("grid", columns, rows, backend="C", n_closest_points=16)[0]
print(time.perf_counter() - started, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024, estimate.mean())

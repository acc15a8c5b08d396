"""Sizes past which a job is refused before it takes memory. docs/limits.md gives the same figures."""

CELLS = 2_000_000_000
GLOBAL_SAMPLES = 10_000
NEIGHBOURS = 2_000
CUTOFFS = 100
CLASSES = 100
LISTED_NUMBERS = 200
LAGS = 1_000
STRUCTURES = 3
SECONDARY_VARIABLES = 4
BLOCK_POINTS = 32
MODEL_BYTES = 1_000_000
REALIZATIONS = 1_000
SIMULATED_CELLS = 20_000_000
SIMULATED_VALUES = 1_000_000_000
# Variances are squares and their spread is a fourth power, which must still fit a double.
LARGEST_VALUE = 1e60
SMALLEST_SPREAD = 1e-60

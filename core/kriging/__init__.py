"""The one solver behind every prediction: neighbour search, kriging systems and tiles."""

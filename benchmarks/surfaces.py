"""Seeded surveys of any size, over the area of Walker Lake."""

import numpy as np


def smooth(x, y, random):
    """A wave with noise."""
    return 300 + 200 * np.sin(x / 9) * np.cos(y / 7) + random.normal(0, 90, len(x))


def rough(x, y, _):
    """Skewed, without noise, longer from west to east, and zero on a third of the ground."""
    random, count = np.random.default_rng(7), 250
    # Waves whose frequencies have Cauchy's distribution add up to a field with an exponential variogram.
    frequencies = (
        random.standard_normal((count, 2)) / np.abs(random.standard_normal((count, 1))) / (42, 14)
    )
    waves = (
        np.cos(u * x + v * y + turn)
        for (u, v), turn in zip(frequencies, random.uniform(0, 2 * np.pi, count))
    )
    field = sum(waves)
    levels = np.exp(0.8 * field / field.std())
    return 100 * np.maximum(levels - np.quantile(levels, 1 / 3), 0)


def saved(file, count, surface):
    random = np.random.default_rng(1)
    x, y = random.uniform(0, 260, count), random.uniform(0, 300, count)
    np.savetxt(
        file,
        np.column_stack([x, y, surface(x, y, random)]),
        "%.6f",
        ",",
        header="x,y,V",
        comments="",
    )
    return file

"""Data for tests, and a plain kriging solver to hold the fast one against."""

import csv
import os
from functools import cache
from pathlib import Path

import numpy as np

from indikrig.core import Grid, Monitor, Samples, parse_variogram

ROOT = Path(__file__).resolve().parents[1]
# Of the QGIS under test, which may be conda's.
PROGRAMS = os.environ.get("QGIS_PREFIX_PATH", "/usr") + "/bin"
DATA = ROOT / "tests" / "data"


class Notes(Monitor):
    def __init__(self):
        self.infos, self.warnings = [], []

    def info(self, text):
        self.infos.append(text)

    def warn(self, text):
        self.warnings.append(text)


def table(path):
    with open(DATA / path, newline="", encoding="utf-8") as stream:
        return list(csv.DictReader(stream))


def load(name, field, kind=float):
    rows = table(f"{name}.csv")
    return np.array([(float(row["x"]), float(row["y"])) for row in rows]), np.array(
        [kind(row[field]) for row in rows]
    )


def samples_of(name, field, kind=float):
    return Samples(*load(name, field, kind))


def surface(count=80, seed=0, noise=0.3):
    """A smooth surface with noise, on a 100 by 100 square."""
    random = np.random.default_rng(seed)
    xy = random.uniform(0, 100, (count, 2))
    return xy, 10 + np.sin(xy[:, 0] / 11) + np.cos(xy[:, 1] / 14) + random.normal(0, noise, count)


def gamma_between(model, first, second):
    east, north = (first[:, None] - second).transpose(2, 0, 1)
    return model.gamma(np.hypot(east, north), np.degrees(np.arctan2(east, north)))


def gaussian_field(text, count=500, seed=0):
    model, random = parse_variogram(text), np.random.default_rng(seed)
    xy = random.uniform(0, 100, (count, 2))
    covariance = model.sill - gamma_between(model, xy, xy)
    return xy, np.linalg.cholesky(covariance + 1e-9 * np.eye(count)) @ random.normal(size=count)


def plain_kriging(xy, z, text, sites, nearest=None, mean=None, drift=None):
    """Textbook kriging, one Lagrange system a site. `drift` maps points to the columns of the drift terms."""
    model, results = parse_variogram(text), []
    for site in np.asarray(sites, float):
        near = np.argsort(np.linalg.norm(model.anisotropy.stretch((xy - site).T), axis=0))[:nearest]
        between, towards = (
            gamma_between(model, xy[near], xy[near]),
            gamma_between(model, xy[near], site[None])[:, 0],
        )
        if mean is not None:
            weights = np.linalg.solve(model.sill - between, model.sill - towards)
            results.append(
                (mean + weights @ (z[near] - mean), model.sill - weights @ (model.sill - towards))
            )
            continue
        places = np.vstack([xy[near], site])
        terms = np.column_stack([np.ones(len(places)), *(drift(places) if drift else [])])
        matrix = np.block([[between, terms[:-1]], [terms[:-1].T, np.zeros((terms.shape[1],) * 2)]])
        right = np.r_[towards, terms[-1]]
        solution = np.linalg.solve(matrix, right)
        results.append((solution[: len(near)] @ z[near], solution @ right))
    return np.array(results).T


def waves(xy, length, seed=0):
    """A smooth random surface of variance 1, whose correlation is exp(-h² / 2 length²)."""
    random = np.random.default_rng(seed)
    return (
        np.cos(xy @ random.normal(0, 1 / length, (2, 200)) + random.uniform(0, 2 * np.pi, 200)).sum(
            axis=1
        )
        / 10
    )


def survey_lines(count, each):
    """Lines from south to north across a 100 by 100 square, one after another."""
    return np.stack(
        np.meshgrid(np.linspace(0, 100, count), np.linspace(0, 100, each), indexing="ij"), -1
    ).reshape(-1, 2)


def harvester_rows(count, each):
    return survey_lines(count, each) + np.random.default_rng(0).normal(0, 0.03, (count * each, 2))


def farms(count, each):
    random = np.random.default_rng(1)
    return (
        random.uniform(0, 100, (count, 1, 2)) + random.uniform(-2, 2, (count, each, 2))
    ).reshape(-1, 2)


def lattice(count):
    """The centres of `count` by `count` cells on the 100 by 100 square, row by row from the top."""
    return Grid.covering((0, 0, 100, 100), 100 / count).centres()


def covariances(text, first, second):
    model = parse_variogram(text)
    return model.sill - gamma_between(model, first, second)


@cache
def _root(text, count):
    return np.linalg.cholesky(
        covariances(text, lattice(count), lattice(count)) + 1e-9 * np.eye(count**2)
    )


def truth_on_lattice(count, seed, text="nugget(0.1) + spherical(0.9, 30)"):
    """A standard normal field on `lattice(count)`, and its cells in a random order."""
    random = np.random.default_rng([seed, 7])
    return _root(text, count) @ random.normal(size=count**2), random.permutation(count**2)


def two_spots(seed=0, count=300):
    """A hot spot of up to 200 at (25, 25), and a harmless rise to 15 at (75, 70)."""
    xy = np.random.default_rng(seed).uniform(0, 100, (count, 2))
    hot, harmless = (
        np.exp(-((xy - at) ** 2).sum(axis=1) / size**2)
        for at, size in (((25, 25), 7), ((75, 70), 13))
    )
    return xy, 3 + np.sin(xy[:, 0] / 9) * np.cos(xy[:, 1] / 7) + 200 * hot + 12 * harmless


def rough_waves(xy, reach, seed=0):
    """A random surface of variance 1, whose variogram is exponential with the range `reach`."""
    random = np.random.default_rng(seed)
    frequencies = random.normal(size=(2, 400)) / np.abs(random.normal(size=400)) * 3 / reach
    return np.cos(xy @ frequencies + random.uniform(0, 2 * np.pi, 400)).sum(axis=1) / np.sqrt(200)

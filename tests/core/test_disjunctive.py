"""Disjunctive kriging, against a plain implementation with numpy's Hermite polynomials."""

import math

import numpy as np
import pytest
from numpy.polynomial.hermite_e import HermiteE
from scipy import integrate, stats

from fields import covariances, gaussian_field, lattice, surface, truth_on_lattice
from indikrig.core import (
    Grid,
    IndicatorKriging,
    InputError,
    Samples,
    Search,
    SoftSamples,
    cross_validate,
    simulate,
)

MODEL = "nugget(0.3) + spherical(0.8, 20) + exponential(0.9, 60, minor=30, azimuth=70)"

trapezoid = getattr(integrate, "trapezoid", None) or integrate.trapz


def plain_disjunctive(xy, z, cutoffs, sites):
    scores = stats.norm.ppf((stats.rankdata(z) - 0.5) / len(z))
    limits = stats.norm.ppf([np.mean(z <= cutoff) for cutoff in cutoffs])
    chances = np.repeat(stats.norm.cdf(limits)[:, None], len(sites), axis=1)
    for order in range(1, 40):
        polynomial = HermiteE.basis(order) / math.sqrt(math.factorial(order))
        weights = np.linalg.solve(
            (covariances(MODEL, xy, xy) / 2) ** order, (covariances(MODEL, xy, sites) / 2) ** order
        )
        steps = np.linspace(-12, limits, 4001)
        shares = trapezoid(polynomial(steps) * stats.norm.pdf(steps), steps, axis=0)
        chances += np.outer(shares, polynomial(scores) @ weights)
    chances = chances.clip(0, 1)
    return (np.maximum.accumulate(chances) + np.minimum.accumulate(chances[::-1])[::-1]) / 2


@pytest.mark.parametrize("search", [None, Search(0), Search(60)])
def test_it_equals_the_plain_implementation(search):
    (xy, y), cutoffs = gaussian_field(MODEL, 60), [0.3, 0.7, 1.5, 4]
    kriging = IndicatorKriging(
        Samples(xy, np.exp(y)),
        MODEL,
        cutoffs=cutoffs,
        approach="disjunctive",
        decluster=False,
        calibrate=False,
        search=search,
    )
    wanted = plain_disjunctive(xy, np.exp(y), cutoffs, lattice(12))
    np.testing.assert_allclose(kriging.predict(lattice(12))["ccdf"], wanted, atol=1e-3)
    np.testing.assert_array_equal(
        kriging.predict(xy)["ccdf"], np.exp(y) <= np.array(cutoffs)[:, None]
    )


@pytest.mark.parametrize("bend", [np.exp, lambda y: np.maximum(y, 0)], ids=["skewed", "dry"])
def test_it_scores_between_indicators_and_the_gaussian_model(bend):
    crps = []
    for seed in range(3):
        y, order = truth_on_lattice(30, seed)
        samples, holdout = (
            Samples(lattice(30)[some], bend(y[some])) for some in (order[:200], order[200:])
        )
        krigings = (
            IndicatorKriging(samples, approach=name)
            for name in ("gaussian", "disjunctive", "indicator")
        )
        crps.append([cross_validate(one, holdout=holdout).scores["CRPS"] for one in krigings])
    gaussian, disjunctive, indicator = np.mean(crps, axis=0)
    assert gaussian < disjunctive < min(1.06 * gaussian, 1.005 * indicator)


def test_a_survey_in_patches_agrees_with_one_system():
    samples = Samples(*surface(1800))
    patched, whole = (
        IndicatorKriging(
            samples,
            "nugget(0.4) + exponential(0.6, 50)",
            approach="disjunctive",
            cutoff_count=3,
            calibrate=False,
            search=search,
        )
        for search in (None, Search(0))
    )
    np.testing.assert_allclose(
        patched.predict(lattice(15))["ccdf"], whole.predict(lattice(15))["ccdf"], atol=0.01
    )


def test_what_it_cannot_do_is_refused():
    samples = Samples(*surface(30))
    with pytest.raises(InputError, match="with a sill"):
        IndicatorKriging(samples, "linear(0.01)", approach="disjunctive")
    with pytest.raises(InputError, match="no soft samples"):
        IndicatorKriging(samples, approach="disjunctive", soft=SoftSamples([(1, 1)], [9], [10]))
    with pytest.raises(InputError, match="cannot simulate"):
        simulate(IndicatorKriging(samples, approach="disjunctive"), Grid.covering((0, 0, 9, 9), 3))

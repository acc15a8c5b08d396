"""Measurement error, against plain kriging with noise on the diagonal."""

import numpy as np
import pytest

from fields import Notes, covariances, lattice, rough_waves, surface
from indikrig.core import InputError, Kriging, Samples, Search, cross_validate


def with_noise(xy, z, model, noise, sites):
    """The estimate, the variance and Lagrange's multiplier."""
    system = np.block(
        [[covariances(model, xy, xy) + np.diag(noise), np.ones((len(z), 1))], [np.ones(len(z)), 0]]
    )
    right = np.vstack([covariances(model, xy, sites), np.ones(len(sites))])
    weights = np.linalg.solve(system, right)
    return (
        z @ weights[:-1],
        covariances(model, xy[:1], xy[:1]).item() - (weights * right).sum(axis=0),
        weights[-1],
    )


@pytest.mark.parametrize("search", [None, Search(0)])
@pytest.mark.parametrize("share", [0, 0.4, 1])
@pytest.mark.parametrize("logarithm", [False, True])
def test_errors_are_filtered_at_the_samples_and_between(search, share, logarithm):
    (xy, z), errors = surface(40), np.arange(40) % 3 * 0.4
    sites, real = np.vstack([xy, lattice(4)]), f"nugget({0.2 * (1 - share)}) + spherical(1, 40)"
    kriging = Kriging(
        Samples(xy, z),
        "nugget(0.2) + spherical(1, 40)",
        search=search,
        error_share=share,
        errors=errors,
        logarithm=logarithm,
    )
    level = np.median(z[np.argsort(np.linalg.norm(xy[:, None] - xy, axis=2))[:, :5]], axis=1)
    noise = (np.log1p((errors / level) ** 2) if logarithm else errors**2) + 0.2 * share
    estimate, variance, multiplier = with_noise(
        xy, np.log(z) if logarithm else z, real, noise, sites
    )
    if logarithm:
        estimate = np.exp(estimate + variance / 2 + multiplier)
        variance = estimate**2 * np.expm1(variance)
    np.testing.assert_allclose(
        list(kriging.predict(sites).values.values()), [estimate, variance], rtol=1e-6, atol=1e-6
    )


def test_a_large_noisy_survey_has_no_spikes():
    xy, z = surface(4000)
    kriging = Kriging(Samples(xy, z), error_share=1)
    on, beside = (kriging.predict(xy[:300] + step) for step in (0, 1e-4))
    np.testing.assert_allclose(
        [on["estimate"], on["variance"]], [beside["estimate"], beside["variance"]], atol=2e-3
    )
    assert on["variance"].max() < 0.02


def test_the_fit_leaves_out_the_known_errors():
    random = np.random.default_rng(0)
    xy, errors = random.uniform(0, 100, (600, 2)), np.where(np.arange(600) % 4, 0.1, 3.0)
    samples = Samples(xy, rough_waves(xy, 40) + errors * random.normal(size=600))
    kriging, truth = Kriging(samples, errors=errors), rough_waves(lattice(40), 40)
    told, plain = kriging.predict(lattice(40)), Kriging(samples).predict(lattice(40))
    assert kriging.models[0].nugget < 0.08
    assert np.std(told["estimate"] - truth) < 0.77 * np.std(plain["estimate"] - truth)
    assert np.std((told["estimate"] - truth) / np.sqrt(told["variance"])) == pytest.approx(
        1, abs=0.09
    )


@pytest.mark.parametrize("search", [None, Search(0), Search(29)])
def test_validation_expects_the_error_of_the_sample_that_is_left_out(search):
    (xy, z), errors, model = surface(30), np.linspace(2, 0, 30), "spherical(1, 40)"
    left = cross_validate(Kriging(Samples(xy, z), model, errors=errors, search=search)).columns
    estimate, variance, _ = with_noise(xy[1:], z[1:], model, errors[1:] ** 2, xy[:1])
    assert (left["estimate"][0], left["variance"][0]) == pytest.approx(
        (estimate[0], variance[0] + 4)
    )


def test_rows_at_one_place_count_by_their_precision():
    samples, model = Samples([(0, 0), (0, 0), (9, 0)], [1, 6, 3]), "spherical(1, 20)"
    got = Kriging(samples, model, errors=[1, 2, 0]).predict([(2, 0)])
    wanted = with_noise(
        np.array([(0, 0), (0, 0), (9, 0.0)]), samples.values, model, [1, 4, 0], np.array([(2.0, 0)])
    )
    np.testing.assert_allclose([got["estimate"], got["variance"]], wanted[:2])


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"errors": [1, -2]}, "such as -2"),
        ({"errors": [1]}, "each of the 2"),
        ({"error_share": 1.5}, "from 0 to 1"),
    ],
)
def test_wrong_errors_are_refused(options, words):
    with pytest.raises(InputError, match=words):
        Kriging(Samples([(0, 0), (9, 0)], [1, 3]), "spherical(1, 20)", **options)


def test_a_share_of_no_nugget_is_named():
    notes = Notes()
    Kriging(Samples([(0, 0), (9, 0)], [1, 3]), "spherical(1, 20)", error_share=1, monitor=notes)
    assert "filters nothing" in notes.warnings[0]

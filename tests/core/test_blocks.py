"""The distribution of a block's mean, against simulated truths."""

import numpy as np
import pytest

from fields import covariances, lattice, load, rough_waves, samples_of, surface
from indikrig.core import Grid, IndicatorKriging, Kriging, Samples
from indikrig.core.data.sites import Sites
from indikrig.core.distribution.form import DistributionForm

LEVELS = (0.05, 0.25, 0.75, 0.95)


def blocks_of(side, points=6):
    grid = Grid.covering((0, 0, 100, 100), side)
    return Sites(grid.centres(), block=grid.block_offsets(points).T[..., None])


def test_it_has_the_moments_and_the_quantiles_of_exact_conditional_simulation():
    xy, model, random = (
        surface(150)[0],
        "nugget(0.1) + exponential(0.9, 40)",
        np.random.default_rng(0),
    )
    z, blocks = np.exp(0.8 * rough_waves(xy, 40) + random.normal(0, 0.25, 150)), blocks_of(25, 10)
    kriging = IndicatorKriging(
        Samples(xy, z),
        model,
        approach="gaussian",
        simple=True,
        calibrate=False,
        blocks=True,
        quantiles=LEVELS,
    )
    got, xy, wanted = kriging.predict(blocks), kriging.samples.locations, []
    for centre in blocks.points:
        points = centre + blocks.block[..., 0].T
        weights = np.linalg.solve(covariances(model, xy, xy), covariances(model, xy, points))
        left = covariances(model, points, points) - covariances(model, points, xy) @ weights
        errors = random.normal(size=(3000, 100)) @ np.linalg.cholesky(left).T
        means = kriging.transform.value(kriging.gaussian.scores.expected @ weights + errors).mean(
            axis=1
        )
        wanted.append([means.mean(), means.std(), *np.quantile(means, LEVELS)])
    ratios = np.array(
        [got["estimate"], np.sqrt(got["variance"]), *got["quantiles"]]
    ) / np.transpose(wanted)
    assert ratios.mean(axis=1) == pytest.approx(np.ones(6), abs=0.04)
    assert np.abs(ratios[[0, 2, 3, 4, 5]] - 1).max() < 0.06 and np.abs(ratios[1] - 1).max() < 0.15


@pytest.mark.parametrize("approach", ["indicator", "automatic", "disjunctive"])
@pytest.mark.parametrize(
    "bend", [np.exp, lambda y: np.maximum(y - 0.3, 0), np.round], ids=["skewed", "dry", "tied"]
)
def test_intervals_hold_for_cells_and_for_large_parcels(approach, bend):
    held = {10: [], 100 / 3: []}
    for seed in range(6):
        random, cells = np.random.default_rng(seed), lattice(90)
        truth, known = (
            bend(0.9 * rough_waves(cells, 35, seed) + random.normal(0, 0.3, 8100)),
            random.choice(8100, 200, False),
        )
        kriging = IndicatorKriging(
            Samples(cells[known], truth[known]), approach=approach, blocks=True
        )
        for side, hits in held.items():
            count = round(100 / side)
            means = truth.reshape(count, 90 // count, count, -1).mean(axis=(1, 3)).ravel()
            low, high = kriging.predict(
                blocks_of(side + 1e-9, 6 if side == 10 else 15), ["quantiles"]
            )["quantiles"]
            hits.append((low - 0.005 <= means) & (means <= high + 0.005))
    assert (0.82 if bend is np.round else 0.88) < np.mean(held[10]) < 0.95 and np.mean(
        held[100 / 3]
    ) > 0.87


def test_the_mean_is_that_of_the_points_and_the_stored_form_gives_the_same_answers():
    kriging = IndicatorKriging(samples_of("meuse", "zinc"), blocks=True, thresholds=[500])
    blocks = Sites(load("meuse", "zinc")[0][::9] + 20, block=(3 * lattice(4) - 150).T[..., None])
    got, points = (
        kriging.predict(blocks, ["estimate", "variance", "exceedance", "bands"]),
        kriging.predict(blocks.within_blocks()),
    )
    np.testing.assert_allclose(
        got["estimate"], points["estimate"].reshape(-1, 16).mean(axis=1), rtol=1e-4
    )
    assert (got["variance"] < 0.5 * points["variance"].reshape(-1, 16).mean(axis=1)).all()
    form = DistributionForm.from_json(kriging.block_form.to_json())
    np.testing.assert_allclose(
        form.local(got["bands"][form.first_part :]).above(500), got["exceedance"][0], atol=1e-6
    )


def test_normal_values_get_the_variance_of_block_kriging():
    xy = surface(300)[0]
    samples = Samples(xy, 50 + rough_waves(xy, 40) + np.random.default_rng(0).normal(0, 0.3, 300))
    ours, plain = (
        IndicatorKriging(samples, blocks=True).predict(blocks_of(20)),
        Kriging(samples).predict(blocks_of(20)),
    )
    assert np.sqrt(ours["variance"] / plain["variance"]).mean() == pytest.approx(1, abs=0.07)


@pytest.mark.parametrize("model", [None, "spherical(0.25, 30)"])
def test_a_constant_field_has_a_constant_mean(model):
    got = IndicatorKriging(Samples(surface(20)[0], [3.0] * 20), model, blocks=True).predict(
        blocks_of(50)
    )
    np.testing.assert_allclose([got["estimate"], got["variance"] + 3, *got["quantiles"]], 3)


def test_a_dry_block_may_be_wholly_dry():
    xy, cells = surface(300)[0], lattice(12)
    kriging = IndicatorKriging(
        Samples(xy, np.maximum(rough_waves(xy, 80), 0)), blocks=True, thresholds=[0]
    )
    points, blocks = (
        kriging.predict(where)["exceedance"]
        for where in (cells, Sites(cells, block=(lattice(3) / 1e3).T[..., None]))
    )
    assert np.abs(blocks - points).mean() < 0.06 and blocks.min() < 0.05

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fields import Notes, gamma_between, gaussian_field, load, plain_kriging, surface
from indikrig.core import (
    Grid,
    InputError,
    Kriging,
    LocalFrame,
    Samples,
    Search,
    cross_validate,
    parse_variogram,
)
from indikrig.core.data.sites import Sites

MODELS = [
    "nugget(0.1) + spherical(1, 40)",
    "exponential(1, 60, minor=20, azimuth=70)",
    "nugget(0.1) + gaussian(1, 30)",
    "nugget(0.1) + matern(1, 40, nu=0.8)",
    "nugget(0.1) + hole(1, 8)",
    "linear(0.02)",
    "nugget(0.1) + power(0.01, 1.4, ratio=0.5, azimuth=20)",
    "nugget(0.1) + spherical(1, 20, minor=10, azimuth=30) + exponential(0.5, 90)",
]
SITES = np.random.default_rng(9).uniform(-10, 110, (25, 2))


def both(kriging, sites, **more):
    result = kriging.predict(sites, **more)
    return np.array([result["estimate"], result["variance"]])


def test_seven_points_of_isaaks_and_srivastava():
    xy = [(61, 139), (63, 140), (64, 129), (68, 128), (71, 140), (73, 141), (75, 128)]
    result = Kriging(
        Samples(xy, [477, 696, 227, 646, 606, 791, 783]), "exponential(10, 10)"
    ).predict([(65, 137)])
    assert result["estimate"][0] == pytest.approx(592.73, abs=0.005)
    assert result["variance"][0] == pytest.approx(8.956, abs=0.0005)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("nearest", [1, 12, 110, None])
def test_equals_the_plain_solver(model, nearest):
    xy, z = surface(130)
    got = both(Kriging(Samples(xy, z), model, search=Search(nearest or 0)), SITES)
    np.testing.assert_allclose(got, plain_kriging(xy, z, model, SITES, nearest), rtol=1e-7)


@pytest.mark.parametrize("model", [*MODELS[:2], "nugget(1)"])
@pytest.mark.parametrize("nearest", [12, None])
def test_simple_kriging_equals_the_plain_solver(model, nearest):
    xy, z = surface(130)
    got = both(
        Kriging(Samples(xy, z), model, search=Search(nearest or 0), simple=True, mean=9), SITES
    )
    np.testing.assert_allclose(
        got,
        plain_kriging(xy, z, model, SITES, nearest if model != "nugget(1)" else 5, 9),
        rtol=1e-8,
    )


@pytest.mark.parametrize("count", [40, 3000])
def test_a_fine_grid_equals_the_plain_solver(count):
    xy, z = surface(count)
    cells = Grid.covering((20, 20, 45, 45), 0.2).centres()
    got = both(Kriging(Samples(xy, z), MODELS[1], search=Search(16)), cells)
    np.testing.assert_allclose(
        got[:, ::97], plain_kriging(xy, z, MODELS[1], cells[::97], 16), rtol=1e-8
    )


@pytest.mark.parametrize("nearest", [20, None])
def test_trend_and_covariate_equal_the_plain_solver(nearest):
    def covariate(points):
        return np.sin(points[:, 0] / 9) * points[:, 1]

    def drift(points):
        x, y = points.T / 100
        return [x, y, x * x, x * y, y * y, covariate(points)]

    xy, z = surface(130)
    kriging = Kriging(
        Samples(xy, z, covariate(xy)), MODELS[0], search=Search(nearest or 0), trend=2
    )
    wanted = plain_kriging(xy, z, MODELS[0], SITES, nearest, drift=drift)
    np.testing.assert_allclose(both(kriging, SITES, covariates=covariate(SITES)), wanted, rtol=1e-6)


def test_a_covariate_that_is_constant_nearby_is_left_out_and_counted():
    xy, z = surface(200)
    result = Kriging(Samples(xy, z, xy[:, 0] > 50), MODELS[0], search=Search(8)).predict(
        [(5, 50)], covariates=[1]
    )
    assert result["estimate"] == pytest.approx(plain_kriging(xy, z, MODELS[0], [(5, 50)], 8)[0])
    assert result.events["drift dropped"] == 1


def test_a_trend_with_a_single_neighbour_returns_it():
    xy, z = surface()
    assert (
        Kriging(Samples(xy, z), MODELS[0], search=Search(1), trend=1).predict(xy[0] + 0.01)[
            "estimate"
        ]
        == z[0]
    )


def test_a_trend_on_samples_along_one_line():
    x = np.arange(10.0)
    samples = Samples(np.column_stack([x, 2 * x]), 3 * x)
    assert Kriging(samples, MODELS[0], trend=1).predict([(4.5, 9)])["estimate"] == pytest.approx(
        13.5
    )


@pytest.mark.parametrize("model", MODELS)
def test_is_exact_at_the_samples(model):
    xy, z = surface()
    np.testing.assert_array_equal(both(Kriging(Samples(xy, z), model), xy), [z, 0 * z])


@given(st.floats(-1e7, 1e7), st.floats(1e-3, 1e3), st.floats(-12, 12))
def test_ignores_origin_and_units(shift, length, exponent):
    xy, z = surface(30)
    model, size = parse_variogram(MODELS[7]), 10.0**exponent
    moved = Kriging(Samples((xy + shift) * length, z * size), model.rescaled(size**2, length))
    got = both(moved, (SITES + shift) * length) / [[size], [size**2]]
    np.testing.assert_allclose(got, both(Kriging(Samples(xy, z), model), SITES), rtol=1e-6)


def test_row_order_is_nothing_even_on_a_grid_with_ties():
    xy = Grid.covering((0, 0, 100, 100), 10).centres()
    z, order = surface(100)[1], np.random.default_rng(1).permutation(100)
    cells = Grid.covering((-0.5, -0.5, 100, 100), 1).centres()
    first, second = (
        both(Kriging(Samples(xy[rows], z[rows]), search=Search(6)), cells)
        for rows in (slice(None), order)
    )
    np.testing.assert_array_equal(first, second)


@pytest.mark.parametrize("gap", [0, 1e-9, 1e-6])
def test_duplicates_and_near_duplicates_are_averaged(gap):
    samples = Samples([(0, 0), (gap, 0), (10, 0)], [1, 3, 6])
    np.testing.assert_allclose(
        both(Kriging(samples, "spherical(1, 20)"), [(5, 0)]).ravel(), [4, 0.390625]
    )


@pytest.mark.parametrize("nearest", [16, 0])
@pytest.mark.parametrize(
    "model", ["gaussian(135000, 900)", "gaussian(1, 9000)", "hole(135000, 400)"]
)
def test_a_smooth_model_without_a_nugget_is_regularised(model, nearest):
    xy, z = load("meuse", "zinc")
    result = Kriging(Samples(xy, z), model, search=Search(nearest)).predict((xy[1:] + xy[:-1]) / 2)
    assert result.events["regularised"]
    assert -500 < result["estimate"].min() < result["estimate"].max() < 2500
    assert (result["variance"] >= 0).all()


def test_smooth_data_are_not_regularised():
    xy, z = gaussian_field("matern(1, 30, nu=1.5)", 100)
    result = Kriging(Samples(xy, z), "matern(1, 30, nu=1.5)", search=Search(12)).predict(SITES)
    np.testing.assert_allclose(
        result["estimate"], plain_kriging(xy, z, "matern(1, 30, nu=1.5)", SITES, 12)[0]
    )


def test_a_block_is_the_mean_of_its_points_with_less_variance():
    xy, z = surface()
    kriging, offsets = (
        Kriging(Samples(xy, z), MODELS[0], search=Search(0)),
        Grid(0, 0, 8, 8, 1, 1).block_offsets(6),
    )
    block = both(kriging, Sites(np.array([[50.0, 50.0]]), block=offsets.T[..., None]))[:, 0]
    points = both(kriging, offsets + 50).mean(axis=1)
    assert block[0] == pytest.approx(points[0])
    assert 0 < block[1] < points[1] - 0.1


@pytest.mark.parametrize("simple", [False, True])
def test_the_log_transform_is_unbiased(simple):
    model, random = parse_variogram("nugget(0.2) + spherical(0.6, 50)"), np.random.default_rng(0)
    xy = random.uniform(0, 100, (9, 2))
    root = np.linalg.cholesky(model.sill - gamma_between(model, xy, xy))
    mean = np.exp(0.4)
    fields = (Samples(xy, np.exp(root @ random.normal(size=9))) for _ in range(1200))
    options = {
        "logarithm": True,
        "simple": simple,
        "mean": mean if simple else None,
        "monitor": Notes(),
    }
    estimates = [
        Kriging(samples, model, **options).predict([(50, 50)])["estimate"] for samples in fields
    ]
    assert np.mean(estimates) == pytest.approx(mean, rel=0.04)


@pytest.mark.parametrize(
    "options", [{}, {"simple": True, "mean": 10}, {"trend": 1}, {"logarithm": True}]
)
@pytest.mark.parametrize(("count", "nearest"), [(20, 0), (120, 0), (60, 10)])
def test_leave_one_out_equals_removing_each_sample(count, nearest, options):
    xy, z = surface(count)
    columns = cross_validate(
        Kriging(Samples(xy, z), MODELS[0], search=Search(nearest), **options)
    ).columns
    for row in (0, 7, int(xy[:, 0].argmin())):
        rest = Kriging(
            Samples(np.delete(xy, row, 0), np.delete(z, row)),
            MODELS[0],
            search=Search(nearest),
            **options,
        )
        assert [columns["estimate"][row], columns["variance"][row]] == pytest.approx(
            both(rest, xy[row]).ravel()
        )


def test_a_constant_field_is_mapped_with_a_warning():
    notes = Notes()
    got = both(Kriging(Samples(surface()[0], np.full(80, 5.0)), monitor=notes), SITES)
    np.testing.assert_allclose(got, [[5] * 25, [0] * 25], atol=1e-50)
    assert "same value" in notes.warnings[0]


def test_true_distances_across_brazil():
    # A degree of latitude is 110,574 m at the equator; one of longitude is 96,486 m at 30 degrees.
    places = [(-70, 0.5), (-70, -0.5), (-52, -30), (-51, -30), (-35, -7)]
    metres = LocalFrame.around(places).metres(places)
    assert np.linalg.norm(metres[[0, 2]] - metres[[1, 3]], axis=1) == pytest.approx(
        [110574, 96486], rel=1e-4
    )


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Kriging(Samples([(0, 0)], [1]), MODELS[0]), "Too few"),
        (lambda: Kriging(Samples([(0, 0), (1, 1)], [1, 2])), "a model typed in VARIOGRAM"),
        (
            lambda: Kriging(Samples(*surface()), "linear(1)", simple=True),
            "needs a model with a sill",
        ),
        (
            lambda: Kriging(Samples([(0, 0), (1, 1)], [0, 2]), MODELS[0], logarithm=True),
            "above zero",
        ),
        (lambda: Kriging(Samples(*surface(10_001)), MODELS[0], search=Search(0)), "MAX_POINTS"),
        (
            lambda: Kriging(Samples(*surface()), "spherical(9000, 40)", logarithm=True),
            "of the logarithms",
        ),
        (lambda: Samples([(0, 0), (1, 1)], [1, np.nan]), "missing"),
        (lambda: Grid.covering((0, 0, 1e6, 1e6), 0.1), "limit"),
    ],
)
def test_bad_input_names_its_cause(make, words):
    with pytest.raises(InputError, match=words):
        make()

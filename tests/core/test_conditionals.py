"""The likelihood's many small systems, against ordinary kriging of each set by the textbook."""

import numpy as np
import pytest

from indikrig.core import parse_variogram
from indikrig.core.fitting.conditionals import ConditioningSets, VecchiaConditionals

RANDOM = np.random.default_rng(4)
XY, VALUES = RANDOM.uniform(0, 1, (60, 2)), RANDOM.normal(size=(2, 60))
MEMBERS = np.array([RANDOM.permutation(60)[:9] for _ in range(40)]).T
MISSING = np.zeros(MEMBERS.shape, bool)
MISSING[3:6, :5] = True
MEMBERS = np.where(MISSING, MEMBERS[0], MEMBERS)
MODELS = [
    "nugget(1)",
    "nugget(0.2) + exponential(1, 0.5)",
    "nugget(0.4) + exponential(2, 0.5)",
    "exponential(1, 0.5) + spherical(0.3, 2, minor=0.1, azimuth=30)",
    "nugget(0.0001) + gaussian(1, 0.6)",
    "power(1, 1.5)",
]


def by_the_textbook(model, xy, known):
    errors, variances = [], []
    for members, missing in zip(MEMBERS.T, MISSING.T):
        own = members[~missing]
        east, north = (xy[own, None] - xy[own]).T
        gamma = model.gamma(np.hypot(east, north), np.degrees(np.arctan2(east, north))) - np.diag(
            known[own]
        )
        system = np.pad(gamma[:-1, :-1], (0, 1), constant_values=1)
        system[-1, -1] = 0
        contrast = np.r_[-np.linalg.solve(system, np.r_[gamma[-1, :-1], 1])[:-1], 1]
        variances.append(-contrast @ gamma @ contrast)
        errors.append(VALUES[:, own] @ contrast / np.sqrt(variances[-1]))
    return np.array(errors).T, np.log(variances)


@pytest.mark.parametrize("together", [True, False])
@pytest.mark.parametrize("known", [None, np.linspace(0, 0.3, 60)], ids=["exact", "with errors"])
def test_each_model_gives_what_ordinary_kriging_does(together, known):
    conditionals, models = (
        VecchiaConditionals(ConditioningSets(XY, MEMBERS, MISSING), VALUES),
        list(map(parse_variogram, MODELS)),
    )
    found = (
        conditionals.errors(models, known)
        if together
        else [conditionals.errors([one], known)[0] for one in models]
    )
    for model, got in zip(models, found):
        for one, wanted in zip(
            got, by_the_textbook(model, XY, np.zeros(60) if known is None else known)
        ):
            np.testing.assert_allclose(one, wanted, atol=3e-4, rtol=1e-4)


def test_twins_without_a_nugget_are_beyond_single_precision():
    xy, model = XY.copy(), parse_variogram("exponential(1, 3)")
    xy[MEMBERS[-1, 20]] = xy[MEMBERS[2, 20]] + 1e-6
    ((_, log_variances),) = VecchiaConditionals(
        ConditioningSets(xy, MEMBERS, MISSING), VALUES
    ).errors([model])
    np.testing.assert_allclose(
        log_variances, by_the_textbook(model, xy, np.zeros(60))[1], atol=1e-5
    )


def test_a_model_too_smooth_to_solve_is_regularised():
    pairs = ConditioningSets(XY, MEMBERS, MISSING)
    ((errors, log_variances),) = VecchiaConditionals(pairs, VALUES).errors(
        [parse_variogram("gaussian(1, 3000)")]
    )
    assert np.isfinite(errors).all() and np.abs(errors).min() > 0 and log_variances.max() < 0

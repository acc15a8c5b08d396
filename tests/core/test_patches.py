"""How a large survey is divided, and what its short cuts and its runs share."""

import numpy as np
import pytest

from fields import Notes, waves
from indikrig.core import Kriging, LagSettings, Samples, tuning
from indikrig.core.cache import shared, sharing
from indikrig.core.solver.seamless import neighbourhood
from indikrig.core.solver.seamless.boxes import Facets
from indikrig.core.solver.seamless.patches import Patches
from indikrig.core.variogram.experimental import measure
from indikrig.core.variogram.pairs import QUICK_PAIRS

XY = np.random.default_rng(0).uniform(0, 100, (12_000, 2))


def test_weights_add_up_and_change_smoothly():
    line = np.linspace((-40, -15), (130, 110), 40_001).T
    total = np.zeros(line.shape[1])
    for _, inside, weights in Patches(XY.T, 280, 0.12).shares(line):
        own = np.zeros(len(total))
        own[inside] = weights
        total += own
        assert np.abs(np.diff(own)).max() < 0.02
    assert total == pytest.approx(1)


def test_a_patch_past_the_edge_or_over_a_pond_is_not_gapless():
    patches = Patches(XY[np.hypot(*(XY - 50).T) > 12].T, 280, 0.12)
    low, high = patches.with_margins(patches.leaves)
    gapless, to_pond = patches.gapless[patches.leaves], np.hypot(*(np.clip(50, low, high) - 50))
    past = np.maximum(-low, high - 100) / (high - low)
    assert gapless[(past <= 0).all(axis=0) & (to_pond > 12)].mean() > 0.95
    assert not gapless[(past > 0.25).any(axis=0) | (to_pond < 5)].any()


def test_the_edge_of_a_survey_does_not_set_the_work_of_its_inside(monkeypatch):
    found, choose = [], neighbourhood.pool_budgets
    monkeypatch.setattr(tuning, "AFFORDABLE_PATCH_WORK", 0)
    monkeypatch.setattr(tuning, "PATCH_TOLERANCES", (0.003, 0.03))
    monkeypatch.setattr(
        neighbourhood,
        "pool_budgets",
        lambda *given: found.append((given[0].patches, choose(*given))) or found[-1][1],
    )
    Kriging(
        Samples(XY, waves(XY, 12)), "nugget(0.02) + exponential(1, 60, minor=20, azimuth=70)"
    ).predict(XY[:1] + 1)
    ((patches, budgets),) = found
    assert (
        2 * budgets[patches.full & patches.gapless].max()
        <= budgets[patches.full & ~patches.gapless].min()
    )


def test_a_facet_follows_a_cubic_and_knows_what_lies_off_it():
    x, y = within = np.random.default_rng(0).uniform(-1, 1, (2, 900))
    further = np.array([40 + x**3 - x * y, 2 * y**2])
    further[0, 300] += 0.2
    further[1, 600:] += 5 * (x[600:] > 0)
    facets = Facets(within, further, np.array([0, 300, 600, 900]), 10.0, cubic=True)
    assert facets.usable.tolist() == [True, True, False]
    assert np.flatnonzero(facets.stray[:600]).tolist() == [300]
    assert facets.at(np.array([[0.5], [-1.0]]))[:, 0, 0] == pytest.approx([40.625, 2], abs=1e-3)


def test_work_is_shared_only_within_a_run_and_for_the_same_places():
    def made(places, *settings):
        return shared("thing", places, object, *settings)

    with sharing():
        first = made(XY)
        with sharing():
            assert made(XY.copy()) is first
        assert made(XY, 2) is not first
        assert made(XY) is not made(XY[::-1])
    assert made(XY) is not made(XY)


def test_fields_that_share_their_pairs_keep_their_own_variograms():
    def gammas():
        return [
            measure(
                XY, waves(XY, scale)[None], lags, Notes(), directional=False, budget=QUICK_PAIRS
            ).overall.gamma
            for scale, lags in ((5, LagSettings()), (20, LagSettings()), (20, LagSettings(2.0, 6)))
        ]

    alone = gammas()
    with sharing():
        for got, wanted in zip(gammas(), alone):
            np.testing.assert_array_equal(got, wanted)

"""Models shaped by hand, and the scores that guide the hand."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fields import plain_kriging, surface
from indikrig.core import Cancelled, Monitor, Samples, parse_variogram
from indikrig.core.fitting.forms import SHAPES
from indikrig.core.validation.trials import curve_scores, jackknife_scores
from indikrig.core.variogram.draft import Draft
from indikrig.core.variogram.experimental import Lags

MODELS = [
    "nugget(2)",
    "nugget(0.1) + spherical(1, 30)",
    "exponential(3e-09, 20, minor=5, azimuth=30) + matern(1e-09, 60, nu=2.5)",
    "nugget(1) + linear(0.25, ratio=0.5, azimuth=100)",
    "nugget(1) + power(0.03, 1.4) + hole(2, 7)",
]


def draft_of(text):
    return Draft.of(parse_variogram(text), 100.0)


@pytest.mark.parametrize("text", MODELS)
def test_a_draft_gives_its_model_back(text):
    assert str(draft_of(text).model()) == text


@pytest.mark.parametrize("text", MODELS[1:])
@given(st.floats(5, 95), st.floats(5, 95), st.floats(0.3, 3), st.sampled_from([None, 0.0, 70.0]))
def test_a_dragged_curve_passes_through_the_pointer(text, start, end, growth, azimuth):
    draft = draft_of(text)
    held = float(draft.model().gamma(start, azimuth))
    wanted = draft.nugget + growth * (held - draft.nugget)
    moved = draft.dragged(None, (start, held), (end, wanted)).model()
    assert moved.nugget == draft.nugget
    assert moved.gamma(end, azimuth) == pytest.approx(wanted, rel=2e-3)


def test_handles_move_what_they_stand_for():
    draft = draft_of("nugget(1) + spherical(2, 40, minor=10, azimuth=30) + spherical(3, 90)")
    np.testing.assert_allclose(draft.handles(120), [(0, 1), (10, 3), (90, 6)])
    assert draft.handles(None)[1] == (40, 3)
    moved = draft.dragged(1, (10, 3), (15, 3.5))
    np.testing.assert_allclose(moved.handles(120), [(0, 1), (15, 3.5), (90, 6.5)])
    raised = draft.dragged(0, (0, 1), (30, 1.5)).model()
    assert (raised.nugget, raised.sill, raised.range) == (1.5, 6, 90)
    assert draft.dragged(0, (0, 1), (0, -5)).nugget == 0
    assert draft.dragged(2, (90, 6), (-20, 6)).terms[1].range > 0


@pytest.mark.parametrize("shape", SHAPES)
def test_another_shape_keeps_the_scale(shape):
    draft = draft_of("spherical(5, 60)")
    model = draft.with_term(0, replace(draft.terms[0], shape=shape)).model()
    assert model.gamma(60 * (np.pi if shape == "hole" else 1)) == pytest.approx(5, rel=0.051)


def test_the_number_of_structures_keeps_the_sill():
    three = draft_of(MODELS[1]).with_count(3)
    assert [(term.sill, term.range) for term in three.terms] == [(0.5, 30), (0.25, 60), (0.25, 120)]
    assert str(three.with_count(1).model()) == MODELS[1]


def test_the_scores_of_a_curve():
    distance, points = np.array([1.0, 2.0, 3.0]), np.array([[1.0, 3.0, 2.0]])
    lags = Lags(90.0, distance, distance, distance, points, points)
    model = parse_variogram("linear(0.5, ratio=0.5, azimuth=0)")
    assert curve_scores(model, lags) == pytest.approx({"RSS": 2, "R2": 0})


def test_the_jackknife_equals_a_plain_one_and_can_be_cancelled():
    samples, text = Samples(*surface(300)), "nugget(0.1) + spherical(2, 60)"
    xy, z = samples.locations, samples.average(samples.numbers)
    others = [np.arange(300) != one for one in range(300)]
    estimate, variance = (
        np.array([plain_kriging(xy[kept], z[kept], text, xy[~kept]) for kept in others])
        .reshape(-1, 2)
        .T
    )
    reduced, (slope, intercept) = (estimate - z) / np.sqrt(variance), np.polyfit(estimate, z, 1)
    scores = jackknife_scores(parse_variogram(text), xy, z, Monitor())
    assert [
        scores[key] for key in ("INTERCEPT", "SLOPE", "R", "MEAN_Z", "VARIANCE_Z")
    ] == pytest.approx(
        [intercept, slope, np.corrcoef(estimate, z)[0, 1], reduced.mean(), reduced.var(ddof=1)],
        abs=2e-4,
    )

    class Impatient(Monitor):
        def check(self):
            raise Cancelled

    with pytest.raises(Cancelled):
        jackknife_scores(parse_variogram(text), xy, z, Impatient())

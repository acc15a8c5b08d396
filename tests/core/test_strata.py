"""Beds and covers: a mean that follows uneven ground, and classes that keep to their depths."""

import numpy as np
import pytest

from fields import Notes
from indikrig.core import CategoricalKriging, Kriging, Samples
from indikrig.core.data.sites import Sites
from indikrig.core.geometry.ground_surface import GroundSurface
from indikrig.core.models.class_spans import within_spans

COLLARS = np.random.default_rng(0).uniform(0, 1000, (40, 2))
GROUND = GroundSurface(COLLARS, 40 * np.sin(COLLARS[:, 0] / 90) + COLLARS[:, 1] / 20)


def below_the_ground(plan, depths):
    plan = plan.repeat(len(depths), axis=0)
    depth = np.resize(depths, len(plan))
    return np.column_stack([plan, GROUND.at(plan) - depth]), depth


@pytest.mark.parametrize("follows", ["height", "depth"])
def test_the_mean_follows_the_height_or_the_ground_as_the_samples_do(follows):
    def truth(xyz, depth):
        return 5 * np.exp(-depth / 5) if follows == "depth" else 2 * np.sin(xyz[:, 2] / 30)

    xyz, depth = below_the_ground(COLLARS, np.arange(0.5, 30))
    values = truth(xyz, depth) + np.random.default_rng(1).normal(0, 0.3, len(xyz))
    kriging = Kriging(Samples.in_depth(xyz, values).under(GROUND), monitor=Notes())
    sites, depth = below_the_ground(
        np.random.default_rng(2).uniform(200, 800, (50, 2)), np.arange(1, 29, 3)
    )
    assert np.std(kriging.predict(sites)["estimate"] - truth(sites, depth)) < 0.15


def test_the_ground_has_no_steps_beyond_its_outermost_holes():
    around = 500 + 900 * np.exp(1j * np.linspace(0, 2 * np.pi, 20_000))
    assert np.abs(np.diff(GROUND.at(np.column_stack([around.real, around.imag + 500])))).max() < 0.5
    on_a_line = GroundSurface(np.array([(0, 0), (20, 20), (10, 10.0)]), np.array([1, 2, 5.0]))
    assert on_a_line.at(np.array([(10, 0), (50, 50.0)])).tolist() == pytest.approx([3, 2])


def cover_over_rock(bases, lengths=None):
    """Holes with a sample in each metre, whose first `bases` samples are of cover."""
    lengths = lengths or [30] * len(bases)
    rows = [
        (100 * hole, 50 * (hole % 2), -depth - 0.5, depth < base)
        for hole, (base, length) in enumerate(zip(bases, lengths))
        for depth in range(length)
    ]
    *xyz, is_cover = np.array(rows, float).T
    return Samples.in_depth(np.column_stack(xyz), np.where(is_cover, "cover", "rock"))


def odds_of_cover(samples, depths, hidden=None):
    """Return what is left at each depth of even odds."""
    is_cover = samples.values[samples.first_rows] == "cover"
    sites = Sites(samples.points([(150, 20, -depth) for depth in depths]), hidden=hidden)
    even = np.full((2, len(depths)), 0.5)
    cover, rock = within_spans(even, sites, samples, np.array([is_cover, ~is_cover]))
    assert cover + rock == pytest.approx(1)
    return cover / rock


def test_a_class_fades_beyond_its_deepest_base_as_a_tail_of_unknown_scale_does():
    # The two deepest bases lie 5 and 1 m below the next, and each is open by a metre more.
    odds = odds_of_cover(cover_over_rock([4, 5, 6, 10]), [7, 10, 18, 26])
    assert odds == pytest.approx([1, 1, 1 / 4, 1 / 9])


def test_a_class_fades_upwards_too_and_more_sharply_if_the_holes_agree():
    assert odds_of_cover(cover_over_rock([5] * 4), [3])[0] == pytest.approx(4)
    assert odds_of_cover(cover_over_rock([5] * 20), [3])[0] == pytest.approx(1.2**10)


@pytest.mark.parametrize(
    "samples",
    [cover_over_rock([4, 5, 6, 10], lengths=[30, 30, 30, 10]), cover_over_rock([0, 0, 0, 10])],
    ids=["the hole ends in it", "one hole has it"],
)
def test_a_class_does_not_fade_where_the_holes_cannot_tell(samples):
    assert odds_of_cover(samples, [26]).tolist() == [1]


def test_a_hole_that_is_left_out_does_not_set_the_span_that_it_tests():
    samples = cover_over_rock([4, 5, 6, 25])
    hidden = samples.locations[:, 0] == 300
    assert odds_of_cover(samples, [20]) == 1
    assert odds_of_cover(samples, [20], hidden) == pytest.approx(1 / 8)


def test_only_an_automatic_model_fades():
    samples = cover_over_rock([2, 5, 9, 4, 1] * 4)
    sites = Sites(samples.points([(1000, 9000, -16)]))

    def kriged_and_mapped(*model):
        fitted = CategoricalKriging(samples, *model, monitor=Notes()).fitted
        mapped = fitted.predict(sites)["probabilities"]
        return fitted.indicators.kriged(sites).values[0, 0], mapped[0, 0]

    kriged, mapped = kriged_and_mapped("exponential(0.1, 50, vertical=5)")
    assert mapped == kriged > 0.1
    kriged, mapped = kriged_and_mapped()
    assert 0 < mapped < kriged / 5


def test_one_hole_that_ends_in_the_cover_does_not_keep_it_from_fading():
    samples = cover_over_rock([4, 5, 5, 6, 6, 7], lengths=[30] * 5 + [7])
    assert odds_of_cover(samples, [11]) == pytest.approx((1 + 4 / 7) ** -3)

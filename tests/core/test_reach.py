"""The ground that holes reach."""

import numpy as np
import pytest

from indikrig.core.data.fans import FanReach, go_down
from indikrig.core.data.reach import Reach, share_unknown
from indikrig.core.geometry.footprint import Footprint
from indikrig.core.geometry.holes import outline_places

PLAN = np.array([(x, y) for x in range(11) for y in range(11)]) * 10.0


def reach_of(toes):
    hole = np.tile(np.arange(len(PLAN)), 2)
    return Reach(hole, PLAN[hole], np.r_[np.zeros(len(PLAN)), toes])


def test_a_layer_of_every_fifth_hole_is_whole():
    toes = 2.0 + (np.arange(len(PLAN)) % 5 == 0)
    held = reach_of(toes).holds(PLAN + 3, np.array([[-0.1], [2.5], [3.1]]) + 0 * toes)
    assert held.mean(axis=1).tolist() == [0, 1, 0]


def test_deep_holes_on_one_side_reach_only_their_side():
    held = reach_of(np.where(PLAN[:, 0] > 55, 10.0, 2.0)).holds(
        PLAN + 3, np.full((1, len(PLAN)), 6)
    )
    assert set(PLAN[held[0], 0]) == {60, 70, 80, 90, 100}


def test_one_deep_hole_reaches_only_its_own_cell_and_a_short_one_leaves_no_shaft():
    toes = np.full(len(PLAN), 5.0)
    toes[60] = 50
    toes[24] = 1
    held = reach_of(toes).holds(PLAN + 3, np.array([[4], [30]]) + 0 * toes)
    assert held[0].all() and np.flatnonzero(held[1]).tolist() == [60]


def test_an_inclined_hole_reaches_where_it_is_and_not_under_its_collar():
    along = np.linspace(0, 60, 61)
    hole = np.r_[np.tile(np.arange(len(PLAN)), 2), np.full(61, len(PLAN))]
    plan = np.vstack([PLAN, PLAN, np.column_stack([15 + along, np.full(61, 55)])])
    reach = Reach(hole, plan, np.r_[np.repeat([0, 5], len(PLAN)), along])
    assert reach.holds(np.array([(15, 55), (65, 55.0)]), np.full((1, 2), 50)).tolist() == [[0, 1]]


def test_fans_reach_the_rock_between_their_holes_and_none_beyond():
    angles = np.radians(np.arange(-60, 61, 20))
    along = np.linspace(0, 50, 26)
    xyz = np.array(
        [
            (length * np.cos(angle), y, length * np.sin(angle))
            for y in (0, 10, 20, 30)
            for angle in angles
            for length in along
        ]
    )
    hole = np.arange(len(xyz)) // len(along)
    assert not go_down(hole, xyz) and go_down(hole, xyz[:, ::-1])
    plan = np.array([(30, 15), (-20, 15), (30, 60.0)])
    held = FanReach(hole, xyz, hole >= 0).holds(plan, np.array([[5], [80]]) + np.zeros(3))
    assert held.tolist() == [[1, 0, 0], [0, 0, 0]]


def test_a_cluster_of_short_holes_does_not_hide_a_deep_one_beneath_it():
    cluster = (52, 52) + PLAN[:40] / 50
    plan = np.vstack([PLAN, cluster])
    toes = np.full(len(plan), 5.0)
    toes[60] = 50
    hole = np.tile(np.arange(len(plan)), 2)
    reach = Reach(hole, plan[hole], np.r_[np.zeros(len(plan)), toes])
    # Half of a square lattice lies within √(1 / 2π) = 0.4 of its spacing from a node.
    beside_and_far = 50 + np.outer([3.75, 4.2], np.sqrt([0.5, 0.5]))
    assert reach.holds(beside_and_far, np.full((1, 2), 30)).tolist() == [[True, False]]


def test_only_gaps_beyond_the_range_are_unknown():
    prospects = np.vstack([PLAN, np.add(PLAN, (1000, 0))])
    cells = np.column_stack([np.arange(0.5, 1100), np.full(1100, 50)])
    shares = [
        share_unknown(np.arange(len(prospects)), prospects, cells, np.ones(1100), reach)
        for reach in (0, 100, 450)
    ]
    assert shares == pytest.approx([860 / 1100, 700 / 1100, 0])


@pytest.mark.parametrize("second", [(0, 0), (10, 0)])
def test_one_or_two_holes_do_not_reach_the_depths_between_their_samples(second):
    plan = np.repeat(np.array([(0, 0), second], float), 2, axis=0)
    reach = Reach(np.array([0, 0, 1, 1]), plan, np.array([0, 1, 90, 100.0]))
    assert reach.holds(np.array([(1.0, 0)]), np.array([[50.0], [101]])).tolist() == [[0], [0]]


def held_in_a_box(reach, low, high):
    points = np.random.default_rng(0).uniform(low, high, (40_000, 3))
    return points[reach.holds(points[:, :2], points[None, :, 2])[0]], np.prod(
        np.subtract(high, low)
    )


@pytest.mark.parametrize(("apart", "degrees", "length"), [(10, 20, 50), (12, 15, 30), (15, 10, 80)])
def test_fans_fill_as_much_rock_as_they_were_drilled_through(apart, degrees, length):
    xyz = np.array(
        [
            (along * np.cos(angle), y, along * np.sin(angle))
            for y in apart * np.arange(12)
            for angle in np.radians(np.arange(-60, 61, degrees))
            for along in np.linspace(0, length, 41)
        ]
    )
    hole = np.arange(len(xyz)) // 41
    held, box = held_in_a_box(FanReach(hole, xyz, hole >= 0), xyz.min(0) - 20, xyz.max(0) + 20)
    sectors = np.pi * length**2 * (120 + degrees) / 360 * 12 * apart
    assert box * len(held) / 40_000 == pytest.approx(sectors, rel=0.08)


def test_a_lone_hole_from_a_pit_reaches_half_way_to_the_holes_around_it():
    xyz = np.column_stack([PLAN.repeat(51, axis=0), -np.tile(np.arange(51.0), len(PLAN))])
    hole = np.arange(len(xyz)) // 51
    reach = FanReach(hole, xyz, of_fan=np.isin(hole, (0, 60)))
    held, _ = held_in_a_box(reach, (40, 40, -40), (60, 60, -10))
    assert np.linalg.norm(held[:, :2] - 50, axis=1).max() == pytest.approx(5, abs=0.25)


def test_outer_holes_stand_for_as_much_ground_as_inner_ones():
    assert Footprint(PLAN, fair_rim=True).rim == pytest.approx(5)
    assert Footprint(PLAN * (4, 1), fair_rim=True).rim == pytest.approx(10)


def test_the_outline_of_an_inclined_hole_runs_to_its_toe():
    hole = np.r_[np.arange(len(PLAN)), np.zeros(24, int)]
    plan = np.vstack([PLAN, np.column_stack([-np.arange(1.0, 25), np.zeros(24)])])
    assert plan[outline_places(hole, plan), 0].min() == -24


def test_holes_that_each_stop_at_their_own_bedrock_reach_about_their_own_length():
    generator = np.random.default_rng(0)
    toes = generator.normal(2.2, 0.6, len(PLAN)).round(1)
    depths = np.arange(0.025, 5, 0.05)[:, None] + np.zeros(2000)
    held = reach_of(toes).holds(generator.uniform(-5, 105, (2000, 2)), depths)
    # Down to the depth that a tenth of them reach, it would be 1.35 times as much.
    assert 1 < 0.05 * held.sum(axis=0).mean() / toes.mean() < 1.07


@pytest.mark.parametrize(("short", "long", "is_reached"), [(5, 9, 0), (2, 9, 1), (100, 130, 1)])
def test_only_far_longer_holes_reach_the_ground_under_short_ones(short, long, is_reached):
    # The short holes are of many lengths, and stand between the long ones as on a chessboard.
    is_long = np.arange(len(PLAN)) % 2 == 1
    toes = np.where(is_long, long, short * np.linspace(0.9, 1.1, len(PLAN)))
    held = reach_of(toes).holds(PLAN[[60]] + (1, 0.5), np.array([[0.95 * long]]))
    assert held.item() == is_reached


def test_long_holes_do_not_enclose_a_gap_between_their_clusters():
    corners = np.array([(x, y) for x in (0, 10, 90, 100) for y in (0, 10, 90, 100)])
    is_long = (PLAN[:, None] == corners).all(axis=2).any(axis=1)
    toes = np.where(is_long, 500, np.linspace(4, 6, len(PLAN)))
    assert not reach_of(toes).holds(np.array([(50.0, 50)]), np.array([[100]])).item()


def test_a_hole_that_was_given_up_early_leaves_no_shaft_among_holes_of_many_lengths():
    toes = np.random.default_rng(0).uniform(2, 6, len(PLAN))
    toes[[0, 1, 2, 3, 60]] = 1.1, 1.2, 1.3, 1.4, 1.5
    toes[[48, 49, 50, 59, 61, 70, 71, 72]] = 2.5
    assert reach_of(toes).holds(PLAN[[60]] + 1, np.array([[1.9], [2.7]])).tolist() == [[1], [0]]


def test_holes_that_are_sampled_from_far_higher_up_reach_the_ground_above_a_late_start():
    hole = np.tile(np.arange(len(PLAN)), 2)
    tops = np.where(np.arange(len(PLAN)) % 2, 0, np.linspace(40, 60, len(PLAN)))
    reach = Reach(hole, PLAN[hole], np.r_[tops, np.full(len(PLAN), 100)])
    assert reach.holds(PLAN[[60]] + (1, 0.5), np.array([[20]])).item()


def test_vertical_holes_of_any_lengths_reach_one_body_with_nothing_floating_under_it():
    generator = np.random.default_rng(0)
    collars = generator.uniform(0, 500, (150, 2))
    hole = np.tile(np.arange(150), 2)
    reach = Reach(hole, collars[hole], np.r_[np.zeros(150), generator.lognormal(3, 0.8, 150)])
    depths = np.arange(0.5, 130)[:, None] + np.zeros(2000)
    held = reach.holds(generator.uniform(0, 500, (2000, 2)), depths)
    resumes_after_a_void = (~held[:-1] & held[1:]).any(axis=0)
    assert held[0].all() and resumes_after_a_void.mean() < 0.03


@pytest.mark.parametrize(("late_start", "is_notched"), [(0.09, False), (0.11, True)])
def test_a_profile_that_starts_less_than_a_sample_late_leaves_no_notch(late_start, is_notched):
    # The late ones stand in one half, so that neither a design nor their neighbours fill the top.
    tops = np.where(PLAN[:, 0] > 65, late_start, 0)
    depths = tops[:, None] + 0.1 * np.arange(10)
    hole = np.arange(len(PLAN)).repeat(10)
    held = Reach(hole, PLAN[hole], depths.ravel()).holds(np.array([(91.0, 50)]), np.array([[0.02]]))
    assert held.item() != is_notched

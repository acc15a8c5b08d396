"""The two sections that a report draws where the user gives no lines."""

import numpy as np
import pytest

from indikrig.core.geometry.sections import SectionLine, along_and_across


def grid(columns, rows, step, corner=(0, 0)):
    return corner + step * np.array([(x, y) for x in range(columns) for y in range(rows)], float)


def turned(xy, degrees):
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return xy @ np.array([(cos, sin), (-sin, cos)])


def lines_through(holes, lengths=None):
    lengths = np.ones(len(holes)) if lengths is None else lengths
    return [SectionLine("", ends, ends) for ends in along_and_across(holes, holes, lengths, holes)]


def count_on(line, holes, within=2):
    return int((line.projected(holes)[1] < within).sum())


@pytest.mark.parametrize("degrees", [0, 17, 45, 90, 128])
def test_one_follows_the_strike_and_one_a_row_across_it(degrees):
    holes = turned(grid(15, 5, 20), degrees) + np.array([500_000, 7_500_000])
    along, across = lines_through(holes)
    assert (count_on(along, holes), count_on(across, holes)) == (15, 5)
    assert along.azimuth < 180 and across.azimuth < 180


def test_a_square_grid_is_cut_along_its_middle_rows():
    holes = grid(5, 5, 20)
    lines = lines_through(holes)
    assert [round(line.azimuth) % 360 for line in lines] == [90, 0]
    assert [count_on(line, np.array([(40.0, 40.0)])) for line in lines] == [1, 1]


def test_a_closely_drilled_patch_does_not_take_both():
    patch, wide = grid(15, 15, 10), grid(6, 6, 60, corner=(-400, 500))
    along, _ = lines_through(np.vstack([patch, wide]))
    assert count_on(along, patch, 10) >= 10 and count_on(along, wide, 10) >= 3


def test_deep_holes_count_for_more_than_shallow_ones():
    holes = grid(12, 5, 20)
    is_deep = holes[:, 1] == 0
    along, _ = lines_through(holes, np.where(is_deep, 300.0, 30.0))
    assert count_on(along, holes[is_deep]) == 12


def test_a_remote_hole_draws_neither_away():
    holes = grid(9, 5, 20)
    lines = lines_through(np.vstack([holes, (900, 1300)]))
    assert all(count_on(line, holes, 10) >= 5 for line in lines)


@pytest.mark.parametrize(("count", "sections"), [(1, 0), (2, 1), (9, 1)])
def test_a_single_row_has_no_cross_section(count, sections):
    holes = turned(grid(count, 1, 20), 30)
    lines = lines_through(holes, np.zeros(count))
    assert [count_on(line, holes) for line in lines] == [count] * sections


def test_the_ends_are_in_the_crs_of_the_samples():
    plan = turned(grid(9, 3, 20), 30)

    def in_degrees(places):
        return (10, 60) + places / (55_000, 111_000)

    ends = along_and_across(in_degrees(plan), plan, np.ones(len(plan)), plan)
    expected = [in_degrees(line.plan) for line in lines_through(plan)]
    assert np.array(ends) == pytest.approx(np.array(expected), abs=1e-9)


def test_a_remote_hole_on_the_line_does_not_squeeze_the_deposit_into_a_corner():
    along, _ = lines_through(np.vstack([grid(60, 7, 20), (9000, 60)]))
    assert along.length == pytest.approx(1180, rel=0.1)


def test_a_fence_of_deep_holes_at_the_tip_does_not_take_the_cross_section():
    holes = grid(30, 5, 20)
    _, across = lines_through(holes, np.where(holes[:, 0] == 580, 300.0, 100.0))
    assert 100 < across.plan[:, 0].mean() < 480


def test_the_cross_section_cuts_the_deposit_and_not_a_long_fence_of_scout_holes():
    deposit = grid(20, 5, 20)
    scouts = np.vstack([grid(1, 11, 60, corner=(1200, -260)), grid(9, 1, 100, corner=(500, 40))])
    _, across = lines_through(np.vstack([deposit, scouts]))
    assert count_on(across, deposit, 10) >= 4

"""The mesh and the coordinates of barriers."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fields import Notes
from indikrig.core import Kriging, Samples, Search
from indikrig.core.data.sites import Sites
from indikrig.core.geometry.detours import Detours, _detours

XY = np.random.default_rng(0).uniform(0, 100, (2500, 2))


def detours(*lines, samples=XY[:150]):
    return Detours.of([np.array(line, float) for line in lines], samples, Notes())


def test_a_way_round_a_tip_has_about_its_length_and_others_stay_straight():
    space = detours([(50, -400), (50, 70)])

    def apart(first, second):
        return np.linalg.norm(np.subtract(*space.points(np.array([first, second], float))))

    assert apart((49, 50), (51, 50)) == pytest.approx(40, rel=0.15)
    assert apart((49, 90), (51, 90)) == pytest.approx(2, rel=0.3)
    assert apart((10, 20), (20, 20)) == pytest.approx(10, rel=0.1)


def test_ground_without_samples_behind_a_barrier_is_as_far_from_them_as_the_way_round():
    tip = np.array([50, 70])
    west = XY[XY[:, 0] < 49][:60]
    space = detours([(50, -400), tip], samples=west)
    behind = np.array([(52.0, 10), (52, 30), (60, 20), (55, 50)])
    gaps = np.linalg.norm(space.points(behind)[:, None] - space.points(west), axis=2)
    round_the_tip = np.linalg.norm(behind - tip, axis=1) + np.linalg.norm(west - tip, axis=1).min()
    # Long detours level off, so the farthest place falls short by a fifth.
    assert gaps.min(axis=1) == pytest.approx(round_the_tip, rel=0.25)


def test_the_detours_on_the_mesh_are_those_of_a_taut_string():
    mesh, tip = detours([(50, -400), (50, 70)]).mesh, np.array([50, 70])
    places = mesh.places
    mark = np.array([np.linalg.norm(places - (30, 10), axis=1).argmin()])
    straight = np.linalg.norm(places - places[mark], axis=1)
    found = _detours(mesh, mark, np.ones(len(places), bool), straight[None], Notes())[0]
    string = np.linalg.norm(places[mark] - tip) + np.linalg.norm(places - tip, axis=1)
    behind = (np.abs(places - (70, 15)) < 15).all(axis=1)
    assert np.sqrt(straight**2 + found)[behind] == pytest.approx(string[behind], rel=0.055)
    assert not found[places[:, 0] < 49].any()


@settings(max_examples=6)
@given(st.floats(0.01, 40), st.floats(0, 6))
def test_a_wedge_is_a_part_however_sharp(width, turn):
    corners = np.array([(-40, 0), (40, width / 2), (40, -width / 2), (-40, 0)])
    rotation = np.array([[np.cos(turn), np.sin(turn)], [-np.sin(turn), np.cos(turn)]])
    probes = 50 + np.array([(30, 0), (30, 0.43 * width), (30, 0.45 * width), (-41, 0)]) @ rotation
    space = detours(50 + corners @ rotation, samples=np.array([(-20.0, 0), (120, 0), (50, 130)]))
    assert np.isnan(space.points(probes)[:, 0]).tolist() == [True, True, False, False]


def test_a_channel_far_narrower_than_the_mesh_joins_two_basins():
    shore = [
        (0, 0),
        (40, 0),
        (40, 50),
        (60, 50),
        (60, 0),
        (100, 0),
        (100, 100),
        (60, 100),
        (60, 50.05),
        (40, 50.05),
    ]
    space = detours([*shore, (40, 100), (0, 100), (0, 0)], samples=XY[XY[:, 0] < 39][:60])
    assert np.isfinite(space.points(np.array([(80.0, 20)]))).all()


def test_patches_and_their_short_cuts_stay_close_to_one_system():
    space = detours(
        [(50, -400), (50, 70)], [(70, 20), (95, 20), (95, 45), (70, 45), (70, 20)], samples=XY
    )
    z = (
        np.sin(XY[:, 1] / 9)
        + 2 * (XY[:, 0] > 50) * (XY[:, 1] < 70)
        + np.random.default_rng(1).normal(0, 0.3, 2500)
    )
    samples = Samples(XY, z).round_barriers(space)
    model = "nugget(0.1) + exponential(1, 40)"
    cells = space.points(np.mgrid[40:80:0.25, 10:50:0.25].reshape(2, -1).T + 0.1)
    patched = Kriging(samples, model).predict(Sites(cells, spacing=0.25))
    exact = Kriging(samples, model, search=Search(0)).predict(Sites(cells[::23]))
    assert np.abs(patched["estimate"][::23] - exact["estimate"]).max() < 0.03
    assert patched["variance"][::23] == pytest.approx(exact["variance"], rel=0.03)


def test_a_finely_drawn_barrier_leaves_no_fans_of_triangles():
    wall = np.column_stack([np.full(1500, 50.0), np.linspace(-40, 70, 1500)])
    beside = np.column_stack([np.full(200, 50.4), np.linspace(10, 55, 200)])
    fine, coarse = (detours(line).points(beside) for line in (wall, wall[[0, -1]]))
    steps = [np.linalg.norm(np.diff(points, axis=0), axis=1) for points in (fine, coarse)]
    assert steps[0] == pytest.approx(steps[1], abs=0.05)


def test_diffusion_has_the_stated_width_and_keeps_to_its_side():
    mesh = detours([(50, -400), (50, 400)]).mesh
    x, y = mesh.places.T
    west = np.zeros(len(x), bool)
    west[mesh.vertices[mesh.places[mesh.vertices, 0].mean(axis=1) < 50]] = True
    squares, sides = mesh.smoothed(np.column_stack([y**2, west]), 3.0).T
    inner = (np.abs(x - 50) < 30) & (np.abs(y - 50) < 20)
    assert (squares - y**2)[inner].mean() == pytest.approx(9, rel=0.02)
    assert sides[inner] == pytest.approx(west[inner].astype(float), abs=1e-3)


def test_a_smooth_model_gets_the_same_values_in_cells_as_at_sites():
    xy = XY[:90]
    space = detours([(50, -400), (50, 70)], samples=xy)
    z = (
        np.sin(xy[:, 1] / 9)
        + 2 * (xy[:, 0] > 50) * (xy[:, 1] < 70)
        + np.random.default_rng(1).normal(0, 0.1, 90)
    )
    kriging = Kriging(Samples(xy, z).round_barriers(space), "nugget(0.002) + gaussian(1, 50)")
    cells = space.points(np.mgrid[10:90:0.25, 50:100:0.25].reshape(2, -1).T + 0.1)
    boxed, single = kriging.predict(Sites(cells, spacing=0.25)), kriging.predict(Sites(cells))
    assert 0 < np.abs(boxed["estimate"] - single["estimate"]).max() < 0.02
    assert boxed["variance"] == pytest.approx(single["variance"], rel=0.04)

import numpy as np
import pytest

from fields import load, samples_of
from indikrig.core import (
    CategoricalKriging,
    Grid,
    IndicatorKriging,
    InputError,
    Samples,
    Search,
    parse_variogram,
    simulate,
)

GRID = Grid.covering((0.5, 0.5, 260.5, 300.5), 4)


def walker():
    return IndicatorKriging(samples_of("walker_train", "V"), cutoff_count=5, search=Search(16), calibrate=False)


def test_realisations_honour_the_samples_and_the_seed():
    kriging, (xy, z) = walker(), load("walker_train", "V")
    first, again, other = (np.array(list(simulate(kriging, GRID, 3, seed))) for seed in (1, 1, 2))
    cells = GRID.cells_of(xy)
    alone = np.bincount(cells)[cells] == 1
    np.testing.assert_array_equal(first.reshape(3, -1)[:, cells[alone]], [z[alone]] * 3)
    np.testing.assert_array_equal(first, again)
    assert (first != other).mean() > 0.7
    assert (first[0] != first[1]).mean() > 0.7


def test_the_mean_of_realisations_is_near_the_kriged_one():
    kriging = walker()
    mean = np.mean(list(simulate(kriging, GRID, 60)), axis=0).ravel()
    assert np.corrcoef(mean, kriging.predict(GRID.centres())["estimate"])[0, 1] > 0.9
    assert mean.mean() == pytest.approx(278, rel=0.15)


@pytest.mark.parametrize(
    "text", ["nugget(0.05) + spherical(0.16, 12)", "nugget(0.03) + exponential(0.18, 20, minor=8, azimuth=90)"]
)
def test_proportions_and_variograms_are_reproduced(text):
    far_off = Samples([(-500, 0), (-600, 0)], ["a", "b"])
    kriging = CategoricalKriging(far_off, text, proportions=[0.3, 0.7], search=Search(24))
    fields = np.array(list(simulate(kriging, Grid.covering((0, 0, 100, 100), 1), 20))) == 1
    assert fields.mean() == pytest.approx(0.3, abs=0.02)
    for lag in (1, 3, 6, 15):
        east, north = (
            (fields[:, :, lag:] != fields[:, :, :-lag]).mean() / 2,
            (fields[:, lag:] != fields[:, :-lag]).mean() / 2,
        )
        assert [east, north] == pytest.approx(parse_variogram(text).gamma(lag, [90, 0]), abs=0.015)


def test_too_large_a_job_is_refused_at_once():
    with pytest.raises(InputError, match="fewer realisations"):
        simulate(walker(), Grid.covering((0, 0, 260, 300), 0.1), 500)

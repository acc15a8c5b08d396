"""Zones, suspect samples and sampling plans, against plain implementations and known truths."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as some
from scipy import ndimage, stats
from scipy.special import owens_t

from fields import (
    Notes,
    covariances,
    gaussian_field,
    harvester_rows,
    lattice,
    plain_kriging,
    rough_waves,
    surface,
)
from indikrig.core import Grid, InputError, parse_variogram
from indikrig.core.data.statistics import statistics
from indikrig.core.geometry.globe import Globe, LocalFrame
from indikrig.core.planning.clusters import Clustering
from indikrig.core.planning.design import (
    ErrorCovariances,
    _KrigingErrors,
    design,
    error_covariances,
)
from indikrig.core.planning.slivers import without_slivers
from indikrig.core.planning.suspects import LIMITS, find_suspects
from indikrig.core.planning.zones import RasterTable, Zones, ZoneSummary
from indikrig.core.reading.labels import safe_names
from indikrig.core.reports.design import design_sentences
from indikrig.core.reports.zones import zone_warnings

MODEL = "nugget(0.4) + spherical(2, 35)"


def blobs(count, spread=0.25):
    random = np.random.default_rng(count)
    centres = np.array([(0, 3), (3, 0), (0, 0), (3, 3), (6, 1.5)])[:count]
    return (centres[np.arange(900) % count] + random.normal(0, spread, (900, 2))).T * [[1], [500]]


@pytest.mark.parametrize("fuzziness", [1.3, 2])
def test_fuzzy_c_means_and_its_indices_are_the_textbooks(fuzziness):
    table = blobs(3, 0.9)
    found, points = (
        Clustering.of(table, None, fuzziness, Notes()).partitions[3],
        stats.zscore(table, axis=1).T,
    )
    centres = points[:3]
    for _ in range(300):
        distances = np.linalg.norm(points[:, None] - centres, axis=2) + 1e-12
        shares = 1 / ((distances[..., None] / distances[:, None]) ** (2 / (fuzziness - 1))).sum(
            axis=2
        )
        centres = (shares**fuzziness).T @ points / (shares**fuzziness).sum(axis=0)[:, None]
    np.testing.assert_allclose(np.sort(found.centres, axis=0), np.sort(centres, axis=0), atol=5e-3)
    wanted = 1 - (3 * (shares**2).sum() / 900 - 1) / 2, stats.entropy(shares.T, base=3).mean()
    assert (found.fpi, found.nce) == pytest.approx(wanted, rel=0.01)


@pytest.mark.parametrize("count", [2, 3, 4, 5])
def test_the_true_number_of_clusters_is_recommended(count):
    assert Clustering.of(blobs(count), None, 1.3, Notes()).recommended == count


def test_clusters_are_numbered_from_low_to_high_and_summarised_by_area():
    table, areas = blobs(3)[::-1], np.tile([1.0, 3.0], (450, 1))
    layers = RasterTable("ab", table, np.ones((450, 2), bool), areas)
    zones = Zones.clustered(layers, None, 1.3, Notes()).finished(layers, 0, Notes())
    summary, zone, weights = ZoneSummary.of(zones, layers), zones.cells.ravel(), areas.ravel()
    means = np.array([np.average(table[:, zone == k], 1, weights[zone == k]) for k in (1, 2, 3)]).T
    np.testing.assert_allclose(summary.means, means)
    assert (np.diff(means[0]) > 0).all() and summary.hectares.tolist() == [600] * 3
    assert summary.deviations[1] == pytest.approx([0.25] * 3, rel=0.09)
    assert summary.explained == pytest.approx([2 / 2.0625] * 2, rel=0.01)


@given(some.integers(0, 10**6), some.integers(2, 40), some.floats(0, 0.45))
def test_no_sliver_is_left_that_has_a_neighbour_and_no_cell_is_lost(seed, least, holes):
    random = np.random.default_rng(seed)
    zones = (random.integers(1, 4, (14, 17)) * (random.random((14, 17)) >= holes)).astype(np.int16)
    after, islands = without_slivers(zones, np.ones(zones.shape), least, Notes())
    np.testing.assert_array_equal(after > 0, zones > 0)
    land, small = ndimage.label(zones > 0)[0], 0
    for zone in (1, 2, 3):
        patches, count = ndimage.label(after == zone)
        for patch in (patches == number + 1 for number in range(count)):
            small += patch.sum() < least
            assert patch.sum() >= least or patch.sum() == (land == land[patch][0]).sum()
    assert islands == small


def test_a_sliver_joins_the_neighbour_with_the_longest_border():
    zones = np.array([[1, 1, 1, 1, 2], [1, 1, 1, 3, 2], [1, 1, 2, 3, 2], [1, 1, 2, 2, 2]], np.int16)
    np.testing.assert_array_equal(
        without_slivers(zones, np.ones((4, 5)), 3, Notes())[0], np.where(zones == 3, 2, zones)
    )


def flagged(xy, z, limit=LIMITS[1]):
    return find_suspects(xy, z, {}, limit, Notes())


@pytest.mark.parametrize(
    "bend",
    [
        lambda y: y,
        lambda y: np.exp(1.2 * y),
        lambda y: np.maximum(y - 0.3, 0),
        lambda y: np.round(1.5 * y),
    ],
    ids=["normal", "skewed", "dry", "tied"],
)
@pytest.mark.parametrize(
    "xy", [surface(2000)[0], harvester_rows(10, 200)], ids=["scattered", "rows"]
)
def test_a_clean_survey_is_left_nearly_alone(bend, xy):
    z = bend(rough_waves(xy, 40) + np.random.default_rng(0).normal(0, 0.2, 2000))
    lenient, usual, strict = (flagged(xy, z, limit).flags(2000).mean() for limit in LIMITS)
    assert lenient <= usual <= strict and usual < 0.01


def test_a_steep_plane_has_no_suspects_at_its_edges():
    xy = surface(300)[0]
    assert not flagged(xy, 5 * xy[:, 0] + xy[:, 1]).flags(300).any()


def test_each_kind_of_suspect_is_found_with_its_reason():
    xy, z = surface(1000, noise=0.1)
    middling = np.flatnonzero(np.abs(z - 9.5) < 0.1)[5:15]
    z[middling] += 2
    z[:3], xy[995:], xy[990], z[990] = (30, -999, np.nan), xy[994], xy[989], z[989]
    z[995:] = z[994] + np.arange(1, 6) / 100
    found = flagged(xy, z)
    assert set(found.reasons["overall"]) == {0, 1} and set(found.reasons["place"]) == {
        990,
        *range(995, 1000),
    }
    assert set(found.reasons["neighbours"]) == {0, *middling}
    assert (
        "above the other" in found.reason(0)
        and "code for missing" in found.reason(1)
        and not found.reason(2)
    )
    expected = found.reason(middling[0]).removeprefix("far above its neighbours (about ")[:-1]
    assert float(expected) == pytest.approx(z[middling[0]] - 2, abs=0.3)


def test_the_neighbours_of_a_skewed_field_are_quoted_in_its_units():
    xy, z = surface(1000, noise=0.05)
    values, odd = np.exp(1.5 * z - 9), int(np.abs(z - 9).argmin())
    level = values[odd]
    values[odd] *= 20
    quoted = flagged(xy, values).reason(odd).removeprefix("far above its neighbours (about ")[:-1]
    assert float(quoted) == pytest.approx(level, rel=0.25)


@pytest.mark.parametrize("lowest", [[0], [0] * 8, [0] * 230, [-0.01]])
def test_a_zero_does_not_make_the_high_values_of_a_skewed_field_suspect(lowest):
    xy, y = gaussian_field("nugget(0.15) + spherical(0.85, 30)", 400)
    z = np.exp(1.2 * y)
    z[np.argsort(z)[: len(lowest)]] = lowest
    kept = np.array([not flagged_one for flagged_one in map(flagged(xy, z).reason, range(400))])
    assert z[kept].mean() > 0.95 * z.mean()


def test_a_first_survey_with_a_short_range_covers_the_field():
    cells = lattice(40)
    plan = design(
        parse_variogram("nugget(0.05) + spherical(1, 8)"),
        np.empty((0, 2)),
        cells,
        25,
        None,
        0,
        Notes(),
    )
    assert np.linalg.norm(cells[:, None] - cells[plan.chosen], axis=2).min(axis=1).max() < 22


def test_a_first_survey_keeps_off_the_headland():
    cells = Grid.covering((0, 0, 2000, 100), 8).centres()
    plan = design(
        parse_variogram("spherical(1, 10)"), np.empty((0, 2)), cells, 20, None, 0, Notes()
    )
    assert (np.abs(cells[plan.chosen, 1] - 50) < 40).mean() > 0.75


def test_a_real_hot_spot_keeps_its_zone():
    values = np.exp(0.1 * rough_waves(lattice(40), 30)) * np.where(
        (lattice(40) < 20).all(axis=1), 3, 1
    )
    zones = Zones.clustered(
        RasterTable(["z"], values[None], np.ones((40, 40), bool), np.ones((40, 40))),
        3,
        1.3,
        notes := Notes(),
    )
    assert 64 in np.bincount(zones.cells.ravel()) and not notes.warnings


def test_close_pairs_come_last_and_keep_the_least_distance():
    cells, existing = lattice(50), lattice(7)
    for apart, pairs in ((0, 3), (6, 0)):
        plan = design(parse_variogram(MODEL), existing, cells, 12, None, apart, Notes(), 3)
        gaps = np.linalg.norm(cells[plan.chosen, None] - existing, axis=2).min(axis=1)
        assert (
            plan.pairs == pairs and (gaps < 5).tolist() == [False] * (12 - pairs) + [True] * pairs
        )
        assert ("on purpose" in " ".join(design_sentences(plan, False))) == bool(pairs)


@pytest.mark.parametrize("wild", [1e3, -9999])
def test_a_wild_cell_takes_no_zone_for_itself(wild):
    values = 20 + 4 * rough_waves(lattice(60), 60)
    values[77] = wild
    layers = RasterTable(["yield"], values[None], np.ones((60, 60), bool), np.ones((60, 60)))
    zones = Zones.clustered(layers, None, 1.3, notes := Notes())
    assert np.bincount(zones.cells.ravel())[1:].min() > 50 and "extreme cells" in notes.warnings[0]
    assert f"one of {wild:.0f}." in notes.warnings[0] and "the 1 outside" in notes.warnings[0]


def test_a_hot_spot_that_takes_all_zones_but_one_is_named():
    values = np.where(np.arange(3600) < 30, 500.0, 1.0)
    layers = RasterTable(["zinc"], values[None], np.ones((60, 60), bool), np.ones((60, 60)))
    zones = Zones.clustered(layers, None, 1.3, Notes())
    assert "99.2% of the land" in zone_warnings(zones, ZoneSummary.of(zones, layers))[0]


def test_impossible_values_are_suspect_and_small_negative_ones_get_advice():
    xy, random, notes = surface(1000)[0], np.random.default_rng(0), Notes()
    z = np.concatenate([random.uniform(-3, 3, 100), random.uniform(5, 100, 900)])
    assert not find_suspects(xy, z, {}, 4, notes).flags(1000).any()
    assert f"{(z < 0).sum()} values just below zero" in str(notes.warnings)
    found = find_suspects(xy, z, {}, 4, Notes(), (4, 95))
    np.testing.assert_array_equal(found.flags(1000), (z < 4) | (z > 95))
    assert (found.reason(0), found.reason(z.argmax())) == (
        "below the lowest possible value",
        "above the highest possible value",
    )


def test_the_fences_of_normal_values_lie_at_the_stated_deviations():
    z = 50 + 2 * np.random.default_rng(0).permutation(stats.norm.ppf(np.arange(0.5, 2000) / 2000))
    for limit in LIMITS:
        assert flagged(surface(2000)[0], z, limit).fences == pytest.approx(
            (50 - 2 * limit, 50 + 2 * limit), abs=0.1
        )


@pytest.mark.parametrize(("model", "nugget"), [(MODEL, 0.4), ("nugget(0.1) + linear(0.05)", 0.1)])
def test_each_planned_sample_is_the_best_given_the_earlier_ones(model, nugget):
    xy, cells = surface(12)[0], lattice(6)

    def left(added):
        known = np.vstack([xy, cells[added]])
        return plain_kriging(known, known[:, 0], model, cells + 1e-7)[1].mean() - nugget

    plan = design(parse_variogram(model), xy, cells, 3, None, 0, Notes())
    earlier = plan.chosen[:2].tolist()
    np.testing.assert_allclose(
        plan.left, [left(plan.chosen[:count]) for count in range(4)], rtol=1e-3
    )
    assert plan.chosen[2] == min(
        set(range(36)) - set(earlier), key=lambda cell: left([*earlier, cell])
    )
    assert plan.gains.sum() == pytest.approx(1 - left(plan.chosen) / left([]), rel=1e-3)


def test_each_sample_aimed_at_a_limit_is_nearly_the_best_given_the_earlier_ones():
    cells, existing = lattice(9), surface(12)[0] / 2
    model, reduced = (
        parse_variogram("nugget(0.05) + spherical(2, 35)"),
        (cells[None, :, 1] - 40) / 25,
    )
    plan = design(model, existing, cells, 4, reduced, 0, Notes())
    errors, nugget, _ = error_covariances(model, existing, cells)
    errors, start = errors.astype(float), errors.diagonal().astype(float)
    for chosen in plan.chosen:
        noisy = errors.diagonal() + nugget
        learnt = (start - errors.diagonal() + errors**2 / noisy[:, None]) / (start + nugget)
        left = 2 * owens_t(reduced, np.sqrt((1 - learnt) / (1 + learnt))).mean(axis=1)
        assert left[chosen] - left.min() < 0.03 * np.ptp(left)
        errors = errors - np.outer(errors[chosen], errors[chosen]) / noisy[chosen]
    assert plan.left[-1] == pytest.approx(left[chosen], rel=1e-4)


def test_the_uncertainty_about_a_limit_is_what_simulated_samples_would_leave():
    cells, random = lattice(8), np.random.default_rng(0)
    mean, whole = (cells[:, 0] - 50) / 12, covariances(MODEL, cells, cells)
    plan = design(
        parse_variogram(MODEL),
        np.empty((0, 2)),
        cells,
        5,
        (1 - mean[None]) / np.sqrt(2.4),
        0,
        Notes(),
    )
    towards = covariances("spherical(2, 35)", cells[plan.chosen], cells)
    weights = np.linalg.solve(whole[np.ix_(plan.chosen, plan.chosen)], towards)
    drawn = random.multivariate_normal(np.zeros(5), whole[np.ix_(plan.chosen, plan.chosen)], 20_000)
    chances = stats.norm(mean + drawn @ weights, np.sqrt(2.4 - (weights * towards).sum(axis=0))).sf(
        1
    )
    assert plan.left[0] - plan.left[-1] == pytest.approx(
        plan.left[0] - (chances * (1 - chances)).mean(), rel=0.03
    )
    assert np.abs(cells[plan.chosen, 0] - 62).max() < 15


def test_a_plan_keeps_its_distance_and_says_when_to_stop():
    xy, cells, model = surface(5)[0], lattice(20), parse_variogram(MODEL)
    apart = design(model, xy, cells, 50, None, 25, Notes())
    gaps = np.linalg.norm(cells[apart.chosen, None] - np.vstack([xy, cells[apart.chosen]]), axis=2)
    assert 3 < len(apart.chosen) < 20 and gaps[gaps > 0].min() >= 25
    plan = design(model, xy, cells, 60, None, 0, Notes())
    stop = int(np.argmax(plan.gains < plan.gains[:3].mean() / 3))
    first, second = design_sentences(plan, False)
    assert f"remove {1 - plan.left[-1] / plan.left[0]:.0%}" in first
    assert (
        f"The first {stop} bring {(plan.left[0] - plan.left[stop]) / (plan.left[0] - plan.left[-1]):.0%}"
        in second
    )
    with pytest.raises(InputError, match="pure nugget"):
        design(parse_variogram("nugget(1)"), xy, cells, 3, None, 0, Notes())


def test_the_statistics_are_scipys():
    z = np.exp(surface(30)[1] / 2)
    wanted = {
        "mean": z.mean(),
        "median": np.median(z),
        "cv": 100 * stats.tstd(z) / z.mean(),
        "skewness": stats.skew(z, bias=False),
    }
    assert {name: statistics(z)[name] for name in wanted} == pytest.approx(wanted)


@given(some.lists(some.text(max_size=80), max_size=8))
def test_any_texts_give_safe_and_distinct_names(texts):
    names = safe_names(texts * 2)
    assert len(set(names)) == 2 * len(texts)
    assert all(
        name.isascii() and name.replace("_", "a").replace("-", "a").isalnum() and len(name) < 70
        for name in names
    )


def test_samples_on_a_flattened_planet_are_screened_in_their_geometry():
    degrees, z = surface(60)
    z[7] = 99
    globe = Globe(LocalFrame.around(degrees / 5, ellipsoid=(6e7, 0.19)))
    suspects = find_suspects(globe.points(degrees / 5), z, {}, 4, Notes(), geometry=globe.geometry)
    assert "far above" in suspects.reason(7)


def test_a_cell_weighs_as_much_as_its_uncertainty_falls_with_its_variance():
    def after(removed):
        covariances = ErrorCovariances(matrix=np.eye(3), nugget=0.2, scale=1.0)
        errors = _KrigingErrors(covariances, np.array([[0.0, 1.0, 2.0]]))
        covariances.matrix[np.diag_indices(3)] -= removed
        return errors

    falls = after(0.5).uncertainty() - after(0.5001).uncertainty()
    np.testing.assert_allclose(after(0.5)._weights(), falls / falls.max(), rtol=1e-3)

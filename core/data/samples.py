"""Measurements and the places where they were taken.

A *row* is one measurement as it was given, and a *place* is a distinct location, which several rows
may share. Most of the package works on places. `Samples` never change: each `with_…` method, and
the like, returns a copy.

Samples may lie in the *holes* of a volume, or along *lines* such as contours. Validation leaves a
hole or a line out whole. In a series through time each place is a *visit*, and the visits to one
*site* count as a hole. A *known edge* is a line of added points with one value, such as a shore at
a depth of 0, which is kriged from but never tested. *Detours* are extra coordinates that make
distances go round barriers.
"""

from __future__ import annotations

import copy
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .. import limits
from ..arrays import Array, ArrayLike, as_floats, as_points, linked, quick_tree
from ..errors import InputError
from ..geometry.axes import GLOBE, HEIGHT, PLAIN, PLAN, PLANE, TIME, Geometry, survey_diagonal
from ..geometry.detours import Detours
from ..geometry.globe import lie_on_a_globe
from ..geometry.ground_surface import GroundSurface
from ..geometry.holes import Holes, volume_for
from ..messages import listing, tr


class Wording(NamedTuple):
    """How messages call the `place` with an index, and write a `distance` with its unit."""

    place: Callable[[int], str]
    distance: Callable[[float], str]


class Samples:
    """Values or class labels at points.

    Rows that share a place are kept, and `average` merges whatever is derived from them, so that
    indicator kriging averages indicators and not values. Places are sorted, which makes every
    result independent of the order of the rows.

    Parameters
    ----------
    coordinates : array (n, 2) or (n, 3)
        x and y on a plane, or the three columns that a `LocalFrame` makes of degrees. For
        boreholes, use `Samples.in_depth`, and for several dates `Samples.in_time`.
    values : array (n,)
        Numbers, or the labels of classes. None may be missing.
    covariates : array (p, n), optional
        Measurements that the mean may follow, as an external drift.
    class_covariates : array (c, n), optional
        Codes of classes that the mean may follow, such as those of land use.
    names : sequence of str, optional
        The names of all those covariates, for messages.
    geometry : Geometry, optional
        What the columns of `coordinates` mean, if they are none of the above.

    Attributes
    ----------
    locations : array (m, d)
        The distinct places. `len(samples)` is m.
    place_of_row : array (n,)
        The index of each row's place, and `rows_per_place` (m,) counts them.
    covariates : array (p + c, m) or None
        Both kinds of covariates at the places, those of classes last.
    levels : list
        For each covariate the codes of its classes, or None if it is a measurement.
    holes, lines
        The hole or the line of each place, after `in_depth` or `on_lines`. After `in_time`, the
        holes are the sites.
    has_plots : bool
        Whether the last covariate is the plot of each place, after `in_plots`.
    wording : Wording or None
        The user's own terms for the places and their distances, after `worded`.

    Examples
    --------
    >>> samples = Samples([(10, 0), (0, 0), (0, 0)], [6, 1, 3])
    >>> len(samples), samples.average(samples.values).tolist()
    (2, [2.0, 6.0])
    """

    holes: Holes | None = None
    lines: Array | None = None
    has_plots = False
    wording: Wording | None = None
    _detours: Detours | None = None

    def __init__(
        self,
        coordinates: ArrayLike,
        values: ArrayLike,
        covariates: ArrayLike = None,
        class_covariates: ArrayLike = None,
        names: Sequence[str] = (),
        *,
        geometry: Geometry | None = None,
    ) -> None:
        if as_floats(coordinates).size == 0:
            raise InputError(
                tr(
                    "There are no samples with both a place and a value. Check the layer and the "
                    "field."
                )
            )
        self.geometry = geometry or _geometry_of_plain(coordinates)
        points = as_points(coordinates, (len(self.geometry.axes),))
        self.values = _checked_values(values, len(points))
        self.locations, self.place_of_row = _distinct_places(points)
        self.rows_per_place = np.bincount(self.place_of_row)
        self._set_covariates(
            as_covariates(covariates, len(points)),
            as_covariates(class_covariates, len(points)),
            names,
        )

    def _set_covariates(self, numbers: Array, codes: Array, names: Sequence[str]) -> None:
        """Bring covariates from the rows to the places. Of several codes, the highest counts."""
        codes_at_places = np.full((len(codes), len(self)), -np.inf)
        for at_places, per_row in zip(codes_at_places, codes):
            np.maximum.at(at_places, self.place_of_row, per_row)
        table = np.vstack([self.average(numbers), codes_at_places])
        self.covariates = table if len(table) else None
        self.levels: list[Array | None] = [None] * len(numbers)
        self.levels += map(np.unique, codes_at_places)
        self.names = list(names) or [str(number + 1) for number in range(len(table))]
        for name, levels in zip(self.names, self.levels):
            if levels is not None and len(levels) > min(limits.CLASSES, max(2, len(self) / 2)):
                raise InputError(
                    tr(
                        "The covariate {name} has {count} different values at the samples, too "
                        "many for classes. If it is a measurement, move it from CLASS_COVARIATES "
                        "to COVARIATES. Otherwise merge some classes.",
                        name=name,
                        count=len(levels),
                    )
                )

    @classmethod
    def in_depth(
        cls, coordinates: ArrayLike, values: ArrayLike, holes: ArrayLike = None
    ) -> Samples:
        """Return samples that lie in a volume. Predictors then take sites of three coordinates.

        Parameters
        ----------
        coordinates : array (n, 3)
            East, north and up, in one unit.
        values : array (n,)
            Numbers, or the labels of classes.
        holes : array (n,), optional
            The name of each row's hole. By default the rows at one x and y share a hole.

        Examples
        --------
        >>> xyz = [(0, 0, -1), (0, 0, -2), (50, 0, -1), (50, 0, -2)]
        >>> Samples.in_depth(xyz, [3, 4, 5, 6]).holes.count
        2
        """
        xyz = as_points(coordinates, (2, 3))
        if xyz.shape[1] != HEIGHT + 1 or (holes is not None and np.size(holes) != len(xyz)):
            raise InputError(
                tr(
                    "Samples in depth need an x, a y and a height each, and any holes a name for "
                    "each."
                )
            )
        return cls._in_holes(xyz, values, holes, in_time=False)

    @classmethod
    def in_time(
        cls,
        coordinates: ArrayLike,
        values: ArrayLike,
        sites: ArrayLike = None,
        *,
        covariates: ArrayLike = None,
        class_covariates: ArrayLike = None,
        names: Sequence[str] = (),
    ) -> Samples:
        """Return samples of several dates. Predictors then take sites of three coordinates.

        Parameters
        ----------
        coordinates : array (n, 3)
            East, north, and the time in days from any origin.
        values : array (n,)
            Numbers, or the labels of classes.
        sites : array (n,), optional
            The name of each row's site. By default the rows at one x and y share a site.
        covariates, class_covariates, names : optional
            As `Samples` takes them.

        Examples
        --------
        >>> visits = [(0, 0, 0), (0, 0, 90), (50, 0, 0), (50, 0, 92)]
        >>> Samples.in_time(visits, [3, 4, 5, 6]).count_in_plan
        2
        """
        visits = as_points(coordinates, (2, 3))
        if visits.shape[1] != TIME + 1 or (sites is not None and np.size(sites) != len(visits)):
            raise InputError(
                tr("Samples in time need an x, a y and a day each, and any sites a name for each.")
            )
        if len(visits) > limits.VISITS:
            raise InputError(
                tr(
                    "The series has {count} rows, and the most is {limit}. Keep fewer years, or "
                    "average the readings by day or by month.",
                    count=len(visits),
                    limit=limits.VISITS,
                )
            )
        samples = cls._in_holes(visits, values, sites, in_time=True)
        samples._set_covariates(
            as_covariates(covariates, len(visits)),
            as_covariates(class_covariates, len(visits)),
            names,
        )
        return samples

    @classmethod
    def _in_holes(
        cls, xyz: Array, values: ArrayLike, names: ArrayLike, *, in_time: bool
    ) -> Samples:
        """Return samples in the holes or at the sites that their `names`, or else x and y, tell."""
        if names is None:
            _, hole = _distinct_places(xyz[:, PLAN])
        else:
            hole = np.unique(np.asarray(names), return_inverse=True)[1].ravel()
        volume, step = volume_for(xyz, hole, in_time)
        points = volume.points(xyz[:, PLAN], PLANE, xyz[:, HEIGHT])
        samples = cls(points, values, geometry=volume.geometry)
        # Numbered by their first places, so that neither names nor the order of the rows matter.
        _, first_places, hole_of_place = np.unique(
            hole[samples.first_rows], return_index=True, return_inverse=True
        )
        rank_of_hole = np.argsort(np.argsort(first_places))
        samples.holes = Holes(volume, rank_of_hole[hole_of_place], step)
        return samples

    @property
    def in_holes(self) -> Holes:
        """Return the `holes` of samples that are known to lie in depth."""
        if self.holes is None:
            raise InputError(
                tr(
                    "Samples in depth need an x, a y and a height each, and any holes a name for "
                    "each."
                )
            )
        return self.holes

    @property
    def count_in_plan(self) -> int:
        """Return how many places were sampled, as seen from above: a hole counts once."""
        return len(self) if self.holes is None else self.holes.count

    def under(self, ground: GroundSurface) -> Samples:
        """Return these samples with the uneven `ground` above them, which their mean may follow.

        Strata keep their height under hills, while soil, cover and weathering keep their depth.
        """
        other = copy.copy(self)
        other.holes = replace(self.in_holes, ground=ground)
        other.geometry = replace(self.geometry, mean_follows=("height", "depth"))
        return other

    def with_site_names(self, names: Sequence[str]) -> Samples:
        """Return these samples with what messages call each site, in the order of `holes`."""
        other = copy.copy(self)
        other.holes = replace(self.in_holes, names=tuple(names))
        return other

    def on_lines(self, line_of_row: Array) -> Samples:
        """Return these samples with the line of each row, so that lines are left out whole.

        A lone point is a line of its own. The points of a known edge have -1.
        """
        other = copy.copy(self)
        line = np.full(len(self), -1)
        np.maximum.at(line, self.place_of_row, line_of_row)
        other.geometry = replace(self.geometry, left_out_together="line")
        on_edge = line < 0
        numbered_from_zero = np.unique(line, return_inverse=True)[1] - on_edge.any()
        other.lines = np.where(on_edge, -1, numbered_from_zero)
        return other

    def in_plots(self, plot_of_place: Array) -> Samples:
        """Return these samples with the index (m,) of each one's plot as a last class covariate.

        Each plot of a farm then has a mean of its own, and all share one variogram.
        """
        other = copy.copy(self)
        earlier = np.empty((0, len(self))) if self.covariates is None else self.covariates
        other.covariates = np.vstack([earlier, plot_of_place])
        other.levels = [*self.levels, np.unique(plot_of_place).astype(float)]
        other.names = [*self.names, tr("plot")]
        other.has_plots = True
        return other

    @property
    def plots(self) -> Array:
        """Return the index (m,) of each place's plot, for samples that `has_plots`."""
        return np.asarray(self.covariates)[-1].astype(int)

    @property
    def covariate_names(self) -> list[str]:
        """Return the `names` of the covariates other than the plots."""
        return self.names[:-1] if self.has_plots else self.names

    @property
    def together(self) -> Array | None:
        """Return the hole, site or line of each place, if several places are left out as one."""
        hole = self.holes.of_place if self.holes else None
        groups = {"hole": hole, "site": hole, "line": self.lines}
        group = groups.get(self.geometry.left_out_together)
        if group is None:
            return None
        # A single group cannot be left out, and groups of one place each are no groups.
        group_count = group.max() + 1
        grouped_places = (group >= 0).sum()
        return group if 1 < group_count < grouped_places else None

    @property
    def measured(self) -> Array:
        """Return the places that are not on a known edge, and so can test a map."""
        return np.arange(len(self)) if self.lines is None else np.flatnonzero(self.lines >= 0)

    @property
    def measured_numbers(self) -> Array:
        """Return the `numbers` of the rows that are not on a known edge."""
        return self.numbers[np.isin(self.place_of_row, self.measured)]

    def round_barriers(self, detours: Detours) -> Samples:
        """Return these samples with distances that go round barriers, in any geometry.

        The `detours` must have been made for the samples' plan. `points` then adds them too.
        """
        other = copy.copy(self)
        other.locations = detours.points(self.locations, self.geometry.plan_of(self.locations))
        other.geometry = detours.added_to(self.geometry)
        other._detours = detours
        return other

    def without_detours(self) -> Samples:
        """Return these samples with straight distances."""
        other = copy.copy(self)
        other.locations = self.locations[:, PLAIN]
        other.geometry = self.geometry.without_detours()
        other._detours = None
        return other

    def points(self, coordinates: ArrayLike) -> Array:
        """Return true `coordinates` (n, d) as points in the samples' geometry."""
        geometry = self.geometry
        points = as_points(coordinates, (2, 3, len(geometry.axes)))
        if self._detours is not None and points.shape[1] >= geometry.free.stop:
            straight = points[:, PLAIN]
            points = self._detours.points(straight, geometry.plan_of(straight))
            if np.isnan(points).any():
                raise InputError(tr("Barriers cut some of the sites off from all samples."))
        if points.shape[1] != len(geometry.axes):
            raise InputError(
                tr("The sites and the samples must have the same kind of coordinates.")
            )
        return points * geometry.scales

    def with_constant_mean(self) -> Samples:
        """Return these samples without the mean that their geometry would fit along its axes."""
        other = copy.copy(self)
        other.geometry = self.geometry.with_constant_mean()
        return other

    def __len__(self) -> int:
        return len(self.locations)

    @property
    def numbers(self) -> Array:
        """Return the values of the rows as floats, or refuse them if they are labels."""
        if self.values.dtype.kind not in "fiub":
            raise InputError(
                tr("These samples hold labels, not numbers. Use categorical kriging for classes.")
            )
        return self.values.astype(float)

    def with_values(self, values: Array) -> Samples:
        """Return these samples with other `values` (n,) in their rows."""
        other = copy.copy(self)
        other.values = values
        return other

    def worded(self, wording: Wording) -> Samples:
        """Return these samples with the `wording` in which messages are to speak of them."""
        other = copy.copy(self)
        other.wording = wording
        return other

    def at_places(self, values: Array) -> Samples:
        """Return samples with one row for each place, which holds one of the `values` (m,)."""
        other = self.with_values(values)
        other.place_of_row = np.arange(len(self))
        other.rows_per_place = np.ones(len(self), np.intp)
        for cached in ("first_rows", "_shared_rows"):
            vars(other).pop(cached, None)
        return other

    def with_covariates(self, kept: Sequence[int]) -> Samples:
        """Return these samples with only those covariates whose indices are `kept`."""
        other = copy.copy(self)
        other.covariates = None
        if kept and self.covariates is not None:
            other.covariates = self.covariates[list(kept)]
        other.levels = [self.levels[row] for row in kept]
        other.names = [self.names[row] for row in kept]
        other.has_plots = self.has_plots and len(self.names) - 1 in kept
        return other

    def as_numbers(self, row: int, values: Array) -> Array:
        """Return `values` of the covariate `row` as regressors, along a new first axis.

        A measurement is one regressor. Classes give one dummy variable each.
        """
        levels = self.levels[row]
        if levels is None:
            return values[None]
        dummies = levels.reshape(-1, *[1] * values.ndim) == values
        is_unknown = ~dummies.any(axis=0)
        if is_unknown.any():
            raise InputError(
                tr(
                    "No sample falls in the classes {codes} of the covariate {name}, so their "
                    "effect is unknown. Merge them with others, declare them NoData, or keep them "
                    "out of the map with a mask.",
                    codes=listing(f"{code:.12g}" for code in np.unique(values[is_unknown])),
                    name=self.names[row],
                )
            )
        return dummies.astype(float)

    def as_drift(self, covariates: Array) -> Array:
        """Return `covariates` (p, ...) as the terms of a drift.

        The first class of each has no term, since the constant stands for it.
        """
        terms = []
        for row, values in enumerate(covariates):
            regressors = self.as_numbers(row, values)
            terms.append(regressors if self.levels[row] is None else regressors[1:])
        return np.concatenate(terms)

    @cached_property
    def first_rows(self) -> Array:
        """Return for each place the first input row that lies there."""
        first = np.empty(len(self), np.intp)
        first[self.place_of_row] = np.arange(len(self.values))
        np.minimum.at(first, self.place_of_row[self._shared_rows], self._shared_rows)
        return first

    @cached_property
    def _shared_rows(self) -> Array:
        return np.flatnonzero(self.rows_per_place[self.place_of_row] > 1)

    def average(self, per_row: Array) -> Array:
        """Return the mean at each place of an array whose last axis runs over the input rows."""
        means = per_row.take(self.first_rows, axis=-1).astype(float, copy=False)
        shared = self._shared_rows
        if not len(shared):
            return means
        places, group = np.unique(self.place_of_row[shared], return_inverse=True)
        for index in np.ndindex(per_row.shape[:-1]):
            # A sum in sorted order has the same rounding however the rows were ordered.
            values = per_row[index][shared].astype(float)
            order = np.argsort(values, kind="stable")
            means[index][places] = (
                np.bincount(group[order], values[order]) / self.rows_per_place[places]
            )
        return means

    def require(self, count: int) -> None:
        """Refuse to go on with fewer than `count` places."""
        if len(self) < count:
            raise InputError(
                tr(
                    "Too few samples: at least {need} at different places are needed, and there "
                    "are {have}. Check the field, the selection and any filter on the layer.",
                    need=count,
                    have=len(self),
                )
            )


def _geometry_of_plain(coordinates: ArrayLike) -> Geometry:
    """Return the geometry of coordinates that come without one, or refuse them."""
    points = as_points(coordinates, (len(PLANE.axes), len(GLOBE.axes)))
    if points.shape[1] == len(PLANE.axes):
        return PLANE
    if not lie_on_a_globe(points):
        raise InputError(
            tr(
                "These three columns of coordinates do not come from LocalFrame. If the third is "
                "a height or a depth, use Samples.in_depth. Otherwise give only x and y."
            )
        )
    return GLOBE


def as_covariates(covariates: ArrayLike, count: int) -> Array:
    """Return `covariates` as finite floats (p, count), in which p is 0 if there are none."""
    table = np.empty((0, count)) if covariates is None else np.atleast_2d(as_floats(covariates))
    if table.shape[1:] != (count,) or not np.isfinite(table).all():
        raise InputError(
            tr(
                "Each covariate needs one finite number for each of the {count} points.",
                count=count,
            )
        )
    return table


def _checked_values(values: ArrayLike, count: int) -> Array:
    """Return `count` numbers or labels as an array, or refuse any that cannot be computed with."""
    has_a_type = isinstance(values, np.ndarray) and values.dtype.kind != "O"
    # Among labels, numpy would turn a NaN into the text "nan", so the cells are looked at first.
    cells = [] if has_a_type else np.array(values, object).ravel().tolist()
    if np.ma.is_masked(values) or any(map(_is_missing, cells)):
        raise InputError(tr("Some values are missing or infinite. Remove those samples."))
    column = np.array(values if has_a_type else np.array(values, object).tolist())
    if column.shape != (count,):
        raise InputError(tr("There must be one value for each of the {count} points.", count=count))
    if column.dtype.kind == "O" or (column.dtype.kind == "f" and not np.isfinite(column).all()):
        raise InputError(tr("Some values are missing or infinite. Remove those samples."))
    if column.dtype.kind == "f" and (
        float(np.abs(column).max()) > limits.LARGEST_VALUE
        or 0 < float(np.ptp(column)) < limits.SMALLEST_SPREAD
    ):
        raise InputError(
            tr(
                "The values, from {low:g} to {high:g}, are too large or too small to compute "
                "with. Change their unit, or declare the missing-value code if that is one.",
                low=column.min(),
                high=column.max(),
            )
        )
    return column


def _is_missing(cell: object) -> bool:
    is_nan = isinstance(cell, (float, np.floating)) and bool(np.isnan(cell))
    return is_nan or cell is None or cell is np.ma.masked


def same_place(locations: Array) -> float:
    """Return the distance up to which two points of this survey count as one place."""
    return min(1e-6 * survey_diagonal(locations), 0.01)


def _distinct_places(points: Array) -> tuple[Array, Array]:
    """Return the places, sorted by x and then by the other axes, and the place of each row.

    Points that only rounding sets apart are one place, which lies at the first of them.
    """
    order = _sorted_rows(points)
    ordered = points.take(order, axis=0)
    starts = np.r_[True, np.any([axis[1:] != axis[:-1] for axis in ordered.T], axis=0)]
    places = ordered.compress(starts, axis=0)
    place_of_row = np.empty(len(points), dtype=np.intp)
    place_of_row[order] = np.cumsum(starts) - 1

    close = quick_tree(places).query_pairs(same_place(places), output_type="ndarray")
    if not len(close):
        return places, place_of_row
    # Close pairs are joined into clusters, and the first place of each leads it.
    involved, ends = np.unique(close.ravel(), return_inverse=True)
    cluster = linked(len(involved), ends[::2], ends[1::2])
    leader = np.arange(len(places))
    leader[involved] = involved[np.unique(cluster, return_index=True)[1]][cluster]
    kept = leader == np.arange(len(places))
    return places.compress(kept, axis=0), (np.cumsum(kept) - 1)[leader][place_of_row]


def _sorted_rows(points: Array) -> Array:
    """Return the order by x, and then by the other axes.

    Sorting by all of them at once takes several times as long.
    """
    order = np.argsort(points[:, 0])
    same = np.diff(points[order, 0]) == 0
    tied = np.flatnonzero(np.r_[same, False] | np.r_[False, same])
    order[tied] = order[tied][np.lexsort(points[order[tied]].T[::-1])]
    return order

"""A line on the map along which a vertical section is cut, and the holes that lie near it.

Where the user draws no lines, `along_and_across` lays two through the most drilling.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array, diagonal, quick_tree, seeded_subset

# Places are projected onto the nearest of so many points along the line.
_POINTS_TO_PROJECT_ON = 4000
# The directions that are tried for a section, in degrees clockwise from north. Each has its western
# end on the left.
_AZIMUTHS = np.arange(180.0)
# So many places of samples are enough to choose among them.
_MOST_PLACES = 3000
# A hole speaks for at most so many usual spacings, or a few remote ones would draw the line away.
_WIDEST_SPACING = 2
# The spacing seems up to this much wider at the corner of a grid, which must not favour its edge.
_SPACING_AT_A_CORNER = 1.5
# Holes far beyond the others neither lengthen a line nor widen it, if they are under this share.
_STRAY_SHARE = 0.05
# Drilling has a long axis if it spreads this many times as far along it as across.
_ELONGATED = 1.2
# A line loses up to these shares of its merit for lying askew, or off the middle. They were chosen
# by eye on real deposits, and also decide among the rows and the diagonals of a regular grid.
_COST_OF_TURNING = 0.3
_COST_OF_SHIFTING = 0.3
# A cross-section may turn by so many degrees from a right angle, to follow a row of holes.
_MOST_TURN = 25
# It crosses the long section between these quantiles of the drilled length along that.
_HEART = (0.25, 0.75)


@dataclass(frozen=True)
class SectionLine:
    """A line through `vertices` (n, 2) of some CRS, which are at `plan` in true distances."""

    name: str
    vertices: Array
    plan: Array

    @property
    def stations(self) -> Array:
        """Return the distance (n,) of each vertex from the start of the line."""
        return np.r_[0, np.cumsum(np.linalg.norm(np.diff(self.plan, axis=0), axis=1))]

    @property
    def length(self) -> float:
        """Return the length of the whole line."""
        return float(self.stations[-1])

    @property
    def azimuth(self) -> float:
        """Return the direction from its start to its end, in degrees clockwise from north."""
        east, north = self.plan[-1] - self.plan[0]
        return float(np.degrees(np.arctan2(east, north)) % 360)

    def places_at(self, distances: Array) -> Array:
        """Return the places (k, 2) at `distances` along the line, in the CRS of its vertices."""
        return self._along(self.vertices, distances)

    def projected(self, plan: Array) -> tuple[Array, Array]:
        """Return how far along the line each place of a `plan` (k, 2) lies, and how far from it.

        >>> corner = np.array([(0, 0), (100, 0), (100, 100)], float)
        >>> along, aside = SectionLine("A", corner, corner).projected(np.array([(110.0, 40.0)]))
        >>> along.round().tolist(), aside.round().tolist()
        ([140.0], [10.0])
        """
        distances = np.linspace(0, self.length, _POINTS_TO_PROJECT_ON)
        aside, nearest = quick_tree(self._along(self.plan, distances)).query(plan)
        return distances[nearest], aside

    def _along(self, vertices: Array, distances: Array) -> Array:
        return np.column_stack([np.interp(distances, self.stations, axis) for axis in vertices.T])


def corridor_of(outline: Array, length: float) -> float:
    """Return how far from a section of some `length` a log may lie, and still be drawn on it.

    The places of the `outline` (n, 2) are as evenly spaced as the holes, in true distances.
    """
    return max(float(np.median(_spacings(outline))) / 2, length / 100)


def along_and_across(xy: Array, plan: Array, lengths: Array, outline: Array) -> list[Array]:
    """Return the ends (2, 2) of a long section and a cross-section, in the CRS of `xy`.

    The samples lie at `xy` (n, 2), which is at `plan` in true distances, and have `lengths` (n,)
    that are zero for points. `outline` is as for `corridor_of`.

    Each line is the one whose logs speak for the largest area of its section: their length times
    the spacing of the holes around them. So deep holes count for more than shallow ones, and a
    closely drilled patch for little more than its size. The cross-section must cross the other
    where the drilling is heavy, within the middle half of it. A single row of holes has none.

    >>> grid = np.array([(x, y) for x in range(0, 50, 10) for y in (0, 10, 20)], float)
    >>> lines = along_and_across(grid, grid, np.ones(15), grid)
    >>> [ends.round(1).tolist() for ends in lines]
    [[[-2.5, 10.0], [42.5, 10.0]], [[20.0, -2.5], [20.0, 22.5]]]
    """
    without_strays = np.quantile(outline, (_STRAY_SHARE, 1 - _STRAY_SHARE), axis=0)
    corridor = corridor_of(outline, min(diagonal(outline), 3 * diagonal(without_strays)))
    if not corridor:
        return []
    chosen = seeded_subset(len(plan), 10 * _MOST_PLACES)
    places, place = np.unique(plan[chosen], axis=0, return_inverse=True)
    # A point among intervals counts as the shortest of them.
    shortest = lengths[lengths > 0].min() if lengths.any() else 1.0
    drilled = np.bincount(place.ravel(), np.maximum(lengths[chosen], shortest))
    kept = seeded_subset(len(places), _MOST_PLACES)
    spacings = _spacings_at(places[kept], outline, corridor)
    areas = drilled[kept] * spacings
    middle = np.average(places[kept], axis=0, weights=areas)
    pattern = _DrillPattern(places[kept] - middle, areas, spacings, corridor)

    azimuth, offset = pattern.best_line(pattern.long_axis(), most_turn=90)
    ends = [pattern.ends(azimuth, offset)]
    rest = pattern.without(azimuth, offset)
    if rest.areas.any():
        heart = pattern.heart_of(azimuth, offset, drilled[kept])
        ends.append(pattern.ends(*rest.best_line(azimuth + 90, _MOST_TURN, crossing=heart)))
    # Over one deposit, any CRS is as good as an affine image of the plan.
    origin = plan[chosen].mean(axis=0)
    xy_origin = xy[chosen].mean(axis=0)
    to_xy = np.linalg.lstsq(plan[chosen] - origin, xy[chosen] - xy_origin, rcond=1e-9)[0]
    return [xy_origin + (pair + middle - origin) @ to_xy for pair in ends if pair is not None]


def _spacings(outline: Array) -> Array:
    """Return the distance (n,) from each place of the `outline` to its third nearest."""
    return quick_tree(outline).query(outline, [min(4, len(outline))])[0][:, 0]


def _spacings_at(places: Array, outline: Array, corridor: float) -> Array:
    """Return the length of section (n,) that a hole at each of the `places` speaks for."""
    spacings = _spacings(outline)
    usual = np.median(spacings)
    spacings[(usual < spacings) & (spacings < _SPACING_AT_A_CORNER * usual)] = usual
    nearest = quick_tree(outline).query(places)[1]
    # Holes at one place have no spacing, and must still count.
    return np.clip(spacings[nearest], corridor / 10, _WIDEST_SPACING * 2 * corridor)


def _axes_at(azimuth: float) -> Array:
    """Return the unit vectors (2, 2) that point along an `azimuth`, and to the left of it."""
    east, north = np.sin(np.radians(azimuth)), np.cos(np.radians(azimuth))
    return np.array([(east, north), (-north, east)])


@dataclass(frozen=True)
class _DrillPattern:
    """Drilled `places` (n, 2) around their middle, with the `spacings` of the holes there.

    Each speaks for one of the `areas` of a section, if it lies within the `corridor`. A line is
    given by its azimuth, and by its offset to the left of the middle.
    """

    places: Array
    areas: Array
    spacings: Array
    corridor: float

    def long_axis(self) -> float:
        """Return the azimuth in which the drilling spreads most, or east if it is about round."""
        variances, directions = np.linalg.eigh(self.places.T * self.areas @ self.places)
        if variances[1] < _ELONGATED**2 * variances[0]:
            return 90.0
        return float(np.degrees(np.arctan2(*directions[:, 1])))

    def heart_of(self, azimuth: float, offset: float, drilled: Array) -> Array:
        """Return the ends (2, 2) of the stretch of a line that has the middle half of the drilling.

        `drilled` (n,) is the length of hole at each place.
        """
        axes = _axes_at(azimuth)
        along = self.places @ axes[0]
        order = np.argsort(along)
        shares = np.cumsum(drilled[order]) / drilled.sum()
        first, last = along[order[np.searchsorted(shares, _HEART)]]
        # The stretch takes in the whole of a row of holes that stands at either end.
        margin = self.corridor / 2
        return np.array([(first - margin, offset), (last + margin, offset)]) @ axes

    def best_line(
        self, wanted: float, most_turn: float, crossing: Array | None = None
    ) -> tuple[float, float]:
        """Return the line that shows most, within `most_turn` degrees of the `wanted` azimuth.

        It passes between any two places (2, 2) of a `crossing`.
        """
        turns = np.abs((_AZIMUTHS - wanted + 90) % 180 - 90)
        radius = max(np.linalg.norm(self.places, axis=1).max(), self.corridor)
        candidates = []
        for azimuth, turn in zip(_AZIMUTHS[turns <= most_turn], turns[turns <= most_turn]):
            offsets, merits = self._areas_shown(azimuth)
            merits *= 1 - _COST_OF_TURNING * turn / 90
            merits *= 1 - _COST_OF_SHIFTING * np.abs(offsets) / radius
            if crossing is not None:
                right, left = np.sort(crossing @ _axes_at(azimuth)[1])
                merits[(offsets < right) | (offsets > left)] = -np.inf
            candidates.append((merits.max(), azimuth, offsets[merits.argmax()]))
        _, azimuth, offset = max(candidates)
        return azimuth, offset

    def without(self, azimuth: float, offset: float) -> _DrillPattern:
        """Return this pattern with no merit in the places that a line already shows."""
        is_shown = np.abs(self.places @ _axes_at(azimuth)[1] - offset) < self.corridor
        return replace(self, areas=np.where(is_shown, 0.0, self.areas))

    def ends(self, azimuth: float, offset: float) -> Array | None:
        """Return the ends (2, 2) of a line, just past the holes beside it, if there are several."""
        axes = _axes_at(azimuth)
        along, aside = axes @ self.places.T
        near = np.flatnonzero(np.abs(aside - offset) <= np.maximum(self.spacings, self.corridor))
        near = near[np.argsort(along[near])]
        shares = np.cumsum(self.areas[near]) / self.areas[near].sum()
        first, last = along[near[np.searchsorted(shares, (_STRAY_SHARE, 1 - _STRAY_SHARE))]]
        beside = along[near]
        margin = self.corridor / 2
        if last - first > margin:
            beside = beside[np.abs(beside - (first + last) / 2) <= last - first + 2 * self.corridor]
        if np.ptp(beside) < margin:
            return None
        return np.array([(beside.min() - margin, offset), (beside.max() + margin, offset)]) @ axes

    def _areas_shown(self, azimuth: float) -> tuple[Array, Array]:
        """Return the offset (n,) of the line through each place, and the area that it shows.

        A place counts fully on the line, and ever less towards the edge of the corridor.
        """
        offsets = self.places @ _axes_at(azimuth)[1]
        order = np.argsort(offsets)
        offsets = offsets[order]
        # A sum of triangles is the second difference of the twice integrated areas.
        knots = np.r_[offsets, offsets[-1] + self.corridor]
        integral = np.r_[0, np.cumsum(np.cumsum(self.areas[order]) * np.diff(knots))]
        right, on, left = np.interp(offsets + self.corridor * np.c_[[-1, 0, 1]], knots, integral)
        return offsets, (right - 2 * on + left) / self.corridor

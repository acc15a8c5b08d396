"""The columns of drilling tables: the names of holes, their elevations, and downhole surveys.

A downhole survey has a row for each station: the length along the hole, its azimuth and its dip.
Programs differ in their names for these, and in whether a downward dip is positive or negative. A
hole starts at its *collar*, and ends at its *toe*.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.spatial.distance import cdist

from ..arrays import Array, batches, quick_tree
from ..errors import InputError
from ..geometry.ground_surface import GroundSurface
from ..geometry.traces import Stations
from ..messages import figure, listing, tr
from ..monitor import Monitor
from .depths import ELEVATION_WORDS, named_by
from .names import vocabulary, words_of
from .survey_columns import names_an_inclination

# A column is known by one word of a vocabulary such as _HOLE. Those such as _OF_A_NAME have the
# words that may stand beside it.
_HOLE = vocabulary(
    "bhid dhid holeid hole holes borehole boreholeid drillhole bh dh boring sondagem sondeo furo "
    "pozo taladro barreno"
)
_OF_A_NAME = vocabulary("id name nome no nr num number numero code cod codigo drill bore do da de")
_OF_A_COLLAR = vocabulary(
    "zcollar collarz zcoord collarrl elevcollar surface ground grnd gl maaiveld terreno boca height"
)
_BESIDE_AN_ELEVATION = vocabulary(
    "collar coord level utm nat orig local mine aod asl amsl msl ahd navd ngvd 88 29"
)
_TOTAL_DEPTH = vocabulary(
    "depth length eoh td maxdepth totaldepth holedepth prof profundidade profundidad comprimento"
)
_OF_A_TOTAL = vocabulary("total max final hole furo do")

# In degrees. A hole cannot turn back on itself between two stations. Nor can a drill string take a
# noticeable turn at over a degree a metre.
_TURNING_BACK = 100
_NOTICEABLE_TURN = 20
_DEGREES_A_METRE = 1.0
# In degrees: an angle that has passed through single precision may lie this far beyond its bound.
_ROUNDING = 0.01
# If more than this share of the holes rise or run flat, they are meant to, as underground.
_FEW_HOLES = 0.1
# In degrees: a hole that dips by more than this is steep.
_STEEP = 30
# Holes that start within this many metres of each other were drilled from one station.
_ONE_STATION = 10.0
# Ground seldom rises by more than a few benches of a pit, in metres, at over these angles.
_HIGHEST_FACE = 30.0
_STEEPEST_GROUND = 60
_STEEPEST_HILLSIDE = 45


def find_hole_field(names: Sequence[str]) -> str:
    """Return the first column that is named like the name of a hole, or an empty text.

    >>> find_hole_field(["SampleID", "Hole ID", "From"]), find_hole_field(["hole depth"])
    ('Hole ID', '')
    """
    return next(iter(named_by(names, _HOLE, optional=_OF_A_NAME)), "")


def find_elevation_field(names: Sequence[str], easting: str = "") -> str:
    """Return the first of the `elevation_fields`, or an empty text.

    >>> find_elevation_field(["XCOLLAR", "YCOLLAR", "ZCOLLAR"]), find_elevation_field(["Zn"])
    ('ZCOLLAR', '')
    """
    return next(iter(elevation_fields(names, easting)), "")


def elevation_fields(names: Sequence[str], easting: str) -> list[str]:
    """Return the columns that are named like the elevation of a collar or of a row.

    They may carry the name of their grid, as the column of the `easting` does. Those come first.

    >>> elevation_fields(["X_MGA94", "Y_MGA94", "Z_local", "Z_MGA94"], "X_MGA94")
    ['Z_MGA94', 'Z_local']
    """
    of_grid = set(words_of(easting))
    found = named_by(names, ELEVATION_WORDS | _OF_A_COLLAR, _BESIDE_AN_ELEVATION | of_grid)
    return sorted(found, key=lambda name: -len(of_grid.intersection(words_of(name))))


def possible_elevations(names: Sequence[str]) -> list[str]:
    """Return the columns that speak of an elevation, even of something else than the collar."""
    return [name for name in names if ELEVATION_WORDS.intersection(words_of(name))]


def find_length_field(names: Sequence[str]) -> str:
    """Return the first column of a table of collars that is named like the length of the hole.

    >>> find_length_field(["Water depth", "Max_Depth"]), find_length_field(["Length_m"])
    ('Max_Depth', 'Length_m')
    """
    return next(iter(named_by(names, _TOTAL_DEPTH, optional=_OF_A_TOTAL)), "")


class SurveyRows(NamedTuple):
    """The rows of a downhole survey as they were written, with NaN for an empty cell.

    `hole` indexes the `names` of the holes, and the angles are in degrees.
    """

    names: Sequence[str]
    hole: Array
    along: Array
    azimuth: Array
    dip: Array
    dip_field: str

    def among(self, chosen: Array) -> SurveyRows:
        """Return only the `chosen` rows."""
        return self._replace(
            hole=self.hole[chosen],
            along=self.along[chosen],
            azimuth=self.azimuth[chosen],
            dip=self.dip[chosen],
        )

    @property
    def has_a_bent_hole(self) -> bool:
        """Tell whether any hole has more than one direction."""
        directions = np.column_stack([self.hole, np.nan_to_num(self.azimuth), self.dip])
        distinct = np.unique(directions[np.isfinite(self.dip)], axis=0)
        return len(distinct) > len(np.unique(distinct[:, 0]))

    @property
    def are_steep(self) -> bool:
        """Tell whether most dips are as steep as those of holes from the surface."""
        dips = np.abs(self.dip[np.isfinite(self.dip)])
        return bool(len(dips)) and _STEEP <= np.median(dips) <= 90


def stations_of(
    rows: SurveyRows, metres: float, monitor: Monitor, but: Sequence[int] = ()
) -> Stations:
    """Check the `rows` of a survey, whose unit of length is so many `metres`, and sort them.

    Downwards is the sign that most dips have. All holes are returned, `but` for those named.
    """
    downwards = -1 if (rows.dip < 0).sum() > (rows.dip > 0).sum() else 1
    rows = rows.among(~np.isin(rows.hole, but))
    # A vertical station needs no azimuth.
    azimuth = np.where(np.isnan(rows.azimuth) & (np.abs(rows.dip) == 90), 0, rows.azimuth)
    is_complete = np.isfinite(rows.along + azimuth + rows.dip)
    if not is_complete.all():
        monitor.warn(
            tr(
                "{count} survey [station lacks|stations lack] a length, an azimuth or a dip, and "
                "[was|were] skipped, in these holes: {names}.",
                count=int((~is_complete).sum()),
                names=_names(rows.names, rows.hole[~is_complete]),
            )
        )
    hole = rows.hole[is_complete]
    along = rows.along[is_complete]
    azimuth = azimuth[is_complete]
    dip = rows.dip[is_complete]
    if (went_round := _went_past_north(hole, azimuth)).any():
        azimuth[went_round] -= 360
        monitor.warn(
            tr(
                "An azimuth of over 360° is taken for one that a correction carried past north, "
                "and is read less 360°, in these holes: {names}.",
                names=_names(rows.names, hole[went_round]),
            )
        )
    faults = []
    is_sound = np.ones(len(hole), bool)
    for written, is_faulty, fault in (
        (along, along < 0, tr("a negative length")),
        (dip, np.abs(dip) > 90 + _ROUNDING, tr("a dip beyond 90°")),
        (azimuth, (azimuth < -180) | (azimuth > 360 + _ROUNDING), tr("an azimuth beyond 360°")),
    ):
        examples = listing(
            dict.fromkeys(figure(float(value), 6) for value in written[is_faulty]), 3
        )
        faults += _impossible(rows.names, hole[is_faulty], f"{fault} ({examples})")
        is_sound &= ~is_faulty
    if names_an_inclination(rows.dip_field) and len(dip) and np.median(np.abs(dip)) < _STEEP:
        doubt = tr(
            "The angles in {name} are small, and may count from the vertical or from the "
            "horizontal. Give them in a column named dip, in which 90 is vertical.",
            name=rows.dip_field,
        )
        raise InputError(" ".join([*faults, doubt]))
    if not dip.any() or np.quantile(np.abs(dip), _FEW_HOLES) > _STEEP:
        # Programs fill the angles of a hole that was never surveyed with zeros.
        is_unmeasured = (azimuth == 0) & (dip == 0)
        faults += _impossible(
            rows.names,
            hole[is_unmeasured],
            tr("an azimuth and a dip of 0, as if it was never measured (for due north, write 360)"),
        )
        is_sound &= ~is_unmeasured
    # A station that is named already would be named again, for the turn that it makes.
    stations = Stations.of(*(each[is_sound] for each in (hole, along, azimuth, downwards * dip)))
    if is_sound.any():
        faults += _kinks(stations, rows.names, metres)
    if faults:
        raise InputError(" ".join([*faults, tr("Correct those rows, or delete them.")]))
    monitor.info(
        tr("Dips count downwards where they are negative.")
        if downwards < 0
        else tr("Dips count downwards where they are positive.")
    )
    return stations


def _went_past_north(hole: Array, azimuth: Array) -> Array:
    """Tell which azimuths pass 360° because a correction was added, and not by a slip.

    Those point the same way as a sound one of their `hole`. Where it has none, they point north,
    since a correction for the grid or the compass is small.
    """
    is_over = (azimuth > 360 + _ROUNDING) & (azimuth < 720)
    went_round = np.zeros(len(hole), bool)
    for station in np.flatnonzero(is_over):
        sound = azimuth[(hole == hole[station]) & ~is_over]
        turns = (azimuth[station] - (sound if len(sound) else np.zeros(1)) + 180) % 360 - 180
        went_round[station] = (np.abs(turns) < _NOTICEABLE_TURN).any()
    return went_round


def start_underground(collars: Array) -> Array:
    """Tell which `collars` (holes, 3), in metres, lie in a mine below the collars of other holes.

    A mine shows by a collar that has another high above it, more steeply than ground stands. Its
    other collars are then those that lie more steeply below one than a hillside would.
    """
    plan = collars[:, :2]
    heights = collars[:, 2]
    steepest = np.zeros(len(collars))
    if np.ptp(heights) > _HIGHEST_FACE:
        for batch in batches(len(collars), 256):
            rises = heights - heights[batch, None]
            angles = np.arctan2(rises, cdist(plan[batch], plan))
            steepest[batch] = np.degrees(angles.max(axis=1, where=rises > _HIGHEST_FACE, initial=0))
    return (steepest > _STEEPEST_HILLSIDE) & (steepest.max() > _STEEPEST_GROUND)


def end_in_the_air(collars: Array, toes: Array) -> Array:
    """Tell which holes rise out of the ground, among others that go down from it.

    Their `collars` and their `toes`, the far ends, are (holes, 3) in metres. A gentle hole may
    run from an adit or a pit into a face, which the collars around it do not show.
    """
    rises = toes[:, 2] > collars[:, 2]
    if not rises.any() or rises.all() or _are_fans(collars, toes, rises):
        return np.zeros(len(rises), bool)
    ground = GroundSurface(collars[:, :2], collars[:, 2])
    unseen_face = np.where(_dips(collars, toes) < _STEEP, _HIGHEST_FACE, 0)
    return rises & (toes[:, 2] > ground.at(toes[:, :2]) + unseen_face)


def _dips(collars: Array, toes: Array) -> Array:
    """Return how steeply each hole runs from end to end, up or down, in degrees."""
    courses = toes - collars
    return np.degrees(np.arctan2(np.abs(courses[:, 2]), np.hypot(*courses[:, :2].T)))


def _are_fans(collars: Array, toes: Array, rises: Array) -> bool:
    """Tell whether the holes that `rises` marks are meant to, as in the fans of a mine.

    Many holes then rise, and either some lie flat, or they start beside others that go down. Steep
    holes that stand apart are rather from two campaigns that wrote their dips with opposite signs.
    """
    if rises.sum() <= max(1, _FEW_HOLES * len(rises)):
        return False
    some_lie_flat = np.mean(_dips(collars, toes) < _STEEP) > _FEW_HOLES
    to_a_falling_hole = quick_tree(collars[~rises]).query(collars[rises])[0]
    return bool(some_lie_flat or np.median(to_a_falling_hole) < _ONE_STATION)


def _kinks(stations: Stations, names: Sequence[str], metres: float) -> list[str]:
    """Return a finding, if any holes turn more sharply between two stations than a drill can."""
    turns = np.degrees(stations.doglegs())
    distances = metres * np.r_[np.diff(stations.along), 0]
    is_sharp = (turns > _NOTICEABLE_TURN) & (turns > _DEGREES_A_METRE * distances)
    kinks = np.flatnonzero(is_sharp | (turns > _TURNING_BACK))
    if not len(kinks):
        return []
    fault = tr(
        "a turn that no drill can make, such as {angle}° after the length {along}",
        angle=round(turns[kinks[0]]),
        along=figure(float(stations.along[kinks[0]]), 6),
    )
    return _impossible(names, stations.hole[kinks], fault)


def _impossible(names: Sequence[str], holes: Array, fault: str) -> list[str]:
    """Return the finding that these `holes` have a `fault`, if there are any."""
    if not len(holes):
        return []
    return [
        tr(
            "The survey of these holes cannot be right: {names}. It has {fault}.",
            names=_names(names, holes),
            fault=fault,
        )
    ]


def _names(names: Sequence[str], holes: Array) -> str:
    return listing([names[hole] for hole in dict.fromkeys(holes.tolist())], 12)

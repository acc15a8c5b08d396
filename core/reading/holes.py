"""Telling which rows belong to one hole, and what of the holes has no value.

Rows of an inclined hole each have an x and y of their own. Taken for so many holes, they would be
validated against each other and give the model no vertical range.

The *logs* are the intervals of the rows along their holes, and the *plan* is their x and y in true
distances. A *blank* is a drilled stretch without a value.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from ..arrays import Array
from ..data.composites import Intervals
from ..messages import figure, tr
from ..monitor import Monitor
from .cells import key_of
from .doubts import Doubts
from .others import Labels, OtherColumns

# What an interval without a value is taken for.
Blanks = Literal["unknown", "zero"]

# Coordinates may be rounded, or read anew by a GPS for each sample, by this many metres.
_SLACK = 5.0
# From this sine of its angle with the vertical, 15°, a length along a hole is no longer its depth.
_INCLINED = 0.26
# The share of the drilled length that may lack a value before the user must say what that means.
_FEW_BLANKS = 0.2
# Down to this many metres, holes are soil profiles, in which some layers are not analysed by
# design.
_SOIL = 3.0
# The rows of one hole lie at most so many times as far apart in the plan as along the hole.
_MOST_SPREAD = 1.1
# Intervals that add up to over so many times a hole's length are those of several holes. A column
# that is not named for the holes must keep to the stricter figure, and give each a few intervals.
_CLEAR_OVERLAP = 1.5
_SLIGHT_OVERLAP = 1.05
_FEWEST_INTERVALS_A_HOLE = 3
# Where holes lean, an elevation falls along more than this share of their steps.
_LEAST_FALLING_IN_A_FAN = 0.1


def spread_in_plan(hole: Array, plan: Array) -> Array:
    """Return for each hole the diagonal of the box that holds its places in the `plan` (n, 2)."""
    return np.hypot(*(ranges_by_hole(hole, axis) for axis in plan.T))


def ranges_by_hole(hole: Array, values: Array) -> Array:
    """Return the highest of each hole's `values` less the lowest. Every hole must have one."""
    order = np.argsort(hole, kind="stable")
    firsts = np.searchsorted(hole[order], np.arange(hole.max() + 1))
    return np.maximum.reduceat(values[order], firsts) - np.minimum.reduceat(values[order], firsts)


def are_inclined(logs: Intervals, plan: Array) -> Array:
    """Tell which holes lean, by the `plan` (n, 2) of their `logs`. All is in metres."""
    lengths = ranges_by_hole(logs.hole, logs.middles)
    return spread_in_plan(logs.hole, plan) > np.maximum(_INCLINED * lengths, _SLACK)


def move_in_plan(hole: Array, plan: Array) -> Array:
    """Tell in which holes the rows lie too far apart, in metres, to be all at the collar."""
    return spread_in_plan(hole, plan) > _SLACK


def are_far_from_vertical(dips: Array) -> Array:
    """Tell which `dips`, in degrees, are too far from the vertical to take lengths for depths."""
    return np.cos(np.radians(dips)) > _INCLINED


def holes_of(
    labels: Sequence[str], place: Array, plan: Array, logs: Intervals, *, may_run_flat: bool
) -> Array:
    """Number the hole of each row from 0: by its label, or without one by its `place` in the plan.

    A label whose rows lie too far apart is one that several sites use, and is parted by place.
    Holes that `may_run_flat` are parted only if their intervals overlap too. All is in metres.
    """
    keys = np.array([key_of(label) for label in labels])
    by_name = replace(logs, hole=np.unique(keys, return_inverse=True)[1])
    is_one_hole = _lie_along_a_line(by_name, plan)
    if may_run_flat:
        is_one_hole |= ~_overlap(by_name)
    is_named = (keys != "") & is_one_hole[by_name.hole]
    # The named holes are numbered after all the places, so that the two kinds never meet.
    hole = np.where(is_named, len(place) + by_name.hole, place)
    return np.unique(hole, return_inverse=True)[1]


def _lie_along_a_line(logs: Intervals, plan: Array) -> Array:
    """Tell for each hole whether its rows lie no farther apart in `plan` than they do along it."""
    lengths = ranges_by_hole(logs.hole, logs.middles)
    return spread_in_plan(logs.hole, plan) <= _MOST_SPREAD * lengths + _SLACK


def _overlap(logs: Intervals) -> Array:
    """Tell for each hole whether its intervals add up to clearly more than its length."""
    return np.bincount(logs.hole, logs.lengths) > _CLEAR_OVERLAP * logs.spans().lengths


def column_of_holes(others: OtherColumns, plan: Array, logs: Intervals) -> Labels | None:
    """Return a column that sorts intervals into holes, whatever its name. All is in metres.

    Under each of its labels, several intervals lie along one line and do not overlap.
    """
    for column in others.each():
        by_label = replace(logs, hole=np.unique(column.codes, return_inverse=True)[1])
        is_filled_in = column.codes.all()
        hole_count = by_label.hole.max() + 1
        if not is_filled_in or not 2 <= hole_count <= len(logs) / _FEWEST_INTERVALS_A_HOLE:
            continue
        drilled = by_label.spans().lengths.sum()
        are_apart = logs.lengths.sum() <= _SLIGHT_OVERLAP * drilled
        if are_apart and _lie_along_a_line(by_label, plan).all():
            return column
    return None


def length_per_depth(hole: Array, along: Array, xyz: Array) -> float | None:
    """Return how far apart `xyz` puts rows that follow each other, for each unit `along` a hole.

    Return None if the third coordinate is no elevation. An elevation falls along most holes. Where
    they lean, as in an underground fan, it need fall only along some.
    """
    order = np.lexsort((along, hole))
    steps = np.diff(xyz[order], axis=0)
    lengths = np.diff(along[order])
    follows = (np.diff(hole[order]) == 0) & (lengths > 0) & np.isfinite(steps).all(axis=1)
    if not follows.any():
        return None
    steps = steps[follows]
    distances = np.linalg.norm(steps, axis=1)
    holes_lean = np.mean(np.hypot(*steps[:, :2].T) > _INCLINED * distances) > 0.5
    if np.mean(steps[:, 2] < 0) <= (_LEAST_FALLING_IN_A_FAN if holes_lean else 0.5):
        return None
    return float(np.median(distances / lengths[follows]))


def intervals_of_zero(
    valued: Intervals, drilled: Intervals, field: str, unit: str, monitor: Monitor
) -> Intervals:
    """Return the parts of the `drilled` holes that have no value, and say that they are zero."""
    blanks = valued.gaps_in(drilled)
    monitor.summary(
        tr(
            "{length} {unit}, or {share:.0%} of the drilled length, have no value in {field}, and "
            "count as zero.",
            length=figure(float(blanks.lengths.sum())),
            unit=unit,
            share=blanks.lengths.sum() / drilled.lengths.sum(),
            field=field,
        )
    )
    return blanks


def share_without_values(
    valued: Intervals, listed: Intervals, metres: float, unlisted: float = 0.0
) -> float:
    """Return the share of the drilled length that was passed over, and so may be waste.

    `listed` are all intervals of the table, also the empty ones, in a unit of so many `metres`.
    The length `unlisted` was drilled through the mapped ground beyond those, or in other holes.
    """
    drilled = listed.spans()
    if not listed.lengths.any() or are_soil_profiles(drilled, metres):
        return 0.0
    gaps = listed.gaps_in(drilled)
    without_value = valued.gaps_in(drilled).lengths.sum()
    if 2 * len(gaps) >= len(listed) - len(drilled):
        # Where most samples do not touch the next, they were taken at a spacing, and leave gaps
        # whatever the ground is like. Otherwise a gap is rock that somebody passed over.
        return float((without_value - gaps.lengths.sum()) / drilled.lengths.sum())
    return float((without_value + unlisted) / (drilled.lengths.sum() + unlisted))


def are_off_the_vertical(directions: Array) -> Array:
    """Tell which `directions` (n, 3) of holes, as unit vectors, are not about straight down."""
    return np.linalg.norm(directions - (0, 0, -1), axis=1) > _INCLINED


def are_soil_profiles(spans: Intervals, metres: float) -> bool:
    """Tell whether the `spans` of the holes, in a unit of so many `metres`, are those of pits."""
    return bool(np.median(spans.lengths) * metres <= _SOIL)


def settle_blanks(share: float, field: str, doubts: Doubts, *, fills_the_ground: bool) -> None:
    """Refuse a map of holes of which a large `share` has no value: it may be unknown, or waste.

    Geologists assay what looks like ore. If the rest is skipped, a run that `fills_the_ground` maps
    it as ore too. One that only estimates chosen sites tells what an assay there would give.
    """
    if share <= _FEW_BLANKS:
        if fills_the_ground and round(100 * share):
            doubts.monitor.summary(
                tr(
                    "{share:.0%} of the drilled length has no value in {field}, and is estimated "
                    "like the rest. If it was barren, set BLANKS to zero.",
                    share=share,
                    field=field,
                )
            )
        return
    finding = tr(
        "{share:.0%} of the drilled length has no value in {field}. Skipped, it would be "
        "mapped like the rest.",
        share=share,
        field=field,
    )
    cure = tr(
        "Set BLANKS to zero if it was left out because it looked barren, or to unknown if "
        "it may be like the rest."
    )
    if fills_the_ground:
        doubts.refuse(finding, cure)
    else:
        doubts.monitor.warn(f"{finding} {cure}")

"""Looking over the values of a field for what may be no measurement, before any is mapped.

What could be either a code or a reading is refused, with the way to say which. `codes` finds those.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..messages import figure, listing, shown, tr
from ..monitor import Monitor
from .codes import doubtful_codes, lost_readings, negative_codes, piled_negatives, stand_for_limits
from .doubts import Doubts
from .filters import column_reference, narrowed
from .harvesters import may_be_yield
from .numbers import may_be_thousands
from .quantities import may_be_negative, may_be_nil

# A wild outlier lies this far beyond the central 90% of the values, in spreads of those. A
# lognormal with a coefficient of variation of 2 gets there about once in 1,300.
_WILD = 6.0
# The tail of a lognormal ends within so many times the distance from its median to its 95%
# quantile, in logarithms. That is five standard deviations. It is smooth if no value is so many
# times the one before.
_LONGEST_TAIL = 3.0
_LEAP = 2.0


@dataclass(frozen=True)
class MeasuredField:
    """The finite `values` (n,) of the field `name` at their `places` (n, 2), in the rows' order."""

    name: str
    values: Array
    places: Array
    # The words that say what was measured: the field's name, and any analyte and unit.
    quantity: str
    # The filter that the rows have passed, which a cure may narrow.
    chosen_by: str = ""
    # Whether the one missing-value code that a run takes is already in use.
    has_typed_code: bool = False


def refuse_misread_thousands(values: Array, name: str, doubts: Doubts) -> None:
    """Refuse a layer in which 1.050 has become a fraction, beside numbers such as 950."""
    whole = values[values % 1 == 0]
    hundreds = np.count_nonzero(np.abs(whole) >= 100)
    if may_be_thousands(values) and hundreds >= max(3, len(whole) / 2):
        doubts.refuse(
            tr(
                "{name} holds whole hundreds beside fractions such as {example}, which may be "
                "thousands that were read with the wrong decimal mark.",
                name=name,
                example=f"{values[values % 1 != 0][0]:.3f}",
            ),
            tr("If so, give the file itself as the samples, and set DECIMAL_MARK."),
        )


def refuse_possible_codes(field: MeasuredField, doubts: Doubts) -> None:
    """Refuse values that may as well be codes, such as 888 or -20, as readings of the quantity."""
    values = field.values
    quantity = field.quantity
    negatives = negative_codes(values, quantity)
    codes = sorted({*negatives, *doubtful_codes(values, field.places, quantity)})
    if not codes:
        _refuse_a_pile(field, doubts)
        return
    finding = tr(
        "{count} [value|values] of {name} [is|are] {codes}, far from all the others, which may "
        "be a code for missing data.",
        count=int(np.isin(values, codes).sum()),
        name=field.name,
        codes=listing(map(shown, codes)),
    )
    is_a_content = may_be_negative(quantity) is False and not may_be_nil(quantity)
    if negatives and (is_a_content or stand_for_limits(np.array(negatives), values)):
        finding += " " + tr(
            "If {code} stands for <{limit}, type {limit} in DETECTION_LIMIT, and say in CENSORED "
            "how to treat it.",
            code=shown(negatives[-1]),
            limit=shown(-negatives[-1]),
        )
    if 0 in codes and may_be_yield(field.name, []):
        finding += " " + _way_to_screen()
    doubts.refuse(finding, *_ways_to_skip(codes, field))


def _refuse_a_pile(field: MeasuredField, doubts: Doubts) -> None:
    """Refuse a negative number that lies among the readings, but is too common to be one."""
    for code in piled_negatives(field.values, field.quantity):
        finding = tr(
            "{count} of the {total} values of {name} are exactly {code}, which may be a code for "
            "missing data.",
            count=int((field.values == code).sum()),
            total=len(field.values),
            name=field.name,
            code=shown(code),
        )
        doubts.refuse(finding, *_ways_to_skip([code], field))


def refuse_lost_readings(field: MeasuredField, doubts: Doubts) -> None:
    """Refuse the runs of zeros that a sounder or a harvester writes when it has no signal."""
    if lost := len(lost_readings(field.values, field.places, field.quantity)):
        finding = tr(
            "{name} drops to 0 in one step at {count} [point|points] of its track, as when an "
            "instrument loses its signal.",
            name=field.name,
            count=lost,
        )
        cure, offered_filter = _ways_to_skip([0.0], field)
        doubts.refuse(finding, f"{_way_to_screen()} {cure}", offered_filter)


def _way_to_screen() -> str:
    return tr(
        "Run Screen samples first, and map the samples that it keeps: it also finds a "
        "harvester's other faults."
    )


def _ways_to_skip(codes: list[float], field: MeasuredField) -> tuple[str, str]:
    """Return the cure for rows that hold `codes`, and the filter that it needs, if any."""
    if len(codes) == 1 and not field.has_typed_code:
        return tr("To skip those rows, set NODATA_VALUE to {code}.", code=shown(codes[0])), ""
    listed = ", ".join(f"{code:.12g}" for code in codes)
    column = column_reference(field.name)
    offered_filter = narrowed(field.chosen_by, f"{column} NOT IN ({listed})")
    return tr("NODATA_VALUE takes one code, and a filter skips several."), offered_filter


def _end_of_the_tail(highest: Array, median: float) -> float:
    """Return how far the `highest` 5% of the values (n,) rise as a smooth lognormal tail would.

    Gold has such a tail, and its end is no more doubtful than its start. The spikes of a harvest
    also rise smoothly, but far beyond what the skew of its ordinary values would explain.

    >>> _end_of_the_tail(np.array([10.0, 15, 28, 50, 90, 700]), median=1)
    90.0
    """
    if median <= 0:
        return float(highest[0])
    logarithms = np.log(highest / median)
    is_smooth = np.diff(logarithms) <= np.log(_LEAP)
    continues = is_smooth & (logarithms[1:] <= _LONGEST_TAIL * logarithms[0])
    return float(highest[np.logical_and.accumulate(continues).sum()])


def warn_of_outliers(values: Array, name: str, suggest_indicators: bool, monitor: Monitor) -> None:
    """Warn of wild outliers. They may be true hot spots, so they are mapped like any sample."""
    ordered = np.sort(values)
    if len(ordered) < 10:
        return
    trimmed = max(2, len(ordered) // 20)
    low = ordered[trimmed]
    high = ordered[-1 - trimmed]
    margin = _WILD * (high - low)
    highest_tame = max(high + margin, _end_of_the_tail(ordered[-1 - trimmed :], np.median(ordered)))
    wild = ordered[(ordered > highest_tame) | (ordered < low - margin)]
    if not len(wild) or high == low:
        return
    advice = (
        tr("Indicator kriging resists such outliers better.")
        if suggest_indicators
        else tr("They mostly affect the mean and the variance.")
    )
    wildest_first = wild[np.argsort(-np.abs(wild - np.median(ordered)))]
    monitor.warn(
        tr(
            "{count} [value|values] of {name} [is a wild outlier|are wild outliers] ({examples}), "
            "while most lie from {low} to {high}. Check [it|them]. {advice}",
            count=len(wild),
            name=name,
            examples=listing(map(figure, wildest_first[:4]), 3),
            low=figure(low),
            high=figure(high),
            advice=advice,
        )
    )

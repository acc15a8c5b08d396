"""Reading a column as numbers, with a word in the log for everything that is changed.

A cell such as "<0,5 mg/L" is split into a number, a unit and a *qualifier*: what the laboratory
says of the number, which is that it is below or above a limit, only estimated, or rejected. A
*flag* is such a qualifier in a column of its own. Then the codes for missing data, such as -9999,
are skipped, the values are brought into one unit, and the qualifiers are acted on. The rules for
values beyond a limit are in `censored`.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..data.censoring import Censoring
from ..errors import InputError
from ..messages import excerpt, listing, tr
from ..monitor import Monitor
from .cells import lacks_a_number
from .censored import (
    Censored,
    Flags,
    StatedLimits,
    check_upper_limits,
    detection_limits,
    refuse_flagged_limits,
    stand_ins,
    warn_of_many_stand_ins,
)
from .codes import MOST_NEGATIVE_CODES, missing_codes, possible_readings
from .doubts import Doubts
from .numbers import (
    Mark,
    ambiguous,
    is_number,
    marks_shown,
    may_be_thousands,
    parse_number,
    tidy,
    with_mark,
)
from .qualifiers import qualified
from .quantities import may_be_negative
from .units import Conversion, StatedUnits, split_unit, to_one_unit, unit_in_name

# The qualifiers, "" for none, with which a number is a measurement and is used as it stands.
_USED_AS_WRITTEN = ("", "estimated")


@dataclass(frozen=True)
class Reading:
    """How to read a column: the user's choices, and what is known of its file.

    Attributes
    ----------
    nodata
        The code for missing data that the user typed.
    censored
        What becomes of values below a detection limit, or over an upper one.
    mark
        The decimal mark, if the user named one.
    shown
        The decimal marks that were seen elsewhere in the same file.
    untyped
        Whether all columns of the file arrive as text.
    limit
        The detection limit of the non-detects that state none.
    lines
        The line of the file in which each cell stands, for messages.
    unit
        The unit that the other maps of the run are in.
    as_given
        Whether no doubt is to be put right or refused.
    """

    nodata: float | None = None
    censored: Censored = "stop"
    mark: Mark = None
    shown: frozenset[str] = field(default_factory=frozenset)
    untyped: bool = False
    limit: float | None = None
    lines: Sequence[int] | None = None
    unit: str = ""
    as_given: bool = False


class Numbers(NamedTuple):
    """A column as numbers. Each array has an entry for every row.

    Attributes
    ----------
    values
        The value, or NaN where there is none.
    censoring
        The ends of the rows that count as intervals.
    settled
        Whether the row is no plain measurement, and the log has said so already: it holds a code
        for missing data, is beyond a limit, or was rejected.
    conversion
        How the values were brought into one unit.
    """

    values: Array
    censoring: Censoring
    settled: Array
    conversion: Conversion


class _Parsed(NamedTuple):
    """What the cells of a column hold: a number or NaN, a `Qualifier` or "", and perhaps a unit."""

    values: Array
    qualifiers: Array
    units: StatedUnits | None

    @property
    def is_plain(self) -> Array:
        """Return which rows have a number without any qualifier."""
        return np.isfinite(self.values) & (self.qualifiers == "")


def read_numbers(
    cells: Sequence[object],
    name: str,
    reading: Reading,
    monitor: Monitor,
    coordinates: bool = False,
) -> Numbers:
    """Read a column of plain numbers, in which only the code that the user typed is missing.

    In `coordinates`, and in depths, 1.050 beside 950 is not suspected of being thousands. Nor do
    they have a detection limit: ND there is a missing value, and <5 is refused.
    """
    parsed = _parse(cells, name, reading, monitor, coordinates)
    _skip_typed_code(parsed, name, reading, monitor)
    return _apply_qualifiers(cells, parsed, None, Conversion.none(len(cells)), reading, monitor)


def read_measurements(
    cells: Sequence[object],
    name: str,
    reading: Reading,
    monitor: Monitor,
    flags: Flags | None = None,
    units: StatedUnits | None = None,
    keep_codes: bool = False,
    limits: StatedLimits | None = None,
) -> Numbers:
    """Read a column of measurements, with the `flags`, `units` and `limits` of other columns.

    The usual codes for missing data are skipped, unless the caller wants to `keep_codes`, and all
    values are brought into one unit.
    """
    doubts = Doubts(monitor, reading.as_given)
    parsed = _parse(cells, name, reading, monitor, coordinates=False)
    _skip_typed_code(parsed, name, reading, monitor)
    coded = np.zeros(len(cells), bool) if keep_codes else _skip_usual_codes(parsed, name, doubts)
    parsed = _with_negative_limits(parsed, name, reading, monitor)
    # A cell that says "<" or ">" itself stops the run further on, with an example to show.
    has_limits = np.isin(parsed.qualifiers, ("below", "above")).any()
    if flags is not None and reading.censored == "stop" and not has_limits:
        flags = refuse_flagged_limits(flags, name, doubts)

    if limits is not None:
        filled = _fill_in_limits(parsed, flags, limits, monitor)
        units = units and units.with_limits_in(filled)
    if parsed.units is not None:
        units = parsed.units.over(units)
    if units is None:
        conversion = Conversion.none(len(cells), unit_in_name(name))
    else:
        conversion = to_one_unit(units, parsed.values, name, reading.unit, doubts)
        parsed = parsed._replace(values=parsed.values * conversion.factors + conversion.offsets)
    numbers = _apply_qualifiers(cells, parsed, flags, conversion, reading, monitor)
    return numbers._replace(settled=numbers.settled | coded)


def units_in_cells(cells: Sequence[object]) -> StatedUnits | None:
    """Return the units that are written after the numbers, or None if no cell has one."""
    texts = dict.fromkeys(cell for cell in cells if isinstance(cell, str))
    unit_of_text = {text: split_unit(tidy(text))[1] for text in texts}
    units = list(dict.fromkeys(["", *unit_of_text.values()]))
    if len(units) == 1:
        return None
    index_of_text = {text: units.index(unit) for text, unit in unit_of_text.items()}
    of_row = [index_of_text[cell] if isinstance(cell, str) else 0 for cell in cells]
    return StatedUnits(units, np.array(of_row))


def holds_numbers(cells: Sequence[object]) -> bool:
    """Tell whether most distinct values are numbers, even if written as text or beyond a limit."""
    texts = {tidy(str(cell)) for cell in cells if cell is not None}
    parts = [_split_cell(text) for text in texts if not lacks_a_number(text)]
    numbers = sum(_marks_a_number(qualifier) and is_number(number) for qualifier, number in parts)
    return 2 * numbers > len(parts)


def other_than_numbers(cells: Sequence[object]) -> list[str]:
    """Return the distinct texts among the `cells` that are neither a plain number nor a blank.

    >>> other_than_numbers([3.0, "4,5 m", "NA", "ND", ">100", "see log", None])
    ['ND', '>100', 'see log']
    """
    texts = dict.fromkeys(cell for cell in cells if isinstance(cell, str))
    parts = {text: _split_cell(tidy(text)) for text in texts if not lacks_a_number(tidy(text))}
    return [
        text
        for text, (qualifier, number) in parts.items()
        if qualifier not in _USED_AS_WRITTEN or not is_number(number)
    ]


def _is_undetermined(text: str) -> bool:
    """Tell whether `text` is a word such as ND, which among measurements would be a non-detect."""
    return _split_cell(text) == ("below", "")


def _marks_a_number(qualifier: str) -> bool:
    """Tell whether a cell with this qualifier is surely a number. 1B and 2R may be labels."""
    return qualifier in ("", "below", "above")


def _split_cell(text: str) -> tuple[str, str]:
    """Return the `Qualifier` of a cell or "", and the text of its number without any unit."""
    if lacks_a_number(text):
        return "", ""
    # Most cells are bare numbers, which need no search for a unit or a qualifier.
    if not text.strip("0123456789.,+-"):
        return "", text
    without_unit = split_unit(text)[0]
    return qualified(without_unit) or ("", without_unit)


def _parse(
    cells: Sequence[object], name: str, reading: Reading, monitor: Monitor, coordinates: bool
) -> _Parsed:
    """Split all `cells` into numbers, qualifiers and units. An infinite number is missing."""
    if set(map(type, cells)) <= {float, int, bool, type(None)}:
        parsed = _Parsed(np.array(cells, dtype=float), np.full(len(cells), ""), None)
    else:
        parsed = _parse_text(cells, name, reading, monitor, coordinates)
        if reading.mark is None and not coordinates:
            _refuse_possible_thousands(cells, parsed.values[parsed.qualifiers == ""], reading.shown)
    return parsed._replace(values=np.where(np.isfinite(parsed.values), parsed.values, np.nan))


def _parse_text(
    cells: Sequence[object], name: str, reading: Reading, monitor: Monitor, coordinates: bool
) -> _Parsed:
    """Parse a column that has text in it, and refuse any text that is no value."""
    # A workbook mixes true numbers with text, and only the text has a decimal mark to guess.
    true_numbers = {row: cell for row, cell in enumerate(cells) if isinstance(cell, (int, float))}
    texts = [
        "" if cell is None or row in true_numbers else tidy(str(cell))
        for row, cell in enumerate(cells)
    ]
    parts = {text: _split_cell(text) for text in dict.fromkeys(texts)}
    if coordinates:
        parts = {
            text: ("", "") if qualifier in ("below", "above") else (qualifier, number)
            for text, (qualifier, number) in parts.items()
        }
    shown = marks_shown(number for _, number in parts.values()) or set(reading.shown)
    has_measurements = bool(true_numbers) or any(
        number and _marks_a_number(qualifier) for qualifier, number in parts.values()
    )

    value_of_text: dict[str, float] = {}
    for text, (qualifier, written) in parts.items():
        monitor.check()
        number = parse_number(written, shown, reading.mark)
        is_a_result = has_measurements and (number is not None or qualifier == "rejected")
        is_empty = lacks_a_number(text) or (coordinates and _is_undetermined(text))
        if not (is_a_result or qualifier in ("below", "above") or is_empty):
            raise _not_numeric(name, text, texts.index(text), reading, coordinates)
        value_of_text[text] = math.nan if number is None else number
    values = np.array([value_of_text[text] for text in texts], dtype=float)
    values[list(true_numbers)] = list(true_numbers.values())
    if "," in shown or reading.mark == ",":
        monitor.info(tr("The text in {name} was read with a decimal comma.", name=name))

    are_bare = all(
        written in (text, "") and not qualifier for text, (qualifier, written) in parts.items()
    )
    if are_bare:
        return _Parsed(values, np.full(len(texts), ""), None)
    return _Parsed(values, np.array([parts[text][0] for text in texts]), units_in_cells(texts))


def _not_numeric(name: str, text: str, row: int, reading: Reading, coordinates: bool) -> InputError:
    """Return the refusal of a `text`. Only what is mapped may be a class or a non-detect."""
    finding = tr(
        'The field {name} is not numeric: row {row} holds "{text}". Correct or empty such values.',
        name=name,
        row=row + 1 if reading.lines is None else reading.lines[row],
        text=excerpt(text),
    )
    other_cures = tr(
        "If they are classes, use categorical kriging. Write a value below a detection limit as in "
        '"<0.1".'
    )
    return InputError(finding if coordinates else f"{finding} {other_cures}")


def _refuse_possible_thousands(
    cells: Sequence[object], values: Array, shown: frozenset[str]
) -> None:
    """Refuse 1.050 among whole numbers, where the point may as well group thousands.

    `values` are those of the `cells` without a qualifier, read with a decimal point.
    """
    doubtful = []
    for cell in cells:
        if isinstance(cell, str) and "." in cell and with_mark(tidy(cell), ".") is not None:
            if with_mark(tidy(cell), ",") is None:
                return  # Such a cell as 1.5 shows that the point is decimal.
            doubtful.append(tidy(cell))
    # Whoever writes decimals to a fixed length, as in 1.050, would write 950.000 too.
    some_are_whole = len(doubtful) < np.isfinite(values).sum()
    if not (doubtful and some_are_whole):
        return
    is_uneven = any(text.endswith("0") for text in doubtful)
    if may_be_thousands(values) or (is_uneven and ("." not in shown or np.nanmax(values) >= 100)):
        raise ambiguous(doubtful[0])


def _skip_typed_code(parsed: _Parsed, name: str, reading: Reading, monitor: Monitor) -> None:
    """Empty, in place, the values that equal the user's code for missing data."""
    code = reading.nodata
    if code is None:
        return
    # A code such as -3.4e38 or -99.9 may have passed through single precision on its way here.
    tolerance = 1e-7 * abs(code) if code % 1 or abs(code) > 1e15 else 0
    coded = (np.abs(parsed.values - code) <= tolerance) & parsed.is_plain
    monitor.info(
        tr(
            "{count} [row|rows] of {name} [holds|hold] the missing-value code {code}.",
            count=int(coded.sum()),
            name=name,
            code=f"{code:.12g}",
        )
    )
    parsed.values[coded] = np.nan


def _skip_usual_codes(parsed: _Parsed, name: str, doubts: Doubts) -> Array:
    """Empty, in place, the values that can only be codes for missing data. Return their rows."""
    is_plain = parsed.is_plain
    codes = missing_codes(parsed.values[is_plain])
    for code in possible_readings(codes, parsed.values[is_plain], name):
        doubts.refuse(
            tr(
                "One value of {name} is {code}, far from all the others. It may be a true reading, "
                "or a code for missing data.",
                name=name,
                code=f"{code:g}",
            ),
            tr("If it is a code, empty its cell, or set NODATA_VALUE to {code}.", code=f"{code:g}"),
        )
        codes.remove(code)
    coded = is_plain & np.isin(parsed.values, codes)
    finding = tr(
        "{count} [value|values] of {name} [is|are] {codes}, a usual code for missing data.",
        count=int(coded.sum()),
        name=name,
        codes=listing(f"{code:.8g}" for code in codes),
    )
    if not codes or not doubts.put_right(finding, tr("Those rows were skipped.")):
        return np.zeros(len(coded), bool)
    parsed.values[coded] = np.nan
    return coded


def _with_negative_limits(
    parsed: _Parsed, name: str, reading: Reading, monitor: Monitor
) -> _Parsed:
    """Read -20 as <20, where the user has said so by typing 20 as the detection limit."""
    plain = parsed.values[parsed.is_plain]
    if not reading.limit or not np.isclose(plain, -reading.limit, rtol=1e-6, atol=0).any():
        return parsed
    negatives = np.unique(plain[plain < 0])
    if may_be_negative(name) or len(negatives) > MOST_NEGATIVE_CODES:
        return parsed
    below = np.isin(parsed.values, negatives)
    monitor.info(tr("The negative values of {name} are read as detection limits.", name=name))
    return parsed._replace(
        values=np.where(below, -parsed.values, parsed.values),
        qualifiers=np.where(below, "below", parsed.qualifiers),
    )


def _qualifiers_with(flags: Flags | None, parsed: _Parsed) -> Array:
    """Return what each cell, or else its flag, says of its number."""
    if flags is None:
        return parsed.qualifiers
    takes_flag = np.isin(parsed.qualifiers, _USED_AS_WRITTEN) & (flags.qualifiers != "")
    return np.where(takes_flag, flags.qualifiers, parsed.qualifiers)


def _fill_in_limits(
    parsed: _Parsed, flags: Flags | None, limits: StatedLimits, monitor: Monitor
) -> Array:
    """Give, in place, its limit to each non-detect that is empty or zero. Return those rows."""
    lacks_limit = (_qualifiers_with(flags, parsed) == "below") & (np.nan_to_num(parsed.values) == 0)
    filled = lacks_limit & (limits.values > 0)
    parsed.values[filled] = limits.values[filled]
    if filled.any():
        monitor.info(
            tr(
                "The column {column} gives the limit of {count} [non-detect|non-detects].",
                column=limits.column,
                count=int(filled.sum()),
            )
        )
    return filled


def _apply_qualifiers(
    cells: Sequence[object],
    parsed: _Parsed,
    flags: Flags | None,
    conversion: Conversion,
    reading: Reading,
    monitor: Monitor,
) -> Numbers:
    """Act on what each cell, or else its flag, says of its number, and log that."""
    values = parsed.values
    censoring = Censoring.of(len(cells))
    qualifiers = _qualifiers_with(flags, parsed)

    def examples(rows: Array) -> str:
        """Quote some of the cells of `rows`, or name the column of flags if only that says so."""
        in_the_cell = rows[qualifiers[rows] == parsed.qualifiers[rows]]
        written = dict.fromkeys(f'"{tidy(str(cells[row]))}"' for row in in_the_cell[:500])
        if flags and not written:
            return tr("marked in {column}", column=flags.column)
        return listing(written, 4)

    if len(rows := np.flatnonzero(qualifiers == "below")):
        limits = detection_limits(values[rows], examples(rows), reading.censored, reading.limit)
        measured = values[np.isin(qualifiers, _USED_AS_WRITTEN) & np.isfinite(values)]
        values[rows] = stand_ins(limits, measured, examples(rows), reading.censored, monitor)
        warn_of_many_stand_ins(len(rows), len(values), reading.censored, monitor)
        if reading.censored == "interval":
            censoring.below[rows] = limits
    if len(rows := np.flatnonzero(qualifiers == "above")):
        check_upper_limits(values[rows], examples(rows), reading.censored, monitor)
        if reading.censored == "interval":
            censoring.above[rows] = values[rows]
    if len(rows := np.flatnonzero(qualifiers == "estimated")):
        monitor.warn(
            tr(
                "{count} [value carries|values carry] a remark of the laboratory ({examples}), and "
                "[is used as a plain number|are used as plain numbers].",
                count=len(rows),
                examples=examples(rows),
            )
        )
    if len(rows := np.flatnonzero(qualifiers == "rejected")):
        values[rows] = np.nan
        monitor.warn(
            tr(
                "{count} [value was|values were] rejected by the laboratory ({examples}), and "
                "[is|are] skipped.",
                count=len(rows),
                examples=examples(rows),
            )
        )
    return Numbers(values, censoring, ~np.isin(qualifiers, _USED_AS_WRITTEN), conversion)

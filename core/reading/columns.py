"""A column of attribute values as numbers, with a word in the log for all that is changed."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..messages import excerpt, listing, tr
from ..monitor import Monitor
from .codes import MOST_NEGATIVE_CODES, missing_codes
from .doubts import Doubts
from .missing import is_missing
from .numbers import Mark, ambiguous, marks_shown, may_be_thousands, parse_number, tidy, with_mark
from .one_unit import Conversion, StatedUnits, to_one_unit
from .qualifiers import qualified
from .quantities import may_be_negative
from .units import split_unit, unit_in_name

Censored = Literal["stop", "half", "limit", "skip", "interval"]


@dataclass(frozen=True)
class Flags:
    """The `meanings` that another `column` gives to each row: a `Qualifier`, or none."""

    column: str
    meanings: Array


@dataclass(frozen=True)
class Reading:
    """How to read a column: the missing-value code, what to do with values below a detection limit, the decimal mark
    if the user named one, and the marks seen elsewhere in the same file, which is `untyped` if all its
    columns arrive as text. `limit` is the detection limit of values that state none, and `lines` are where the cells
    stand in their file. `unit` is the one that the other maps of the run are in. With `as_given`, no doubt is put
    right or refused."""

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
    """The `values`, NaN where there is none; each row's detection limit, NaN unless it counts as an interval; the
    rows that were `settled` as a code, as beyond a limit or as rejected, which the log has told of; and the
    `conversion` that brought the values into one unit."""

    values: Array
    limits: Array
    settled: Array
    conversion: Conversion


class _Cells(NamedTuple):
    """What the cells of a column hold: a number or NaN, a `Qualifier` or nothing, and perhaps a unit."""

    values: Array
    meanings: Array
    units: StatedUnits | None


def read_numbers(
    cells: Sequence[object],
    name: str,
    reading: Reading,
    monitor: Monitor,
    coordinates: bool = False,
) -> Numbers:
    """Read a column of plain numbers, such as coordinates or depths, in which only a typed code is missing."""
    parsed = _parse(cells, name, reading, monitor, coordinates)
    _skip_typed_code(parsed, name, reading, monitor)
    return _qualified_numbers(cells, parsed, None, Conversion.none(len(cells)), reading, monitor)


def read_measurements(
    cells: Sequence[object],
    name: str,
    reading: Reading,
    monitor: Monitor,
    flags: Flags | None = None,
    units: StatedUnits | None = None,
    keep_codes: bool = False,
) -> Numbers:
    """Read a column of measurements, with the `flags` and the `units` that other columns give them.

    The usual codes for missing data are skipped, unless the caller wants to `keep_codes`, and all values are brought
    into one unit.
    """
    doubts = Doubts(monitor, reading.as_given)
    parsed = _parse(cells, name, reading, monitor, coordinates=False)
    _skip_typed_code(parsed, name, reading, monitor)
    coded = np.zeros(len(cells), bool) if keep_codes else _skip_usual_codes(parsed, name, doubts)
    parsed = _with_negative_limits(parsed, name, reading, monitor)
    if flags is not None and reading.censored == "stop" and not (parsed.meanings == "below").any():
        flags = _refuse_flagged_limits(flags, name, doubts)
    units = units if parsed.units is None else parsed.units.over(units)
    conversion = Conversion.none(len(cells), unit_in_name(name))
    if units is not None:
        conversion = to_one_unit(units, parsed.values, name, reading.unit, doubts)
        parsed = parsed._replace(values=parsed.values * conversion.factors + conversion.offsets)
    numbers = _qualified_numbers(cells, parsed, flags, conversion, reading, monitor)
    return numbers._replace(settled=numbers.settled | coded)


def units_in_cells(cells: Sequence[object]) -> StatedUnits | None:
    """Return the units that are written after the numbers, or None if no cell has one."""
    own = {
        cell: split_unit(tidy(cell))[1]
        for cell in dict.fromkeys(cell for cell in cells if isinstance(cell, str))
    }
    texts = list(dict.fromkeys(["", *own.values()]))
    if len(texts) == 1:
        return None
    index = {cell: texts.index(unit) for cell, unit in own.items()}
    return StatedUnits(
        texts, np.array([index[cell] if isinstance(cell, str) else 0 for cell in cells])
    )


def _parse(
    cells: Sequence[object], name: str, reading: Reading, monitor: Monitor, coordinates: bool
) -> _Cells:
    if set(map(type, cells)) <= {float, int, bool, type(None)}:
        parsed = _Cells(np.array(cells, dtype=float), np.full(len(cells), ""), None)
    else:
        parsed = _from_text(cells, name, reading, monitor)
        if reading.mark is None and not coordinates:
            _check_thousands(
                cells, np.where(parsed.meanings == "", parsed.values, np.nan), reading.shown
            )
    return parsed._replace(values=np.where(np.isfinite(parsed.values), parsed.values, np.nan))


def _skip_typed_code(parsed: _Cells, name: str, reading: Reading, monitor: Monitor) -> None:
    code = reading.nodata
    if code is None:
        return
    # A code such as -3.4e38 or -99.9 may have passed through single precision on its way here.
    tolerance = 1e-7 * abs(code) if code % 1 or abs(code) > 1e15 else 0
    coded = (np.abs(parsed.values - code) <= tolerance) & (parsed.meanings == "")
    monitor.info(
        tr(
            "{count} [row|rows] of {name} [holds|hold] the missing-value code {code}.",
            count=int(coded.sum()),
            name=name,
            code=f"{code:.12g}",
        )
    )
    parsed.values[coded] = np.nan


def _skip_usual_codes(parsed: _Cells, name: str, doubts: Doubts) -> Array:
    """Empty the values that can only be codes for missing data, and return which rows those are."""
    plain = np.isfinite(parsed.values) & (parsed.meanings == "")
    codes = missing_codes(parsed.values[plain])
    coded = plain & np.isin(parsed.values, codes)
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


def _with_negative_limits(parsed: _Cells, name: str, reading: Reading, monitor: Monitor) -> _Cells:
    """Read -20 as <20, where the user has said so by typing 20 as the detection limit."""
    plain = parsed.values[np.isfinite(parsed.values) & (parsed.meanings == "")]
    if not reading.limit or not np.isclose(plain, -reading.limit, rtol=1e-6, atol=0).any():
        return parsed
    negatives = np.unique(plain[plain < 0])
    if may_be_negative(name) or len(negatives) > MOST_NEGATIVE_CODES:
        return parsed
    below = np.isin(parsed.values, negatives)
    monitor.info(tr("The negative values of {name} are read as detection limits.", name=name))
    values = np.where(below, -parsed.values, parsed.values)
    return _Cells(values, np.where(below, "below", parsed.meanings), parsed.units)


def _qualified_numbers(
    cells: Sequence[object],
    parsed: _Cells,
    flags: Flags | None,
    conversion: Conversion,
    reading: Reading,
    monitor: Monitor,
) -> Numbers:
    """Apply what each cell, or else its flag, says of its number: that it is a limit, a remark or rejected."""
    values, own, limits = parsed.values, parsed.meanings, np.full(len(cells), np.nan)
    meanings = own
    if flags is not None:
        meanings = np.where(
            np.isin(own, ("", "estimated")) & (flags.meanings != ""), flags.meanings, own
        )

    def examples(rows: Array) -> str:
        written = dict.fromkeys(
            f'"{tidy(str(cells[row]))}"' for row in rows[meanings[rows] == own[rows]][:500]
        )
        if flags and not written:
            return tr("marked in {column}", column=flags.column)
        return listing(written, 4)

    for meaning, apply in _QUALIFIED.items():
        if len(rows := np.flatnonzero(meanings == meaning)):
            apply(values, limits, rows, examples(rows), reading, monitor)
    return Numbers(values, limits, ~np.isin(meanings, ("", "estimated")), conversion)


def _from_text(cells: Sequence[object], name: str, reading: Reading, monitor: Monitor) -> _Cells:
    # A workbook mixes true numbers with text, and only the text has a decimal mark to guess.
    numbers = {row: cell for row, cell in enumerate(cells) if isinstance(cell, (int, float))}
    texts = [
        "" if cell is None or row in numbers else tidy(str(cell)) for row, cell in enumerate(cells)
    ]
    parts = {text: _parts(text) for text in dict.fromkeys(texts)}
    shown = marks_shown(number for _, number in parts.values()) or set(reading.shown)
    # Letters alone, as in 1B and 2B, make labels.
    measured = bool(numbers) or any(
        number and meaning in ("", "below", "above") for meaning, number in parts.values()
    )
    read: dict[str, float] = {}
    for text, (meaning, written) in parts.items():
        monitor.check()
        number = parse_number(written, shown, reading.mark)
        sound = meaning in ("below", "above") or (
            measured and (number is not None or meaning == "rejected")
        )
        if written == text == "" or is_missing(text) or sound:
            read[text] = math.nan if number is None else number
            continue
        raise InputError(
            tr(
                'The field {name} is not numeric: row {row} holds "{text}". Correct or empty such values, or use '
                'categorical kriging if they are classes. Write a value below a detection limit as in "<0.1".',
                name=name,
                row=texts.index(text) + 1
                if reading.lines is None
                else reading.lines[texts.index(text)],
                text=excerpt(text),
            )
        )
    values = np.array([read[text] for text in texts], dtype=float)
    values[list(numbers)] = list(numbers.values())
    if "," in shown or reading.mark == ",":
        monitor.info(tr("The text in {name} was read with a decimal comma.", name=name))
    if all(written in (text, "") and not meaning for text, (meaning, written) in parts.items()):
        return _Cells(values, np.full(len(texts), ""), None)
    return _Cells(values, np.array([parts[text][0] for text in texts]), units_in_cells(texts))


def _parts(text: str) -> tuple[str, str]:
    """Return the `Qualifier` that a cell has, if any, and its number without any unit."""
    if is_missing(text):
        return "", ""
    if not text.strip("0123456789.,+-"):
        return "", text
    without_unit = split_unit(text)[0]
    return qualified(without_unit) or ("", without_unit)


def _check_thousands(cells: Sequence[object], values: Array, shown: frozenset[str]) -> None:
    """Refuses 1.050 among plain whole numbers, where the point more likely groups thousands than marks decimals."""
    marked = []
    for cell in cells:
        if isinstance(cell, str) and "." in cell and with_mark(tidy(cell), ".") is not None:
            if with_mark(tidy(cell), ",") is None:
                return
            marked.append(tidy(cell))
    # Whoever writes decimals to a fixed length would write 950.000 too.
    uneven = len(marked) < np.isfinite(values).sum() and any(text.endswith("0") for text in marked)
    if marked and (
        may_be_thousands(values) or (uneven and ("." not in shown or np.nanmax(values) >= 100))
    ):
        raise ambiguous(marked[0])


def _refuse_flagged_limits(flags: Flags, name: str, doubts: Doubts) -> Flags:
    """Refuse flagged non-detects that the run has no rule for. Where they may stand, return the other flags."""
    below = flags.meanings == "below"
    if below.any():
        doubts.refuse(
            tr(
                "The column {column} marks {count} [value|values] of {name} as below a detection limit.",
                column=flags.column,
                count=int(below.sum()),
                name=name,
            ),
            tr(
                "Map samples treats such values as intervals, which is best. Or say in CENSORED what to do with them."
            ),
        )
    return Flags(flags.column, np.where(below, "", flags.meanings))


def _below(
    values: Array, limits: Array, rows: Array, examples: str, reading: Reading, monitor: Monitor
) -> None:
    rule, stated = reading.censored, np.nan_to_num(values[rows])
    stated[stated == 0] = reading.limit or 0
    if rule == "stop":
        raise InputError(
            tr(
                "{count} [value is|values are] below a detection limit, such as {examples}. The best is to treat them "
                "as intervals: Map samples does so by itself, and Indicator kriging if you say so in CENSORED. There "
                "you can also use half the limit, use the limit, or skip them.",
                count=len(rows),
                examples=examples,
            )
        )
    if rule != "skip" and (stated <= 0).any():
        raise InputError(
            tr(
                "Some of the values {examples} do not state their detection limit. Give it in DETECTION_LIMIT, write "
                'it in as in "<0.1", or set CENSORED to skip them.',
                examples=examples,
            )
        )
    values[rows] = stated * {"half": 0.5, "interval": 0.5, "limit": 1.0, "skip": np.nan}[rule]
    limits[rows] = stated if rule == "interval" else np.nan
    done = {
        "half": tr("each was replaced by half the limit"),
        "limit": tr("each was replaced by the limit"),
        "skip": tr("each was skipped, which biases the map upward"),
        "interval": tr("each counts as an interval from zero to the limit"),
    }[rule]
    monitor.warn(
        tr(
            "{count} [value|values] below a detection limit ({examples}): {done}.",
            count=len(rows),
            examples=examples,
            done=done,
        )
    )
    if rule != "interval" and len(rows) > len(values) / 3:
        monitor.warn(
            tr(
                "With so many below the limit, that makes the error bars too narrow. In Indicator kriging, set "
                "CENSORED to treat them as intervals."
            )
        )


def _above(
    values: Array, _limits: Array, rows: Array, examples: str, _reading: Reading, monitor: Monitor
) -> None:
    if np.isnan(values[rows]).any():
        raise InputError(
            tr(
                'Some values over an upper limit ({examples}) do not state it. Write it in, as in ">2400". They are '
                "the highest samples, so keep them.",
                examples=examples,
            )
        )
    monitor.warn(
        tr(
            "{count} [value|values] over an upper limit ({examples}) [was|were] taken at that limit. The true [one "
            "is|ones are] higher, so the map is too low around [it|them].",
            count=len(rows),
            examples=examples,
        )
    )


def _estimated(
    _values: Array, _limits: Array, rows: Array, examples: str, _reading: Reading, monitor: Monitor
) -> None:
    monitor.warn(
        tr(
            "{count} [value carries|values carry] a remark of the laboratory ({examples}), and [is used as a plain "
            "number|are used as plain numbers].",
            count=len(rows),
            examples=examples,
        )
    )


def _rejected(
    values: Array, _limits: Array, rows: Array, examples: str, _reading: Reading, monitor: Monitor
) -> None:
    values[rows] = np.nan
    monitor.warn(
        tr(
            "{count} [value was|values were] rejected by the laboratory ({examples}), and [is|are] skipped.",
            count=len(rows),
            examples=examples,
        )
    )


_QUALIFIED = {"below": _below, "above": _above, "estimated": _estimated, "rejected": _rejected}


def holds_numbers(cells: Sequence[object]) -> bool:
    """Whether most of the distinct values are numbers, even if written as text or as beyond a limit."""
    parts = [
        _parts(text)
        for text in {tidy(str(cell)) for cell in cells if cell is not None}
        if not is_missing(text)
    ]
    numbers = [number for meaning, number in parts if meaning in ("", "below", "above")]
    return 2 * sum(
        any(with_mark(text, mark) is not None for mark in ".,") for text in numbers
    ) > len(parts)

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
from .missing import is_missing
from .numbers import Mark, ambiguous, marks_shown, may_be_thousands, parse_number, tidy, with_mark
from .qualifiers import qualified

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
    stand in their file."""

    nodata: float | None = None
    censored: Censored = "stop"
    mark: Mark = None
    shown: frozenset[str] = field(default_factory=frozenset)
    untyped: bool = False
    limit: float | None = None
    lines: Sequence[int] | None = None


class Numbers(NamedTuple):
    """The `values`, NaN where there is none; each row's detection limit, NaN unless it counts as an interval; and the
    rows that were `settled` as beyond a limit or as rejected, which the log has told of."""

    values: Array
    limits: Array
    settled: Array


def read_numbers(
    cells: Sequence[object],
    name: str,
    reading: Reading,
    monitor: Monitor,
    coordinates: bool = False,
    flags: Flags | None = None,
) -> Numbers:
    meanings = None
    if set(map(type, cells)) <= {float, int, bool, type(None)}:
        values = np.array(cells, dtype=float)
    else:
        values, meanings = _from_text(cells, name, reading, monitor)
        if reading.mark is None and not coordinates:
            _check_thousands(cells, np.where(meanings == "", values, np.nan), reading.shown)
    if reading.nodata is not None:
        # A code such as -3.4e38 or -99.9 may have passed through single precision on its way here.
        coded = np.abs(values - reading.nodata) <= (
            1e-7 * abs(reading.nodata) if reading.nodata % 1 or abs(reading.nodata) > 1e15 else 0
        )
        coded &= True if meanings is None else meanings == ""
        monitor.info(
            tr(
                "{count} [row|rows] of {name} [holds|hold] the missing-value code {code}.",
                count=int(coded.sum()),
                name=name,
                code=f"{reading.nodata:.12g}",
            )
        )
        values[coded] = np.nan
    values, limits = np.where(np.isfinite(values), values, np.nan), np.full(len(values), np.nan)
    if meanings is None and flags is None:
        return Numbers(values, limits, np.zeros(len(values), bool))
    own = np.full(len(values), "") if meanings is None else meanings
    meanings = (
        own
        if flags is None
        else np.where(np.isin(own, ("", "estimated")) & (flags.meanings != ""), flags.meanings, own)
    )
    if flags is not None and reading.censored == "stop" and not (own == "below").any():
        meanings = _without_flagged_limits(meanings, name, flags.column, monitor)

    def examples(rows: Array) -> str:
        written = dict.fromkeys(f'"{tidy(str(cells[row]))}"' for row in rows[meanings[rows] == own[rows]][:500])
        return listing(
            [*written, *([tr("marked in {column}", column=flags.column)] if flags and not written else [])], 4
        )

    for meaning, apply in _QUALIFIED.items():
        if len(rows := np.flatnonzero(meanings == meaning)):
            apply(values, limits, rows, examples(rows), reading, monitor)
    return Numbers(values, limits, ~np.isin(meanings, ("", "estimated")))


def _from_text(cells: Sequence[object], name: str, reading: Reading, monitor: Monitor) -> tuple[Array, Array]:
    """The number in each cell, and the `Qualifier` that is written with it."""
    # A workbook mixes true numbers with text, and only the text has a decimal mark to guess.
    numbers = {row: cell for row, cell in enumerate(cells) if isinstance(cell, (int, float))}
    texts = ["" if cell is None or row in numbers else tidy(str(cell)) for row, cell in enumerate(cells)]
    parts = {text: _parts(text) for text in dict.fromkeys(texts)}
    shown = marks_shown(number for _, number in parts.values()) or set(reading.shown)
    # Letters alone, as in 1B and 2B, make labels.
    measured = bool(numbers) or any(number and meaning in ("", "below", "above") for meaning, number in parts.values())
    read: dict[str, float] = {}
    for text, (meaning, written) in parts.items():
        monitor.check()
        number = parse_number(written, shown, reading.mark)
        sound = meaning in ("below", "above") or (measured and (number is not None or meaning == "rejected"))
        if written == text == "" or is_missing(text) or sound:
            read[text] = math.nan if number is None else number
            continue
        raise InputError(
            tr(
                'The field {name} is not numeric: row {row} holds "{text}". Correct or empty such values, or use '
                "categorical kriging if they are classes.",
                name=name,
                row=texts.index(text) + 1 if reading.lines is None else reading.lines[texts.index(text)],
                text=excerpt(text),
            )
        )
    values = np.array([read[text] for text in texts], dtype=float)
    values[list(numbers)] = list(numbers.values())
    if "," in shown or reading.mark == ",":
        monitor.info(tr("The text in {name} was read with a decimal comma.", name=name))
    plain = not any(meaning for meaning, _ in parts.values())
    return values, np.full(len(texts), "") if plain else np.array([parts[text][0] for text in texts])


def _parts(text: str) -> tuple[str, str]:
    if is_missing(text):
        return "", ""
    return (None if not text.strip("0123456789.,+-") else qualified(text)) or ("", text)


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
    if marked and (may_be_thousands(values) or (uneven and ("." not in shown or np.nanmax(values) >= 100))):
        raise ambiguous(marked[0])


def _without_flagged_limits(meanings: Array, name: str, column: str, monitor: Monitor) -> Array:
    """The numbers beside such flags may have been replaced already, so they do not stop a run."""
    below = meanings == "below"
    if below.any():
        monitor.warn(
            tr(
                "The column {column} marks {count} [value|values] of {name} as below a detection limit. [It is used "
                "as it stands|They are used as they stand], which biases the map upward. Say what to do with them in "
                "CENSORED.",
                column=column,
                count=int(below.sum()),
                name=name,
            )
        )
    return np.where(below, "", meanings)


def _below(values: Array, limits: Array, rows: Array, examples: str, reading: Reading, monitor: Monitor) -> None:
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


def _above(values: Array, _limits: Array, rows: Array, examples: str, _reading: Reading, monitor: Monitor) -> None:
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


def _estimated(_values: Array, _limits: Array, rows: Array, examples: str, _reading: Reading, monitor: Monitor) -> None:
    monitor.warn(
        tr(
            "{count} [value carries|values carry] a remark of the laboratory ({examples}), and [is used as a plain "
            "number|are used as plain numbers].",
            count=len(rows),
            examples=examples,
        )
    )


def _rejected(values: Array, _limits: Array, rows: Array, examples: str, _reading: Reading, monitor: Monitor) -> None:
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
    parts = [_parts(text) for text in {tidy(str(cell)) for cell in cells if cell is not None} if not is_missing(text)]
    numbers = [number for meaning, number in parts if meaning in ("", "below", "above")]
    return 2 * sum(any(with_mark(text, mark) is not None for mark in ".,") for text in numbers) > len(parts)

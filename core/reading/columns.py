"""A column of attribute values as numbers or as class labels, with a word in the log for all that is changed."""

from __future__ import annotations

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..messages import excerpt, listing, tr
from ..monitor import Monitor
from .numbers import Mark, ambiguous, marks_shown, may_be_thousands, parse_number, tidy, with_mark

Censored = Literal["stop", "half", "limit", "skip", "interval"]

_MISSING = {
    "",
    "na",
    "n/a",
    "n.a.",
    "#n/a",
    "#n/d",
    "nan",
    "-nan",
    "null",
    "none",
    "-",
    "--",
    "–",
    "—",
    ".",
    "?",
    "s/d",
    "nodata",
    "<null>",
    "<nulo>",
    "<na>",
    "(null)",
    "nulo",
}
_UNUSABLE = {"inf", "+inf", "-inf", "infinity", "-infinity", "n.s.", "ins", "#div/0!", "#value!", "#valor!"}
_NOT_DETECTED = re.compile(r"(?:<=?|≤)\s*(.*)|(?:n\.?d\.?|bdl|l\.?o?[dq]\.?)", re.IGNORECASE)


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


def is_missing(text: str) -> bool:
    return text.lower() in _MISSING or text.lower() in _UNUSABLE


def read_numbers(
    cells: Sequence[object], name: str, reading: Reading, monitor: Monitor, coordinates: bool = False
) -> tuple[Array, Array]:
    """The values, NaN where there is none, and each row's detection limit, NaN where it was measured."""
    if set(map(type, cells)) <= {float, int, bool, type(None)}:
        values, limits = np.array(cells, dtype=float), np.full(len(cells), np.nan)
    else:
        values, limits = _from_text(cells, name, reading, monitor)
        if reading.mark is None and not coordinates:
            _check_thousands(cells, values, reading.shown)
    if reading.nodata is not None:
        # A code such as -3.4e38 or -99.9 may have passed through single precision on its way here.
        coded = np.abs(values - reading.nodata) <= (
            1e-7 * abs(reading.nodata) if reading.nodata % 1 or abs(reading.nodata) > 1e15 else 0
        )
        monitor.info(
            tr(
                "{count} rows of {name} hold the missing-value code {code}.",
                count=int(coded.sum()),
                name=name,
                code=f"{reading.nodata:.12g}",
            )
        )
        values[coded] = np.nan
    return np.where(np.isfinite(values), values, np.nan), limits


def _from_text(cells: Sequence[object], name: str, reading: Reading, monitor: Monitor) -> tuple[Array, Array]:
    # A workbook mixes true numbers with text, and only the text has a decimal mark to guess.
    numbers = {row: cell for row, cell in enumerate(cells) if isinstance(cell, (int, float))}
    texts = ["" if cell is None or row in numbers else tidy(str(cell)) for row, cell in enumerate(cells)]
    distinct = dict.fromkeys(texts)
    shown = marks_shown(text.lstrip("<=≤ ") for text in distinct) or set(reading.shown)
    read: dict[str, tuple[float, float]] = {}
    for text in distinct:
        monitor.check()
        number = parse_number(text, shown, reading.mark)
        if number is not None or is_missing(text):
            read[text] = math.nan if number is None else number, math.nan
            continue
        below = _NOT_DETECTED.fullmatch(text)
        if not below:
            raise InputError(
                tr(
                    'The field {name} is not numeric: row {row} holds "{text}". Correct or empty such values, or use '
                    "categorical kriging if they are classes.",
                    name=name,
                    row=texts.index(text) + 1 if reading.lines is None else reading.lines[texts.index(text)],
                    text=excerpt(text),
                )
            )
        read[text] = math.nan, parse_number(below[1] or "", shown, reading.mark) or reading.limit or -1.0
    values, limits = np.array([read[text] for text in texts]).reshape(-1, 2).T
    values[list(numbers)] = list(numbers.values())
    if "," in shown or reading.mark == ",":
        monitor.info(tr("The text in {name} was read with a decimal comma.", name=name))
    censored = np.flatnonzero(np.isfinite(limits))
    if len(censored):
        _replace_censored(
            values,
            limits,
            censored,
            listing(dict.fromkeys(f'"{texts[row]}"' for row in censored), 4),
            reading.censored,
            monitor,
        )
    return values, limits if reading.censored == "interval" else np.full(len(limits), np.nan)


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


def _replace_censored(
    values: Array, limits: Array, rows: Array, examples: str, rule: Censored, monitor: Monitor
) -> None:
    if rule == "stop":
        raise InputError(
            tr(
                "{count} values are below a detection limit, such as {examples}. Say what to do with them in "
                "CENSORED: use half the limit, use the limit, or skip them.",
                count=len(rows),
                examples=examples,
            )
        )
    if rule != "skip" and (limits[rows] <= 0).any():
        raise InputError(
            tr(
                "Some of the values {examples} do not state their detection limit. Give it in DETECTION_LIMIT, write "
                'it in as in "<0.1", or set CENSORED to skip them.',
                examples=examples,
            )
        )
    values[rows] = limits[rows] * {"half": 0.5, "interval": 0.5, "limit": 1.0, "skip": np.nan}[rule]
    done = {
        "half": tr("were replaced by half the limit"),
        "limit": tr("were replaced by the limit"),
        "skip": tr("were skipped, which biases the map upward"),
        "interval": tr("count as intervals from zero to the limit"),
    }[rule]
    monitor.warn(
        tr("{count} values below a detection limit ({examples}) {done}.", count=len(rows), examples=examples, done=done)
    )


def holds_numbers(cells: Sequence[object]) -> bool:
    """Whether most of the distinct values are numbers, even if written as text."""
    texts = {tidy(str(cell)).lstrip("<=≤ ") for cell in cells if cell is not None}
    texts = {text for text in texts if text.lower() not in _MISSING}
    return 2 * sum(any(with_mark(text, mark) is not None for mark in ".,") for text in texts) > len(texts)


def read_labels(cells: Sequence[object], name: str, reading: Reading, monitor: Monitor) -> tuple[Array, Array]:
    """The labels, as numbers if all are, and which rows have one."""
    if set(map(type, cells)) <= {float, int, type(None)}:
        values = read_numbers(cells, name, reading, monitor)[0]
        return values, np.isfinite(values)
    raw = ["" if cell is None else str(cell) for cell in cells]
    cleaned = {text: " ".join(unicodedata.normalize("NFC", tidy(text)).split()) for text in set(raw)}
    changed = sum(bool(cleaned[text]) and cleaned[text] != text for text in raw)
    if changed:
        monitor.warn(
            tr(
                "Stray spaces were removed from, or accents unified in, {count} labels of {name}.",
                count=changed,
                name=name,
            )
        )
    absent = {
        "",
        "NA",
        "N/A",
        "#N/A",
        "#N/D",
        "NULL",
        "<Null>",
        "<Nulo>",
        "NaN",
        "" if reading.nodata is None else f"{reading.nodata + 0.0:.12g}",
    }
    labels = sorted(set(cleaned.values()) - absent)
    if set(cleaned.values()) & {"NA", "N/A", "NULL"}:
        monitor.warn(
            tr('Labels such as "NA" in {name} are taken as missing. Rename the class if it is one.', name=name)
        )
    spellings = Counter(label.casefold() for label in labels)
    alike = [label for label in labels if spellings[label.casefold()] > 1]
    if alike:
        monitor.warn(
            tr(
                "These labels differ only in letter case, and are kept as separate classes: {labels}.",
                labels=listing(sorted(alike, key=str.casefold)),
            )
        )
    if any("\ufffd" in label for label in labels):
        monitor.warn(
            tr("Some labels have unreadable letters. Set the layer's encoding under Layer Properties, Source.")
        )
    texts = np.array([cleaned[text] for text in raw], dtype=str)
    present = np.isin(texts, labels)
    # Text files have no types, and their codes 1, 2 … 10 should sort and be kept as numbers.
    if reading.untyped and labels and all(re.fullmatch(r"0|-?[1-9][0-9]{0,8}", label) for label in labels):
        return np.where(present, texts, "0").astype(np.int64), present
    return texts, present

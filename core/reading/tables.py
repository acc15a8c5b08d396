"""The samples among the rows of a sheet or a text file, without its titles, units, notes and totals."""

from __future__ import annotations

import itertools
import re
from collections.abc import Sequence
from dataclasses import dataclass

from ..messages import listing, tr
from ..monitor import Monitor
from .headers import Header, Row, Wanted, has_values, is_coordinate, is_placed, text_of
from .names import plain
from .numbers import marks_shown, tidy
from .side_by_side import as_one_table

_SUMMARY = re.compile(
    r"(sub)?tota(l|is)( geral)?|soma|sum|medias?( geral)?|means?|average|mediana?|desvio.?padrao|desv.?pad|std.?dev|"
    r"minimo|maximo|minimum|maximum|min|max|cv ?\(?%?\)?"
)


@dataclass(frozen=True)
class Table:
    """The cells of each column, the `lines` of the file that they stand in, and the decimal marks that it shows."""

    header: Header
    columns: list[Sequence[object]]
    lines: Sequence[int]
    marks: frozenset[str]
    untyped: bool = False

    @property
    def names(self) -> list[str]:
        return self.header.names


def table_of(
    rows: Sequence[Row],
    header: Header,
    wanted: Wanted,
    monitor: Monitor,
    first_line: int = 1,
    untyped: bool = False,
) -> Table:
    rows, header = as_one_table(rows, header, wanted, monitor)
    width, axes = len(header.names), header.axes
    if header.at > 0:
        monitor.info(
            tr("{count} [line|lines] above the column names [was|were] skipped.", count=header.at)
        )
    if header.at >= 0 and any(any(map(text_of, row)) for row in rows[header.at + 1 : header.start]):
        monitor.info(
            tr(
                "The lines between the column names and the samples were taken as units or further names."
            )
        )
    last = next(
        (
            number
            for number in range(len(rows) - 1, -1, -1)
            if any(is_placed(rows[number], one) for one in axes)
        ),
        -1,
    )
    heading = [
        [text_of(cell) for cell in row[:width]] for row in rows[max(header.at, 0) : header.start]
    ]
    kept, lines, others = [], [], []
    for number in range(header.start, len(rows)):
        row = rows[number]
        if not number & 4095:
            monitor.check()
        if not any(row) and not any(map(text_of, row)):
            continue
        if (
            axes[0].keyed
            and text_of(row[axes[0].x] if len(row) > axes[0].x else "") == header.names[axes[0].x]
        ):
            continue
        if not is_placed(row, axes[0]):
            texts = [text_of(cell) for cell in row[:width]]
            if texts in heading or not any(texts):
                continue
            if (
                last >= 0
                and not has_values(row, axes[0])
                and (number > last or not any(map(is_coordinate, row)))
            ):
                others.append(number + first_line)
                continue
        kept.append([*row[:width], *[None] * (width - len(row))])
        lines.append(number + first_line)
    count = _summary_rows(kept)
    kept, lines, others = (
        kept[: len(kept) - count],
        lines[: len(kept) - count],
        sorted(others + lines[len(kept) - count :]),
    )
    if others:
        monitor.warn(
            tr("The lines {lines} hold notes or totals, and were skipped.", lines=listing(others))
        )
    marks = marks_shown(tidy(cell) for row in kept[:200] for cell in row if isinstance(cell, str))
    return Table(header, list(zip(*kept)) or [()] * width, lines, frozenset(marks), untyped)


def _summary_rows(rows: list[list[object]]) -> int:
    """How many of the last rows are labelled as totals or means. A word that also labels a sample, as "Média" does a
    texture, is no such label."""
    labels = []
    for row in reversed(rows[-12:]):
        index, label = next(((index, cell) for index, cell in enumerate(row) if cell), (0, None))
        if not (isinstance(label, str) and _SUMMARY.fullmatch(plain(label).strip(":. "))):
            break
        labels.append((index, label))
    earlier = rows[: len(rows) - len(labels)]
    own = (not any(row[index] == label for row in earlier) for index, label in labels)
    return len(list(itertools.takewhile(bool, own))) if earlier else 0

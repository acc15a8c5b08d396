"""Finding the names of the columns among the first rows of a sheet or a text file.

Real sheets start with titles, spread their names over merged cells, and put units below them. The
row of names is therefore known by its content: it names two coordinates, and has numbers below
them.

The *axes* are a pair of columns that may hold the coordinates, and a row is *placed* if it has
both. A *keyed* table has no coordinates: one column names each row's well or gauge, and another
table says where that is. The name of that key column then marks the row of names.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from ..errors import InputError
from ..messages import listing, tr
from .angles import parse_angle
from .cells import is_missing, text_of
from .names import Axes, find_axes, find_field, matching
from .numbers import is_number, tidy

Row = Sequence[object]
# The names are sought in this many rows at the top.
HEADER_LINES = 60


class MissingKey(InputError):
    """The table lacks the column that was to name its rows."""


@dataclass(frozen=True)
class Wanted:
    """What the run is looking for in a table.

    Attributes
    ----------
    x, y
        The names of the coordinate columns, if the user gave them.
    without_names
        Whether two columns of numbers without names may be taken as x and y.
    fields
        The columns to read. The first tells the right table from another.
    key
        The column that names each row's place, if the coordinates are in another table.
    as_given
        Whether to refuse no doubt about the table.
    column_words
        Words of which one stands in the name of a column of the right worksheet.
    is_list
        Whether every row under the names counts, as in a list of products, and none is a note.
    name
        The parameter that the table was given in, by which messages call it.
    """

    x: str = ""
    y: str = ""
    without_names: bool = False
    fields: tuple[str, ...] = ()
    key: str = ""
    as_given: bool = False
    column_words: frozenset[str] = frozenset()
    is_list: bool = False
    name: str = "INPUT"

    @property
    def field(self) -> str:
        """Return the first of the fields, or nothing if there is none."""
        return self.fields[0] if self.fields else ""


@dataclass(frozen=True)
class Header:
    """The names of a table's columns, and where its samples start. Rows count from 0.

    Attributes
    ----------
    names
        The name of each column.
    aliases
        Lists of other names that a user may know the columns by, each like `names`.
    axes
        The pairs of columns that may hold the coordinates, the likeliest first.
    names_row
        The row in which the names stand, or -1 if the table has none.
    start
        The row in which the samples start.
    above, below
        The text over and under each name, such as a group or a unit.
    """

    names: list[str]
    aliases: list[list[str]]
    axes: list[Axes]
    names_row: int
    start: int
    above: list[str]
    below: list[str]

    @classmethod
    def made_up(cls, names: list[str], axes: list[Axes], start: int) -> Header:
        """Return a header for a table that has no row of names of its own."""
        blanks = [""] * len(names)
        return cls(names, [], axes, -1, start, above=blanks, below=blanks)

    @property
    def has_names_row(self) -> bool:
        """Tell whether the names stand in the table, and were not made up."""
        return self.names_row >= 0

    def has(self, field: str) -> bool:
        """Tell whether a column has the name or the alias `field`."""
        return bool(matching(self.names, field, *self.aliases))


def is_numeric(cell: object) -> bool:
    """Tell whether a cell could be a coordinate: a number with either decimal mark, or an angle."""
    if not isinstance(cell, str):
        return isinstance(cell, (int, float))
    text = tidy(cell)
    return is_number(text) or parse_angle(text) is not None


def could_be_a_sample(row: Row) -> bool:
    """Tell whether a row has two numbers or more, in whichever columns."""
    return sum(map(is_numeric, row)) >= 2


def is_placed(row: Row, axes: Axes) -> bool:
    """Tell whether a row has both coordinates, or in a keyed table a key and something else."""
    if len(row) <= max(axes.x, axes.y):
        return False
    if axes.keyed:
        has_key = not is_missing(text_of(row[axes.x]))
        return has_key and sum(cell not in ("", None) for cell in row) > 1
    return is_numeric(row[axes.x]) and is_numeric(row[axes.y])


def has_values(row: Row, axes: Axes) -> bool:
    """Tell whether a row holds a number, and no words where its coordinates should be."""
    return any(map(is_numeric, row)) and not has_words_for_a_place(row, axes)


def has_words_for_a_place(row: Row, axes: Axes) -> bool:
    """Tell whether a row holds words where its coordinates should be."""
    return not all(
        is_numeric(cell) or is_missing(text_of(cell)) for cell in _coordinate_cells(row, axes)
    )


def _coordinate_cells(row: Row, axes: Axes) -> list[object]:
    return [row[index] for index in (axes.x, axes.y) if index < len(row)]


def find_header(rows: Sequence[Row], wanted: Wanted) -> Header | None:
    """Find the row of names, or return None if no columns of coordinates can be told.

    It is the first row that names such columns. One with coordinates below it is preferred, and
    then one that has the wanted field.
    """
    top = [[text_of(cell) for cell in row] for row in rows[:HEADER_LINES]]
    with_samples: list[Header] = []
    without_samples: list[Header] = []
    for names_row, names in enumerate(top):
        axes = _axes_named_in(names, wanted)
        if not axes:
            continue
        placed_rows = (
            number
            for number in range(names_row + 1, len(top))
            if any(is_placed(rows[number], pair) for pair in axes)
        )
        first_placed = next(placed_rows, None)
        if first_placed is None:
            without_samples.append(_header_at(top, names_row, axes, names_row + 1))
            continue
        between = range(names_row + 1, first_placed)
        # Of two rows that name the axes, such as a long form and a short one, the lower counts.
        if any(_axes_named_in(top[number], wanted) for number in between):
            continue
        samples = (number for number in between if _is_faulty_sample(rows[number], names, axes[0]))
        start = names_row + 1 if wanted.is_list else next(samples, first_placed)
        with_samples.append(_header_at(top, names_row, axes, start))
    headers = with_samples or without_samples
    if not headers:
        return _header_without_names(top, wanted)
    return next((header for header in headers if header.has(wanted.field)), headers[0])


def _is_faulty_sample(row: Row, names: list[str], axes: Axes) -> bool:
    """Tell whether a row below the `names` is a sample, though its place is missing or faulty.

    It is part of the header instead if it goes on under a merged name, as a row of years does.
    """
    if not (has_values(row, axes) or any(map(is_numeric, _coordinate_cells(row, axes)))):
        return False
    return not any(
        name_before and not name and text_of(cell)
        for name_before, name, cell in zip(names, names[1:], row[1:])
    )


def _header_without_names(top: list[list[str]], wanted: Wanted) -> Header | None:
    """Call the columns field_1, field_2 and so on, if that tells which are the coordinates."""
    first_sample = next((number for number, row in enumerate(top) if could_be_a_sample(row)), None)
    if first_sample is None:
        return None
    names = _numbered("field_", max(map(len, top)))
    filled = [index for index, cell in enumerate(top[first_sample]) if cell]
    if wanted.without_names and len(filled) == 2:
        return Header.made_up(names, [Axes(filled[0], filled[1])], first_sample)
    axes = _axes_named_in(names, wanted)
    return Header.made_up(names, axes, first_sample) if axes else None


def _axes_named_in(names: list[str], wanted: Wanted) -> list[Axes]:
    """Return the pairs of columns that may place the rows, if these are the `names`."""
    if wanted.key:
        return [Axes(index, index, keyed=True) for index in matching(names, wanted.key)[:1]]
    pairs = find_axes(names)
    if wanted.x:
        return _typed_axes(names, pairs, wanted)
    if len(pairs) < 2:
        return pairs
    # A field that is to be mapped is no coordinate, as long as another pair is left.
    mapped = {index for field in wanted.fields for index in matching(names, field)[-1:]}
    return [pair for pair in pairs if not {pair.x, pair.y} & mapped] or pairs


def _typed_axes(names: list[str], pairs: list[Axes], wanted: Wanted) -> list[Axes]:
    """Return the pair that the user named, if it is there. `pairs` tell whether it is degrees."""
    if not (matching(names, wanted.x) and matching(names, wanted.y)):
        return []
    x = find_field(names, wanted.x)
    y = find_field(names, wanted.y)
    for pair in pairs:
        if (pair.x, pair.y) == (x, y):
            return [pair]
    are_swapped_degrees = any(pair.named_degrees and (pair.y, pair.x) == (x, y) for pair in pairs)
    return [Axes(x, y, named_degrees=are_swapped_degrees)]


def _header_at(top: list[list[str]], names_row: int, axes: list[Axes], start: int) -> Header:
    """Build the header whose names are in `names_row`, completed by the rows above and below."""
    width = max(map(len, top[max(names_row - 2, 0) : start]))

    def padded(row: list[str]) -> list[str]:
        return [" ".join(cell.split()) for cell in row] + [""] * (width - len(row))

    def row_above(steps: int) -> list[str]:
        """Return the row so many steps above the names. One with a single text is a title."""
        row = top[names_row - steps] if names_row >= steps else []
        return padded(row if sum(map(bool, row)) > 1 else [])

    written = padded(top[names_row])
    above = row_above(1)
    below = padded(next((row for row in top[names_row + 1 : start] if any(row)), []))
    names, long_names = _completed_names(written, above, below)
    if names_row > 1 and any(top[names_row - 1]):
        # A name that is merged down over three rows stands only in the first.
        names = [name or higher for name, higher in zip(names, row_above(2))]
    while not names[-1]:
        names.pop()
    # QGIS numbers the columns of a table whose names it does not find.
    other_names = (
        long_names,
        written,
        below,
        _numbered("Field", width),
        _numbered("field_", width),
    )
    aliases = [[alias.strip() for alias in row[: len(names)]] for row in other_names]
    return Header(names, aliases, axes, names_row, start, above=above, below=below)


def _completed_names(
    written: list[str], above: list[str], below: list[str]
) -> tuple[list[str], list[str]]:
    """Return a name for each column, and its long name, which adds the text below or else above.

    The long name is used under a merged cell, as in "Argila 0-20", and where it tells repeated
    names apart.
    """
    long_names = [
        f"{merged_name} {under}" if under else f"{group} {name}"
        for name, merged_name, group, under in zip(
            written, _unmerged(written), _unmerged(above), below
        )
    ]
    short_names = [
        name or (long_name if under else over)
        for name, long_name, over, under in zip(written, long_names, above, below)
    ]
    names = []
    for index, (name, long_name) in enumerate(zip(short_names, long_names)):
        spans_the_next = index + 1 < len(written) and not written[index + 1] and below[index + 1]
        is_told_apart = short_names.count(name) > 1 and long_names.count(long_name) == 1
        needs_long_name = name and (spans_the_next or is_told_apart)
        names.append((long_name if needs_long_name else name).strip())
    return names, long_names


def _unmerged(row: list[str]) -> list[str]:
    """Repeat each text into the empty cells after it. A merged cell has it only in the first."""
    filled = row[:1]
    for cell in row[1:]:
        filled.append(cell or filled[-1])
    return filled


def _numbered(prefix: str, count: int) -> list[str]:
    return [f"{prefix}{number}" for number in range(1, count + 1)]


def no_axes(rows: Sequence[Row], wanted: Wanted) -> InputError:
    """Return the error for a table in which `find_header` finds nothing, with the names it has."""
    texts = [[text for text in map(text_of, row) if text] for row in rows[:HEADER_LINES]]
    if not any(texts):
        return InputError(tr("The table is empty. Check the file and the sheet."))
    # The row with the most words is the likeliest to hold the names.
    names = max(texts, key=lambda row: sum(not is_numeric(text) for text in row))
    if wanted.key:
        return MissingKey(
            tr(
                'The table has no column "{key}" (it has: {names}). Check ID_FIELD.',
                key=wanted.key,
                names=listing(names, 30),
            )
        )
    if wanted.x:
        return InputError(
            tr(
                'The table has no columns "{x}" and "{y}" (it has: {names}). Check X_FIELD and '
                "Y_FIELD.",
                x=wanted.x,
                y=wanted.y,
                names=listing(names, 30),
            )
        )
    if wanted.name == "PLACES":
        return InputError(
            tr(
                "PLACES has no geometry, and no columns named like x and y, easting and northing, "
                "or longitude and latitude (it has: {names}). Name its columns of coordinates in "
                "X_FIELD and Y_FIELD.",
                names=listing(names, 12),
            )
        )
    return InputError(
        tr(
            "This table has no geometry, and no columns named like x and y, easting and northing, "
            "or longitude and latitude (it has: {names}). For the samples, name them in X_FIELD "
            "and Y_FIELD; columns without names are field_1, field_2 and so on. If another table "
            "has the coordinates, give it as PLACES. Otherwise rename them, or load the file with "
            "Add Delimited Text Layer.",
            names=listing(names, 12),
        )
    )

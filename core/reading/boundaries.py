"""Reading Surfer's boundary files (.bln), which serve as masks and which GDAL does not read."""

from __future__ import annotations

import re

from ..errors import InputError
from ..messages import excerpt, tr
from .headers import Header
from .names import Axes
from .numbers import with_mark
from .tables import Table

# The names of the columns that a boundary has beside x and y.
RING = "ring"
BLANKED = "blanked"


def read_boundaries(content: bytes) -> Table:
    """Return a row for each vertex: x, y, the number of its ring, and whether that is blanked.

    Each ring starts with a line that gives its number of vertices, and then 1 if Surfer is to blank
    its inside, or 0 for its outside.

    >>> read_boundaries(b'3,0,"Farm"\\n0,0\\n9,0\\n0 9 100').columns
    [(0.0, 9.0, 0.0), (0.0, 0.0, 9.0), (1, 1, 1), (False, False, False)]
    """
    texts = content.decode("utf-8-sig", "replace").rstrip("\x1a").splitlines()
    rows = []
    lines = []
    ring = 0
    vertices_left = 0
    is_blanked = False
    for line, text in enumerate(texts, 1):
        numbers = [with_mark(cell, ".") for cell in re.split(r"[\s,;]+", text.strip())[:2] if cell]
        if not numbers:
            continue
        if vertices_left and len(numbers) == 2 and None not in numbers:
            rows.append((*numbers, ring, is_blanked))
            lines.append(line)
            vertices_left -= 1
        elif not vertices_left and (vertices_left := _vertices_announced(numbers)):
            ring += 1
            is_blanked = numbers[1:] == [1]
        else:
            raise InputError(
                tr(
                    'Line {line} of the boundary file, "{text}", does not fit Surfer\'s format: a '
                    "line with the number of vertices, and then x and y for each. Check that "
                    "number.",
                    line=line,
                    text=excerpt(text.strip()),
                )
            )
    if vertices_left or not rows:
        raise InputError(
            tr("The boundary file ends before all of its vertices are listed. Export it again.")
        )
    header = Header.made_up(["x", "y", RING, BLANKED], [Axes(0, 1)], start=0)
    return Table(header, list(zip(*rows)), lines, marks=frozenset("."))


def _vertices_announced(numbers: list[float | None]) -> int:
    """Return the count on the first line of a ring, or 0 if the `numbers` are no such line."""
    count = numbers[0] or 0.0
    # The flag may be left out, or the ring's name may stand in its place.
    has_valid_flag = numbers[1:] in ([], [None], [0], [1])
    return int(count) if count > 0 and count.is_integer() and has_valid_flag else 0

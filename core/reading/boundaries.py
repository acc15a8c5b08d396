"""Surfer's boundary files (.bln), which GDAL does not read."""

from __future__ import annotations

import re

from ..errors import InputError
from ..messages import excerpt, tr
from .headers import Header
from .names import Axes
from .numbers import with_mark
from .tables import Table

RING, BLANKED = "ring", "blanked"


def read_boundaries(content: bytes) -> Table:
    """A row for each vertex, with the number of its ring and whether Surfer would blank the inside of that.

    Each ring starts with a line that gives its number of vertices, and then 1 to blank its inside or 0 its outside.

    >>> read_boundaries(b'3,0,"Farm"\\n0,0\\n9,0\\n0 9 100').columns
    [(0.0, 9.0, 0.0), (0.0, 0.0, 9.0), (1, 1, 1), (False, False, False)]
    """
    rows, lines, ring, left, blanked = [], [], 0, 0, False
    for line, text in enumerate(
        content.decode("utf-8-sig", "replace").rstrip("\x1a").splitlines(), 1
    ):
        cells = [with_mark(cell, ".") for cell in re.split(r"[\s,;]+", text.strip())[:2] if cell]
        if not cells:
            continue
        if left and len(cells) == 2 and None not in cells:
            rows.append((*cells, ring, blanked))
            lines.append(line)
            left -= 1
        elif (
            not left
            and cells[0]
            and cells[0] > 0
            and cells[0].is_integer()
            and cells[1:] in ([], [None], [0], [1])
        ):
            ring, left, blanked = ring + 1, int(cells[0]), cells[1:] == [1]
        else:
            raise _misfit(line, text)
    if left or not rows:
        raise InputError(
            tr("The boundary file ends before all of its vertices are listed. Export it again.")
        )
    names = ["x", "y", RING, BLANKED]
    header = Header(names, [], [Axes(0, 1, False)], -1, 0, [""] * 4, [""] * 4)
    return Table(header, list(zip(*rows)), lines, frozenset("."))


def _misfit(line: int, text: str) -> InputError:
    return InputError(
        tr(
            'Line {line} of the boundary file, "{text}", does not fit Surfer\'s format: a line with the number of '
            "vertices, and then x and y for each. Check that number.",
            line=line,
            text=excerpt(text.strip()),
        )
    )

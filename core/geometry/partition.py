"""Cutting a survey into compact parts."""

from __future__ import annotations

import numpy as np

from ..arrays import Array


def even_blocks(locations: Array, count: int) -> Array:
    """Blocks of equal numbers of samples, made by cutting across the longer side again and again."""
    block = np.zeros(len(locations), np.intp)
    pending = [(np.arange(len(locations)), 0, count)]
    while pending:
        members, first, parts = pending.pop()
        block[members] = first
        if parts > 1:
            along = locations[members, np.ptp(locations[members], axis=0).argmax()]
            ordered, half = members[np.argsort(along, kind="stable")], parts // 2
            cut = len(members) * half // parts
            pending += [(ordered[:cut], first, half), (ordered[cut:], first + half, parts - half)]
    return block

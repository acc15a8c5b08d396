"""Cutting a survey into compact blocks, for spatial folds and for composite likelihoods."""

from __future__ import annotations

import numpy as np

from ..arrays import Array


def even_blocks(locations: Array, count: int) -> Array:
    """Return the block of each sample, for `count` blocks of equally many samples.

    As in a k-d tree, each piece is cut across its longer side until there are enough.
    """
    block = np.zeros(len(locations), np.intp)

    def divide(members: Array, first_block: int, blocks: int) -> None:
        if blocks <= 1:
            block[members] = first_block
            return
        longer_side = np.ptp(locations[members], axis=0).argmax()
        ordered = members[np.argsort(locations[members, longer_side], kind="stable")]
        half = blocks // 2
        cut = len(members) * half // blocks
        divide(ordered[:cut], first_block, half)
        divide(ordered[cut:], first_block + half, blocks - half)

    divide(np.arange(len(locations)), 0, count)
    return block

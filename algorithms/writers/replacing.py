"""Putting finished files in the place of earlier ones: all of them, or none."""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path


def is_locked(file: Path) -> bool:
    """Windows will not rename a file that a program holds open, not even to its own name."""
    try:
        os.replace(file, file)
    except PermissionError:
        return True
    return False


def move_all(moves: Sequence[tuple[Path, Path]]) -> None:
    """Makes each move in turn, and if one fails, undoes those before it."""
    done = []
    try:
        for source, target in moves:
            os.replace(source, target)
            done.append((source, target))
    except BaseException:
        for source, target in reversed(done):
            os.replace(target, source)
        raise

"""What people and programs write in a cell that has no value."""

from __future__ import annotations

from .names import vocabulary

_MISSING = vocabulary(
    "na n/a n.a. #n/a #n/d nan -nan null none nodata s/d nulo - -- – — . ? "
    "<null> <nulo> <na> (null) "
    # These stand for a value that could not be had: an overflow, too little sample, a bad formula.
    "inf +inf -inf infinity -infinity n.s. ins #div/0! #value! #valor!"
)


def is_missing(text: str) -> bool:
    """Tell whether `text` is empty, or says that there is no value, as "NA" does."""
    return not text or text.lower() in _MISSING

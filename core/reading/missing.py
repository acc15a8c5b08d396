"""What people and programs write where there is no value."""

from __future__ import annotations

_MISSING = {
    *(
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
        "nodata",
        "s/d",
        "nulo",
    ),
    *("-", "--", "–", "—", ".", "?", "<null>", "<nulo>", "<na>", "(null)"),
}
_UNUSABLE = {
    "inf",
    "+inf",
    "-inf",
    "infinity",
    "-infinity",
    "n.s.",
    "ins",
    "#div/0!",
    "#value!",
    "#valor!",
}


def is_missing(text: str) -> bool:
    return text.lower() in _MISSING or text.lower() in _UNUSABLE

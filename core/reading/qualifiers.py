"""What laboratories write around a number, or in a column beside it, to say that it is not a plain measurement."""

from __future__ import annotations

import re
from typing import Literal

Qualifier = Literal["below", "above", "estimated", "rejected"]

_NUMBER = r"[+-]?[.,]?[0-9](?:[0-9.,' ]*[0-9])?(?:[eE][+-]?[0-9]+)?"
_NOT_DETECTED = (
    r"n[./]?d\.?|b[dqr]l|bl[dq]|l\.?o?[dq]m?\.?|m?[dr]l|lt|less than|menor que|(?:not |non-?)detect(?:ed)?|"
    r"n[aã]o[ -]detectad[oa]|tr\.?|traces?|tra[cç]os?|"
    r"below (?:the )?(?:detection|reporting|quantification)(?: limit)?|abaixo do (?:limite.*|l[dq])"
)
_BELOW = re.compile(
    rf"[<≤].*|(?:{_NOT_DETECTED})[\s(\[:<=≤]*(?:{_NUMBER}.*|{_NOT_DETECTED})?\)?", re.IGNORECASE
)
_ABOVE = re.compile(r"[>≥].*|(?:gt|greater than|maior que)[\s0-9.,]*|tntc", re.IGNORECASE)
# The letters of the US EPA's validation, which laboratories everywhere have taken up: U for undetected, R for rejected.
_LETTERS = r"ND|<|[UJBDEHR]{1,3}[*+-]?|\*"
_LETTERED = re.compile(rf"(?:{_NUMBER})? ?\(?({_LETTERS})\)?|([UJE]) ?{_NUMBER}")


def qualified(text: str) -> tuple[Qualifier, str] | None:
    """What `text` says of its number, and that number if it has one; or None if it is no such text.

    >>> [qualified(text) for text in ("ND<2", "<LQ (0,5)", "2 UJ", "1.5J", ">2400", "clay")]
    [('below', '2'), ('below', '0,5'), ('below', '2'), ('estimated', '1.5'), ('above', '2400'), None]
    """
    number = next(iter(re.findall(_NUMBER, text)), "")
    if _BELOW.fullmatch(text):
        return "below", number
    if _ABOVE.fullmatch(text):
        return "above", number
    found = _LETTERED.fullmatch(text)
    if not found:
        return None
    letters = found[1] or found[2]
    return "rejected" if "R" in letters else "below" if letters in (
        "ND",
        "<",
    ) or "U" in letters else "estimated", number

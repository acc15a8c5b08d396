"""Labels that are typed now with capitals and now without."""

from __future__ import annotations

from collections.abc import Mapping

# Chemical formulas that are spelled like the symbol of an element, but for their capitals.
_FORMULAS = {"CO", "NO", "HF"}


def caseless(label: str, of_analytes: bool = False) -> str:
    """Return `label` without regard to case. Among analytes, CO stays apart from Co, cobalt."""
    return label if of_analytes and label in _FORMULAS else label.casefold()


def usual_spellings(counts: Mapping[str, int], of_analytes: bool = False) -> dict[str, str]:
    """Map each label to the commonest of those that differ from it only in letter case.

    >>> usual_spellings({"Clay": 1, "clay": 5, "sand": 2})
    {'Clay': 'clay', 'clay': 'clay', 'sand': 'sand'}
    """
    usual: dict[str, str] = {}
    for label in sorted(counts, key=lambda label: (-counts[label], label)):
        usual.setdefault(caseless(label, of_analytes), label)
    return {label: usual[caseless(label, of_analytes)] for label in counts}

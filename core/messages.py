"""Text that users read. The host application may supply a translator; the core knows nothing of Qt."""

from __future__ import annotations

from collections.abc import Callable, Iterable

_translate: Callable[[str], str] = str


def set_translator(translate: Callable[[str], str]) -> None:
    global _translate
    _translate = translate


def tr(text: str, /, **values: object) -> str:
    """Translates `text`, then fills its {placeholders}. It must be a literal, for scripts/translate to find it."""
    return _translate(text).format(**values)


def figure(number: float, digits: int = 4) -> str:
    """A number as people write it: a few significant digits, and an exponent only where it is very large or small.

    >>> figure(163333.58), figure(0.012345), figure(2.5e-9)
    ('163334', '0.01235', '2.5e-09')
    """
    if 10**digits <= abs(number) + 0.5 < 1e12:
        return f"{number:.0f}"
    return f"{number + 0.0:.{digits}g}"


def listing(items: Iterable[object], most: int = 8) -> str:
    """Items joined by commas, cut short so that a message stays readable."""
    texts = [excerpt(str(item)) for item in items]
    return ", ".join(texts[:most]) + (", …" if len(texts) > most else "")


def excerpt(text: str, most: int = 60) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"

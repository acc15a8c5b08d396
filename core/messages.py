"""Text that users read. The host application may supply a translator, and the labels of its parameters; the core knows
nothing of Qt."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from numbers import Integral
from string import Formatter

_translate: Callable[[str], str] = str
_labels: ContextVar[Mapping[str, str] | None] = ContextVar("labels", default=None)
# A name that stands alone in brackets follows its label already.
_PARAMETER = re.compile(r"\([A-Z_]+\)|\b[A-Z][A-Z_]+\b")
_NAMED = re.compile(r"“(?:[^“”›]*› )?([^“”]*)” \([A-Z_]+\)")
# The name of a parameter that the running tool lacks. Those of fields, such as CTC, are seldom so long.
_CODE = re.compile(r"\b[A-Z][A-Z_]{4,}\b")
_PLACEHOLDER = re.compile(r"\{(\w+)\}")
_ONE_OR_MANY = re.compile(r"\[([^]|]*)\|([^]|]*)]")


class _Filler(Formatter):
    def format_field(self, value: object, format_spec: str) -> str:
        return shown(value, format_spec) if isinstance(value, float) else format(value, format_spec)


def set_translator(translate: Callable[[str], str]) -> None:
    global _translate
    _translate = translate


@contextmanager
def labelling(labels: Mapping[str, str]) -> Iterator[None]:
    """Meanwhile the messages of this thread give each parameter's label, with its name in brackets."""
    token = _labels.set(labels)
    try:
        yield
    finally:
        _labels.reset(token)


def named(parameter: str) -> str:
    """
    >>> with labelling({"MASK": "Mask"}):
    ...     named("MASK"), named("EXTENT")
    ('“Mask” (MASK)', 'EXTENT')
    """
    # One of the many files of an output is its name and a number.
    name = parameter.partition(" ")[0]
    label = (_labels.get() or {}).get(name)
    return f"“{label}” ({name})" if label else parameter


def first_named(*parameters: str) -> str:
    """For a message that serves tools with different `parameters`: the one that this tool has."""
    return named(next((one for one in parameters if one in (_labels.get() or {})), parameters[0]))


def tr(text: str, /, **values: object) -> str:
    """Translates `text`, then fills its {placeholders}. It must be a literal, for scripts/translate to find it.

    Words in brackets agree with the last whole number before them, or else with the first.

    >>> [tr("{count} [row was|rows were] skipped.", count=count) for count in (1, 2)]
    ['1 row was skipped.', '2 rows were skipped.']
    """

    def agreeing(forms: re.Match[str]) -> str:
        counts = [
            one
            for one in _PLACEHOLDER.finditer(forms.string)
            if isinstance(values[one[1]], Integral)
        ]
        count = ([one for one in counts if one.start() < forms.start()] or counts[:1])[-1]
        return forms[1 if values[count[1]] == 1 else 2]

    # All this comes before the values go in, so that a field called MEAN stays a field.
    agreed = _ONE_OR_MANY.sub(agreeing, _translate(text))
    return _Filler().format(_PARAMETER.sub(lambda found: named(found[0]), agreed), **values)


def without_parameters(message: str) -> str:
    """For a reader who has no dialog: without the later sentences that advise on one, and with labels alone.

    >>> without_parameters("2 rows of “Input › Samples” (INPUT) were skipped. They lack CTC. Set “Rows” (FILTER) to 2.")
    '2 rows of “Samples” were skipped. They lack CTC.'
    """
    first, *later = re.split(r"(?<=\.) (?=[^a-z0-9])", message)
    kept = [
        first,
        *(
            sentence
            for sentence in later
            if not _NAMED.search(sentence) and not _CODE.search(sentence)
        ),
    ]
    return _NAMED.sub(r"“\1”", " ".join(kept))


def decimal_mark() -> str:
    """That of the language. A translation sets it by how it writes one half."""
    return "," if "," in tr("0.5") else "."


def shown(number: float, form: str = ".12g") -> str:
    """With the language's decimal mark, and by default with all the digits that a user may have typed."""
    return format(number, form).replace(".", decimal_mark())


def figure(number: float, digits: int = 4) -> str:
    """A number as people write it: a few significant digits, and an exponent only where it is very large or small.

    >>> figure(163333.58), figure(0.012345), figure(2.5e-9)
    ('163334', '0.01235', '2.5e-09')
    """
    return shown(number + 0.0, ".0f" if 10**digits <= abs(number) + 0.5 < 1e12 else f".{digits}g")


def grouped(amount: float, digits: int = 3) -> str:
    """Rounded, with its thousands set apart by narrow spaces, which no language takes for a decimal mark.

    >>> grouped(728480848).split(), grouped(12.345)
    (['728', '000', '000'], '12.3')
    """
    rounded = float(f"{amount:.{digits}g}")
    return (
        f"{rounded:,.0f}".replace(",", "\u202f")
        if abs(rounded) >= 1e4
        else figure(rounded, digits + 1)
    )


def digits_for(low: float, high: float, usual: int = 4) -> int:
    """How many significant digits tell apart values from `low` to `high`, as those of a high water table.

    >>> digits_for(130, 1760), digits_for(1012.2, 1012.35)
    (4, 6)
    """
    spread = (high - low) / max(abs(low), abs(high), 1e-300)
    return min(max(usual, 2 - math.floor(math.log10(spread))), 12) if spread > 1e-10 else usual


def listing(items: Iterable[object], most: int = 8) -> str:
    """Items in a row, cut short so that a message stays readable."""
    texts = [excerpt(str(item)) for item in items]
    has_decimals = decimal_mark() == "," and any(re.search(r"[0-9],[0-9]", text) for text in texts)
    return ("; " if has_decimals else ", ").join(texts[:most] + ["…"] * (len(texts) > most))


def excerpt(text: str, most: int = 60) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"

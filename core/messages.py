"""The text that users read: translated sentences, names of parameters, and numbers.

The core knows nothing of Qt. Its host may supply a translator, and the labels of the running tool's
parameters. A message names a parameter in capitals, as MASK, and the user reads “Mask” (MASK).
"""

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
# A parameter's name. One that stands alone in brackets follows its label already, so it is matched
# with its brackets, and is then found in no table of labels.
_PARAMETER = re.compile(r"\([A-Z_]+\)|\b[A-Z][A-Z_]+\b")
# What `named` gives. The group is the label without its section, which ends in ›.
_LABELLED_PARAMETER = re.compile(r"“(?:[^“”›]*› )?([^“”]*)” \([A-Z_]+\)")
# A parameter that the running tool lacks. Names of fields, such as CTC, are seldom so long.
_BARE_PARAMETER = re.compile(r"\b[A-Z][A-Z_]{4,}\b")
_PLACEHOLDER = re.compile(r"\{(\w+)\}")
_SINGULAR_OR_PLURAL = re.compile(r"\[([^]|]*)\|([^]|]*)]")
_BETWEEN_SENTENCES = re.compile(r"(?<=\.) (?=[^a-z0-9])")


class _LocalFormatter(Formatter):
    """Fills placeholders as `str.format` does, but with the language's decimal mark."""

    def format_field(self, value: object, format_spec: str) -> str:
        return shown(value, format_spec) if isinstance(value, float) else format(value, format_spec)


def set_translator(translate: Callable[[str], str]) -> None:
    """Have `translate` turn the English text of every later message into the user's language."""
    global _translate
    _translate = translate


@contextmanager
def labelling(labels: Mapping[str, str]) -> Iterator[None]:
    """Let this thread's messages show the `labels` of parameters, by name, within the block."""
    token = _labels.set(labels)
    try:
        yield
    finally:
        _labels.reset(token)


def named(parameter: str) -> str:
    """Return a parameter's label and name, or the name alone if the running tool lacks it.

    >>> with labelling({"MASK": "Mask"}):
    ...     named("MASK"), named("EXTENT")
    ('“Mask” (MASK)', 'EXTENT')
    """
    # One of the many files of an output is its name and a number.
    name = parameter.partition(" ")[0]
    label = (_labels.get() or {}).get(name)
    return f"“{label}” ({name})" if label else parameter


def first_named(*parameters: str) -> str:
    """Name the first of `parameters` that the running tool has, in a message for several tools."""
    labels = _labels.get() or {}
    return named(next((name for name in parameters if name in labels), parameters[0]))


def tr(text: str, /, **values: object) -> str:
    """Translate `text`, label the parameters that it names, and fill its {placeholders}.

    The text must be a literal, for scripts/translate to find it. Words in brackets, as
    [singular|plural], agree with the last whole number before them, or else with the first.

    >>> [tr("{count} [row was|rows were] skipped.", count=count) for count in (1, 2)]
    ['1 row was skipped.', '2 rows were skipped.']
    """
    # The values go in last, so that a field called MEAN is not taken for a parameter.
    template = _SINGULAR_OR_PLURAL.sub(lambda forms: _agreeing(forms, values), _translate(text))
    template = _PARAMETER.sub(lambda parameter: named(parameter[0]), template)
    return _LocalFormatter().format(template, **values)


def _agreeing(forms: re.Match[str], values: Mapping[str, object]) -> str:
    """Choose the singular or the plural of `forms`, by the whole number that governs it."""
    counts = [
        placeholder
        for placeholder in _PLACEHOLDER.finditer(forms.string)
        if isinstance(values[placeholder[1]], Integral)
    ]
    earlier = [count for count in counts if count.start() < forms.start()]
    governing = earlier[-1] if earlier else counts[0]
    singular, plural = forms.groups()
    return singular if values[governing[1]] == 1 else plural


def without_parameters(message: str) -> str:
    """Shorten a message for a reader who has no dialog, such as that of a report.

    The first sentence stays, with labels in place of parameters. Later sentences that advise on a
    parameter are dropped.

    >>> without_parameters(
    ...     "2 rows of “Input › Samples” (INPUT) were skipped. They lack CTC. "
    ...     "Set “Rows” (FILTER) to 2."
    ... )
    '2 rows of “Samples” were skipped. They lack CTC.'
    """
    first, *later = _BETWEEN_SENTENCES.split(message)
    kept = [
        sentence
        for sentence in later
        if not _LABELLED_PARAMETER.search(sentence) and not _BARE_PARAMETER.search(sentence)
    ]
    return _LABELLED_PARAMETER.sub(r"“\1”", " ".join([first, *kept]))


def decimal_mark() -> str:
    """Return the language's decimal mark. A translation sets it by how it writes one half."""
    return "," if "," in tr("0.5") else "."


def shown(number: float, form: str = ".12g") -> str:
    """Format a number with the language's decimal mark, by default with all its typed digits."""
    return format(number, form).replace(".", decimal_mark())


def figure(number: float, digits: int = 4) -> str:
    """Format a number to a few significant digits, with an exponent only if it is huge or tiny.

    >>> figure(163333.58), figure(0.012345), figure(2.5e-9)
    ('163334', '0.01235', '2.5e-09')
    """
    whole = 10**digits <= abs(number) + 0.5 < 1e12
    # Adding zero turns -0.0 into 0.0.
    return shown(number + 0.0, ".0f" if whole else f".{digits}g")


def grouped(amount: float, digits: int = 3) -> str:
    """Round an amount, and set its thousands apart.

    Narrow spaces do that, since no language takes them for a decimal mark.

    >>> grouped(728480848).split(), grouped(12.345)
    (['728', '000', '000'], '12.3')
    """
    rounded = float(f"{amount:.{digits}g}")
    if abs(rounded) >= 1e4:
        return f"{rounded:,.0f}".replace(",", "\u202f")
    return figure(rounded, digits + 1)


def digits_for(low: float, high: float, usual: int = 4) -> int:
    """Return how many significant digits tell apart the values from `low` to `high`.

    Values that vary little beside their size, as a high water table does, need more than `usual`.

    >>> digits_for(130, 1760), digits_for(1012.2, 1012.35)
    (4, 6)
    """
    spread = (high - low) / max(abs(low), abs(high), 1e-300)
    return min(max(usual, 2 - math.floor(math.log10(spread))), 12) if spread > 1e-10 else usual


def listing(items: Iterable[object], most: int = 8) -> str:
    """Join the first `most` items for a message, with semicolons if they have decimal commas."""
    texts = [excerpt(str(item)) for item in items]
    has_decimals = decimal_mark() == "," and any(re.search(r"[0-9],[0-9]", text) for text in texts)
    if len(texts) > most:
        texts[most:] = ["…"]
    return ("; " if has_decimals else ", ").join(texts)


def excerpt(text: str, most: int = 60) -> str:
    """Cut a text to `most` characters, ending it in an ellipsis if any were lost."""
    return text if len(text) <= most else text[: most - 1] + "…"

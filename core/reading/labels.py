"""Users' labels: reading them as classes, putting them in order, and naming files after them.

A stray space or capital would make a class of its own out of one sample, so those are put right.
"""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from ..arrays import Array
from ..messages import listing, tr
from ..monitor import Monitor
from .cells import usual_spellings
from .columns import Reading, read_numbers
from .dates import month_number
from .doubts import Doubts
from .names import plain, vocabulary
from .numbers import tidy, with_mark
from .others import role_of

# Fewer texts count as missing than among numbers, since "none" or "-" may well be a class.
_NO_LABEL = vocabulary("NA N/A #N/A #N/D NULL <Null> <Nulo> NaN")
_MAY_BE_A_CLASS = vocabulary("NA N/A NULL")
_WHOLE_NUMBER = re.compile(r"0|-?[1-9][0-9]{0,8}")
# A month and a year, perhaps after a day.
_DATE = re.compile(r"(?:([0-9]{1,2})[/.-])?([0-9]{1,2})[/.-]([0-9]{4})")
# Windows keeps these names for its devices, whatever the extension.
_RESERVED = re.compile(r"con|prn|aux|nul|(com|lpt)[0-9]", re.IGNORECASE)


def read_labels(
    cells: Sequence[object], name: str, reading: Reading, monitor: Monitor
) -> tuple[Array, Array]:
    """Return the label of each row, as numbers if all are, and which rows have a label."""
    if set(map(type, cells)) <= {float, int, type(None)}:
        values = read_numbers(cells, name, reading, monitor).values
        return values, np.isfinite(values)

    texts = _cleaned(["" if cell is None else str(cell) for cell in cells], name, monitor)
    counts = Counter(texts)
    if counts.keys() & _MAY_BE_A_CLASS:
        monitor.warn(
            tr(
                'Labels such as "NA" in {name} are taken as missing. Rename the class if it is '
                "one.",
                name=name,
            )
        )
    # Adding zero turns -0.0 into 0.0.
    code = "" if reading.nodata is None else f"{reading.nodata + 0.0:.12g}"
    labels = sorted(counts.keys() - {"", code, *_NO_LABEL})
    doubts = Doubts(monitor, reading.as_given)
    if respelled := _respellings({label: counts[label] for label in labels}, name, doubts):
        texts = [respelled.get(text, text) for text in texts]
    if any("\N{REPLACEMENT CHARACTER}" in label for label in labels):
        monitor.warn(
            tr(
                "Some labels have unreadable letters. Set the layer's encoding under Layer "
                "Properties, Source."
            )
        )

    label_of_row = np.array(texts, dtype=str)
    has_label = np.isin(label_of_row, labels)
    # Text files have no types, and their codes 1, 2 … 10 should sort and be kept as numbers.
    if reading.untyped and labels and all(map(_WHOLE_NUMBER.fullmatch, labels)):
        return np.where(has_label, label_of_row, "0").astype(np.int64), has_label
    return label_of_row, has_label


def _cleaned(texts: list[str], name: str, monitor: Monitor) -> list[str]:
    """Return `texts` without stray spaces, and with each accented letter encoded in one way."""
    clean = {
        text: " ".join(unicodedata.normalize("NFC", tidy(text)).split()) for text in set(texts)
    }
    if changed := sum(clean[text] not in ("", text) for text in texts):
        monitor.warn(
            tr(
                "Stray spaces were removed from, or accents unified in, {count} [label|labels] of "
                "{name}.",
                count=changed,
                name=name,
            )
        )
    return [clean[text] for text in texts]


def _respellings(counts: dict[str, int], name: str, doubts: Doubts) -> dict[str, str]:
    """Map the labels that are to take the letter case of a commoner one to that label."""
    usual = usual_spellings(counts, of_analytes=role_of(name) == "quantity")
    changes = {label: spelling for label, spelling in usual.items() if spelling != label}
    if not changes:
        return {}
    finding = tr(
        "Some labels of {name} differ only in letter case: {labels}.",
        name=name,
        labels=listing([f"{label} → {spelling}" for label, spelling in changes.items()]),
    )
    return changes if doubts.put_right(finding, tr("Each took the commoner spelling.")) else {}


def in_order(labels: Sequence[str]) -> list[str]:
    """Sort `labels` as numbers, dates or months if all are such, and otherwise as text.

    Digits within a text count as numbers.

    >>> in_order(["T10", "T2"]), in_order(["01/2024", "12/2023"])
    (['T2', 'T10'], ['12/2023', '01/2024'])
    >>> in_order(["abril", "Fev", "jan"]), in_order(["2,5", "-3"])
    (['jan', 'Fev', 'abril'], ['-3', '2,5'])
    >>> in_order(["fev/24", "dez/23", "jan/24"])
    ['dez/23', 'jan/24', 'fev/24']
    >>> in_order(["2 Feb 2024", "Jan 15, 2024", "3 de janeiro de 2024"])
    ['3 de janeiro de 2024', 'Jan 15, 2024', '2 Feb 2024']
    """
    # Each way gives a key for every label, or None for one that cannot be read so.
    ways_to_sort: list[Sequence[object]] = [
        [with_mark(label, ".") for label in labels],
        [with_mark(label, ",") for label in labels],
        _dates_in_figures(labels),
        [_date_with_month_name(plain(label)) for label in labels],
        [re.sub(r"[0-9]+", lambda digits: digits[0].zfill(20), plain(label)) for label in labels],
    ]
    keys = next(keys for keys in ways_to_sort if None not in keys)
    return [label for _, label in sorted(zip(keys, labels))]


def _dates_in_figures(labels: Sequence[str]) -> Sequence[tuple[int, int, int] | None]:
    """Return the year, month and day of each label, or None for all unless all are such dates."""
    matches = filter(None, map(_DATE.fullmatch, labels))
    dates = [[int(part or 0) for part in match.groups()] for match in matches]
    if len(dates) < len(labels):
        return [None] * len(labels)
    if any(second > 12 for _, second, _ in dates):
        return [(year, month, day) for month, day, year in dates]
    return [(year, month, day) for day, month, year in dates]


def _date_with_month_name(label: str) -> tuple[int, int, int] | None:
    """Return the year, month and day, with 0 for what is left out. A lone number is the year."""
    words = [word for word in re.findall(r"[a-z]+", label) if word != "de"]
    numbers = re.findall(r"[0-9]+", label)
    month = month_number(words[0]) if len(words) == 1 else 0
    if not month or len(numbers) > 2:
        return None
    year_last = sorted(numbers, key=lambda digits: len(digits) == 4)
    day, year = map(int, ["0", "0", *year_last][-2:])
    return year, month, day


def safe_names(texts: Iterable[str], longest: int = 60, any_alphabet: bool = False) -> list[str]:
    """Turn `texts` into names of letters, digits, - and _, which differ in more than letter case.

    The letters are those of ASCII, as the fields of a shapefile need them, or of `any_alphabet`.

    >>> safe_names(["Ca/Mg", "ca mg", "Matéria orgânica (%)", "../", "NUL"])
    ['ca_mg', 'ca_mg_2', 'materia_organica', 'map', 'nul_']
    >>> safe_names(["α-HCH", "β-HCH", "Свинец (µg)"], any_alphabet=True)
    ['α-hch', 'β-hch', 'свинец_g']
    """
    # The micro sign belongs to a unit, and tells no two analytes apart.
    unfit = re.compile(r"(?:[^\w-]|[_μ])+" if any_alphabet else r"[^a-z0-9-]+")
    names: dict[str, None] = {}  # A set that keeps its order.
    for text in texts:
        letters = unfit.sub("_", unicodedata.normalize("NFC", plain(text)))[:longest]
        # File systems limit the bytes of a name, and a letter may take four.
        stem = letters.encode()[: 3 * longest].decode(errors="ignore").strip("_-") or "map"
        if _RESERVED.fullmatch(stem):
            stem += "_"
        name = stem
        number = 1
        while name in names:
            number += 1
            name = f"{stem}_{number}"
        names[name] = None
    return list(names)

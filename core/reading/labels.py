"""Users' labels: read, put in order, and made into names that files and fields can have."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from ..arrays import Array
from ..messages import listing, tr
from ..monitor import Monitor
from .columns import Reading, read_numbers
from .dates import MONTHS
from .doubts import Doubts
from .names import plain
from .numbers import tidy, with_mark
from .others import role_of
from .spellings import usual_spellings

_DATE = re.compile(r"(?:([0-9]{1,2})[/.-])?([0-9]{1,2})[/.-]([0-9]{4})")
# Windows keeps these for its devices, whatever the extension.
_RESERVED = re.compile(r"con|prn|aux|nul|(com|lpt)[0-9]", re.IGNORECASE)


def read_labels(
    cells: Sequence[object], name: str, reading: Reading, monitor: Monitor
) -> tuple[Array, Array]:
    """The labels, as numbers if all are, and which rows have one."""
    if set(map(type, cells)) <= {float, int, type(None)}:
        values = read_numbers(cells, name, reading, monitor)[0]
        return values, np.isfinite(values)
    raw = ["" if cell is None else str(cell) for cell in cells]
    cleaned = {
        text: " ".join(unicodedata.normalize("NFC", tidy(text)).split()) for text in set(raw)
    }
    changed = sum(bool(cleaned[text]) and cleaned[text] != text for text in raw)
    if changed:
        monitor.warn(
            tr(
                "Stray spaces were removed from, or accents unified in, {count} [label|labels] of {name}.",
                count=changed,
                name=name,
            )
        )
    absent = {
        "",
        "NA",
        "N/A",
        "#N/A",
        "#N/D",
        "NULL",
        "<Null>",
        "<Nulo>",
        "NaN",
        "" if reading.nodata is None else f"{reading.nodata + 0.0:.12g}",
    }
    labels = sorted(set(cleaned.values()) - absent)
    if set(cleaned.values()) & {"NA", "N/A", "NULL"}:
        monitor.warn(
            tr(
                'Labels such as "NA" in {name} are taken as missing. Rename the class if it is one.',
                name=name,
            )
        )
    counts = Counter(cleaned[text] for text in raw)
    usual = usual_spellings({label: counts[label] for label in labels}, role_of(name) == "quantity")
    strays = [f"{label} → {usual[label]}" for label in labels if usual[label] != label]
    finding = tr(
        "Some labels of {name} differ only in letter case: {labels}.",
        name=name,
        labels=listing(strays),
    )
    if strays and Doubts(monitor, reading.as_given).put_right(
        finding, tr("Each took the commoner spelling.")
    ):
        cleaned = {text: usual.get(label, label) for text, label in cleaned.items()}
    if any("\ufffd" in label for label in labels):
        monitor.warn(
            tr(
                "Some labels have unreadable letters. Set the layer's encoding under Layer Properties, Source."
            )
        )
    texts = np.array([cleaned[text] for text in raw], dtype=str)
    present = np.isin(texts, labels)
    # Text files have no types, and their codes 1, 2 … 10 should sort and be kept as numbers.
    if (
        reading.untyped
        and labels
        and all(re.fullmatch(r"0|-?[1-9][0-9]{0,8}", label) for label in labels)
    ):
        return np.where(present, texts, "0").astype(np.int64), present
    return texts, present


def in_order(labels: Sequence[str]) -> list[str]:
    """As numbers, as dates or as months if all are such, and otherwise as text in which digits count as numbers.

    >>> in_order(["T10", "T2"]), in_order(["01/2024", "12/2023"])
    (['T2', 'T10'], ['12/2023', '01/2024'])
    >>> in_order(["abril", "Fev", "jan"]), in_order(["2,5", "-3"])
    (['jan', 'Fev', 'abril'], ['-3', '2,5'])
    >>> in_order(["fev/24", "dez/23", "jan/24"]), in_order(["2 Feb 2024", "Jan 15, 2024", "3 de janeiro de 2024"])
    (['dez/23', 'jan/24', 'fev/24'], ['3 de janeiro de 2024', 'Jan 15, 2024', '2 Feb 2024'])
    """
    dates = [
        [int(part or 0) for part in found.groups()]
        for found in map(_DATE.fullmatch, labels)
        if found
    ]
    month_first = any(month > 12 for _, month, _ in dates)
    keys: list[list[object]] = [
        [with_mark(label, ".") for label in labels],
        [with_mark(label, ",") for label in labels],
        [(year, day, month) if month_first else (year, month, day) for day, month, year in dates],
        [_with_month_name(plain(label)) for label in labels],
        [re.sub(r"[0-9]+", lambda digits: digits[0].zfill(20), plain(label)) for label in labels],
    ]
    complete = next(some for some in keys if len(some) == len(labels) and None not in some)
    return [label for _, label in sorted(zip(complete, labels))]


def _with_month_name(label: str) -> tuple[int, int, int] | None:
    """The year, the month and the day, where a missing one is 0. A lone number is taken as the year."""
    words, numbers = (
        [word for word in re.findall(r"[a-z]+", label) if word != "de"],
        re.findall(r"[0-9]+", label),
    )
    months = [
        number
        for number, month in enumerate(MONTHS)
        if len(words) == 1 and re.match(month, words[0])
    ]
    if not months or len(numbers) > 2:
        return None
    day, year = map(int, ["0", "0", *sorted(numbers, key=lambda digits: len(digits) == 4)][-2:])
    return year, months[0], day


def safe_names(texts: Iterable[str], longest: int = 60, any_alphabet: bool = False) -> list[str]:
    """Turn `texts` into names of letters, digits, - and _, which are distinct even where letter case is ignored.

    The letters are those of ASCII, as the fields of a shapefile need them, or else of `any_alphabet`.

    >>> safe_names(["Ca/Mg", "ca mg", "Matéria orgânica (%)", "../", "NUL"])
    ['ca_mg', 'ca_mg_2', 'materia_organica', 'map', 'nul_']
    >>> safe_names(["α-HCH", "β-HCH", "Свинец (µg)"], any_alphabet=True)
    ['α-hch', 'β-hch', 'свинец_g']
    """
    # The micro sign belongs to a unit, and tells no two analytes apart.
    unfit = re.compile(r"(?:[^\w-]|[_μ])+" if any_alphabet else r"[^a-z0-9-]+")
    names: dict[str, None] = {}
    for text in texts:
        letters = unfit.sub("_", unicodedata.normalize("NFC", plain(text)))[:longest]
        base = letters.encode()[: 3 * longest].decode(errors="ignore").strip("_-") or "map"
        base += "_" * bool(_RESERVED.fullmatch(base))
        name, number = base, 1
        while name in names:
            number += 1
            name = f"{base}_{number}"
        names[name] = None
    return list(names)

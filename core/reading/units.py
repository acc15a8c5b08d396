"""Units of measurement as laboratories write them, and the factors between those of one quantity."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

from .names import plain

# Each unit with its size in the first of its quantity.
_MASSES = {
    "g": 1,
    "kg": 1e3,
    "dag": 10,
    "mg": 1e-3,
    "ug": 1e-6,
    "mcg": 1e-6,
    "ng": 1e-9,
    "pg": 1e-12,
    "t": 1e6,
}
_MASSES |= {"ton": 1e6, "lb": 453.59237, "lbs": 453.59237}
_VOLUMES = {
    "l": 1,
    "dm3": 1,
    "litre": 1,
    "liter": 1,
    "litro": 1,
    "ml": 1e-3,
    "cm3": 1e-3,
    "dl": 0.1,
    "m3": 1e3,
}
_LENGTHS = {"m": 1, "mm": 1e-3, "cm": 1e-2, "dm": 0.1, "km": 1e3, "ft": 0.3048, "in": 0.0254}
_AREAS = {"m2": 1, "ha": 1e4, "km2": 1e6, "ac": 4046.8564224, "acre": 4046.8564224}
_TIMES: dict[str, float] = {"s": 1, "min": 60, "h": 3600, "d": 86_400, "day": 86_400, "dia": 86_400}
_SIZES: dict[str, dict[str, float]] = {
    "mass": _MASSES,
    "volume": _VOLUMES,
    "length": _LENGTHS,
    "area": _AREAS,
    "time": _TIMES,
    "moles": {"mol": 1, "mmol": 1e-3, "umol": 1e-6, "nmol": 1e-9},
    "charge": {
        "molc": 1,
        "eq": 1,
        "cmolc": 1e-2,
        "cmol": 1e-2,
        "mmolc": 1e-3,
        "meq": 1e-3,
        "ueq": 1e-6,
    },
    "activity": {"bq": 1, "kbq": 1e3, "mbq": 1e-3, "pci": 0.037},
    "count": {"cfu": 1, "ufc": 1, "mpn": 1, "nmp": 1},
    "pressure": {"pa": 1, "hpa": 100, "mbar": 100, "kpa": 1e3, "mpa": 1e6, "bar": 1e5},
    "share": {"%": 1e-2, "‰": 1e-3, "ppm": 1e-6, "ppb": 1e-9},
    # A bushel and a sack weigh what the crop does, and there are two ounces and three tons.
    "bushels": {"bu": 1},
    "sacks": {"sc": 1, "saca": 1, "sacas": 1},
    "ounces": {"oz": 1},
    "turbidity": {"ntu": 1, "unt": 1},
    "angle": {"°": 1},
}
_CONDUCTANCES = {
    "s": 1,
    "ds": 0.1,
    "ms": 1e-3,
    "us": 1e-6,
    "umho": 1e-6,
    "umhos": 1e-6,
    "mmho": 1e-3,
    "mmhos": 1e-3,
}
# The size of a degree, and the temperature of its zero in kelvins.
_TEMPERATURES = {"°c": (1.0, 273.15), "°f": (5 / 9, 459.67 * 5 / 9), "k": (1.0, 0.0)}
_SPELLINGS = {
    r"met(?:er|re|ro)s?": "m",
    r"f[oe]{2}t|pes": "ft",
    r"inch(?:es)?": "in",
    r"pct|percent|porcento": "%",
    r"(?:°|o|deg|degrees?|graus?)?(?:c|celsius)": "°c",
    r"(?:°|o|deg|degrees?|graus?)?(?:f|fahrenheit)": "°f",
    r"deg|degrees?|graus?": "°",
    # Megagrams, for nobody spreads milligrams over a hectare.
    r"mg/ha": "t/ha",
}
_CONTENT_AND_BASIS = re.compile(r"(\S+?/[^\s(,-]+|\S+ \w+-[13]|pp[mb])[\s(,-]+(.+)", re.IGNORECASE)
_NUMBER_AND_UNIT = re.compile(r"(.*?[0-9][.,]?) ?((?:[^\W\d]|[%‰°]).{0,15})")


@dataclass(frozen=True)
class Unit:
    """A unit of a `quantity`, with its `size` and its `zero` in that quantity's base unit.

    A content may state its `basis`, such as "dry weight" or "as N", and converts only to one on the same basis.
    """

    quantity: str
    size: float
    zero: float = 0.0
    basis: str = ""

    def conversion_to(self, other: Unit) -> tuple[float, float] | None:
        """Return the factor and the offset that turn a value into the `other` unit, or None if none is known.

        >>> unit_of("µg/l").conversion_to(unit_of("mg L-1")), unit_of("mg/kg").conversion_to(unit_of("mg/L"))
        ((0.001, 0.0), None)
        """
        if self.basis != other.basis:
            return None
        if not _SAME_QUANTITY.get(self.quantity, {self.quantity}) & _SAME_QUANTITY.get(
            other.quantity, {other.quantity}
        ):
            return None
        return float(f"{self.size / other.size:.12g}"), (self.zero - other.zero) / other.size


# Laboratories write ppm for mg/kg of soil and for mg/L of water, and take a dm³ of soil for a kilogram. A ppm of air is
# no fixed mass in a cubic metre.
_SAME_QUANTITY = {
    "share": {"in soil", "in water"},
    "mass/mass": {"in soil"},
    "mass/dm3": {"in soil", "in water"},
    "mass/litre": {"in water", "in air"},
    "mass/m3": {"in air"},
    "charge/mass": {"charge in soil"},
    "charge/dm3": {"charge in soil", "charge in water"},
    "charge/litre": {"charge in water"},
}


def spelled(text: str) -> str:
    """Return the one spelling of a unit, whether or not it is known.

    >>> spelled("mg L⁻¹"), spelled("µS/cm"), spelled("Metres"), spelled("ºC")
    ('mg/l', 'us/cm', 'm', '°c')
    """
    short = plain(text).replace("μ", "u").replace("−", "-").replace("^", "")
    short = re.sub(
        r"[ .·*]([a-z]+)-([123])$", lambda found: f"/{found[1]}{found[2].strip('1')}", short
    )
    short = short.replace(" ", "").rstrip(".")
    return next(
        (unit for pattern, unit in _SPELLINGS.items() if re.fullmatch(pattern, short)), short
    )


def unit_of(text: str) -> Unit | None:
    """Return the unit that `text` names, or None if it names none that is known."""
    unit = _without_basis(spelled(text))
    content = _CONTENT_AND_BASIS.fullmatch(text.strip())
    if unit is None and content and (unit := _without_basis(spelled(content[1]))):
        return replace(unit, basis=re.sub(r"\W", "", plain(content[2])))
    return unit


def _without_basis(short: str) -> Unit | None:
    if short in _TEMPERATURES:
        return Unit("temperature", *_TEMPERATURES[short])
    above, slash, below = short.partition("/")
    if not slash:
        return _simple(above)
    if above in _CONDUCTANCES and below in _LENGTHS:
        return Unit("conductivity", _CONDUCTANCES[above] / _LENGTHS[below])
    hundreds = 100 if below.startswith("100") else 1
    below = below.removeprefix("100")
    amount, per = _simple(above), _simple(below)
    if amount is None or per is None:
        return None
    size = amount.size / (hundreds * per.size)
    if per.quantity == "volume" and amount.quantity in ("mass", "charge"):
        medium = {"dm3": "dm3", "cm3": "dm3", "m3": "m3"}.get(below, "litre")
        return Unit(f"{amount.quantity}/{medium}", size / _MASSES["kg"])
    return Unit(f"{amount.quantity}/{per.quantity}", size)


def _simple(short: str) -> Unit | None:
    return next(
        (Unit(quantity, sizes[short]) for quantity, sizes in _SIZES.items() if short in sizes), None
    )


def conversion(source: str, target: str) -> tuple[float, float] | None:
    """Return the factor and the offset from one written unit to another, or None if none is known."""
    if spelled(source) == spelled(target):
        return 1.0, 0.0
    source_unit, target_unit = unit_of(source), unit_of(target)
    return source_unit.conversion_to(target_unit) if source_unit and target_unit else None


def split_unit(text: str) -> tuple[str, str]:
    """Part a cell into its number, with any qualifier, and the unit after it, which may be empty.

    >>> split_unit("22.3%"), split_unit("<0,5 mg/L"), split_unit("2B"), split_unit("1t")
    (('22.3', '%'), ('<0,5', 'mg/L'), ('2B', ''), ('1t', ''))
    """
    found = _NUMBER_AND_UNIT.fullmatch(text)
    # A lone letter more often belongs to a label, as in 2C, or is a laboratory's remark.
    if (
        found is None
        or (len(found[2]) == 1 and found[2].isalpha() and found[2] != "m")
        or not unit_of(found[2])
    ):
        return text, ""
    return found[1], found[2]


def unit_in_name(name: str) -> str:
    """Return the unit that the name of a column gives in brackets, if any."""
    found = re.search(r"[(\[]([^()\[\]]+)[)\]]\s*$", name)
    return found[1].strip() if found and unit_of(found[1]) else ""

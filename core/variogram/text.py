"""The text form of models: `nugget(0.05) + spherical(0.59, 900, minor=450, azimuth=30)`."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Union

from .. import limits
from ..errors import InputError
from ..messages import excerpt, listing, tr
from .model import Structure, Variogram
from .shapes import UNBOUNDED

Models = Union[str, Variogram, Sequence[Union[str, Variogram]]]

_TERM = re.compile(r"([a-z]+)\(([^()]*)\)(\+(?!$)|$)")
_NUMBER = re.compile(r"[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)(e[+-]?[0-9]+)?")
_POSITIONAL = {
    "nugget": ("sill",),
    "spherical": ("sill", "range"),
    "exponential": ("sill", "range"),
    "gaussian": ("sill", "range"),
    "matern": ("sill", "range", "nu"),
    "hole": ("sill", "range"),
    "linear": ("slope",),
    "power": ("slope", "exponent"),
}
_EXAMPLE = "nugget(0.05) + spherical(0.59, 900, minor=450, azimuth=30)"


def parse_variogram(text: str) -> Variogram:
    """The model that `text` describes.

    >>> model = parse_variogram("Nugget(1) + spherical(4, 100)")
    >>> model.gamma([0, 50, 200]).tolist(), str(model)
    ([0.0, 3.75, 5.0], 'nugget(1) + spherical(4, 100)')
    """
    nuggets, terms = parse_terms(text)
    nugget = sum(nuggets) if min(nuggets, default=0) >= 0 else float("nan")
    return Variogram(nugget + 0.0, tuple(replace(unit, sill=sill) for sill, unit in terms))


def parse_terms(text: str) -> tuple[list[float], list[tuple[float, Structure]]]:
    """The nuggets, and each other sill with its structure at a sill of 1. The sills may be of either sign."""
    # A space between digits is a slip, and closing it up would make another number.
    compact = "".join(re.sub(r"(?<=[0-9.])\s+(?=[0-9.])", "_", text.lower()).split()).replace(
        "é", "e"
    )
    nuggets, terms, position = [], [], 0
    while position < len(compact) or not position:
        term = _TERM.match(compact, position)
        if not term:
            raise _unreadable(
                compact[position:], tr("Write terms such as name(numbers), joined by +.")
            )
        numbers = _arguments(term[1], term[2])
        if term[1] == "nugget":
            nuggets.append(numbers["sill"])
        else:
            terms.append(
                (numbers["slope" if term[1] in UNBOUNDED else "sill"], _structure(term[1], numbers))
            )
        position = term.end()
    return nuggets, terms


def as_models(models: Models) -> tuple[Variogram, ...]:
    """One or several models, given as objects or as text with `;` between them."""
    if isinstance(models, str):
        models = models.strip().removesuffix(";").split(";")
    listed = [models] if isinstance(models, Variogram) else list(models)
    if not 0 < len(listed) <= limits.CUTOFFS:
        raise InputError(tr("Give from 1 to {limit} variogram models.", limit=limits.CUTOFFS))
    return tuple(
        model if isinstance(model, Variogram) else parse_variogram(model) for model in listed
    )


def one_for_each(models: Models, count: int) -> tuple[Variogram, ...]:
    """`count` models: those given, or the single one given, repeated."""
    parsed = as_models(models)
    if len(parsed) not in (1, count):
        raise InputError(
            tr(
                "There are {given} variogram [model|models] for {count} variables, cut-offs or classes. Give one "
                "model for each, separated by semicolons, or a single one for all.",
                given=len(parsed),
                count=count,
            )
        )
    return parsed * (count // len(parsed))


def models_text(models: Sequence[Variogram]) -> str:
    return str(models[0]) if len(set(models)) == 1 else "; ".join(map(str, models))


def _arguments(shape: str, text: str) -> dict[str, float]:
    term = f"{shape}({text})"
    if shape not in _POSITIONAL:
        raise _unreadable(
            term, tr("The known structures are: {names}.", names=listing(_POSITIONAL))
        )
    positional = _POSITIONAL[shape]
    directional = (
        ()
        if shape == "nugget"
        else ("ratio", "azimuth")
        if shape in UNBOUNDED
        else ("minor", "ratio", "azimuth")
    )
    in_depth = () if shape in ("nugget", *UNBOUNDED) else ("vertical", "plunge", "roll")
    usage = tr(
        "It takes {arguments}, with a point as the decimal mark.",
        arguments=", ".join(
            [
                *positional,
                *(f"[{name}=…]" for name in directional + in_depth * ("vertical" in text)),
            ]
        ),
    )
    numbers: dict[str, float] = {}
    for index, argument in enumerate(text.split(",")):
        name, named, number = argument.rpartition("=")
        if not named and index < len(positional):
            name = positional[index]
        endless = number == "inf" and name in ("range", "minor", "vertical") and "vertical=" in text
        if (
            name not in positional + directional + in_depth
            or name in numbers
            or not (endless or _NUMBER.fullmatch(number))
        ):
            raise _unreadable(term, usage)
        numbers[name] = float(number)
    if set(positional) - {"nu"} - set(numbers) or {"minor", "ratio"} <= set(numbers):
        raise _unreadable(term, usage)
    if {"plunge", "roll"} & set(numbers) and "vertical" not in numbers:
        raise _unreadable(term, tr("A plunge or a roll needs vertical=… beside it."))
    if "azimuth" in numbers and not {"minor", "ratio", "plunge", "roll"} & set(numbers):
        raise _unreadable(term, tr("An azimuth needs minor=… or ratio=… beside it."))
    return numbers


def _structure(shape: str, numbers: dict[str, float]) -> Structure:
    reach = numbers.get("range", 1.0)
    return Structure(
        shape,
        1.0,
        reach,
        numbers["ratio"] * reach if "ratio" in numbers else numbers.get("minor"),
        numbers.get("azimuth", 0.0),
        numbers.get("nu", 1.5) if shape == "matern" else numbers.get("exponent", 0.0),
        numbers.get("vertical"),
        numbers.get("plunge", 0.0),
        numbers.get("roll", 0.0),
    )


def _unreadable(part: str, advice: str) -> InputError:
    return InputError(
        tr(
            'Cannot read the variogram at "{part}". {advice} Example: {example}',
            part=excerpt(part),
            advice=advice,
            example=_EXAMPLE,
        )
    )

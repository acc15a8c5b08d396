"""The variogram model file: JSON that `fitvariogram` writes and the other algorithms read."""

from __future__ import annotations

import json
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from .. import limits
from ..errors import InputError
from ..messages import listing, tr
from ..monitor import Monitor
from .coregionalisation import Coregionalisation
from .model import Variogram
from .text import as_models, parse_variogram

FORMAT = "indikrig-variogram"
FORMAT_VERSION = 4
VARIABLES = ("values", "indicators", "categories")
TRANSFORMS = ("none", "root", "logarithm", "scores")
_UNIT_SYMBOLS = {
    "meters": "m",
    "feet": "ft",
    "foot": "ft",
    "yards": "yd",
    "miles": "mi",
    "chains": "chain",
    "links": "link",
    "<unknown>": "",
}


@dataclass(frozen=True)
class ModelFile:
    """Models, and what they are models of.

    `variable` is one of values, indicators and categories; the last two have a model for each of `cutoffs` or
    `labels`. `units` are those of the distances, or empty if unknown. `logarithm`, `trend` and the number of
    `covariates` say what was done to values before they were fitted, and `barriers` that distances went round some.

    Models of indicators or classes that were `fitted`, and not typed, are used just as a run uses its own fit.
    For indicators, `automatic_cutoffs` says that nobody chose the cut-offs, so that a run may add some in the tails.
    `gaussian` is the model of the scores under `transform`, which is none, root, logarithm or scores.

    For cokriging, `coregionalisation` is that of the field and the `secondary` variables. `models` then holds the
    field's own, so that the file serves plain kriging too.
    """

    variable: str
    models: tuple[Variogram, ...]
    cutoffs: tuple[float, ...] = ()
    labels: tuple[str, ...] = ()
    field: str = ""
    units: str = ""
    logarithm: bool = False
    trend: int = 0
    covariates: int = 0
    fitted: bool = False
    automatic_cutoffs: bool = False
    gaussian: Variogram | None = None
    transform: str = ""
    secondary: tuple[str, ...] = ()
    coregionalisation: Coregionalisation | None = None
    barriers: bool = False

    @property
    def in_depth(self) -> bool:
        return any(model.in_depth for model in self.models)

    def for_secondary(self, names: Sequence[str], monitor: Monitor) -> Coregionalisation:
        """The model of the field with the variables `names`: some of its own in any order, or as many others."""
        if self.coregionalisation is not None and set(names) <= set(self.secondary):
            return self.coregionalisation.among(
                [0, *(1 + self.secondary.index(name) for name in names)]
            )
        if (
            self.coregionalisation is None
            or len(names) != len(self.secondary)
            or set(names) & set(self.secondary)
        ):
            raise InputError(
                tr(
                    "The model file has no cross-variograms for {names}. Fit it again with these SECONDARY_FIELDS.",
                    names=listing(names),
                )
            )
        monitor.warn(
            tr(
                "The model file was fitted to the field {has}, and is used for {needs}. Check that their units agree.",
                has=listing(self.secondary),
                needs=listing(names),
            )
        )
        return self.coregionalisation

    def of_classes(self, labels: Sequence[str]) -> tuple[Variogram, ...]:
        unknown = [label for label in labels if label not in self.labels]
        if unknown:
            raise InputError(
                tr(
                    "The model file has no model for the classes {labels}. Fit it to these samples.",
                    labels=listing(unknown),
                )
            )
        return tuple(self.models[self.labels.index(label)] for label in labels)

    def to_json(self) -> str:
        stored = {
            "format": FORMAT,
            "version": FORMAT_VERSION,
            **vars(self),
            "models": [str(model) for model in self.models],
            "gaussian": str(self.gaussian or ""),
            "coregionalisation": str(self.coregionalisation),
        }
        return json.dumps(stored, indent=2, ensure_ascii=False) + "\n"

    @classmethod
    def read(cls, path: str | Path) -> ModelFile:
        try:
            with open(path, "rb") as stream:
                content = stream.read(limits.MODEL_BYTES + 1)
        except (OSError, ValueError) as error:
            raise InputError(
                tr("Cannot open the model file {path}. Check that it exists.", path=path)
            ) from error
        if len(content) > limits.MODEL_BYTES:
            raise _not_a_model(tr("it is larger than {limit} bytes", limit=limits.MODEL_BYTES))
        return cls.from_json(content)

    @classmethod
    def from_json(cls, content: str | bytes) -> ModelFile:
        try:
            stored = json.loads(content)
        except (ValueError, RecursionError) as error:
            raise _not_a_model(tr("it is not valid JSON")) from error
        if not isinstance(stored, dict) or stored.get("format") != FORMAT:
            raise _damaged("format")
        if _entry(stored, "version", int) > FORMAT_VERSION:
            raise InputError(
                tr("This file was written by a newer IndiKrig. Update the plugin to open it.")
            )
        file = cls(
            _entry(stored, "variable", str),
            as_models(_entries(stored, "models", str)),
            tuple(_finite(cutoff) for cutoff in _entries(stored, "cutoffs", (int, float))),
            tuple(_entries(stored, "labels", str)),
            _entry(stored, "field", str, ""),
            _entry(stored, "units", str, ""),
            _entry(stored, "logarithm", bool, False),
            _entry(stored, "trend", int, 0),
            _entry(stored, "covariates", int, 0),
            _entry(stored, "fitted", bool, False),
            _entry(stored, "automatic_cutoffs", bool, False),
            parse_variogram(stored["gaussian"]) if _entry(stored, "gaussian", str, "") else None,
            _entry(stored, "transform", str, ""),
            barriers=_entry(stored, "barriers", bool, False),
        )
        if secondary := tuple(_entries(stored, "secondary", str)):
            joint = Coregionalisation.parse(
                _entry(stored, "coregionalisation", str), [file.field, *secondary]
            )
            file = replace(file, secondary=secondary, coregionalisation=joint)
        if file.gaussian and file.transform not in TRANSFORMS:
            raise _damaged("transform")
        if file.variable not in VARIABLES:
            raise _damaged("variable")
        if (
            len(file.models)
            != (1, len(file.cutoffs), len(file.labels))[VARIABLES.index(file.variable)]
        ):
            raise _damaged("models")
        return file


def unit_symbol(name: str) -> str:
    """One spelling for each unit, whichever version of QGIS named it. Its variants differ by millionths.

    >>> unit_symbol("feet us survey"), unit_symbol("meters"), unit_symbol("<unknown>")
    ('ft', 'm', '')
    """
    word = (name.lower().split() or [""])[0]
    return _UNIT_SYMBOLS.get(word, word)


def _entry(stored: dict[str, Any], name: str, kind: type, default: object = None) -> Any:
    value = stored.get(name, default)
    if not isinstance(value, kind):
        raise _damaged(name)
    return value


def _entries(stored: dict[str, Any], name: str, kind: type | tuple[type, ...]) -> list[Any]:
    values = _entry(stored, name, list, [])
    if not all(isinstance(value, kind) for value in values):
        raise _damaged(name)
    return values


def _finite(number: float) -> float:
    if not abs(number) < 1e300 or math.isnan(number):
        raise _damaged("cutoffs")
    return float(number)


def _damaged(name: str) -> InputError:
    return _not_a_model(tr('its entry "{name}" is missing or wrong', name=name))


def _not_a_model(reason: str) -> InputError:
    return InputError(
        tr(
            "This is not a usable variogram model file: {reason}. Make one with Fit variogram.",
            reason=reason,
        )
    )

"""The values that a tool was called with, read by the names of its parameters.

Only the tools and `algorithms/parameters` use them. Every other step is handed typed settings.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any, TypeVar

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingParameterDefinition,
    QgsProperty,
)
from qgis.PyQt.QtCore import QVariant

from ...core import InputError
from ...core.messages import excerpt, labelling, listing, named, shown, tr
from ...core.reading.numbers import may_be_misread, parse_list, parse_typed
from .lookups import Lookups
from .run import FeedbackMonitor, Run

T = TypeVar("T")
_TRUTH_OF_WORD = {
    **dict.fromkeys(("true", "1", "yes", "on", "sim"), True),
    **dict.fromkeys(("false", "0", "no", "off", "não", "nao"), False),
}


class Arguments:
    """The parameters of one call of an algorithm, as Python values.

    It reads the raw values, because QGIS turns an omitted number into 0, `1,5` into 0 and `no`
    into true. A parameter that the algorithm lacks reads as one that was left empty, so tools
    that offer only part of a topic share its reader.
    """

    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
        lookups: Lookups | None = None,
    ) -> None:
        self.algorithm = algorithm
        self.parameters = parameters
        self.context = context
        self._lookups = lookups
        self._log = FeedbackMonitor(feedback)
        self._implied = {
            definition.name(): definition for definition in getattr(algorithm, "implied", list)()
        }

    @contextmanager
    def running(self) -> Iterator[Run]:
        """Start the run of this call, during which messages give parameters their labels."""
        definitions = self.algorithm.parameterDefinitions()
        labels = {definition.name(): label_of(definition) for definition in definitions}
        with labelling(labels), Run(self.context, self._log, self.flag("AS_GIVEN")) as run:
            yield run

    @cached_property
    def lookups(self) -> Lookups:
        """Return the layers that are named. Off the project's thread, they must be passed in."""
        return self._lookups or Lookups(self.algorithm, self.parameters, self.context)

    def offers(self, name: str) -> bool:
        """Tell whether the algorithm has a parameter of that name."""
        return self.algorithm.parameterDefinition(name) is not None

    def raw(self, name: str) -> Any:
        """Return the value that was given, else the default, else None."""
        definition = self.algorithm.parameterDefinition(name)
        if definition is None:
            return self._implied[name].defaultValue() if name in self._implied else None
        value = self.parameters.get(name)
        if isinstance(value, QgsProperty):
            value = value.value(self.context.expressionContext())[0]
        if _is_blank(value):
            value = definition.defaultValue()
        return None if _is_blank(value) else value

    def given(self, name: str) -> bool:
        """Tell whether the parameter has a value, which may be its default."""
        return self.raw(name) is not None

    def text(self, name: str) -> str:
        """Return the value as text, which is empty if there is none."""
        value = self.raw(name)
        if isinstance(value, (list, tuple)):
            return " ".join(map(str, value))
        return "" if value is None else str(value)

    def fields(self, name: str) -> list[str]:
        """Return the names of fields, given as a list or with semicolons between them."""
        value = self.raw(name)
        if isinstance(value, (list, tuple)):
            return [str(field) for field in value if not _is_blank(field)]
        return [field.strip() for field in self.text(name).split(";") if field.strip()]

    def numbers(self, name: str) -> list[float]:
        """Return a typed list of numbers, and tell the log how a doubtful one was read."""
        text = self.text(name)
        numbers = parse_list(text, name)
        if may_be_misread(text):
            self._log.warn(
                tr(
                    '"{text}" in {name} is read as {numbers}. If that is wrong, separate the '
                    "numbers by spaces, and do not group their thousands.",
                    text=excerpt(text),
                    name=named(name),
                    numbers=listing(map(shown, numbers)),
                )
            )
        elif len(numbers) == 1 and "," in text and abs(numbers[0]) >= 1:
            self._log.info(
                tr('"{text}" in {name} is read as one number.', text=text.strip(), name=named(name))
            )
        return numbers

    def number(self, name: str) -> float | None:
        """Return a number within the parameter's limits, or None if it was left empty."""
        if not self.given(name):
            return None
        value = parse_typed(self.text(name), name)
        definition = self.algorithm.parameterDefinition(name)
        if definition.type() == "number" and value < definition.minimum():
            raise InputError(
                tr(
                    "{name} must be at least {limit:g}, and is {value:g}.",
                    name=named(name),
                    limit=definition.minimum(),
                    value=value,
                )
            )
        if definition.type() == "number" and value > definition.maximum():
            raise InputError(
                tr(
                    "{name} must be at most {limit:g}, and is {value:g}.",
                    name=named(name),
                    limit=definition.maximum(),
                    value=value,
                )
            )
        return value

    def integer(self, name: str) -> int | None:
        """Return a whole number, or None if it was left empty."""
        value = self.number(name)
        if value is not None and not value.is_integer():
            raise InputError(
                tr(
                    "{name} must be a whole number, and is {value:g}.",
                    name=named(name),
                    value=value,
                )
            )
        return None if value is None else int(value)

    def choice(self, name: str, meanings: tuple[T, ...]) -> T:
        """Return the one of the `meanings` that is chosen, or the first if none is."""
        text = self.text(name).strip().removesuffix(".0") or "0"
        definition = self.algorithm.parameterDefinition(name) or self._implied.get(name)
        options = definition.options() if definition else [""]
        if text not in map(str, range(len(options))):
            listed = "; ".join(f"{index} {option}" for index, option in enumerate(options))
            raise InputError(
                tr(
                    '{name} takes the number of an option, and not "{text}": {options}.',
                    name=named(name),
                    text=excerpt(text),
                    options=listed,
                )
            )
        return meanings[int(text)]

    def optional_choice(self, name: str, meanings: tuple[T, ...]) -> T | None:
        """Return the one of the `meanings` that is chosen, or None if none is."""
        return self.choice(name, meanings) if self.given(name) else None

    def flag(self, name: str) -> bool:
        """Tell whether a box is ticked."""
        text = self.text(name).strip().lower() or "false"
        if text not in _TRUTH_OF_WORD:
            raise InputError(
                tr(
                    '{name} must be true or false, and not "{text}".',
                    name=named(name),
                    text=excerpt(text),
                )
            )
        return _TRUTH_OF_WORD[text]

    def plain_numbers(self) -> dict[str, float | None]:
        """Check the numbers, choices and flags, and return the numbers that were typed as text."""
        numbers = {}
        for definition in self.algorithm.parameterDefinitions():
            name = definition.name()
            kind = definition.type()
            if isinstance(self.parameters.get(name), QgsProperty):
                continue
            if kind == "number":
                numbers[name] = self.number(name)
            elif kind == "enum":
                self.choice(name, tuple(definition.options()))
            elif kind == "boolean":
                self.flag(name)
        return {
            name: value
            for name, value in numbers.items()
            if isinstance(self.parameters.get(name), str)
        }


def label_of(parameter: QgsProcessingParameterDefinition) -> str:
    """Return the label of a parameter, without the modes that it applies to."""
    return parameter.description().partition(" · ")[0]


def _is_blank(value: object) -> bool:
    """Tell whether a value is one of the ways in which QGIS passes an empty parameter."""
    if isinstance(value, list):
        # The modeler stores an empty list of fields as [""].
        return all(map(_is_blank, value))
    return (
        value is None
        or (isinstance(value, QVariant) and value.isNull())
        or (isinstance(value, str) and not value.strip("[] \t\n"))
    )

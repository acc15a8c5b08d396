"""One run of an algorithm: its parameters as Python values, its log and its threads."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, wait
from contextlib import contextmanager
from functools import cached_property
from typing import Any, TypeVar

from qgis.core import QgsApplication, QgsProcessingAlgorithm, QgsProcessingContext, QgsProcessingFeedback, QgsProperty
from qgis.PyQt.QtCore import QVariant

from ...core import Cancelled, InputError, Monitor
from ...core.messages import excerpt, tr
from ...core.reading.numbers import parse_list
from ...core.solver.tiles import thread_pool

T = TypeVar("T")

_FLAGS = {
    **dict.fromkeys(("true", "1", "yes", "on", "sim"), True),
    **dict.fromkeys(("false", "0", "no", "off", "não", "nao"), False),
}


class FeedbackMonitor(Monitor):
    def __init__(self, feedback: QgsProcessingFeedback) -> None:
        self._feedback = feedback
        self.warnings: list[str] = []

    def info(self, text: str) -> None:
        self._feedback.pushInfo(text)

    def warn(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings.append(text)
            self._feedback.pushWarning(text)

    def progress(self, fraction: float) -> None:
        self._feedback.setProgress(max(100 * fraction, self._feedback.progress()))
        if self._feedback.isCanceled():
            raise Cancelled

    def check(self) -> None:
        # qgis_process notices Ctrl-C only when it is told of progress.
        self.progress(0.0)


class Run:
    """Reads raw values, because QGIS turns an omitted number into 0, `1,5` into 0 and `no` into true."""

    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
    ) -> None:
        self.algorithm, self.parameters, self.context = algorithm, parameters, context
        self.log = FeedbackMonitor(feedback)
        self.monitor: Monitor = self.log

    def __enter__(self) -> Run:
        return self

    def __exit__(self, *_: object) -> None:
        if "pool" in vars(self):
            self.pool.shutdown(wait=False)

    @property
    def threads(self) -> int | None:
        """QGIS's setting, or None where it sets no limit."""
        most = self.context.maximumThreads() if hasattr(self.context, "maximumThreads") else QgsApplication.maxThreads()
        return most if most > 0 else None

    @cached_property
    def pool(self) -> Executor:
        return thread_pool(self.threads)

    def waiting_for(self, work: Callable[..., T], *arguments: object) -> T:
        """Does a step that cannot be interrupted on another thread, so that a cancel is still answered."""
        future = self.pool.submit(work, *arguments)
        while not wait([future], timeout=0.2).done:
            self.monitor.check()
        return future.result()

    @contextmanager
    def about(self, subject: str) -> Iterator[list[str]]:
        """Meanwhile every remark names its `subject`. Gives the list that the warnings are gathered in."""
        whole, first = self.monitor, len(self.log.warnings)
        self.monitor = whole.about(subject)
        warnings: list[str] = []
        try:
            yield warnings
        finally:
            self.monitor = whole
            warnings += [text.removeprefix(f"{subject}: ") for text in self.log.warnings[first:]]

    def raw(self, name: str) -> Any:
        """The value given, else the default; None if there is neither, or if the algorithm has no such parameter."""
        definition = self.algorithm.parameterDefinition(name)
        if definition is None:
            return None
        value = self.parameters.get(name)
        if isinstance(value, QgsProperty):
            value = value.value(self.context.expressionContext())[0]
        return next((one for one in (value, definition.defaultValue()) if not _blank(one)), None)

    def given(self, name: str) -> bool:
        return self.raw(name) is not None

    def text(self, name: str) -> str:
        value = self.raw(name)
        return "" if value is None else " ".join(map(str, value)) if isinstance(value, (list, tuple)) else str(value)

    def fields(self, name: str) -> list[str]:
        """The names of fields, as a list or with semicolons between them."""
        value = self.raw(name)
        return (
            []
            if value is None
            else list(map(str, value))
            if isinstance(value, (list, tuple))
            else [name.strip() for name in str(value).split(";") if name.strip()]
        )

    def numbers(self, name: str) -> list[float]:
        return parse_list(self.text(name), name)

    def number(self, name: str) -> float | None:
        if not self.given(name):
            return None
        text, definition = self.text(name).strip(), self.algorithm.parameterDefinition(name)
        if not re.fullmatch(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?", text) or not math.isfinite(
            float(text)
        ):
            raise InputError(
                tr(
                    '{name} must be a number with a decimal point, such as 1.5, and not "{text}".',
                    name=name,
                    text=excerpt(text),
                )
            )
        value = float(text)
        if definition.type() == "number" and value < definition.minimum():
            raise InputError(
                tr(
                    "{name} must be at least {limit:g}, and is {value:g}.",
                    name=name,
                    limit=definition.minimum(),
                    value=value,
                )
            )
        if definition.type() == "number" and value > definition.maximum():
            raise InputError(
                tr(
                    "{name} must be at most {limit:g}, and is {value:g}.",
                    name=name,
                    limit=definition.maximum(),
                    value=value,
                )
            )
        return value

    def integer(self, name: str) -> int | None:
        value = self.number(name)
        if value is not None and not value.is_integer():
            raise InputError(tr("{name} must be a whole number, and is {value:g}.", name=name, value=value))
        return None if value is None else int(value)

    def choice(self, name: str, meanings: tuple[T, ...]) -> T:
        """What the chosen option means, from one meaning for each option. The first if there is no such parameter."""
        text = self.text(name).strip().removesuffix(".0") or "0"
        definition = self.algorithm.parameterDefinition(name)
        options = definition.options() if definition else [""]
        if text not in map(str, range(len(options))):
            listed = "; ".join(f"{index} {option}" for index, option in enumerate(options))
            raise InputError(
                tr(
                    '{name} takes the number of an option, and not "{text}": {options}.',
                    name=name,
                    text=excerpt(text),
                    options=listed,
                )
            )
        return meanings[int(text)]

    def flag(self, name: str) -> bool:
        text = self.text(name).strip().lower() or "false"
        if text not in _FLAGS:
            raise InputError(tr('{name} must be true or false, and not "{text}".', name=name, text=excerpt(text)))
        return _FLAGS[text]

    def check_plain_values(self) -> None:
        for definition in self.algorithm.parameterDefinitions():
            name, kind = definition.name(), definition.type()
            if isinstance(self.parameters.get(name), QgsProperty):
                continue
            if kind == "number":
                self.number(name)
            elif kind == "enum":
                self.choice(name, tuple(definition.options()))
            elif kind == "boolean":
                self.flag(name)


def _blank(value: object) -> bool:
    return (
        value is None
        or (isinstance(value, QVariant) and value.isNull())
        or (isinstance(value, (str, list)) and not str(value).strip("[] \t\n"))
    )

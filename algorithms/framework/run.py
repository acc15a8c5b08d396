"""One run of an algorithm: its parameters as Python values, its log and its threads."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from concurrent.futures import Executor, wait
from contextlib import ExitStack, contextmanager
from contextvars import copy_context
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from qgis.core import (
    QgsApplication,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingParameterDefinition,
    QgsProperty,
)
from qgis.PyQt.QtCore import QVariant

from ...core import Cancelled, InputError, Monitor
from ...core.cache import sharing
from ...core.messages import excerpt, labelling, listing, named, shown, tr
from ...core.reading.doubts import Doubts
from ...core.reading.numbers import may_be_misread, parse_list, parse_typed
from ...core.threads import limited_to, thread_pool
from .lookups import Lookups

T = TypeVar("T")

_REPEATED_WARNINGS = 10
_FLAGS = {
    **dict.fromkeys(("true", "1", "yes", "on", "sim"), True),
    **dict.fromkeys(("false", "0", "no", "off", "não", "nao"), False),
}


class FeedbackMonitor(Monitor):
    def __init__(self, feedback: QgsProcessingFeedback) -> None:
        self._feedback = feedback
        self.warnings: list[str] = []
        self._summary: list[str] = []

    def summary(self, text: str) -> None:
        self._summary.append(text)

    def close(self, feedback: QgsProcessingFeedback) -> None:
        """Ends the log with the summary, and with the warnings again, which have scrolled out of sight."""
        if self._summary:
            feedback.pushInfo("\n" + tr("Summary"))
        for sentence in self._summary:
            feedback.pushInfo(sentence)
        if self.warnings:
            feedback.pushInfo("\n" + tr("Warnings of this run: {count}", count=len(self.warnings)))
        for warning in self.warnings[:_REPEATED_WARNINGS]:
            feedback.pushWarning(warning)
        if len(self.warnings) > _REPEATED_WARNINGS:
            feedback.pushInfo(tr("The others are further up."))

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


class _OfOneSubject(Monitor):
    """Passes all on to another monitor but the `warnings`, which it keeps."""

    def __init__(self, outer: Monitor) -> None:
        self._outer = outer
        self.warnings: list[str] = []

    def info(self, text: str) -> None:
        self._outer.info(text)

    def summary(self, text: str) -> None:
        self._outer.summary(text)

    def warn(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings.append(text)

    def progress(self, fraction: float) -> None:
        self._outer.progress(fraction)

    def check(self) -> None:
        self._outer.check()


class Run:
    """Reads raw values, because QGIS turns an omitted number into 0, `1,5` into 0 and `no` into true."""

    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
        lookups: Lookups | None = None,
    ) -> None:
        self.algorithm, self.parameters, self.context, self._lookups = (
            algorithm,
            parameters,
            context,
            lookups,
        )
        self.log = FeedbackMonitor(feedback)
        self.monitor: Monitor = self.log
        self._read_as_one: set[str] = set()
        self._subjects: set[str] = set()
        self._subjects_of_warning: dict[str, dict[str, None]] = {}
        self._implied = {one.name(): one for one in getattr(algorithm, "implied", list)()}
        self._settings = ExitStack()

    def __enter__(self) -> Run:
        definitions = self.algorithm.parameterDefinitions()
        self._settings.enter_context(labelling({one.name(): label_of(one) for one in definitions}))
        # numpy's error state is shared with other plugins, so the run sets its own and leaves theirs as found.
        self._settings.enter_context(np.errstate(all="warn", under="ignore"))
        self._settings.enter_context(sharing())
        self._settings.enter_context(limited_to(self.threads))
        return self

    def __exit__(self, *_: object) -> None:
        self._settings.close()
        if "pool" in vars(self):
            self.pool.shutdown(wait=False)

    @cached_property
    def lookups(self) -> Lookups:
        """A run that is not on the project's thread must be given them."""
        return self._lookups or Lookups(self.algorithm, self.parameters, self.context)

    @property
    def threads(self) -> int | None:
        """QGIS's setting, or None where it sets no limit."""
        most = (
            self.context.maximumThreads()
            if hasattr(self.context, "maximumThreads")
            else QgsApplication.maxThreads()
        )
        return most if most > 0 else None

    @cached_property
    def pool(self) -> Executor:
        return thread_pool()

    def waiting_for(self, work: Callable[..., T], *arguments: object) -> T:
        """Does a step that cannot be interrupted on another thread, so that a cancel is still answered."""
        future = self.pool.submit(copy_context().run, lambda: work(*arguments))
        while not wait([future], timeout=0.2).done:
            self.monitor.check()
        return future.result()

    @contextmanager
    def speaking_to(self, monitor: Monitor) -> Iterator[None]:
        before, self.monitor = self.monitor, monitor
        try:
            yield
        finally:
            self.monitor = before

    @contextmanager
    def about(self, subject: str) -> Iterator[list[str]]:
        """Meanwhile every remark names its `subject`, and warnings wait for `tell_warnings_of_subjects`.

        It gives the list that those are gathered in.
        """
        monitor = _OfOneSubject(self.monitor.about(subject))
        try:
            with self.speaking_to(monitor):
                yield monitor.warnings
        finally:
            self._subjects.add(subject)
            for text in monitor.warnings:
                self._subjects_of_warning.setdefault(text, {})[subject] = None

    def tell_warnings_of_subjects(self) -> None:
        """Say each warning once, after the names of the subjects that it is about, unless those are all."""
        for text, subjects in self._subjects_of_warning.items():
            is_of_all = len(subjects) == len(self._subjects) > 1
            self.monitor.warn(text if is_of_all else f"{listing(subjects, 30)}: {text}")
        self._subjects_of_warning.clear()

    def doubts(self, monitor: Monitor | None = None) -> Doubts:
        """Return what settles the doubts of this run, and tells the `monitor`, which by default is the run's."""
        return Doubts(monitor or self.monitor, self.flag("AS_GIVEN"))

    def raw(self, name: str) -> Any:
        """The value given, else the default; None if there is neither, or if the algorithm has no such parameter."""
        definition = self.algorithm.parameterDefinition(name)
        if definition is None:
            return self._implied[name].defaultValue() if name in self._implied else None
        value = self.parameters.get(name)
        if isinstance(value, QgsProperty):
            value = value.value(self.context.expressionContext())[0]
        return next((one for one in (value, definition.defaultValue()) if not _blank(one)), None)

    def given(self, name: str) -> bool:
        return self.raw(name) is not None

    def text(self, name: str) -> str:
        value = self.raw(name)
        return (
            ""
            if value is None
            else " ".join(map(str, value))
            if isinstance(value, (list, tuple))
            else str(value)
        )

    def fields(self, name: str) -> list[str]:
        """The names of fields, as a list or with semicolons between them."""
        value = self.raw(name)
        if isinstance(value, (list, tuple)):
            return [str(field) for field in value if not _blank(field)]
        return [field.strip() for field in self.text(name).split(";") if field.strip()]

    def numbers(self, name: str) -> list[float]:
        text = self.text(name)
        numbers = parse_list(text, name)
        if may_be_misread(text):
            self.monitor.warn(
                tr(
                    '"{text}" in {name} is read as {numbers}. If that is wrong, separate the numbers by spaces, and '
                    "do not group their thousands.",
                    text=excerpt(text),
                    name=named(name),
                    numbers=listing(map(shown, numbers)),
                )
            )
        elif (
            len(numbers) == 1
            and "," in text
            and abs(numbers[0]) >= 1
            and name not in self._read_as_one
        ):
            self._read_as_one.add(name)
            self.monitor.info(
                tr('"{text}" in {name} is read as one number.', text=text.strip(), name=named(name))
            )
        return numbers

    def number(self, name: str) -> float | None:
        if not self.given(name):
            return None
        value, definition = (
            parse_typed(self.text(name), name),
            self.algorithm.parameterDefinition(name),
        )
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
        """What the chosen option means, from one meaning for each option. The first if there is no such parameter."""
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

    def flag(self, name: str) -> bool:
        text = self.text(name).strip().lower() or "false"
        if text not in _FLAGS:
            raise InputError(
                tr(
                    '{name} must be true or false, and not "{text}".',
                    name=named(name),
                    text=excerpt(text),
                )
            )
        return _FLAGS[text]

    def plain_numbers(self) -> dict[str, float | None]:
        """Checks the numbers, choices and flags, and gives the numbers that were typed as text."""
        numbers = {}
        for definition in self.algorithm.parameterDefinitions():
            name, kind = definition.name(), definition.type()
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
    """Without the modes that it applies to."""
    return parameter.description().partition(" · ")[0]


def _blank(value: object) -> bool:
    if isinstance(value, list):
        # The modeler stores an empty list of fields as [""].
        return all(map(_blank, value))
    return (
        value is None
        or (isinstance(value, QVariant) and value.isNull())
        or (isinstance(value, str) and not value.strip("[] \t\n"))
    )

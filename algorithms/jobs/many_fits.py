"""The fits of a run that makes many maps. Each goes on while the map before it is made, since a fit alone leaves
cores idle, and speaks only when its turn has come."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from ...core import InputError, Monitor
from ...core.models.fitted import FittedNumbers
from ...core.monitor import Held
from ...core.threads import Aside
from ..framework.run import Run
from ..sources.survey import Survey
from .fitting import Fitter


@dataclass(frozen=True)
class Fit:
    survey: Survey
    fitted: FittedNumbers
    warnings: list[str]


class ManyFits:
    """`read` gives the survey of each map, by its number. Leaving the `with` block stops those not yet taken."""

    def __init__(self, run: Run, read: Callable[[int, Monitor], Survey]) -> None:
        self._run, self._read = run, read
        self._begun: dict[int, tuple[Held, tuple[Survey, Aside[FittedNumbers]] | InputError]] = {}

    def begin(self, number: int) -> None:
        """What asks QGIS is done here and now, and only the arithmetic aside."""
        if number in self._begun:
            return
        said = Held(self._run.monitor)
        with self._run.speaking_to(said):
            try:
                survey = self._read(number, said)
                self._begun[number] = (
                    said,
                    (survey, Aside(Fitter(self._run, survey).of_numbers(said))),
                )
            except InputError as error:
                self._begun[number] = said, error

    def take(self, number: int, name: str, start: float, end: float) -> Fit | InputError:
        """Its remarks bear that `name`, and it lies between those shares of the progress."""
        self.begin(number)
        said, begun = self._begun.pop(number)
        with self._run.about(name) as warnings:
            said.tell(self._run.monitor)
            if isinstance(begun, InputError):
                return begun
            try:
                with begun[1] as fit:
                    fitted = fit.result(self._run.monitor.part(start, end))
            except InputError as error:
                return error
        return Fit(begun[0], fitted, warnings)

    def __enter__(self) -> ManyFits:
        return self

    def __exit__(self, *_: object) -> None:
        for _said, begun in self._begun.values():
            if not isinstance(begun, InputError):
                begun[1].stop()

"""What every algorithm has in common."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingOutputDefinition,
    QgsProcessingParameterDefinition,
    QgsProject,
    QgsVectorLayer,
)
from qgis.PyQt.QtGui import QIcon

from ..core import Cancelled, InputError
from ..core.messages import tr
from ..core.reading.filters import check_length
from .framework.arguments import Arguments
from .framework.lookups import Lookups
from .framework.pages import page_url
from .framework.run import Run
from .parameters.outputs import OutputSettings
from .parameters.samples import Z_FIELD
from .parameters.topics import arranged
from .sources.points import is_file
from .writers.destinations import Destinations

_ICONS = Path(__file__).parents[1] / "icons"
_TAGS = ("geostatistics", "geoestatística", "kriging", "krigagem", "interpolation", "interpolação")


class Algorithm(QgsProcessingAlgorithm):
    """A subclass gives its `ID`, `GROUP` and `TAGS`, its `definitions`, the `PLAIN` ones among them, and `execute`."""

    ID = ""
    GROUP = ""
    TAGS: Sequence[str] = ()
    PLAIN: Sequence[str] = ()
    # Of the manual, for the Help button.
    PAGE = "concepts.md"
    _lookups: Lookups | None = None
    _reopen: Callable[[QgsProject | None], None] | None = None

    def definitions(self) -> list[QgsProcessingParameterDefinition | QgsProcessingOutputDefinition]:
        raise NotImplementedError

    def execute(self, arguments: Arguments, run: Run, destinations: Destinations) -> dict[str, Any]:
        """Read the settings, do the work, and return the outputs that are plain values."""
        raise NotImplementedError

    def implied(self) -> list[QgsProcessingParameterDefinition]:
        """Choices and flags that it does not offer, and whose defaults hold."""
        return []

    def modes(self) -> dict[str, str]:
        """For a tool that serves several of values, indicators and categories: what its dialog calls each."""
        return {}

    def name(self) -> str:
        return self.ID

    def groupId(self) -> str:
        return self.GROUP

    def group(self) -> str:
        # The Toolbox sorts by name, so numbers keep the order of the work.
        return {
            "start": tr("1. Start here"),
            "model": tr("2. Model and validate"),
            "map": tr("3. Map"),
            "decide": tr("4. Decide and simulate"),
        }[self.GROUP]

    def helpUrl(self) -> str:
        return page_url(self.PAGE)

    def tags(self) -> list[str]:
        return [*self.TAGS, *_TAGS]

    def svgIconPath(self) -> str:
        return str(_ICONS / f"{self.ID}.svg")

    def icon(self) -> QIcon:
        return QIcon(self.svgIconPath())

    def createInstance(self) -> Algorithm:
        return type(self)()

    def initAlgorithm(self, config: Any = None) -> None:
        definitions = self.definitions()
        parameters = [
            one for one in definitions if isinstance(one, QgsProcessingParameterDefinition)
        ]
        for parameter in arranged(parameters, self.PLAIN, self.modes()):
            self.addParameter(parameter)
        for output in definitions:
            if isinstance(output, QgsProcessingOutputDefinition):
                self.addOutput(output)

    def checkParameterValues(
        self, parameters: dict[str, Any], context: QgsProcessingContext
    ) -> tuple[bool, str]:
        # QGIS only says "Incorrect parameter value", so a wrong number or choice is explained here first.
        arguments = Arguments(self, parameters, context, QgsProcessingFeedback())
        try:
            with arguments.running():
                numbers = arguments.plain_numbers()
                uses_z = arguments.flag("USE_Z")
                check_length(arguments.text("FILTER"))
        except InputError as error:
            return False, str(error)
        # The plugin reads text tables and workbooks itself, also those that QGIS cannot open.
        tables = {
            one.name(): QgsVectorLayer("None", "", "memory")
            for one in self.parameterDefinitions()
            if one.type() == "source" and is_file(parameters.get(one.name()))
        }
        typed = {
            name: parameters[own]
            for name, own in (("FIELD", "FIELD_NAME"), ("FIELDS", "FIELD_NAMES"))
            if parameters.get(own)
        }
        typed.update({"FIELD": Z_FIELD} if uses_z else {})
        return super().checkParameterValues({**parameters, **numbers, **tables, **typed}, context)

    def prepareAlgorithm(
        self,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
    ) -> bool:
        self._lookups = Lookups(self, parameters, context)
        return True

    def postProcessAlgorithm(
        self, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> dict[str, Any]:
        # Unlike the run itself, this is on the thread that may touch the project.
        if self._reopen:
            self._reopen(context.project())
        return {}

    def processAlgorithm(
        self,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
    ) -> dict[str, Any]:
        arguments = Arguments(self, parameters, context, feedback, self._lookups)
        self._lookups = None
        try:
            with (
                arguments.running() as run,
                Destinations(run, OutputSettings.read(arguments)) as destinations,
            ):
                values = self.execute(arguments, run, destinations)
                run.monitor.progress(1.0)
                results = destinations.commit()
                self._reopen = partial(
                    destinations.presentation.reopen, files=set(destinations.files.values())
                )
                destinations.presentation.then(run.log.close, feedback)
                return {**values, **results}
        except InputError as error:
            message = str(error)
        except Cancelled:
            message = tr("Cancelled. No output was written.")
        except MemoryError:
            message = tr("The computer ran out of memory. Use fewer neighbours, cut-offs or cells.")
        except OSError as error:
            message = tr(
                "A file could not be read or written: {reason}. Check that the disk has room and that no other "
                "program holds the file.",
                reason=error,
            )
        # Raised out here, it has no earlier exception for QGIS to print as a traceback.
        raise QgsProcessingException(message)

"""Where outputs go. All are checked before any work, written aside, and moved into place only when all are whole."""

from __future__ import annotations

import os
import re
import shutil
import tempfile
from pathlib import Path
from typing import Any

from qgis.core import QgsProcessing, QgsProcessingOutputLayerDefinition, QgsProcessingParameterDefinition

from ....core import InputError
from ....core.messages import tr
from ..run import Run
from .safety import check_file, check_provider_uri, input_files

_STALE = (".aux.xml", ".ovr", ".msk", "-wal", "-shm")
_STALE_BY_FORMAT = {".shp": (".prj", ".qpj", ".qix", ".sbn", ".sbx"), ".asc": (".prj",)}


class Destinations:
    """The outputs that the user asked for. `staged` gives the path to write a file to until `commit`."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self.files: dict[str, Path] = {}
        self._folders: dict[str, Path] = {}
        self._results: dict[str, str] = {}
        self._wanted: set[str] = set()

    def __enter__(self) -> Destinations:
        try:
            self._resolve()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        for folder in self._folders.values():
            shutil.rmtree(folder, ignore_errors=True)

    def __contains__(self, name: str) -> bool:
        return name in self._wanted

    def staged(self, name: str) -> Path:
        return self._folders[name] / self.files[name].name

    def write_text(self, name: str, text: str) -> None:
        self.staged(name).write_text(text, encoding="utf-8")

    def written_directly(self, name: str, identifier: str) -> None:
        self._results[name] = identifier

    def result(self, name: str) -> str:
        return self._results[name]

    def commit(self) -> dict[str, Any]:
        for name, path in self.files.items():
            # The main file goes first: if it is locked, the old one keeps its companions.
            os.replace(self.staged(name), path)
            companions = (path.with_suffix(suffix) for suffix in _STALE_BY_FORMAT.get(path.suffix.lower(), ()))
            for stale in (*(Path(f"{path}{ending}") for ending in _STALE), *companions):
                stale.unlink(missing_ok=True)
            for companion in list(self._folders[name].iterdir()):
                os.replace(companion, path.parent / companion.name)
        return dict(self._results)

    def _resolve(self) -> None:
        run, inputs = self._run, input_files(self._run)
        uris: set[str] = set()
        for definition in run.algorithm.destinationParameterDefinitions():
            name, value = definition.name(), run.raw(definition.name())
            text = (
                value.sink.valueAsString(run.context.expressionContext())[0]
                if isinstance(value, QgsProcessingOutputLayerDefinition)
                else run.text(name)
            )
            if not text:
                continue
            self._wanted.add(name)
            if definition.type() == "sink" and (text == QgsProcessing.TEMPORARY_OUTPUT or re.match(r"\w{3,}:", text)):
                check_provider_uri(name, text, inputs, uris)
                continue
            self._results[name] = self._path_of(definition)
            path = Path(os.path.realpath(self._results[name]))
            check_file(name, definition.type(), path, inputs, self.files)
            self.files[name] = path
            try:
                self._folders[name] = Path(tempfile.mkdtemp(prefix=".indikrig-", dir=path.parent))
            except OSError as error:
                raise InputError(
                    tr(
                        "Cannot write {name} in the folder {folder}: {reason}. Choose another folder.",
                        name=name,
                        folder=path.parent,
                        reason=error.strerror,
                    )
                ) from error
        if not self._wanted and not any(
            output.type() == "outputNumber" for output in run.algorithm.outputDefinitions()
        ):
            raise InputError(tr("No output is asked for. Give at least one, such as OUTPUT."))

    def _path_of(self, definition: QgsProcessingParameterDefinition) -> str:
        """Asked once, because a temporary output gets a new path every time."""
        run = self._run
        resolve = (
            run.algorithm.parameterAsFileOutput
            if definition.type() == "fileDestination"
            else run.algorithm.parameterAsOutputLayer
        )
        value = run.raw(definition.name())
        return resolve(
            {definition.name(): str(value) if isinstance(value, Path) else value}, definition.name(), run.context
        )

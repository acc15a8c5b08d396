"""TASKDATA.XML, the one file that holds all the tasks of a memory stick (ISO 11783-10).

The standard abbreviates. A task (TSK) has a grid (GRD), and a treatment zone (TZN) whose variable
(PDV) gives the unit by its code, the DDI. It belongs to a customer (CTR), a farm (FRM) and a field
(PFD). Attributes are letters, of which A is mostly the id and B the name.
"""

from __future__ import annotations

import itertools
import zlib
from collections.abc import Iterator
from pathlib import Path

from qgis.PyQt.QtXml import QDomDocument, QDomElement

from ... import __version__
from ...core import InputError
from ...core.messages import tr
from ...core.reports.markup import printable

_LONGEST_NAME = 32
_OURS = {"ManagementSoftwareManufacturer": "IndiKrig", "DataTransferOrigin": "1"}
_ROOT = {
    "VersionMajor": "3",
    "VersionMinor": "3",
    **_OURS,
    "ManagementSoftwareVersion": __version__,
}
# The attributes by which a task points to its customer, its farm and its field.
_LINKS = {"CTR": "C", "FRM": "D", "PFD": "E"}


def task_name(title: str) -> str:
    """Fit a title into a terminal's 32 characters, so that different titles still differ."""
    name = printable(title)
    if len(name) <= _LONGEST_NAME:
        return name
    ending = f"~{zlib.crc32(name.encode()) & 0xFFFF:04X}"
    return name[: _LONGEST_NAME - len(ending)] + ending


class TaskFile:
    """The tasks at `path`, or none if there is no such file.

    A file that IndiKrig did not leave so is refused, for a terminal keeps the records of its work
    under the same name.
    """

    def __init__(self, path: Path) -> None:
        self._folder = path.parent
        self._document = QDomDocument()
        if not path.is_file():
            self._document.appendChild(
                self._document.createProcessingInstruction("xml", 'version="1.0" encoding="UTF-8"')
            )
            self._document.appendChild(self._element("ISO11783_TaskData", _ROOT))
            return
        is_xml = self._document.setContent(path.read_bytes())[0]
        if not is_xml or any(self._root.attribute(name) != value for name, value in _OURS.items()):
            raise InputError(
                tr(
                    "{path} holds another program's tasks, which would be lost. Move it away, or "
                    "choose another folder.",
                    path=path,
                )
            )

    @property
    def _root(self) -> QDomElement:
        return self._document.documentElement()

    @property
    def names(self) -> list[str]:
        """Return the name of each task."""
        return [task.attribute("B") for task in self._children("TSK")]

    def name_of_equal_task(self, grid: dict[str, str], ddi: str, cells: bytes) -> str | None:
        """Return the name of any task with these very `cells`, this `grid` and this unit."""
        for task in self._children("TSK"):
            file = self._own_grid_file(task)
            stored = task.firstChildElement("GRD")
            same_grid = all(stored.attribute(name) == value for name, value in grid.items())
            same_unit = task.firstChildElement("TZN").firstChildElement("PDV").attribute("A") == ddi
            if file and same_grid and same_unit and file.read_bytes() == cells:
                return task.attribute("B")
        return None

    def remove(self, name: str) -> Path | None:
        """Remove the task `name`, with what no other needs, and return its freed grid file."""
        task = next((task for task in self._children("TSK") if task.attribute("B") == name), None)
        if task is None:
            return None
        self._root.removeChild(task)
        for tag, link in _LINKS.items():
            needed = {other.attribute(link) for other in self._children("TSK")}
            for element in list(self._children(tag)):
                if element.attribute("A") in {task.attribute(link)} - needed:
                    self._root.removeChild(element)
        return self._own_grid_file(task)

    def free_grid_file(self) -> Path:
        """Return a grid file that no task names and no file has, in any letter case."""
        taken = {file.stem.upper() for file in self._folder.iterdir()}
        taken |= {task.firstChildElement("GRD").attribute("G") for task in self._children("TSK")}
        stems = (f"GRD{number:05}" for number in itertools.count(1))
        return self._folder / f"{next(stem for stem in stems if stem not in taken)}.bin"

    def add(self, name: str, hectares: float, ddi: str, grid: dict[str, str]) -> None:
        """Add a task with a customer, a farm and a field, without which some terminals hide it."""
        customer, farm, field, task = map(self._free_id, (*_LINKS, "TSK"))
        self._append("CTR", A=customer, B=name)
        self._append("FRM", A=farm, B=name, I=customer)
        self._append("PFD", A=field, C=name, D=str(round(1e4 * hectares)), E=customer, F=farm)
        element = self._append(
            "TSK", A=task, B=name, C=customer, D=farm, E=field, G="1", H="0", I="0", J="0"
        )
        zone = element.appendChild(self._element("TZN", {"A": "0"}))
        zone.appendChild(self._element("PDV", {"A": ddi, "B": "0"}))
        element.appendChild(self._element("GRD", grid))

    def content(self) -> bytes:
        """Return the whole file."""
        return bytes(self._document.toByteArray(0))

    def _own_grid_file(self, task: QDomElement) -> Path | None:
        """Return the grid file of a task, unless it is gone or another program has replaced it."""
        grid = task.firstChildElement("GRD")
        file = self._folder / f"{Path(grid.attribute('G')).name}.bin"
        return file if file.is_file() and str(file.stat().st_size) == grid.attribute("H") else None

    def _children(self, tag: str) -> Iterator[QDomElement]:
        element = self._root.firstChildElement(tag)
        while not element.isNull():
            yield element
            element = element.nextSiblingElement(tag)

    def _free_id(self, tag: str) -> str:
        taken = {element.attribute("A") for element in self._children(tag)}
        return next(
            f"{tag}{number}" for number in itertools.count(1) if f"{tag}{number}" not in taken
        )

    def _element(self, tag: str, attributes: dict[str, str]) -> QDomElement:
        element = self._document.createElement(tag)
        for name, value in attributes.items():
            element.setAttribute(name, value)
        return element

    def _append(self, tag: str, **attributes: str) -> QDomElement:
        return self._root.appendChild(self._element(tag, attributes)).toElement()

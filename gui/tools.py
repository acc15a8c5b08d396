"""Showing windows, and Processing's own dialogs."""

from __future__ import annotations

import importlib
from typing import Any

from qgis import utils
from qgis.PyQt import sip


def open_tool(identifier: str, parameters: dict[str, Any]) -> None:
    """Shows the dialog of an algorithm, filled in, and leaves the rest of QGIS usable."""
    # Processing is itself a plugin, which may be loaded after this one.
    dialog = importlib.import_module("processing").createAlgorithmDialog(identifier, parameters)
    # Python would drop its half of the dialog on return. QGIS's interface keeps it, even through a reload.
    sip.transferto(dialog, utils.iface)
    dialog.show()


def bring_forward(window: Any) -> None:
    window.show()
    window.raise_()
    window.activateWindow()

"""Showing dialogs and windows so that the rest of QGIS stays usable beside them."""

from __future__ import annotations

import importlib
from typing import Any

from qgis import utils
from qgis.PyQt import sip
from qgis.PyQt.QtWidgets import QWidget


def open_tool(identifier: str, parameters: dict[str, Any]) -> None:
    """Show Processing's dialog of a tool, such as "indikrig:kriging", with `parameters` set."""
    # Processing is itself a plugin, which may be loaded after IndiKrig.
    processing = importlib.import_module("processing")
    dialog = processing.createAlgorithmDialog(identifier, parameters)
    # Python would drop its half of the dialog on return. QGIS's interface keeps it alive, even
    # through a reload of the plugin.
    sip.transferto(dialog, utils.iface)
    dialog.show()


def bring_forward(window: QWidget) -> None:
    """Show a window in front of the others, and give it the keyboard."""
    window.show()
    window.raise_()
    window.activateWindow()

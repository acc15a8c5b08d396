"""The files of the variogram window: asking for a path, writing safely, and the export formats."""

from __future__ import annotations

import csv
import io
import os
from pathlib import Path

from qgis.core import QgsProject, QgsProviderRegistry, QgsSettings
from qgis.PyQt.QtCore import QBuffer, QIODevice, QSaveFile
from qgis.PyQt.QtWidgets import QFileDialog, QWidget

from ..algorithms.writers.layers import as_text
from ..core import InputError
from ..core.messages import decimal_mark, shown, tr
from ..core.reports.variogram import COLUMNS, lag_rows
from .canvas import Scene, picture_of

_LAST_FOLDER_SETTING = "indikrig/lastFolder"
_FIGURE_SIZE = (760, 460)  # pixels


def ask_file_to_open(parent: QWidget, title: str, suffix: str) -> Path | None:
    """Ask for an existing file with this `suffix`. Return None if the user cancels."""
    dialog = _file_dialog(parent, title, suffix)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    return _ask(dialog)


def ask_file_to_save(parent: QWidget, title: str, suffix: str, name: str) -> Path | None:
    """Ask where to save a file, and suggest a `name`. Return None if the user cancels."""
    dialog = _file_dialog(parent, title, suffix)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(suffix)
    dialog.selectFile(f"{name}.{suffix}")
    return _ask(dialog)


def _file_dialog(parent: QWidget, title: str, suffix: str) -> QFileDialog:
    folder = QgsSettings().value(_LAST_FOLDER_SETTING, str(Path.home()))
    return QFileDialog(parent, title, folder, f"{suffix.upper()} (*.{suffix})")


def _ask(dialog: QFileDialog) -> Path | None:
    """Show a file dialog, return the chosen path, and remember its folder for the next time."""
    path = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
    dialog.deleteLater()
    if path is not None:
        QgsSettings().setValue(_LAST_FOLDER_SETTING, str(path.parent))
    return path


def write(path: Path, content: bytes) -> None:
    """Write a file whole or not at all, and never over a layer of the project."""
    _refuse_if_a_layer(path)
    file = QSaveFile(str(path))
    saved = (
        file.open(QIODevice.OpenModeFlag.WriteOnly)
        and file.write(content) == len(content)
        and file.commit()
    )
    if not saved:
        raise InputError(
            tr(
                "Cannot write {path}: {reason}. Choose another name or folder.",
                path=path,
                reason=file.errorString(),
            )
        )


def _refuse_if_a_layer(path: Path) -> None:
    providers = QgsProviderRegistry.instance()
    for layer in QgsProject.instance().mapLayers().values():
        source = providers.decodeUri(layer.providerType(), layer.source()).get("path")
        if source and os.path.realpath(source) == os.path.realpath(path):
            raise InputError(
                tr(
                    "{path} is the layer {layer}. Choose another name.",
                    path=path,
                    layer=layer.name(),
                )
            )


def as_svg(scene: Scene) -> bytes:
    """Return the figure as the content of an SVG file."""
    return scene.chart(_FIGURE_SIZE).svg(alone=True).encode()


def as_png(scene: Scene) -> bytes:
    """Return the figure as a PNG that is fine enough for 300 dots an inch across a page."""
    buffer = QBuffer()
    picture_of(scene.chart(_FIGURE_SIZE), scale=3).save(buffer, "PNG")
    return bytes(buffer.data())


def as_csv(scene: Scene) -> bytes:
    """Return the experimental points, with the model's value at each, as a CSV file.

    The delimiter and the decimal mark are those that a spreadsheet in the user's language expects.
    """
    text = io.StringIO()
    table = csv.writer(text, delimiter=";" if decimal_mark() == "," else ",")
    table.writerow(COLUMNS)
    for row in lag_rows(as_text(scene.title), scene.plot.lags, 0, scene.model):
        table.writerow(shown(cell) if isinstance(cell, float) else cell for cell in row)
    return text.getvalue().encode("utf-8-sig")

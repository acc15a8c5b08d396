"""What the window saves and opens."""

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

_FOLDER = "indikrig/lastFolder"
_FIGURE = (760, 460)


def ask_path(parent: QWidget, title: str, suffix: str, name: str | None) -> Path | None:
    """For a file to save, with a `name` to suggest, or else for one to open."""
    dialog = QFileDialog(
        parent,
        title,
        QgsSettings().value(_FOLDER, str(Path.home())),
        f"{suffix.upper()} (*.{suffix})",
    )
    if name is None:
        dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    else:
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix(suffix)
        dialog.selectFile(f"{name}.{suffix}")
    path = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
    dialog.deleteLater()
    if path is not None:
        QgsSettings().setValue(_FOLDER, str(path.parent))
    return path


def write(path: Path, content: bytes) -> None:
    """Whole or not at all, and never over a layer of the project."""
    for layer in QgsProject.instance().mapLayers().values():
        source = (
            QgsProviderRegistry.instance()
            .decodeUri(layer.providerType(), layer.source())
            .get("path")
        )
        if source and os.path.realpath(source) == os.path.realpath(path):
            raise InputError(
                tr(
                    "{path} is the layer {layer}. Choose another name.",
                    path=path,
                    layer=layer.name(),
                )
            )
    file = QSaveFile(str(path))
    if not (
        file.open(QIODevice.OpenModeFlag.WriteOnly)
        and file.write(content) == len(content)
        and file.commit()
    ):
        raise InputError(
            tr(
                "Cannot write {path}: {reason}. Choose another name or folder.",
                path=path,
                reason=file.errorString(),
            )
        )


def as_svg(scene: Scene) -> bytes:
    return scene.chart(_FIGURE).svg(alone=True).encode()


def as_png(scene: Scene) -> bytes:
    """Fine enough for 300 dots an inch across a page."""
    buffer = QBuffer()
    picture_of(scene.chart(_FIGURE), 3).save(buffer, "PNG")
    return bytes(buffer.data())


def as_csv(scene: Scene) -> bytes:
    """As a spreadsheet in the user's language expects it."""
    text = io.StringIO()
    table = csv.writer(text, delimiter=";" if decimal_mark() == "," else ",")
    table.writerow(COLUMNS)
    for row in lag_rows(as_text(scene.title), scene.plot.lags, 0, scene.model):
        table.writerow(shown(cell) if isinstance(cell, float) else cell for cell in row)
    return text.getvalue().encode("utf-8-sig")

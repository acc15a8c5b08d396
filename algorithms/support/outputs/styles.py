"""Raster styles, as QML: saved beside the file, and applied when Processing loads a result."""

from __future__ import annotations

import re
from collections.abc import Sequence
from html import escape
from pathlib import Path
from typing import Any

import numpy as np
from qgis.core import QgsMapLayer, QgsProcessingLayerPostProcessorInterface
from qgis.PyQt.QtXml import QDomDocument

from ....core.messages import figure
from ..run import Run

_SIGNATURE = "<!-- Written by IndiKrig, and replaced when the raster is made again. -->"


def ramp_style(ramp: Sequence[str], low: float, high: float) -> str:
    high = high if high > low else low + (abs(low) or 1.0)
    items = "".join(
        f'<item value="{value!r}" color="{colour}" alpha="255" label="{figure(value)}"/>'
        for value, colour in zip(np.linspace(low, high, len(ramp)).tolist(), ramp)
    )
    stops = ":".join(f"{index / (len(ramp) - 1)};{_channels(ramp[index])}" for index in range(1, len(ramp) - 1))
    options = {
        "color1": _channels(ramp[0]),
        "color2": _channels(ramp[-1]),
        "stops": stops,
        "discrete": "0",
        "rampType": "gradient",
    }
    gradient = "".join(f'<Option name="{name}" value="{value}" type="QString"/>' for name, value in options.items())
    decimals = int(np.clip(2 - np.floor(np.log10(high - low)), 0, 15))
    precision = f'<Option name="decimals" value="{decimals}" type="int"/>'
    number_format = f'<numericFormat id="basic"><Option type="Map">{precision}</Option></numericFormat>'
    return _document(
        '<rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" alphaBand="-1" '
        f'classificationMin="{low!r}" classificationMax="{high!r}">'
        '<rastershader><colorrampshader colorRampType="INTERPOLATED" classificationMode="1" clip="0" '
        f'minimumValue="{low!r}" maximumValue="{high!r}">'
        f'<colorramp name="[source]" type="gradient"><Option type="Map">{gradient}</Option></colorramp>{items}'
        '<rampLegendSettings useContinuousLegend="1" orientation="2" direction="0">'
        f"{number_format}</rampLegendSettings>"
        "</colorrampshader></rastershader></rasterrenderer>"
    )


def palette_style(codes: Sequence[int], labels: Sequence[str], colours: Sequence[str]) -> str:
    entries = "".join(
        f'<paletteEntry value="{code}" color="{colour}" alpha="255" label="{escape(printable(label))}"/>'
        for code, label, colour in zip(codes, labels, colours)
    )
    return _document(
        f'<rasterrenderer type="paletted" band="1" opacity="1" alphaBand="-1"><colorPalette>{entries}</colorPalette>'
        "</rasterrenderer>"
    )


def printable(text: str) -> str:
    """Without the control characters that XML cannot hold."""
    return re.sub(r"[\x00-\x1f\ufffe\uffff]", "\ufffd", text)


def may_replace(sidecar: Path) -> bool:
    """Whether a style file is absent or still ours. One that the user saved, perhaps for another layer, is not."""
    return not sidecar.exists() or (sidecar.is_file() and _SIGNATURE.encode() in sidecar.read_bytes())


def present(run: Run, name: str, identifier: str, title: str, style: str | None = None) -> None:
    """Names and styles the output `name`, if QGIS is going to load it."""
    if not run.context.willLoadLayerOnCompletion(identifier):
        return
    details = run.context.layerToLoadOnCompletionDetails(identifier)
    # A name that a model gave to its output is kept.
    if details.name in ("", run.algorithm.parameterDefinition(name).description()):
        details.name, details.forceName = title, True
    if style:
        details.setPostProcessor(_Styler(style))


class _Styler(QgsProcessingLayerPostProcessorInterface):
    # QGIS holds only the C++ half of a post-processor, so the Python half is kept here until it has run.
    _waiting: set[_Styler] = set()  # noqa: RUF012

    def __init__(self, style: str) -> None:
        super().__init__()
        self._style = style
        self._waiting.add(self)

    def postProcessLayer(self, layer: QgsMapLayer, context: Any, feedback: Any) -> None:
        document = QDomDocument()
        document.setContent(self._style)
        layer.importNamedStyle(document)
        layer.triggerRepaint()
        self._waiting.discard(self)


def _document(renderer: str) -> str:
    body = f'<qgis version="3.22.0" styleCategories="Symbology"><pipe>{renderer}</pipe></qgis>'
    return f"<!DOCTYPE qgis>\n{_SIGNATURE}\n{body}\n"


def _channels(colour: str) -> str:
    return ",".join(map(str, bytes.fromhex(colour[1:] + "ff")))

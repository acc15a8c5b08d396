"""Raster styles, as QML: saved beside the file, and applied when Processing loads a result."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from qgis.core import Qgis

from ...core.messages import figure
from ...core.reports import palettes
from ...core.reports.chart import Span, round_span
from ...core.reports.markup import escape, printable

HAS_ELEVATION_SLIDER = Qgis.QGIS_VERSION_INT >= 33800
_SIGNATURE = "<!-- Written by IndiKrig, and replaced when the raster is made again. -->"


def ramp_style(ramp: Sequence[str], scale: Span, clipped: tuple[bool, bool], band: int = 1) -> str:
    """With a stop at each round value. An end that is `clipped` has values beyond it."""
    stops = round_span(scale)
    labels = [figure(stop, 8) for stop in stops]
    labels[0], labels[-1] = "≤ " * clipped[0] + labels[0], "≥ " * clipped[1] + labels[-1]
    colours = [palettes.colour_at(ramp, step / (len(stops) - 1)) for step in range(len(stops))]
    return _shaded(
        "INTERPOLATED", ramp, list(zip(stops, colours, labels)), (stops[0], stops[-1]), band
    )


def turn_style(ramp: Sequence[str], turn: Span, band: int = 1) -> str:
    """With a stop at each eighth of the `turn` of a direction."""
    values = [turn[0] + (turn[1] - turn[0]) * eighth / 8 for eighth in range(9)]
    stops = [
        (value, palettes.colour_at(ramp, eighth / 8), figure(value))
        for eighth, value in enumerate(values)
    ]
    return _shaded("INTERPOLATED", ramp, stops, turn, band)


def risk_style(ramp: Sequence[str], band: int = 1) -> str:
    labels, colours = palettes.chance_legend(ramp)
    return _shaded(
        "DISCRETE",
        ramp,
        list(zip([*palettes.CHANCE_STEPS, float("inf")], colours, labels)),
        (0.0, 1.0),
        band,
    )


def _shaded(
    kind: str, ramp: Sequence[str], stops: list[tuple[float, str, str]], scale: Span, band: int
) -> str:
    items = "".join(
        f'<item value="{value!r}" color="{colour}" alpha="255" label="{escape(label)}"/>'
        for value, colour, label in stops
    )
    inner = ":".join(
        f"{index / (len(ramp) - 1)};{_channels(ramp[index])}" for index in range(1, len(ramp) - 1)
    )
    options = {
        "color1": _channels(ramp[0]),
        "color2": _channels(ramp[-1]),
        "stops": inner,
        "discrete": "0",
        "rampType": "gradient",
    }
    gradient = "".join(
        f'<Option name="{name}" value="{value}" type="QString"/>' for name, value in options.items()
    )
    return _document(
        f'<rasterrenderer type="singlebandpseudocolor" band="{band}" opacity="1" alphaBand="-1" '
        f'classificationMin="{scale[0]!r}" classificationMax="{scale[1]!r}">'
        f'<rastershader><colorrampshader colorRampType="{kind}" classificationMode="2" clip="0" '
        f'minimumValue="{scale[0]!r}" maximumValue="{scale[1]!r}">'
        f'<colorramp name="[source]" type="gradient"><Option type="Map">{gradient}</Option></colorramp>{items}'
        '<rampLegendSettings useContinuousLegend="0"/></colorrampshader></rastershader></rasterrenderer>'
    )


def palette_style(
    codes: Sequence[int], labels: Sequence[str], colours: Sequence[str], band: int = 1
) -> str:
    entries = "".join(
        f'<paletteEntry value="{code}" color="{colour}" alpha="255" label="{escape(printable(label))}"/>'
        for code, label, colour in zip(codes, labels, colours)
    )
    return _document(
        f'<rasterrenderer type="paletted" band="{band}" opacity="1" '
        f'alphaBand="-1"><colorPalette>{entries}</colorPalette>'
        "</rasterrenderer>"
    )


def with_elevations(style: str, first: int, heights: Sequence[float]) -> str:
    """Ties the bands from `first` on to the layers between `heights`, for the elevation slider."""
    if not HAS_ELEVATION_SLIDER:
        return style
    ranges = "".join(
        f'<range band="{band}" lower="{min(ends)!r}" upper="{max(ends)!r}" includeLower="1" includeUpper="1"/>'
        for band, ends in enumerate(zip(heights, heights[1:]), first)
    )
    elevation = (
        f'<elevation enabled="1" mode="FixedRangePerBand"><ranges>{ranges}</ranges></elevation>'
    )
    return style.replace('"Symbology"><pipe>', f'"Symbology|Elevation">{elevation}<pipe>')


def may_replace(sidecar: Path) -> bool:
    """Whether a style file is absent or still ours. One that the user saved, perhaps for another layer, is not."""
    return not sidecar.exists() or (
        sidecar.is_file() and _SIGNATURE.encode() in sidecar.read_bytes()
    )


def _document(renderer: str) -> str:
    body = f'<qgis version="3.22.0" styleCategories="Symbology"><pipe>{renderer}</pipe></qgis>'
    return f"<!DOCTYPE qgis>\n{_SIGNATURE}\n{body}\n"


def _channels(colour: str) -> str:
    return ",".join(map(str, bytes.fromhex(colour[1:] + "ff")))

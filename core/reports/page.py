"""An HTML page that needs nothing but itself. Every text given to it is escaped, so users' text stays text."""

from __future__ import annotations

import base64
import math
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import starmap
from typing import Literal

from ..messages import figure, tr
from .chart import Chart
from .markup import escape

_STYLE = """
body { font: 15px/1.5 system-ui, "Segoe UI", Roboto, "DejaVu Sans", sans-serif; color: #1f2933; background: #fff;
  max-width: 980px; margin: 2em auto; padding: 0 1.2em }
h1 { font-size: 1.6em; margin: 0; overflow-wrap: anywhere }
h2 { font-size: 1.15em; margin: 1.9em 0 .6em; padding-bottom: .25em; border-bottom: 1px solid #d9dee3;
  break-after: avoid }
.about, figcaption, .note { color: #52606d; font-size: .88em }
.about { margin: .2em 0 1.2em }
.verdict { border-left: 5px solid; border-radius: 3px; padding: .7em 1.1em }
.verdict p { margin: .3em 0 }
.verdict p:first-child { font-weight: 600; font-size: 1.08em }
.good { border-color: #009e73; background: #eef8f4 }
.fair { border-color: #e69f00; background: #fdf6e7 }
.poor { border-color: #d55e00; background: #fcefe6 }
.figures { display: flex; flex-wrap: wrap; gap: 14px 20px; align-items: flex-start }
figure { margin: 0; max-width: 100%; break-inside: avoid }
svg { max-width: 100%; height: auto; display: block }
.save { font-size: .8em; margin-left: .5em; white-space: nowrap }
.paste { user-select: all }
.sheet { break-before: page; break-inside: avoid }
@page { size: A4; margin: 14mm }
@media print { body { margin: 0; padding: 0; zoom: .68; max-width: none; print-color-adjust: exact }
  .save { display: none } .scroll { overflow: visible } }
.scroll { overflow-x: auto }
tr, .short { break-inside: avoid }
.beside { width: 478px; max-width: 100% } .beside h2 { margin-top: .6em }
table { border-collapse: collapse; margin: .7em 0; font-size: .92em; font-variant-numeric: tabular-nums;
  border-top: 2px solid #1f2933; border-bottom: 2px solid #1f2933 }
th, td { padding: .3em .75em; text-align: right; vertical-align: top }
th { border-bottom: 1px solid #1f2933; font-weight: 600; vertical-align: bottom }
.text { text-align: left }
tr.chosen td { font-weight: 600; background: #eef4f9 }
pre { background: #f3f5f7; padding: .8em 1em; border-radius: 3px; white-space: pre-wrap;
  user-select: all; font-size: .88em }
"""
_METRES = {
    "m": 1.0,
    "km": 1000.0,
    "cm": 0.01,
    "mm": 0.001,
    "ft": 0.3048,
    "yd": 0.9144,
    "mi": 1609.344,
}
Level = Literal["good", "fair", "poor"]
END = "</body></html>\n"


@dataclass(frozen=True)
class Subject:
    """What a report is about: the field's name and the unit of distances, which may be empty.

    `ground_per_area` is the true area of one squared unit, which differs from 1 in a CRS that distorts.
    """

    field: str
    units: str
    ground_per_area: float = 1.0

    def distance(self, value: float) -> str:
        return f"{figure(value, 3)} {self.units}".strip()

    def area(self) -> tuple[str, float]:
        """The unit to show areas in, hectares wherever it can be, and how many squared units of distance it holds."""
        if self.units in _METRES:
            return "ha", 1e4 / _METRES[self.units] ** 2 / self.ground_per_area
        return f"{self.units}²" if self.units else tr("square map units"), 1.0

    def extent(self, area: float) -> str:
        unit, size = self.area()
        return f"{figure(area / size, 3)} {unit}"

    def with_units(self, label: str) -> str:
        return f"{label} ({self.units})" if self.units else label


class Page:
    def __init__(self, title: str, about: str) -> None:
        self._title = title
        self._opening = f'<h1>{escape(title)}</h1><p class="about">{escape(about)}</p>'
        self._parts: list[str] = []
        self._figures = 0

    def verdict(self, level: Level, sentences: Sequence[str]) -> None:
        self._parts.append(
            f'<div class="verdict {level}">{"".join(f"<p>{escape(text)}</p>" for text in sentences)}</div>'
        )

    def heading(self, text: str, new_sheet: bool = False) -> None:
        """In print, a `new_sheet` starts with it."""
        self._parts.append(("<h2 class=sheet>" if new_sheet else "<h2>") + f"{escape(text)}</h2>")

    def paragraph(self, text: str) -> None:
        """One click selects it all."""
        self._parts.append(f'<p class="paste">{escape(text)}</p>')

    def note(self, text: str) -> None:
        self._parts.append(f'<p class="note">{escape(text)}</p>')

    def code(self, text: str) -> None:
        self._parts.append(f"<pre>{escape(text)}</pre>")

    def table(
        self,
        head: Sequence[str],
        rows: Sequence[Sequence[object]],
        text: Collection[int] = (0,),
        chosen: int | None = None,
    ) -> None:
        """Columns hold figures, set to the right, except those listed in `text`. Row `chosen` stands out."""

        def line(cells: Sequence[object], tag: str, marked: bool = False) -> str:
            kinds = [' class="text"' if column in text else "" for column in range(len(cells))]
            inner = "".join(
                f"<{tag}{kind}>{escape(_cell(cell))}</{tag}>" for cell, kind in zip(cells, kinds)
            )
            return f'<tr class="chosen">{inner}</tr>' if marked else f"<tr>{inner}</tr>"

        body = "\n".join(line(row, "td", number == chosen) for number, row in enumerate(rows))
        self._parts.append(
            f'<div class="scroll{" short" * (len(rows) < 20)}"><table>{line(head, "th")}\n{body}</table></div>'
        )

    def figures(self, *figures: tuple[Chart, str]) -> None:
        """Charts side by side, each with its caption."""
        self._parts += ['<div class="figures">', *starmap(self._figure, figures), "</div>"]

    @contextmanager
    def beside(self, *figures: tuple[Chart, str]) -> Iterator[None]:
        """What is added meanwhile takes the place of one more half-width figure."""
        self._parts += [
            '<div class="figures">',
            *starmap(self._figure, figures),
            '<div class="beside short">',
        ]
        yield
        self._parts.append("</div></div>")

    def _figure(self, chart: Chart, caption: str) -> str:
        return f'<figure style="width:{chart.width}px">{chart.svg()}{self._caption(caption, [chart])}</figure>'

    def panels(self, charts: Sequence[Chart], caption: str) -> None:
        """Charts that share one caption."""
        self._parts.append(
            f'<figure><div class="figures">{"".join(chart.svg() for chart in charts)}</div>'
            f"{self._caption(caption, charts)}</figure>"
        )

    def _caption(self, text: str, charts: Sequence[Chart]) -> str:
        self._figures += 1
        links = []
        for number, chart in enumerate(charts, 1):
            panel, content = (
                f"-{number}" * (len(charts) > 1),
                base64.b64encode(chart.svg(alone=True).encode()).decode(),
            )
            label = escape(tr("Save SVG") if number == 1 else "") + panel.replace("-", " ")
            name = f"figure-{self._figures}{panel}.svg"
            links.append(
                f'<a class="save" download="{name}" href="data:image/svg+xml;base64,{content}">{label}</a>'
            )
        title = escape(tr("Figure {number}.", number=self._figures))
        return f"<figcaption><b>{title}</b> {escape(text)} {' '.join(links)}</figcaption>"

    def taken(self) -> str:
        """What has been added, which the page then forgets. So a long report need not stay in memory."""
        parts, self._parts = self._parts, []
        return "\n".join(parts) + "\n"

    def start(self) -> str:
        head = '<meta charset="utf-8"><meta name="viewport" content="width=device-width">'
        head += f"<title>{escape(self._title)}</title><style>{_STYLE}</style>"
        return f"<!DOCTYPE html>\n<html><head>{head}</head><body>\n{self._opening}\n"

    def html(self) -> str:
        return self.start() + self.taken() + END


def _cell(value: object) -> str:
    if isinstance(value, float):
        return figure(value) if math.isfinite(value) else "–"
    return "–" if value is None else str(value)

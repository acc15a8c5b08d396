"""Follows a page of the manual in QGIS, as its reader would. CONTRIBUTING.md gives the form of a page."""

import html
import re
from contextlib import contextmanager
from pathlib import Path

from qgis.core import (
    QgsFillSymbol,
    QgsMarkerSymbol,
    QgsProject,
    QgsRasterLayer,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QTranslator

from fields import ROOT
from in_qgis import ALGORITHMS, TEMPORARY, run_dialog
from indikrig.algorithms.framework.language import CONTEXT, translate
from indikrig.core.messages import set_translator

DOCS = ROOT / "docs"
PAGES = sorted(
    {*DOCS.glob("**/recipes/*.md"), *DOCS.glob("**/tutorial.md")} - {*DOCS.glob("**/README.md")}
)
# The heading of a step's second column, and the value of a ticked box.
_SET_TO, _TICKED = ("Set to", "Preencha com"), ("ticked", "marcado")
_NUMBER = r"\d+(?:[.,]\d+)?"


@contextmanager
def language_of(page):
    folder, translator = page.relative_to(DOCS).parts[0], QTranslator()
    if translator.load(str(ROOT / "i18n" / f"indikrig_{folder.replace('-', '_')}.qm")):
        set_translator(lambda text: translator.translate(CONTEXT, text.encode()) or text)
    try:
        yield
    finally:
        set_translator(translate)


def blocks(page):
    """The steps, the quotations and the pictures, in order, each with its kind."""
    for block in page.read_text(encoding="utf-8").strip().split("\n\n"):
        rows = [
            [cell.strip() for cell in line.strip("|").split("|")] for line in block.splitlines()
        ]
        if block.startswith("|") and rows[0][1] in _SET_TO:
            yield "step", (rows[0][0], dict(rows[2:]))
        elif block.startswith(">"):
            yield "quotation", " ".join(re.sub(r"(?m)^>", "", block).split())
        elif block.startswith("!["):
            yield "picture", Path(re.search(r"\]\((.+)\)", block)[1]).name


def tool_named(name):
    tools = {one.displayName(): one for one in ALGORITHMS.values()}
    assert name in tools, f"No tool is called {name}"
    return tools[name].create()


def parameter_labelled(tool, label):
    """The modes that end a label may be left out."""
    found = [
        one for one in tool.parameterDefinitions() if one.description().partition(" · ")[0] == label
    ]
    assert len(found) == 1, f"{tool.displayName()} has {len(found)} parameters labelled {label}"
    return found[0]


def _load(project, name):
    """Loads the example of that name, unless an earlier step made such a layer."""
    if not project.mapLayersByName(name):
        files = [
            file
            for file in (ROOT / "examples").glob(f"{name}.*")
            if file.suffix in (".csv", ".geojson", ".tif")
        ]
        assert files, (
            f"{name} is no example, nor among {[one.name() for one in project.mapLayers().values()]}"
        )
        layer = (QgsRasterLayer if files[0].suffix == ".tif" else QgsVectorLayer)(
            str(files[0]), name
        )
        kind = layer.geometryType() if isinstance(layer, QgsVectorLayer) else None
        if kind == QgsWkbTypes.GeometryType.PointGeometry:
            layer.renderer().setSymbol(
                QgsMarkerSymbol.createSimple({"color": "#1f2933", "outline_color": "#ffffff"})
            )
        elif kind == QgsWkbTypes.GeometryType.PolygonGeometry:
            layer.renderer().setSymbol(
                QgsFillSymbol.createSimple({"style": "no", "outline_color": "#52606d"})
            )
        project.addMapLayer(layer)


def _value(project, parameter, cell):
    if parameter.isDestination():
        assert cell in _TICKED, cell
        return TEMPORARY
    if parameter.type() == "boolean":
        assert cell in _TICKED, cell
        return True
    if parameter.type() == "enum":
        return cell
    typed = re.findall("`(.+?)`", cell)
    for name in typed if parameter.type() in ("source", "raster", "multilayer") else ():
        _load(project, name)
    if parameter.type() == "multilayer" or (
        parameter.type() == "field" and parameter.allowMultiple()
    ):
        return typed
    (text,) = typed
    return float(text.replace(",", ".")) if parameter.type() in ("number", "distance") else text


def take_step(project, name, settings):
    """Fills in the tool's real dialog, runs it, and loads its layers. Gives the log and the reports' paths."""
    tool = tool_named(name)
    parameters = {label: parameter_labelled(tool, label) for label in settings}
    values = {
        parameters[label].name(): _value(project, parameters[label], cell)
        for label, cell in settings.items()
    }
    results, log = run_dialog(tool.name(), **values)
    return log, [Path(value) for value in results.values() if str(value).endswith(".html")]


def words_of(report):
    text = re.sub(r"(?s)<(style|svg)\b.*?</\1>", " ", report.read_text(encoding="utf-8"))
    return html.unescape(re.sub("<[^>]+>", " ", text))


def is_said(quotation, said):
    """Word for word, but … skips words, and a figure may be off by 3% or by one in its last decimal."""
    parts = re.split(f"({_NUMBER})", quotation)
    pattern = f"({_NUMBER})".join(
        ".{0,400}?".join(map(re.escape, re.split(" ?… ?", words))) for words in parts[::2]
    )

    def near(promised, found):
        decimals = re.split("[.,]", promised)[1:]
        wanted, got = (float(one.replace(",", ".")) for one in (promised, found))
        return abs(got - wanted) <= max(
            0.03 * wanted, 1.01 * 10 ** -len(decimals[0]) if decimals else 0
        )

    return any(
        all(map(near, parts[1::2], one.groups()))
        for one in re.finditer(pattern, " ".join(said.split()))
    )


def follow(page, picture=lambda name, project, reports: None):
    """Gives each quotation with all that the step before it said. `picture` is called where the page has one."""
    project, quoted, said, reports = QgsProject.instance(), [], "", []
    project.clear()
    try:
        with language_of(page):
            for kind, content in blocks(page):
                if kind == "step":
                    log, reports = take_step(project, *content)
                    said = "\n".join([log.infos, log.warnings, *map(words_of, reports)])
                elif kind == "quotation":
                    quoted.append((content, said))
                else:
                    picture(content, project, reports)
    finally:
        project.clear()
    return quoted

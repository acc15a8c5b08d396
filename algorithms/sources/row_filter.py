"""Choose the rows of the samples by FILTER, a QGIS expression.

QGIS evaluates it, but on cells that were made comparable first: numbers in text become numbers, and
dates of any usual form become ISO dates.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np
from qgis.core import (
    QgsExpression,
    QgsExpressionContext,
    QgsFeature,
    QgsFeatureRequest,
    QgsFields,
    QgsGeometry,
    QgsPoint,
)

from ...core import InputError, Monitor
from ...core.messages import listing, tr
from ...core.reading.doubts import Doubts
from ...core.reading.filters import check_length, comparable, respelled
from ..framework.fields import make_field
from ..framework.run import Run
from ..parameters.samples import FilterSettings
from .points import Points, PointSource


def filtered(
    run: Run, settings: FilterSettings, source: PointSource, points: Points, monitor: Monitor
) -> Points:
    """Return the `points` whose features pass the filter, and refuse a filter that keeps none."""
    if not settings.expression or not len(points.xy):
        return points
    names = _columns_named_in(settings.expression, source)
    cells = source.columns([source.index_of(name) for name in names])
    columns, text = comparable(
        dict(zip(names, cells)), settings.expression, points.reading.shown, points.reading.mark
    )
    columns = [
        _spelled_as_in(text, name, column, run.doubts(monitor))
        for name, column in zip(names, columns)
    ]
    chosen = np.fromiter(
        _evaluated(settings.variables, text, names, columns, _features(source, points), monitor),
        bool,
    )
    rows = np.flatnonzero(chosen[points.feature])
    if not len(rows):
        held = "; ".join(
            f"{name}: {listing(dict.fromkeys(cell for cell in column if cell is not None), 6)}"
            for name, column in zip(names, columns)
        )
        raise InputError(
            tr("FILTER keeps no row. Check it against what the table holds. {held}", held=held)
        )
    monitor.info(
        tr("FILTER keeps {count} of {total} rows.", count=int(chosen.sum()), total=len(chosen))
    )
    return points.among(rows, " ".join(settings.expression.split()))


def _spelled_as_in(text: str, name: str, cells: list[object], doubts: Doubts) -> list[object]:
    """Return the `cells` of the column `name`, with labels in the letter case of the filter."""
    spellings = respelled(text, name, cells)
    finding = tr(
        "FILTER and {name} differ only in letter case for {labels}.",
        name=name,
        labels=listing(f'"{label}"' for label in spellings),
    )
    if not spellings or not doubts.put_right(finding, tr("They are taken as the same label.")):
        return cells
    return [spellings.get(cell, cell) if isinstance(cell, str) else cell for cell in cells]


def _columns_named_in(text: str, source: PointSource) -> list[str]:
    """Return the columns that the expression `text` uses, and refuse any that is unknown."""
    check_length(text)
    expression = QgsExpression(text)
    if expression.hasParserError():
        raise InputError(
            tr(
                "FILTER cannot be read ({reason}). Write it like: "
                '"analyte" = \'lead\' AND "depth" < 20',
                reason=" ".join(expression.parserErrorString().split()),
            )
        )
    names = sorted(expression.referencedColumns())
    if QgsFeatureRequest.ALL_ATTRIBUTES in names:
        names = [name for name in source.names if name and source.names.count(name) == 1]
    unknown = [name for name in names if source.lacks(name)]
    if unknown:
        raise InputError(
            tr(
                'FILTER speaks of a field "{name}", and the fields are: {names}. If it is a text '
                "to compare with, put it in single quotes: '{name}'.",
                name=unknown[0],
                names=listing(filter(None, source.names), 30),
            )
        )
    return names


def _features(source: PointSource, points: Points) -> Iterator[QgsFeature]:
    """Yield a feature for each row, so that an expression can ask for its place and its number."""
    if not source.table:
        yield from source.features()
        return
    for number, (x, y) in enumerate(points.xy.tolist(), 1):
        feature = QgsFeature(number)
        if math.isfinite(x + y):
            feature.setGeometry(QgsGeometry(QgsPoint(x, y)))
        yield feature


def _evaluated(
    variables: QgsExpressionContext,
    text: str,
    names: list[str],
    columns: Sequence[Sequence[object]],
    features: Iterator[QgsFeature],
    monitor: Monitor,
) -> Iterator[bool]:
    """Yield whether each feature passes, when its attributes are its cells of the `columns`."""
    # A condition in QGIS's own sense: NULL is false, and so is the text '0'.
    expression = QgsExpression(f"if(({text}\n), 1, 0)")
    context = QgsExpressionContext(variables)
    fields = QgsFields()
    for name in names:
        fields.append(make_field(name, str))
    context.setFields(fields)
    expression.prepare(context)
    for row, feature in enumerate(features):
        if not row & 4095:
            monitor.check()
        feature.setFields(fields, False)
        feature.setAttributes([column[row] for column in columns])
        context.setFeature(feature)
        result = expression.evaluate(context)
        if expression.hasEvalError():
            raise InputError(
                tr(
                    "FILTER fails at row {row} ({reason}). Correct it.",
                    row=row + 1,
                    reason=expression.evalErrorString(),
                )
            )
        yield result == 1

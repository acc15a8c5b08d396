"""The rows of an input, to be written again with results beside them."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np
from qgis.core import QgsFeature, QgsFields, QgsGeometry, QgsPoint, QgsWkbTypes

from ....core.arrays import Array
from ..inputs.points import PointSource
from ..inputs.space import Crs
from .layers import Rows, make_field


def original_rows(source: PointSource, xy: Array, owner: Array, crs: Crs, features: Sequence[QgsFeature]) -> Rows:
    """A row for each entry of `owner`, which says which of the `features` it is a part of. A table has none, and its
    rows become points at `xy` in `crs`."""
    if not source.table:
        return Rows(source.fields, source.wkb_type, source.crs, _parts(features, owner), _has_keys(source, features))
    fields = QgsFields()
    for number, (name, column) in enumerate(zip(source.names, source.table.columns), 1):
        kinds = set(map(type, column)) - {type(None)}
        unique = name if name and fields.lookupField(name) < 0 else f"{name}_{number}"
        fields.append(make_field(unique, kinds.pop() if kinds in ({int}, {float}) else str))
    places = (QgsGeometry(QgsPoint(x, y)) if math.isfinite(x + y) else None for x, y in xy.tolist())
    return Rows(fields, QgsWkbTypes.Type.Point, crs, zip(places, map(list, zip(*source.table.columns))))


def _has_keys(source: PointSource, features: Sequence[QgsFeature]) -> bool:
    """Whether a field named fid holds a different whole number in each row."""
    index = source.fields.lookupField("fid")
    keys = [feature.attribute(index) for feature in features] if index >= 0 else []
    return all(isinstance(key, int) and key >= 0 for key in keys) and len(set(keys)) == len(keys)


def _parts(features: Sequence[QgsFeature], owners: Array) -> Iterator[tuple[QgsGeometry, list[object]]]:
    parts, previous, part = np.bincount(owners), -1, 0
    for owner in owners.tolist():
        part, previous = part + 1 if owner == previous else 0, owner
        geometry = features[owner].geometry()
        if parts[owner] > 1:
            geometry = geometry.asGeometryCollection()[part]
            geometry.convertToMultiType()
        yield geometry, features[owner].attributes()

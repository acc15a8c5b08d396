"""Settings for the parameters that name a layer, rasters or a CRS, whatever their topic.

A run works on a thread of its own, where it must not touch the layers of the project. So these
settings hold a *snapshot* of each layer: a copy of what is needed to read it, made beforehand.
"""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeatureRequest,
    QgsProcessingFeatureSourceDefinition,
)

from ...core import InputError
from ...core.messages import named, tr
from ..framework.arguments import Arguments
from ..framework.snapshots import RasterSnapshot, VectorSnapshot


@dataclass(frozen=True)
class LayerSettings:
    """A vector layer or a table that a run reads, and how to read it."""

    # The parameter's name, by which messages call the layer.
    name: str
    # None if QGIS cannot open it. The plugin may still read the file at `path`.
    snapshot: VectorSnapshot | None
    path: str
    # None if it is to be found from the numbers.
    decimal_mark: Literal[".", ","] | None
    skips_invalid_shapes: bool
    # The columns of a table that are needed, which help to find its header.
    fields: tuple[str, ...] = ()
    # The column that names each row's place in another layer.
    key_field: str = ""
    # Whether every row under the names counts, as in a list of products, and none is a note.
    is_list: bool = False
    # Words of which one, in the name of a column, tells the right worksheet of a workbook.
    column_words: frozenset[str] = frozenset()
    # The columns of coordinates, or empty if they are to be found by their names.
    x_field: str = ""
    y_field: str = ""
    # The CRS that the user states for its coordinates.
    crs: QgsCoordinateReferenceSystem | None = None
    # Whether lines, such as contours, may serve as samples.
    takes_lines: bool = False
    # Whether the Z of the geometry is read as one more field.
    uses_z: bool = False

    @property
    def identity(self) -> object:
        """Return a value that is the same for the same rows of the same layer in a later run."""
        return os.path.realpath(self.path) if self.snapshot is None else self.snapshot.identity

    @property
    def file(self) -> Path | None:
        """Return the file that holds the layer, if all of its rows are used."""
        layer = self.snapshot
        path = self.path if layer is None else layer.whole and layer.whole.store
        return Path(path) if isinstance(path, str) and os.path.isfile(path) else None

    @classmethod
    def read(cls, arguments: Arguments, name: str, fields: Sequence[str] = ()) -> LayerSettings:
        """Read the layer parameter `name`, of which the `fields` are needed."""
        value = arguments.raw(name)
        return cls(
            name=name,
            snapshot=arguments.lookups.vectors.get(name),
            path=value if isinstance(value, str) else "",
            decimal_mark=arguments.choice("DECIMAL_MARK", (None, ".", ",")),
            skips_invalid_shapes=_skips_invalid_shapes(arguments, name),
            fields=tuple(fields),
        )

    @classmethod
    def read_if_given(
        cls, arguments: Arguments, name: str, fields: Sequence[str] = ()
    ) -> LayerSettings | None:
        """Read an optional layer parameter, or return None if it was left empty."""
        return cls.read(arguments, name, fields) if arguments.given(name) else None


def _skips_invalid_shapes(arguments: Arguments, name: str) -> bool:
    """Tell whether Processing is set to skip invalid geometries, for this layer or for all."""
    value = arguments.raw(name)
    check = arguments.context.invalidGeometryCheck()
    definition = QgsProcessingFeatureSourceDefinition
    if (
        isinstance(value, definition)
        and value.flags & definition.Flag.FlagOverrideDefaultGeometryCheck
    ):
        check = value.geometryCheck
    return check == QgsFeatureRequest.InvalidGeometryCheck.GeometrySkipInvalid


@dataclass(frozen=True)
class RasterSettings:
    """The rasters that the parameter `name` lists. None stands for any that cannot be opened."""

    name: str
    snapshots: tuple[RasterSnapshot | None, ...]

    @classmethod
    def read(cls, arguments: Arguments, name: str) -> RasterSettings:
        """Read a parameter of one raster or of several."""
        value = arguments.raw(name)
        if value is None:
            return cls(name, ())
        opened = arguments.lookups.rasters[name]
        # QGIS drops a raster that it cannot open without a word.
        listed = len(value) if isinstance(value, list) else 1
        return cls(name, tuple(opened) if len(opened) >= listed else (None,))

    @property
    def first(self) -> RasterSnapshot | None:
        """Return the first raster, if there is one that opens."""
        return next(iter(self.snapshots), None)


def read_crs(arguments: Arguments, name: str) -> QgsCoordinateReferenceSystem:
    """Read a CRS parameter. The result is invalid if it was left empty."""
    if not arguments.given(name):
        return QgsCoordinateReferenceSystem()
    crs = arguments.lookups.crs[name]
    if not crs.isValid() and isinstance(arguments.raw(name), str):
        raise InputError(
            tr("{name} is not a known CRS. Give it like EPSG:31982.", name=named(name))
        )
    return crs

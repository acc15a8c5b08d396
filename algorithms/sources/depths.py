"""The depths of a layer's rows: from its columns, the names of its columns, or its geometry."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

import numpy as np
from qgis.core import QgsFeatureRequest, QgsWkbTypes

from ...core import InputError
from ...core.messages import listing, named, tr
from ...core.reading.depths import Depths, find_depth_fields, read_depths
from ..framework.run import Run
from ..parameters.depth import DepthSettings
from ..parameters.samples import ValueSettings
from .points import Points, PointSource
from .shapes import heights_of
from .values import reading_of


def depth_fields(settings: DepthSettings, source: PointSource, mapped: str) -> list[str]:
    """Return the fields of depth that the user names, or else those that their names show.

    The `mapped` field is never one of them. Without any, the geometry may have a Z.
    """
    given = [name for name in (settings.top_field, settings.bottom_field) if name]
    if given and (source.name == "INPUT" or not any(map(source.lacks, given))):
        with suppress(InputError):
            both = find_depth_fields([name for name in source.names if name != mapped])
            given = both if both[:1] == given else given
        return given
    return find_depth_fields([name for name in source.names if name != mapped])


def depths_of(
    run: Run, settings: ValueSettings, source: PointSource, points: Points, fields: Sequence[str]
) -> Depths:
    """`points` hold the cells of the `fields`."""
    if fields:
        return read_depths(points.cells, fields, reading_of(settings, points), run.monitor)
    heights = (
        np.empty(0)
        if source.table or not QgsWkbTypes.hasZ(source.wkb_type)
        else heights_of(
            source.features(QgsFeatureRequest().setSubsetOfAttributes([])), points.feature
        )
    )
    if np.isfinite(heights).any():
        return Depths(heights, heights)
    raise InputError(
        tr(
            "{name} has no depths: its points have no Z, and none of its columns is named like a depth ({columns}). "
            "Choose the column in DEPTH_FIELD. If each layer has a column, name them like Ca_0_20 and Ca_20_40.",
            name=named(source.name),
            columns=listing(source.names),
        )
    )


def stated_unit(run: Run, unit: str | None, depths: Depths) -> str:
    """Return the `unit` that the user chose, else any that is written with the depths."""
    if unit is None:
        return depths.unit
    if depths.unit not in ("", unit):
        run.monitor.warn(
            tr(
                "The depths are written in {own}, and DEPTH_UNIT makes them {unit}.",
                own=depths.unit,
                unit=unit,
            )
        )
    return unit

"""Bring UTM coordinates of several zones, or of both hemispheres, into one zone.

Eastings start again in each zone, and northings at the equator, so a survey across either would
fall apart into pieces that lie far from each other.
"""

from __future__ import annotations

import re

import numpy as np

from ...core.arrays import Array
from ...core.messages import listing, named, tr
from ...core.reading.others import OtherColumns
from ...core.reading.utm import across_the_equator, at_both_edges, look_like_utm, stated_zones
from ..framework.run import Run
from .georeference import Crs, transformed


def in_one_zone(run: Run, name: str, xy: Array, crs: Crs, others: OtherColumns) -> Array:
    """Return the `xy` of the input `name` in the zone of `crs`, if a column states each row's.

    Coordinates that are not UTM are returned as they are. Those that seem to be of two zones, and
    cannot be joined, are refused.
    """
    definition = crs.toProj() if crs.isValid() else ""
    utm = re.search(r"\+proj=utm \+zone=([0-9]+)", definition)
    if (definition and not utm) or not look_like_utm(xy):
        return xy
    zone = int(utm[1]) if utm else None
    south = "+south" in definition or not utm
    joined = across_the_equator(xy, south)
    if joined is not None:
        xy = joined
        run.monitor.warn(
            tr(
                "{name} lies on both sides of the equator, where UTM northings start again. They "
                "were brought into one hemisphere's count.",
                name=named(name),
            )
        )
    stated = stated_zones(xy, others, zone, south)
    if stated is None:
        if at_both_edges(xy, south if utm else None):
            run.doubts().refuse(
                tr(
                    "{name} seems to lie in two UTM zones: its eastings fall in two groups, at "
                    "opposite edges of a zone.",
                    name=named(name),
                ),
                tr(
                    'Add a column "zone" with each row\'s zone and give the CRS of one in '
                    "INPUT_CRS, or use longitude and latitude."
                ),
            )
        return xy
    column, zones = stated
    quoted = {"name": named(name), "column": column, "zones": listing(np.unique(zones[zones > 0]))}
    if zone is None:
        run.doubts().refuse(
            tr(
                "The column {column} puts {name} in the UTM zones {zones}, and without a CRS they "
                "cannot be brought together.",
                **quoted,
            ),
            tr("Give the CRS of one of them in INPUT_CRS."),
        )
        return xy
    moved = _into_zone(run, xy, zones, zone, definition)
    run.monitor.warn(
        tr(
            "The column {column} puts {name} in the UTM zones {zones}. All rows were brought into "
            "zone {zone}.",
            zone=zone,
            **quoted,
        )
    )
    return moved


def _into_zone(run: Run, xy: Array, zones: Array, zone: int, definition: str) -> Array:
    """Move each row from its own of the `zones`, or 0 if unknown, into that of a PROJ string."""
    moved = xy.copy()
    context = run.context.transformContext()
    target = Crs.fromProj(definition)
    for other in set(zones.tolist()) - {0, zone}:
        # Both ends come from one definition, so that only the zone changes, and never the datum.
        source = Crs.fromProj(definition.replace(f"+zone={zone}", f"+zone={other}"))
        moved[zones == other] = transformed(xy[zones == other], source, target, context)
    return moved

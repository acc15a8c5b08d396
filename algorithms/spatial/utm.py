"""Bringing UTM coordinates of several zones, or of both hemispheres, into one."""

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
    """The `xy` of the input `name`, all in the zone of `crs` as far as the table says which theirs is."""
    definition = crs.toProj() if crs.isValid() else ""
    found = re.search(r"\+proj=utm \+zone=([0-9]+)", definition)
    if (definition and not found) or not look_like_utm(xy):
        return xy
    zone, south = int(found[1]) if found else None, "+south" in definition or not found
    joined = across_the_equator(xy, south)
    if joined is not None:
        xy = joined
        run.monitor.warn(
            tr(
                "{name} lies on both sides of the equator, where UTM northings start again. They were brought into "
                "one hemisphere's count.",
                name=named(name),
            )
        )
    stated = stated_zones(xy, others, zone, south)
    if stated is None:
        if at_both_edges(xy, south if found else None):
            run.doubts().refuse(
                tr(
                    "{name} seems to lie in two UTM zones: its eastings fall in two groups, at opposite edges of a "
                    "zone.",
                    name=named(name),
                ),
                tr(
                    'Add a column "zone" with each row\'s zone and give the CRS of one in INPUT_CRS, or use longitude '
                    "and latitude."
                ),
            )
        return xy
    column, zones = stated
    quoted = {"name": named(name), "column": column, "zones": listing(np.unique(zones[zones > 0]))}
    if zone is None:
        run.doubts().refuse(
            tr(
                "The column {column} puts {name} in the UTM zones {zones}, and without a CRS they cannot be brought "
                "together.",
                **quoted,
            ),
            tr("Give the CRS of one of them in INPUT_CRS."),
        )
        return xy
    # Both ends come from one definition, so that only the zone changes, and never the datum.
    moved, context = xy.copy(), run.context.transformContext()
    for other in set(zones.tolist()) - {0, zone}:
        own = Crs.fromProj(definition.replace(f"+zone={zone}", f"+zone={other}"))
        moved[zones == other] = transformed(
            xy[zones == other], own, Crs.fromProj(definition), context
        )
    run.monitor.warn(
        tr(
            "The column {column} puts {name} in the UTM zones {zones}. All rows were brought into zone {zone}.",
            zone=zone,
            **quoted,
        )
    )
    return moved

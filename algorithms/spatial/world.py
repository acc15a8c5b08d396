"""Where on Earth a table's samples fall, by the world map that comes with QGIS."""

from __future__ import annotations

from collections import Counter
from contextlib import suppress
from pathlib import Path

import numpy as np
from osgeo import gdal, ogr
from qgis.core import QgsApplication

from ...core import InputError, Monitor
from ...core.arrays import Array, seeded_subset
from ...core.messages import listing, tr
from ...core.reading.oceans import ocean_at
from ..framework.gdal_errors import gdal_errors

# In degrees from the nearest land. The map's coasts are off by some kilometres, and it lacks small islands.
_OPEN_SEA, _IN_SIGHT = 1.0, 4.0
_PROBES = 25


def tell_where(degrees: Array, columns: tuple[str, str] | None, monitor: Monitor) -> None:
    """With the names of the `columns`, their longitudes and latitudes are in doubt."""
    degrees = degrees[np.isfinite(degrees).all(axis=1) & (np.abs(degrees[:, 1]) <= 90)]
    file = Path(QgsApplication.pkgDataPath()) / "resources" / "data" / "world_map.gpkg"
    if not len(degrees) or not file.is_file():
        return
    some = degrees[seeded_subset(len(degrees), _PROBES)]
    # The map is a courtesy, and no run should fail for it.
    with suppress(InputError), gdal_errors(""):
        dataset = gdal.OpenEx(str(file), gdal.OF_VECTOR | gdal.OF_VERBOSE_ERROR)
        _tell(_World(dataset.GetLayerByName("states_provinces")), some, columns, monitor)


class _World:
    def __init__(self, states: ogr.Layer) -> None:
        self._states = states

    def nearest(self, place: Array, reach: float = 0.0) -> tuple[float, str, str] | None:
        """How far the nearest land within `reach` is, its country and its state."""
        x, y = (float(place[0]) + 180) % 360 - 180, float(place[1])
        point = ogr.CreateGeometryFromWkt(f"POINT({x} {y})")
        self._states.SetSpatialFilterRect(
            x - reach - 1e-9, y - reach - 1e-9, x + reach + 1e-9, y + reach + 1e-9
        )
        self._states.ResetReading()
        return min(
            (
                (
                    one.GetGeometryRef().Distance(point) if reach else 0.0,
                    one.GetField("admin"),
                    one.GetField("name") or "",
                )
                for one in self._states
            ),
            default=None,
        )

    def land(self, places: Array) -> str:
        """The state or the countries that hold most of `places`. Empty if the sea does."""
        found = [one[1:] for one in map(self.nearest, places) if one]
        if 2 * len(found) <= len(places):
            return ""
        if len(set(found)) == 1:
            return ", ".join(filter(None, found[0][::-1]))
        return listing(
            (country for country, _ in Counter(country for country, _ in found).most_common()), 4
        )


def _tell(world: _World, places: Array, columns: tuple[str, str] | None, monitor: Monitor) -> None:
    if land := world.land(places):
        monitor.info(tr("The samples lie in {place}.", place=land))
        return
    middle = np.sort(places, axis=0)[len(places) // 2]
    coast = world.nearest(middle, _IN_SIGHT)
    sea = tr("the sea off {country}", country=coast[1]) if coast else ocean_at(*middle.tolist())
    monitor.info(tr("The samples lie in {place}.", place=sea))
    if columns is None or 10 * sum(bool(world.nearest(place, _OPEN_SEA)) for place in places) > len(
        places
    ):
        return
    x, y = columns
    mistakes = {
        tr("with {x} and {y} swapped", x=x, y=y): places[:, ::-1],
        tr("with the other sign for {name}", name=y): places * (1, -1),
        tr("with the other sign for {name}", name=x): places * (-1, 1),
        tr("with the other sign for both"): -places,
        tr("swapped and with the other sign for both"): -places[:, ::-1],
    }
    lands = {
        how: world.land(there) for how, there in mistakes.items() if np.abs(there[:, 1]).max() <= 90
    }
    cures = [f"{how}: {land}" for how, land in lands.items() if land and "Antarctica" not in land]
    if cures:
        monitor.warn(
            tr(
                "The samples lie far from any land, in {sea}. They would be on land {cures}. If so, correct the signs "
                "or swap the names of the columns. If they do belong at sea, give the area as MASK.",
                sea=sea,
                cures="; ".join(cures),
            )
        )

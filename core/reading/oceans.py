"""The names of the oceans, which the world map of QGIS lacks.

The log says where the samples fall, so that swapped axes or a missing minus sign get noticed.
"""

from __future__ import annotations

from ..messages import tr


def ocean_at(longitude: float, latitude: float) -> str:
    """Name the ocean at a place some hundreds of kilometres from land, where crude limits do.

    >>> ocean_at(-23.6, -46.7), ocean_at(-100, 5), ocean_at(60, 3)
    ('the South Atlantic', 'the Pacific', 'the Indian Ocean')
    """
    longitude = (longitude + 180) % 360 - 180
    if latitude > 66:
        return tr("the Arctic Ocean")
    if latitude < -60:
        return tr("the Southern Ocean")
    west_of_the_atlantic = -70 if latitude < 20 else -100
    if west_of_the_atlantic < longitude <= 20:
        return tr("the North Atlantic") if latitude > 0 else tr("the South Atlantic")
    east_of_the_indian_ocean = 147 if latitude < -10 else 105
    if 20 < longitude < east_of_the_indian_ocean:
        return tr("the Indian Ocean")
    return tr("the Pacific")

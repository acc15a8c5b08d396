"""The names of the oceans, which the world map of QGIS lacks."""

from __future__ import annotations

from ..messages import tr


def ocean_at(longitude: float, latitude: float) -> str:
    """For a place some hundreds of kilometres from any land, where rough limits do.

    >>> ocean_at(-23.6, -46.7), ocean_at(-100, 5), ocean_at(60, 3)
    ('the South Atlantic', 'the Pacific', 'the Indian Ocean')
    """
    longitude = (longitude + 180) % 360 - 180
    if latitude > 66:
        return tr("the Arctic Ocean")
    if latitude < -60:
        return tr("the Southern Ocean")
    if (-70 if latitude < 20 else -100) < longitude <= 20:
        return tr("the North Atlantic") if latitude > 0 else tr("the South Atlantic")
    return (
        tr("the Indian Ocean")
        if 20 < longitude < (147 if latitude < -10 else 105)
        else tr("the Pacific")
    )

"""IndiKrig: maps with error bars from point samples.

QGIS enters through `classFactory`. Scripts use `indikrig.core`, so nothing here may import QGIS at the top.
"""

from __future__ import annotations

__version__ = "1.3.0"


def classFactory(iface: object) -> object:
    from .plugin import IndiKrigPlugin

    return IndiKrigPlugin(iface)

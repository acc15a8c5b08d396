"""What a raster records of the run that made it."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence

from ... import __version__
from ...core import Variogram
from ...core.variogram.text import models_text
from ..parameters.outputs import Tool

METHODS_KEY = "INDIKRIG_METHODS"


def provenance(
    tool: Tool, field: str, models: Sequence[Variogram] = (), facts: Mapping[str, str] | None = None
) -> dict[str, str]:
    """Return the metadata that say which tool made a raster of `field`, and how."""
    recorded = {
        "INDIKRIG_VERSION": __version__,
        "INDIKRIG_ALGORITHM": f"indikrig:{tool.name}",
        "INDIKRIG_FIELD": field,
        "INDIKRIG_SETTINGS": json.dumps(tool.record, ensure_ascii=False),
        "INDIKRIG_VARIOGRAM": models_text(models) if models else "",
        **{f"INDIKRIG_{key}": value for key, value in (facts or {}).items()},
    }
    return {key: value for key, value in recorded.items() if value}

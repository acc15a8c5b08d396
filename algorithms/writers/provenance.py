"""What a raster records of the run that made it."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from pathlib import Path

from ... import __version__
from ...core import Variogram
from ...core.variogram.text import models_text
from ..framework.run import Run

METHODS_KEY = "INDIKRIG_METHODS"


def provenance(
    run: Run, field: str, models: Sequence[Variogram] = (), facts: Mapping[str, str] | None = None
) -> dict[str, str]:
    settings = {
        definition.name(): _setting(run, definition.name(), definition.type())
        for definition in run.algorithm.parameterDefinitions()
        if not definition.isDestination() and run.given(definition.name())
    }
    recorded = {
        "INDIKRIG_VERSION": __version__,
        "INDIKRIG_ALGORITHM": f"indikrig:{run.algorithm.name()}",
        "INDIKRIG_FIELD": field,
        "INDIKRIG_SETTINGS": json.dumps(settings, ensure_ascii=False),
        "INDIKRIG_VARIOGRAM": models_text(models) if models else "",
        **{f"INDIKRIG_{key}": value for key, value in (facts or {}).items()},
    }
    return {key: value for key, value in recorded.items() if value}


def _setting(run: Run, name: str, kind: str) -> object:
    """Layers and files are recorded by name alone: a raster gets passed on, and their sources can hold passwords."""
    if kind == "source":
        source = run.lookups.vectors.get(name)
        return Path(run.text(name)).name if source is None else source.name
    if kind in ("raster", "multilayer"):
        return "; ".join(layer.name for layer in run.lookups.rasters[name])
    if kind == "crs":
        return run.lookups.crs[name].authid()
    if kind == "extent":
        box = run.lookups.extent[name]
        crs = box.crs().authid()
        return (
            f"{box.xMinimum()!r},{box.xMaximum()!r},{box.yMinimum()!r},{box.yMaximum()!r}"
            + f" [{crs}]" * bool(crs)
        )
    if kind in ("number", "enum"):
        value = run.number(name) or 0.0
        return int(value) if value.is_integer() else value
    return (
        run.flag(name)
        if kind == "boolean"
        else Path(run.text(name)).name
        if kind == "file"
        else run.text(name)
    )

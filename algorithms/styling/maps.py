"""What each raster output is called, and how it should look."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from ...core.messages import listing, shown, tr
from ...core.reports import palettes

# Marks a raster of the chances of passing a limit.
RISK_KEY = "INDIKRIG_RISK"


@dataclass(frozen=True)
class Raster:
    """One output: the parameter `name`, the `result` that fills it, and its `title` after the field's name.

    `bands` describes them if there are several; with `bands_apart` each gets a layer. The `ramp` runs over most of the
    values, or in steps for `chances`. `classes` maps codes to labels, for an integer raster. `metadata` of its own
    makes it GeoTIFF only. One of chances that also `holds_values` in later bands needs their precision. `root` takes
    the square root of a variance. `tags` are metadata that it can do without. Directions have the `turn` from
    their first value to where they start again, and a ramp that closes over it.
    """

    name: str
    result: str
    title: str
    ramp: Sequence[str] = palettes.ESTIMATE
    bands: Sequence[str] = ()
    chances: bool = False
    classes: Mapping[int, str] = field(default_factory=dict)
    ordered: bool = False
    metadata: Mapping[str, str] = field(default_factory=dict)
    holds_values: bool = False
    bands_apart: bool = True
    root: bool = False
    tags: Mapping[str, str] = field(default_factory=dict)
    turn: tuple[float, float] | None = None


def probabilities(
    name: str,
    result: str,
    title: str,
    bands: Sequence[str],
    metadata: Mapping[str, str] | None = None,
) -> Raster:
    return Raster(
        name,
        result,
        title,
        palettes.PROBABILITY,
        bands,
        True,
        metadata=metadata or {},
        bands_apart=not metadata,
    )


def above(name: str, result: str, thresholds: Sequence[float]) -> Raster:
    title = tr(
        "probability above {limits}", limits=listing((shown(limit) for limit in thresholds), 3)
    )
    return risks(name, result, title, [f"P(Z > {shown(limit)})" for limit in thresholds])


def risks(name: str, result: str, title: str, bands: Sequence[str]) -> Raster:
    return Raster(name, result, title, palettes.RISK, bands, chances=True, tags={RISK_KEY: "yes"})


def expected_error() -> Raster:
    return Raster("OUTPUT_ERROR", "variance", tr("expected error"), palettes.UNCERTAINTY, root=True)


def quantiles(name: str, result: str, levels: Sequence[float]) -> Raster:
    title = tr("quantile {levels}", levels=listing((shown(level, "g") for level in levels), 3))
    return Raster(
        name,
        result,
        title,
        bands=[tr("quantile {levels}", levels=shown(level, "g")) for level in levels],
    )


def classification(title: str, classes: Mapping[int, str], ordered: bool) -> list[Raster]:
    """The four outputs of both classifying algorithms."""
    return [
        Raster("OUTPUT", "class", title, classes=classes, ordered=ordered),
        probabilities(
            "OUTPUT_PROBABILITIES", "probabilities", tr("probabilities"), list(classes.values())
        ),
        Raster(
            "OUTPUT_UNCERTAINTY",
            "uncertainty",
            tr("uncertainty"),
            palettes.UNCERTAINTY,
            chances=True,
        ),
        Raster("OUTPUT_ENTROPY", "entropy", tr("entropy"), palettes.UNCERTAINTY),
    ]

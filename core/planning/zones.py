"""Zones from rasters on one grid: between limits, from classes, or as clusters."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from .. import tuning
from ..arrays import Array, seeded_subset
from ..distribution.questions import check_breaks, interval_labels
from ..messages import figure, listing, tr
from ..monitor import Monitor
from .clusters import Clustering
from .slivers import patches_of, without_slivers


@dataclass(frozen=True)
class Layers:
    """The rasters `names`, with their values `table` (rasters, cells) at the cells that are `known` in all. `hectares`
    is the area of every cell of the grid."""

    names: Sequence[str]
    table: Array
    known: Array
    hectares: Array

    def spread(self, zone_of_cell: Array) -> Array:
        zones = np.zeros(self.known.shape, np.int16)
        zones[self.known] = zone_of_cell
        return zones


@dataclass(frozen=True)
class Zones:
    """The zone of each of the `cells`, from 1, or 0 outside. `labels` name them all, even one that has no cell."""

    cells: Array
    labels: Sequence[str]
    clustering: Clustering | None = None

    @classmethod
    def between(cls, layers: Layers, breaks: Sequence[float]) -> Zones:
        """A value at a limit belongs to the zone below, even if the raster has rounded it."""
        check_breaks(breaks)
        limits = np.clip(breaks + 1e-13 * np.abs(breaks), -1e38, 1e38).astype(layers.table.dtype)
        return cls(
            layers.spread(np.searchsorted(limits, layers.table[0]) + 1), interval_labels(breaks)
        )

    @classmethod
    def of_classes(cls, layers: Layers, labels: Mapping[int, str]) -> Zones:
        codes = np.union1d(
            np.unique(layers.table[0]).astype(np.int64), np.array(list(labels), np.int64)
        )
        names = [labels.get(code) or str(code) for code in codes.tolist()]
        return cls(layers.spread(np.searchsorted(codes, layers.table[0]) + 1), names)

    @classmethod
    def clustered(
        cls, layers: Layers, count: int | None, fuzziness: float, monitor: Monitor
    ) -> Zones:
        for name, row in zip(layers.names, layers.table):
            if not np.ptp(row):
                monitor.warn(
                    tr("The raster {name} is constant, and has no part in the zones.", name=name)
                )
        table = np.array(
            [_tamed(row, name, monitor) for name, row in zip(layers.names, layers.table)]
        )
        clustering = Clustering.of(table, count, fuzziness, monitor)
        monitor.info(tr("Recommended number of zones: {count}.", count=clustering.recommended))
        count = count or clustering.recommended
        return cls(
            layers.spread(clustering.nearest(table, count, monitor) + 1), [""] * count, clustering
        )

    def finished(self, layers: Layers, least: float, monitor: Monitor) -> Zones:
        """Without patches under `least` hectares. Clusters are numbered by their means, from low to high."""
        zones = replace(
            self, cells=without_small_patches(self.cells, layers.hectares, least, monitor)
        )
        monitor.check()
        summary = Summary.of(zones, layers)
        empty = [
            label or str(zone)
            for zone, label in enumerate(self.labels, 1)
            if zone not in summary.numbers
        ]
        if self.clustering is None:
            if empty:
                monitor.warn(tr("These zones have no area: {labels}.", labels=listing(empty)))
            return zones
        if empty:
            monitor.warn(
                tr(
                    "{count} [zone|zones] had only patches under MIN_AREA, and [is|are] gone.",
                    count=len(empty),
                )
            )
        numbers = np.zeros(len(self.labels) + 1, np.int16)
        numbers[summary.numbers[np.lexsort(summary.means[::-1])]] = np.arange(
            1, len(summary.numbers) + 1
        )
        labels = [tr("Zone {number}", number=number + 1) for number in range(len(summary.numbers))]
        return replace(zones, cells=numbers[zones.cells], labels=labels)


@dataclass(frozen=True)
class Summary:
    """For the zones `numbers` that have cells: their `hectares` and `patches`, and each raster's `means` and
    `deviations` (rasters, zones) by area. `explained` is the share of each raster's variance that lies between them."""

    numbers: Array
    hectares: Array
    patches: Array
    means: Array
    deviations: Array
    explained: Array

    @classmethod
    def of(cls, zones: Zones, layers: Layers) -> Summary:
        zone, weights = zones.cells[layers.known].astype(np.intp), layers.hectares[layers.known]
        totals = np.bincount(zone, weights)
        numbers, means, variances = np.flatnonzero(totals), [], []
        for row in layers.table:
            means.append(np.bincount(zone, weights * row) / np.where(totals > 0, totals, 1))
            variances.append(
                np.bincount(zone, weights * (row - means[-1][zone]) ** 2)[numbers] / totals[numbers]
            )
        centres, shares = np.array(means)[:, numbers], totals[numbers] / totals.sum()
        between = (centres - (centres @ shares)[:, None]) ** 2 @ shares
        explained = (
            between
            / np.maximum(between + np.array(variances) @ shares, 1e-300)
            * (np.ptp(layers.table, axis=1) > 0)
        )
        patches = np.bincount(patches_of(zones.cells)[1])[numbers]
        return cls(numbers, totals[numbers], patches, centres, np.sqrt(variances), explained)


def without_small_patches(cells: Array, hectares: Array, least: float, monitor: Monitor) -> Array:
    """`without_slivers`, with a word in the log."""
    if not least:
        return cells
    joined, islands = without_slivers(cells, hectares, least, monitor)
    if moved := float(hectares[joined != cells].sum()):
        monitor.info(
            tr(
                "{area} ha lay in small patches, and joined a neighbouring zone.",
                area=figure(moved),
            )
        )
    if islands:
        monitor.warn(
            tr(
                "{count} [patch|patches] under MIN_AREA [touches|touch] no other, and [is|are] kept.",
                count=islands,
            )
        )
    return joined


def _tamed(values: Array, name: str, monitor: Monitor) -> Array:
    """With any few cells that would take a zone for themselves brought in to the edge of the others."""
    tamed = values
    # First the wildest alone, for they hide any that are less so.
    for share in (0.005, 0.05):
        low, high = np.quantile(
            tamed[seeded_subset(len(values), 100_000)], (share, 1 - share)
        ).tolist()
        span = high - low
        near = np.clip(tamed, low - span, high + span)
        few = span > 0 and (near != tamed).mean() < tuning.SHARE_OF_WILD_CELLS
        if few and near.var(dtype=float) <= (1 - tuning.VARIANCE_OF_WILD_CELLS) * tamed.var(
            dtype=float
        ):
            below, above = (near > tamed).any(), (near < tamed).any()
            tamed = np.clip(
                tamed, low - span / 4 if below else -np.inf, high + span / 4 if above else np.inf
            )
    if tamed is not values:
        monitor.warn(
            tr(
                "{name} has extreme cells, such as one of {wildest}. So that they do not take a zone for themselves, "
                "the {count} outside {low} to {high} [is|are] zoned as those values. If they come from a wrong "
                "sample, find it with Screen samples.",
                name=name,
                wildest=figure(float(values[np.abs(values - tamed).argmax()])),
                count=int((tamed != values).sum()),
                low=figure(float(tamed.min())),
                high=figure(float(tamed.max())),
            )
        )
    return tamed

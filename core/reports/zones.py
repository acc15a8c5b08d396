"""The report on zones."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .. import tuning
from ..arrays import Array
from ..messages import figure, grouped, shown, tr
from ..planning.clusters import Clustering
from ..planning.zones import Layers, Summary, Zones
from .chart import BLUE, GREY, HALF, ORANGE, Chart, span
from .page import Page
from .picture import MapChart, Thumbnail

_SCATTERED = 10
# Below this spread of the indices, no number of zones stands out.
_CLEAR = 0.05


def zones_report(
    zones: Zones,
    layers: Layers,
    summary: Summary,
    colours: list[str],
    cell: tuple[float, float],
    rates: Sequence[float],
) -> str:
    """`cell` is the width and the height of one, in metres."""
    total, labels = (
        float(summary.hectares.sum()),
        [zones.labels[number - 1] for number in summary.numbers],
    )
    about = tr(
        "IndiKrig · {count} [zone|zones] · {area} ha in all", count=len(labels), area=figure(total)
    )
    page = Page(tr("Zones of {names}", names=", ".join(layers.names)), about)
    warnings = zone_warnings(zones, summary)
    areas = [f"{label}: {figure(area)} ha" for label, area in zip(labels[:12], summary.hectares)]
    page.verdict(
        "fair" if warnings else "good",
        [
            tr("How much land is there of each kind?"),
            " · ".join(areas),
            *total_of(summary, rates),
            *warnings,
        ],
    )
    chart = zones_chart(
        zones.cells, with_rates(zones.labels, rates), colours, cell, (978, 520), 190
    )
    page.heading(tr("Zones"))
    page.figures((chart, tr("The zones, each with the areas in the table.")))
    rows = [
        [number, label, area, 100 * area / total, patches]
        for number, label, area, patches in zip(
            summary.numbers, labels, summary.hectares, summary.patches
        )
    ]
    for row, number, area in zip(rows, summary.numbers, summary.hectares) if rates else ():
        row += [shown(rates[number - 1]), grouped(rates[number - 1] * area, 4)]
    page.table(
        [
            tr("Zone"),
            tr("Label"),
            "ha",
            "%",
            tr("Patches"),
            *[tr("Rate"), tr("Rate times hectares")] * bool(rates),
        ],
        rows,
        (1,),
    )
    page.heading(tr("Mean and standard deviation in each zone"))
    rows = [
        [
            name,
            *(
                f"{figure(mean)} ± {figure(deviation, 2)}"
                for mean, deviation in zip(means, deviations)
            ),
            f"{share:.0%}",
        ]
        for name, means, deviations, share in zip(
            layers.names, summary.means, summary.deviations, summary.explained
        )
    ]
    page.table([tr("Raster"), *map(str, summary.numbers), tr("Variance between zones")], rows)
    if zones.clustering is not None:
        _indices(page, zones.clustering)
    return page.html()


def zones_chart(
    cells: Array,
    labels: Sequence[str],
    colours: Sequence[str],
    cell: tuple[float, float],
    size: tuple[int, int],
    legend: int,
) -> MapChart:
    """The `labels` and `colours` are those of all zones, and the legend has those that occur."""
    picture = Thumbnail.of(len(cells), cells.shape[1], cell)
    used = np.flatnonzero(np.bincount(cells.ravel())[1:]).tolist()
    picture.put(0, 0, cells)
    chart = MapChart(size, (0, picture.size[0]), (0, picture.size[1]), "m", legend=legend)
    chart.cells(picture.values, colours, picture.size)
    chart.swatches([labels[one] for one in used], [colours[one] for one in used])
    return chart


def with_rates(labels: Sequence[str], rates: Sequence[float]) -> list[str]:
    return [
        tr("{zone}, rate {rate}", zone=label, rate=shown(rate))
        for label, rate in zip(labels, rates)
    ] or list(labels)


def total_of(summary: Summary, rates: Sequence[float]) -> list[str]:
    if not rates:
        return []
    total = float(np.array(rates)[summary.numbers - 1] @ summary.hectares)
    return [tr("In all, the rates times the hectares come to {total}.", total=grouped(total, 4))]


def zone_warnings(zones: Zones, summary: Summary) -> list[str]:
    warnings = []
    if summary.patches.sum() > _SCATTERED * len(summary.numbers):
        warnings.append(
            tr(
                "The zones are scattered over {count} patches. A machine may not follow them: set or raise MIN_AREA.",
                count=summary.patches.sum(),
            )
        )
    chosen = zones.clustering.partitions if zones.clustering and not zones.clustering.asked else {}
    scores = [one.fpi + one.nce for one in chosen.values()]
    largest = float(summary.hectares.max() / summary.hectares.sum())
    if zones.clustering and largest > 1 - tuning.SHARE_OF_WILD_CELLS:
        warnings.append(
            tr(
                "One zone has {share:.1%} of the land, because extreme cells take the others. For one raster, clear "
                "ZONE_COUNT and type your own limits in BREAKS.",
                share=largest,
            )
        )
    elif len(scores) > 1 and max(scores) - min(scores) < 2 * _CLEAR:
        warnings.append(
            tr(
                "No number of zones stands out, for the rasters change gradually. Choose as many as you can manage, "
                "in ZONE_COUNT."
            )
        )
    return warnings


def _indices(page: Page, clustering: Clustering) -> None:
    counts, best = list(clustering.partitions), clustering.recommended
    fpi, nce = zip(*((one.fpi, one.nce) for one in clustering.partitions.values()))
    chart = Chart(
        HALF, span(counts), (0, 1.15 * max(*fpi, *nce, 0.01)), tr("Number of zones"), tr("Index")
    )
    chart.line((best, best), (0, 2), GREY, dashed=True, width=1.2)
    for values, colour, label in ((fpi, BLUE, "FPI"), (nce, ORANGE, "NCE")):
        chart.line(counts, values, colour, label=label)
        chart.points(counts, values, colour, 4, opacity=1)
    page.heading(tr("Number of zones"))
    caption = tr(
        "The fuzziness performance index (FPI) and the normalised classification entropy (NCE). The lower they are, "
        "the more distinct the zones."
    )
    page.figures((chart, caption + " " + tr("Recommended number of zones: {count}.", count=best)))
    rows = [
        [count, round(first, 3), round(second, 3)] for count, first, second in zip(counts, fpi, nce)
    ]
    page.table([tr("Number of zones"), "FPI", "NCE"], rows, (), counts.index(best))

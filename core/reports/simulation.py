"""The simulation report."""

from __future__ import annotations

from collections.abc import Sequence

from ..messages import figure, shown, tr
from ..simulation.summary import Summary
from .chart import THIRD, histogram
from .page import Page, Subject


def simulation_report(
    subject: Subject,
    names: Sequence[str],
    summary: Summary,
    seed: int,
    models: Sequence[str],
    method: str,
) -> str:
    """`names` says what each of the summary's areas is the area of, and `models` are those that were drawn from."""
    areas, statistics, total = summary.areas, summary.area_statistics(), summary.total_area
    unit, size = subject.area()
    about = tr(
        "IndiKrig · {method} · {count} [realisation|realisations] · seed {seed} · {area} {unit} in all",
        count=areas.shape[1],
        seed=seed,
        method=method,
        area=figure(total / size),
        unit=unit,
    )
    page = Page(tr("Simulation of {field}", field=subject.field), about)
    sentences = [
        tr(
            "{name}: about {mean} {unit}, and in nine realisations out of ten from {low} to {high}.",
            name=name,
            unit=unit,
            **{
                key: figure(statistics[statistic][row] / size, 3)
                for key, statistic in (("mean", "mean"), ("low", "q05"), ("high", "q95"))
            },
        )
        if areas.shape[1] >= 10
        else tr(
            "{name}: about {mean} {unit}.",
            name=name,
            unit=unit,
            mean=figure(statistics["mean"][row] / size, 3),
        )
        for row, name in enumerate(names[:12])
    ]
    few = (
        [tr("With fewer than 50 realisations these limits are rough.")]
        if areas.shape[1] < 50
        else []
    )
    page.verdict(
        "fair" if few else "good", [tr("How much land is there of each kind?"), *sentences, *few]
    )
    page.heading(tr("Total areas"))
    rows = [
        [
            name,
            *(values[row] / size for values in statistics.values()),
            shown(statistics["mean"][row] / total, ".1%"),
        ]
        for row, name in enumerate(names)
    ]
    page.table(
        [unit, tr("Mean"), tr("Standard deviation"), "5%", tr("Median"), "95%", tr("Share")], rows
    )
    charts = [
        histogram(row / size, tr("Area ({unit})", unit=unit), tr("Realisations"), THIRD, name)
        for name, row in zip(names, areas)
    ]
    page.panels(
        charts,
        tr(
            "The total area in each realisation. The spread includes the uncertainty of whatever was estimated and "
            "not typed."
        ),
    )
    page.heading(tr("Model"))
    for model in models:
        page.code(model.replace("; ", ";\n"))
    return page.html()

"""The report of Simulate: the total area of each class, or above each limit, with its uncertainty.

Kriging gives the uncertainty of one cell at a time. That of a total depends on how the cells vary
together, so it is read from the spread among conditional realisations.
"""

from __future__ import annotations

from collections.abc import Sequence

from ..messages import figure, shown, tr
from ..simulation.summary import RealizationSummary
from .chart import THIRD, histogram
from .page import Page, Subject

# The numbers of realisations from which a 90% interval is quoted at all, and without a caveat.
_FEWEST_FOR_AN_INTERVAL = 10
_FEWEST_FOR_A_STEADY_INTERVAL = 50
_MOST_AREAS_QUOTED = 12


def simulation_report(
    subject: Subject,
    names: Sequence[str],
    summary: RealizationSummary,
    seed: int,
    models: Sequence[str],
    method: str,
) -> str:
    """Return the report as HTML.

    `names` says what each of the summary's areas is the area of. `models` are the texts of the
    variograms that the realisations were drawn from.
    """
    unit = subject.area()
    about = tr(
        "IndiKrig · {method} · {count} [realisation|realisations] · seed {seed} · {area} {unit} in "
        "all",
        count=summary.areas.shape[1],
        seed=seed,
        method=method,
        area=figure(summary.total_area / unit.size),
        unit=unit.name,
    )
    page = Page(tr("Simulation of {field}", field=subject.title), about)
    _add_verdict(page, subject, names, summary)
    _add_total_areas(page, subject, names, summary)
    page.heading(tr("Model"))
    for model in models:
        page.model_text(model)
    return page.html()


def _add_verdict(
    page: Page, subject: Subject, names: Sequence[str], summary: RealizationSummary
) -> None:
    """Quote the mean of each area, with a 90% interval if there are realisations enough."""
    unit = subject.area()
    statistics = summary.area_statistics()
    realisations = summary.areas.shape[1]
    sentences = [tr("How much land is there of each kind?")]
    for row, name in enumerate(names[:_MOST_AREAS_QUOTED]):
        mean = figure(statistics["mean"][row] / unit.size, 3)
        if realisations >= _FEWEST_FOR_AN_INTERVAL:
            sentence = tr(
                "{name}: about {mean} {unit}, and in nine realisations out of ten from {low} to "
                "{high}.",
                name=name,
                mean=mean,
                unit=unit.name,
                low=figure(statistics["q05"][row] / unit.size, 3),
                high=figure(statistics["q95"][row] / unit.size, 3),
            )
        else:
            sentence = tr("{name}: about {mean} {unit}.", name=name, mean=mean, unit=unit.name)
        sentences.append(sentence)
    has_few = realisations < _FEWEST_FOR_A_STEADY_INTERVAL
    if has_few:
        sentences.append(tr("With fewer than 50 realisations these limits are rough."))
    page.verdict("fair" if has_few else "good", sentences)


def _add_total_areas(
    page: Page, subject: Subject, names: Sequence[str], summary: RealizationSummary
) -> None:
    """Add the statistics and the histogram of each area over the realisations."""
    unit = subject.area()
    statistics = summary.area_statistics()
    heads = {
        "mean": tr("Mean"),
        "sd": tr("Standard deviation"),
        "q05": "5%",
        "median": tr("Median"),
        "q95": "95%",
    }
    rows = []
    for row, name in enumerate(names):
        share = shown(statistics["mean"][row] / summary.total_area, ".1%")
        rows.append([name, *(statistics[key][row] / unit.size for key in heads), share])
    page.heading(tr("Total areas"))
    page.table([unit.name, *heads.values(), tr("Share")], rows)

    x_label = tr("Area ({unit})", unit=unit.name)
    charts = [
        histogram(areas / unit.size, x_label, tr("Realisations"), size=THIRD, title=name)
        for name, areas in zip(names, summary.areas)
    ]
    page.panels(
        charts,
        tr(
            "The total area in each realisation. The spread includes the uncertainty of whatever "
            "was estimated and not typed."
        ),
    )

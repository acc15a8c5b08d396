"""The report on the variograms and cross-variograms of cokriging."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..data.variables import Variables
from ..fitting.cross import cross_lags
from ..fitting.joint import WEAK
from ..messages import tr
from ..monitor import Monitor
from ..variogram.coregionalisation import Coregionalisation, pairs_of
from ..variogram.experimental import Experimental, Lags, LagSettings, measure
from .chart import GREY, ORANGE, THIRD, Chart, span
from .model_words import shape_name
from .page import Page, Subject

_STRONG = 0.6


@dataclass(frozen=True)
class JointStudy:
    """The `lags` of each pair of `variables`, and all that was measured of the field itself, `experimental`."""

    subject: Subject
    variables: Variables
    model: Coregionalisation
    experimental: Experimental
    lags: dict[tuple[int, int], Lags]
    logarithm: bool

    @classmethod
    def of(
        cls,
        subject: Subject,
        variables: Variables,
        model: Coregionalisation,
        settings: LagSettings,
        logarithm: bool,
        monitor: Monitor,
    ) -> JointStudy:
        own = measure(
            variables.locations[0], variables.values[0][None], settings, monitor, directional=True
        )
        same, lags = (
            replace(settings, size=own.lag_size, count=own.lag_count),
            {(0, 0): own.overall},
        )
        for first, second in pairs_of(len(variables.names))[1:]:
            places, values = variables.locations[first], variables.values[first][None]
            lags[first, second] = (
                measure(places, values, same, monitor, directional=False).overall
                if first == second
                else cross_lags(variables, first, second, same, monitor)
            )
        return cls(subject, variables, model, own, lags, logarithm)

    @property
    def models(self) -> tuple[Coregionalisation]:
        return (self.model,)

    @property
    def names(self) -> list[str]:
        own = self.variables.names
        return [
            own[first] if first == second else f"{own[first]} × {own[second]}"
            for first, second in self.lags
        ]

    def rows(self) -> list[tuple[object, ...]]:
        """As `Study.rows`."""
        return [
            (name, None, *lag)
            for name, (pair, lags) in zip(self.names, self.lags.items())
            for lag in zip(
                lags.distance,
                lags.pairs,
                lags.gamma[0],
                self.model.cross_gamma(*pair, lags.distance),
            )
        ]


def joint_report(study: JointStudy) -> str:
    variables, model, experimental = study.variables, study.model, study.experimental
    about = tr(
        "IndiKrig · {count} sample places · {lags} lags of {size}",
        count=len(variables.values[0]),
        lags=experimental.lag_count,
        size=study.subject.distance(experimental.lag_size),
    )
    page = Page(tr("Cross-variograms of {field}", field=study.subject.field), about)
    _verdict(page, study)
    page.heading(tr("Model"))
    caption = tr(
        "The variogram of each variable, and the cross-variogram of each pair, which is negative where one falls as "
        "the other rises. Variables at different places are paired within half a lag."
    )
    page.panels([_panel(study, pair, name) for pair, name in zip(study.lags, study.names)], caption)
    if study.logarithm:
        page.note(
            tr(
                "Each variable that is above zero throughout is shown and modelled as its logarithm."
            )
        )
    shapes = [
        f"{shape_name(unit.shape)} · {study.subject.distance(unit.range)}" for unit in model.shapes
    ]
    sills = [
        [name, *(matrix[first][second] for matrix in model.sills)]
        for (first, second), name in zip(study.lags, study.names)
    ]
    page.table([tr("Sill"), tr("Nugget"), *shapes], sills)
    page.note(
        tr(
            "To use or adjust the model, copy this text into “Variogram as text” (VARIOGRAM) of Cokriging."
        )
    )
    page.code(str(model).replace("; ", ";\n"))
    page.heading(tr("Samples"))
    rows = [
        [
            name,
            len(values),
            len(variables.shared(0, number)[0]),
            values.mean(),
            values.std(ddof=1),
            round(model.correlations[0, number], 2),
        ]
        for number, (name, values) in enumerate(zip(variables.names, variables.values))
    ]
    page.table(
        [
            tr("Variable"),
            tr("Samples"),
            tr("With the field"),
            tr("Mean"),
            tr("Standard deviation"),
            tr("Correlation r"),
        ],
        rows,
    )
    return page.html()


def _verdict(page: Page, study: JointStudy) -> None:
    correlations = study.model.correlations[0, 1:]
    best = float(np.abs(correlations).max())
    if best >= _STRONG:
        first = tr(
            "The field is closely related to a secondary variable: cokriging should help where that is sampled."
        )
    elif best >= WEAK:
        first = tr(
            "The field is moderately related to the secondary variables: cokriging may help a little."
        )
    else:
        first = tr(
            "The secondary variables are barely related to the field, so the map is close to plain kriging's."
        )
    each = [
        tr(
            "In the model, the field and {name} have a correlation of {r:.2f}.",
            name=name,
            r=correlation,
        )
        for name, correlation in zip(study.variables.names[1:], correlations)
    ]
    page.verdict("good" if best >= _STRONG else "fair" if best >= WEAK else "poor", [first, *each])


def _panel(study: JointStudy, pair: tuple[int, int], name: str) -> Chart:
    lags = study.lags[pair]
    distances = (
        np.linspace(1e-6, 1.02, 120) * study.experimental.lag_size * study.experimental.lag_count
    )
    curve = study.model.cross_gamma(*pair, distances)
    low, high = span(curve, lags.gamma, [0], margin=0)
    chart = Chart(
        THIRD,
        (0, distances[-1]),
        (1.1 * low, 1.1 * high),
        study.subject.with_units(tr("Distance")),
        tr("Semivariance"),
        name,
    )
    chart.line(distances[[0, -1]], [0, 0], GREY, width=1)
    chart.line(distances, curve, ORANGE)
    chart.points(
        lags.distance,
        lags.gamma[0],
        radius=1.5 + 4 * np.sqrt(lags.weight / lags.weight.max(initial=1)),
    )
    return chart

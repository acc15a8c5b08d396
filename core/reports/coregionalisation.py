"""The report of Fit variogram for cokriging: the direct and cross-variograms, and their model.

That is a linear model of coregionalisation, in which all the variograms share their structures and
differ only in their sills. Variable 0 is the field to be mapped, and the others are secondary.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..data.variables import Variables
from ..fitting.joint import WEAK_CORRELATION, cross_lags
from ..messages import tr
from ..monitor import Monitor
from ..variogram.coregionalisation import Coregionalisation, pairs_of
from ..variogram.experimental import Experimental, Lags, LagSettings, measure
from .chart import GREY, ORANGE, THIRD, Chart, span
from .model_words import shape_name
from .page import Level, Page, Subject
from .plot import dot_radii
from .variogram import about_the_lags

# From this correlation with the field, a secondary variable should help.
_STRONG_CORRELATION = 0.6


@dataclass(frozen=True)
class JointStudy:
    """The variography of a field together with its secondary variables.

    experimental  all that was measured of the field alone, with its directions and variogram map
    lags          the omnidirectional variogram of each pair of variables, by their numbers; that
                  of a variable with itself is its direct variogram
    logarithm     whether the variables that are positive throughout are taken as logarithms
    """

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
        """Measure every direct and cross-variogram, all on the lags of the field's own."""

        def direct(variable: int, lag_settings: LagSettings, directional: bool) -> Experimental:
            locations = variables.locations[variable]
            values = variables.values[variable][None]
            return measure(locations, values, lag_settings, monitor, directional=directional)

        of_the_field = direct(0, settings, directional=True)
        common = replace(settings, size=of_the_field.lag_size, count=of_the_field.lag_count)
        lags = {(0, 0): of_the_field.overall}
        for first, second in pairs_of(len(variables.names))[1:]:
            if first == second:
                lags[first, second] = direct(first, common, directional=False).overall
            else:
                lags[first, second] = cross_lags(variables, first, second, common, monitor)
        return cls(
            subject=subject,
            variables=variables,
            model=model,
            experimental=of_the_field,
            lags=lags,
            logarithm=logarithm,
        )

    @property
    def models(self) -> tuple[Coregionalisation]:
        """Return the one model in a tuple, so that a tool can treat this study like a `Study`."""
        return (self.model,)

    @property
    def names(self) -> list[str]:
        """Return the name of each variogram, in the order of `lags`."""
        return [self.name_of(pair) for pair in self.lags]

    def name_of(self, pair: tuple[int, int]) -> str:
        """Name the variogram of a pair of variables, such as "zinc" or "zinc × lead"."""
        first, second = pair
        names = self.variables.names
        return names[first] if first == second else f"{names[first]} × {names[second]}"

    def rows(self) -> list[tuple[object, ...]]:
        """Return the table of `variogram.COLUMNS`, with a row for each variogram and lag."""
        rows: list[tuple[object, ...]] = []
        for pair, lags in self.lags.items():
            modelled = self.model.cross_gamma(*pair, lags.distance)
            points = zip(lags.distance, lags.pairs, lags.gamma[0], modelled)
            rows += [(self.name_of(pair), None, *point) for point in points]
        return rows


def joint_report(study: JointStudy) -> str:
    """Return the report as HTML."""
    about = about_the_lags(study.subject, len(study.variables.values[0]), study.experimental)
    page = Page(tr("Cross-variograms of {field}", field=study.subject.field), about)
    _add_verdict(page, study)
    _add_model(page, study)
    _add_samples(page, study)
    return page.html()


def _add_verdict(page: Page, study: JointStudy) -> None:
    """Say whether cokriging should help, from the model's strongest correlation with the field."""
    correlations = study.model.correlations[0, 1:]
    strongest = float(np.abs(correlations).max())
    level: Level
    if strongest >= _STRONG_CORRELATION:
        level = "good"
        headline = tr(
            "The field is closely related to a secondary variable: cokriging should help where "
            "that is sampled."
        )
    elif strongest >= WEAK_CORRELATION:
        level = "fair"
        headline = tr(
            "The field is moderately related to the secondary variables: cokriging may help a "
            "little."
        )
    else:
        level = "poor"
        headline = tr(
            "The secondary variables are barely related to the field, so the map is close to plain "
            "kriging's."
        )
    details = [
        tr("In the model, the field and {name} have a correlation of {r:.2f}.", name=name, r=r)
        for name, r in zip(study.variables.names[1:], correlations)
    ]
    page.verdict(level, [headline, *details])


def _add_model(page: Page, study: JointStudy) -> None:
    """Add the chart of each variogram, the table of their sills, and the model as text."""
    model = study.model
    page.heading(tr("Model"))
    page.panels(
        [_chart(study, pair) for pair in study.lags],
        tr(
            "The variogram of each variable, and the cross-variogram of each pair, which is "
            "negative where one falls as the other rises. Variables at different places are paired "
            "within half a lag."
        ),
    )
    if study.logarithm:
        page.note(
            tr(
                "Each variable that is above zero throughout is shown and modelled as its "
                "logarithm."
            )
        )
    structures = [
        f"{shape_name(structure.shape)} · {study.subject.distance(structure.range)}"
        for structure in model.shapes
    ]
    rows = [
        [study.name_of((first, second)), *(matrix[first][second] for matrix in model.sills)]
        for first, second in study.lags
    ]
    page.table([tr("Sill"), tr("Nugget"), *structures], rows)
    page.note(
        tr(
            "To use or adjust the model, copy this text into “Variogram as text” (VARIOGRAM) of "
            "Cokriging."
        )
    )
    page.model_text(str(model))


def _add_samples(page: Page, study: JointStudy) -> None:
    variables = study.variables
    head = [
        tr("Variable"),
        tr("Samples"),
        tr("With the field"),
        tr("Mean"),
        tr("Standard deviation"),
        tr("Correlation r"),
    ]
    rows = []
    for variable, (name, values) in enumerate(zip(variables.names, variables.values)):
        collocated = len(variables.shared(0, variable)[0])
        correlation = round(study.model.correlations[0, variable], 2)
        rows.append([name, len(values), collocated, values.mean(), values.std(ddof=1), correlation])
    page.heading(tr("Samples"))
    page.table(head, rows)


def _chart(study: JointStudy, pair: tuple[int, int]) -> Chart:
    """Draw one variogram with its model. A cross-variogram may be negative, so zero is marked."""
    lags = study.lags[pair]
    experimental = study.experimental
    distances = np.linspace(1e-6, 1.02, 120) * experimental.lag_size * experimental.lag_count
    modelled = study.model.cross_gamma(*pair, distances)
    low, high = span(modelled, lags.gamma, [0], margin=0)
    chart = Chart(
        THIRD,
        x=(0, distances[-1]),
        y=(1.1 * low, 1.1 * high),
        x_label=study.subject.with_units(tr("Distance")),
        y_label=tr("Semivariance"),
        title=study.name_of(pair),
    )
    chart.line((distances[0], distances[-1]), (0, 0), GREY, width=1)
    chart.line(distances, modelled, ORANGE)
    chart.points(lags.distance, lags.gamma[0], radius=dot_radii(lags))
    return chart

"""The chart of a variogram, for the reports and the window alike."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array
from ..messages import tr
from ..variogram.experimental import Experimental, Lags
from ..variogram.model import Variogram
from .chart import GREY, THIRD, Chart
from .page import Subject

Curve = tuple[Sequence[Variogram], str, str]


@dataclass(frozen=True)
class Plot:
    """The mean of some `rows` of `lags`, up to the distance `longest` and at least the semivariance `top`."""

    lags: Lags
    rows: list[int]
    longest: float
    variance: float
    top: float

    @classmethod
    def of(
        cls,
        experimental: Experimental,
        lags: Lags,
        rows: list[int],
        variance: float,
        top: float = 0.0,
    ) -> Plot:
        highest = max(top or float(lags.gamma[rows].mean(axis=0).max(initial=0)), variance)
        return cls(
            lags, rows, 1.02 * experimental.lag_size * experimental.lag_count, variance, highest
        )

    def with_room_for(self, gamma: float) -> Plot:
        """Unless the points would shrink too much for it."""
        return replace(self, top=max(self.top, min(gamma, 1.6 * self.top)))

    def chart(
        self,
        size: tuple[int, int],
        subject: Subject,
        title: str,
        curves: Sequence[Curve],
        steady: bool = False,
    ) -> Chart:
        """`curves` are models, one for each variable, with a colour and any label. Unless the axes are to be `steady`,
        those of all directions make room for the last curve."""
        lags, distances, top = self.lags, np.linspace(1e-6, 1, 160) * self.longest, self.top
        lines: list[Array] = [
            np.mean([models[row].gamma(distances, lags.azimuth) for row in self.rows], axis=0)
            for models, *_ in curves
        ]
        if lags.azimuth is None and lines and not steady:
            top = self.with_room_for(float(lines[-1].max())).top
        chart = Chart(
            size,
            (0, self.longest),
            (0, 1.1 * top),
            subject.with_units(tr("Distance")),
            tr("Semivariance"),
            title,
        )
        chart.line((0, self.longest), [self.variance] * 2, GREY, dashed=True, width=1)
        for line, (_, colour, label) in zip(lines, curves):
            chart.line(distances, line, colour, label=label)
        large = size[0] > 2 * THIRD[0]
        radius = 1.5 + (7 if large else 4) * np.sqrt(lags.weight / lags.weight.max(initial=1))
        labelled = large and any(label for *_, label in curves)
        chart.points(
            lags.distance,
            lags.gamma[self.rows].mean(axis=0),
            radius=radius,
            label=tr("Experimental") * labelled,
        )
        return chart

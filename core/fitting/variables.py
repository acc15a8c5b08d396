"""The variables that are modelled and kriged, as rows over the samples' places: values, indicators and classes."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from .. import limits
from ..arrays import Array
from ..data.samples import Samples
from ..data.variables import Variables
from ..errors import InputError
from ..messages import figure, tr
from ..monitor import Monitor
from ..solver.drift import Drift
from ..variogram.coregionalisation import pairs_of


def value_variable(samples: Samples, logarithm: bool = False, trend: int | None = None) -> Array:
    """The values or their logs. Given a `trend`, even of 0, what is left of them after it and the covariates."""
    values = samples.average(samples.numbers)
    if logarithm:
        if samples.numbers.min() <= 0:
            raise InputError(
                tr(
                    "The logarithm needs values above zero, and {count} [is|are] not (the least is {least}). Use "
                    "indicator kriging, which takes zeros as they are.",
                    count=int((samples.numbers <= 0).sum()),
                    least=figure(samples.numbers.min()),
                )
            )
        values = np.log(values)
    drift = None if trend is None else Drift.of(samples, trend)
    if drift is None:
        return values[None]
    if len(samples) <= 3 * (trend or 0) + len(drift.covariates) + 2:
        raise InputError(
            tr(
                "The trend and the covariates use up nearly all of the {count} samples, which leaves nothing to fit a "
                "variogram to. Use fewer COVARIATES, lower any TREND, or add samples.",
                count=len(samples),
            )
        )
    return drift.residuals(samples.locations, values)[None]


def joint_variables(
    name: str, samples: Samples, secondary: Mapping[str, Samples], logarithm: bool, monitor: Monitor
) -> Variables:
    """The field `name` and its `secondary` variables, checked. With `logarithm`, the logs of all that have them."""
    pairs_of(1 + len(secondary))
    rows = [value_variable(samples, logarithm)[0]]
    for other, own in secondary.items():
        positive = bool(own.numbers.min() > 0)
        rows.append(value_variable(own, logarithm and positive)[0])
        if logarithm and not positive:
            monitor.warn(
                tr(
                    "{name} is not above zero throughout, so it is used without the logarithm.",
                    name=other,
                )
            )
    variables = Variables.of([name, *secondary], [samples, *secondary.values()], rows)
    variables.check(monitor)
    return variables


def indicator_variables(samples: Samples, cutoffs: Array) -> Array:
    """1 where the value is at most the cut-off (equation 4.5)."""
    return samples.average(samples.numbers <= cutoffs[:, None])


def label_of(value: object) -> str:
    """A class's value as text. A whole number has no decimals, whatever the type of its field."""
    return (
        str(int(value))
        if isinstance(value, (float, np.floating)) and float(value).is_integer()
        else str(value)
    )


@dataclass(frozen=True)
class Classes:
    """The `labels` of a class variable in sorted order, their raster `codes`, and the `index` of each sample row."""

    labels: tuple[str, ...]
    codes: Array
    index: Array

    @classmethod
    def of(cls, samples: Samples) -> Classes:
        distinct, index = np.unique(samples.values, return_inverse=True)
        numeric = distinct.dtype.kind in "fiu"
        whole = numeric and bool((distinct == np.round(distinct)).all())
        mostly_single = len(distinct) > (10 if numeric else 30) and len(distinct) > len(index) / 2
        if (
            len(distinct) > limits.CLASSES
            or mostly_single
            or (numeric and not whole and len(distinct) > 12)
        ):
            raise InputError(
                tr(
                    "The field has {count} different values in {rows} samples, so it looks continuous, not like "
                    "classes (the limit is {limit}). Use indicator kriging for numbers, or group the labels first.",
                    count=len(distinct),
                    rows=len(index),
                    limit=limits.CLASSES,
                )
            )
        labels = tuple(map(label_of, distinct))
        keeps_codes = whole and float(np.abs(distinct).max()) < 2**31
        return cls(
            labels,
            distinct.astype(np.int64) if keeps_codes else np.arange(1, len(labels) + 1),
            index,
        )

    def variables(self, samples: Samples) -> Array:
        """1 where the sample is of the class (equation 4.30)."""
        return samples.average(self.index == np.arange(len(self.labels))[:, None])

"""Signs that a variogram may be wrong."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .. import tuning
from ..arrays import Array, diagonal, middle_one, quick_tree, seeded_subset
from ..data.samples import Samples
from ..errors import InputError
from ..messages import figure, shown, tr
from ..monitor import Monitor
from ..variogram.anisotropy import Separations
from ..variogram.experimental import Experimental
from ..variogram.model import Variogram

_ENOUGH_PAIRS = 30


@dataclass(frozen=True)
class Diagnosis:
    pure_nugget: bool
    # The variogram keeps rising. That earns no warning: a quarter of all surveys do, and a trend seldom helps them.
    trend: bool
    few_pairs: bool
    row_errors: bool = False

    def warnings(self) -> list[str]:
        found = []
        if self.pure_nugget:
            found.append(
                tr(
                    "Near samples are hardly more alike than distant ones (a pure nugget). The map will show little "
                    "beyond the overall mean and any trend or covariates. More detail would take closer samples."
                )
            )
        if self.few_pairs:
            found.append(
                tr(
                    "There are too few pairs of samples to be sure of the pattern. More samples would give a surer map."
                )
            )
        if self.row_errors:
            found.append(
                tr(
                    "The samples lie in rows, and the values jump from one row to the next, as a harvester's do. What "
                    "a row shares is taken as noise, to keep streaks off the map. If the stripes are real, run Fit "
                    "variogram with Anisotropy set to Fitted, and use its model."
                )
            )
        return found


def diagnose(
    experimental: Experimental,
    models: Sequence[Variogram],
    samples: int,
    structure_gain: float,
    row_errors: bool,
) -> Diagnosis:
    lags = experimental.overall
    pure_nugget = structure_gain < tuning.CLEAR_STRUCTURE or all(
        model.nugget > 0.95 * model.sill for model in models
    )
    trend = False
    if len(lags.distance) >= 3 and not pure_nugget:
        thirds = np.array_split(np.arange(len(lags.distance)), 3)
        _, middle, last = (
            np.average(lags.gamma.sum(axis=0)[third], weights=lags.weight[third])
            for third in thirds
        )
        trend = bool(last > 1.3 * middle and middle_one(models).range > lags.distance[-1])
    few_pairs = samples < 30 or not len(lags.pairs) or bool(np.median(lags.pairs) < _ENOUGH_PAIRS)
    return Diagnosis(
        pure_nugget, trend, few_pairs and structure_gain < tuning.PLAIN_STRUCTURE, row_errors
    )


def closest_spacing(locations: Array) -> float:
    """The distance within which a survey has its five closest pairs."""
    some = locations[seeded_subset(len(locations), 2000)]
    return float(np.sort(quick_tree(locations).query(some, [2])[0][:, 0])[:10].max())


def hidden_below(model: Variogram, locations: Array) -> float:
    """The closest spacing, if the model rises so far before it that the samples cannot tell its nugget from that rise.
    Otherwise 0."""
    spacing = closest_spacing(locations)
    rise = model.gamma(spacing) - model.nugget
    return spacing if rise > tuning.UNSEEN_RISE * model.gamma(diagonal(locations) / 2) else 0.0


def warn_of_twins(samples: Samples, monitor: Monitor) -> None:
    """Without a nugget, one close pair that disagrees sets the whole model."""
    if len(samples) < 10:
        return
    values = samples.average(samples.numbers)
    distances, nearest = (
        found[:, 0] for found in quick_tree(samples.locations).query(samples.locations, [2])
    )
    steepness = (values - values[nearest]) ** 2 / distances
    worst = int(steepness.argmax())
    # A pair counts from both of its ends.
    if (
        2 * steepness[worst] > 0.75 * steepness.sum()
        and distances[worst] < np.median(distances) / 10
    ):
        monitor.warn(
            tr(
                "Two samples only {distance} apart have {first} and {second}. A map through both has rings around "
                "the samples, and errors that are too wide everywhere. Leave one out, or untick THROUGH_SAMPLES.",
                distance=figure(float(distances[worst]), 3),
                first=shown(float(values[worst])),
                second=shown(float(values[nearest[worst]])),
            )
        )


def check_sill(model: Variogram, locations: Array, values: Array, monitor: Monitor) -> None:
    """Warns of a given model that implies quite another variance than `values` have."""
    if values.size < 10 or not values.std():
        return
    first, second = np.random.default_rng(0).integers(values.size, size=(2, 4000))
    pairs = Separations((locations[first] - locations[second])[first != second].T)
    implied, actual = model.nugget + float(model.structured(pairs).mean()), float(values.var())
    if not actual / tuning.WRONG_SILL < implied < actual * tuning.WRONG_SILL:
        monitor.warn(
            tr(
                "The model's sill does not suit these samples: it implies a variance of {implied}, and theirs is "
                "{actual}. The error bars are wrong by as much. Check the model's units and TRANSFORM, or clear the "
                "model to have it fitted.",
                implied=figure(implied),
                actual=figure(actual),
            )
        )


def check_transformed(model: Variogram, locations: Array, values: Array) -> None:
    """Refuses a model in the field's own units for logs or normal scores, where its sill would wreck the result."""
    level = float(model.gamma(diagonal(locations) / 3))
    if level > 20 + 20 * values.var():
        raise InputError(
            tr(
                "This run needs the variogram of the logarithms or of the normal scores, whose variance is "
                "{variance}, but the model reaches {level}. Clear the model to have it fitted.",
                variance=figure(float(values.var())),
                level=figure(level),
            )
        )

"""What is asked for, and from which data. Choices that bear on each other are settled here, once."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from ..arrays import ArrayLike, check_option, diagonal
from ..data.samples import Samples
from ..distribution.interpolation import Interpolation
from ..distribution.local import check_levels
from ..distribution.soft import SoftSamples
from ..errors import InputError
from ..geometry.axes import PLAIN
from ..messages import tr
from ..monitor import Monitor
from ..solver.moving.search import Search
from ..variogram.file import ModelFile
from ..variogram.model import Variogram
from ..variogram.text import Models, as_models, one_for_each

ApproachName = Literal["indicator", "gaussian", "blend", "automatic", "disjunctive"]


@dataclass(frozen=True, eq=False)
class Observations:
    """The `samples` of the field called `name`, and all else that was observed. `errors` and `detection_limits` have a
    number for each of their rows."""

    samples: Samples
    errors: ArrayLike = None
    detection_limits: ArrayLike = None
    soft: SoftSamples | None = None
    secondary: Mapping[str, Samples] = field(default_factory=dict)
    name: str = "z"

    def for_models(self, given: Given) -> Observations:
        """Return the observations for the `given` models.

        A typed model is of the values as they are, and leaves no mean along an axis to be fitted.
        """
        return (
            replace(self, samples=self.samples.with_constant_mean())
            if given.typed and self.samples.geometry.mean_follows
            else self
        )

    def without_detours(self) -> Observations:
        soft = self.soft and replace(
            self.soft, coordinates=np.asarray(self.soft.coordinates)[:, PLAIN]
        )
        secondary = {name: samples.without_detours() for name, samples in self.secondary.items()}
        return replace(self, samples=self.samples.without_detours(), soft=soft, secondary=secondary)

    def with_covariates(self, kept: Sequence[int]) -> Observations:
        soft = self.soft and replace(
            self.soft, covariates=self.soft.covariates[list(kept)] if kept else None
        )
        return replace(self, samples=self.samples.with_covariates(kept), soft=soft)


@dataclass(frozen=True)
class Given:
    """The `models` that are not left to a fit, and any `file` that they come from."""

    models: tuple[Variogram, ...] | None = None
    file: ModelFile | None = None

    @classmethod
    def of(cls, variogram: Models | ModelFile | None) -> Given:
        if isinstance(variogram, ModelFile):
            return cls(variogram.models, variogram)
        return cls(None if variogram is None else as_models(variogram))

    @property
    def typed(self) -> bool:
        """Whether they are the user's own, and so taken as certain. A file may hold those of an automatic fit."""
        return self.models is not None and not (self.file and self.file.fitted)


@dataclass(frozen=True, eq=False)
class Spec:
    """The fields of each kind of spec are the arguments of its public predictor. A map that goes `through` its samples
    is fitted without a nugget."""

    given: Given = Given()
    search: Search | None = None
    simple: bool = False
    trend: int = 0
    through: bool = False

    def require_enough(self, samples: Samples) -> None:
        samples.require(max(2, self.search.min_points if self.search else 0))


@dataclass(frozen=True, eq=False)
class ValueSpec(Spec):
    mean: float | None = None
    logarithm: bool = False
    minimum: float | None = None
    maximum: float | None = None
    error_share: float = 0.0

    def __post_init__(self) -> None:
        if self.given.file and (self.given.file.variable, self.given.file.logarithm) != (
            "values",
            self.logarithm,
        ):
            raise InputError(
                tr("The model file must be one of values, with the same TRANSFORM as this run.")
            )
        if self.through and self.error_share:
            raise InputError(
                tr(
                    "THROUGH_SAMPLES takes the samples as exact, and ERROR_SHARE does not. Clear one."
                )
            )
        if not 0 <= self.error_share <= 1:
            raise InputError(tr("ERROR_SHARE lies from 0 to 1."))
        check_bounds(self.minimum, self.maximum)


@dataclass(frozen=True, eq=False)
class ClassSpec(Spec):
    proportions: ArrayLike = None
    decluster: bool = True
    calibrate: bool = True


@dataclass(frozen=True)
class Approach:
    """What a distribution is made of. It has a model of `indicators`, a model of `scores`, or both, and the latter has
    the `weight`, or one that is `learnt` from left-out samples. An `expanded` model of the scores is not kriged itself,
    but gives the indicators."""

    name: ApproachName
    indicators: bool
    scores: bool
    weight: float
    learnt: bool = False
    expanded: bool = False

    @property
    def title(self) -> str:
        return {
            "indicator": tr("Indicator"),
            "gaussian": tr("Multi-Gaussian"),
            "blend": tr("Blend"),
            "automatic": tr("Automatic"),
            "disjunctive": tr("Disjunctive kriging"),
        }[self.name]


# In the order of the options of APPROACH.
APPROACHES: dict[ApproachName, Approach] = {
    one.name: one
    for one in (
        Approach("indicator", indicators=True, scores=False, weight=0.0),
        Approach("gaussian", indicators=False, scores=True, weight=1.0),
        Approach("blend", indicators=True, scores=True, weight=0.5),
        Approach("automatic", indicators=True, scores=True, weight=0.5, learnt=True),
        Approach("disjunctive", indicators=False, scores=True, weight=0.0, expanded=True),
    )
}


@dataclass(frozen=True, eq=False)
class DistributionSpec(Spec):
    """The properties say what the fields come to. Where one is None, that is left to the fit."""

    asked: ApproachName = "automatic"
    cutoffs: ArrayLike = None
    cutoff_count: int | None = None
    quantiles: tuple[float, ...] = (0.05, 0.95)
    thresholds: tuple[float, ...] = ()
    interpolation: Interpolation = field(default_factory=Interpolation)
    decluster: bool = True
    calibrate: bool = True
    blocks: bool = False
    # Classes between cut-offs would make a terrace of each line of samples.
    on_lines: bool = False

    def __post_init__(self) -> None:
        check_levels(self.quantiles)
        check_bounds(self.interpolation.minimum, self.interpolation.maximum)
        check_option("approach", self.asked, list(APPROACHES))
        if self.given.file and self.given.file.variable != "indicators":
            raise InputError(tr("The model file must be one of indicators at cut-offs."))
        asked = APPROACHES[self.asked]
        if self.through and not asked.learnt and (asked.weight < 1 or self.stated_cutoffs):
            raise InputError(
                tr(
                    "Classes between cut-offs cannot meet each sample. For THROUGH_SAMPLES, set APPROACH to Automatic."
                )
            )

    @property
    def approach(self) -> Approach:
        """With models of the indicators alone, there is nothing to weigh them against."""
        asked = APPROACHES[self.asked]
        if self.through or (self.on_lines and asked.learnt and not self.given.models):
            return replace(asked, indicators=False, weight=1.0)
        return (
            APPROACHES["indicator"]
            if asked.learnt and self.given.models and not self.gaussian_model
            else asked
        )

    @property
    def stated_cutoffs(self) -> bool:
        """Whether the user chose them, so that none may be added in the tails."""
        file = self.given.file
        return (
            not file.automatic_cutoffs
            if file
            else self.cutoffs is not None or self.cutoff_count is not None
        )

    @property
    def wanted_cutoffs(self) -> tuple[ArrayLike, int | None]:
        """The values, or else their number."""
        return (
            (self.given.file.cutoffs, None)
            if self.given.file
            else (self.cutoffs, self.cutoff_count)
        )

    @property
    def gaussian_model(self) -> Variogram | None:
        if self.given.file:
            return self.given.file.gaussian if self._file_suits else None
        alone = not APPROACHES[self.asked].indicators
        return one_for_each(self.given.models, 1)[0] if alone and self.given.models else None

    @property
    def transform(self) -> str | None:
        asked = APPROACHES[self.asked]
        if asked.scores and not asked.learnt:
            return "scores"
        return (self.given.file.transform or None) if self.given.file and self._file_suits else None

    @property
    def _file_suits(self) -> bool:
        """Only the automatic approach can use a Gaussian model of anything but normal scores."""
        return APPROACHES[self.asked].learnt or bool(
            self.given.file and self.given.file.transform == "scores"
        )


def check_bounds(minimum: float | None, maximum: float | None) -> None:
    if minimum is not None and maximum is not None and minimum > maximum:
        raise InputError(tr("MIN_VALUE is above MAX_VALUE. Swap them."))


def from_model_of_values(
    model: Variogram, samples: Samples, approach: Approach, monitor: Monitor
) -> Given:
    """The shape of a `model` of the values, at the level of normal scores or of the median's indicator."""
    monitor.summary(
        tr(
            "The model is one of values, so its shape serves the whole distribution. For a model at each cut-off, "
            "fit the field as indicators, or give no model."
        )
    )
    level = 0.25 if approach.indicators else 1.0
    return Given((model.levelled(level, diagonal(samples.locations) / 3).rounded(),))

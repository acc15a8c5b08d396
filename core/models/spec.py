"""What a fit is asked for (a `Spec`), and from which data (the `Observations`).

A spec is a frozen set of choices. Those that bear on each other are checked and settled here, once,
so that the tools and the Python predictors behave alike.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from ..arrays import ArrayLike, check_option
from ..data.censoring import Censoring
from ..data.samples import Samples
from ..distribution.interpolation import Interpolation
from ..distribution.local import check_levels
from ..distribution.soft import SoftSamples
from ..errors import InputError
from ..geometry.axes import PLAIN, survey_diagonal
from ..messages import tr
from ..monitor import Monitor
from ..solver.moving.search import Search
from ..variogram.file import ModelFile
from ..variogram.model import Variogram
from ..variogram.text import Models, as_models, one_for_each

ApproachName = Literal["indicator", "gaussian", "blend", "automatic", "disjunctive"]


@dataclass(frozen=True, eq=False)
class Observations:
    """The `samples` of the field called `name`, and all else that was observed.

    Attributes
    ----------
    errors
        The standard deviation of the error of measurement, for each row of the samples.
    censoring
        The limit that each row lies below or above, if any is an interval.
    soft
        Places of which only probabilities or an interval are known.
    secondary
        The samples of the other variables of cokriging, by name.
    """

    samples: Samples
    errors: ArrayLike = None
    censoring: Censoring | None = None
    soft: SoftSamples | None = None
    secondary: Mapping[str, Samples] = field(default_factory=dict)
    name: str = "z"

    def for_models(self, given: Given) -> Observations:
        """Return the observations for the `given` models.

        In a volume the mean usually follows the depth. But a model that the user typed is of the
        values as they are, so the mean is then constant.
        """
        if given.typed and self.samples.geometry.mean_follows:
            return replace(self, samples=self.samples.with_constant_mean())
        return self

    def without_detours(self) -> Observations:
        """Return the same observations with straight distances, as if there were no barriers."""
        soft = self.soft
        if soft is not None:
            soft = replace(soft, coordinates=np.asarray(soft.coordinates)[:, PLAIN])
        secondary = {name: samples.without_detours() for name, samples in self.secondary.items()}
        return replace(self, samples=self.samples.without_detours(), soft=soft, secondary=secondary)

    def with_covariates(self, kept: Sequence[int]) -> Observations:
        """Return the same observations with only the covariates whose indices are `kept`."""
        soft = self.soft
        if soft is not None:
            soft = replace(soft, covariates=soft.covariates[list(kept)] if kept else None)
        return replace(self, samples=self.samples.with_covariates(kept), soft=soft)


@dataclass(frozen=True)
class Given:
    """The variograms that are given, and any `file` that they come from.

    If `models` is None, they are left to the automatic fit.
    """

    models: tuple[Variogram, ...] | None = None
    file: ModelFile | None = None

    @classmethod
    def of(cls, variogram: Models | ModelFile | None) -> Given:
        """Read variograms from text, from `Variogram` objects, or from a model file."""
        if isinstance(variogram, ModelFile):
            return cls(variogram.models, variogram)
        return cls(None if variogram is None else as_models(variogram))

    @property
    def typed(self) -> bool:
        """Tell whether the models are the user's own, and so are taken as certain.

        Those that an automatic fit saved to a file are given, but not typed.
        """
        return self.models is not None and not (self.file and self.file.fitted)


@dataclass(frozen=True, eq=False)
class Spec:
    """The choices that every kind of kriging has.

    Most fields of a spec are arguments of its public predictor, and are explained in `predictors`.
    `given` holds any variograms, `search` is a moving neighbourhood, `simple` asks for simple
    kriging, and `trend` is the degree of a polynomial in the coordinates. A map that goes `through`
    its samples is fitted without a nugget.
    """

    given: Given = Given()
    search: Search | None = None
    simple: bool = False
    trend: int = 0
    through: bool = False

    def takes_overall_mean(self, samples: Samples) -> bool:
        """Tell whether indicators and scores are kriged around their declustered mean.

        That is simple kriging, which an automatic model of a volume uses unasked. Drilling crowds
        into the ore, and ordinary kriging would carry the mean of that crowd into the barren ground
        between distant holes, which is most of the volume.
        """
        is_automatic = not self.given.typed and self.search is None
        return self.simple or (is_automatic and samples.geometry.in_depth)

    def require_enough(self, samples: Samples) -> None:
        """Refuse fewer than two samples, or fewer than the search needs."""
        samples.require(max(2, self.search.min_points if self.search else 0))


@dataclass(frozen=True, eq=False)
class ValueSpec(Spec):
    """The choices of `Kriging` and `Cokriging`."""

    mean: float | None = None
    logarithm: bool = False
    minimum: float | None = None
    maximum: float | None = None
    error_share: float = 0.0

    def __post_init__(self) -> None:
        file = self.given.file
        if file and (file.variable != "values" or file.logarithm != self.logarithm):
            raise InputError(
                tr("The model file must be one of values, with the same TRANSFORM as this run.")
            )
        if self.through and self.error_share:
            raise InputError(
                tr(
                    "THROUGH_SAMPLES takes the samples as exact, and ERROR_SHARE does not. Clear "
                    "one."
                )
            )
        if not 0 <= self.error_share <= 1:
            raise InputError(tr("ERROR_SHARE lies from 0 to 1."))
        check_bounds(self.minimum, self.maximum)


@dataclass(frozen=True, eq=False)
class ClassSpec(Spec):
    """The choices of `CategoricalKriging`."""

    proportions: ArrayLike = None
    decluster: bool = True
    calibrate: bool = True


@dataclass(frozen=True)
class Approach:
    """A way to estimate local distributions, by the components that it is made of.

    Attributes
    ----------
    indicators
        Whether it has variograms of indicators.
    models_scores
        Whether it has a variogram of scores: the values, transformed to be about normal.
    weight
        The weight of the Gaussian component in the mixture.
    learns_weight
        Whether left-out samples decide that weight instead.
    disjunctive
        Whether the scores are not kriged themselves, but give the indicators by a Hermite series.
    """

    name: ApproachName
    indicators: bool
    models_scores: bool
    weight: float
    learns_weight: bool = False
    disjunctive: bool = False

    @property
    def title(self) -> str:
        """Return the name that users see, in their language."""
        return {
            "indicator": tr("Indicator"),
            "gaussian": tr("Multi-Gaussian"),
            "blend": tr("Blend"),
            "automatic": tr("Automatic"),
            "disjunctive": tr("Disjunctive kriging"),
        }[self.name]


# In the order of the options of APPROACH.
APPROACHES: dict[ApproachName, Approach] = {
    approach.name: approach
    for approach in (
        Approach("indicator", indicators=True, models_scores=False, weight=0.0),
        Approach("gaussian", indicators=False, models_scores=True, weight=1.0),
        Approach("blend", indicators=True, models_scores=True, weight=0.5),
        Approach("automatic", indicators=True, models_scores=True, weight=0.5, learns_weight=True),
        Approach("disjunctive", indicators=False, models_scores=True, weight=0.0, disjunctive=True),
    )
}


@dataclass(frozen=True, eq=False)
class DistributionSpec(Spec):
    """The choices of `IndicatorKriging`.

    `asked` is the approach that the user chose, and `on_lines` says that the samples lie along
    lines, such as contours. The properties say what the choices come to, once they are taken
    together. Where one is None, the fit decides.
    """

    asked: ApproachName = "automatic"
    cutoffs: ArrayLike = None
    cutoff_count: int | None = None
    quantiles: tuple[float, ...] = (0.05, 0.95)
    thresholds: tuple[float, ...] = ()
    interpolation: Interpolation = field(default_factory=Interpolation)
    decluster: bool = True
    calibrate: bool = True
    blocks: bool = False
    on_lines: bool = False

    def __post_init__(self) -> None:
        check_levels(self.quantiles)
        check_bounds(self.interpolation.minimum, self.interpolation.maximum)
        check_option("approach", self.asked, list(APPROACHES))
        if self.given.file and self.given.file.variable != "indicators":
            raise InputError(tr("The model file must be one of indicators at cut-offs."))
        asked = APPROACHES[self.asked]
        needs_classes = not asked.learns_weight and (asked.weight < 1 or self.stated_cutoffs)
        if self.through and needs_classes:
            raise InputError(
                tr(
                    "Classes between cut-offs cannot meet each sample. For THROUGH_SAMPLES, set "
                    "APPROACH to Automatic."
                )
            )

    @property
    def approach(self) -> Approach:
        """Return the approach that was asked for, less any component that cannot serve."""
        asked = APPROACHES[self.asked]
        # Classes between cut-offs would make a terrace of each line of samples.
        avoids_terraces = self.on_lines and asked.learns_weight and not self.given.models
        if self.through or avoids_terraces:
            return replace(asked, indicators=False, weight=1.0)
        if asked.learns_weight and self.given.models and not self.gaussian_model:
            # With variograms of the indicators alone, there is nothing to weigh them against.
            return APPROACHES["indicator"]
        return asked

    @property
    def stated_cutoffs(self) -> bool:
        """Tell whether the user chose the cut-offs, so that none may be added in the tails."""
        if self.given.file:
            return not self.given.file.automatic_cutoffs
        return self.cutoffs is not None or self.cutoff_count is not None

    @property
    def wanted_cutoffs(self) -> tuple[ArrayLike, int | None]:
        """Return the cut-offs that are listed, and the number that is asked for."""
        if self.given.file:
            return self.given.file.cutoffs, None
        return self.cutoffs, self.cutoff_count

    @property
    def gaussian_model(self) -> Variogram | None:
        """Return the given variogram of the scores.

        A typed model is of the scores only in an approach that has no variograms of indicators.
        """
        if self.given.file:
            return self.given.file.gaussian if self._can_use_file_scores else None
        if self.given.models and not APPROACHES[self.asked].indicators:
            return one_for_each(self.given.models, 1)[0]
        return None

    @property
    def transform(self) -> str | None:
        """Return the name of the transform to scores. That of normal scores is `scores`."""
        asked = APPROACHES[self.asked]
        if asked.models_scores and not asked.learns_weight:
            return "scores"
        if self.given.file and self._can_use_file_scores:
            return self.given.file.transform or None
        return None

    @property
    def _can_use_file_scores(self) -> bool:
        """Tell whether the file's Gaussian model suits the approach.

        Only the automatic approach can use a model of anything but normal scores.
        """
        of_normal_scores = bool(self.given.file and self.given.file.transform == "scores")
        return APPROACHES[self.asked].learns_weight or of_normal_scores


def check_bounds(minimum: float | None, maximum: float | None) -> None:
    """Refuse a minimum that is above the maximum."""
    if minimum is not None and maximum is not None and minimum > maximum:
        raise InputError(tr("MIN_VALUE is above MAX_VALUE. Swap them."))


def from_model_of_values(
    model: Variogram, samples: Samples, approach: Approach, monitor: Monitor
) -> Given:
    """Rescale a variogram of the values so that it can serve a whole distribution.

    It keeps its shape, and takes the variance of the median's indicator (0.25), or that of normal
    scores (1).
    """
    monitor.summary(
        tr(
            "The model is one of values, so its shape serves the whole distribution. For a model "
            "at each cut-off, fit the field as indicators, or give no model."
        )
    )
    variance = 0.25 if approach.indicators else 1.0
    return Given((model.levelled(variance, survey_diagonal(samples.locations) / 3).rounded(),))

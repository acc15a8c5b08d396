"""What every fit gives. Validation, reports, simulation and the tools ask this, and never which kind it is."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, NamedTuple

import numpy as np

from ..arrays import Array, ArrayLike, middle_one
from ..data.samples import Samples
from ..data.sites import Prediction, Sites
from ..data.variables import Variables
from ..distribution.local import Answers
from ..distribution.shape import Shape
from ..distribution.transform import Transform
from ..errors import InputError
from ..fitting.regression import Regression
from ..messages import tr
from ..monitor import Monitor
from ..solver.moving.search import Search
from ..variogram.model import Variogram
from .gaussian import GaussianComponent
from .indicators import IndicatorComponent
from .spec import Given, Observations, Spec


class VariogramRow(NamedTuple):
    """The `values` (1, places) that a variogram describes, and their `name` beside the field's."""

    name: str
    values: Array


@dataclass(frozen=True)
class Simulable:
    """What realisations are drawn from. A `gaussian_share` of them are of scores, which `transform` takes back. The
    others are of classes, which `value_in` turns into values, given how far into its class each cell lies. A cell that
    holds a sample takes what was `measured` there. Numbers have `bounds`, and classes none."""

    indicators: IndicatorComponent | None
    value_in: Callable[[Array, Array], Array]
    measured: Array
    known_proportions: bool = False
    gaussian: GaussianComponent | None = None
    gaussian_share: float = 0.0
    transform: Transform | None = None
    bounds: tuple[float, float] | None = None

    def gaussian_count(self, realizations: int) -> int:
        """They come first."""
        return round(realizations * self.gaussian_share)


@dataclass(frozen=True, eq=False)
class Fitted(ABC):
    """A `spec` fitted to `data`, with the `models` that it was given or found. `pure_nugget` says that the search for
    them found no pattern. It never changes, can be used from several threads, and can be sent to other processes."""

    spec: Spec
    data: Observations
    models: tuple[Variogram, ...]
    pure_nugget: bool

    OUTPUTS: ClassVar[tuple[str, ...]]
    # The score that judges it, and the outputs that validation needs for that.
    CRITERION: ClassVar[str]
    VALIDATED: ClassVar[tuple[str, ...]]

    @classmethod
    @abstractmethod
    def of(cls, spec: Any, data: Observations, monitor: Monitor) -> Fitted: ...

    @abstractmethod
    def predict(
        self, where: Sites | ArrayLike, outputs: Collection[str] | None = None
    ) -> Prediction: ...

    @abstractmethod
    def sites_per_tile(self, block_points: int = 1) -> int: ...

    @property
    @abstractmethod
    def method(self) -> str:
        """Its name within a sentence."""

    @property
    @abstractmethod
    def procedure(self) -> str:
        """A sentence for a paragraph on methods."""

    @abstractmethod
    def main_models(self) -> list[tuple[VariogramRow, Variogram]]:
        """One for each component that is kriged, with what it describes."""

    @property
    def samples(self) -> Samples:
        return self.data.samples

    @property
    def search(self) -> Search | None:
        return self.spec.search

    @property
    def model(self) -> Variogram:
        """The one that stands for all of `models`."""
        return middle_one(self.models)

    @property
    def as_given(self) -> Given:
        """What gives the same results without a fit."""
        return Given(self.models)

    @property
    def class_labels(self) -> tuple[str, ...]:
        """None for numbers."""
        return ()

    @property
    def variables(self) -> Variables | None:
        """The field and its secondary variables, if it has any."""
        return None

    @property
    def helpers(self) -> Sequence[str]:
        """The names of its covariates or secondary variables."""
        return self.samples.names

    def with_search(self, search: Search | None, monitor: Monitor) -> Fitted:
        """The same models with other neighbours."""
        return self.of(replace(self.spec, given=self.as_given, search=search), self.data, monitor)

    def with_helpers(self, kept: Sequence[int], monitor: Monitor) -> Fitted:
        """What the same spec gives with only some of the `helpers`."""
        return self.of(self.spec, self.data.with_covariates(kept), monitor)

    @property
    def regression(self) -> Regression | None:
        """What it learnt of covariates and a trend from all the samples at once."""
        return None

    @property
    def follows_depth(self) -> bool:
        return self.regression is not None and self.regression.has_profile

    def without(self, unseen: Array, monitor: Monitor) -> Fitted:
        """With a `regression` that has not seen some of the samples, so that they can test it."""
        return self

    def facts(self) -> dict[str, str]:
        """What a raster should record beside the models."""
        return {}

    def notes(self) -> list[tuple[str, Variogram | None]]:
        """What a report should say beside the models, each with any further model."""
        return []

    def simulable(self) -> Simulable:
        raise InputError(tr("Simulation needs an IndicatorKriging or a CategoricalKriging."))


@dataclass(frozen=True, eq=False)
class FittedNumbers(Fitted):
    """Of a numeric field."""

    @abstractmethod
    def answers(self, prediction: Prediction) -> Answers:
        """The distribution at each site of a `prediction` of `VALIDATED`."""

    @abstractmethod
    def variogram_row(self) -> VariogramRow:
        """What `model` describes."""

    @abstractmethod
    def check_range(self, low: float, high: float, monitor: Monitor) -> None:
        """Warns if estimates from `low` to `high` go far beyond the samples."""

    @property
    def shape(self) -> Shape | None:
        """The classes of its distributions, if it has any."""
        return None

    @property
    def detection_limits(self) -> Array:
        """At each place where nothing was detected, the limit; elsewhere NaN."""
        return np.full(len(self.samples), np.nan)

    def as_measured(self, prediction: Prediction, places: Array) -> Prediction:
        """A `prediction` at some of the samples' `places`, with the errors of the samples there."""
        return prediction

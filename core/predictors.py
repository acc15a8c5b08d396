"""The public predictors. Each turns its arguments into a spec, fits that, and hands every question on to the result."""

from __future__ import annotations

import copy
from collections.abc import Collection, Mapping, Sequence
from concurrent.futures import Executor
from typing import Any, cast

from .arrays import ArrayLike
from .data.samples import Samples
from .data.sites import Prediction, Sites
from .distribution.interpolation import Interpolation
from .distribution.soft import SoftSamples
from .models.classes import FittedClasses
from .models.cokriging import FittedCokriging
from .models.distribution import FittedDistribution
from .models.fitted import Fitted
from .models.spec import ApproachName, ClassSpec, DistributionSpec, Given, Observations, ValueSpec
from .models.values import FittedKriging
from .monitor import LOGGING, Monitor
from .solver.moving.search import Search
from .variogram.coregionalisation import Coregionalisation
from .variogram.file import ModelFile
from .variogram.text import Models


class Front:
    """Attributes such as `samples`, `search` and `models` are those of what was `fitted`."""

    fitted: Fitted

    def __getattr__(self, name: str) -> Any:
        # While it is being unpickled or copied, it has nothing to ask yet.
        if name == "fitted" or name.startswith("_"):
            raise AttributeError(name)
        return getattr(self.fitted, name)

    def __dir__(self) -> list[str]:
        return sorted(
            {*super().__dir__(), *(name for name in dir(self.fitted) if not name.startswith("_"))}
        )

    def predict(
        self,
        where: Sites | ArrayLike,
        outputs: Collection[str] | None = None,
        covariates: ArrayLike = None,
        class_covariates: ArrayLike = None,
    ) -> Prediction:
        """Any of `OUTPUTS` at points (n, 2), which need the covariates (p, n) that the samples have."""
        sites = Sites.among(self.fitted.samples, where, covariates, class_covariates)
        return self.fitted.predict(sites, outputs)

    def sites_per_tile(self, block_points: int = 1) -> int:
        return self.fitted.sites_per_tile(block_points)


class Kriging(Front):
    """Ordinary, simple and universal kriging, and kriging with the samples' covariates as an external drift.

    variogram  fitted automatically if None; with a drift it describes the residuals, and with `logarithm` the logs
    search     None to draw on all the samples, without seams; or a moving neighbourhood
    simple     simple kriging around `mean`, which defaults to that of the samples
    trend      1 or 2 for a linear or quadratic trend in the coordinates
    logarithm  krige the logs, and return to the original units without bias
    minimum, maximum  bounds to which estimates are clipped
    error_share  the share of the nugget that is measurement error, and is kept out of the estimate and the variance
    errors     for each sample row the standard deviation of its own error, on top of the model
    >>> samples = Samples([(0, 0), (10, 0)], [1, 3])
    >>> result = Kriging(samples, "spherical(1, 20)").predict([(5, 0)])
    >>> result["estimate"].round(6).tolist(), result["variance"].round(6).tolist()
    ([2.0], [0.390625])
    """

    OUTPUTS = FittedKriging.OUTPUTS

    def __init__(
        self,
        samples: Samples,
        variogram: Models | None = None,
        *,
        search: Search | None = None,
        simple: bool = False,
        mean: float | None = None,
        trend: int = 0,
        logarithm: bool = False,
        minimum: float | None = None,
        maximum: float | None = None,
        error_share: float = 0.0,
        errors: ArrayLike = None,
        monitor: Monitor = LOGGING,
    ) -> None:
        spec = ValueSpec(
            Given.of(variogram),
            search,
            simple,
            trend,
            False,
            mean,
            logarithm,
            minimum,
            maximum,
            error_share,
        )
        self.fitted = FittedKriging.of(spec, Observations(samples, errors), monitor)


class Cokriging(Front):
    """Ordinary cokriging: the weights of the field's `samples` sum to 1, and those of each other variable to 0.

    secondary  the samples of one to four other variables, by name
    variogram  the models of each pair, as text: 1·1; 1·2; 2·2. Fitted automatically if None
    search     as for `Kriging`; its numbers count for each variable
    logarithm  use the logs of the field, and of each other variable that is above zero throughout
    name       of the field, for messages

    >>> clay, sensor = Samples([(0, 0), (10, 0)], [1, 3]), Samples([(0, 0), (5, 0), (10, 0)], [10, 50, 30])
    >>> model = "spherical(1, 20); spherical(8, 20); spherical(100, 20)"
    >>> Cokriging(clay, {"sensor": sensor}, model).predict([(5, 0)])["estimate"].round(6).tolist()
    [4.4]
    """

    OUTPUTS = FittedCokriging.OUTPUTS

    def __init__(
        self,
        samples: Samples,
        secondary: Mapping[str, Samples],
        variogram: str | Coregionalisation | None = None,
        *,
        search: Search | None = None,
        logarithm: bool = False,
        minimum: float | None = None,
        maximum: float | None = None,
        name: str = "z",
        monitor: Monitor = LOGGING,
    ) -> None:
        given = Given(
            None
            if variogram is None
            else (Coregionalisation.parse(str(variogram), [name, *secondary]),)
        )
        spec = ValueSpec(given, search, logarithm=logarithm, minimum=minimum, maximum=maximum)
        self.fitted = FittedCokriging.of(
            spec, Observations(samples, secondary=secondary, name=name), monitor
        )


class IndicatorKriging(Front):
    """The whole distribution of a variable at each site, and summaries of it.

    variogram  one model for each cut-off, one for all, or a `ModelFile`; fitted automatically if None. In the
               multi-Gaussian and disjunctive approaches a model is that of the normal scores
    approach   `indicator`, `gaussian`, their `blend`, `disjunctive`, or `automatic`, which weighs indicators and a
               Gaussian model by left-out samples, and is `indicator` where only indicator models are given
    cutoffs    ascending values; by default `cutoff_count`, or 5 to 15, at equal frequencies, and more in the tails
    quantiles, thresholds  the levels of the output `quantiles` and the limits of the output `exceedance`
    decluster  weight the overall distribution against clustered sampling
    calibrate  widen the distributions as far as leave-one-out results call for
    detection_limits  for each sample row, the limit that its value lies below, or NaN if it was measured
    trend      1 or 2 for a mean that follows the coordinates, as it does the samples' covariates
    blocks     be ready to give the distribution of a block's mean
    The attribute `approach` says which was used, and `gaussian_weight` how much the Gaussian model counts.
    Of the outputs, `estimate` is the mean, and the last three have a row for each level, threshold and cut-off. Only on
    request, `bands` are those of the distribution raster.

    >>> samples = Samples([(0, 0), (10, 0)], [1, 3])
    >>> kriging = IndicatorKriging(samples, "spherical(0.25, 20)", cutoffs=[2], thresholds=[2])
    >>> kriging.predict([(5, 0)])["exceedance"].tolist()
    [[0.5]]
    """

    OUTPUTS = FittedDistribution.OUTPUTS
    fitted: FittedDistribution

    def __init__(
        self,
        samples: Samples,
        variogram: Models | ModelFile | None = None,
        *,
        cutoffs: ArrayLike = None,
        cutoff_count: int | None = None,
        quantiles: Sequence[float] = (0.05, 0.95),
        thresholds: Sequence[float] = (),
        search: Search | None = None,
        simple: bool = False,
        approach: ApproachName = "automatic",
        interpolation: Interpolation = Interpolation(),
        decluster: bool = True,
        calibrate: bool = True,
        soft: SoftSamples | None = None,
        detection_limits: ArrayLike = None,
        trend: int = 0,
        blocks: bool = False,
        monitor: Monitor = LOGGING,
    ) -> None:
        spec = DistributionSpec(
            Given.of(variogram),
            search,
            simple,
            trend,
            False,
            approach,
            cutoffs,
            cutoff_count,
            tuple(quantiles),
            tuple(thresholds),
            interpolation,
            decluster,
            calibrate,
            blocks,
        )
        data = Observations(samples, detection_limits=detection_limits, soft=soft)
        self.fitted = FittedDistribution.of(spec, data, monitor)
        monitor.info(self.fitted.remark)

    @property
    def approach(self) -> ApproachName:
        return self.fitted.approach.name

    @property
    def quantiles(self) -> tuple[float, ...]:
        return self.fitted.spec.quantiles

    @property
    def thresholds(self) -> tuple[float, ...]:
        return self.fitted.spec.thresholds


class CategoricalKriging(Front):
    """The probability of each class at each site, and the class to map.

    `labels` lists the classes in sorted order. Their `codes` are 1 to K, or the values themselves if those are whole
    numbers. `proportions` are the classes' shares of the whole area, by default those of the samples. The other
    arguments are those of `IndicatorKriging`. The outputs are the code of the `class`, its `uncertainty` 1 - p (4.35),
    the `entropy` (4.36) and the `probabilities` (classes, n).

    >>> samples = Samples([(0, 0), (10, 0)], ["sand", "clay"])
    >>> kriging = CategoricalKriging(samples, "spherical(0.25, 20)")
    >>> kriging.labels, kriging.predict([(1, 0)])["class"].tolist()
    (('clay', 'sand'), [2.0])
    """

    OUTPUTS = FittedClasses.OUTPUTS
    fitted: FittedClasses

    def __init__(
        self,
        samples: Samples,
        variogram: Models | ModelFile | None = None,
        *,
        search: Search | None = None,
        simple: bool = False,
        proportions: ArrayLike = None,
        decluster: bool = True,
        calibrate: bool = True,
        soft: SoftSamples | None = None,
        trend: int = 0,
        monitor: Monitor = LOGGING,
    ) -> None:
        spec = ClassSpec(
            Given.of(variogram), search, simple, trend, False, proportions, decluster, calibrate
        )
        self.fitted = FittedClasses.of(spec, Observations(samples, soft=soft), monitor)

    def honouring_proportions(
        self,
        where: Sites | list[Sites] | ArrayLike,
        *,
        covariates: ArrayLike = None,
        class_covariates: ArrayLike = None,
        executor: Executor | None = None,
        monitor: Monitor = LOGGING,
    ) -> CategoricalKriging:
        """A copy that gives each class its share of `where`, in place of always choosing the most probable.

        The shares are the given `proportions`, or else those that the probabilities lead one to expect there.
        """
        several = isinstance(where, list) and isinstance(where[0], Sites)
        groups = (
            list(cast("list[Sites]", where))
            if several
            else [Sites.among(self.fitted.samples, where, covariates, class_covariates)]
        )
        honouring = copy.copy(self)
        honouring.fitted = self.fitted.honouring_proportions(groups, executor, monitor)
        return honouring

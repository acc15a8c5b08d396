"""The topics that each stage of a run needs together: reading the survey, fitting, and mapping."""

from __future__ import annotations

from dataclasses import dataclass

from ..framework.arguments import Arguments
from .area import AreaSettings
from .deliverables import DeliverableSettings
from .distributions import ClassSettings, DistributionSettings, SoftSettings
from .model import CovariateSettings, ModelSettings, ScaleSettings, VariogramSettings
from .neighbourhood import NeighbourSettings
from .samples import GroundSettings, SampleSettings


@dataclass(frozen=True)
class SurveySettings:
    """All that it takes to read the samples and put them in their place.

    The `area` is among it because it shows what CRS the samples are in, and which are strays.
    The `variogram` and the `neighbours` show whether the distance to an edge may be a covariate.
    """

    samples: SampleSettings
    area: AreaSettings
    covariates: CovariateSettings
    ground: GroundSettings
    scale: ScaleSettings
    variogram: VariogramSettings
    neighbours: NeighbourSettings
    # Whether values with non-detects are mapped as indicators, and not refused.
    may_turn_to_indicators: bool = False

    @classmethod
    def read(cls, arguments: Arguments) -> SurveySettings:
        """Read each topic of the survey."""
        return cls(
            samples=SampleSettings.read(arguments),
            area=AreaSettings.read(arguments),
            covariates=CovariateSettings.read(arguments),
            ground=GroundSettings.read(arguments),
            scale=ScaleSettings.read(arguments),
            variogram=VariogramSettings.read(arguments),
            neighbours=NeighbourSettings.read(arguments),
        )


@dataclass(frozen=True)
class MethodSettings:
    """All that it takes to fit a predictor to a survey."""

    model: ModelSettings
    neighbours: NeighbourSettings
    distribution: DistributionSettings
    classes: ClassSettings
    soft: SoftSettings

    @classmethod
    def read(cls, arguments: Arguments) -> MethodSettings:
        """Read each topic of the method."""
        return cls(
            model=ModelSettings.read(arguments),
            neighbours=NeighbourSettings.read(arguments),
            distribution=DistributionSettings.read(arguments),
            classes=ClassSettings.read(arguments),
            soft=SoftSettings.read(arguments),
        )


@dataclass(frozen=True)
class MapSettings:
    """All that it takes to get from samples to a finished map."""

    survey: SurveySettings
    method: MethodSettings
    deliverables: DeliverableSettings

    @classmethod
    def read(cls, arguments: Arguments) -> MapSettings:
        """Read the settings of each stage."""
        return cls(
            survey=SurveySettings.read(arguments),
            method=MethodSettings.read(arguments),
            deliverables=DeliverableSettings.read(arguments),
        )

    @property
    def area(self) -> AreaSettings:
        """Return where to predict."""
        return self.survey.area

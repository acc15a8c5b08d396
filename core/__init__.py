"""IndiKrig's geostatistics, with numpy and scipy alone.

The names listed here are the public interface, which later releases keep. The modules behind them
may change.

==============  =========================================================================
Data            `Samples`, `SoftSamples`, and `LocalFrame` for longitude and latitude
Variograms      `fit_variogram`, `FitSettings`, `LagSettings`, `parse_variogram`,
                `Variogram`, `ModelFile`
Predictors      `Kriging`, `Cokriging`, `IndicatorKriging`, `CategoricalKriging`
Their options   `Search`, `Interpolation`
Using them      `predict_grid` on a `Grid`, `cross_validate`, `simulate`
Messages        `Monitor` for the log and progress; the errors `InputError`, `Cancelled`
==============  =========================================================================

Examples
--------
>>> samples = Samples([(0, 0), (10, 0), (0, 10), (10, 10)], [1, 2, 3, 4])
>>> kriging = Kriging(samples, "spherical(1, 20)")
>>> kriging.predict([(5, 5)])["estimate"].round(6).tolist()
[2.5]
"""

from .data.samples import Samples
from .distribution.interpolation import Interpolation
from .distribution.soft import SoftSamples
from .errors import Cancelled, InputError
from .fitting.fit import FitSettings
from .fitting.study import fit_variogram
from .geometry.globe import LocalFrame
from .geometry.grid import Grid
from .monitor import Monitor
from .predictors import CategoricalKriging, Cokriging, IndicatorKriging, Kriging
from .simulation.realizations import simulate
from .solver.moving.search import Search
from .solver.tiles import predict_grid
from .validation.crossvalidation import cross_validate
from .variogram.experimental import LagSettings
from .variogram.file import ModelFile
from .variogram.model import Variogram
from .variogram.text import parse_variogram

__all__ = [
    "Cancelled",
    "CategoricalKriging",
    "Cokriging",
    "FitSettings",
    "Grid",
    "IndicatorKriging",
    "InputError",
    "Interpolation",
    "Kriging",
    "LagSettings",
    "LocalFrame",
    "ModelFile",
    "Monitor",
    "Samples",
    "Search",
    "SoftSamples",
    "Variogram",
    "cross_validate",
    "fit_variogram",
    "parse_variogram",
    "predict_grid",
    "simulate",
]

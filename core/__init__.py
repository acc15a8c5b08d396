"""IndiKrig's geostatistics, with numpy and scipy alone.

The names listed here are the public interface, which later releases keep. The modules behind them may change.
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

"""IndiKrig's geostatistics, with numpy and scipy alone.

The names listed here are the public interface, which later releases keep. The modules behind them may change.
"""

from .earth import LocalFrame
from .errors import Cancelled, InputError
from .grid import Grid
from .indicator.categorical import CategoricalKriging
from .indicator.continuous import IndicatorKriging
from .indicator.interpolation import Interpolation
from .indicator.soft import SoftSamples
from .kriging.search import Search
from .kriging.tiles import predict_grid
from .kriging.values import Kriging
from .monitor import Monitor
from .samples import Samples
from .simulation.realizations import simulate
from .validation.crossvalidation import cross_validate
from .variogram.experimental import LagSettings
from .variogram.file import ModelFile
from .variogram.fitting import FitSettings
from .variogram.model import Variogram
from .variogram.study import fit_variogram
from .variogram.text import parse_variogram

__all__ = [
    "Cancelled",
    "CategoricalKriging",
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

"""Reading a nugget as fine detail, so that the map of a plume honours its wells.

A nugget is the sum of errors of measurement and of variation over distances shorter than the
samples can show. Kriging takes it all for noise, and so the map misses each sample. No laboratory
errs by orders of magnitude, so where the values span them, the nugget is variation in the ground.

It then becomes a spherical structure that ends halfway to the usual neighbour. Beyond that
distance the model is the fitted one, so the map changes only around each sample.
"""

from __future__ import annotations

from dataclasses import replace
from typing import TypeVar

import numpy as np

from .. import limits, tuning
from ..arrays import quick_tree
from ..data.statistics import spans_orders_of_magnitude
from ..distribution.weighted import WeightedSamples
from ..messages import figure, tr
from ..monitor import Monitor
from ..solver.solver import Solver
from ..variogram.model import Structure, Variogram
from .combiners import Combiner
from .gaussian import GaussianComponent
from .indicators import IndicatorComponent
from .spec import DistributionSpec

_Component = TypeVar("_Component", GaussianComponent, IndicatorComponent)


def fine_detail_range(spec: DistributionSpec, weighted: WeightedSamples) -> float | None:
    """Return the range of the structure that stands for the nugget, or None if it stays a nugget.

    It stays in a model or an approach that the user chose, and for blocks, in which it averages
    out. So it does along holes and lines and in a dense survey, where the samples lie closer than
    cells do, and the detail would be mere speckle.
    """
    samples = weighted.samples
    chosen = spec.given.typed or not spec.approach.learns_weight
    dense = samples.together is not None or len(samples) > tuning.SAMPLES_SOLVED_WHOLE
    if chosen or dense or spec.through or spec.blocks or samples.geometry.free_beyond_plan:
        return None
    at_their_limits = np.where(
        weighted.ranks.censored, weighted.censoring.limits, weighted.ranks.values
    )
    if not spans_orders_of_magnitude(at_their_limits):
        return None
    # The second neighbour tells the spacing even where the wells stand in pairs.
    rank = min(3, len(samples))
    spacings = quick_tree(samples.locations).query(samples.locations, [rank])[0]
    return float(np.median(spacings)) / 2


def with_fine_detail(combiner: Combiner, detail_range: float, monitor: Monitor) -> Combiner:
    """Return the `combiner` with each nugget turned into a structure of that range.

    It must be calibrated already: one close pair that disagrees would otherwise widen every
    distribution.
    """
    monitor.info(
        tr(
            "The values span orders of magnitude, so the nugget is taken as detail within "
            "{distance} of a sample, and not as error. The map honours each sample.",
            distance=figure(detail_range, 3),
        )
    )
    indicators = combiner.indicators
    if isinstance(indicators, IndicatorComponent):
        indicators = _without_nuggets(indicators, detail_range)
    gaussian = combiner.gaussian and _without_nuggets(combiner.gaussian, detail_range)
    return replace(combiner, indicators=indicators, gaussian=gaussian)


def _without_nuggets(component: _Component, detail_range: float) -> _Component:
    """Change the models that the `component` kriges with. It still reports the fitted ones."""
    kriging = component.kriging
    problem = kriging.problem
    models = [
        _nugget_as_structure(model, detail_range).in_geometry(problem.geometry)
        for model in problem.models
    ]
    solver = Solver(replace(problem, models=models), kriging.solver.search)
    return replace(component, kriging=replace(kriging, solver=solver))


def _nugget_as_structure(model: Variogram, detail_range: float) -> Variogram:
    if not model.nugget or len(model.structures) >= limits.STRUCTURES:
        return model
    detail = Structure("spherical", model.nugget, detail_range)
    return replace(model, nugget=0.0, structures=(detail, *model.structures))

"""Kriging of a field with the help of other variables."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..fitting.diagnosis import check_sill
from ..fitting.fit import FitSettings
from ..fitting.joint import fit_coregionalisation
from ..fitting.variables import joint_variables
from ..messages import figure, tr
from ..monitor import LOGGING, Monitor
from ..solver.drift import Drift
from ..solver.moving.search import Search
from ..solver.problem import Problem
from ..survey.samples import Samples
from ..survey.variables import Variables
from ..variogram.coregionalisation import Coregionalisation
from ..variogram.model import Variogram
from .values import Kriging

_OTHER_SCALE = 50.0


class Cokriging(Kriging):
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
        self._keep(samples, search, logarithm, minimum, maximum)
        if samples.covariates is not None:
            raise InputError(tr("Cokriging takes no trend or covariates. Clear them, or clear SECONDARY_FIELDS."))
        self.variables = variables = joint_variables(name, samples, secondary, logarithm, monitor)
        if variogram is None:
            model = fit_coregionalisation(variables, FitSettings(), monitor)
        else:
            model = Coregionalisation.parse(str(variogram), variables.names)
            _check_sills(model, variables, logarithm, monitor)
        self.models: tuple[Variogram, ...] = (model,)
        self.model, centre = model, variables.values[0].mean()
        others = (centre + scale * (row - row.mean()) for row, scale in zip(variables.values[1:], model.scales[1:]))
        kinds = np.repeat(np.arange(len(variables.names)), list(map(len, variables.values)))
        # Each other variable has an unknown mean of its own, which is a covariate that is 1 at its samples alone.
        drift = Drift(0, 1.0 * (kinds == np.arange(1, len(variables.names))[:, None]), np.ones(len(secondary)))
        traits = np.array([kinds, np.concatenate(variables.places), np.ones(len(kinds))], np.int32)
        values = np.concatenate([variables.values[0], *others])[None]
        self._take(Problem(np.vstack(variables.locations), values, self.models, drift=drift, traits=traits), monitor)

    def with_those_beside(self, hidden: Array) -> Array:
        """Which samples of all the variables lie at the places of the field's `hidden` ones."""
        places = self.variables.places
        return np.isin(np.concatenate(places), places[0][hidden])


def _check_sills(model: Coregionalisation, variables: Variables, logarithm: bool, monitor: Monitor) -> None:
    for variable, (name, locations, values) in enumerate(zip(variables.names, variables.locations, variables.values)):
        direct = model.direct[variable].rescaled(model.scales[variable] ** -2)
        if (
            logarithm
            and len(values) >= 10
            and not 0 < values.var() / _OTHER_SCALE < direct.sill < _OTHER_SCALE * values.var()
        ):
            raise InputError(
                tr(
                    "The model gives {name} a sill of {sill}, and its variance here is {variance}. With TRANSFORM, a "
                    "variable is taken as its logarithm only if it is above zero throughout. Fit the model to these "
                    "samples.",
                    name=name,
                    sill=figure(direct.sill),
                    variance=figure(float(values.var())),
                )
            )
        check_sill(direct, locations, values, monitor.about(name))

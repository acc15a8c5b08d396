"""Kriging of a field with the help of other variables."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import cast

import numpy as np

from ..data.variables import Variables
from ..errors import InputError
from ..fitting.diagnosis import check_sill
from ..fitting.fit import FitSettings
from ..fitting.joint import fit_coregionalisation
from ..fitting.variables import joint_variables
from ..messages import figure, listing, tr
from ..monitor import Monitor
from ..solver.drift import Drift
from ..solver.problem import Problem
from ..variogram.anisotropy import Traits
from ..variogram.coregionalisation import Coregionalisation
from .spec import Given, Observations, ValueSpec
from .values import FittedKriging, FittedValues

_OTHER_SCALE = 50.0


@dataclass(frozen=True, eq=False)
class FittedCokriging(FittedValues):
    _variables: Variables

    @classmethod
    def of(cls, spec: ValueSpec, data: Observations, monitor: Monitor) -> FittedCokriging:
        spec.require_enough(data.samples)
        if spec.trend or spec.simple or spec.mean is not None or data.errors is not None:
            raise InputError(
                tr(
                    "Cokriging is ordinary, and takes no other KRIGING_TYPE, and no TREND, MEAN or ERROR_FIELD. "
                    "Clear them, or clear SECONDARY_FIELDS."
                )
            )
        if data.samples.covariates is not None:
            raise InputError(
                tr("Cokriging takes no trend or covariates. Clear them, or clear SECONDARY_FIELDS.")
            )
        variables = joint_variables(
            data.name, data.samples, data.secondary, spec.logarithm, monitor
        )
        if spec.given.models is None:
            model = fit_coregionalisation(variables, FitSettings(), monitor, not spec.through)
        else:
            model = cast(Coregionalisation, spec.given.models[0])
            _check_sills(model, variables, spec.logarithm, monitor)
        centre, count = variables.values[0].mean(), len(variables.names)
        others = (
            centre + scale * (row - row.mean())
            for row, scale in zip(variables.values[1:], model.scales[1:])
        )
        kinds = np.repeat(np.arange(count), list(map(len, variables.values)))
        # Each other variable has an unknown mean of its own, which is a covariate that is 1 at its samples alone.
        drift = Drift(0, 1.0 * (kinds == np.arange(1, count)[:, None]), np.ones(count - 1))
        traits = Traits(
            variable=kinds, place=np.concatenate(variables.places), samples=np.ones(len(kinds))
        )
        values = np.concatenate([variables.values[0], *others])[None]
        problem = Problem(
            np.vstack(variables.locations),
            values,
            (model,),
            drift=drift,
            geometry=data.samples.geometry,
            traits=np.array(traits, np.int32),
        )
        return cls(spec, data, (model,), False, *cls.solved(spec, problem, monitor), variables)

    @property
    def method(self) -> str:
        return tr("cokriging")

    @property
    def procedure(self) -> str:
        return tr("The method was ordinary cokriging with {names}.", names=listing(self.helpers))

    @property
    def model(self) -> Coregionalisation:
        return cast(Coregionalisation, self.models[0])

    @property
    def variables(self) -> Variables:
        return self._variables

    @property
    def helpers(self) -> Sequence[str]:
        return self.variables.names[1:]

    def with_helpers(self, kept: Sequence[int], monitor: Monitor) -> FittedValues:
        """Those that remain keep their model. With none it is plain kriging, fitted anew unless the model was given."""
        data = replace(
            self.data, secondary=dict(list(self.data.secondary.items())[row] for row in kept)
        )
        if not kept:
            given = Given(self.spec.given.models and self.model.direct[:1])
            return FittedKriging.of(replace(self.spec, given=given), data, monitor)
        given = Given((self.model.among([0, *(row + 1 for row in kept)]),))
        return self.of(replace(self.spec, given=given), data, monitor)


def _check_sills(
    model: Coregionalisation, variables: Variables, logarithm: bool, monitor: Monitor
) -> None:
    for variable, (name, locations, values) in enumerate(
        zip(variables.names, variables.locations, variables.values)
    ):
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

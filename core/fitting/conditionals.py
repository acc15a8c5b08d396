"""How well each sample follows from those before it, under the many models that a search tries."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ..arrays import Array, batches
from ..solver.factor import Factor
from ..solver.geometry import SetGeometry
from ..solver.systems import IGNORED, SMALLEST_PIVOT, Systems
from ..variogram.model import Variogram
from .set_pairs import SetPairs

# Systems. With fewer the time goes into Python's calls, and more outgrow the caches of the processor.
_AT_ONCE = 2000
# Of the deviance. Single precision takes half the time, and serves where it rounds by less than this.
_ROUNDING = 0.003
_EPSILON = float(np.finfo(np.float32).eps)

Errors = tuple[Array, Array]


class Exact:
    """Each sample of one set is predicted from all before it. `values` are (variables, samples)."""

    def __init__(self, geometry: SetGeometry, values: Array) -> None:
        self._geometry, self._values = geometry, values.T[..., None].copy()

    def errors(self, models: Sequence[Variogram], known: Array | None = None) -> list[Errors]:
        """What `Likelihood.errors` gives, for each model."""
        noise = None if known is None else known[:, None]
        each = (
            Systems(self._geometry, model, self._values, noise=noise, damp_overshoot=False)
            for model in models
        )
        return [_errors_of(systems.factor, slice(None)) for systems in each]


class Conditionals:
    """As `Exact`, but the last member of each of many small sets is predicted from its others."""

    def __init__(self, pairs: SetPairs, values: Array) -> None:
        self._pairs, self._padding = pairs, pairs.missing * IGNORED
        self._values = values.take(pairs.members, axis=1).transpose(1, 0, 2).copy()
        self._differences, self._sets = self._values[1:] - self._values[0], pairs.members.shape[1]

    def errors(self, models: Sequence[Variogram], known: Array | None = None) -> list[Errors]:
        noise = self._padding if known is None else self._padding + known[self._pairs.members]
        found: dict[Variogram, Errors] = {}
        for precision in (np.float32, np.float64):
            left = [
                one
                for one in models
                if one not in found and (precision is np.float64 or self._sturdy(one))
            ]
            for batch in batches(len(left), _AT_ONCE / self._sets):
                found.update(self._sound(left[batch], self._factor(left[batch], noise, precision)))
        return [found.get(model) or self._regularised(model, noise) for model in models]

    def _sturdy(self, model: Variogram) -> bool:
        """Whether single precision is worth a try. A smooth model predicts every sample down to its nugget."""
        rounding = _EPSILON * math.sqrt(self._sets) * model.sill
        return model.bounded and (not model.smooth or rounding < _ROUNDING * model.nugget)

    def _factor(self, models: Sequence[Variogram], noise: Array, precision: type) -> Factor:
        """Of the ordinary systems that `Systems` makes, for each set under each model in turn."""
        free, variables, sets = self._differences.shape
        gamma = self._pairs.gamma(models, precision)
        noise = noise.astype(precision)[..., None] + np.array(
            [model.nugget for model in models], precision
        )
        anchor, start = gamma[:free] + noise[0] / 2, free
        matrix: Array = np.empty((free, free + variables, sets, len(models)), precision)
        for row in range(free - 1):
            stop = start + free - 1 - row
            line = np.subtract(
                anchor[row + 1 :], gamma[start:stop], out=matrix[row, row + 1 : free]
            )
            line += anchor[row]
            start = stop
        matrix[np.arange(free), np.arange(free)] = 2 * anchor + noise[1:]
        matrix[:, free:] = self._differences[..., None]
        return Factor(
            matrix.reshape(free, free + variables, -1),
            free,
            SMALLEST_PIVOT * 2 * anchor.max(axis=0).ravel(),
        )

    def _sound(self, models: Sequence[Variogram], factor: Factor) -> dict[Variogram, Errors]:
        """The errors of those `models` that the precision of their `factor` can bear."""
        errors, log_variances = _errors_of(factor, slice(-1, None))
        errors, log_variances = (
            errors.reshape(len(errors), self._sets, -1),
            log_variances.reshape(self._sets, -1),
        )
        sound = ~factor.singular.reshape(self._sets, -1).any(axis=0)
        if factor.whitened.dtype == np.float32:
            inverses = np.exp(-log_variances) * [model.sill for model in models]
            sound &= _EPSILON * np.sqrt((inverses**2).sum(axis=0)) < _ROUNDING
        kept = np.flatnonzero(sound).tolist()
        return {
            models[one]: (errors[..., one].copy(), log_variances[:, one].copy()) for one in kept
        }

    def _regularised(self, model: Variogram, noise: Array) -> Errors:
        geometry = SetGeometry(self._pairs.locations.T.take(self._pairs.members, axis=1))
        systems = Systems(geometry, model, self._values, noise=noise, damp_overshoot=False)
        return _errors_of(systems.factor, slice(-1, None))


def _errors_of(factor: Factor, rows: slice) -> Errors:
    """Of the members in some `rows` of the systems, each given those before it."""
    errors = factor.whitened[rows].transpose(1, 0, 2).reshape(factor.whitened.shape[1], -1)
    return errors.astype(float), -2 * np.log(
        np.maximum(factor.inverse_diagonal[rows].ravel().astype(float), 1e-100)
    )

"""The automatic model of samples whose errors are known. It describes what they would be without them."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy import optimize

from .. import tuning
from ..arrays import Array, diagonal
from ..data.samples import Samples
from ..messages import tr
from ..monitor import Monitor
from ..variogram.model import Structure, Variogram
from .averaging import for_few
from .fit import automatic_models
from .likelihood import Likelihood, unit_tree


def model_without_errors(
    samples: Samples, values: Array, errors: Array, monitor: Monitor
) -> Variogram:
    """The usual fit to `values` (1, samples), whose nugget, sill and range then move as far as the likelihood asks once
    it knows the error variances `errors`."""
    locations, ((rough,), _) = (
        samples.locations,
        automatic_models(samples, values, monitor.part(0, 0.6).quiet()),
    )
    variance, extent = float(values.var()), diagonal(locations)
    if not variance:
        return rough
    start = rough.rescaled(1 / variance, 1 / extent)
    start = replace(start, structures=start.structures or (Structure("exponential", 0.1, 0.3),))
    likelihood = Likelihood(
        unit_tree(locations),
        (values - values.mean()) / np.sqrt(variance),
        tuning.EXACT_LIKELIHOOD,
        None,
        monitor,
    )

    def moved(numbers: Array) -> Variogram:
        nugget, sill, reach = np.exp(np.clip(numbers, -12, 6)).tolist()
        return replace(start.rescaled(sill, reach), nugget=nugget + 1e-4)

    def deviance(numbers: Array) -> float:
        reduced, log_variances = likelihood.errors(moved(numbers), errors / variance)
        # The sill and the range trade off against each other, so both are held near the first fit.
        # As in `posterior_mean`, any share of nugget is as plausible, which keeps one that cannot be seen from zero.
        prior = 2 * (numbers[1:] ** 2).sum() - 2 * numbers[0] + 4 * np.log1p(np.exp(numbers[0]))
        return float((reduced**2).sum() + log_variances.sum() + prior)

    first = np.array(
        [np.log(max(start.nugget - errors.mean() / variance, 0.2 * start.nugget, 0.01)), 0, 0]
    )
    options = {
        "initial_simplex": np.vstack([first, first + np.diag([-1, 0.4, 0.4])]),
        "xatol": 0.1,
        "fatol": 0.1,
    }
    best = optimize.minimize(
        deviance, first, method="Nelder-Mead", options={**options, "maxfev": 90}
    ).x
    model = moved(best).rescaled(variance * for_few(len(locations)), extent).rounded()
    monitor.info(tr("Fitted variogram, without the samples' own errors: {text}", text=model))
    return model

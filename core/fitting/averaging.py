"""The automatic model as the mean of all that the samples find plausible, and not the likeliest alone.

An estimate's squared error is linear in the variogram. So kriging with the mean variogram is the best linear estimate
when the variogram is uncertain, and its variance carries that uncertainty. A nugget that a grid cannot show comes out
at about half of what it could be, and not as zero. The more the samples tell, the closer the mean is to the likeliest.
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from .reml import Estimate, Reml

# Of the logs of the ranges, and of an estimate's number for the nugget.
_STEPS = 0.4, 0.7
# Models that are less likely than the best by this deviance count for under 1% of it.
_OUT_OF_REACH = 10.0


def posterior_mean(reml: Reml, likeliest: Estimate) -> tuple[Estimate, float]:
    """Over the ranges and the nugget, with the factor by which its sills are to be raised.

    Any range is as plausible beforehand on a log scale, and so is any share of the nugget in the semivariance between
    neighbours. The search spreads from the `likeliest` over a lattice, for as far as it meets plausible models.
    """
    likelihood, form, (low, high) = reml.likelihood, likeliest.form, reml.bounds(likeliest.form)
    moves = np.zeros((2, len(likeliest.numbers)))
    # The period of a wave is seen directly.
    moves[0, : len(form.shapes)], moves[1, -1] = (
        [_STEPS[0] * (shape != "hole") for shape in form.shapes],
        _STEPS[1],
    )
    seen, waiting, least, found = {(0, 0)}, [(0, 0)], math.inf, []
    while waiting:
        nodes, waiting = waiting, []
        trials = [
            replace(likeliest, numbers=np.clip(likeliest.numbers + node @ moves, low, high))
            for node in nodes
        ]
        for node, trial, judged in zip(nodes, trials, reml.of_each(trials)):
            cost = judged.deviance - 2 * math.log(_prior(trial))
            found.append((cost, judged.scale, trial.nugget, *trial.numbers))
            least = min(least, cost)
            for axis, step in (
                ((0, -1), (0, 1), (1, -1), (1, 1)) if cost < least + _OUT_OF_REACH else ()
            ):
                beside = node[0] + step * (axis == 0), node[1] + step * (axis == 1)
                numbers = likeliest.numbers + beside @ moves
                inside = (numbers > low - moves[axis] / 2) & (numbers < high + moves[axis] / 2)
                if beside not in seen and inside[moves[axis] > 0].any():
                    seen.add(beside)
                    waiting.append(beside)
    costs, scales, nuggets, *numbers = np.array(found).T
    weights = np.exp((least - costs) / 2) * scales
    mean = replace(likeliest, numbers=np.array(numbers) @ weights / weights.sum())
    mean = mean.with_nugget(float(weights @ nuggets / weights.sum()))
    level = weights.sum() / (weights / scales).sum() / reml.of_each([mean])[0].scale
    return mean, float(level) * for_few(likelihood.samples)


def for_few(samples: int) -> float:
    """The mean of a variance, over the one that so many samples give."""
    return (samples - 1) / (samples - 3)


def _prior(estimate: Estimate) -> float:
    """How much the nugget's share grows with the estimate's number for it."""
    return math.exp(estimate.numbers[-1]) / (1 + estimate.nugget) ** 2

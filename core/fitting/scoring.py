"""Fisher scoring within bounds: Newton's method, with the curvature that a likelihood is expected to have.

It needs only first differences, and a few steps where a general optimiser takes dozens.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import Array

_DIFFERENCE = 0.01
_MOST_STEPS = 12
_LONGEST_STEP = 1.5


@dataclass(frozen=True)
class Misfit:
    """How unlikely some variables are under one model.

    errors         (variables, n): how far each sample lies from what those before it predict, in deviations
    log_variances  (n,): of those predictions, up to a constant
    shares         (variables,): how much each variable counts
    penalties      their squares add to the cost
    """

    cost: float
    errors: Array
    log_variances: Array
    shares: Array
    penalties: Array


def minimise(
    misfits: Callable[[Array], list[Misfit]],
    start: Array,
    bounds: Array,
    enough: float,
    rival: float = np.inf,
) -> tuple[Array, Misfit]:
    """The numbers within `bounds` (2, numbers) that cost least, and their misfit. `misfits` takes rows of them.

    It stops once a step gains less than `enough`, or too little ever to reach the cost of a `rival`.
    """
    numbers = np.clip(start, *bounds)
    (here,) = misfits(numbers[None])
    for _ in range(_MOST_STEPS):
        slope, curvature = _derivatives(here, misfits(numbers + _DIFFERENCE * np.eye(len(numbers))))
        before, damping = here.cost, 0.02
        for _ in range(4):
            step, damping = _step(slope, curvature, damping, bounds - numbers)
            (there,) = misfits((numbers + step)[None])
            if there.cost < here.cost:
                numbers, here = numbers + step, there
                break
            if -slope @ step < enough:
                break
            damping = 4 * damping + float(step @ curvature @ step / (step @ step))
        if before - here.cost < max(enough, (here.cost - rival) / 2):
            break
    return numbers, here


def _derivatives(here: Misfit, nearby: list[Misfit]) -> tuple[Array, Array]:
    log_variances = np.array([one.log_variances - here.log_variances for one in nearby])
    # The part of an error's change that comes from the prediction, and not from its variance.
    errors = (
        np.array([one.errors for one in nearby]) * np.exp(log_variances / 2)[:, None] - here.errors
    )
    errors *= np.sqrt(2 * here.shares / np.maximum((here.errors**2).mean(axis=1), 1e-12))[:, None]
    # The overall scale is free, and takes up whatever all the variances share.
    log_variances -= log_variances.mean(axis=1, keepdims=True)
    penalties = np.array([one.penalties - here.penalties for one in nearby])
    changes = np.hstack(
        [
            errors.reshape(len(nearby), -1),
            log_variances * here.shares.sum() ** 0.5,
            penalties * 2**0.5,
        ]
    )
    curvature = np.einsum("in,jn->ij", changes, changes) / _DIFFERENCE**2
    rises = np.array([one.cost - here.cost for one in nearby])
    return rises / _DIFFERENCE - curvature.diagonal() * _DIFFERENCE / 2, curvature


def _step(slope: Array, curvature: Array, damping: float, room: Array) -> tuple[Array, float]:
    """Newton's step, kept within `room` (2, numbers), and the damping that it took to keep it short."""
    while True:
        matrix = curvature + np.diag(damping + 1e-9 * curvature.diagonal())
        step, free = (
            np.zeros(len(slope)),
            ~(((room[0] > -1e-9) & (slope > 0)) | ((room[1] < 1e-9) & (slope < 0))),
        )
        while free.any():
            step[free] = -np.linalg.solve(
                matrix[free][:, free], slope[free] + matrix[free][:, ~free] @ step[~free]
            )
            blocked = free & ((step < room[0]) | (step > room[1]))
            step, free = np.clip(step, *room), free & ~blocked
            if not blocked.any():
                break
        if not np.abs(step).max() > _LONGEST_STEP:
            return step, damping
        damping *= 2

"""The curves that variogram structures follow. Each takes distances, the partial sill, the range and a shape parameter.

They run once for every pair of neighbours, so they work in place on the one array that they return.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache

import numpy as np
from scipy import optimize, special

from ..arrays import Array


def spherical(h: Array, sill: float, reach: float, _: float) -> Array:
    """c (1.5 h/a - 0.5 (h/a)³), and c beyond a."""
    capped = np.minimum(h, _row_of(reach, h))
    gamma = capped * capped
    gamma *= -0.5 * sill / reach**3
    gamma += 1.5 * sill / reach
    gamma *= capped
    return gamma


def exponential(h: Array, sill: float, reach: float, _: float) -> Array:
    """c (1 - exp(-3h/a))."""
    return _from(sill, _exponential_covariance(h, sill, reach))


def gaussian(h: Array, sill: float, reach: float, _: float) -> Array:
    """c (1 - exp(-3h²/a²))."""
    exponent = h * h
    exponent *= -3 / reach**2
    return _from(sill, _decay(exponent, sill))


def matern(h: Array, sill: float, reach: float, nu: float) -> Array:
    """Matérn of smoothness nu, scaled so that the correlation at a is exp(-3)."""
    gamma = _matern_correlation(h * (_matern_scale(nu) / reach), nu)
    gamma *= -sill
    gamma += sill
    return gamma


def hole(h: Array, sill: float, reach: float, _: float) -> Array:
    """c (1 - sin(h/a) / (h/a)). Its period is 2πa."""
    phase = h / reach
    phase += 1e-20
    gamma = np.sin(phase)
    gamma /= phase
    gamma *= -sill
    gamma += sill
    return gamma


def linear(h: Array, slope: float, _reach: float, _: float) -> Array:
    """b h."""
    return slope * h


def power(h: Array, slope: float, _reach: float, exponent: float) -> Array:
    """b h^w."""
    return slope * h**exponent


CURVES: dict[str, Callable[[Array, float, float, float], Array]] = {
    curve.__name__: curve
    for curve in (spherical, exponential, gaussian, hole, matern, linear, power)
}
UNBOUNDED = ("linear", "power")


def _row_of(number: float, like: Array) -> Array:
    """numpy compares with a row several times as fast as with a single number."""
    return np.full(like.shape[-1:], number, like.dtype)


def covariance(shape: str, h: Array, sill: float, reach: float, parameter: float) -> Array:
    """The sill less the curve. The commonest shape of large surveys is spared the way there and back."""
    if shape == "exponential":
        return _exponential_covariance(h, sill, reach)
    return _from(sill, CURVES[shape](h, sill, reach, parameter))


def _exponential_covariance(h: Array, sill: float, reach: float) -> Array:
    return _decay(h * (-3 / reach), sill)


def _from(sill: float, part: Array) -> Array:
    return np.subtract(sill, part, out=part)


def _decay(exponent: Array, sill: float) -> Array:
    # The floor keeps exp clear of underflow, which is slow and which the host may have told numpy to raise.
    if not exponent.min(initial=0) > -50:
        np.maximum(exponent, _row_of(-50.0, exponent), out=exponent)
    np.exp(exponent, out=exponent)
    if sill != 1:
        exponent *= sill
    return exponent


def _matern_correlation(x: Array, nu: float) -> Array:
    """Overwrites `x`."""
    if nu in (0.5, 1.5, 2.5):
        np.minimum(x, _row_of(70.0, x), out=x)
        decay = np.negative(x)
        np.exp(decay, out=decay)
        if nu == 2.5:
            x *= 1 + x / 3
        if nu > 0.5:
            x += 1
            decay *= x
        return decay
    x = np.clip(x, 1e-12, 200.0)
    if nu == 1:
        return x * special.k1(x)
    return np.where(x > 1e-12, 2 ** (1 - nu) / special.gamma(nu) * x**nu * special.kv(nu, x), 1.0)


@lru_cache(maxsize=64)
def _matern_scale(nu: float) -> float:
    return optimize.brentq(
        lambda x: _matern_correlation(np.array([x]), nu)[0] - np.exp(-3), 1e-6, 100, xtol=1e-14
    )

"""Fitting a linear model of coregionalisation by likelihood.

The shapes, ranges and anisotropies come from the automatic fits of single variables. Each matrix of sills is then
sought as L Lᵀ, which is valid whatever L is, in units where every variance is 1. The likelihood is the product of those
of some compact blocks of samples, and of one that is spread over the survey.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import optimize

from .. import limits
from ..arrays import Array, diagonal, quick_tree, seeded_subset
from ..data.variables import Variables
from ..errors import InputError
from ..geometry.partition import even_blocks
from ..messages import tr
from ..monitor import Monitor
from ..solver import blas
from ..variogram.anisotropy import AllPairs
from ..variogram.coregionalisation import Coregionalisation
from ..variogram.model import Structure, Variogram
from .averaging import for_few
from .fit import FEWEST_SAMPLES, FitSettings, fit_models

_BLOCK_SIZE, _MOST_BLOCKS = 220, 8
# The priors. They add to the deviance for a correlation within a structure, and for a sill that nears zero.
_AGAINST_CORRELATION, _AGAINST_ZERO = 1.0, 0.3
# The variance of each variable's unknown mean, and the least nugget.
_MEAN_VARIANCE, _LEAST_NUGGET = 0.3, 0.002
# A structure with less of every variance only costs time.
_NEGLIGIBLE = 0.02
WEAK = 0.3


def fit_coregionalisation(
    variables: Variables, settings: FitSettings, monitor: Monitor, nugget: bool = True
) -> Coregionalisation:
    """The field may be denied a `nugget`. The other variables keep theirs."""
    for name, values in zip(variables.names, variables.values):
        if len(values) < FEWEST_SAMPLES:
            raise InputError(
                tr(
                    "{name} has {have} [sample|samples], and a fit needs at least {need}. Add samples, or type a "
                    "model in VARIOGRAM.",
                    name=name,
                    have=len(values),
                    need=FEWEST_SAMPLES,
                )
            )
    leading = 1 + int(
        np.argmax([_likeness(variables, other) for other in range(1, len(variables.names))])
    )
    own, other = (
        fit_models(
            variables.locations[one],
            variables.values[one][None],
            settings,
            part.quiet(),
            detailed=False,
            nugget=nugget or one > 0,
        )
        for one, part in ((0, monitor.part(0, 0.3)), (leading, monitor.part(0.3, 0.6)))
    )
    shapes = _shapes(own.models[0], other.models[0], variables.locations[0], settings)
    if other.diagnosis.row_errors:
        monitor.warn(
            tr(
                "{name} lies in rows, and jumps from one row to the next. What a row shares is taken as noise. Leave "
                "MAX_POINTS empty, or the rows will show as streaks.",
                name=variables.names[leading],
            )
        )
    deviations = np.array(
        [values.std() * for_few(len(values)) ** 0.5 for values in variables.values]
    )
    with blas.single_threaded():
        chosen = _blocks(variables, other.diagnosis.row_errors)
        sills = _likeliest(
            [_Block(variables, members, shapes) for members in chosen], nugget, monitor.part(0.6, 1)
        )
        needed = [
            shape for shape, own in zip(shapes, sills[1:]) if own.diagonal().max() > _NEGLIGIBLE
        ]
        if 0 < len(needed) < len(shapes) and not settings.structures:
            shapes = needed
            sills = _likeliest(
                [_Block(variables, members, shapes) for members in chosen],
                nugget,
                monitor.part(0.6, 1),
            )
    # Slightly smaller cross sills stay valid when they are rounded.
    sills *= np.outer(deviations, deviations) * np.where(np.eye(len(deviations)), 1.0, 0.999)
    model = Coregionalisation.of(shapes, np.vectorize(lambda sill: float(f"{sill:.5g}"))(sills))
    monitor.info(tr("Fitted variogram: {text}", text=model))
    for name, correlation in zip(variables.names[1:], model.correlations[0, 1:]):
        monitor.info(
            tr(
                "In the model, the field and {name} have a correlation of {r:.2f}.",
                name=name,
                r=correlation,
            )
        )
    if np.abs(model.correlations[0, 1:]).max() < WEAK:
        monitor.warn(
            tr(
                "The secondary variables are barely related to the field, so the map is close to plain kriging's."
            )
        )
    return model


def _likeness(variables: Variables, other: int) -> float:
    first, second, _ = variables.beside(0, other)
    own, theirs = variables.values[0][first], variables.values[other][second]
    return abs(float(np.corrcoef(own, theirs)[0, 1])) if np.ptp(own) and np.ptp(theirs) else 0.0


def _shapes(
    own: Variogram, other: Variogram, locations: Array, settings: FitSettings
) -> list[Structure]:
    """The field's structures and the other variable's, the largest first, without those that repeat one."""
    if not (own.bounded and other.bounded):
        raise InputError(
            tr("Cokriging needs variograms with a sill. Linear and power models have none.")
        )
    ranked = [sorted(model.structures, key=lambda term: -term.sill) for model in (own, other)]
    found = [*ranked[0][:1], *ranked[1][:1], *ranked[0][1:], *ranked[1][1:]]
    extent, shape = diagonal(locations), settings.shape or "exponential"
    spares = [
        Structure(shape, 1.0, float(f"{extent / part:.3g}"))
        for part in (2, np.sqrt(len(locations)) / 2)
    ]
    kept: list[Structure] = []
    for term in (*found, *spares):
        if len(kept) < (settings.structures or limits.STRUCTURES) and not any(
            _alike(term, one) for one in kept
        ):
            kept.append(replace(term, sill=1.0))
    return sorted(kept, key=lambda term: term.range)


def _alike(first: Structure, second: Structure) -> bool:
    smooth = [Variogram(0.0, (term,)).smooth for term in (first, second)]
    reaches = [term.range * math.sqrt(term.anisotropy.ratio) for term in (first, second)]
    turned = math.dist(first.anisotropy.skew, second.anisotropy.skew)
    return smooth[0] == smooth[1] and abs(
        math.log(reaches[0] / reaches[1])
    ) + turned / 2 < math.log(1.6)


def _blocks(variables: Variables, in_rows: bool) -> list[list[Array]]:
    """For each block, the samples of each variable in it. Around each sample of the field they are the nearest of each
    other variable, and one some way off, which in a sensor's rows must lie in another row."""
    own, generator = variables.locations[0], np.random.default_rng(0)
    around = [np.arange(len(own))[:, None]]
    for others in variables.locations[1:]:
        most = int(
            np.clip(
                len(others) // len(own) + 2, 2, min(len(others), 400, 2_000_000 // len(own) + 2)
            )
        )
        ranks = (most ** generator.uniform(0.8 * in_rows, 1, len(own))).astype(np.intp)
        nearest = quick_tree(others).query(own, most)[1]
        around.append(
            np.column_stack(
                [nearest[:, 0], nearest[np.arange(len(own)), np.minimum(ranks, most - 1)]]
            )
        )
    each = sum(len(np.unique(some)) for some in around) / len(own)
    count = math.ceil(len(own) * each / _BLOCK_SIZE)
    block = even_blocks(own, count)
    groups = [np.flatnonzero(block == number) for number in seeded_subset(count, _MOST_BLOCKS)]
    blocks = [[np.unique(some[group]) for some in around] for group in groups]
    spread = seeded_subset(len(own), _BLOCK_SIZE // len(around))
    return blocks + [[np.unique(some[spread, 0]) for some in around]] * (count > 3)


class _Block:
    def __init__(
        self, variables: Variables, members: list[Array], shapes: Sequence[Structure]
    ) -> None:
        axes, places = (
            np.concatenate([whole[some] for whole, some in zip(wholes, members)]).T
            for wholes in (variables.locations, variables.places)
        )
        standard = (
            (whole[some] - whole.mean()) / whole.std()
            for whole, some in zip(variables.values, members)
        )
        self._values, self._sizes = np.concatenate(list(standard)), list(map(len, members))
        self._starts = np.cumsum([0, *self._sizes[:-1]])
        pairs = AllPairs(axes - axes[:, :1], axes - axes[:, :1])
        self._correlations = np.array(
            [places[:, None] == places, *(1 - shape.gamma(pairs) for shape in shapes)]
        )
        self.shape = len(self._correlations), len(members), len(members)

    def deviance(self, sills: Array) -> tuple[float, Array]:
        """With its derivative by each of the `sills`."""
        tables = np.concatenate([sills, _MEAN_VARIANCE * np.eye(len(self._sizes))[None]])
        tables = np.repeat(np.repeat(tables, self._sizes, axis=1), self._sizes, axis=2)
        upper = np.einsum("sij,sij->ij", tables[:-1], self._correlations) + tables[-1]
        blas.cholesky(upper)
        whitening = np.triu(blas.triangular_inverse(upper))
        inverse = blas.product(whitening, whitening.T)
        weights = np.einsum("ij,j->i", inverse, self._values)
        changes = self._correlations * (inverse - np.outer(weights, weights))
        slopes = np.add.reduceat(
            np.add.reduceat(changes, self._starts, axis=2), self._starts, axis=1
        )
        return float(2 * np.log(upper.diagonal()).sum() + weights @ self._values), slopes


def _likeliest(blocks: list[_Block], nugget: bool, monitor: Monitor) -> Array:
    structures, count, _ = shape = blocks[0].shape
    lower, unit = np.tril(np.ones(shape, bool)), np.eye(count)
    lower[0, :, 0] = nugget

    def factors_and_sills(numbers: Array) -> tuple[Array, Array]:
        factors = np.zeros(shape)
        factors[lower] = numbers
        sills = factors @ factors.transpose(0, 2, 1) + 1e-5 * unit
        sills[0] += _LEAST_NUGGET * unit
        return factors, sills

    def cost(numbers: Array) -> tuple[float, Array]:
        monitor.check()
        factors, sills = factors_and_sills(numbers)
        deviance, slopes = map(sum, zip(*(block.deviance(sills) for block in blocks)))
        own = np.einsum("sii->si", sills)
        weight = _AGAINST_CORRELATION - _AGAINST_ZERO
        prior = (
            weight * np.log(own).sum() - _AGAINST_CORRELATION * np.linalg.slogdet(sills)[1].sum()
        )
        slopes = (
            slopes + weight * unit / own[..., None] - _AGAINST_CORRELATION * np.linalg.inv(sills)
        )
        # As in `posterior_mean`, a nugget that the layout cannot show is not taken for zero.
        prior -= np.log(own[0]).sum()
        slopes[0] -= unit / own[0]
        return deviance + prior, (2 * slopes @ factors)[lower]

    start = np.broadcast_to(unit / math.sqrt(structures), shape)[lower]
    found = optimize.minimize(
        cost, start, jac=True, method="L-BFGS-B", options={"maxiter": 80, "ftol": 1e-5}
    )
    sills = factors_and_sills(found.x)[1]
    sills[0, 0, 0] *= nugget
    return sills

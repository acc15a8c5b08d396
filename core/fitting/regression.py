"""What covariates and a trend explain, by generalised least squares with shrinkage.

`Terms` offers groups of regressors: the trend, a line and a curve for each numeric covariate, and
the classes of each categorical one. The coefficients of a group have a normal prior around zero,
whose variance is chosen by marginal likelihood (empirical Bayes). So a covariate that tells nothing
beyond what the neighbours tell drops out, and a curve is fitted only where a line will not do.

The samples are spatially correlated. `Likelihood` *whitens* the variables and the terms alike: it
replaces each sample by its standardised error when it is kriged from those before it. These errors
are independent, so the algebra is then that of a ridge regression.

A *deviance* is -2 ln(likelihood). A *profile* is a mean along an axis that the geometry names, such
as the depth, which is offered just as a numeric covariate is.
"""

from __future__ import annotations

import copy
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from .. import tuning
from ..arrays import Array
from ..data.samples import Samples
from ..data.sites import Sites
from ..geometry.axes import survey_diagonal
from ..messages import tr
from ..monitor import Monitor
from ..solver import blas
from ..solver.drift import Drift
from ..solver.problem import Problem
from ..solver.solver import Solver
from ..variogram.model import Variogram
from .likelihood import Likelihood, unit_tree
from .reml import typical_models

# The knots of the table that turns a covariate into its rank.
_RANK_KNOTS = 41
# A prior's "width" is its variance, as a multiple of the variance that the samples alone would
# leave in the group's coefficients. A width of zero drops the group.
_WIDTHS = (0.0, *np.geomspace(2, 2e6, 13))
_FIRST_WIDTH = {"trend": _WIDTHS[-1], "line": 200.0, "classes": 200.0, "curve": 0.0}
# The gain in deviance that a group must bring, beyond paying for its prior.
_HANDICAP = {"trend": 0.0, "line": 1.0, "classes": 1.0, "curve": 3.0}
_ROUNDS_OF_CHOICE = 3
# A left-out error is divided by 1 - leverage, which must stay clear of zero.
_MOST_LEVERAGE = 0.8


@dataclass(frozen=True)
class TermGroup:
    """Terms that are taken or left together.

    They are made from the `covariate` of that index, or from the geometry's `axis` of that name,
    or else they are the trend.
    """

    kind: Literal["trend", "line", "curve", "classes"]
    covariate: int = -1
    axis: str = ""

    @property
    def source(self) -> int | str:
        """Return what the terms are made from, which a line and its curve share."""
        return self.axis or self.covariate


class CurveBasis(NamedTuple):
    """The terms cos(π k r) / k^`decay`, for k from 1 to `cosines`, of a covariate's rank r.

    The rank runs from 0 to 1, so a curve is as detailed as the samples are dense, and is level
    beyond them.
    """

    cosines: int
    decay: float

    def at(self, ranks: Array) -> Array:
        """Return the terms (cosines, n) at `ranks` (n,)."""
        orders = np.arange(1.0, self.cosines + 1)[:, None]
        return np.cos(np.pi * orders * ranks) / orders**self.decay


class Terms:
    """The `groups` of regressors that a mean may follow, and their values at any sites."""

    def __init__(self, samples: Samples, trend: int, curves: CurveBasis) -> None:
        # This refuses any degree but 0, 1 and 2.
        Drift.of(samples.with_covariates([]), trend)
        self._samples = samples
        self._curves = curves
        self._trend = Drift.of_trend(trend, sample_count=0)
        self._centre = samples.locations.mean(axis=0)
        self._extent = survey_diagonal(samples.locations) or 1.0
        self._rank_tables: dict[int | str, tuple[Array, Array]] = {}
        self._axis_spans: dict[str, tuple[float, float]] = {}

        self.groups = [TermGroup("trend")] if trend else []
        for index, values in enumerate(() if samples.covariates is None else samples.covariates):
            is_numeric = samples.levels[index] is None
            self._offer(TermGroup("line" if is_numeric else "classes", covariate=index), values)
        for axis in samples.geometry.mean_follows:
            values = samples.in_holes.along(axis, samples.locations)
            self._axis_spans[axis] = values.min(), values.max()
            self._offer(TermGroup("line", axis=axis), values)

    def _offer(self, group: TermGroup, values: Array) -> None:
        """Add `group` if its `values` at the samples vary, and a curve beside a line."""
        if np.ptp(values) <= 1e-9 * np.abs(values).max():
            return
        self.groups.append(group)
        if group.kind == "line" and len(np.unique(values)) > 2:
            knots = np.unique(np.quantile(values, np.linspace(0, 1, _RANK_KNOTS)))
            ordered = np.sort(values)
            below = np.searchsorted(ordered, knots, "left")
            up_to = np.searchsorted(ordered, knots, "right")
            self._rank_tables[group.source] = knots, (below + up_to) / (2 * len(values))
            self.groups.append(replace(group, kind="curve"))

    def at(self, group: TermGroup, sites: Sites) -> Array:
        """Return the terms of a `group`: (terms, sites). A block gets the mean of its points'."""
        if sites.block is not None:
            at_points = self.at(group, sites.within_blocks())
            return at_points.reshape(len(at_points), len(sites), sites.block_points).mean(axis=2)
        if group.kind == "trend":
            return self._trend.polynomial((sites.points - self._centre).T / self._extent)
        if group.axis:
            values = self._samples.in_holes.along(group.axis, sites.points)
        else:
            values = np.asarray(sites.covariates)[group.covariate]
        if group.kind == "curve":
            return self._curves.at(np.interp(values, *self._rank_tables[group.source]))
        if group.axis:
            # A profile is not carried on beyond the samples.
            return np.clip(values, *self._axis_spans[group.axis])[None]
        return self._samples.as_numbers(group.covariate, values)


class _Design(NamedTuple):
    """The terms at the samples, centred and scaled so that each group's variances sum to 1.

    The `matrix` is (terms, places), and the `centres` and `scales` that made it are (terms, 1).
    `group_of_term` (terms,) numbers the group of each.
    """

    matrix: Array
    centres: Array
    scales: Array
    group_of_term: Array

    @classmethod
    def of(cls, samples: Samples, terms: Terms, weights: Array) -> _Design:
        """Evaluate all the `terms` at the samples, and centre them on their weighted means."""
        sites = Sites(samples.locations, samples.covariates)
        by_group = [terms.at(group, sites) for group in terms.groups]
        group_of_term = np.repeat(np.arange(len(by_group)), [len(group) for group in by_group])
        raw = np.vstack([np.empty((0, len(samples))), *by_group])
        centres = (raw * weights).sum(axis=1, keepdims=True) / weights.sum()
        of_groups = np.array([float(np.sqrt(group.var(axis=1).sum())) or 1.0 for group in by_group])
        scales = of_groups[group_of_term, None]
        return cls((raw - centres) / scales, centres, scales, group_of_term)

    def only(self, kept: Array) -> _Design:
        """Return the design of the terms that are `kept`."""
        return _Design(*(part[kept] for part in self))


class Regression:
    """The regression of some variables on those groups of terms that are worth it.

    Parameters
    ----------
    values : (variables, places)
        One variable, or the indicators of several classes.
    weights : (places,)
        They centre the terms, so that the regression leaves the overall mean as it is.
    unseen : (places,), optional
        True at the places from which it is to learn nothing, so that they can test it.
    shrink
        If False, every group is kept, with the widest prior.

    Attributes
    ----------
    groups
        Those that were kept. If there is none, the regression cannot be used.
    at_samples : (variables, places)
        How far it moves each variable from its overall mean.
    coefficients : (variables, terms)
        Those of the centred and scaled terms.
    covariance : (terms, terms)
        That of the errors of the coefficients, if the model of the residuals has the right sill.
    covariance_in_units : (terms, terms)
        The same for the first variable, with the sill that its residuals show.
    deviance
        That of the first variable in its own units, for each sample.
    saw_all
        Whether no place was unseen.
    """

    def __init__(
        self,
        samples: Samples,
        terms: Terms,
        values: Array,
        weights: Array,
        monitor: Monitor,
        unseen: Array | None = None,
        *,
        shrink: bool = True,
    ) -> None:
        self.samples = samples
        self.saw_all = unseen is None
        self._terms = terms
        self._values = values
        self._weights = weights
        self._seen = slice(None) if unseen is None else ~unseen
        self._residual_model: Variogram | None = None
        self._deviations = np.where(np.ptp(values, axis=1) > 0, values.std(axis=1), 1.0)[:, None]
        self._standardised = (values - values.mean(axis=1, keepdims=True)) / self._deviations

        # The groups are chosen under the likeliest of a few typical models of the residuals.
        design = _Design.of(samples, terms, weights)
        likelihood = self._likelihood(design, tuning.EXACT_LIKELIHOOD_TO_RANK, monitor)
        variable_weights = self._variable_weights()
        candidates = [
            _NormalEquations(likelihood, model, variable_weights, design.group_of_term)
            for model in typical_models(likelihood.spacing)
        ]
        if shrink:
            model, widths = _choose_priors(candidates, terms.groups)
        else:
            widths = np.full(len(terms.groups), _WIDTHS[-1])
            model = min(candidates, key=lambda equations: equations.deviance(widths)).model

        self.groups = [group for group, width in zip(terms.groups, widths) if width]
        self._widths = widths
        self._design = design.only(widths[design.group_of_term] > 0)
        if self.groups:
            self._fit_coefficients(model.rescaled(1, self._extent), monitor)

    def under(self, model: Variogram, monitor: Monitor) -> Regression:
        """Fit the coefficients of the same terms again, under a fitted `model` of the residuals."""
        other = copy.copy(self)
        other._residual_model = model
        other._fit_coefficients(model, monitor)
        return other

    def without(self, unseen: Array, monitor: Monitor) -> Regression | None:
        """Choose and fit anew without the `unseen` places. Return None if no group is then kept."""
        other = Regression(self.samples, self._terms, self._values, self._weights, monitor, unseen)
        if not other.groups:
            return None
        return other if self._residual_model is None else other.under(self._residual_model, monitor)

    @property
    def has_profile(self) -> bool:
        """Tell whether the mean follows an axis of the geometry, such as the depth."""
        return any(group.axis for group in self.groups)

    @property
    def is_a_known_profile(self) -> bool:
        """Tell whether it is only a profile, which so many holes fix that its error is ignored."""
        only_a_profile = all(group.axis for group in self.groups)
        return only_a_profile and self.samples.count_in_plan >= tuning.HOLES_TO_KNOW_A_PROFILE

    @property
    def numeric_covariates(self) -> list[int]:
        """Return the indices of the covariates that are followed along a line or a curve."""
        numeric = [group for group in self.groups if group.kind in ("line", "curve")]
        return sorted({group.covariate for group in numeric if not group.axis})

    def terms_per_unit(self, covariate: int, start: float, end: float) -> Array:
        """Return the change of the terms (terms,) per unit of a `covariate` between two values."""
        covariates = np.asarray(self.samples.covariates)[:, [0, 0]].astype(float)
        covariates[covariate] = start, end
        terms = self.terms(Sites(self.samples.locations[[0, 0]], covariates))
        return (terms[:, 1] - terms[:, 0]) / (end - start)

    def terms(self, sites: Sites | None = None) -> Array:
        """Return the kept terms, centred and scaled: (terms, sites), by default at the samples."""
        if sites is None:
            return self._design.matrix
        raw = np.vstack([self._terms.at(group, sites) for group in self.groups])
        return (raw - self._design.centres) / self._design.scales

    def at(self, sites: Sites) -> Array:
        """Return how far it moves each variable from its overall mean: (variables, sites)."""
        return np.einsum("vt,tn->vn", self.coefficients, self.terms(sites))

    def added_variance(self, sites: Sites) -> Array:
        """Return what the error of the coefficients adds to the kriging variance: (sites,).

        With it, the variance is that of universal kriging.
        """
        if self.is_a_known_profile:
            return np.zeros(len(sites))
        return self._variance_from_terms(sites, self._term_solver.solve(sites.bare()).estimate)

    def leverage(self, sites: Sites) -> Array:
        """Return the leverage (sites,) of samples that are left out in turn.

        Each helped to fit the coefficients, so its error seems smaller than it is by this share.
        """
        solution = self._term_solver.solve(sites.bare(), variance=True)
        added = self._variance_from_terms(sites, solution.estimate)
        return np.minimum(added / np.maximum(solution.variance[0], 1e-300), _MOST_LEVERAGE)

    def beyond(self, sites: Sites) -> Array:
        """Tell at which sites a covariate is so extreme as to move the mean past all the samples.

        Only a single variable is checked, and so no classes.
        """
        too_far = np.zeros(len(sites), bool)
        sampled = self.samples.covariates
        if sampled is None or sites.covariates is None or len(self._values) > 1:
            return too_far
        # In standard deviations of the variable.
        span_of_mean = np.ptp(self.at_samples) / self._deviations.item()
        for index in self.numeric_covariates:
            at_sites = sites.covariates[index]
            excess = np.maximum(at_sites - sampled[index].max(), sampled[index].min() - at_sites)
            too_far |= span_of_mean * excess > tuning.BEYOND_COVARIATE * np.ptp(sampled[index])
        return too_far

    def log_choices(self, monitor: Monitor) -> None:
        """Say in the log what the mean follows, and warn of each covariate that was left out."""
        if self.has_profile:
            monitor.info(tr("The mean follows the depth."))
        for index, name in enumerate(self.samples.covariate_names):
            kinds = {group.kind for group in self.groups if group.covariate == index}
            if not kinds:
                monitor.warn(
                    tr(
                        "The covariate {name} adds nothing to what the rest tells, and is left "
                        "out.",
                        name=name,
                    )
                )
            elif "curve" in kinds:
                monitor.info(tr("The covariate {name} is followed along a curve.", name=name))
            else:
                monitor.info(tr("The covariate {name} is followed.", name=name))

    @property
    def _extent(self) -> float:
        return survey_diagonal(self.samples.locations[self._seen])

    def _likelihood(self, design: _Design, exact_up_to: int, monitor: Monitor) -> Likelihood:
        """Set up the likelihood of the variables and then the terms, at the places it may see."""
        tree = unit_tree(self.samples.locations[self._seen])
        stacked = np.vstack([self._standardised, design.matrix])[:, self._seen]
        return Likelihood(tree, stacked, exact_up_to, rows=None, monitor=monitor)

    def _variable_weights(self) -> Array:
        """Return weights as `Standardised.variable_weights` does, though some may be constant.

        Indicators overlap, and that of a rare class knows little.
        """
        correlations = blas.product(self._standardised, self._standardised.T) / len(self.samples)
        effective_count = np.trace(correlations) ** 2 / max((correlations**2).sum(), 1e-300)
        variances = self._values.var(axis=1)
        return effective_count * variances / max(variances.sum(), 1e-300)

    def _fit_coefficients(self, model: Variogram, monitor: Monitor) -> None:
        """Find the posterior of the coefficients, under a `model` of the residuals."""
        design = self._design
        equations = _NormalEquations(
            self._likelihood(design, tuning.EXACT_LIKELIHOOD, monitor),
            model.rescaled(1, 1 / self._extent),
            variable_weights=np.ones(len(self._values)),
            group_of_term=design.group_of_term,
        )
        prior_precision = np.diag(1 / equations.prior_variances(self._widths))
        self.covariance = np.linalg.inv(equations.term_products + prior_precision)
        self.coefficients = self._deviations * (self.covariance @ equations.cross_products).T
        self.at_samples = np.einsum("vt,tn->vn", self.coefficients, design.matrix)
        variance = self._deviations[0, 0] ** 2
        self.covariance_in_units = self.covariance * variance * equations.sill(self.covariance)
        self.deviance = equations.deviance(self._widths) / equations.count + np.log(variance)
        # Kriging the terms as if they were variables gives the `added_variance` at any site.
        models = [model] * len(design.matrix)
        self._term_solver = Solver(
            Problem(self.samples.locations, design.matrix, models, geometry=self.samples.geometry)
        )

    def _variance_from_terms(self, sites: Sites, kriged_terms: Array) -> Array:
        """Return dᵀ Σ d, where d is the part of a site's terms that kriging them does not give."""
        unmatched = self.terms(sites) - kriged_terms
        return np.einsum("tn,tn->n", blas.product(self.covariance, unmatched), unmatched)


class _NormalEquations:
    """The products of the variables y and the terms X, once `model` has whitened both.

    `term_products` is XᵀX, and `cross_products` is Xᵀy, summed over `count` samples. The
    `likelihood` holds the variables first, one for each of the `variable_weights`, and then the
    terms.
    """

    def __init__(
        self,
        likelihood: Likelihood,
        model: Variogram,
        variable_weights: Array,
        group_of_term: Array,
    ) -> None:
        whitened, log_variances = likelihood.errors(model)
        products = blas.product(whitened, whitened.T)
        variables = len(variable_weights)
        self.model = model
        self.term_products = products[variables:, variables:]
        self.cross_products = products[variables:, :variables]
        self._sums_of_squares = products.diagonal()[:variables]
        self._variable_weights = variable_weights
        self._group_of_term = group_of_term
        self.count = len(log_variances)
        self._log_determinant = log_variances.sum()

    def prior_variances(self, widths: Array) -> Array:
        """Return the prior variance of each coefficient, given the `widths` of the groups."""
        information = np.bincount(self._group_of_term, self.term_products.diagonal())
        return widths[self._group_of_term] / np.maximum(information[self._group_of_term], 1e-12)

    def sill(self, covariance: Array) -> float:
        """Return the first variable's factor on the model, given the coefficients' `covariance`.

        It is the posterior mean, which exceeds the usual estimate where the samples are few.
        """
        total = self._sums_of_squares[0]
        explained = self.cross_products[:, 0] @ covariance @ self.cross_products[:, 0]
        freedom = self.count - np.trace(covariance @ self.term_products)
        return float(max(total - explained, 1e-12 * total) / max(freedom - 2, 1))

    def deviance(self, widths: Array) -> float:
        """Return the marginal deviance, with the coefficients integrated out.

        For prior deviations S, and A = I + S XᵀX S, that of a variable is
        n ln(yᵀy - yᵀX S A⁻¹ S Xᵀy) + ln |A|, plus the log determinant of the model.
        """
        used = np.flatnonzero(widths[self._group_of_term])
        deviations = np.sqrt(self.prior_variances(widths)[used])[:, None]
        term_products = self.term_products[np.ix_(used, used)]
        matrix = np.eye(len(used)) + deviations * term_products * deviations.T
        cross_products = deviations * self.cross_products[used]
        explained = (cross_products * np.linalg.solve(matrix, cross_products)).sum(axis=0)
        total = self._sums_of_squares
        unexplained = np.maximum(total - explained, 1e-7 * total + 1e-30)
        cost_of_prior = np.linalg.slogdet(matrix)[1]
        deviances = self.count * np.log(unexplained) + self._log_determinant + cost_of_prior
        return float(self._variable_weights @ deviances)


def _choose_priors(
    candidates: list[_NormalEquations], groups: Sequence[TermGroup]
) -> tuple[Variogram, Array]:
    """Choose the model of the residuals and the width of each group's prior, each in turn.

    A trend was asked for, and so keeps the widest prior.
    """
    widths = np.array([_FIRST_WIDTH[group.kind] for group in groups])
    handicaps = np.array([_HANDICAP[group.kind] for group in groups])
    optional = [index for index, group in enumerate(groups) if group.kind != "trend"]
    for _ in range(_ROUNDS_OF_CHOICE):
        best = min(candidates, key=lambda equations: equations.deviance(widths))
        for index in optional:
            trials = np.tile(widths, (len(_WIDTHS), 1))
            trials[:, index] = _WIDTHS
            costs = [best.deviance(trial) + handicaps @ (trial > 0) for trial in trials]
            widths = trials[np.argmin(costs)]
    return best.model, widths

"""The automatic choice of a model's anisotropy, shape and number of structures, by likelihood."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .. import tuning
from ..arrays import Array, seeded_subset
from ..variogram.experimental import Lags
from ..variogram.model import Variogram
from ..variogram.shapes import UNBOUNDED
from .forms import Form, forms_for
from .likelihood import Likelihood
from .reml import Estimate, Reml
from .rows import Rows

# A hole effect peaks at this many times its range.
_CREST = 4.493
_MOST_ALONG_ROWS = math.log(1.5)
_NO_SKEW = np.zeros(2)


class Selection:
    """Compares models for the variables of `likelihood`, which are indicators unless they have normal `scores`.

    `anisotropy` is None where the data are to decide. `skew` is the anisotropy of a single structure, and
    `structure_gain` how much likelier that is than a pure nugget.
    """

    def __init__(
        self,
        likelihood: Likelihood,
        scores: Array | None,
        shares: Array,
        anisotropy: bool | None,
        rows: Rows | None,
        nugget: bool = True,
    ) -> None:
        self.reml = Reml(likelihood, shares, True, nugget)
        self._judge = (
            self.reml if scores is None else Reml(likelihood.of(scores), shares, anchored=True)
        )
        if (
            anisotropy is None
            and _kurtosis(self._judge.likelihood.values) > tuning.SPIKY_FOR_DIRECTIONS
        ):
            anisotropy = False
        self._anisotropy, self.rows = anisotropy, rows
        plain = self._judge.fit(Form(("exponential",)), _NO_SKEW)
        if scores is not None:
            smooth = self._like(self._judge, plain, Form(("matern",), 1.5), plain.deviance)
            plain = min(plain, smooth, key=lambda estimate: estimate.deviance)
        self._single = plain if anisotropy is False else self._skewed(plain)
        self.skew = self._single.skews[0]
        self.structure_gain = self._judge.deviance(Variogram(1.0)) - min(
            plain.deviance, self._single.deviance + 4
        )

    def _skewed(self, plain: Estimate) -> Estimate:
        rival = math.inf if self._anisotropy else plain.deviance - tuning.CLEAR_ANISOTROPY
        skewed = self._turned(plain, [0], rival)
        supported = skewed.deviance < rival and np.hypot(*skewed.skews[0]) > np.log(1.25)
        return skewed if supported or self._anisotropy else plain

    def _turned(self, start: Estimate, structures: list[int], rival: float) -> Estimate:
        """`start` with the anisotropy that suits each of its `structures`. Along rows that have errors of their own,
        neighbouring passes often share some too, so only a mild one is believed there."""
        turned, rows = self._judge.refine(start, structures, rival), self.rows
        if rows is None:
            return turned
        skews = [
            skew * min(1, _MOST_ALONG_ROWS / (np.hypot(*skew) or 1)) if rows.follow(skew) else skew
            for skew in turned.skews
        ]
        return self._judge.refine(replace(turned, skews=np.array(skews)), rival=rival)

    @staticmethod
    def _like(reml: Reml, known: Estimate, form: Form, rival: float) -> Estimate:
        """The best single structure of `form`, searched from a `known` one of another shape."""
        if form.shapes[0] in UNBOUNDED:
            return reml.fit(form, known.skews[0])
        moves = np.array([(0.0, 0.0), (-0.7, 0.7), (-1.4, 1.4)])
        # A hole effect rises like a Gaussian model with a range of √18 times its own.
        moves[:, 0] -= math.log(18) / 2 * (form.shapes[0] == "hole")
        starts = (Estimate(form, known.numbers + move, known.skews) for move in moves)
        return reml.refine(reml.best_of(starts), rival=rival)

    def ranked(self, forms: Sequence[Form], free: bool, crest: float | None) -> list[Estimate]:
        """The best estimate of each form, best first. A `free` choice also tries a second structure and a hole effect,
        the latter on top of the first structure too if the experimental points have a `crest`."""
        wavy = (
            free
            and self.reml.nugget
            and self.reml.likelihood.samples <= tuning.SAMPLES_WITH_HOLE_EFFECT
        )
        smooth = self._judge is not self.reml
        wavy = wavy and _kurtosis(self.reml.likelihood.values) <= tuning.SPIKY_FOR_WAVES
        found = sorted(
            self._singles([*forms, *forms_for("hole", 1, True, False) * (wavy and smooth)]),
            key=self.score,
        )
        if free:
            single = next(one for one in found if one.form.shapes != ("hole",))
            found += self._nested(single) + (self._wavy(single, crest) if wavy and crest else [])
        return sorted(found, key=self.score)

    def _singles(self, forms: Sequence[Form]) -> list[Estimate]:
        found: list[Estimate] = []
        for form in forms:
            rival = min(map(self.score, found), default=math.inf) - tuning.SHAPE_HANDICAP.get(
                form.shapes[0], 0.0
            )
            found.append(self._like(self.reml, self._single, form, rival))
        return found

    def _nested(self, single: Estimate) -> list[Estimate]:
        """`single` with a second structure, unless the two come out alike."""
        form = replace(single.form, shapes=(*single.form.shapes, "exponential"))
        (scale, noise), skew, rival = (
            single.numbers,
            single.skews[0],
            single.deviance - tuning.SECOND_STRUCTURE,
        )
        pairs = [(skew, _NO_SKEW), (skew, skew), (_NO_SKEW, skew)] if skew.any() else [(skew, skew)]
        ways = [
            (scale - 0.4, max(scale + 1.0, 0.0), -0.5, noise),
            (scale - 1.5, scale + 0.5, 1.0, noise - 0.5),
        ]
        starts = (Estimate(form, np.array(way), np.array(pair)) for way in ways for pair in pairs)
        nested = self.reml.refine(self.reml.best_of(starts), rival=rival)
        if self._anisotropy is not False and (skew.any() or nested.deviance < rival):
            nested = self._with_own_skews(nested)
        apart = (
            abs(nested.numbers[1] - nested.numbers[0])
            + np.hypot(*(nested.skews[1] - nested.skews[0])) / 2
        )
        return [nested] if apart > math.log(2) else []

    def _with_own_skews(self, nested: Estimate) -> Estimate:
        judge = self._judge
        tied = nested if judge is self.reml else judge.refine(nested, rival=self._single.deviance)
        rival = min(tied.deviance, self._single.deviance) - tuning.CLEAR_ANISOTROPY
        best = self._turned(tied, [0, 1], rival)
        if best.deviance >= rival:
            return nested
        for kept in () if self._anisotropy else ([[1], [0]], [[0], [1]]):
            rival = best.deviance + tuning.CLEAR_ANISOTROPY
            rounder = judge.refine(replace(best, skews=best.skews * kept), rival=rival)
            best = rounder if rounder.deviance < rival else best
        return best if judge is self.reml else self.reml.refine(best)

    def _wavy(self, single: Estimate, crest: float) -> list[Estimate]:
        """`single` with a hole effect, whose first `crest` lies near that distance."""
        form = replace(single.form, shapes=(*single.form.shapes, "hole"))
        (scale, noise), wave = single.numbers, math.log(crest / _CREST)
        ways = [
            (scale, wave + shift, sill, noise + sill / 2)
            for shift in (-0.2, 0.0, 0.2)
            for sill in (-0.5, 1.5)
        ]
        skews = np.tile(single.skews, (2, 1))
        start = self.reml.best_of(Estimate(form, np.array(way), skews) for way in ways)
        rival = single.deviance - tuning.SHAPE_HANDICAP["hole"] - tuning.SECOND_STRUCTURE
        wavy = self.reml.refine(start, [1] if skews.any() else [], rival)
        # If the other structure is far longer than the wave, the hole effect has only stood in for a smooth origin.
        return [wavy] if wavy.numbers[0] < wavy.numbers[1] + math.log(4 * _CREST) else []

    @staticmethod
    def score(estimate: Estimate) -> float:
        """The deviance with the handicaps. Lower is better."""
        shapes = estimate.form.shapes
        return (
            estimate.deviance
            + sum(tuning.SHAPE_HANDICAP.get(one, 0.0) for one in shapes)
            + tuning.SECOND_STRUCTURE * len(shapes[1:])
        )


def _kurtosis(values: Array) -> float:
    """The least among the variables (rows), whose means are about zero."""
    squares = values[:, seeded_subset(values.shape[1], 20_000)] ** 2
    return float(
        ((squares * squares).mean(axis=1) / np.maximum(squares.mean(axis=1), 1e-30) ** 2).min()
    )


def first_crest(lags: Lags) -> float | None:
    """The distance at which the variogram peaks before it falls by a tenth, if it ever does."""
    gamma = lags.gamma.sum(axis=0)
    falls = np.flatnonzero(gamma < 0.9 * np.maximum.accumulate(gamma))
    return float(lags.distance[gamma[: falls[0]].argmax()]) if len(falls) else None

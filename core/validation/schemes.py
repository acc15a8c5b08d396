"""Ways of holding samples out."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..arrays import Array, seeded_subset
from ..errors import InputError
from ..messages import tr
from ..survey.samples import Samples
from ..survey.sites import Sites

Scheme = Literal["leave-one-out", "k-fold", "blocks"]

_BLOCKS_PER_FOLD = 3


@dataclass(frozen=True)
class Split:
    """The sites to predict, in `groups` that each hide other samples.

    They are the places `places` of `truth`, listed in the order of its input rows. `order` puts the results of the
    groups, joined, into that order.
    """

    scheme: Scheme | Literal["hold-out"]
    truth: Samples
    groups: list[Sites]
    places: Array
    order: Array

    @classmethod
    def of(
        cls, samples: Samples, scheme: Scheme, folds: int, holdout: Samples | None, most: int | None = None
    ) -> Split:
        """With `most`, only a seeded subset of that many sites is predicted."""
        truth = samples if holdout is None else holdout
        chosen = seeded_subset(len(truth), most or len(truth))
        if holdout is not None:
            members, groups = [chosen], [Sites(holdout.locations, holdout.covariates)[chosen]]
        elif scheme == "leave-one-out":
            samples.require(3)
            members, groups = [chosen], [Sites.leaving_out(samples, chosen)]
        else:
            fold = _folds(samples.locations, scheme, folds)
            members = [chosen[fold[chosen] == number] for number in np.unique(fold[chosen])]
            groups = [
                Sites(samples.locations, samples.covariates, hidden=fold == fold[some[0]])[some] for some in members
            ]
        joined = np.concatenate(members)
        order = np.argsort(truth.first_rows[joined])
        return cls(scheme if holdout is None else "hold-out", truth, groups, joined[order], order)

    def observed(self, per_row: Array) -> Array:
        """Something known of each input row of `truth`, at the sites."""
        return self.truth.average(per_row)[..., self.places]


def _folds(locations: Array, scheme: Scheme, folds: int) -> Array:
    count = len(locations)
    if scheme not in ("k-fold", "blocks") or not 2 <= folds <= count:
        raise InputError(tr("The number of folds must be from 2 to the number of samples, {count}.", count=count))
    unit = np.arange(count) if scheme == "k-fold" else _blocks(locations, min(count, folds * _BLOCKS_PER_FOLD))
    return np.random.default_rng(0).permutation(unit.max() + 1)[unit] % folds


def _blocks(locations: Array, count: int) -> Array:
    """Compact blocks of equal numbers of samples, made by cutting across the longer side again and again."""
    block = np.zeros(len(locations), np.intp)
    pending = [(np.arange(len(locations)), 0, count)]
    while pending:
        members, first, parts = pending.pop()
        block[members] = first
        if parts > 1:
            along = locations[members, np.ptp(locations[members], axis=0).argmax()]
            ordered, half = members[np.argsort(along, kind="stable")], parts // 2
            cut = len(members) * half // parts
            pending += [(ordered[:cut], first, half), (ordered[cut:], first + half, parts - half)]
    return block

"""Ways of holding samples out."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np

from ..arrays import Array, check_option, seeded_subset
from ..data.samples import Samples
from ..data.sites import Sites
from ..errors import InputError
from ..messages import tr
from ..monitor import LOGGING, Monitor
from .blocks import blocks, folds_of
from .like_the_map import MOST_CELLS, held_out_gaps, map_gaps, matched

Scheme = Literal["leave-one-out", "k-fold", "blocks", "map"]

_BLOCKS_PER_FOLD = 3


@dataclass(frozen=True)
class Split:
    """The sites to predict, in `groups` that each hide other samples.

    They are the places `places` of `truth`, listed in the order of its input rows. `order` puts the results of the
    groups, joined, into that order. Sites of one of the `blocks` are held out together, and so err together. `gaps`
    are the median distances to the nearest sample that is used: from the sites, and from the map's cells.
    """

    scheme: Scheme | Literal["hold-out"]
    truth: Samples
    groups: list[Sites]
    places: Array
    order: Array
    blocks: Array
    gaps: tuple[float, float]

    @classmethod
    def of(
        cls,
        samples: Samples,
        scheme: Scheme,
        folds: int,
        holdout: Samples | None,
        cells: Array | None = None,
        most: int | None = None,
        monitor: Monitor = LOGGING,
    ) -> Split:
        """`cells` stand for the map. With `most`, only a seeded subset of that many sites is predicted."""
        truth, locations = samples if holdout is None else holdout, samples.locations
        chosen, wanted = seeded_subset(len(truth), most or len(truth)), map_gaps(locations, cells)
        if holdout is None and samples.lines is not None:
            chosen = samples.measured[seeded_subset(len(samples.measured), len(chosen))]
        if holdout is None and (group := samples.together) is not None:
            # From few holes or lines, since each part of the survey that has one must be solved for its fold.
            rank = np.random.default_rng(1).permutation(group.max() + 1)[group[samples.measured]]
            chosen, scheme = (
                np.sort(samples.measured[np.argsort(rank, kind="stable")[: len(chosen)]]),
                "k-fold",
            )
        if holdout is not None:
            members, groups = [chosen], [_sites_at(holdout, samples)[chosen]]
            together, gaps = [chosen], [map_gaps(locations, holdout.locations)]
        else:
            members, groups, together, gaps = [], [], [], []
            for number, (some, block, fold) in enumerate(
                _plan(samples, scheme, folds, chosen, wanted, monitor)
            ):
                probes = some[seeded_subset(len(some), 1 + MOST_CELLS * len(some) // len(chosen))]
                gaps.append(held_out_gaps(locations, fold, probes, monitor))
                for sites, own in _groups(samples, some, fold):
                    members.append(own)
                    groups.append(sites)
                    together.append(number * len(samples) + (own if block is None else block[own]))
        joined = np.concatenate(members)
        order = np.argsort(truth.first_rows[joined])
        medians = float(np.median(np.concatenate(gaps))), float(np.median(wanted))
        name = scheme if holdout is None else "hold-out"
        return cls(
            name, truth, groups, joined[order], order, np.concatenate(together)[order], medians
        )

    def observed(self, per_row: Array) -> Array:
        """Something known of each input row of `truth`, at the sites."""
        return self.truth.average(per_row)[..., self.places]


def _sites_at(holdout: Samples, samples: Samples) -> Sites:
    """Return the places of `holdout` in the geometry of `samples`, whose scales may differ."""
    points = holdout.locations
    if holdout.geometry.axes != samples.geometry.axes:
        if holdout.geometry.free != samples.geometry.free:
            raise InputError(
                tr("The sites and the samples must have the same kind of coordinates.")
            )
        points = samples.points(holdout.geometry.true_coordinates(points))
    return Sites(points, holdout.covariates, geometry=samples.geometry)


def _plan(
    samples: Samples, scheme: Scheme, folds: int, chosen: Array, wanted: Array, monitor: Monitor
) -> Iterable[tuple[Array, Array | None, Array | None]]:
    """As `matched` gives it."""
    count = len(samples)
    check_option("scheme", scheme, get_args(Scheme))
    if (group := samples.together) is not None:
        return [(chosen, group, folds_of(np.maximum(group, 0), max(folds, 2)))]
    if scheme in ("leave-one-out", "map"):
        samples.require(3)
        if scheme == "map":
            return matched(samples.locations, chosen, wanted, max(folds, 2), monitor)
        return [(chosen, None, None)]
    if folds < 2 or (folds > count and scheme == "k-fold"):
        raise InputError(
            tr("The number of folds must be from 2 to the number of samples, {count}.", count=count)
        )
    block = (
        np.arange(count)
        if scheme == "k-fold"
        else blocks(samples.locations, min(count, folds * _BLOCKS_PER_FOLD))
    )
    return [(chosen, block, folds_of(block, folds))]


def _groups(samples: Samples, chosen: Array, fold: Array | None) -> Iterator[tuple[Sites, Array]]:
    if fold is None:
        yield Sites.leaving_out(samples, chosen), chosen
        return
    for number in np.unique(fold[chosen]):
        own = chosen[fold[chosen] == number]
        hidden = (fold == number) & (True if samples.lines is None else samples.lines >= 0)
        yield (
            Sites(samples.locations, samples.covariates, hidden=hidden, geometry=samples.geometry)[
                own
            ],
            own,
        )

"""What goes into a predictor and what comes out. A raster tile, a point layer and a validation fold are all `Sites`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from typing import Protocol

import numpy as np

from ..arrays import Array, ArrayLike, as_points
from ..errors import InputError
from ..geometry.axes import PLAIN, Geometry
from ..messages import listing, tr
from .samples import Samples, as_covariates


@dataclass(frozen=True)
class Sites:
    """Places to predict at.

    points      (n, d)
    covariates  (p, n): their values there, or their means over the block
    block       (d, q, n), or (d, q, 1) if all are alike: offsets of the q points that stand for a block
    area        the block is large, so each of its points brings its own neighbours
    left_out    (n,): the sample that each site may not use
    hidden      (samples,) of bool: samples that no site may use
    spacing     for the cells of a grid, the side of a square of one cell's area; 0 for scattered sites
    block_covariates  (p, q, n): the covariates at the points of each block
    places      (n,): in cokriging, the number of the sampled place that each site lies on, or -1
    geometry    what the d columns mean; None if the points were made from the samples' own
    """

    points: Array
    covariates: Array | None = None
    block: Array | None = None
    area: bool = False
    left_out: Array | None = None
    hidden: Array | None = None
    spacing: float = 0.0
    block_covariates: Array | None = None
    places: Array | None = None
    geometry: Geometry | None = None

    def __len__(self) -> int:
        return len(self.points)

    @property
    def block_points(self) -> int:
        return 1 if self.block is None else self.block.shape[1]

    def __getitem__(self, chosen: Array | slice) -> Sites:
        if isinstance(chosen, np.ndarray) and chosen.dtype.kind == "i":
            # Several times as quick as indexing.
            points = self.points.take(chosen, axis=0)
        else:
            points = self.points[chosen]
        return replace(
            self,
            points=points,
            covariates=None if self.covariates is None else self.covariates[:, chosen],
            block=self.block
            if self.block is None or self.block.shape[-1] == 1
            else self.block[..., chosen],
            left_out=None if self.left_out is None else self.left_out[chosen],
            block_covariates=None
            if self.block_covariates is None
            else self.block_covariates[..., chosen],
            places=None if self.places is None else self.places[chosen],
        )

    def within_blocks(self) -> Sites:
        """The points of each block in turn."""
        if self.block is None:
            return self
        block, count = (
            np.broadcast_to(self.block, (*self.block.shape[:2], len(self))),
            self.block_points,
        )
        points = (self.points[:, None] + block.T).reshape(-1, len(block))
        covariates = None if self.covariates is None else np.repeat(self.covariates, count, axis=1)
        if self.block_covariates is not None:
            covariates = self.block_covariates.transpose(0, 2, 1).reshape(
                len(self.block_covariates), -1
            )
        return Sites(
            points,
            covariates,
            spacing=self.spacing / np.sqrt(count),
            hidden=self.hidden,
            geometry=self.geometry,
        )

    @classmethod
    def of(
        cls,
        where: Sites | ArrayLike,
        covariates: ArrayLike = None,
        class_covariates: ArrayLike = None,
    ) -> Sites:
        if isinstance(where, Sites):
            return where
        points = as_points(where)
        table = np.vstack(
            [as_covariates(rows, len(points)) for rows in (covariates, class_covariates)]
        )
        return cls(points, table if len(table) else None)

    @classmethod
    def among(
        cls,
        samples: Samples,
        where: Sites | ArrayLike,
        covariates: ArrayLike = None,
        class_covariates: ArrayLike = None,
    ) -> Sites:
        """Return the sites at the true coordinates `where`, in the geometry of `samples`."""
        if isinstance(where, Sites):
            return where
        sites = cls.of(samples.points(where), covariates, class_covariates)
        return replace(sites, geometry=samples.geometry)

    def without_detours(self) -> Sites:
        """Return these sites with straight distances."""
        return replace(
            self,
            points=self.points[:, PLAIN],
            block=None if self.block is None else self.block[PLAIN],
            geometry=self.geometry and self.geometry.without_detours(),
        )

    def like(self, samples: Samples) -> Sites:
        """Return these sites, if they have the axes and the covariates that `samples` have."""
        if self.geometry is not None and self.geometry.axes != samples.geometry.axes:
            raise InputError(
                tr("The sites and the samples must have the same kind of coordinates.")
            )
        if (0 if self.covariates is None else len(self.covariates)) != len(samples.levels):
            raise InputError(
                tr(
                    "The samples have {count} [covariate|covariates]. Give the same ones for the sites.",
                    count=len(samples.levels),
                )
            )
        return self

    def as_drift(self, samples: Samples) -> Sites:
        """With the covariates as the terms of a drift. A block has the share of each class that is in it."""
        if self.like(samples).covariates is None or all(
            levels is None for levels in samples.levels
        ):
            return self
        if self.block_covariates is None:
            return replace(self, covariates=samples.as_drift(np.asarray(self.covariates)))
        within = samples.as_drift(self.block_covariates)
        return replace(self, covariates=within.mean(axis=1), block_covariates=within)

    def bare(self) -> Sites:
        return replace(self, covariates=None, block_covariates=None)

    @classmethod
    def leaving_out(cls, samples: Samples, chosen: Array | None = None) -> Sites:
        """The samples' own places, each to be predicted from the others."""
        sites = cls(
            samples.locations,
            samples.covariates,
            left_out=np.arange(len(samples)),
            geometry=samples.geometry,
        )
        return sites if chosen is None else sites[chosen]


@dataclass(frozen=True)
class Prediction:
    """Named results, each with the sites on its last axis and NaN where a site could not be predicted.

    `events` counts what the user should be told of, such as regularised systems and clipped estimates.
    """

    values: dict[str, Array]
    events: Counter[str] = field(default_factory=Counter)

    def __getitem__(self, name: str) -> Array:
        return self.values[name]

    @classmethod
    def joined(cls, parts: Sequence[Prediction]) -> Prediction:
        values = {
            name: np.concatenate([part[name] for part in parts], axis=-1)
            for name in parts[0].values
        }
        return cls(values, sum((part.events for part in parts), Counter()))

    def reordered(self, order: Array | slice) -> Prediction:
        return Prediction(
            {name: values[..., order] for name, values in self.values.items()}, self.events
        )


class Predictor(Protocol):
    """Maps sites to named arrays. It is safe to call from several threads, and can be sent to other processes."""

    def predict(
        self, where: Sites | ArrayLike, outputs: Collection[str] | None = None
    ) -> Prediction: ...

    def sites_per_tile(self, block_points: int = 1) -> int:
        """How many sites take a fraction of a second."""


def chosen_outputs(outputs: Collection[str] | None, offered: Sequence[str]) -> list[str]:
    unknown = sorted(set(outputs or ()) - set(offered))
    if unknown:
        raise InputError(
            tr(
                "Unknown output {name}. Choose from: {offered}.",
                name=unknown[0],
                offered=listing(offered, 20),
            )
        )
    return [name for name in offered if outputs is None or name in outputs]

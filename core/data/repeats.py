"""Making one value of the rows that share a place."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..arrays import Array
from .samples import Samples

Rule = Literal["mean", "sum", "highest", "lowest"]


@dataclass(frozen=True)
class Repeats:
    """The `rows` of `samples` that remain under a `rule`. For the mean that is all, since `Samples` average whatever
    is derived from them."""

    samples: Samples
    rule: Rule
    rows: Array

    @classmethod
    def of(cls, samples: Samples, rule: Rule) -> Repeats:
        if rule == "mean":
            return cls(samples, rule, np.arange(len(samples.values)))
        order = np.lexsort(
            (-samples.numbers if rule == "highest" else samples.numbers, samples.place_of_row)
        )
        return cls(samples, rule, order[np.cumsum(samples.rows_per_place) - samples.rows_per_place])

    def combined(self, per_row: Array) -> Array:
        """For the rows that remain.

        >>> samples = Samples([(0, 0), (5, 0), (0, 0)], [1, 7, 2])
        >>> [Repeats.of(samples, rule).combined(samples.numbers).tolist() for rule in ("sum", "highest", "lowest")]
        [[3.0, 7.0], [2.0, 7.0], [1.0, 7.0]]
        """
        return (
            self.samples.average(per_row) * self.samples.rows_per_place
            if self.rule == "sum"
            else per_row[self.rows]
        )

    def errors(self, deviations: Array) -> Array:
        """The errors of a sum add up as their squares. A negative one stays so, to be refused."""
        if self.rule != "sum":
            return self.combined(deviations)
        return np.where(self.combined(deviations < 0) > 0, -1, 1) * np.sqrt(
            self.combined(deviations**2)
        )

    def merged(self) -> Samples:
        return (
            self.samples
            if self.rule == "mean"
            else self.samples.at_places(self.combined(self.samples.numbers))
        )

"""What the systems of the seamless neighbourhood are made of, and that for a survey that is solved whole."""

from __future__ import annotations

from abc import ABC, abstractmethod

import numpy as np

from ...arrays import Array
from ...geometry.axes import PLAN
from ..problem import Problem
from .frame import Frame, Region
from .members import Members
from .overall import Terms


class Layout(ABC):
    """A survey in its `frame`. Values count from their `centres`, in `deviations`. A system is known by its nodes."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self.frame = Frame(problem.locations, problem.models, problem.geometry)
        self.terms, self.samples = Terms(problem), len(problem.locations)
        self.centres = problem.values.mean(axis=1) if problem.means is None else problem.means
        self.deviations = np.array(
            [
                np.sqrt(np.mean((row - centre) ** 2)) or 1.0
                for row, centre in zip(problem.values, self.centres)
            ]
        )
        self._axes = self.frame.of(problem.locations)

    def values(self, samples: Array | slice) -> Array:
        return (self._problem.values[:, samples] - self.centres[:, None]) / self.deviations[:, None]

    @abstractmethod
    def whole(self) -> Members:
        """Members spread over the whole survey."""

    @abstractmethod
    def members(self, nodes: Array) -> Members: ...

    @abstractmethod
    def slots(self, nodes: Array, samples: Array) -> Array:
        """Where in the members `nodes` each of `samples` is."""

    @abstractmethod
    def region(self, patch: int) -> Region:
        """Where a patch has weight."""

    def standing_for(self, patch: int) -> int:
        """The patch on which choices are tried for all that are like this one."""
        return patch


class WholeSurvey(Layout):
    """One patch, whose members are the samples as they are."""

    def whole(self) -> Members:
        problem, ones = self._problem, np.ones(self.samples)
        values, terms = self.values(slice(None)), self.terms.of_samples
        return Members(
            problem.locations.T, ones, values, terms, problem.noise, 0 * ones, traits=problem.traits
        )

    def members(self, nodes: Array) -> Members:
        return self.whole()

    def slots(self, nodes: Array, samples: Array) -> Array:
        return samples

    def region(self, patch: int) -> Region:
        side = np.ptp(self._axes[PLAN], axis=1)
        side = np.maximum(side, side.max() / 4)
        return Region(self._axes[PLAN].min(axis=1), side)

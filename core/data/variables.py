"""A field and its secondary variables, each at its own places."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Array, diagonal, quick_tree, seeded_subset
from ..errors import InputError
from ..messages import figure, tr
from ..monitor import Monitor
from .samples import Samples

# From this correlation on, one variable is another in other units.
_COPY = 0.99999


@dataclass(frozen=True)
class Variables:
    """The `names`, `locations` and `values` of each variable, the field first. `places` numbers the locations, alike
    where variables share one."""

    names: tuple[str, ...]
    locations: tuple[Array, ...]
    values: tuple[Array, ...]
    places: tuple[Array, ...]

    @classmethod
    def of(
        cls, names: Sequence[str], samples: Sequence[Samples], values: Sequence[Array]
    ) -> Variables:
        locations = tuple(one.locations for one in samples)
        if len({variable.geometry.axes for variable in samples}) > 1:
            raise InputError(
                tr("The sites and the samples must have the same kind of coordinates.")
            )
        joined = Samples(
            np.vstack(locations), np.zeros(sum(map(len, samples))), geometry=samples[0].geometry
        ).place_of_row
        places = np.split(joined, np.cumsum(list(map(len, samples)))[:-1])
        return cls(tuple(names), locations, tuple(values), tuple(places))

    def shared(self, first: int, second: int) -> tuple[Array, Array]:
        """The samples of either variable at the places that have both."""
        return np.intersect1d(self.places[first], self.places[second], return_indices=True)[1:]

    def hidden_with(self, hidden: Array) -> Array:
        """Which samples of all the variables lie at the places of the field's `hidden` ones."""
        return np.isin(np.concatenate(self.places), self.places[0][hidden])

    def beside(self, first: int, second: int) -> tuple[Array, Array, Array]:
        """Samples of the sparser variable and the nearest of the other, as those of `first` and of `second`, and how
        far apart they lie."""
        sparse, dense = sorted((first, second), key=lambda variable: len(self.values[variable]))
        gaps, nearest = quick_tree(self.locations[dense]).query(self.locations[sparse])
        own = np.arange(len(gaps))
        return (own, nearest, gaps) if sparse == first else (nearest, own, gaps)

    def check(self, monitor: Monitor) -> None:
        """Refuses secondary variables that can tell nothing of the field."""
        for variable, (name, values) in enumerate(zip(self.names, self.values)):
            if not np.ptp(values) and variable:
                raise InputError(
                    tr(
                        "The secondary variable {name} is constant, so it tells nothing. Take it out of "
                        "SECONDARY_FIELDS.",
                        name=name,
                    )
                )
            if variable:
                self._check_reach(variable)
        for first, second in itertools.combinations(range(len(self.names)), 2):
            one, other = (
                self.values[end][some]
                for end, some in zip((first, second), self.shared(first, second))
            )
            if (
                len(one) >= 5
                and np.ptp(one)
                and np.ptp(other)
                and abs(np.corrcoef(one, other)[0, 1]) > _COPY
            ):
                raise InputError(
                    tr(
                        "{second} is a copy of {first}, or the same in other units, so it adds nothing. Take it out "
                        "of SECONDARY_FIELDS, or merge the two into one field.",
                        first=self.names[first],
                        second=self.names[second],
                    )
                )
        for variable, name in enumerate(self.names[1:], 1):
            count, shared = len(self.values[variable]), len(self.shared(0, variable)[0])
            monitor.info(
                tr(
                    "{name}: {count} places, of which {shared} also have the field.",
                    name=name,
                    count=count,
                    shared=shared,
                )
            )
            if count == shared:
                monitor.warn(
                    tr(
                        "{name} is known only where the field is, so it can add little to the map. Cokriging pays "
                        "where the secondary variable has many more samples.",
                        name=name,
                    )
                )

    def _check_reach(self, variable: int) -> None:
        own, others = self.locations[0], self.locations[variable]
        gap = quick_tree(others).query(own[seeded_subset(len(own), 5000)])[0].min()
        if gap > max(diagonal(own), diagonal(others) / np.sqrt(len(others))) / 2:
            raise InputError(
                tr(
                    "The samples of {name} lie far from those of the field, at least {distance} away, so nothing "
                    "shows how the two are related. Check SECONDARY and its CRS.",
                    name=self.names[variable],
                    distance=figure(gap, 3),
                )
            )

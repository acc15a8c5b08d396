"""The parameters that say which samples each estimate draws on, and what they amount to."""

from __future__ import annotations

from dataclasses import dataclass, replace

from ...core import Search
from ...core.messages import tr
from ..framework.arguments import Arguments
from .kinds import Parameter, choice, integer, number


def nearest(most: int) -> list[Parameter]:
    """For simulation, which always has a moving neighbourhood."""
    help_text = tr("How many of the nearest samples and earlier cells each cell is drawn from.")
    return [
        integer("MAX_POINTS", tr("Maximum number of neighbours"), help_text, most, 0),
        _radius(),
    ]


def search() -> list[Parameter]:
    return [
        integer(
            "MAX_POINTS",
            tr("Maximum number of neighbours"),
            tr(
                "Leave it empty for a map without seams that draws on all the samples. A number takes only that many "
                "of the nearest, and 0 solves one exact system of all. With a radius, sectors or a "
                "minimum, empty means 32."
            ),
            None,
            0,
        ),
        _radius(),
        integer(
            "MIN_POINTS",
            tr("Minimum number of neighbours"),
            tr("A place with fewer samples within the radius is left empty."),
            1,
            0,
        ),
        choice(
            "SECTORS",
            tr("Search sectors"),
            tr(
                "Takes neighbours evenly from all sides, which helps when samples lie in clusters or along lines."
            ),
            [tr("None"), tr("Quadrants"), tr("Octants")],
        ),
    ]


def definitions() -> list[Parameter]:
    return [
        *search(),
        choice(
            "KRIGING_TYPE",
            tr("Kriging type"),
            tr(
                "Ordinary kriging estimates the mean from the samples that it uses. Simple kriging takes it as known."
            ),
            [tr("Ordinary"), tr("Simple")],
        ),
    ]


def _radius() -> Parameter:
    return number(
        "RADIUS",
        tr("Search radius"),
        tr(
            "In layer units (metres for longitude and latitude), along the major axis of any "
            "anisotropy; 0 for unlimited."
        ),
        0,
        minimum=0,
    )


@dataclass(frozen=True)
class NeighbourSettings:
    """Which samples each estimate draws on, and whether it is by `simple` kriging.

    `most` is None where MAX_POINTS is left empty.
    """

    most: int | None
    fewest: int
    radius: float
    sectors: int
    simple: bool

    @classmethod
    def read(cls, arguments: Arguments) -> NeighbourSettings:
        """Read the parameters of the search, and the type of kriging."""
        return cls(
            most=arguments.integer("MAX_POINTS"),
            fewest=arguments.integer("MIN_POINTS") or 0,
            radius=arguments.number("RADIUS") or 0.0,
            sectors=arguments.choice("SECTORS", (0, 4, 8)),
            simple=arguments.choice("KRIGING_TYPE", (False, True)),
        )

    def search_with(self, most: int | None) -> Search | None:
        return replace(
            self, most=most, fewest=self.fewest if most is None else min(self.fewest, most)
        ).search

    @property
    def search(self) -> Search | None:
        """None for the seamless neighbourhood."""
        if self.most is None and self.fewest <= 1 and not self.radius and not self.sectors:
            return None
        return Search(
            Search().max_points if self.most is None else self.most,
            self.fewest,
            self.radius,
            self.sectors,
        )

"""The parameters that say how deep the samples lie, and which layers to map."""

from __future__ import annotations

import itertools
import re
from dataclasses import dataclass

from ...core import InputError
from ...core.messages import tr
from ...core.reading.depths import METRES
from ...core.reading.numbers import parse_list
from ..framework.arguments import Arguments
from .kinds import Parameter, choice, field, text


def variable() -> Parameter:
    """Define the kind of variable in a volume, which if empty is found from the field."""
    return choice(
        "VARIABLE",
        tr("Treat the field as"),
        tr(
            "By default numbers get distributions, and labels get classes. Values is plain "
            "kriging, as in gstat."
        ),
        [tr("Values"), tr("Distributions"), tr("Categories")],
        default=None,
    )


def definitions() -> list[Parameter]:
    """Define the columns, unit and direction of depth, the holes, and the layers to map."""
    return [
        field(
            "DEPTH_FIELD",
            tr("Depth, or top of the interval"),
            tr(
                "Numbers, or text such as 0-20 cm. By default it is found by its name, or is the "
                "Z of the points."
            ),
            "INPUT",
        ),
        field(
            "BOTTOM_FIELD",
            tr("Bottom of the interval"),
            tr("If it has a column of its own. A sample counts at the middle of its interval."),
            "INPUT",
        ),
        choice(
            "DEPTH_UNIT",
            tr("Unit of depth"),
            tr("By default the one that the header or the text gives, or else that of the CRS."),
            [tr("Metres"), tr("Centimetres"), tr("Feet")],
            default=None,
        ),
        choice(
            "VERTICAL",
            tr("Direction"),
            tr(
                "By default elevation for the Z of the points and for a column that is named so, "
                "and else depth."
            ),
            [tr("Depth, counted downwards"), tr("Elevation, counted upwards")],
            default=None,
        ),
        field(
            "HOLE_FIELD",
            tr("Field that names the hole"),
            tr("Needed for inclined holes. By default the samples at one x and y are one hole."),
            "INPUT",
        ),
        text(
            "LEVELS",
            tr("Boundaries of the layers"),
            tr(
                "In the unit of depth, such as 0 20 40 60. By default the samples' own layers, or "
                "else round ones."
            ),
        ),
    ]


@dataclass(frozen=True)
class DepthSettings:
    """How deep the samples lie, and which layers to map. What is empty is found from the data."""

    top_field: str
    bottom_field: str
    hole_field: str
    unit: str | None
    # Whether they are elevations.
    upwards: bool | None
    # The boundaries of the layers, in the unit of depth.
    boundaries: tuple[float, ...]

    @classmethod
    def read(cls, arguments: Arguments) -> DepthSettings:
        """Read the parameters of depth, and refuse a bottom without a top."""
        top_field = arguments.text("DEPTH_FIELD")
        bottom_field = arguments.text("BOTTOM_FIELD")
        if bottom_field and top_field in ("", bottom_field):
            raise InputError(
                tr(
                    "BOTTOM_FIELD needs the top of each interval too. Choose another field in "
                    "DEPTH_FIELD."
                )
            )
        return cls(
            top_field=top_field,
            bottom_field=bottom_field,
            hole_field=arguments.text("HOLE_FIELD"),
            unit=arguments.optional_choice("DEPTH_UNIT", tuple(METRES)),
            upwards=arguments.optional_choice("VERTICAL", (False, True)),
            boundaries=_read_boundaries(arguments),
        )


def _read_boundaries(arguments: Arguments) -> tuple[float, ...]:
    """Read LEVELS, in which people also list the layers themselves, as 0-20 20-40."""
    text, dashes = re.subn(r"(?<=\d)[-–](?=\d)", " ", arguments.text("LEVELS"))
    if not dashes:
        return tuple(arguments.numbers("LEVELS"))
    return tuple(end for end, _ in itertools.groupby(parse_list(text, "LEVELS")))

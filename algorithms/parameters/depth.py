"""The parameters that say how deep the samples lie, and which layers to map."""

from __future__ import annotations

import itertools
import re
from dataclasses import dataclass

from qgis.core import QgsProcessingParameterRasterLayer

from ...core import InputError
from ...core.messages import tr
from ...core.reading.depths import METRES
from ...core.reading.holes import Blanks
from ...core.reading.numbers import parse_list
from ..framework.arguments import Arguments
from .inputs import LayerSettings, RasterSettings
from .kinds import Parameter, Source, choice, field, helped, layer, layer_output, number, text

# What the options of BLANKS mean, in their order.
_BLANKS: tuple[Blanks, ...] = ("unknown", "zero")
# In t/m³. Solid galena has 7.6.
_DENSEST = 10


def variable() -> Parameter:
    """Define the kind of variable in a volume, which if empty is found from the field."""
    return choice(
        "VARIABLE",
        tr("Treat the field as"),
        tr(
            "By default numbers get distributions, and labels get categories. Values means plain "
            "kriging, at the middle of each layer or in blocks."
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
                "It holds numbers, or text such as 0-20 cm. By default it is found by name, or is "
                "the points' Z."
            ),
            "INPUT",
        ),
        field(
            "BOTTOM_FIELD",
            tr("Bottom of the interval"),
            tr("Choose it if it has its own column. Longer intervals count more."),
            "INPUT",
        ),
        choice(
            "DEPTH_UNIT",
            tr("Unit of depth"),
            tr("The default is the unit in the header or the cells, or else that of the CRS."),
            [tr("Metres"), tr("Centimetres"), tr("Feet"), tr("Millimetres"), tr("Inches")],
            default=None,
        ),
        choice(
            "VERTICAL",
            tr("Direction"),
            tr(
                "Choose Elevation to start each hole at its collar's height, or Depth to ignore "
                "the rows' own elevations. By default the points' Z and a column named like "
                "elevation count upwards, and all else downwards."
            ),
            [tr("Depth, counted downwards"), tr("Elevation, counted upwards")],
            default=None,
        ),
        field(
            "HOLE_FIELD",
            tr("Field that names the hole"),
            tr(
                "The default is the field that names the place, or one like BHID. Otherwise "
                "samples at one x and y are one hole."
            ),
            "INPUT",
        ),
        text(
            "LEVELS",
            tr("Boundaries of the layers"),
            tr(
                "Type depths, such as 0 20 40 60, or elevations if the holes have them. The "
                "default is the samples' own layers, or else round numbers."
            ),
        ),
        layer(
            "SURVEYS",
            tr("Surveys of the holes"),
            tr(
                "Inclined holes need a table of hole, length along it, azimuth and dip. The layers "
                "are then elevations."
            ),
        ),
        helped(
            QgsProcessingParameterRasterLayer("SURFACE", tr("Ground surface"), optional=True),
            tr(
                "Holes start at this raster's elevations, and nothing above is mapped. By default "
                "the ground follows the collars."
            ),
        ),
        choice(
            "BLANKS",
            tr("Intervals without a value"),
            tr(
                "Choose zero if barren rock was not assayed; gaps between intervals are then zero "
                "too. Without a choice, a few blanks are skipped and many are refused."
            ),
            [tr("Are unknown"), tr("Count as zero")],
            default=None,
        ),
        number(
            "COMPOSITE_LENGTH",
            tr("Length of the composites"),
            tr(
                "It is in the unit of depth. By default unequal intervals are cut to a length that "
                "keeps thin layers. With 0, each interval is one sample, however long it is."
            ),
            minimum=0,
        ),
    ]


def resources() -> list[Parameter]:
    """Define the density and the lines of sections, and the layers and tables of a volume."""
    return [
        number(
            "DENSITY",
            tr("Density (t/m³)"),
            tr("It turns the volume above a limit into tonnes."),
            minimum=0,
        ),
        layer(
            "SECTIONS",
            tr("Lines of sections"),
            tr(
                "The report draws a section along each line. By default one runs along the "
                "drilling, and one across it."
            ),
            [Source.TypeVectorLine],
        ),
        layer_output(
            "OUTPUT_HOLES",
            tr("Holes"),
            tr("Each hole's course is a labelled line with heights."),
            Source.TypeVectorLine,
            by_default=True,
        ),
        layer_output(
            "OUTPUT_SAMPLES",
            tr("Samples as used"),
            tr(
                "Each composite has its hole, height, length, value, and the estimate from the "
                "other holes."
            ),
            Source.TypeVectorPoint,
        ),
        layer_output(
            "OUTPUT_TABLE",
            tr("Volumes by layer"),
            tr("It lists the expected cubic metres of each layer and class."),
        ),
        layer_output(
            "OUTPUT_CURVE",
            tr("Grade-tonnage curve"),
            tr(
                "It lists the volume, tonnes and mean grade above some twenty limits, with 90% "
                "intervals."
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
    surveys: LayerSettings | None
    surface: RasterSettings | None
    blanks: Blanks | None
    composite_length: float | None
    # Whether the air, and ground that no hole reaches, are left out.
    within_reach: bool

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
        # With PLACES, ID_FIELD is the key of the join, and may name something else than holes.
        key_field = "" if arguments.given("PLACES") else arguments.text("ID_FIELD")
        return cls(
            top_field=top_field,
            bottom_field=bottom_field,
            hole_field=arguments.text("HOLE_FIELD") or key_field,
            unit=arguments.optional_choice("DEPTH_UNIT", tuple(METRES)),
            upwards=arguments.optional_choice("VERTICAL", (False, True)),
            boundaries=_read_boundaries(arguments),
            surveys=LayerSettings.read_if_given(arguments, "SURVEYS"),
            surface=RasterSettings.read(arguments, "SURFACE")
            if arguments.given("SURFACE")
            else None,
            blanks=arguments.optional_choice("BLANKS", _BLANKS),
            composite_length=arguments.number("COMPOSITE_LENGTH"),
            within_reach=arguments.optional_choice("FOOTPRINT", (False, True)) is not False,
        )


@dataclass(frozen=True)
class ResourceSettings:
    """What is asked of a volume: the `limits` to pass, any `density` in t/m³, and any sections."""

    limits: tuple[float, ...]
    density: float | None
    sections: LayerSettings | None

    @classmethod
    def read(cls, arguments: Arguments) -> ResourceSettings:
        """Read them, and refuse a density that no ground has."""
        density = arguments.number("DENSITY")
        if density is not None and not 0 < density <= _DENSEST:
            raise InputError(
                tr(
                    "DENSITY is in t/m³, such as 1.4 for soil or 2.7 for rock, and cannot be "
                    "{value:g}.",
                    value=density,
                )
            )
        sections = LayerSettings.read_if_given(arguments, "SECTIONS")
        return cls(tuple(arguments.numbers("THRESHOLDS")), density, sections)


def _read_boundaries(arguments: Arguments) -> tuple[float, ...]:
    """Read LEVELS, in which people also list the layers themselves, as 0-20 20-40."""
    text, dashes = re.subn(r"(?<=\d)[-–](?=\d)", " ", arguments.text("LEVELS"))
    if not dashes:
        return tuple(arguments.numbers("LEVELS"))
    return tuple(end for end, _ in itertools.groupby(parse_list(text, "LEVELS")))

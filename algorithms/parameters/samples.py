"""The parameters that say which rows and values are the samples."""

from __future__ import annotations

from collections.abc import Collection

from qgis.core import (
    QgsProcessingParameterCrs,
    QgsProcessingParameterExpression,
)

from ...core.messages import tr
from .kinds import Parameter, Source, choice, field, flag, helped, layer, number, optional, text


def definitions(
    intervals: bool = False,
    without: Collection[str] = (),
    needed: bool = True,
    censored: int = 0,
    ground: bool = True,
) -> list[Parameter]:
    """But for those named in `without`. Unless they are `needed`, the layer and the field are optional. `censored`
    is the default rule for non-detects. With the `ground` come barriers, lines and the Z of the geometry."""
    rules = [tr("Stop and explain"), tr("Use half the limit"), tr("Use the limit"), tr("Skip them")]
    parameters = [
        layer(
            "INPUT",
            tr("Samples"),
            tr("A point layer, or a table with columns such as x and y or longitude and latitude.")
            + f" {tr('Lines, such as contours, are sampled along their length.')}" * ground,
        ),
        field(
            "FIELD",
            tr("Field"),
            tr("What to map. Numbers may be stored as text. Empty values are skipped."),
            "INPUT",
        ),
        text(
            "FIELD_NAME",
            tr("Field, typed"),
            tr(
                "Overrides the field above. Use it where QGIS lists the words of a title in place of a table's columns."
            ),
        ),
        helped(
            QgsProcessingParameterExpression(
                "FILTER", tr("Rows to use"), parentLayerParameterName="INPUT", optional=True
            ),
            tr(
                "An expression, such as \"analyte\" = 'lead' AND \"date\" >= '2024-01-01'. By default all rows are "
                "used."
            ),
        ),
        choice(
            "REPEATS",
            tr("Rows at one place"),
            tr(
                "How they become one value: rain is summed, and a contaminant is often mapped at its highest. Left "
                "empty, twins are averaged, and rows of different analytes, dates or depths are refused."
            ),
            [tr("Average"), tr("Sum"), tr("Highest"), tr("Lowest")],
            default=None,
        ),
        layer(
            "PLACES",
            tr("Layer with their places"),
            tr(
                "For results without coordinates: the points or the table of the wells, gauges or holes that they name."
            ),
        ),
        field(
            "ID_FIELD",
            tr("Field that names the place"),
            tr(
                "In the samples. By default the one field that both layers have. Letter case and outer spaces do not "
                "count."
            ),
            "INPUT",
        ),
        field(
            "PLACES_ID_FIELD",
            tr("The same in the layer of places"),
            tr("By default the field of the same name."),
            "PLACES",
        ),
        text(
            "X_FIELD",
            tr("Column of x or longitude"),
            tr("For a table. By default it is found by its name and its values."),
        ),
        text(
            "Y_FIELD",
            tr("Column of y or latitude"),
            tr("For a table. By default it is found by its name and its values."),
        ),
        helped(
            QgsProcessingParameterCrs("INPUT_CRS", tr("CRS of the samples"), optional=True),
            tr(
                "For a table, or a layer whose CRS is missing or wrong. By default degrees are taken as WGS 84."
            ),
        ),
        optional(
            flag(
                "KEEP_STRAYS",
                tr("Keep stray places"),
                tr(
                    "By default a few samples that lie very far from all the others are taken as mistakes, and skipped."
                ),
                False,
            )
        ),
        number(
            "NODATA_VALUE",
            tr("Missing-value code"),
            tr(
                "A value of the field that means no data, such as 0. Usual codes, such as -9999, need not be given."
            ),
        ),
        as_given(),
        choice(
            "CENSORED",
            tr("Values below a detection limit"),
            tr(
                'What to do with text such as "<0.1" or "0.1 U", and with values that a column of such flags marks.'
            ),
            [*rules, tr("Treat as intervals (indicators only)")] if intervals else rules,
            censored,
        ),
        number(
            "DETECTION_LIMIT",
            tr("Detection limit"),
            tr('In the field\'s units, for text that states none, such as "<LQ" or "nd".'),
            minimum=0,
        ),
        choice(
            "DECIMAL_MARK",
            tr("Decimal mark of numbers in text"),
            tr("Needed only when a number such as 1,234 could be read in two ways."),
            [tr("Automatic"), tr("Point"), tr("Comma")],
        ),
        *(_ground() if ground else []),
    ]
    return [
        one if needed or one.name() not in ("INPUT", "FIELD") else optional(one)
        for one in parameters
        if one.name() not in without
    ]


def as_given() -> Parameter:
    help_text = tr(
        "No code is skipped, no unit converted, no label merged and no doubt refused. Tick it only where the log's "
        "doubt is mistaken, for the map may then be wrong."
    )
    return optional(flag("AS_GIVEN", tr("Take the input as it stands"), help_text, False))


def _ground() -> list[Parameter]:
    return [
        optional(
            flag(
                "USE_Z",
                tr("Use the Z of the geometry"),
                tr("As the value, in place of the field."),
                False,
            )
        ),
        layer(
            "BARRIERS",
            tr("Barriers"),
            tr(
                "Faults, walls or shores, as lines or as the outlines of polygons. Distances go round them."
            ),
            [Source.TypeVectorLine, Source.TypeVectorPolygon],
        ),
    ]


def edge_value() -> Parameter:
    help_text = tr(
        "A value that is known all along the outline of the mask and its holes, such as a depth of 0."
    )
    return number("EDGE_VALUE", tr("Value at the edge"), help_text)


def secondary() -> list[Parameter]:
    return [
        layer(
            "SECONDARY",
            tr("Secondary samples"),
            tr(
                "For cokriging: the layer of the related fields. It may be the samples' own, whose rows may lack any "
                "of the values. Left empty, it is that one."
            ),
        ),
        field(
            "SECONDARY_FIELDS",
            tr("Secondary fields"),
            tr(
                "One to four fields that are related to the mapped one. Choose their layer above to see them listed."
            ),
            "SECONDARY",
            several=True,
        ),
    ]


def error_field() -> Parameter:
    help_text = tr(
        "Each sample's own error, as a standard deviation in the field's units, on top of any given model. The "
        "larger it is, the less the sample counts."
    )
    return field("ERROR_FIELD", tr("Field of measurement errors"), help_text, "INPUT")

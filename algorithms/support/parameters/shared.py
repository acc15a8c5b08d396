"""The groups of parameters that several algorithms have. Options are stored by index, so only ever append them."""

from __future__ import annotations

from qgis.core import (
    QgsProcessingParameterCrs,
    QgsProcessingParameterExtent,
    QgsProcessingParameterFile,
    QgsProcessingParameterMultipleLayers,
    QgsProcessingParameterRasterLayer,
)

from ....core import limits
from ....core.messages import tr
from .kinds import (
    POINTS,
    Parameter,
    Source,
    choice,
    field,
    flag,
    helped,
    integer,
    layer,
    layer_output,
    number,
    optional,
    raster_output,
    text,
)


def samples(intervals: bool = False) -> list[Parameter]:
    rules = [tr("Stop and explain"), tr("Use half the limit"), tr("Use the limit"), tr("Skip them")]
    return [
        layer(
            "INPUT",
            tr("Samples"),
            tr("A point layer, or a table with columns such as x and y or longitude and latitude."),
        ),
        field(
            "FIELD",
            tr("Field"),
            tr(
                "What to map. Numbers may be stored as text. Empty values are skipped, and samples "
                "at one place are averaged."
            ),
            "INPUT",
        ),
        number(
            "NODATA_VALUE",
            tr("Missing-value code"),
            tr("A value of the field that means no data, such as -999. Those rows are skipped."),
        ),
        choice(
            "CENSORED",
            tr("Values below a detection limit"),
            tr('What to do with text such as "<0.1".'),
            [*rules, tr("Treat as intervals (indicators only)")] if intervals else rules,
        ),
        choice(
            "DECIMAL_MARK",
            tr("Decimal mark of numbers in text"),
            tr("Needed only when a number such as 1,234 could be read in two ways."),
            [tr("Automatic"), tr("Point"), tr("Comma")],
        ),
    ]


def variable() -> Parameter:
    return choice(
        "VARIABLE",
        tr("Variable"),
        tr("Values for Kriging, indicators for Indicator kriging, categories for Categorical kriging."),
        [tr("Values"), tr("Indicators at cut-offs"), tr("Categories")],
    )


def typed_model() -> Parameter:
    return text(
        "VARIOGRAM",
        tr("Variogram as text"),
        tr(
            "For example nugget(0.05) + spherical(0.59, 900): the partial sill, then the range in layer units (metres "
            "for longitude and latitude). Separate the models of cut-offs or classes by semicolons."
        ),
    )


def model() -> list[Parameter]:
    file = QgsProcessingParameterFile("MODEL", tr("Variogram model file"), optional=True, fileFilter="JSON (*.json)")
    return [
        helped(file, tr("A file from Fit variogram. With no file and no text, the model is fitted automatically.")),
        typed_model(),
    ]


def second_model() -> list[Parameter]:
    file = QgsProcessingParameterFile(
        "COMPARE_MODEL", tr("Second model file, to compare"), optional=True, fileFilter="JSON (*.json)"
    )
    return [
        helped(file, tr("The report draws its scores by the number of neighbours beside those of the first model.")),
        text("COMPARE_VARIOGRAM", tr("Second model as text, to compare"), tr("In place of the second model file.")),
    ]


def mask(help_text: str) -> Parameter:
    return layer("MASK", tr("Mask"), help_text, [Source.TypeVectorPolygon])


def footprint() -> Parameter:
    parameter = choice(
        "FOOTPRINT",
        tr("Area to fill"),
        tr(
            "Near the samples leaves empty what no sample speaks of, following the outline of the survey and of each "
            "cluster. It is the default in dialogs. A mask overrides it."
        ),
        [tr("The whole extent"), tr("Only near the samples")],
    )
    parameter.setGuiDefaultValueOverride(1)
    return optional(parameter)


def grid() -> list[Parameter]:
    return [
        number(
            "PIXEL_SIZE",
            tr("Cell size"),
            tr(
                "In the units of the output CRS: degrees for longitude and latitude. By default a round size that "
                "suits the extent."
            ),
            minimum=0,
        ),
        mask(tr("Polygons, such as a farm boundary. Only cells whose centre lies inside are mapped.")),
        footprint(),
        helped(
            QgsProcessingParameterExtent("EXTENT", tr("Extent"), optional=True),
            tr("The area to map. By default that of the template, else of the mask, else of the samples."),
        ),
        helped(
            QgsProcessingParameterCrs("TARGET_CRS", tr("Output CRS"), optional=True),
            tr("By default that of the samples."),
        ),
        helped(
            QgsProcessingParameterRasterLayer("TEMPLATE", tr("Template raster"), optional=True),
            tr("The output takes this raster's CRS and lines up with its cells."),
        ),
    ]


def sites(polygons: bool = False) -> list[Parameter]:
    help_text = (
        tr("Points to predict at, or polygons whose mean is wanted.") if polygons else tr("Points to predict at.")
    )
    return [
        layer("TARGETS", tr("Target sites"), help_text, [*POINTS, Source.TypeVectorPolygon] if polygons else POINTS),
        layer_output(
            "OUTPUT_SITES",
            tr("Results at the target sites"),
            tr("The target sites with their attributes and every result."),
            Source.TypeVectorAnyGeometry,
        ),
    ]


def drift() -> list[Parameter]:
    covariates = QgsProcessingParameterMultipleLayers("COVARIATES", tr("Covariates"), Source.TypeRaster, optional=True)
    return [
        choice(
            "TREND",
            tr("Trend"),
            tr("Lets the mean change smoothly across the area (universal kriging)."),
            [tr("None"), tr("Linear"), tr("Quadratic")],
        ),
        helped(
            covariates,
            tr(
                "Rasters that the values follow, such as elevation (external drift). The first band of "
                "each is used, in any CRS."
            ),
        ),
        choice(
            "TRANSFORM",
            tr("Transform"),
            tr(
                "The logarithm suits skewed values above zero. The variogram is then that of the logs, and results "
                "are in the field's units."
            ),
            [tr("None"), tr("Logarithm")],
        ),
    ]


def mean() -> Parameter:
    return number(
        "MEAN", tr("Known mean"), tr("For simple kriging, in the field's units. By default that of the samples.")
    )


def bounds() -> list[Parameter]:
    return [
        number(
            "MIN_VALUE",
            tr("Lowest possible value"),
            tr(
                "In the field's units. Kriging clips its estimates to it, and a distribution puts nothing below it. "
                "For a "
                "distribution it is by default 0, if no sample is negative."
            ),
        ),
        number(
            "MAX_VALUE",
            tr("Highest possible value"),
            tr("In the field's units. Kriging clips its estimates to it, and a distribution puts nothing above it."),
        ),
    ]


def cutoffs() -> list[Parameter]:
    return [
        text(
            "CUTOFFS",
            tr("Cut-offs"),
            tr(
                "Ascending values in the field's units, such as 10 20 30. By default they split the samples evenly, "
                "with more in the tails."
            ),
        ),
        integer(
            "CUTOFF_COUNT",
            tr("Number of cut-offs"),
            tr("Used when none are typed. By default from 5 to 15, by the number of samples."),
            None,
            1,
            limits.CUTOFFS,
        ),
    ]


def interpolation() -> list[Parameter]:
    return [
        choice(
            "INTERPOLATION",
            tr("Shape between cut-offs"),
            tr("How values are spread between one cut-off and the next."),
            [tr("Like the samples"), tr("Linear")],
        ),
        choice(
            "UPPER_TAIL",
            tr("Upper tail"),
            tr("How values are spread from the last cut-off to the highest possible value."),
            [tr("Like the other classes"), tr("Power"), tr("Hyperbolic")],
        ),
        number(
            "TAIL_EXPONENT",
            tr("Exponent of the upper tail"),
            tr("By default 0.5 for power and 1.5 for hyperbolic."),
            minimum=0,
        ),
        *bounds(),
    ]


def decluster() -> Parameter:
    return flag(
        "DECLUSTER", tr("Decluster"), tr("Gives crowded samples less weight in the overall distribution."), True
    )


def calibration() -> list[Parameter]:
    return [
        decluster(),
        flag(
            "CALIBRATE",
            tr("Calibrate"),
            tr("Widens the probabilities as far as left-out samples show is needed."),
            True,
        ),
    ]


def approach() -> Parameter:
    help_text = tr(
        "Indicators assume the least. Multi-Gaussian kriges normal scores, and the blend averages both. Automatic "
        "weighs indicators and a Gaussian model by how well each predicts left-out samples; with typed models it uses "
        "indicators."
    )
    options = [tr("Indicator"), tr("Multi-Gaussian"), tr("Blend"), tr("Automatic")]
    return optional(choice("APPROACH", tr("Approach"), help_text, options, 3))


def distribution() -> list[Parameter]:
    return [
        *cutoffs(),
        *interpolation(),
        approach(),
        flag(
            "WITHIN_CLASS_VARIANCE",
            tr("Count the variance within classes"),
            tr("Off, the variance is only that between the class means, as in the textbook."),
            True,
        ),
    ]


def proportions() -> Parameter:
    return text(
        "PROPORTIONS",
        tr("Class proportions"),
        tr(
            "Each class's share of the area, in sorted order of the labels, such as 0.5 0.3 0.2. By "
            "default they are estimated."
        ),
    )


def classifier() -> list[Parameter]:
    help_text = tr(
        "The most probable class is right most often, but shrinks rare classes. The other choice gives each class the "
        "share that is expected within the mapped area, or the typed proportions."
    )
    return [
        choice("CLASSIFIER", tr("Classifier"), help_text, [tr("Most probable class"), tr("Honour the proportions")]),
        proportions(),
    ]


def soft(intervals: bool = True) -> list[Parameter]:
    limits_of_intervals = [
        field(
            "SOFT_LOWER",
            tr("Soft samples: lower bound"),
            tr("Empty values mean no bound. By default the field named lower or min."),
            "SOFT_DATA",
        ),
        field(
            "SOFT_UPPER",
            tr("Soft samples: upper bound"),
            tr("Empty values mean no bound. By default the field named upper or max."),
            "SOFT_DATA",
        ),
    ]
    return [
        layer(
            "SOFT_DATA",
            tr("Soft samples"),
            tr(
                "Points where only an interval or probabilities are known. The less certain one is, the less it counts."
            ),
        ),
        *(limits_of_intervals if intervals else []),
        field(
            "SOFT_FIELDS",
            tr("Soft samples: probabilities"),
            tr(
                "One field for each cut-off or class, in order, with values from 0 to 1. By default cdf_1, cdf_2 … or "
                "p_ and the label."
            ),
            "SOFT_DATA",
            several=True,
        ),
    ]


def distribution_raster() -> Parameter:
    return helped(
        QgsProcessingParameterRasterLayer("INPUT", tr("Distribution raster")),
        tr("The output Distribution of Indicator kriging."),
    )


def class_outputs(label: str, help_text: str) -> list[Parameter]:
    return [
        raster_output("OUTPUT", label, help_text, by_default=True),
        raster_output(
            "OUTPUT_UNCERTAINTY",
            tr("Uncertainty"),
            tr("The probability that the mapped class is wrong, from 0 to 1."),
            by_default=True,
        ),
        entropy_output(),
        raster_output("OUTPUT_PROBABILITIES", tr("Probabilities"), tr("A band for each class, from 0 to 1.")),
    ]


def entropy_output() -> Parameter:
    return raster_output(
        "OUTPUT_ENTROPY",
        tr("Entropy"),
        tr("Shannon's, in nats: 0 where one class is certain, highest where all are equally likely."),
        by_default=True,
    )

"""The parameters that say what is modelled, and with which variogram."""

from __future__ import annotations

from qgis.core import (
    QgsProcessingParameterFile,
)

from ...core.messages import tr
from ..framework.run import Run
from .kinds import Parameter, choice, flag, helped, number, optional, rasters, text


def variable() -> Parameter:
    return choice(
        "VARIABLE",
        tr("Treat the field as"),
        tr(
            "Values for Kriging, indicators for Indicator kriging, categories for Categorical kriging."
        ),
        [tr("Values"), tr("Indicators at cut-offs"), tr("Categories")],
    )


def numbers_or_labels() -> Parameter:
    return choice(
        "VARIABLE",
        tr("Treat the field as"),
        tr(
            "Automatic takes numbers as values and labels as categories. Choose categories for numeric codes."
        ),
        [tr("Automatic"), tr("Values"), tr("Categories")],
    )


def modes() -> dict[str, str]:
    return {"values": tr("values"), "indicators": tr("indicators"), "categories": tr("categories")}


def typed() -> Parameter:
    return text(
        "VARIOGRAM",
        tr("Variogram as text"),
        tr(
            "For example nugget(0.05) + spherical(0.59, 900): the partial sill, then the range in layer units (metres "
            "for longitude and latitude). Separate the models of cut-offs or classes by semicolons."
        ),
    )


def definitions() -> list[Parameter]:
    file = QgsProcessingParameterFile(
        "MODEL", tr("Variogram model file"), optional=True, fileFilter="JSON (*.json)"
    )
    return [
        helped(
            file,
            tr(
                "A file from Fit variogram. With no file and no text, the model is fitted automatically."
            ),
        ),
        typed(),
    ]


def second() -> list[Parameter]:
    file = QgsProcessingParameterFile(
        "COMPARE_MODEL",
        tr("Second model file, to compare"),
        optional=True,
        fileFilter="JSON (*.json)",
    )
    return [
        helped(
            file,
            tr(
                "The report draws its scores by the number of neighbours beside those of the first model."
            ),
        ),
        text(
            "COMPARE_VARIOGRAM",
            tr("Second model as text, to compare"),
            tr("In place of the second model file."),
        ),
    ]


def covariates(trend: bool = True) -> list[Parameter]:
    trends = [tr("None"), tr("Linear"), tr("Quadratic")]
    help_text = tr("Lets the mean change smoothly across the area (universal kriging).")
    return [
        *([optional(choice("TREND", tr("Trend"), help_text, trends))] if trend else []),
        rasters(
            "COVARIATES",
            tr("Covariates"),
            tr(
                "Rasters that the values follow, such as elevation (external drift). The first band of each is used, "
                "in any CRS."
            ),
        ),
        rasters(
            "CLASS_COVARIATES",
            tr("Covariates of classes"),
            tr(
                "Rasters of codes, such as land use or soil type. Every class that is mapped needs some samples."
            ),
        ),
    ]


def transform() -> Parameter:
    help_text = tr(
        "The logarithm suits skewed values above zero. The variogram is then that of the logs, and results are in "
        "the field's units."
    )
    return choice("TRANSFORM", tr("Transform"), help_text, [tr("None"), tr("Logarithm")])


def through_samples() -> Parameter:
    help_text = tr(
        "For exact readings of a smooth surface, such as a water table. The model is fitted without a nugget, so the "
        "map meets each sample. With noisy samples that draws rings around them, and predicts worse."
    )
    return optional(flag("THROUGH_SAMPLES", tr("Pass through the samples"), help_text, False))


def mean() -> Parameter:
    return number(
        "MEAN",
        tr("Known mean"),
        tr("For simple kriging, in the field's units. By default that of the samples."),
    )


def variable_of(run: Run) -> str:
    return run.choice("VARIABLE", tuple(modes()))


def trend_of(run: Run) -> int:
    return run.choice("TREND", (0, 1, 2))


def logarithm_of(run: Run) -> bool:
    return run.choice("TRANSFORM", (False, True))

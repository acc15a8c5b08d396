"""The order of a dialog: the plain parameters, then the advanced ones by topic, then the outputs."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from ...core.messages import tr
from .kinds import Parameter

# The parameters that not every kind of variable takes.
_ONLY_FOR = {
    ("values",): "TRANSFORM MEAN ERROR_FIELD SECONDARY SECONDARY_FIELDS",
    (
        "indicators",
    ): "APPROACH CUTOFFS CUTOFF_COUNT INTERPOLATION UPPER_TAIL TAIL_EXPONENT WITHIN_CLASS_VARIANCE "
    "SOFT_LOWER SOFT_UPPER QUANTILES",
    ("categories",): "CLASSIFIER PROPORTIONS",
    (
        "values",
        "indicators",
    ): "REPEATS CENSORED DETECTION_LIMIT MIN_VALUE MAX_VALUE THROUGH_SAMPLES THRESHOLDS CONTOUR_INTERVAL EDGE_VALUE",
    ("indicators", "categories"): "DECLUSTER CALIBRATE SOFT_DATA SOFT_FIELDS",
}


def _topics() -> dict[str, str]:
    return {
        tr(
            "Samples"
        ): "USE_Z FIELD_NAME FIELD_NAMES FILTER REPEATS PLACES ID_FIELD PLACES_ID_FIELD X_FIELD Y_FIELD "
        "INPUT_CRS KEEP_STRAYS",
        tr("Depth"): "VERTICAL HOLE_FIELD",
        tr(
            "Values"
        ): "VARIABLE NODATA_VALUE CENSORED DETECTION_LIMIT DECIMAL_MARK TRANSFORM MIN_VALUE MAX_VALUE "
        "AS_GIVEN",
        tr("Ground"): "BARRIERS EDGE_VALUE",
        tr("Lags"): "ESTIMATOR DIRECTIONS ANGLE_TOLERANCE BANDWIDTH",
        tr(
            "Model"
        ): "THROUGH_SAMPLES MODEL VARIOGRAM FIT STRUCTURES KRIGING_TYPE MEAN ERROR_SHARE ERROR_FIELD",
        tr("Validation"): "FOLDS VALIDATION_FIELD COMPARE_MODEL COMPARE_VARIOGRAM",
        tr("Simulation"): "REALIZATIONS SEED",
        tr("Neighbours"): "MAX_POINTS MIN_POINTS RADIUS SECTORS",
        tr("Other data"): "TREND COVARIATES CLASS_COVARIATES SECONDARY SECONDARY_FIELDS",
        tr(
            "Distribution"
        ): "QUANTILES APPROACH CUTOFFS CUTOFF_COUNT INTERPOLATION UPPER_TAIL TAIL_EXPONENT "
        "WITHIN_CLASS_VARIANCE DECLUSTER CALIBRATE",
        tr("Classes"): "CLASSIFIER PROPORTIONS FUZZINESS",
        tr("Rates"): "RATE_STEP",
        tr("Soft samples"): "SOFT_DATA SOFT_LOWER SOFT_UPPER SOFT_FIELDS",
        tr("Map"): "PIXEL_SIZE FOOTPRINT EXTENT TARGET_CRS TEMPLATE TARGETS BLOCK BLOCK_POINTS "
        "CONTOUR_INTERVAL TITLE LOAD_MAPS",
    }


def arranged(
    parameters: Sequence[Parameter], plain: Sequence[str], modes: Mapping[str, str]
) -> list[Parameter]:
    """An advanced parameter's label gets its topic, and the `modes` that it applies to, unless that is all of them."""
    by_name = {one.name(): one for one in parameters}
    topic_of = {name: topic for topic, names in _topics().items() for name in names.split()}
    only_for = {name: kinds for kinds, names in _ONLY_FOR.items() for name in names.split()}
    advanced = [one for one in parameters if one.name() not in plain and not one.isDestination()]
    for one in advanced:
        label = f"{topic_of[one.name()]} › {one.description()}"
        served = [word for kind, word in modes.items() if kind in only_for.get(one.name(), modes)]
        one.setDescription(
            f"{label} · {tr('for {modes}', modes=', '.join(served))}"
            if len(served) < len(modes)
            else label
        )
        one.setFlags(one.flags() | Parameter.Flag.FlagAdvanced)
    return [
        *(by_name[name] for name in plain),
        *sorted(advanced, key=lambda one: list(topic_of).index(one.name())),
        *(one for one in parameters if one.isDestination()),
    ]

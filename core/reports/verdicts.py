"""Validation scores in plain words."""

from __future__ import annotations

from collections.abc import Mapping

from ..messages import figure, tr
from ..validation.neighbours import Comparison
from ..validation.outcome import Validation
from .page import Level, Subject

IDEAL = {
    **dict.fromkeys(("ME", "INTERCEPT", "MEAN_Z"), 0.0),
    **dict.fromkeys(("MSSE", "SLOPE", "R", "VARIANCE_Z", "ACCURACY", "KAPPA"), 1.0),
    **dict.fromkeys(("COVERAGE_50", "SHARED_COVERAGE_50"), 0.5),
    **dict.fromkeys(("COVERAGE_90", "SHARED_COVERAGE_90"), 0.9),
}
_WORTHWHILE, TIE = 0.05, 0.02
_OTHER_ERROR_BARS = 1.5


def score_names() -> dict[str, str]:
    return {
        "RMSE": tr("Root mean squared error (RMSE)"),
        "MAE": tr("Mean absolute error"),
        "ME": tr("Mean error"),
        "MSE": tr("Mean squared error"),
        "MSSE": tr("Mean squared reduced error"),
        "INTERCEPT": tr("Intercept"),
        "SLOPE": tr("Slope"),
        "R": tr("Correlation r"),
        "MEAN_Z": tr("Mean of the reduced error"),
        "VARIANCE_Z": tr("Variance of the reduced error"),
        "CRPS": tr("Error of the distribution (CRPS)"),
        "COVERAGE_50": tr("Coverage of 50% intervals"),
        "COVERAGE_90": tr("Coverage of 90% intervals"),
        "SHARED_COVERAGE_50": tr("Coverage of 50% intervals, with ties shared"),
        "SHARED_COVERAGE_90": tr("Coverage of 90% intervals, with ties shared"),
        "ACCURACY": tr("Accuracy"),
        "CONFIDENCE": tr("Mean stated probability of the mapped class"),
        "KAPPA": tr("Kappa"),
        "BRIER": tr("Brier score"),
    }


def scheme_name(scheme: str) -> str:
    return {
        "leave-one-out": tr("Leave one out"),
        "k-fold": tr("K-fold"),
        "blocks": tr("Spatial blocks"),
        "map": tr("Like the map"),
        "hold-out": tr("Hold-out layer"),
    }[scheme]


def validation_verdict(
    validation: Validation, comparison: Comparison | None = None, rival: Comparison | None = None
) -> tuple[Level, list[str]]:
    """`comparison` is that of the numbers of neighbours, and `rival` the same for a second model."""
    scores, (helps, over_mean) = validation.scores, _over_the_mean(validation)
    beaten, over_distance = _over_inverse_distance(validation)
    sentences = [
        over_mean[0].upper() + over_mean[1:],
        over_distance,
        _size_of_errors(validation),
        _calibration(validation),
    ]
    if scores["UNPREDICTED"]:
        sentences.append(
            tr(
                "{count} [site|sites] had too few neighbours to be predicted, and [is|are] left out of the scores.",
                count=scores["UNPREDICTED"],
            )
        )
    if comparison and comparison.best is None:
        sentences.append(
            tr("Recommended: leave MAX_POINTS empty. No number of neighbours does clearly better.")
        )
    elif comparison:
        sentences.append(tr("Recommended: set MAX_POINTS to {count}.", count=comparison.best))
    if comparison and rival:
        sentences.append(_second_model(comparison, rival))
    sound = helps > 0 and scores["CALIBRATED"] > 0 and not beaten and not validation.warnings()
    return "poor" if helps < 0 else "good" if sound else "fair", sentences


def plain_verdict(validation: Validation | None) -> tuple[Level, list[str]]:
    """For a map's reader, who knows no scores."""
    if validation is None:
        return "fair", [tr("There are too few samples to test this map.")]
    helps, scores, plain = (
        _over_the_mean(validation)[0],
        validation.scores,
        validation.baselines["mean"],
    )
    # Better probabilities are no use to a reader if the same class still wins nearly everywhere.
    helps = (
        -1
        if helps > 0
        and validation.labels
        and 1 - scores["ACCURACY"] > 0.85 * (1 - plain["ACCURACY"])
        else helps
    )
    opening = {
        1: tr(
            "This map is a useful guide: it predicts left-out samples clearly better than ignoring where they lie."
        ),
        0: tr(
            "There are too few samples to tell whether this map does better than ignoring where they lie."
        ),
        -1: tr(
            "Read this map with caution: it predicts left-out samples hardly better than ignoring where they lie."
        ),
    }[helps]
    if validation.labels:
        size = tr(
            "It names the right class for {share:.0%} of them; always naming the commonest gets {plain:.0%}.",
            share=scores["ACCURACY"],
            plain=plain["ACCURACY"],
        )
    else:
        size = tr(
            "Where there is no sample it is off by {own} on average, against {other} for one value everywhere.",
            own=figure(scores["MAE"], 3),
            other=figure(plain["MAE"], 3),
        )
    far = [
        tr(
            "Much of the map lies farther from the samples than any test could reach, and is less sure."
        )
    ] * bool(validation.warnings())
    too_sure = scores["CALIBRATED"] < 0 and validation.claim.found < validation.claim.stated
    sound = helps > 0 and not too_sure and not far
    return "poor" if helps < 0 else "good" if sound else "fair", [
        opening,
        size,
        _plain_calibration(validation, too_sure),
        *far,
    ]


def _plain_calibration(validation: Validation, too_sure: bool) -> str:
    scores = validation.scores
    if validation.labels:
        said = tr("It was {stated:.0%} sure of them on average.", stated=validation.claim.stated)
    else:
        held = scores.get("SHARED_COVERAGE_90", scores["COVERAGE_90"])
        said = tr("Error bars that should hold 90% of the values held {held:.0%}.", held=held)
    return f"{said} {tr('It is surer than it should be.')}" if too_sure else said


def short_name(criterion: str) -> str:
    return tr("Brier score") if criterion == "BRIER" else criterion


def _quoted(validation: Validation, baseline: str) -> dict[str, object]:
    criterion = validation.criterion
    return {
        "method": tr("cokriging") if validation.cokriging else tr("kriging"),
        "score": short_name(criterion),
        "own": figure(validation.scores[criterion]),
        "other": figure(validation.baselines[baseline][criterion]),
        "gain": abs(validation.gains[baseline].share),
    }


def _over_the_mean(validation: Validation) -> tuple[int, str]:
    """1 if kriging helps, -1 if it does not, and 0 if the samples cannot tell; and that in words."""
    gain, quoted = validation.gains["mean"], _quoted(validation, "mean")
    if gain.share >= _WORTHWHILE and gain.clear:
        return 1, tr(
            "{method} helps: its {score} is {own}, which is {gain:.0%} below the {other} of ignoring where the "
            "samples lie.",
            **quoted,
        )
    if gain.share >= _WORTHWHILE or gain.share + gain.noise >= 3 * _WORTHWHILE:
        return 0, tr(
            "There are too few samples to tell whether {method} helps: its {score} is {own}, against {other} for "
            "ignoring where the samples lie.",
            **quoted,
        )
    return -1, tr(
        "{method} helps little or not at all: its {score} is {own}, against {other} for ignoring where the samples "
        "lie. Read the map with caution.",
        **quoted,
    )


def _over_inverse_distance(validation: Validation) -> tuple[bool, str]:
    """Whether kriging is beaten, and the comparison in words."""
    gain, quoted = validation.gains["inverse distance"], _quoted(validation, "inverse distance")
    if abs(gain.share) < TIE:
        return False, tr(
            "It ties with inverse distance weighting, whose {score} is {other}.", **quoted
        )
    if not gain.clear:
        return False, tr(
            "Inverse distance weighting has a {score} of {other}. There are too few samples to tell which is better.",
            **quoted,
        )
    if gain.share > 0:
        return False, tr(
            "Its {score} is {gain:.0%} below the {other} of inverse distance weighting.", **quoted
        )
    return True, tr(
        "Its {score} is {gain:.0%} above the {other} of inverse distance weighting, so another model may do better.",
        **quoted,
    )


def _size_of_errors(validation: Validation) -> str:
    if not validation.labels:
        return tr("The mean absolute error is {error}.", error=figure(validation.scores["MAE"]))
    return tr(
        "Its accuracy is {share:.0%} of the sites; always naming the commonest class gets {plain:.0%}.",
        share=validation.scores["ACCURACY"],
        plain=validation.baselines["mean"]["ACCURACY"],
    )


def _calibration(validation: Validation) -> str:
    claim, judged = validation.claim, validation.scores["CALIBRATED"]
    short, unknown = (
        claim.found < claim.stated,
        tr("there are too few samples to tell whether that is right"),
    )
    if validation.untested:
        unknown = tr(
            "no samples lie close enough together to tell whether that is so near a sample too"
        )
    if validation.labels:
        wrong = (
            tr("the probabilities are too sure")
            if short
            else tr("the probabilities are too modest")
        )
        return tr(
            "On average it gives the mapped class a probability of {stated:.0%}: {verdict}.",
            stated=claim.stated,
            verdict=tr("the probabilities are honest")
            if judged > 0
            else wrong
            if judged
            else unknown,
        )
    scores = validation.scores
    wide = scores.get("SHARED_COVERAGE_90", scores["COVERAGE_90"])
    if claim.stated < 0.8 and (0.9 - wide if short else wide - 0.9) < 0.03:
        return tr(
            "The 90% intervals hold {wide:.0%} of the observed values, but the 50% ones hold {found:.0%}: the error "
            "bars have the wrong shape, as is usual where a few errors are far larger than the rest.",
            wide=wide,
            found=claim.found,
        )
    wrong = (
        tr("the error bars are too narrow")
        if short
        else tr("the error bars are wider than they need be")
    )
    quoted = {
        "stated": claim.stated,
        "found": claim.found,
        "verdict": tr("the error bars are honest") if judged > 0 else wrong if judged else unknown,
    }
    if f"SHARED_COVERAGE_{100 * claim.stated:.0f}" in scores:
        return tr(
            "With ties shared, the {stated:.0%} intervals hold {found:.0%} of the observed values: {verdict}.",
            **quoted,
        )
    return tr(
        "The {stated:.0%} intervals hold {found:.0%} of the observed values: {verdict}.", **quoted
    )


def _second_model(first: Comparison, second: Comparison) -> str:
    own, other = first.default[first.criterion], second.default[first.criterion]
    quoted = {"score": short_name(first.criterion), "own": figure(own), "other": figure(other)}
    if abs(other - own) <= TIE * max(own, other):
        return tr(
            "The two models tie: with all samples their {score} is {own} and {other}.", **quoted
        )
    if other < own:
        return tr(
            "The second model scores better: with all samples its {score} is {other}, against {own}.",
            **quoted,
        )
    return tr(
        "The first model scores better: with all samples its {score} is {own}, against {other}.",
        **quoted,
    )


def against_the_automatic(
    own: Mapping[str, float], automatic: Mapping[str, float], same: bool
) -> str:
    """From the scores of a model that was shaped by hand, as far as they are known."""
    if same:
        return tr("This is the automatic fit.")
    if not (own.get("RMSE", 0) > 0 and automatic.get("RMSE", 0) > 0):
        return "…"
    gain = 1 - own["RMSE"] / automatic["RMSE"]
    if abs(gain) < TIE:
        said = tr("Your model predicts about as well as the automatic one.")
    elif gain > 0:
        said = tr(
            "Your model predicts better than the automatic one: its errors are {gain:.0%} smaller.",
            gain=gain,
        )
    else:
        said = tr(
            "Your model predicts worse than the automatic one: its errors are {loss:.0%} larger.",
            loss=-gain,
        )
    # The estimates do not change with the height of the whole curve, but their error bars do.
    misfit = own.get("VARIANCE_Z", 1) / (automatic.get("VARIANCE_Z") or 1)
    if misfit > _OTHER_ERROR_BARS and own["VARIANCE_Z"] > _OTHER_ERROR_BARS:
        return f"{said} {tr('Its error bars are too narrow.')}"
    return (
        f"{said} {tr('Its error bars are too wide.')}"
        if max(misfit, own.get("VARIANCE_Z", 1)) < 1 / _OTHER_ERROR_BARS
        else said
    )


def on_the_nugget(spacing: float, subject: Subject) -> list[str]:
    """A sentence, if there is a `spacing` below which the layout cannot show it."""
    if not spacing:
        return []
    return [
        tr(
            "Hardly any samples lie closer together than {distance}, so they cannot show the nugget, and error bars "
            "near a sample cannot be checked. Five close pairs would settle it: Plan samples offers them in a plan of "
            "20 or more.",
            distance=subject.distance(spacing),
        )
    ]

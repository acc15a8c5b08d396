"""What the covariates or the secondary variables brought, in words and as a table."""

from __future__ import annotations

from ..messages import figure, tr
from ..validation.contributions import Contribution, Contributions
from .page import Page
from .verdicts import TIE, short_name


def contribution_sentences(found: Contributions, criterion: str) -> list[str]:
    together = _quoted(found.together, criterion)
    if found.secondary:
        sentences = [
            tr(
                "The secondary variables {verdict}: the {score} is {own}, against {other} for plain kriging.",
                **together,
            )
        ]
    else:
        sentences = [
            tr(
                "The covariates {verdict}: the {score} is {own}, against {other} without them.",
                **together,
            )
        ]
    if found.between is not None:
        sentences.append(
            tr(
                "That holds at places where they were measured. Between those, as in most of a map, they {verdict}: "
                "{own} against {other}.",
                **_quoted(found.between, criterion),
            )
        )
    return sentences


def on_the_barriers(found: Contribution | None, criterion: str) -> list[str]:
    if found is None:
        return []
    return [
        tr(
            "The barriers {verdict}: the {score} is {own}, against {other} without them.",
            **_quoted(found, criterion),
        )
    ]


def advice_on_a_trend(tried: Contribution | None, criterion: str) -> list[str]:
    if tried is None or _judged(tried) != 1:
        return []
    return [
        tr(
            "Recommended: set TREND to Linear. It was tried, and takes the {score} from {other} to {own}.",
            **_quoted(tried, criterion),
        )
    ]


def contributions_section(page: Page, found: Contributions, criterion: str) -> None:
    page.heading(tr("What each variable brought"))
    each = (
        found.each if len(found.each) == 1 else [*found.each, (tr("All together"), found.together)]
    )
    words = {
        1: tr("Helps"),
        0: tr("Too few samples to tell"),
        -1: tr("Does harm"),
        None: tr("Makes no difference"),
    }
    rows = [
        [name, one.without, one.own, f"{round(one.gain.share, 2) + 0:.0%}", words[_judged(one)]]
        for name, one in each
    ]
    score = short_name(criterion)
    page.table(
        [
            tr("Variable"),
            tr("{score} without it", score=score),
            tr("With it"),
            tr("Gain"),
            tr("Verdict"),
        ],
        rows,
        (0, 4),
    )
    page.note(
        tr(
            "Each is left out in turn, and the others stay. Two that tell the same each seem to bring little."
        )
    )


def _judged(one: Contribution) -> int | None:
    gain = one.gain
    return None if abs(gain.share) < TIE else 0 if not gain.clear else 1 if gain.share > 0 else -1


def _quoted(one: Contribution, criterion: str) -> dict[str, str]:
    verdicts = {
        1: tr("helped, by {gain:.0%}", gain=one.gain.share),
        0: tr("may or may not help, for there are too few samples to tell"),
        -1: tr("did not help, but did harm"),
        None: tr("did not help"),
    }
    return {
        "verdict": verdicts[_judged(one)],
        "score": short_name(criterion),
        "own": figure(one.own),
        "other": figure(one.without),
    }

"""How the scores change with the number of neighbours."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass

from .. import tuning
from ..errors import InputError
from ..messages import tr
from ..models.fitted import Fitted
from ..monitor import Monitor
from ..solver.moving.search import Search
from ..variogram.text import models_text
from .crossvalidation import validate
from .outcome import Scores
from .schemes import Split

MOST_SITES = 20_000
USUAL_COUNTS = (4, 8, 12, 16, 24, 32)
_AS_GOOD = 1.005


@dataclass(frozen=True)
class Comparison:
    """The `scores` for each of the neighbour `counts`, and those of the `default`, with no number of neighbours.

    `best` is None for the default, unless a count beats it by 2%. Then it is the fewest within 0.5% of the lowest
    `criterion`.
    """

    counts: tuple[int, ...]
    scores: tuple[Scores, ...]
    default: Scores
    criterion: str
    best: int | None
    model: str


def checked_counts(counts: Sequence[float]) -> tuple[int, ...]:
    if any(count < 1 or count != int(count) for count in counts):
        raise InputError(tr("COMPARE_POINTS takes whole numbers of neighbours, such as 4 8 16 32."))
    return tuple(sorted({int(count) for count in counts}))


def compare_neighbours(
    fitted: Fitted,
    search_with: Callable[[int | None], Search | None],
    counts: tuple[int, ...],
    split: Split,
    executor: Executor | None,
    monitor: Monitor,
) -> Comparison:
    scores, criterion, trials = [], "", (*counts, None)
    for number, count in enumerate(trials):
        step = monitor.part(number / len(trials), (number + 1) / len(trials)).quiet()
        validation = validate(
            fitted.with_search(search_with(count), step.part(0, 0)), split, executor, step
        )
        scores.append(validation.scores)
        criterion = validation.criterion
    default, lowest = scores.pop(), min(one[criterion] for one in scores)
    best = None
    if lowest < tuning.FEWER_NEIGHBOURS_BETTER * default[criterion]:
        best = next(
            count for count, one in zip(counts, scores) if one[criterion] <= _AS_GOOD * lowest
        )
    return Comparison(counts, tuple(scores), default, criterion, best, models_text(fitted.models))

"""Rounds of sampling: the days on which a network is visited once."""

from __future__ import annotations

import datetime
import re
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from .dates import dates_in, without_time
from .filters import column_reference
from .others import Labels

# Days. A longer pause ends a round, and so does a longer duration.
_PAUSE, _LONGEST = 20, 31
# A round is over once this share of its places is being visited again. Fewer are checks of doubtful readings.
_VISITED_AGAIN = 0.25


@dataclass(frozen=True)
class Rounds:
    """The `first` and the `last` date of each round in ISO form, in order, and each row's round, or -1.

    The dates have their times only if `within_days`, as the readings of loggers are.
    """

    first: list[str]
    last: list[str]
    of_row: Array
    within_days: bool

    @classmethod
    def of(cls, column: Labels, place_of_row: Array) -> Rounds | None:
        """Find the rounds of a column of dates, or return None if it holds anything else."""
        texts = {
            code: column.texts[code]
            for code in np.flatnonzero(np.bincount(column.codes)).tolist()
            if code
        }
        own_times = len(texts) > len(place_of_row) / 3
        if own_times:
            texts = {code: without_time(text) for code, text in texts.items()}
        dates = dates_in(column.name, set(texts.values()))
        if not dates:
            return None
        date_of_code = {
            code: dates[text][: 10 if own_times else None] for code, text in texts.items()
        }
        moments = sorted(set(date_of_code.values()))
        rank = {moment: number for number, moment in enumerate(moments)}
        moment_of_row = np.array(
            [rank.get(date_of_code.get(code, ""), -1) for code in range(len(column.texts))]
        )
        moment_of_row = moment_of_row[column.codes]
        starts = _starts(moments, moment_of_row, place_of_row)
        first = [moments[start] for start in starts]
        last = [moments[start - 1] for start in [*starts[1:], len(moments)]]
        within_days = any(end[:10] == start[:10] for end, start in zip(last, first[1:]))
        length = None if within_days else 10
        of_row = np.searchsorted(starts, moment_of_row, "right") - 1
        return cls(
            [date[:length] for date in first], [date[:length] for date in last], of_row, within_days
        )

    @property
    def labels(self) -> list[str]:
        return [
            first if first == last else f"{first} – {last}"
            for first, last in zip(self.first, self.last)
        ]

    def filter_for(self, number: int, column: str) -> str:
        """Return the filter that keeps the rows of a round."""
        first, last = (
            f"{date}T00:00" if self.within_days and "T" not in date else date
            for date in (self.first[number], self.last[number])
        )
        dates = column_reference(column)
        return (
            f"{dates} = '{first}'"
            if first == last
            else f"{dates} >= '{first}' AND {dates} <= '{last}'"
        )


def _starts(moments: list[str], moment_of_row: Array, place_of_row: Array) -> list[int]:
    """Return the index of the first of the `moments` of each round."""
    days = np.array([_in_days(moment) for moment in moments])
    longest = min(_LONGEST, _short_interval(days, moment_of_row, place_of_row))
    order = np.argsort(moment_of_row, kind="stable")
    bounds = np.searchsorted(moment_of_row[order], np.arange(len(moments) + 1))
    places_at = [
        set(place_of_row[order[start:stop]].tolist()) for start, stop in zip(bounds, bounds[1:])
    ]
    starts, visited = [0], set(places_at[0])
    # The latest moments, as long as each mostly went back to places of this round.
    returns: list[int] = []
    for moment in range(1, len(moments)):
        places = places_at[moment]
        if (
            days[moment] - days[moment - 1] > _PAUSE
            or days[moment] - days[starts[-1]] >= longest - 1e-6
        ):
            starts.append(moment)
            visited, returns = set(places), []
            continue
        returns = [*returns, moment] if 2 * len(places & visited) >= len(places) else []
        visited_again = set().union(*(places_at[earlier] for earlier in returns))
        if len(visited_again) > _VISITED_AGAIN * len(visited):
            starts.append(returns[0])
            visited, returns = visited_again, []
        else:
            visited |= places
    return starts


def _short_interval(days: Array, moment_of_row: Array, place_of_row: Array) -> float:
    """Return the days after which a place may well be visited again. Daily readings have no rounds of several days."""
    place, moment = np.unique(
        np.column_stack([place_of_row, moment_of_row])[moment_of_row >= 0], axis=0
    ).T
    intervals = np.diff(days[moment])[np.diff(place) == 0]
    return (
        float(np.quantile(intervals, 0.25))
        if len(intervals) > _VISITED_AGAIN * len(place)
        else np.inf
    )


def _in_days(moment: str) -> float:
    hours, minutes = map(float, [*re.findall("[0-9]+", moment[10:]), "0", "0"][:2])
    return datetime.date.fromisoformat(moment[:10]).toordinal() + (hours + minutes / 60) / 24

"""Grouping the dates of a monitoring table into rounds, in each of which a network is visited once.

A round may take days or weeks, so the samples of one map need not share a date. But rows of
different rounds must not be blended. A "moment" here is a distinct date, perhaps with its time.
"""

from __future__ import annotations

import datetime
import re
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from .dates import DAY_LENGTH, dates_in, without_time
from .filters import column_reference
from .others import Labels

# Days. A longer pause ends a round, and so does a longer duration.
_LONGEST_PAUSE = 20
_LONGEST_ROUND = 31
# A round is over once this share of its places is being visited again. Fewer visits are checks of
# doubtful readings.
_VISITED_AGAIN = 0.25


@dataclass(frozen=True)
class Rounds:
    """The rounds of a table, in the order of time.

    Attributes
    ----------
    first, last
        The first and the last date of each round, in ISO form.
    of_row
        The index of each row's round, or -1 for a row without a date.
    within_days
        Whether rounds share a day, as those of loggers do. Only then do the dates have their times.
    """

    first: list[str]
    last: list[str]
    of_row: Array
    within_days: bool

    @classmethod
    def of(cls, column: Labels, place_of_row: Array) -> Rounds | None:
        """Find the rounds of a column of dates, or return None if it holds anything else."""
        dates = _dates_by_code(column)
        if not dates:
            return None
        moments = sorted(set(dates.values()))
        rank = {moment: index for index, moment in enumerate(moments)}
        moment_of_code = np.full(len(column.texts), -1)
        moment_of_code[list(dates)] = [rank[date] for date in dates.values()]
        moment_of_row = moment_of_code[column.codes]

        starts = _starts_of_rounds(moments, moment_of_row, place_of_row)
        first = [moments[start] for start in starts]
        last = [moments[stop - 1] for stop in [*starts[1:], len(moments)]]
        within_days = any(_day(end) == _day(start) for end, start in zip(last, first[1:]))
        if not within_days:
            first = list(map(_day, first))
            last = list(map(_day, last))
        of_row = np.searchsorted(starts, moment_of_row, "right") - 1
        return cls(first, last, of_row, within_days)

    @property
    def labels(self) -> list[str]:
        """Return the date of each round, or its first and last date."""
        return [
            first if first == last else f"{first} – {last}"
            for first, last in zip(self.first, self.last)
        ]

    def filter_for(self, number: int, column: str) -> str:
        """Return the filter that keeps the rows of the round `number`, by their `column`."""
        # A filter heeds times only if it names one, so midnight is written out.
        first, last = (
            f"{date}T00:00" if self.within_days and "T" not in date else date
            for date in (self.first[number], self.last[number])
        )
        dates = column_reference(column)
        if first == last:
            return f"{dates} = '{first}'"
        return f"{dates} >= '{first}' AND {dates} <= '{last}'"


def _day(moment: str) -> str:
    return moment[:DAY_LENGTH]


def _dates_by_code(column: Labels) -> dict[int, str]:
    """Map the code of each label in use to its ISO date, or return no entries if any is no date."""
    codes = np.flatnonzero(np.bincount(column.codes)).tolist()
    texts = {code: column.texts[code] for code in codes if code}
    # Times that few rows share are those of single visits, and say nothing about rounds.
    ignore_times = len(texts) > len(column.codes) / 3
    if ignore_times:
        texts = {code: without_time(text) for code, text in texts.items()}
    dates = dates_in(column.name, set(texts.values()))
    if not dates:
        return {}
    return {
        code: _day(dates[text]) if ignore_times else dates[text] for code, text in texts.items()
    }


def _starts_of_rounds(moments: list[str], moment_of_row: Array, place_of_row: Array) -> list[int]:
    """Return the index among the sorted `moments` at which each round starts."""
    days = np.array([_in_days(moment) for moment in moments])
    longest = min(_LONGEST_ROUND, _revisit_interval(days, moment_of_row, place_of_row))
    order = np.argsort(moment_of_row, kind="stable")
    bounds = np.searchsorted(moment_of_row[order], np.arange(len(moments) + 1))
    places_at = [
        set(place_of_row[order[start:stop]].tolist()) for start, stop in zip(bounds, bounds[1:])
    ]

    starts = [0]
    visited = set(places_at[0])
    # The latest moments, as long as each mostly went back to places of this round.
    returns: list[int] = []
    for moment in range(1, len(moments)):
        places = places_at[moment]
        follows_a_pause = days[moment] - days[moment - 1] > _LONGEST_PAUSE
        is_overdue = days[moment] - days[starts[-1]] >= longest - 1e-6
        if follows_a_pause or is_overdue:
            starts.append(moment)
            visited = set(places)
            returns = []
            continue
        returns = [*returns, moment] if 2 * len(places & visited) >= len(places) else []
        visited_again = set().union(*(places_at[earlier] for earlier in returns))
        if len(visited_again) > _VISITED_AGAIN * len(visited):
            starts.append(returns[0])
            visited = visited_again
            returns = []
        else:
            visited |= places
    return starts


def _revisit_interval(days: Array, moment_of_row: Array, place_of_row: Array) -> float:
    """Return the lower quartile of the days between visits to a place, or infinity if few recur.

    No round lasts that long: daily readings have no rounds of several days.
    """
    visits = np.column_stack([place_of_row, moment_of_row])[moment_of_row >= 0]
    place, moment = np.unique(visits, axis=0).T
    intervals = np.diff(days[moment])[np.diff(place) == 0]
    if len(intervals) <= _VISITED_AGAIN * len(place):
        return np.inf
    return float(np.quantile(intervals, 0.25))


def _in_days(moment: str) -> float:
    """Return an ISO date as a count of days, with any time as its fraction."""
    hours, minutes = map(float, [*re.findall("[0-9]+", moment[DAY_LENGTH:]), "0", "0"][:2])
    return datetime.date.fromisoformat(_day(moment)).toordinal() + (hours + minutes / 60) / 24

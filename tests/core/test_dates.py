"""Whether a column of dates gives the day or the month first."""

import pytest

from indikrig.core.reading.dates import iso_dates


@pytest.mark.parametrize(
    ("other", "expected"),
    [
        # December is a month, so a 12 in second place does not show that the month comes first.
        ("05/12/2024", ["2024-04-03", "2024-12-05"]),
        ("05/13/2024", ["2024-03-04", "2024-05-13"]),
        ("13/05/2024", ["2024-04-03", "2024-05-13"]),
    ],
)
def test_the_day_comes_first_unless_a_date_rules_that_out(other, expected):
    texts = ["03/04/2024", other]
    assert iso_dates(texts) == dict(zip(texts, expected))

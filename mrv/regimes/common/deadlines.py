"""Reading a regime's deadlines from the law data."""

from collections.abc import Mapping
from datetime import date

import pandas as pd

from mrv.law import Provision
from mrv.regimes import Deadline


def deadlines_next_year(rule: Provision | None, year: int, names: Mapping[str, str]) -> list[Deadline]:
    """Name the days of a rule that gives each one as a month and a day of the year after `year`."""
    if rule is None:
        return []
    return [Deadline(date(year + 1, *rule.value[key]), name) for key, name in names.items()]


def deadlines_years_later(rule: Provision | None, year: int, names: Mapping[str, str]) -> list[Deadline]:
    """Name the days of a rule that gives each one as a number of years after `year`, a month and a day."""
    if rule is None:
        return []
    deadlines = []
    for key, (years_later, month, day) in rule.value.items():
        deadlines.append(Deadline(date(year + years_later, month, day), names[key]))
    return sorted(deadlines)


def months_after(day: date, months: int) -> date:
    return (pd.Timestamp(day) + pd.DateOffset(months=months)).date()

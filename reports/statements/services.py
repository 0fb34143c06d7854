"""A stored ship's statement, for the days on which the user's company answers for it."""

from contextlib import suppress
from datetime import datetime
from decimal import Decimal
from typing import Any

from fleet.access import Access
from fleet.errors import RefusedError
from mrv.regimes import NotCoveredError
from mrv.regimes.eu_ets.statement import Statement, StatementError
from mrv.times import Period
from reports.annual.drilldown import Row, plain_rows
from reports.documents.statement import make_statement
from voyages.store.calculation import NO_REPORT, draft_of_all_years, report_for


def ship_statement(access: Access, price_eur_t: Decimal, **asked: Any) -> Statement:
    """`asked` are the options of `make_statement`. Raises RefusedError."""
    time = asked.get("voyage") or asked.get("start") or datetime.max
    own = next((own for own in access.responsibilities if time < own.days.end), access.responsibilities[-1])
    if asked.get("voyage") and not own.days.start <= time < own.days.end:
        raise RefusedError("Your company did not answer for the ship at that time.")
    try:
        return make_statement(draft_of_all_years(own).records(), price_eur_t, own_days=own.days, **asked)
    except (StatementError, NotCoveredError, *NO_REPORT) as error:
        raise RefusedError(str(error)) from None


def voyages_in(access: Access, year: int) -> list[Row]:
    """Those of the company's days in the year, each with a `start` within them."""
    own = access.require_year(year)
    with suppress(*NO_REPORT):
        if days := own.days.overlap(Period.of_year(year)):
            voyages = report_for(own, year).ledger.voyages
            rows = plain_rows(voyages.assign(kind="voyage"), ("kind", "origin", "destination", "start", "end"))
            within = (row for row in rows if days.overlap(Period(row["start"], row["end"])))
            return [row | {"start": max(row["start"], own.days.start)} for row in within]
    return []

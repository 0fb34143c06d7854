"""The years that a stored log has rows in. The work grows with their number, and not with that of the rows."""

from datetime import timedelta

from django.db.models import QuerySet

from fleet.clock import year_start
from fleet.models import Responsibility
from mrv.records import schema
from voyages.models import Record
from voyages.store.visibility import company_records


def company_log(responsibility: Responsibility) -> QuerySet[Record]:
    rows = responsibility.ship.records.filter(table=schema.LOG.name, is_withdrawn=False)
    return rows.filter(company_records(responsibility))


def logged_years(log: QuerySet[Record], *, midnight_closes: bool = False) -> list[int]:
    """Return the years in order. With `midnight_closes`, a row at New Year's midnight counts for the old year."""
    shift = timedelta(seconds=1 if midnight_closes else 0)
    times = log.filter(time__isnull=False).order_by("time").values_list("time", flat=True)
    years = []
    time = times.first()
    while time:
        years.append((time - shift).year)
        time = times.filter(time__gte=year_start(years[-1] + 1) + shift).first()
    return years

"""Which of a ship's records are a company's to read whole. All else is another company's."""

from datetime import datetime

from django.db.models import Q, QuerySet

from fleet.access import Access
from fleet.clock import aware, year_start
from fleet.models import Responsibility, Role
from mrv.records import schema
from mrv.records.parsing.rows import row_span
from voyages.models import Attachment, Record, RecordVersion

# An office writes these about a record, at any later time. They carry the time of what they are about.
_ANSWERS = (schema.EXPLANATIONS.name, schema.DECISIONS.name)
# The time of these is when they begin. The time of a reading is when its interval ends.
_BEGINNINGS = (schema.PERIODS.name, schema.SCHEDULE.name, *(table.name for table in schema.SPANNING))


def running_at(ship_id: int, time: datetime) -> Q:
    """Return a filter for the outages and calibrations that began before this time, and still act after it."""
    tables = [table.name for table in schema.SPANNING]
    earlier = Record.objects.filter(ship=ship_id, table__in=tables, time__lt=time).values_list("pk", "table", "cells")
    spans = {pk: row_span(schema.BY_NAME[table], cells) for pk, table, cells in earlier}
    return Q(pk__in=[pk for pk, span in spans.items() if span and aware(span.end) > time])


def company_records(responsibility: Responsibility) -> Q:
    """Return a filter for the records of the company's time, and for a buyer those of the whole year that it files."""
    start, end = responsibility.window
    condition = Q(time__isnull=False)
    if start:
        # An explanation for a whole year is stored at 1 January of that year.
        yearly = Q(table=schema.EXPLANATIONS.name, time=year_start(start.year))
        condition &= Q(time__gte=start) | yearly | running_at(responsibility.ship_id, start)
        # No filing needs the seller's charters.
        condition &= ~Q(table=schema.PERIODS.name, time__lt=responsibility.start or start)
    if end:
        by_buyers = RecordVersion.objects.filter(responsibility.by_buyers(), record__ship=responsibility.ship_id)
        condition &= Q(time__lte=end)
        condition &= ~Q(table__in=_BEGINNINGS, time=end)
        condition &= ~Q(table__in=_ANSWERS, pk__in=by_buyers.filter(record__table__in=_ANSWERS).values("record"))
        condition &= ~Q(time=end, pk__in=by_buyers.filter(version=1, record__time=end).values("record"))
    return condition


def visible_records(access: Access) -> QuerySet[Record]:
    condition = Q(pk__in=[])
    for responsibility in access.responsibilities:
        condition |= company_records(responsibility)
    if access.user.role == Role.VERIFIER:
        engaged_years = Q(time__in=[year_start(year) for _, year in access.engaged])
        yearly = Q(table=schema.EXPLANATIONS.name, time__month=1, time__day=1, time__hour=0, time__minute=0)
        engaged = (access.within_windows() & ~yearly) | (yearly & engaged_years)
        for start, _ in access.windows:
            if start:
                engaged |= running_at(access.ship.pk, start)
        condition &= engaged
    return access.ship.records.filter(condition).select_related("file")


def company_attachments(responsibility: Responsibility) -> QuerySet[Attachment]:
    """Return the attachments that a company may read.

    What a buyer attaches to a record of the seller's is the buyer's.
    """
    attachments = Attachment.objects.filter(record__ship=responsibility.ship_id)
    if responsibility.end is None:
        return attachments
    return attachments.exclude(pk__in=attachments.filter(responsibility.by_buyers()).values("pk"))

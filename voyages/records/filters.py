"""Choosing among a ship's records."""

from datetime import UTC, datetime, timedelta

import django_filters
from django.core.exceptions import ValidationError
from django.db.models import Exists, OuterRef, Q
from django_filters.rest_framework import BooleanFilter
from django_filters.utils import translate_validation

from fleet.api.listing import Ordering
from fleet.clock import naive
from mrv.times import Period
from voyages.records.searching import with_cell
from voyages.records.serializers import TABLES
from voyages.store.paging import RecordList
from voyages.store.selection import of_period, of_tables
from voyages.store.visibility import company_attachments


def _in_the_calendar(time: datetime) -> None:
    try:
        time.astimezone(UTC)
    except OverflowError:
        raise ValidationError("Enter a valid date/time.") from None


def _next_whole_second(time: datetime) -> datetime:
    """Round up, as a record's time has no parts of a second."""
    utc = naive(time.astimezone(UTC))
    return utc + min(timedelta(microseconds=-utc.microsecond % 10**6), datetime.max - utc)


def _time(method: str, help_text: str) -> django_filters.Filter:
    return django_filters.IsoDateTimeFilter(method=method, validators=[_in_the_calendar], help_text=help_text)


def _cell(column: str) -> django_filters.Filter:
    def having(records: RecordList, name: str, value: str) -> RecordList:
        return with_cell(records, column, value)

    return django_filters.CharFilter(method=having, help_text=f"The cell {column}, in any letter case.")


class RecordFilter(django_filters.FilterSet):
    table = django_filters.ChoiceFilter(choices=TABLES, method="of_table")
    vars()["from"] = _time("not_before", "This time and later. A date alone is its 00:00 UTC.")
    until = _time("before", "Before this time.")
    withdrawn = BooleanFilter(method="being_withdrawn", help_text="Without it, both are listed.")
    corrected = BooleanFilter(method="having_versions", help_text="Whether it has more than one version.")
    attached = BooleanFilter(method="having_attachments", help_text="Whether it has an attachment.")
    event = _cell("Event")
    fuel = _cell("Fuel_Type")
    bdn = _cell("BDN_Number")
    tank = _cell("Tank")
    meter = _cell("Meter")
    ordering = Ordering(fields=("time", "id"))

    def narrowed(self, records: RecordList) -> RecordList:
        """Apply the filters, which a FilterSet by itself can do only to a QuerySet."""
        if not self.is_valid():
            raise translate_validation(self.errors)
        for name, value in self.form.cleaned_data.items():
            if name != "ordering":
                records = self.filters[name].filter(records, value)
        order = list(filter(None, self.form.cleaned_data["ordering"] or ()))
        return records.order_by(*order) if order else records

    def of_table(self, records: RecordList, name: str, table: str) -> RecordList:
        return records.within(of_tables(table))

    def not_before(self, records: RecordList, name: str, time: datetime) -> RecordList:
        return records.within(of_period(Period(_next_whole_second(time), datetime.max)))

    def before(self, records: RecordList, name: str, time: datetime) -> RecordList:
        return records.within(of_period(Period(datetime.min, _next_whole_second(time))))

    def being_withdrawn(self, records: RecordList, name: str, wanted: bool) -> RecordList:
        return records.in_state(Q(is_withdrawn=wanted), counting=not wanted, undone=wanted)

    def having_versions(self, records: RecordList, name: str, wanted: bool) -> RecordList:
        return records.in_state(Q(version__gt=1) if wanted else Q(version=1), counting=not wanted, undone=wanted)

    def having_attachments(self, records: RecordList, name: str, wanted: bool) -> RecordList:
        access = self.request.parser_context["view"].access
        attached = Exists(
            company_attachments(access.responsibilities[-1]).filter(record=OuterRef("pk"), withdrawn_at=None)
        )
        return records.in_state(attached if wanted else ~attached, counting=not wanted, undone=not wanted)

"""Choosing among a ship's records."""

from datetime import UTC, datetime

import django_filters
from django.core.exceptions import ValidationError
from django.db.models import Exists, OuterRef, Q, QuerySet
from django_filters.rest_framework import BooleanFilter

from fleet.api.listing import Ordering
from voyages.models import Record
from voyages.records.serializers import TABLES
from voyages.store.visibility import company_attachments

Records = QuerySet[Record]


def _in_the_calendar(time: datetime) -> None:
    try:
        time.astimezone(UTC)
    except OverflowError:
        raise ValidationError("Enter a valid date/time.") from None


def _time(lookup: str, help_text: str) -> django_filters.Filter:
    return django_filters.IsoDateTimeFilter("time", lookup, validators=[_in_the_calendar], help_text=help_text)


def _cell(column: str) -> django_filters.Filter:
    def having(records: Records, name: str, value: str) -> Records:
        return records.filter(**{f"cells__{column}__iexact": value})

    return django_filters.CharFilter(method=having, help_text=f"The cell {column}, in any letter case.")


class RecordFilter(django_filters.FilterSet):
    table = django_filters.ChoiceFilter(choices=TABLES)
    vars()["from"] = _time("gte", "This time and later. A date alone is its 00:00 UTC.")
    until = _time("lt", "Before this time.")
    withdrawn = BooleanFilter("is_withdrawn", help_text="Without it, both are listed.")
    corrected = BooleanFilter(method="having_versions", help_text="Whether it has more than one version.")
    attached = BooleanFilter(method="having_attachments", help_text="Whether it has an attachment.")
    event = _cell("Event")
    fuel = _cell("Fuel_Type")
    bdn = _cell("BDN_Number")
    tank = _cell("Tank")
    meter = _cell("Meter")
    ordering = Ordering(fields=("time", "id"))

    def having_versions(self, records: Records, name: str, wanted: bool) -> Records:
        return records.filter(Q(version__gt=1) if wanted else Q(version=1))

    def having_attachments(self, records: Records, name: str, wanted: bool) -> Records:
        access = self.request.parser_context["view"].access
        attached = Exists(
            company_attachments(access.responsibilities[-1]).filter(record=OuterRef("pk"), withdrawn_at=None)
        )
        return records.filter(attached if wanted else ~attached)

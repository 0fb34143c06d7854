"""Opening a figure into its voyages and stays, their ledger entries, and the readings."""

from typing import Any

from django.http import Http404

from fleet.api.endpoints import reads
from fleet.api.errors import NoReportError
from mrv.findings.place import Place
from mrv.regimes.eu_mrv.breakdown import Selection
from mrv.report import Report
from reports.annual.api import drilldown_serializers as types
from reports.annual.api.years import YearEndpoint
from reports.annual.drilldown import all_legs, open_entry, open_figure, open_leg, stops
from reports.annual.measurements import places_of, records_of_measurement
from reports.annual.plain import Row
from voyages.records.serializers import RecordSerializer


class _Opening(YearEndpoint):
    @property
    def covered_report(self) -> Report:
        if self.report.account is None:
            raise NoReportError(self.report.not_covered["mrv"])
        return self.report


class Figure(_Opening):
    @reads(types.FigureSerializer, query=types.SelectionSerializer)
    def get(self, **query: str) -> Row:
        """Open a figure into the voyages and stays that add up to it."""
        return open_figure(self.covered_report, Selection.parse(query))


class Legs(_Opening):
    @reads(types.LegSerializer, paged=True)
    def get(self) -> list[Row]:
        """List the voyages and stays, those outside the scope included."""
        return all_legs(self.covered_report)


class Stops(_Opening):
    @reads(types.StopSerializer, paged=True)
    def get(self) -> list[Row]:
        """List the stays that are not ports of call, and so are parts of voyages."""
        return stops(self.covered_report)


class OneLeg(_Opening):
    @reads(types.OpenLegSerializer, query=types.SelectionSerializer)
    def get(self, **query: str) -> Row:
        """Open a leg into its rows in a figure.

        `kind` is `voyage` or `stay`.
        """
        selection = Selection.parse(query)
        leg = open_leg(self.find, self.covered_report, selection, self.kwargs["kind"], self.kwargs["number"])
        if selection.is_of_entries:
            return leg | {"entries": leg["rows"], "intervals": []}
        return leg | {"entries": [], "intervals": leg["rows"]}


def require_page(entry: Row, page: int) -> Row:
    """Refuse a page beyond the last. A program that got the last one again would count its measurements twice."""
    if entry["page"].number != page:
        raise Http404
    return entry


class OneEntry(_Opening):
    @reads(types.OpenEntrySerializer, query=types.EntryQuerySerializer)
    def get(self, page: int) -> Row:
        """Open a ledger entry into its factors, measurements and records."""
        return require_page(open_entry(self.find, self.covered_report, self.kwargs["number"], page), page)


class MeasurementRecords(YearEndpoint):
    @reads(RecordSerializer, paged=True)
    def get(self) -> list[Place]:
        """List every record behind a measurement, in order of time."""
        return places_of(records_of_measurement(self.report, self.kwargs["number"]))

    def paginate_queryset(self, queryset: Any) -> list[Any]:
        places = super().paginate_queryset(queryset) or []
        records = self.find(places)
        return [records[place] for place in places if place in records]

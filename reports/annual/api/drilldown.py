"""Opening a figure into its voyages and stays, their ledger entries, and the readings."""

from fleet.api.endpoints import reads
from fleet.api.errors import NoReportError
from mrv.regimes.eu_mrv.breakdown import Selection
from mrv.report import Report
from reports.annual.api import drilldown_serializers as types
from reports.annual.api.years import YearEndpoint
from reports.annual.drilldown import Row, all_legs, open_entry, open_figure, open_leg, stops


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


class OneEntry(_Opening):
    @reads(types.OpenEntrySerializer)
    def get(self) -> Row:
        """Open a ledger entry into its factors, measurements and records."""
        return open_entry(self.find, self.covered_report, self.kwargs["number"])

"""Each regime's tables, its sums opened down to the readings, and the EU ETS statement."""

import logging
from datetime import datetime
from typing import Any

from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request

from fleet.access import require_office
from fleet.api.endpoints import ShipEndpoint, downloads, reads, validated
from fleet.api.errors import NoReportError
from fleet.clock import naive
from fleet.web.views import download
from mrv.regimes import Regime, regimes
from mrv.regimes.eu_ets.statement import Statement
from reports.annual.api import regime_serializers as types
from reports.annual.api.years import YearEndpoint
from reports.annual.drilldown import Row
from reports.annual.regime_drilldown import OpenSum, regime_named
from reports.documents.formats import MEDIA_TYPES
from reports.documents.statement import file_name, render_statement
from reports.frozen import Shown
from reports.statements.services import ship_statement

_log = logging.getLogger(__name__)


def _summary(shown: Shown, regime: Regime) -> Row:
    report = shown.report
    outcome, standing = report.outcomes.get(regime.key), shown.regime_standings.get(regime.key)
    return {
        "key": regime.key,
        "title": regime.title,
        "part": regime.letter or None,
        "not_covered": report.not_covered.get(regime.key),
        "standing": standing and standing.level.value,
        "standing_reason": standing and standing.reason,
        "headlines": [{"name": name, "cell": cell} for name, cell in outcome.headlines] if outcome else [],
    }


class _OfRegimes(YearEndpoint):
    topic = "Regimes"

    @property
    def opened(self) -> OpenSum:
        if reason := self.report.not_covered.get(regime_named(self.kwargs["regime"]).key):
            raise NoReportError(reason)
        return OpenSum.of(self.report, self.kwargs["regime"], self.kwargs["figure"])


class Regimes(_OfRegimes):
    @reads(types.RegimeSerializer, paged=True)
    def get(self) -> list[Row]:
        """List the regimes besides EU MRV, each with its headline figures or why it has none."""
        return [_summary(self.shown, regime) for regime in regimes()]


class OneRegime(_OfRegimes):
    @reads(types.RegimeDetailSerializer)
    def get(self) -> Row:
        """Read a regime's figures and tables."""
        regime = regime_named(self.kwargs["regime"])
        outcome = self.report.outcomes.get(regime.key)
        details = {"figures": outcome and outcome.figures, "tables": outcome.blocks() if outcome else []}
        return _summary(self.shown, regime) | details


class RegimeFigure(_OfRegimes):
    @reads(types.RegimeSumSerializer)
    def get(self) -> Row:
        """Open a regime's sum into the voyages and stays that add up to it.

        `figure` is the `opens` of a cell in its tables.
        """
        opened = self.opened
        return opened.heading | {"legs": opened.legs()}


class RegimeFigureLeg(_OfRegimes):
    @reads(types.OpenRegimeLegSerializer)
    def get(self) -> Row:
        """Open a leg into its rows in a regime's sum.

        `kind` is `voyage` or `stay`.
        """
        opened = self.opened
        leg = opened.leg(self.find, self.kwargs["kind"], self.kwargs["number"])
        own = "entries" if opened.amounts.is_of_entries else "intervals"
        return leg | {"entries": [], "intervals": [], own: leg["rows"]}


class RegimeFigureEntry(_OfRegimes):
    @reads(types.OpenRegimeEntrySerializer)
    def get(self) -> Row:
        """Open a ledger row of a regime's sum into its measurements and records."""
        return self.opened.entry(self.find, self.kwargs["number"])


class _OfStatements(ShipEndpoint):
    topic = "Regimes"

    def admit(self) -> None:
        super().admit()
        require_office(self.user)

    def statement(self, **asked: Any) -> Statement:
        plain: Row = {name: naive(value) if isinstance(value, datetime) else value for name, value in asked.items()}
        return ship_statement(self.access, **plain)

    def document(self, suffix: str) -> HttpResponse:
        found = self.statement(**validated(types.StatementQuerySerializer, self.request.query_params))
        return download(render_statement(found, suffix, _log.warning), file_name(found, suffix), MEDIA_TYPES[suffix])


class EtsStatement(_OfStatements):
    @reads(types.StatementSerializer, query=types.StatementQuerySerializer)
    def get(self, **asked: Any) -> Row:
        """Work out the EU ETS cost of a voyage or a charter period.

        It is made from the records as they stand, within the days on which your company answers for the ship.
        """
        return self.statement(**asked).figures


class EtsStatementWorkbook(_OfStatements):
    @extend_schema(parameters=[types.StatementQuerySerializer])
    @downloads(MEDIA_TYPES["xlsx"])
    def get(self, request: Request, **_: Any) -> HttpResponse:
        """Download an EU ETS statement as an Excel workbook."""
        return self.document("xlsx")


class EtsStatementPdf(_OfStatements):
    refusals = {"GET": {"503": "The server lacks the library that makes a PDF."}}

    @extend_schema(parameters=[types.StatementQuerySerializer])
    @downloads(MEDIA_TYPES["pdf"])
    def get(self, request: Request, **_: Any) -> HttpResponse:
        """Download an EU ETS statement as a PDF."""
        return self.document("pdf")

"""What the pages of one ship's year share."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import wraps
from typing import Any
from urllib.parse import urlencode

from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse

from fleet.access import Access
from fleet.models import Responsibility
from fleet.web.views import Request, View, query, ship_view
from mrv.errors import InputError
from mrv.findings import Finding
from mrv.regimes.eu_mrv.breakdown import Selection
from mrv.report import Report
from reports.annual.drilldown import Finder
from reports.cache.rows import ship_years
from reports.documents.standings import VERDICTS
from reports.documents.wording import category_names
from reports.frozen import DRAFT, NotReplayableError, Shown, shown_report
from voyages.store.calculation import NO_REPORT, records_for, report_for
from voyages.store.findings import Line, lines_of

_FAULTS_SHOWN = 20


@dataclass(frozen=True)
class Year:
    """One ship's report, for one reader."""

    access: Access
    shown: Shown

    @property
    def report(self) -> Report:
        return self.shown.report

    @property
    def responsibility(self) -> Responsibility:
        return self.access.require_year(self.report.year)

    @property
    def with_all_records(self) -> Report:
        """A pack holds little beyond its year, and the model learns from all that there is."""
        with suppress(*NO_REPORT):
            return report_for(self.responsibility, self.report.year)
        return self.report

    @property
    def find(self) -> Finder:
        return self.shown.finder(self.responsibility)

    @property
    def pinned(self) -> dict[str, str]:
        """What keeps a link on this part of the year, and on this revision or on the draft beside one that stands."""
        part = self.access.part_query(self.report.year)
        if self.shown.revision:
            return part | {"revision": str(self.shown.revision.number)}
        return part | {"revision": DRAFT} if self.shown.in_force else part

    def url(self, name: str, *path: Any, selection: Selection | None = None, **asked: str) -> str:
        asked |= (selection.as_query() if selection else {}) | self.pinned
        # A draft's voyages and ledger rows are numbered anew whenever a record changes.
        if any(isinstance(part, int) for part in path) and not self.shown.revision:
            asked["of"] = self.access.ship.revision.hex[:8]
        address = reverse(name, args=[self.access.ship.imo, self.report.year, *path])
        return f"{address}?{urlencode(asked)}" if asked else address

    def is_renumbered(self, request: Request) -> bool:
        return query(request, "of") not in ("", "" if self.shown.revision else self.access.ship.revision.hex[:8])

    @property
    def categories(self) -> dict[str, str]:
        return category_names(self.report) | {"outside": "Outside the scope"}

    def standing_context(self, regime: str) -> dict[str, Any]:
        """What reports/parts/standing.html shows."""
        standing = self.shown.regime_standings.get(regime)
        if standing is None:
            return {"lacks_standing": regime not in self.report.not_covered}
        return {"standing": standing, "verdict": VERDICTS[standing.level], "questions_url": self.url("questions")}

    def linked(self, findings: list[Finding]) -> list[Line]:
        is_writable = self.access.may_write("") and not (self.shown.revision or self.shown.in_force)
        return lines_of(self.responsibility, self.report, findings, is_writable=is_writable, as_of=self.shown.as_of)

    def context(self) -> dict[str, Any]:
        shared = {"access": self.access, "tab": "report", "report": self.report, "year": self.report.year}
        shared |= {"shown": self.shown, "pinned": f"?{urlencode(self.pinned)}" if self.pinned else ""}
        return shared | {"categories": self.categories}

    def render(self, request: Request, template: str, **context: Any) -> HttpResponse:
        return render(request, template, self.context() | context)


def with_report(
    request: Request, access: Access, year: int, tab: str, show: Callable[[Year], Any], revision: str = ""
) -> Any:
    """The revision that is asked for or stands, else the draft. With no report, a page that says why."""
    responsibility = access.require_year(year)
    try:
        shown = shown_report(responsibility, year, revision or query(request, "revision"))
    except NotReplayableError as error:
        context = {"access": access, "tab": tab, "year": year, "advice": str(error)}
        return render(request, "reports/annual/not_replayable.html", context, status=409)
    except NO_REPORT as error:
        faults = error.faults[:_FAULTS_SHOWN] if isinstance(error, InputError) else []
        records = records_for(responsibility, year, (fault.place for fault in faults))
        causes: list[tuple[object, object]] = [(fault, records.get(fault.place)) for fault in faults]
        context = {
            "access": access,
            "tab": tab,
            "year": year,
            "years": ship_years(access),
            "is_new": not access.ship.records.filter(table="log", is_withdrawn=False).exists(),
            "causes": causes or [(error, None)],
        }
        return render(request, "reports/annual/no_report.html", context, status=200 if tab else 409)
    return show(Year(access, shown))


def year_view(tab: str = "report", revision: str = "") -> Callable[[View], View]:
    """The view gets a `Year` in place of the IMO number and the year. A download has no tab."""

    def decorate(view: View) -> View:
        @ship_view()
        @wraps(view)
        def calculated(request: Request, access: Access, year: int, **path: Any) -> Any:
            return with_report(request, access, year, tab, lambda own: view(request, own, **path), revision)

        return calculated

    return decorate

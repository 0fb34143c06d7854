"""A page for each regime, and the steps from its sums down to the readings."""

from typing import Any

from django.http import HttpResponse

from fleet.web.views import Request, page_of
from mrv.regimes import Sum
from mrv.regimes.registry import regimes
from mrv.wording import METHODS
from reports.annual.regime_drilldown import OpenSum, regime_named
from reports.annual.views.base import Year, year_view
from reports.annual.views.figures import ROWS_SHOWN, entry_context, in_order, renumbered
from reports.cache.rows import ship_years
from reports.documents.emissions.regime_parts import log_words, regime_part
from reports.documents.tables import block_table
from reports.documents.wording import period_words


def regime_tabs(year: Year) -> list[dict[str, Any]]:
    """Each regime with its address, and its headlines or why it has none."""
    report = year.report
    return [
        {
            "regime": own,
            "url": year.url("regime", own.key),
            "headlines": report.outcomes[own.key].headlines if own.key in report.outcomes else (),
            "reason": report.not_covered.get(own.key),
            "standing": year.shown.regime_standings.get(own.key),
        }
        for own in regimes()
    ]


@year_view()
def regime(request: Request, year: Year, regime: str) -> HttpResponse:
    report, own = year.report, regime_named(regime)
    context = {
        "regime": own,
        "title": f"{own.title} {report.year}",
        "period": period_words(report.period),
        "years": ship_years(year.access),
        "regimes": regime_tabs(year),
        "reason": report.not_covered.get(own.key),
    }
    if outcome := report.outcomes.get(own.key):

        def link(cell: Any) -> str | None:
            return year.url("regime-figure", own.key, cell.opens) if isinstance(cell, Sum) else None

        checks = {finding.check for finding in outcome.findings}
        context |= {
            "tiles": [{"name": name, "value": str(value), "url": link(value)} for name, value in outcome.headlines],
            "tables": [block_table(block, link) for block in regime_part(report, own).blocks],
            "findings": year.linked([finding for finding in report.findings if finding.check in checks]),
            "log": log_words(report),
            **year.standing_context(own.key),
        }
    return year.render(request, "reports/annual/regime.html", **context)


def _trail(year: Year, regime: str, figure: str, opened: OpenSum) -> dict[str, Any]:
    own = opened.heading | {"title": opened.amounts.name, "url": year.url("regime-figure", regime, figure)}
    return {"regime": regime_named(regime), "figure": own}


@year_view()
def figure(request: Request, year: Year, regime: str, figure: str) -> HttpResponse:
    opened = OpenSum.of(year.report, regime, figure)
    legs = [leg | {"url": year.url("regime-leg", regime, figure, leg["kind"], leg["number"])} for leg in opened.legs()]
    context = {"total": opened.heading["total"], "page": page_of(request, legs, ROWS_SHOWN)}
    context |= year.standing_context(regime)
    return year.render(request, "reports/annual/figure.html", **context | _trail(year, regime, figure, opened))


@year_view()
def leg(request: Request, year: Year, regime: str, figure: str, kind: str, number: int) -> HttpResponse:
    if moved := renumbered(request, year, year.url("regime-figure", regime, figure)):
        return moved
    opened = OpenSum.of(year.report, regime, figure)
    found = opened.leg(year.find, kind, number)
    page = page_of(request, found["rows"], ROWS_SHOWN)
    entries = list(page) if opened.amounts.is_of_entries else [entry for row in page for entry in row["entries"]]
    for own in entries:
        own["url"] = year.url("regime-entry", regime, figure, own["entry"])
    context = {
        "is_of_entries": opened.amounts.is_of_entries,
        "has_negative": any(own["tonnes"] < 0 for own in entries),
        "page": page,
        "rows": page,
        "ends": in_order(found["ends"]),
        "methods": METHODS,
    }
    return year.render(request, "reports/annual/leg.html", **found | context | _trail(year, regime, figure, opened))


@year_view()
def entry(request: Request, year: Year, regime: str, figure: str, number: int) -> HttpResponse:
    if moved := renumbered(request, year, year.url("regime-figure", regime, figure)):
        return moved
    opened = OpenSum.of(year.report, regime, figure)
    found = opened.entry(year.find, number)
    leg_url = year.url("regime-leg", regime, figure, found["leg"]["kind"], found["leg"]["number"])
    context = entry_context(found) | _trail(year, regime, figure, opened)
    return year.render(request, "reports/annual/entry.html", leg_url=leg_url, **context)

"""A ship's page: its year on a timeline and in charts."""

from datetime import datetime
from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import redirect

from fleet.access import Access
from fleet.web.views import Request, page_of, query, ship_view
from mrv.findings import Finding
from mrv.law.ports import port_name
from mrv.projection import recorded_part
from mrv.regimes.calculation import MRV
from mrv.regimes.common.account import Account
from mrv.regimes.eu_mrv.breakdown import Selection
from mrv.times import spoken
from mrv.wording import Number
from reports.annual.drilldown import Row, all_legs, stops
from reports.annual.performance import Performance
from reports.annual.views.base import Year, with_report
from reports.annual.views.performance import performance_charts
from reports.annual.views.regimes import regime_tabs
from reports.cache.findings import needs_attention
from reports.cache.rows import ship_years
from reports.documents.charts import charts, series
from reports.documents.maps.drawing import voyage_map
from reports.frozen import figures_of

_NO_STOCK = "No stocktake or sounding is on record, so the stock is not known."
_FINDINGS_SHOWN, _LEGS_SHOWN, _LONGEST_NAME = 5, 25, 14
_DOUBTS_SHOWN = 20


def _newest_year(access: Access) -> int:
    if years := ship_years(access):
        return years[0]
    raise Http404


@ship_view()
def latest_report(request: Request, access: Access) -> HttpResponse:
    page = query(request, "then")
    return redirect(page if page in ("performance", "stays") else "report", access.ship.imo, _newest_year(access))


def asked_year(request: Request, access: Access) -> int:
    asked = query(request, "year")
    return int(asked) if asked.isdecimal() and len(asked) == 4 else _newest_year(access)


@ship_view()
def ship(request: Request, access: Access) -> HttpResponse:
    return with_report(request, access, asked_year(request, access), "overview", lambda own: _overview(request, own))


def _urgency(finding: Finding) -> tuple[bool, float, datetime]:
    return finding.severity == "error", finding.at_stake_t, finding.time or datetime.max


def _overview(request: Request, year: Year) -> HttpResponse:
    report, account = year.report, year.report.account
    alarms = [f for f in report.findings if needs_attention(f, report)]
    context = {
        "tab": "overview",
        "years": ship_years(year.access),
        "findings": year.linked(sorted(alarms, key=_urgency, reverse=True)[:_FINDINGS_SHOWN]),
        "finding_count": len(alarms),
    }
    if recorded_part(report.ledger, report.period):
        own = report.period.holds(report.ledger.intervals.start.to_numpy())
        context["logged_nm"] = report.ledger.intervals.distance_nm[own].sum()
        context["logged_t"] = report.ledger.entries.tonnes[own[report.ledger.entries.interval]].sum()
        context["has_records"] = True
        context |= year.standing_context(MRV)
        context["regimes"] = [own for own in regime_tabs(year) if own["headlines"]]
    if account and len(account.intervals):
        legs = [leg | {"url": year.url("leg", leg["kind"], leg["number"])} for leg in all_legs(report)]
        context |= {"tiles": tiles(year), "page": page_of(request, legs[::-1], _LEGS_SHOWN)}
        context |= _map(year)
        if not account.ledger.is_scheduled:  # a schedule does not say when its voyages were made
            context |= _charts(year, account, legs)
    return year.render(request, "reports/annual/ship.html", **context)


def tiles(year: Year) -> list[dict[str, Any]]:
    figures = year.report.mrv or {}
    shown = [
        ("CO₂", figures["co2_t"]["total"], "t", Selection("co2_t")),
        ("CO₂ equivalent", (figures["co2eq_t"] or {}).get("total"), "t", Selection("co2eq_t")),
        ("Fuel", figures["fuel_by_category_t"]["total"], "t", Selection("fuel_t")),
        ("Distance", figures["distance_nm"], "nm", Selection("distance_nm")),
        ("Time at sea", figures["time_at_sea_h"], "h", Selection("sea_h")),
        ("CO₂ per distance", figures["indicators"]["per_nm"]["co2_kg"], "kg/nm", Selection("co2_t", per="distance_nm")),
    ]
    return [
        {"name": name, "value": f"{Number(value, 1)}\u00a0{unit}", "url": year.url("figure", selection=selection)}
        for name, value, unit, selection in shown
        if value is not None
    ]


def _map(year: Year) -> dict[str, Any]:
    revision = year.shown.revision
    questions = figures_of(revision).get("questions", []) if revision else None
    drawn = voyage_map(year.report, lambda kind, number: year.url("leg", kind, number), questions)
    doubtful = drawn.doubtful if drawn else []
    return {
        "map": drawn,
        "doubtful_stays": [(stay, year.url("leg", *stay.page)) for stay in doubtful[:_DOUBTS_SHOWN]],
        "more_in_doubt": len(doubtful[_DOUBTS_SHOWN:]),
    }


def _span(leg: Row, categories: dict[str, str]) -> charts.Span:
    origin, destination = (port_name(leg[end]) or leg[end] or "?" for end in ("origin", "destination"))
    where = origin if leg["kind"] == "stay" else f"{origin} to {destination}"
    when = f"{spoken(leg['start'])} to {spoken(leg['end'])}"
    tip = f"{where}, {when}. {categories[leg['category']]}: {Number(leg['co2_t'], 1)} t CO₂"
    name = origin if len(origin) <= _LONGEST_NAME else leg["origin"]
    return charts.Span(leg["start"], leg["end"], leg["category"], leg["kind"] == "stay", name, tip, leg["url"])


def _stop(stop: Row, year: Year) -> charts.Span:
    name = port_name(stop["port"]) or stop["port"]
    tip = f"{name}, no port of call ({stop['reason']}), {spoken(stop['start'])} to {spoken(stop['end'])}"
    link = year.url("leg", "voyage", stop["voyage"])
    label = name if len(name) <= _LONGEST_NAME else stop["port"][:_LONGEST_NAME]
    return charts.Span(stop["start"], stop["end"], stop["category"], True, f"({label})", tip, link)


def _charts(year: Year, account: Account, legs: list[Row]) -> dict[str, Any]:
    period, names = account.period, year.categories
    (days, burnt_t), stock_t = series.fuel_by_day(account), series.stock_in_period(account)
    styles = charts.series_styles([*burnt_t, *stock_t])
    spans = [*(_span(leg, names) for leg in legs), *(_stop(stop, year) for stop in stops(year.report))]
    drawn = [
        (
            "CO₂ in scope by month (t)",
            charts.stacked_columns("CO₂ by month", *series.co2_by_month(account)),
            [(names[key], key) for key in charts.COLOURS],
        ),
        (
            "Fuel burnt each day, in scope or not (t)",
            charts.stacked_columns("Fuel by day", days, burnt_t, styles),
            [(fuel, styles[fuel]) for fuel in burnt_t],
        ),
        (
            "Fuel on board (t)",
            stock_t and charts.lines("Fuel on board", period, stock_t, styles),
            [(fuel, styles[fuel]) for fuel in stock_t],
        ),
    ]
    return {
        "timeline": charts.timeline(
            "Voyages and stays, as in the table below", period, sorted(spans, key=lambda span: span.start)
        ),
        "timeline_keys": [(names[key], key) for key in (*charts.COLOURS, "outside")],
        "charts": [{"title": title, "svg": svg, "keys": keys, "lack": _NO_STOCK} for title, svg, keys in drawn],
        "model_charts": performance_charts(year, Performance(year.access, year.with_all_records)),
    }

"""The fleet page: what needs attention."""

from dataclasses import dataclass
from typing import Any

from django.db.models import F, OrderBy, Q
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone

from fleet.models import Role, Ship
from fleet.web.views import Request, page_of, query
from mrv.doubt.questions import Level
from mrv.law import current_law
from mrv.projection import LEAST_RECORDED
from reports.cache.renewal import renew_results
from reports.cache.rows import FILTERS, SILENT_AFTER, awaiting_review, fleet_rows, fleet_totals, fleet_years
from reports.documents.standings import levels_words, standings_in, worst
from reports.overview.deadlines import coming_deadlines


@dataclass(frozen=True)
class _Column:
    key: str  # its name in the address
    title: str
    sort_fields: tuple[str, ...]
    is_number: bool = True


_COLUMNS = (
    _Column("name", "Ship", ("ship_name",), is_number=False),
    _Column("last", "Last report (UTC)", ("last_report",), is_number=False),
    _Column("filing", "Filing", ("filing",), is_number=False),
    _Column("findings", "Findings", ("errors", "warnings"), is_number=False),
    _Column("co2", "CO₂ (t)", ("co2_t",)),
    _Column("co2eq", "CO₂e (t)", ("co2eq_t",)),
    _Column("distance", "Distance (nm)", ("distance_nm",)),
    _Column("eu_ets", "EU ETS allowances", ("eu_ets_t",)),
    _Column("uk_ets", "UK ETS allowances", ("uk_ets_t",)),
    _Column("fueleu", "FuelEU balance (t)", ("fueleu_balance_t",)),
    _Column("cii", "CII", ("cii_rating",)),
)


def home(request: Request) -> HttpResponse:
    """Send an officer with one ship to its forms, and everybody else to the fleet."""
    if request.user.role == Role.OFFICER:
        ships = Ship.objects.visible_to(request.user)[:2]
        if len(ships) == 1:
            return redirect("board", ships[0].imo)
    return redirect("fleet")


def chosen_year(request: Request, years: list[int]) -> int:
    """Return the year that the query names, or the newest if it names none of `years`."""
    for year in years:
        if str(year) == query(request, "year"):
            return year
    return years[0]


def fleet(request: Request) -> HttpResponse:
    user = request.user
    is_verifier = user.role == Role.VERIFIER
    years = fleet_years(user)
    year = chosen_year(request, years)
    job = renew_results(user, year)
    rows = fleet_rows(user, year)
    totals = fleet_totals(rows)

    search = query(request, "q")
    rows = rows.filter(Q(ship_name__icontains=search) | Q(ship__imo__startswith=search))
    rows = rows.filter(FILTERS.get(query(request, "show"), Q()))
    columns = {column.key: column for column in _COLUMNS}
    if is_verifier:
        del columns["last"]
    sort = query(request, "sort")
    if sort.removeprefix("-") not in columns:
        sort = "name"
    order = _order(columns[sort.removeprefix("-")], is_descending=sort.startswith("-"))
    page = page_of(request, rows.order_by(*order, "ship_name", "ship__imo"))

    context = {
        "year": year,
        "years": years,
        "job": job if totals["due"] else None,
        "totals": totals,
        "heads": [_head(column, sort) for column in columns.values()],
        "page": page,
        "doubts": {row.pk: _doubt(row) for row in page},
        "in_review": awaiting_review(page, year) if is_verifier else (),
        "has_ets": year >= current_law().since("eu_ets.ships").year,
        "has_fueleu": year >= current_law().since("fueleu.reduction_pct").year,
        "is_running": year >= timezone.now().year,
        "least_days": LEAST_RECORDED.days,
        "today": timezone.now().date(),
        "deadlines": coming_deadlines(user, year),
        "silent_after_h": round(SILENT_AFTER.total_seconds() / 3600),
    }
    return render(request, "reports/overview/fleet.html", context)


def _doubt(row: Any) -> str:
    """Say which of a ship's regimes are not sound, with the reason for the worst. Say nothing if all are sound."""
    standings = standings_in({"standing": row.standings or {}, "standing_reasons": row.standing_reasons})
    if all(standing.level is Level.SOUND for standing in standings.values()):
        return ""
    return f"Standing: {levels_words(standings)}. {worst(standings.values()).reason}"


def _order(column: _Column, *, is_descending: bool) -> list[OrderBy]:
    return [OrderBy(F(name), descending=is_descending, nulls_last=True) for name in column.sort_fields]


def _head(column: _Column, sort: str) -> dict[str, Any]:
    """Return a column's head, with how it is sorted now and the `sort` that a click asks for."""
    ascending, descending = column.key, f"-{column.key}"
    if sort == ascending:
        state, next_sort = "ascending", descending
    elif sort == descending:
        state, next_sort = "descending", ascending
    elif column.is_number or column.key == "findings":
        state, next_sort = "", descending
    else:
        state, next_sort = "", ascending
    return {"title": column.title, "is_number": column.is_number, "state": state, "sort": next_sort}

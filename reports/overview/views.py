"""The fleet page: what needs attention."""

from typing import Any

from django.db.models import F, Q
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone

from fleet.models import Role, Ship
from fleet.web.views import Request, page_of, query
from mrv.doubt.questions import Level
from mrv.law import current_law
from mrv.projection import LEAST_RECORDED
from reports.cache.rows import SHOWN, SILENT_AFTER, awaiting_review, fleet_rows, fleet_totals, fleet_years
from reports.documents.standings import levels_words, standings_in, worst
from reports.overview.deadlines import coming_deadlines
from reports.results import renew_results

# The key in the address, the head, whether it is a number, and what it sorts by.
_COLUMNS = (
    ("name", "Ship", False, ("ship_name",)),
    ("last", "Last report (UTC)", False, ("last_report",)),
    ("filing", "Filing", False, ("filing",)),
    ("findings", "Findings", False, ("errors", "warnings")),
    ("co2", "CO₂ (t)", True, ("co2_t",)),
    ("co2eq", "CO₂e (t)", True, ("co2eq_t",)),
    ("distance", "Distance (nm)", True, ("distance_nm",)),
    ("eu_ets", "EU ETS allowances", True, ("eu_ets_t",)),
    ("uk_ets", "UK ETS allowances", True, ("uk_ets_t",)),
    ("fueleu", "FuelEU balance (t)", True, ("fueleu_balance_t",)),
    ("cii", "CII", True, ("cii_rating",)),
)


def home(request: Request) -> HttpResponse:
    ships = list(Ship.objects.visible_to(request.user)[:2]) if request.user.role == Role.OFFICER else []
    return redirect("board", ships[0].imo) if len(ships) == 1 else redirect("fleet")


def fleet(request: Request) -> HttpResponse:
    user, words, years = request.user, query(request, "q"), fleet_years(request.user)
    year = next((year for year in years if str(year) == query(request, "year")), years[0])
    job, rows = renew_results(user, year), fleet_rows(user, year)
    totals = fleet_totals(rows)
    found = rows.filter(
        Q(ship_name__icontains=words) | Q(ship__imo__startswith=words), SHOWN.get(query(request, "show"), Q())
    )
    columns = [column for column in _COLUMNS if column[0] != "last" or user.role != Role.VERIFIER]
    heads, order = _sorted_by(query(request, "sort"), columns)
    page = page_of(request, found.order_by(*order, "ship_name", "ship__imo"))
    context = {
        "year": year,
        "years": years,
        "job": job if totals["due"] else None,
        "totals": totals,
        "heads": heads,
        "page": page,
        "doubts": {row.pk: _doubt(row) for row in page},
        "in_review": awaiting_review(page, year) if user.role == Role.VERIFIER else (),
        "has_ets": year >= current_law().since("eu_ets.ships").year,
        "has_fueleu": year >= current_law().since("fueleu.reduction_pct").year,
        "is_running": year >= timezone.now().year,
        "least_days": LEAST_RECORDED.days,
        "today": timezone.now().date(),
        "deadlines": coming_deadlines(user, year),
        "silent_after_h": round(SILENT_AFTER.total_seconds() / 3600),
    }
    return render(request, "reports/fleet.html", context)


def _doubt(row: Any) -> str:
    """Which of a ship's regimes are not sound, and the reason of the worst. Empty if all are sound."""
    standings = standings_in({"standing": row.standings or {}, "standing_reasons": row.standing_reasons})
    if all(standing.level is Level.SOUND for standing in standings.values()):
        return ""
    return f"Standing: {levels_words(standings)}. {worst(standings.values()).reason}"


def _sorted_by(wanted: str, columns: list[Any]) -> tuple[list[dict[str, Any]], list[Any]]:
    wanted = wanted if wanted.removeprefix("-") in (key for key, *_ in columns) else "name"
    heads, order = [], []
    for key, title, is_number, fields in columns:
        state = {key: "ascending", f"-{key}": "descending"}.get(wanted, "")
        largest_first = state == "ascending" or (not state and (is_number or key == "findings"))
        heads.append(
            {"title": title, "is_number": is_number, "state": state, "sort": f"-{key}" if largest_first else key}
        )
        if state:
            order = [(F(name).asc if state == "ascending" else F(name).desc)(nulls_last=True) for name in fields]
    return heads, order

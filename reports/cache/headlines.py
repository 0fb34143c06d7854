"""The regimes' figures in a stored result, and a fleet's sums of them."""

from datetime import datetime
from typing import Any

from django.db.models import Count, Q, Sum
from django.db.models.functions import Coalesce

from fleet.clock import aware, utc_now
from mrv.doubt.questions import Level
from mrv.projection import projected, recorded_part
from mrv.regimes.cii.rating import RATINGS
from mrv.report import Report
from mrv.times import Period
from reports.documents.standings import ShipsInDoubt, Standings

# A result's field, and where report.json has it.
_SUMS = {
    "eu_ets_t": ("eu_ets", "surrender_t"),
    "uk_ets_t": ("uk_ets", "surrender_t"),
    "fueleu_balance_t": ("fueleu", "balance_t"),
}
_STORED = _SUMS | {f"cii_{name}": ("cii", name) for name in ("attained", "required", "rating")}
REGIME_FIGURES = (*_STORED, "not_covered", "recorded_until", "standings", "standing_reasons")
# Which of `fleet_rows` have a figure in each regime's total.
_IN_TOTAL = {
    "mrv": Q(co2_t__isnull=False),
    "eu_ets": Q(eu_ets_t__isnull=False),
    "uk_ets": Q(uk_ets_t__isnull=False),
    "fueleu": Q(fueleu_balance_t__isnull=False, is_given_up=False),
    "cii": Q(cii_rating__in=list(RATINGS)),
}
PROJECTIONS = tuple(f"projected_{name}" for name in _SUMS)


def headlines(figures: dict[str, Any]) -> dict[str, Any]:
    """From report.json, which a frozen revision keeps."""
    own = figures["mrv"]
    return {
        "co2_t": own["co2_t"]["total"],
        "co2eq_t": own["co2eq_t"]["total"] if own["co2eq_t"] else None,
        "fuel_t": own["fuel_by_category_t"]["total"],
        "distance_nm": own["distance_nm"],
    }


def regime_figures(figures: dict[str, Any]) -> dict[str, Any]:
    """From report.json, which a frozen revision keeps."""
    found = {name: (figures.get(regime) or {}).get(key) for name, (regime, key) in _STORED.items()}
    return found | {"cii_rating": found["cii_rating"] or "", "not_covered": figures["not_covered"]}


def standing_fields(standings: Standings) -> dict[str, Any]:
    return {
        "standings": {regime: standing.level.value for regime, standing in standings.items()},
        "standing_reasons": {regime: standing.reason for regime, standing in standings.items()},
    }


def projections(report: Report) -> dict[str, Any]:
    recorded = recorded_part(report.ledger, report.period)
    found: dict[str, Any] = {"recorded_until": recorded and aware(recorded.end)}
    for name, (regime, key) in _SUMS.items():
        section = report.outcomes[regime].figures if regime in report.outcomes else {}
        # A scheme may begin within the year.
        period = Period(*map(_time, section["period"].values())) if "period" in section else report.period
        found[f"projected_{name}"] = projected(section.get(key), period, recorded, utc_now())
    return found


def _time(stamp: str) -> datetime:
    return datetime.fromisoformat(stamp).replace(tzinfo=None)


def regime_totals() -> dict[str, Any]:
    """Aggregates over `fleet_rows`. A ship with no projection counts in a projected total with its figure to date."""
    totals: dict[str, Any] = {f"rated_{letter}": Count("pk", filter=Q(cii_rating=letter)) for letter in RATINGS}
    totals["rated"] = Count("pk", filter=Q(cii_rating__in=list(RATINGS)))
    for name in _SUMS:
        # The company that has a ship on 31 December answers for the whole year's FuelEU balance.
        counts = Q(is_given_up=False) if name == "fueleu_balance_t" else Q()
        totals[f"total_{name}"] = Sum(name, filter=counts)
        totals[f"total_projected_{name}"] = Sum(Coalesce(f"projected_{name}", name), filter=counts)
        totals[f"with_projected_{name}"] = Count(f"projected_{name}", filter=counts)
    for regime, is_counted in _IN_TOTAL.items():
        for level in (Level.DOUBTFUL, Level.UNUSABLE):
            totals[f"{level}_{regime}"] = Count("pk", filter=is_counted & Q(**{f"standings__{regime}": level.value}))
    return totals


def shown_totals(totals: dict[str, Any]) -> dict[str, Any]:
    """With the `ratings` and the ships `in_doubt`, and no projected total where no ship has a projection."""
    none = {f"total_{name}": None for name in PROJECTIONS if not totals[f"with_{name}"]}
    in_doubt = {
        regime: ShipsInDoubt(totals[f"doubtful_{regime}"], totals[f"unusable_{regime}"]) for regime in _IN_TOTAL
    }
    return totals | none | {"ratings": {letter: totals[f"rated_{letter}"] for letter in RATINGS}, "in_doubt": in_doubt}

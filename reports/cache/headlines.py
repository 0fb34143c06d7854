"""The regimes' figures in a stored result, and a fleet's sums of them."""

from typing import Any

from django.db.models import Count, Q, Sum
from django.db.models.functions import Coalesce

from fleet.clock import aware, utc_now
from mrv.doubt.questions import Level
from mrv.projection import projected, recorded_part
from mrv.regimes.cii.rating import RATINGS
from mrv.regimes.common.sections import time_of
from mrv.report import Report
from mrv.report_json import ReportFigures
from mrv.times import Period
from reports.documents.standings import ShipsInDoubt, Standings

_SUMS = ("eu_ets_t", "uk_ets_t", "fueleu_balance_t")
_CII = ("cii_attained", "cii_required", "cii_rating")
REGIME_FIGURES = (*_SUMS, *_CII, "not_covered", "recorded_until", "standings", "standing_reasons")
# These select the `fleet_rows` that have a figure in each regime's total.
_IN_TOTAL = {
    "mrv": Q(co2_t__isnull=False),
    "eu_ets": Q(eu_ets_t__isnull=False),
    "uk_ets": Q(uk_ets_t__isnull=False),
    "fueleu": Q(fueleu_balance_t__isnull=False, is_given_up=False),
    "cii": Q(cii_rating__in=list(RATINGS)),
}
PROJECTIONS = tuple(f"projected_{name}" for name in _SUMS)


def headlines(report_json: ReportFigures) -> dict[str, Any]:
    """Read a result's EU MRV figures from report.json, which is all that a submitted revision may have left."""
    section = report_json["mrv"]
    if section is None:
        return {}
    return {
        "co2_t": section["co2_t"]["total"],
        "co2eq_t": section["co2eq_t"]["total"] if section["co2eq_t"] else None,
        "fuel_t": section["fuel_by_category_t"]["total"],
        "distance_nm": section["distance_nm"],
    }


def regime_figures(report_json: ReportFigures) -> dict[str, Any]:
    """Read a result's figures of the other regimes from report.json. An older release's may lack a section."""
    fields: dict[str, Any] = dict.fromkeys((*_SUMS, *_CII))
    fields |= {"cii_rating": "", "not_covered": report_json["not_covered"]}
    eu_ets, uk_ets = report_json.get("eu_ets"), report_json.get("uk_ets")
    fueleu, cii = report_json.get("fueleu"), report_json.get("cii")
    if eu_ets:
        fields["eu_ets_t"] = eu_ets["surrender_t"]
    if uk_ets:
        fields["uk_ets_t"] = uk_ets["surrender_t"]
    if fueleu:
        fields["fueleu_balance_t"] = fueleu["balance_t"]
    if cii:
        fields |= {"cii_attained": cii["attained"], "cii_required": cii["required"], "cii_rating": cii["rating"] or ""}
    return fields


def standing_fields(standings: Standings) -> dict[str, Any]:
    return {
        "standings": {regime: standing.level.value for regime, standing in standings.items()},
        "standing_reasons": {regime: standing.reason for regime, standing in standings.items()},
    }


def projections(report: Report) -> dict[str, Any]:
    """Return how far the log reaches, and what each sum may come to by the end of the year."""
    recorded = recorded_part(report.ledger, report.period)
    report_json = report.figures()
    sums = regime_figures(report_json)
    periods = dict.fromkeys(_SUMS, report.period)
    # A trading system may begin within the year.
    for name, section in (("eu_ets_t", report_json["eu_ets"]), ("uk_ets_t", report_json["uk_ets"])):
        if section:
            periods[name] = Period(time_of(section["period"]["start"]), time_of(section["period"]["end"]))
    fields: dict[str, Any] = {"recorded_until": recorded and aware(recorded.end)}
    for name in _SUMS:
        fields[f"projected_{name}"] = projected(sums[name], periods[name], recorded, utc_now())
    return fields


def regime_totals() -> dict[str, Any]:
    """Return aggregates over `fleet_rows`.

    A ship with no projection counts in a projected total with its figure to date.
    """
    totals: dict[str, Any] = {f"rated_{letter}": Count("pk", filter=Q(cii_rating=letter)) for letter in RATINGS}
    totals["rated"] = Count("pk", filter=Q(cii_rating__in=list(RATINGS)))
    for name in _SUMS:
        # The company that has a ship on 31 December owes the whole year's FuelEU balance.
        is_counted = Q(is_given_up=False) if name == "fueleu_balance_t" else Q()
        totals[f"total_{name}"] = Sum(name, filter=is_counted)
        totals[f"total_projected_{name}"] = Sum(Coalesce(f"projected_{name}", name), filter=is_counted)
        totals[f"with_projected_{name}"] = Count(f"projected_{name}", filter=is_counted)
    for regime, is_counted in _IN_TOTAL.items():
        for level in (Level.DOUBTFUL, Level.UNUSABLE):
            totals[f"{level}_{regime}"] = Count("pk", filter=is_counted & Q(**{f"standings__{regime}": level.value}))
    return totals


def shown_totals(aggregates: dict[str, Any]) -> dict[str, Any]:
    """Add the `ratings` and the ships `in_doubt`, and blank each projected total to which no ship has a projection."""
    totals = dict(aggregates)
    for name in PROJECTIONS:
        if not totals[f"with_{name}"]:
            totals[f"total_{name}"] = None
    totals["ratings"] = {letter: totals[f"rated_{letter}"] for letter in RATINGS}
    totals["in_doubt"] = {
        regime: ShipsInDoubt(totals[f"doubtful_{regime}"], totals[f"unusable_{regime}"]) for regime in _IN_TOTAL
    }
    return totals

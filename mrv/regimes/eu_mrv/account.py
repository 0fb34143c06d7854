"""The ledger's rows for one reporting period, each with its category and its gases."""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
import pandas as pd

from mrv.arrays import Array, divide, totals
from mrv.findings import Finding
from mrv.frames import among, array_of, firsts, names_of, where, widened
from mrv.law import Law
from mrv.law.territory import outermost_region
from mrv.ledger import Ledger, cargo_measures
from mrv.ledger.schedule import by_schedule, routes_in
from mrv.regimes.common.emissions import with_gases_by_plan
from mrv.regimes.eu_mrv import scope
from mrv.regimes.eu_mrv.exemption import Exemption, assess_exemption
from mrv.times import Period


@dataclass(frozen=True)
class Account:
    """The tables hold the period's rows, those outside the scope included, by their index in the ledger."""

    ledger: Ledger
    law: Law
    period: Period
    warming: dict[str, float]
    exemption: Exemption
    intervals: pd.DataFrame
    entries: pd.DataFrame
    voyages: pd.DataFrame
    stays: pd.DataFrame
    findings: tuple[Finding, ...]

    @cached_property
    def reported(self) -> pd.DataFrame:
        """The entries in scope."""
        return in_scope(self.entries)

    @cached_property
    def reported_intervals(self) -> pd.DataFrame:
        return in_scope(self.intervals)

    @property
    def gases(self) -> list[str]:
        """The columns of gases that this year reports."""
        return [f"{gas}_t" for gas in self.warming] + (["co2eq_t"] if len(self.warming) > 1 else [])


def in_scope(table: pd.DataFrame) -> pd.DataFrame:
    return where(table, array_of(table, "category") != scope.OUTSIDE)


def open_account(ledger: Ledger, period: Period, law: Law) -> Account:
    """Raises NotCoveredError for a ship that the regulation leaves out in that year."""
    ship, year = ledger.records.ship, Period.of_year(period.start.year)
    day = year.start.date()
    scope.require_coverage(ship, law, day)
    findings: list[Finding] = []
    routes = routes_in(ledger.records, year, findings)
    exemption = assess_exemption(ledger, routes, year, law)
    if exemption.applied:
        ledger = by_schedule(ledger, routes, period)

    of_voyage = scope.voyage_categories(ledger, law)
    intervals = widened(ledger.intervals, category=scope.interval_categories(ledger, of_voyage, law))
    intervals = _with_work(where(intervals, scope.in_period(ledger, period, law)))
    warming = law.value("eu_mrv.gases", day)
    entries = where(ledger.entries, np.isin(array_of(ledger.entries, "interval"), intervals.index.to_numpy()))
    entries = _weighted(with_gases_by_plan(entries, ledger, law, day, warming), intervals, ledger)

    amounts = ["tonnes", *(f"{gas}_t" for gas in warming), "co2eq_t", "estimated_t"]
    voyages = _summed(widened(ledger.voyages, category=of_voyage), "voyage", intervals, entries, amounts)
    stays = _summed(ledger.stays, "stay", intervals, entries, amounts)
    in_a_stay = np.flatnonzero(array_of(intervals, "stay") >= 0)
    first = in_a_stay[firsts(array_of(intervals, "stay")[in_a_stay])]
    stays = widened(
        stays,
        category=array_of(intervals, "category")[first],
        voyage=array_of(intervals, "voyage")[first],
        region=list(map(cache(lambda port: outermost_region(port, day, law) or ""), array_of(stays, "port"))),
    )
    return Account(ledger, law, period, warming, exemption, intervals, entries, voyages, stays, tuple(findings))


def _with_work(intervals: pd.DataFrame) -> pd.DataFrame:
    """Time in a port of call adds no distance and no transport work."""
    sailing = array_of(intervals, "voyage") >= 0
    voyage_nm = np.where(sailing, array_of(intervals, "distance_nm"), 0.0)
    work = {f"work_{name}": array_of(intervals, f"cargo_{name}") * voyage_nm for name in cargo_measures(intervals)}
    ice_nm = np.where(sailing, array_of(intervals, "ice_nm"), np.nan)
    return widened(intervals, ice_nm=ice_nm, voyage_nm=voyage_nm, laden=sailing & scope.is_laden(intervals), **work)


def _weighted(entries: pd.DataFrame, intervals: pd.DataFrame, ledger: Ledger) -> pd.DataFrame:
    """Adds each entry's category, and the share of it that was burnt at berth, laden, or for passengers."""
    at = np.searchsorted(intervals.index.to_numpy(), array_of(entries, "interval"))

    def of(name: str) -> np.ndarray:
        return array_of(intervals, name)[at]

    main_engines = [name for name, source in ledger.sources.items() if source.kind == "main_engine"]
    is_propelling = among(array_of(entries, "consumer"), main_engines) & (of("distance_nm") > 0)
    moving = np.where(is_propelling, 1.0, divide(of("manoeuvring_h"), of("hours")))
    weights = {name: of(name) for name in ("category", "laden", "passenger_share") if name in intervals}
    return widened(
        entries,
        **weights,
        berth_share=np.where(weights["category"] == scope.IN_PORT, 1 - moving, 0.0),
        estimated_t=np.where(array_of(entries, "estimate"), array_of(entries, "tonnes"), 0.0),
    )


def _summed(
    spans: pd.DataFrame, key: str, intervals: pd.DataFrame, entries: pd.DataFrame, amounts: list[str]
) -> pd.DataFrame:
    """The voyages or stays that have a part in the period, with that part's sums."""
    held = np.unique(array_of(intervals, key))
    held = held[held >= 0]

    def sums(table: pd.DataFrame, *names: str) -> dict[str, Array]:
        span, size = array_of(table, key), int(held.max(initial=-1)) + 1
        columns = {name: array_of(table, name, np.float64) for name in names}
        return {name: totals(span, np.where(np.isnan(own), 0.0, own), size)[held] for name, own in columns.items()}

    work = [name for name in names_of(intervals) if name.startswith("work_")]
    gaps = sums(intervals, "distance_estimate", "cargo_estimate") | sums(entries, "estimate")
    return widened(
        spans.take(held),
        **sums(intervals, "hours", "sea_h", "voyage_nm", *work),
        **sums(entries, *amounts),
        has_gap=np.any(list(gaps.values()), axis=0),
    )

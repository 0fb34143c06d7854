"""The UK emissions trading scheme: voyages between UK ports of call, and all time in those ports."""

from dataclasses import dataclass
from datetime import date, datetime, time
from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd

from mrv.arrays import Array, Indices
from mrv.blocks import Block, Cell
from mrv.findings import Finding, catalogue
from mrv.frames import array_of, where, widened
from mrv.itinerary.tables import Reason
from mrv.law import Law
from mrv.ledger import Ledger
from mrv.records.settings.ship import Ship
from mrv.regimes import Amounts, Basis, NotCoveredError, Outcome, Regime
from mrv.regimes.common.calls import voyages_between
from mrv.regimes.common.emissions import with_gases_by_plan
from mrv.regimes.common.time_shares import burnt_share
from mrv.regimes.common.trading_tables import Sums, fuel_block, gas_heads, proof_blocks, warming_words
from mrv.regimes.common.zero_rating import ZeroRating, fuel_lines, zero_rated_notes, zero_rating
from mrv.regimes.eu_ets.deadlines import named_deadlines
from mrv.regimes.eu_ets.figures import gas_totals
from mrv.regimes.eu_ets.steps import with_co2eq
from mrv.regimes.eu_mrv.deadlines import Deadline
from mrv.times import Period, spoken, stamp
from mrv.wording import Number

CATEGORIES = {
    "domestic": "Between UK ports",
    "northern_ireland": "Between Great Britain and Northern Ireland",
    "in_port": "Within UK ports",
}
_DOMESTIC, _NORTHERN_IRELAND, _IN_PORT = range(3)
_STEPS = {
    "emitted": ("Emissions covered", "Fuel times its factor, or the gas as measured, for the time in the scheme."),
    "after_claim": ("After zero-rated fuel", "The emissions, less the CO₂ of certified fuel that the plan claims."),
    "surrender": ("To surrender", "The emissions after zero-rated fuel, times the share of their voyage or stay."),
}


@dataclass(frozen=True)
class _Rows:
    """The entries covered, each for its time in the scheme."""

    index: pd.Index
    category: Indices
    fuel_line: Indices
    tonnes: Array
    zero: ZeroRating
    steps: dict[str, dict[str, Array]]


def deadlines(year: int, law: Law) -> list[Deadline]:
    names = {"report": f"Verified UK ETS report for {year}", "surrender": f"UK ETS allowances for {year} surrendered"}
    return named_deadlines(law.find("uk_ets.deadlines", date(year, 12, 31)), year, names)


def calculate(basis: Basis) -> Outcome:
    law, account, begins = basis.law, basis.account, basis.law.since("uk_ets.ships")
    period = basis.period.overlap(Period(datetime.combine(begins, time.min), datetime.max))
    if period is None:
        raise NotCoveredError(f"The UK ETS covers ships from {begins.day} {begins:%B %Y}.")
    day = max(date(period.start.year, 1, 1), begins)
    _require_coverage(basis.ship, law, day)
    warming, shares = law.value("uk_ets.gases", day), law.value("uk_ets.scope", day)

    ledger = account.ledger if account else basis.ledger
    entries = account.entries if account else ledger.entries
    category = _categories(ledger, law.value("uk_ets.ports", day))[array_of(entries, "interval")]
    within = burnt_share(basis, entries, period)
    covered = (category >= 0) & (within > 0)
    entries, category, within = where(entries, covered), category[covered], within[covered]
    if account is None:
        entries = with_gases_by_plan(entries, ledger, law, day, warming)
    entries = widened(entries, tonnes=array_of(entries, "tonnes") * within)

    zero, findings = _claim(basis, entries, within, law.value("uk_ets.zero_rated", day))
    emitted_t = {gas: array_of(entries, f"{gas}_t") * within for gas in warming}
    claimed_t = emitted_t | {"co2": emitted_t["co2"] * (1 - zero.share)}
    share = np.array([shares[name] for name in CATEGORIES])[category]
    stages = emitted_t, claimed_t, {gas: tonnes * share for gas, tonnes in claimed_t.items()}
    steps = {step: with_co2eq(gases_t, warming) for step, gases_t in zip(_STEPS, stages, strict=True)}
    line, fuels = fuel_lines(basis, entries, zero.share, warming)
    figures = {
        "surrender_t": float(steps["surrender"]["co2eq"].sum()),
        "period": {"start": stamp(period.start), "end": stamp(period.end)},
        "warming_potentials": dict(warming),
        "steps": {step: gas_totals(gases_t) for step, gases_t in steps.items()},
        "categories": {
            name: {
                "share": shares[name],
                "emitted_t": float(steps["after_claim"]["co2eq"][category == number].sum()),
                "surrender_t": float(steps["surrender"]["co2eq"][category == number].sum()),
            }
            for number, name in enumerate(CATEGORIES)
        },
        "fuels": fuels,
        "zero_rated": zero_rated_notes(basis, entries, zero),
    }
    rows = _Rows(entries.index, category, line, array_of(entries, "tonnes"), zero, steps)
    tables = cache(lambda: _tables(rows, figures, period))
    headlines = [("UK allowances to surrender (t CO₂e)", Number(float(steps["surrender"]["co2eq"].sum())))]
    by_interval = partial(ledger.by_interval, entries, steps["surrender"]["co2eq"])
    return Outcome(figures, ledger, lambda: tables()[0], lambda: tables()[1], headlines, findings, by_interval)


def _require_coverage(ship: Ship, law: Law, day: date) -> None:
    rule = law.provision("uk_ets.ships", day)
    for reason in (ship.excluded_as, ship.plan.uk_ets_exclusion):
        if reason in rule.value["excluded"]:
            raise NotCoveredError(f"The UK ETS does not cover this ship: it is excluded as {reason} ({rule.source}).")
    if ship.type in rule.value["never"]:
        raise NotCoveredError(f"The UK ETS does not cover a ship of this type in {day.year} ({rule.source}).")
    if ship.gross_tonnage < rule.value["least_gt"]:
        raise NotCoveredError(
            f"The UK ETS covers ships of {rule.value['least_gt']} GT and above; "
            f"this one has {ship.gross_tonnage:g} GT ({rule.source})."
        )


def _categories(ledger: Ledger, ports: dict[str, Any]) -> Indices:
    """Each interval's place in CATEGORIES, or -1."""
    stays, stay, prefix = ledger.stays, array_of(ledger.intervals, "stay"), ports["prefix"]
    in_uk = np.array([port[:2] == prefix for port in stays.port.tolist()], bool)
    # The EU's transhipment ports are ports of call here. Where the records end in a UK port, no fuel is left out.
    is_call = array_of(stays, "cargo_call") | (in_uk & (array_of(stays, "reason", object) == Reason.PARTLY_RECORDED))
    voyages, voyage = voyages_between(ledger, is_call)

    def category(*ends: str) -> int:
        if any(port[:2] != prefix for port in ends):
            return -1
        # A bare country code could be on either side, and so earns no reduction.
        crosses = prefix not in ends and sum(port in ports["northern_ireland"] for port in ends) == 1
        return _NORTHERN_IRELAND if crosses else _DOMESTIC

    of_voyage = np.array([*map(cache(category), voyages.origin.tolist(), voyages.destination.tolist()), -1])
    return np.where(voyage >= 0, of_voyage[voyage], np.append(np.where(in_uk, _IN_PORT, -1), -1)[stay])


def _claim(
    basis: Basis, entries: pd.DataFrame, within: Array, rule: dict[str, Any]
) -> tuple[ZeroRating, list[Finding]]:
    found = zero_rating(basis, entries, rule)
    tonnes = found.tonnes * within[found.row]
    if basis.ship.plan.claim_uk_eligible_fuel:
        return ZeroRating(found.share, found.is_renewable, found.row, found.note, tonnes), []
    message = (
        f"{tonnes.sum():.1f} t of certified fuel was burnt in the UK ETS, and its CO₂ is counted. If it is eligible "
        "there, set claim_uk_eligible_fuel in the plan."
    )
    nothing = ZeroRating(np.zeros(len(entries)), found.is_renewable, found.row[:0], found.note[:0], tonnes[:0])
    return nothing, [Finding(catalogue.UK_ETS_CLAIM, "note", message, at_stake_t=float(tonnes.sum()))] * bool(
        len(tonnes)
    )


def _tables(rows: _Rows, figures: dict[str, Any], period: Period) -> tuple[list[Block], dict[str, Amounts]]:
    sums, warming = Sums(rows.index), figures["warming_potentials"]
    steps = [
        (name, *sums.of_gases(step.replace("_", "-"), name.lower(), rows.steps[step], rule))
        for step, (name, rule) in _STEPS.items()
    ]
    note = f"From {spoken(period.start)} to {spoken(period.end)} UTC. {warming_words(warming)}"

    def cells(key: str, name: str, share: Any) -> list[Cell]:
        return [
            sums.of(f"{step}-{key}".replace("_", "-"), f"{title}: {name}", rows.steps[step]["co2eq"] * share, rule)
            for step, (title, rule) in list(_STEPS.items())[1:]
        ]

    categories: list[tuple[Cell, ...]] = [
        (name, Number(figures["categories"][key]["share"] * 100, 0), *cells(key, name, rows.category == number))
        for number, (key, name) in enumerate(CATEGORIES.items())
    ]
    categories.append(("Total", None, *cells("all", "all", 1.0)))
    heads = ("", "Share (%)", "Emitted (t CO₂e)", "To surrender (t CO₂e)")
    blocks = [
        Block("Emissions and allowances", steps, ("", *gas_heads(warming)), note, has_total=True),
        Block("Voyages and ports", categories, heads, "International voyages are not covered.", has_total=True),
        fuel_block(sums, figures["fuels"], rows.fuel_line, rows.tonnes, rows.zero.share, list(warming)),
        *proof_blocks(sums, figures["zero_rated"], rows.zero),
    ]
    return blocks, sums.amounts


REGIME = Regime("uk_ets", "UK ETS", 30, calculate)

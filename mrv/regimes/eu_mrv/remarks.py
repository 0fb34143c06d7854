"""Findings on the report as a whole: what it had to assume, and what it lacks."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from mrv.errors import quoted
from mrv.findings import Finding, catalogue
from mrv.frames import Row, among, array_of, first_of_each, rows_where
from mrv.ledger.accounting.allocation import LOG
from mrv.ledger.accounting.settlement import planned_method
from mrv.ledger.factors import FactorTable
from mrv.ledger.measuring.boil_off import CTMS
from mrv.records.cargo_kinds import cargo_methods
from mrv.records.settings.versions import in_force
from mrv.regimes.eu_mrv import scope
from mrv.regimes.eu_mrv.account import Account
from mrv.times import Period, moment, spoken


def report_remarks(account: Account, figures: dict[str, Any]) -> Iterator[Finding]:
    yield from account.findings
    yield from _on_particulars(account, figures)
    yield from _on_versions(account)
    yield from _on_methods(account, figures)
    yield from _on_factors(account)
    yield from _on_exemption(account)
    if not account.exemption.applied:
        yield from _on_open_voyages(account)
    yield from _on_period_ends(account)


def _on_particulars(account: Account, figures: dict[str, Any]) -> Iterator[Finding]:
    ship = account.ledger.records.ship
    wanted = {
        "the owner": ship.owner.name,
        "the company": ship.company.name,
        "a contact": ship.contact.name or ship.contact.title,
        "the verifier": ship.verifier.name,
        "the port of registry": ship.port_of_registry or ship.home_port,
    }
    if missing := [name for name, value in wanted.items() if not value]:
        yield Finding(
            catalogue.PARTICULARS_MISSING,
            "note",
            f"ship.toml does not give {', '.join(missing)}. Add them before filing.",
        )
    efficiency = figures["technical_efficiency"]
    if efficiency["lacks_input"]:
        yield Finding(
            catalogue.TECHNICAL_EFFICIENCY, "warning", f"No technical efficiency is reported: {efficiency['basis']}."
        )
    allowed = account.law.value("eu_mrv.cargo", account.period.start.date())[ship.type]
    method = cargo_methods(ship, account.law)[ship.type == "ro_pax_ship"]
    if method not in allowed:
        message = f"The plan counts cargo by {method}; for this type of ship the law asks for {' or '.join(allowed)}."
        yield Finding(catalogue.CARGO_METHOD, "warning", message)
    if ship.type == "ro_pax_ship" and not ship.plan.ropax_split:
        message = (
            f"The plan does not say how to split passengers from freight; it is done by {figures['ropax']['method']}."
        )
        yield Finding(catalogue.ROPAX_SPLIT, "note", message)


def _on_versions(account: Account) -> Iterator[Finding]:
    entries = [version.entry for version in account.ledger.records.versions]
    for entry, period in in_force(entries, account.period)[:1]:
        if (account.reported_intervals.start < min(entry.start, period.end)).any():
            message = (
                f"No version of the plan is in force before {spoken(entry.start)}. That time is computed under "
                f"version {entry.number}."
            )
            yield Finding(catalogue.PLAN_VERSION, "note", message)


def _on_methods(account: Account, figures: dict[str, Any]) -> Iterator[Finding]:
    ledger, entries = account.ledger, account.reported
    by_log = (array_of(entries, "method") == LOG) & ~array_of(entries, "estimate")
    for fuel in sorted(set(array_of(entries, "fuel")[by_log])):
        own = by_log & (array_of(entries, "fuel") == fuel)
        plans, consumers, tonnes, start, end = (
            array_of(entries, name)[own] for name in ("plan", "consumer", "tonnes", "start", "end")
        )
        planned = {
            planned_method(ledger.plans[plan].records, ledger.fuels, ledger.plans[plan].sources[name], fuel)
            for plan, name in set(zip(plans.tolist(), consumers, strict=True))
        }
        if planned == {""}:
            message = "Method A cannot measure cargo used as fuel, so the log's LNG stands. Set boil_off in the plan."
            yield Finding(catalogue.BOIL_OFF_METHOD, "warning", message)
            continue
        lacking = "survey, as in port" if planned == {CTMS} else f"readings for method {' or '.join(sorted(planned))}"
        message = (
            f"{tonnes.sum():.1f} t of {fuel} between {spoken(start.min())} and "
            f"{spoken(end.max())} has no "
            f"{lacking}. The log's figures stand, as worked out on board."
        )
        yield Finding(catalogue.LOG_FIGURES_STAND, "note", message)
    for method in sorted({row["method"] for row in figures["methods"] if row["uncertainty_pct"] is None}):
        message = f"Method {method} has no default uncertainty. State it in [plan.uncertainty_pct]."
        yield Finding(catalogue.UNCERTAINTY_MISSING, "warning", message, subject=method)
    if len(entries) and (array_of(account.voyages, "category") != scope.OUTSIDE).any():
        burning = set(array_of(account.entries, "consumer").tolist())
        for name, source in ledger.sources.items():
            if source.kind in ("main_engine", "auxiliary_engine") and name not in burning:
                message = (
                    f"No fuel at all is on record for {quoted(name)}. Check that its figures or readings are there."
                )
                yield Finding(catalogue.SOURCE_WITHOUT_FUEL, "warning", message, subject=name)


def _on_factors(account: Account) -> Iterator[Finding]:
    used = account.reported
    gases = (fuel for fuel in set(array_of(used, "fuel").tolist()) if account.ledger.fuels[fuel].form == "methane")
    slipping = among(array_of(used, "fuel"), gases) & np.isnan(array_of(used, "measured_ch4_t"))
    for row in (Row(used, at) for at in first_of_each(used, slipping, "fuel", "consumer", "plan")):
        own = account.ledger.plans[row.plan]
        factors = FactorTable(account.law, own.records.ship.plan, account.period.start.date())
        if factors.slip_is_in_doubt(row.fuel, own.sources[row.consumer]):
            message = (
                f"{quoted(row.consumer)} burns {row.fuel} and has no LNG engine class, so its slip is taken as "
                f"{row.slip_pct:g} %. Give its class, or a certified slip."
            )
            yield Finding(catalogue.SLIP_CLASS, "warning", message, subject=row.consumer)


def _on_exemption(account: Account) -> Iterator[Finding]:
    exemption = account.exemption
    if exemption.claimed and not exemption.eligible:
        message = f"The plan claims the exemption of Article 9(2), which the ship does not have: {exemption.reason}."
        yield Finding(catalogue.PER_VOYAGE_EXEMPTION, "error", message)
    elif exemption.claimed and not exemption.applied:
        message = (
            "The plan claims the exemption of Article 9(2). With no schedule for the year, the log's voyages are used."
        )
        yield Finding(catalogue.PER_VOYAGE_EXEMPTION, "note", message)


def _on_open_voyages(account: Account) -> Iterator[Finding]:
    voyages, year = account.voyages, account.period.start.year
    for voyage in rows_where(voyages, np.isnat(array_of(voyages, "departure"))):
        origin = f"from {voyage.origin}" if voyage.origin else "from an EEA port, as none is named"
        message = f"The records open on {spoken(voyage.start)} in mid-voyage. It is taken to come {origin}."
        if not _splits_voyages(account, year):
            message += f" If it began before {year}, it belongs to that year's report: add its Departure."
        yield Finding(catalogue.VOYAGE_START_UNKNOWN, "warning", message)
    for voyage in rows_where(voyages, np.isnat(array_of(voyages, "arrival"))):
        bound = f"to {voyage.destination}" if voyage.destination else "to an EEA port, as none is named"
        message = (
            f"The records close on {spoken(voyage.end)} in mid-voyage. It is taken to go {bound}. "
            "Revise the report if its next port of call proves to be another."
        )
        yield Finding(catalogue.VOYAGE_UNFINISHED, "warning", message)
    for voyage in rows_where(
        voyages, scope.is_first_or_last(voyages) & (array_of(voyages, "category") == scope.OUTSIDE)
    ):
        message = (
            f"The empty voyage from {voyage.origin} is of type {quoted(voyage.voyage_type)}, so it is out of scope."
        )
        yield Finding(catalogue.VOYAGE_LEFT_OUT, "note", message, moment(max(voyage.start, account.period.start)))
    if _splits_voyages(account, year) and not _splits_voyages(account, year - 1):
        began_before = array_of(voyages, "start") < np.datetime64(Period.of_year(year).start)
        for voyage in rows_where(voyages, began_before & (array_of(voyages, "category") != scope.OUTSIDE)):
            message = (
                f"The voyage that began on {spoken(voyage.start)} was reported whole for {year - 1}. "
                f"Its part in {year}, "
                f"{voyage.co2_t:.1f} t of CO2, is counted here too, as the rule changed at New Year."
            )
            yield Finding(catalogue.VOYAGE_IN_TWO_REPORTS, "note", message)


def _splits_voyages(account: Account, year: int) -> bool:
    rule = account.law.find("eu_mrv.voyages_split_at_new_year", Period.of_year(year).start.date())
    return bool(rule and rule.value)


def _on_period_ends(account: Account) -> Iterator[Finding]:
    """A handover should have its own stocktake; New Year is split by time as a matter of course."""
    year, measurements = Period.of_year(account.period.start.year), account.ledger.measurements
    for end in {account.period.start, account.period.end} - {year.start, year.end}:
        across = measurements[(measurements.start < end) & (measurements.end > end)]
        has_row = np.isin(pd.Timestamp(end).to_datetime64(), account.ledger.events.time.to_numpy())
        if len(across) or not has_row:
            message = f"There is no reading at the handover on {spoken(end)}, so the fuel around it is shared pro rata."
            yield Finding(catalogue.HANDOVER, "note", message)

"""The `fueleu` section of report.json, and the findings that go with it."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from mrv.findings import Finding, catalogue, finding_at
from mrv.regimes.fueleu.energy import Energy
from mrv.regimes.fueleu.formulas import shore_power_penalty_eur
from mrv.regimes.fueleu.scope import CATEGORIES
from mrv.wording import Number

_LEAST_UNTRACED_T = 0.005  # less would read as 0.00 t


def fueleu_section(energy: Energy) -> dict[str, Any]:
    by_category_mj = energy.whole_by_interval_mj @ energy.scope.counted
    is_rfnbo = np.array([own.is_rfnbo for own in energy.pathways], dtype=bool)
    return {
        "energy_mj": energy.energy_mj,
        "intensity_g_mj": energy.intensity_g_mj,
        "limit_g_mj": energy.limit_g_mj,
        "balance_t": energy.balance_t,
        "penalty_eur": energy.penalty_eur,
        "partial": energy.is_partial,
        "has_records": bool(energy.scope.time.any()),
        "allocation": energy.plan.fueleu_allocation,
        "wtt_g_mj": energy.part_g_mj("wtt_g_mj"),
        "ttw_g_mj": energy.part_g_mj("ttw_g_mj"),
        "wind_factor": energy.wind_factor,
        "warming_potentials": dict(energy.law.value("fueleu.warming_potentials", energy.day)),
        "fuel_in_scope_mj": dict(zip(CATEGORIES[:4], by_category_mj[:4].tolist(), strict=True)),
        "shore_power_mj": energy.shore_mj,
        "rfnbo_mj": float(energy.counted_mj[is_rfnbo].sum()),
        "rewarded_energy_mj": energy.rewarded_mj,
        "ice": _ice(energy),
        "fuels": _fuels(energy),
    }


def _ice(energy: Energy) -> dict[str, float] | None:
    if (ice := energy.ice) is None:
        return None
    sums = {name: float(getattr(ice, name).sum()) for name in ("voyage_mj", "in_ice_mj", "voyage_nm", "in_ice_nm")}
    return sums | {"conditions_mj": ice.conditions_mj, "class_mj": ice.class_mj}


def _fuels(energy: Energy) -> list[dict[str, Any]]:
    stages = ("used", "in_scope", "allocated", "counted")
    tonnes = {f"{stage}_t": getattr(energy, f"{stage}_mj") / energy.mj_per_t for stage in stages}
    columns = tonnes | {"energy_mj": energy.counted_mj, "reward": energy.reward}
    return [
        {
            "fuel": own.fuel,
            "batch": own.batch or None,
            "proof": own.proof or None,
            "counted_as": own.counted_as,
            "fallback": own.fallback or None,
            "lcv_mj_kg": own.lcv_mj_kg,
            "certified_g_mj": own.certified_g_mj,
            "slip_pct": own.factors.slip_pct,
            "wtt_g_mj": own.wtt_g_mj,
            "ttw_g_mj": own.ttw_g_mj,
            **{name: float(values[line]) for name, values in columns.items()},
        }
        for line, own in enumerate(energy.pathways)
    ]


def remarks(energy: Energy) -> Iterator[Finding]:
    for finding in energy.findings:
        # A report drops findings from other times, but an older note's fuel still counts in this one.
        is_within = finding.time and energy.period.start <= finding.time <= energy.period.end
        yield finding if is_within else replace(finding, time=None)
    yield from _on_untraced_fuel(energy)
    yield from _on_plan_values(energy)
    yield from _on_ice(energy)
    yield from _on_shore_power(energy)


def _on_untraced_fuel(energy: Energy) -> Iterator[Finding]:
    untraced_t: dict[tuple[str, str], float] = {}
    for own, tonnes in zip(energy.pathways, energy.used_mj / energy.mj_per_t, strict=True):
        if own.fallback and not own.batch:
            untraced_t[own.fuel, own.counted_as] = untraced_t.get((own.fuel, own.counted_as), 0.0) + tonnes
    for (fuel, fossil), tonnes in untraced_t.items():
        if tonnes >= _LEAST_UNTRACED_T:
            message = (
                f"No delivery note accounts for {tonnes:.2f} t of {fuel}, so FuelEU counts it as {fossil} "
                "(Article 10(1)). Add the note with its proof, even if it is older than the log."
            )
            yield Finding(catalogue.FUELEU_FOSSIL, "warning", message, subject=fuel, at_stake_t=tonnes)


def _on_plan_values(energy: Energy) -> Iterator[Finding]:
    listed = energy.law.value("fueleu.factors", energy.day)
    for own in energy.plan.factors:
        fuel = energy.ledger.fuels.code(own.fuel)
        if fuel in listed and (own.lcv_mj_kg, own.wtt_g_mj) != (None, None):
            message = (
                f"FuelEU's Annex II lists {fuel}, so lcv_mj_kg and wtt_g_mj in [[plan.factors]] are not used. "
                "A biofuel's or an RFNBO's values belong on its delivery note."
            )
            yield Finding(catalogue.FUELEU_CERTIFICATE, "warning", message, subject=str(fuel))


def _on_ice(energy: Energy) -> Iterator[Finding]:
    if energy.plan.fueleu_ice and energy.ice is None:
        ice_class = energy.ledger.records.ship.ice_class
        has = f"ice class {ice_class}" if ice_class else "a ship with no ice_class"
        message = f"The plan claims FuelEU's deductions for ice, but Annex V has none for {has} in {energy.day.year}."
        yield Finding(catalogue.FUELEU_ICE, "warning", message)
    if energy.ice is None or energy.ice.most_times_open_water is None:
        return
    intervals = energy.ledger.intervals
    lacks = (intervals.ice_h.to_numpy() > 0) & np.isnan(intervals.ice_nm.to_numpy()) & (energy.scope.share > 0)
    events = np.unique(intervals.event.to_numpy()[lacks])
    message = "There are hours in ice but no Distance_Ice, so FuelEU counts them as open water. Enter the distance."
    if energy.ledger.is_scheduled and len(events):
        yield Finding(catalogue.FUELEU_ICE, "warning", message, column="Distance_Ice")
        return
    for event in events:
        yield finding_at(energy.ledger.events.iloc[event], catalogue.FUELEU_ICE, "warning", message, "Distance_Ice")


def _on_shore_power(energy: Energy) -> Iterator[Finding]:
    rule = energy.law.find("fueleu.shore_power", energy.day)
    in_port = energy.scope.counted[:, CATEGORIES.index("in_port")].any()
    if rule and in_port and energy.ledger.records.ship.type in rule.value["types"]:
        rate_eur = Number(shore_power_penalty_eur(1000, 1, energy.day, energy.law), 0)
        message = (
            "FuelEU's duty to use shore power at berth (Article 6) is not assessed here. Its penalty, "
            f"EUR {rate_eur} an hour for each 1000 kW of demand, would come on top."
        )
        yield Finding(catalogue.FUELEU_SHORE_POWER, "note", message)

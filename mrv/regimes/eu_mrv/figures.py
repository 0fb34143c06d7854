"""The figures of the emissions report, as the `mrv` section of report.json holds them."""

from collections import defaultdict
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from mrv.arrays import Mask, sum_if_given, totals
from mrv.frames import array_of, as_dicts, first_of_each, firsts, groups, where
from mrv.ledger import GASES, cargo_measures
from mrv.ledger.timeline.ropax import split_method
from mrv.records.fuels import Fuels
from mrv.regimes.eu_mrv import scope
from mrv.regimes.eu_mrv.account import Account
from mrv.regimes.eu_mrv.eiv import technical_efficiency
from mrv.regimes.eu_mrv.monitoring import monitoring_methods, plan_versions
from mrv.times import stamp

Figures = dict[str, Any]


def report_figures(account: Account) -> Figures:
    ship, day = account.ledger.records.ship, account.period.start.date()
    fuels = account.ledger.fuels
    intervals, entries = account.reported_intervals, account.reported
    lines, fuel_t = _fuels(entries, account, fuels), defaultdict[str, float](float)
    for line in lines:
        fuel_t[fuels[line["fuel"]].eu_code] += line["tonnes"]
    voyages = [_voyage(row, account) for row in as_dicts(account.voyages) if row["category"] != scope.OUTSIDE]
    categories = {name: array_of(entries, "category") == name for name in (*scope.VOYAGE_CATEGORIES, scope.IN_PORT)}
    laden = where(intervals, array_of(intervals, "laden"))
    return {
        "fuel_t": dict(sorted(fuel_t.items())),
        "fuel_by_category_t": _by_category(entries, "tonnes", categories),
        **{
            column: _by_category(entries, column, categories) if column in account.gases else None
            for column in (*(f"{gas}_t" for gas in GASES), "co2eq_t")
        },
        "warming_potentials": account.warming,
        "fuels": lines,
        "distance_nm": _sum(intervals, "voyage_nm"),
        "distance_in_ice_nm": sum_if_given(array_of(intervals, "ice_nm")),
        "time_at_sea_h": _sum(intervals, "sea_h"),
        "time_in_ice_h": sum_if_given(array_of(intervals, "ice_h")),
        "transport_work": _transport_work(intervals),
        "ropax": _ropax(entries, account) if "passenger_share" in entries else None,
        "laden": {
            **_amounts(entries, account, array_of(entries, "laden")),
            "distance_nm": _sum(laden, "voyage_nm"),
            "indicators": _indicators(entries, laden, account, array_of(entries, "laden")),
        },
        "cargo_heating_fuel_t": sum_if_given(array_of(intervals, "cargo_heating_t")),
        "dynamic_positioning_fuel_t": sum_if_given(array_of(intervals, "dynamic_positioning_t")),
        "average_cargo_density_t_m3": _average_cargo_density_t_m3(laden),
        "technical_efficiency": asdict(technical_efficiency(ship, account.law, day)),
        "indicators": _indicators(entries, intervals, account, 1.0),
        "methods": monitoring_methods(account),
        "plan_versions": plan_versions(account),
        "estimates": _estimates(entries, intervals, account),
        "per_voyage_exemption": asdict(account.exemption),
        "voyages": [] if account.exemption.applied else voyages,
        "routes": voyages if account.exemption.applied else [],
    }


def _by_category(entries: pd.DataFrame, column: str, categories: dict[str, Mask]) -> dict[str, float]:
    tonnes = array_of(entries, column)
    parts = {name: float(tonnes[own].sum()) for name, own in categories.items()}
    return {"total": float(tonnes.sum()), **parts, "at_berth": float(tonnes @ array_of(entries, "berth_share"))}


def _amounts(entries: pd.DataFrame, account: Account, share: Any) -> dict[str, float]:
    """Fuel and each gas, for a share of every entry."""
    columns = {"fuel_t": "tonnes", **{gas: gas for gas in account.gases}}
    shares = np.asarray(share)
    return {name: float(np.sum(array_of(entries, column) * shares)) for name, column in columns.items()}


def _sum(intervals: pd.DataFrame, name: str) -> float:
    return float(np.nansum(array_of(intervals, name)))


def _transport_work(intervals: pd.DataFrame) -> dict[str, float]:
    return {measure: _sum(intervals, f"work_{measure}") for measure in cargo_measures(intervals)}


def _fuel_line_keys(entries: pd.DataFrame, account: Account) -> dict[str, np.ndarray]:
    names = ("fuel", "slip_pct", *(f"{gas}_factor" for gas in account.warming), "factor_source")
    measured = np.any([~np.isnan(array_of(entries, f"measured_{gas}_t")) for gas in account.warming], axis=0)
    return {name: array_of(entries, name) for name in names} | {"measured": measured}


def by_fuel_line(entries: pd.DataFrame, account: Account) -> Any:
    """Grouped by fuel and set of factors, so that a reader can multiply each line out."""
    keys = _fuel_line_keys(entries, account)
    return entries.groupby([pd.Series(values, entries.index, name=name) for name, values in keys.items()])


def _fuels(entries: pd.DataFrame, account: Account, fuels: Fuels) -> list[Figures]:
    keys = _fuel_line_keys(entries, account)
    line, consumer = groups(*keys.values()), array_of(entries, "consumer")
    first = firsts(line)
    columns = {name: values[first].tolist() for name, values in keys.items()}
    columns |= {name: totals(line, array_of(entries, name), len(first)).tolist() for name in ("tonnes", *account.gases)}
    return [
        {"name": fuels[fuel].name, "consumers": sorted(set(consumer[line == at]))}
        | {name: values[at] for name, values in columns.items()}
        for at, fuel in enumerate(columns["fuel"])
    ]


def _ropax(entries: pd.DataFrame, account: Account) -> Figures:
    shares = {"passengers": array_of(entries, "passenger_share"), "freight": 1 - array_of(entries, "passenger_share")}
    return {
        "method": split_method(account.ledger.records.ship.plan),
        **{
            f"{side}_{name}": value
            for side, share in shares.items()
            for name, value in _amounts(entries, account, share).items()
        },
    }


def _ratios(amounts_t: dict[str, float], below: float, unit: str, per_tonne: float) -> dict[str, float | None]:
    """None stands for "not applicable": there is nothing to divide by."""
    wanted = {name[:-2]: tonnes for name, tonnes in amounts_t.items() if name in ("fuel_t", "co2_t", "co2eq_t")}
    return {f"{name}_{unit}": tonnes * per_tonne / below if below > 0 else None for name, tonnes in wanted.items()}


def _indicators(entries: pd.DataFrame, intervals: pd.DataFrame, account: Account, share: Any) -> Figures:
    whole = _amounts(entries, account, share)
    per_work = {}
    for measure, work in _transport_work(intervals).items():
        own = whole
        # A ro-pax ship sets each side's own fuel against that side's work.
        if "passenger_share" in entries:
            side = array_of(entries, "passenger_share")
            own = _amounts(entries, account, share * (side if measure == "passengers" else 1 - side))
        per_work[measure] = _ratios(own, work, "g", 1e6)
    return {
        "per_nm": _ratios(whole, _sum(intervals, "voyage_nm"), "kg", 1e3),
        "per_hour_at_sea": _ratios(whole, _sum(intervals, "sea_h"), "t", 1.0),
        "per_transport_work": per_work,
    }


def _average_cargo_density_t_m3(laden: pd.DataFrame) -> float | None:
    """All the mass over all the volume, counting each voyage's cargo once."""
    if "cargo_mass" not in laden:
        return None
    if not (is_known := array_of(laden, "cargo_density_t_m3") > 0).any():
        return None
    first = first_of_each(laden, is_known, "voyage")
    mass_t = array_of(laden, "cargo_mass")[first]
    volume_m3 = np.nansum(mass_t / array_of(laden, "cargo_density_t_m3")[first])
    return float(np.nansum(mass_t) / volume_m3) if volume_m3 > 0 else None


def _estimates(entries: pd.DataFrame, intervals: pd.DataFrame, account: Account) -> Figures:
    voyages, stays = account.voyages, account.stays
    has_gap = array_of(voyages, "has_gap") & (array_of(voyages, "category") != scope.OUTSIDE)
    return {
        "entries": int(array_of(entries, "estimate").sum()),
        **_amounts(entries, account, array_of(entries, "estimate")),
        "voyages_with_gaps": int(has_gap.sum()),
        "co2_of_voyages_with_gaps_t": float(array_of(voyages, "co2_t")[has_gap].sum()),
        "stays_with_gaps": int(array_of(stays, "has_gap")[array_of(stays, "category") == scope.IN_PORT].sum()),
        "intervals_with_estimated_distance": int(array_of(intervals, "distance_estimate").sum()),
        "voyages_with_estimated_cargo": len(
            set(array_of(intervals, "voyage")[array_of(intervals, "cargo_estimate", bool)])
        ),
    }


def _voyage(row: dict[str, Any], account: Account) -> Figures:
    return {
        "from": row["origin"] or None,
        "to": row["destination"] or None,
        "category": row["category"],
        **({"voyages": row["count"]} if account.exemption.applied else {}),
        "departure": stamp(row["departure"]),
        "arrival": stamp(row["arrival"]),
        "fuel_t": row["tonnes"],
        **{gas: row[gas] for gas in account.gases},
        "distance_nm": row["voyage_nm"],
        "time_at_sea_h": row["sea_h"],
        "transport_work": {name[5:]: work for name, work in row.items() if name.startswith("work_")},
        "estimate": row["has_gap"],
    }

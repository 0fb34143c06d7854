"""The figures of appendix IX."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from mrv.arrays import Array, Mask, sum_if_given
from mrv.findings import Finding, catalogue
from mrv.frames import coded
from mrv.ledger.accounting.settlement import planned_method
from mrv.ledger.inputs.sources import sources_of_user
from mrv.regimes.dcs.under_way import hours_under_way
from mrv.regimes.imo import imo_type
from mrv.regimes.imo.cargo import WORK_UNITS, total_work, transport_work, voyage_nm
from mrv.regimes.imo.rows import Rows
from mrv.times import stamp

CONSUMERS = {
    "main_engines": "Main engines",
    "auxiliary_engines": "Auxiliary engines",
    "boilers": "Boilers",
    "others": "Others",
}
_USERS = {"main_engines": "ME", "auxiliary_engines": "AE", "boilers": "Boiler"}
_NO_METHOD = ("log", "estimate")


@dataclass(frozen=True)
class DataSet:
    rows: Rows
    fuels: dict[str, Mask]  # the entries of each
    consumers: dict[str, Mask]
    not_under_way_t: Array
    under_way_h: Array
    inferred: Mask
    shore_kwh: Array
    work: dict[str, Array]
    laden_nm: Array
    is_detailed: bool  # the law asks for the splits, shore power and transport work


def data_set(rows: Rows) -> DataSet:
    ship, law, kind = rows.ship, rows.law, imo_type(rows.ship, rows.law)
    consumers = {
        name: rows.burnt_by([source.id for source in sources_of_user(rows.ledger.sources, user)])
        for name, user in _USERS.items()
    }
    consumers["others"] = ~np.any(list(consumers.values()), axis=0)
    under_way_h, inferred = hours_under_way(rows)
    # Of a row that is only partly under way, the main engines' fuel is for that part.
    share = (under_way_h / rows.hours)[rows.interval_of]
    share = np.where(consumers["main_engines"] & (share > 0), 1.0, share)
    has_cii = kind in law.value("cii.lines", max(rows.day, law.since("cii.lines")))
    measures = law.value("dcs.transport_work", rows.day).get(kind, ["mass"]) if has_cii else []
    work = {measure: transport_work(rows, measure) for measure in measures}
    laden = np.any([each > 0 for each in work.values()], axis=0)
    detail = law.value("dcs.detail", rows.day)
    fuel, codes = coded(rows.fuel, sort=True)
    return DataSet(
        rows,
        {code: fuel == number for number, code in enumerate(codes)},
        consumers,
        rows.tonnes * (1 - share),
        under_way_h,
        inferred,
        rows.logged("Shore_Side_Electricity_Reception"),
        work,
        np.where(laden, voyage_nm(rows), 0.0),
        detail == "yes" or (detail == "if_early" and ship.marpol.early_dcs_detail),
    )


def figures_of(data: DataSet) -> dict[str, Any]:
    rows, ship, period = data.rows, data.rows.ship, data.rows.basis.period
    listed, methods = rows.law.value("imo.fuels", rows.day), _methods(data)

    def by_consumer(tonnes: Array, own: Mask) -> dict[str, float]:
        return {name: float(tonnes[own & burnt].sum()) for name, burnt in data.consumers.items()}

    fuels = [
        {
            "fuel": code,
            "imo_fuel": listed[code]["name"] if code in listed else "Other",
            "tonnes": float(rows.tonnes[own].sum()),
            "methods": methods[code],
            "by_consumer_t": by_consumer(rows.tonnes, own),
            "not_under_way_t": by_consumer(data.not_under_way_t, own) if rows.has_distance else None,
        }
        for code, own in data.fuels.items()
    ]
    fuel_t: dict[str, float] = {}
    for code, own in data.fuels.items():
        eu_code = rows.ledger.fuels[code].eu_code
        fuel_t[eu_code] = fuel_t.get(eu_code, 0.0) + float(rows.tonnes[own].sum())
    work = {measure: total_work(each) for measure, each in data.work.items()}
    return {
        "start": stamp(period.start),
        "end": stamp(period.end),
        "ship": {
            "type": imo_type(ship, rows.law),
            "gross_tonnage": ship.gross_tonnage,
            "net_tonnage": ship.marpol.net_tonnage,
            "deadweight_t": ship.deadweight_t,
            "ice_class": ship.ice_class or None,
            "main_power_kw": _power_kw(rows, "ME"),
            "auxiliary_power_kw": _power_kw(rows, "AE", rows.law.value("dcs.auxiliary_engines_above_kw", rows.day)),
            "eedi": ship.eedi,
            "eexi": ship.eexi,
            "innovative_technology": [category.upper() for category in ship.marpol.innovative_technology],
        },
        "fuel_t": fuel_t,
        "fuels": fuels,
        "estimated_fuel_t": float(rows.tonnes[rows.of_entries("estimate").astype(bool)].sum()),
        "distance_nm": float(rows.distance_nm.sum()) if rows.has_distance else None,
        "hours_under_way": float(data.under_way_h.sum()) if rows.has_distance else None,
        "hours_under_way_inferred": float(data.under_way_h[data.inferred].sum()) if rows.has_distance else None,
        "detail_required": data.is_detailed,
        "shore_power_kwh": sum_if_given(data.shore_kwh),
        "transport_work": work,
        "distance_without_cargo_nm": {name: float(rows.distance_nm[np.isnan(data.work[name])].sum()) for name in work},
        "laden_distance_nm": float(data.laden_nm.sum()) if any(each is not None for each in work.values()) else None,
    }


def _power_kw(rows: Rows, user: str, above_kw: float = 0.0) -> float | None:
    """Of the plan in force at the period's end. A sum with an engine missing would be wrong."""
    powers = [source.power_kw for source in sources_of_user(rows.ledger.plans[-1].sources, user)]
    return sum((own for own in powers if own and own > above_kw), 0.0) if powers and all(powers) else None


def _methods(data: DataSet) -> dict[str, list[dict[str, Any]]]:
    """The log's own figures and estimates stand for the method that the plan names."""
    ledger, numbers = data.rows.ledger, data.rows.law.value("dcs.methods", data.rows.day)
    used: dict[str, set[str]] = {code: set() for code in data.fuels}
    columns = (data.rows.of_entries(name).tolist() for name in ("fuel", "consumer", "method", "plan"))
    for fuel, consumer, method, plan in set(zip(*columns, strict=True)):
        then = ledger.plans[plan]
        planned = method in _NO_METHOD and planned_method(then.records, ledger.fuels, then.sources[consumer], fuel)
        used[fuel].add(method if planned is False else planned or "CTMS")
    return {code: [{"method": name, "number": numbers.get(name)} for name in sorted(own)] for code, own in used.items()}


def remarks(data: DataSet) -> list[Finding]:
    account, findings = data.rows.basis.account, []
    if account and account.exemption.applied:  # the report then drops the ledger's own finding on this
        message = "No distance is logged here. DCS and the CII need it even where EU MRV takes the schedule's."
        findings += data.rows.remark(data.rows.distance_is_unknown, catalogue.DCS_DISTANCE, "warning", message)
    if not (data.is_detailed and data.rows.has_distance):
        return findings
    message = (
        "This leg has no pair of BOSP and EOSP events, so DCS takes its hours of sailing as under way. "
        "Log the beginning and the end of each sea passage."
    )
    findings += data.rows.remark(data.inferred & (data.under_way_h > 0), catalogue.DCS_UNDER_WAY, "note", message)
    for measure, work in data.work.items():
        message = f"The cargo or the distance is not known here, so the {WORK_UNITS[measure]} of DCS leave it out."
        findings += data.rows.remark(np.isnan(work), catalogue.DCS_TRANSPORT_WORK, "note", message, measure)
    return findings

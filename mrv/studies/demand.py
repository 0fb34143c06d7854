"""The heat that a voyage or a year needs, whatever the fuel."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np

from mrv.ledger import Ledger
from mrv.ledger.tables import Intervals
from mrv.performance.engine import REFERENCE_MJ_KG
from mrv.studies import steady, unbuilt
from mrv.studies.answer import Figure
from mrv.studies.assumptions import refusal
from mrv.studies.effects import Passage, summed
from mrv.studies.legs import Route, SailedLeg, passages_of
from mrv.studies.subject import Burnt, Heat, Subject, heat_entries, tonnes_of

_ANY, _SERVICE_LOAD, _LEAST_LOAD = "", 0.75, 0.3


@dataclass(frozen=True)
class Demand:
    passages: Sequence[Passage]  # with MJ of no fuel in particular, in place of tonnes
    start: datetime
    validity: Sequence[str]
    band: Sequence[float] = ()  # factors on the heat
    warnings: Sequence[str] = ()
    figures: Sequence[Figure] = ()
    sfoc_g_kwh: float | None = None

    @property
    def heat_mj(self) -> float:
        return _total(self.passages)


def _total(passages: Sequence[Passage]) -> float:
    return sum(sum(passage.at_sea.values()) + sum(passage.in_port.values()) for passage in passages)


def _unnamed(heat: Heat) -> Burnt:
    return {(user, _ANY): max(heat_mj, 0.0) for user, heat_mj in heat.items()}


def _heat_of(burnt: Burnt) -> Burnt:
    return summed({(user, _ANY): tonnes / tonnes_of(1, fuel)} for (user, fuel), tonnes in burnt.items())


def _heat_passages(origin: str, legs: Sequence[SailedLeg], band_end: str) -> list[Passage]:
    passages = []
    for passage in passages_of(origin, legs, band_end):
        passages.append(replace(passage, at_sea=_heat_of(passage.at_sea), in_port=_heat_of(passage.in_port)))
    return passages


def of_voyage(subject: Subject, route: Route) -> Demand:
    first_scenario = next(iter(route.scenarios().values()))
    legs = [SailedLeg(subject, leg, route.fouling_pct) for leg in first_scenario]
    usual = _heat_passages(route.origin, legs, "usual")
    band = [_total(_heat_passages(route.origin, legs, band_end)) / _total(usual) for band_end in ("low", "high")]
    warnings = [steady.too_fast(sailed.leg.speed_kn, sailed.top_kn) for sailed in legs if sailed.is_too_fast]
    for sailed in legs:
        warnings += steady.beyond(subject, sailed.conditions)
    return Demand(usual, route.departure, steady.validity(subject), band, warnings)


def _logged_passages(ledger: Ledger, intervals: Intervals) -> list[Passage]:
    """Return the voyages of these intervals in their order, each with the stay after it."""
    entries = heat_entries(ledger)
    passages: list[Passage] = []
    for voyage, stay in dict.fromkeys(
        zip(intervals.voyage, np.where(intervals.voyage >= 0, -1, intervals.stay), strict=True)
    ):
        if voyage >= 0:
            part = intervals.take(intervals.voyage == voyage)
            port = ledger.voyages.origin[voyage]
        else:
            part = intervals.take((intervals.voyage < 0) & (intervals.stay == stay))
            port = ledger.stays.port[stay] if stay >= 0 else ""
        burnt = _unnamed(entries[entries.interval.isin(part.number)].groupby("user").heat_mj.sum().to_dict())
        hours = float(part.hours.sum())
        # A passage of no length takes the ship to a port at which no voyage of the year ends.
        if passages and passages[-1].destination != port:
            passages.append(Passage(passages[-1].destination, port, 0, 0, {}))
        elif not passages and voyage < 0:
            passages.append(Passage(port, port, 0, 0, {}))
        if voyage >= 0:
            destination = ledger.voyages.destination[voyage]
            passages.append(Passage(port, destination, hours, float(np.nansum(part.distance_nm)), burnt))
        else:
            last = passages[-1]
            passages[-1] = replace(last, port_h=last.port_h + hours, in_port=summed([last.in_port, burnt]))
    return passages


def of_year(subject: Subject, year: int) -> Demand:
    """Return the heat of the year's logged voyages and stays."""
    report = subject.report(year)
    if report is None:
        raise refusal("year", f"there are no records of {year} to compare on.")
    ledger = report.account.ledger if report.account else report.ledger
    intervals = ledger.intervals.take(report.period.holds(ledger.intervals.start))
    passages = _logged_passages(ledger, intervals)
    if not _total(passages):
        raise refusal("year", f"the records of {year} have no fuel to compare on.")
    validity = (
        f"The heat is that of the fuel on record for {year}, over {intervals.hours.sum() / 24:.0f} days, and is as "
        "exact as that fuel's measurement. Gas burnt in a combustion unit is left out."
    )
    return Demand(passages, report.period.start, [validity])


def of_unbuilt(
    subject: Subject, route: Route, cargo_m3: float, resistance_kn: float | None, efficiencies: tuple[float, float]
) -> Demand:
    """Return the heat of a ship not yet built. Without a tank test, power is 75 % at its usual speed, and cubic."""
    if route.legs:
        raise refusal("legs", "a ship not yet built has no hull to sail legs with. Give a distance and a speed.")
    vessel, wanted_kn = subject.vessel, route.speed_kn
    power_kw = _SERVICE_LOAD * vessel.power_kw * (wanted_kn / vessel.reference_speed_kn) ** 3
    if resistance_kn:
        power_kw = unbuilt.power_chain_kw(resistance_kn, wanted_kn, *efficiencies)[-1]
    speed_kn, warnings = wanted_kn * min(vessel.power_kw / power_kw, 1) ** (1 / 3), []
    if speed_kn < wanted_kn:
        warnings.append(steady.too_fast(wanted_kn, speed_kn))
    load, hours = min(power_kw / vessel.power_kw, 1), route.distance_nm / speed_kn
    if load < _LEAST_LOAD:
        warnings.append(f"The load is {100 * load:.0f} %. Below {100 * _LEAST_LOAD:.0f} % the SFOC is understated.")
    if route.beaufort or route.fouling_pct or abs(route.draught_m - vessel.draught_m) > 0.01:
        warnings.append("Weather, draught and fouling are not counted for a ship not yet built.")
    sfoc_g_kwh = unbuilt.sfoc_g_kwh(cargo_m3, load)
    main_mj = load * vessel.power_kw * sfoc_g_kwh * REFERENCE_MJ_KG / 1000 * hours
    at_sea, in_port = _unnamed(subject.heat_at_sea(main_mj, hours)), _unnamed(subject.heat_in_port(route.port_h))
    validity = (
        "Power and SFOC are a design note's for ammonia shuttles of 500 to 50 000 m³. Speed, generators and gross "
        "tonnage are those usual for a gas tanker of that size, and the band is that of any ship known by size alone."
    )
    figures = [
        Figure("mcr_kw", "Main engine (kW)", vessel.power_kw, 0),
        Figure("power_kw", "Power used (kW)", load * vessel.power_kw, 0),
        Figure("sfoc_g_kwh", "SFOC on diesel (g/kWh)", sfoc_g_kwh),
    ]
    passage = Passage(route.origin, route.destination, hours, route.distance_nm, at_sea, route.port_h, in_port)
    band = (1 / subject.band, subject.band)
    return Demand([passage], route.departure, [validity], band, warnings, figures, sfoc_g_kwh)

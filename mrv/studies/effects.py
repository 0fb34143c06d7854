"""What fuel means under the law. A plan is written as a ship's log, and the regimes' own code reads that."""

import csv
import io
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date, datetime, timedelta
from functools import cached_property
from typing import Any

import tomlkit

from mrv.law import LawError
from mrv.ledger import GASES
from mrv.ledger.build import build_ledger
from mrv.ledger.factors import FactorTable
from mrv.performance.engine import calorific_value_mj_kg
from mrv.records.folder import read_files
from mrv.records.settings.ship import Source
from mrv.regimes import Basis, NotCoveredError, Outcome, regimes
from mrv.regimes.eu_mrv.account import open_account
from mrv.regimes.imo.carbon import carbon_of
from mrv.regimes.imo.rows import Rows
from mrv.studies.subject import Burnt, Subject
from mrv.times import Period

_SHORTEST_H = 1 / 60
_OF_SHIP = {"imo", "name", "type", "gross_tonnage", "deadweight_t", "built", "ice_class", "excluded_as", "marpol"}
_OF_PLAN = {
    "factors", "claim_ice_class", "claim_uk_eligible_fuel", "uk_ets_exclusion", "fueleu_allocation",
    "fueleu_rfnbo_reward", "fueleu_ice", "fueleu_wind_power_kw", "fueleu_propulsion_power_kw",
}  # fmt: skip


@dataclass(frozen=True)
class Passage:
    """From one port of call to the next, and the stay there."""

    origin: str
    destination: str
    hours: float
    distance_nm: float
    at_sea: Burnt
    port_h: float = 0.0
    in_port: Burnt = field(default_factory=dict)


def summed(parts: Iterable[Burnt]) -> Burnt:
    total: Burnt = {}
    for part in parts:
        total |= {key: total.get(key, 0.0) + tonnes for key, tonnes in part.items()}
    return total


def by_fuel(burnt: Burnt) -> dict[str, float]:
    return {fuel: sum(t for (_, own), t in burnt.items() if own == fuel) for fuel in sorted({key[1] for key in burnt})}


def gases_t(subject: Subject, burnt: Burnt, day: date, sources: Mapping[str, Source] | None = None) -> dict[str, Any]:
    """By EU MRV's factors and the plan's certificates, with slip, wherever the ship is. It has `co2eq` too."""
    law, sources = subject.law, sources or subject.sources
    table, day = FactorTable(law, subject.ship.plan, day), max(day, law.since("eu_mrv.gases"))
    factors = [(table.of(fuel, sources[user]), tonnes) for (user, fuel), tonnes in burnt.items()]
    emitted = {gas: sum(own.emitted(gas) * tonnes for own, tonnes in factors) for gas in GASES}
    return emitted | {"co2eq": sum(emitted[gas] * weight for gas, weight in law.value("eu_mrv.gases", day).items())}


@dataclass(frozen=True)
class Effects:
    """The law of the year of departure applies to the whole of the plan."""

    subject: Subject
    passages: Sequence[Passage]
    departure: datetime
    proofs_g_mj: Mapping[str, float]  # the intensity on a renewable fuel's proof, by its class
    other_sources: Mapping[str, Source] | None = None
    _outcomes: dict[str, Outcome | str] = field(default_factory=dict, init=False)

    @cached_property
    def burnt(self) -> Burnt:
        return summed(part for own in self.passages for part in (own.at_sea, own.in_port))

    @cached_property
    def gases_t(self) -> dict[str, float]:
        return gases_t(self.subject, self.burnt, self.departure.date(), self.other_sources)

    @property
    def cii_capacity(self) -> float:
        return self.figure("cii", "capacity") * math.prod(self.figure("cii", "capacity_factors").values())

    @cached_property
    def _basis(self) -> Basis:
        log = list(self._log())
        files = {"ship.toml": self._ship_file(), "log.csv": _csv(log)}
        if notes := list(self._notes(log[0])):
            files["bunkers.csv"] = _csv(notes)
        law, year = self.subject.law, Period.of_year(self.departure.year)
        return Basis(
            build_ledger(read_files({n: text.encode() for n, text in files.items()}, law), law), year, law, None
        )

    @cached_property
    def _accounted(self) -> Basis:
        with suppress(NotCoveredError):
            return replace(self._basis, account=open_account(self._basis.ledger, self._basis.period, self._basis.law))
        return self._basis

    def _outcome(self, key: str) -> Outcome | str:
        """Or why there is none. A whole report would take twice as long."""
        if key not in self._outcomes:
            try:
                self._outcomes[key] = next(own for own in regimes() if own.key == key).calculate(self._accounted)
            except (NotCoveredError, LawError) as reason:
                self._outcomes[key] = str(reason)
        return self._outcomes[key]

    def figure(self, regime: str, name: str) -> Any:
        """None where the regime does not cover the ship."""
        return None if isinstance(own := self._outcome(regime), str) else own.figures[name]

    def not_covered(self, *keys: str) -> list[str]:
        return [own for own in map(self._outcome, keys) if isinstance(own, str)]

    @property
    def imo_co2_t(self) -> float:
        """As the CII and the EEOI count it."""
        rows = Rows(self._basis)
        return float(rows.tonnes @ carbon_of(rows).factor)

    def _ship_file(self) -> str:
        ship, sources = self.subject.ship, (self.other_sources or self.subject.sources).values()
        plan = ship.plan.model_dump(mode="json", include=_OF_PLAN, exclude_none=True)
        plan["factors"] = [own for own in plan["factors"] if own.get("source") in (None, *(s.id for s in sources))]
        kept = {"id", "kind", "source_class", "power_kw"}
        listed = [own.model_dump(by_alias=True, include=kept, exclude_none=True) for own in sources]
        particulars = ship.model_dump(mode="json", include=_OF_SHIP, exclude_none=True)
        return tomlkit.dumps(particulars | {"plan": plan | {"cargo": "mass"}, "sources": listed})

    def _log(self) -> Iterator[dict[str, Any]]:
        """A plan that would run past New Year is moved, and if need be squeezed, into its year."""
        year = Period.of_year(self.departure.year)
        spans = [timedelta(hours=max(h, _SHORTEST_H)) for own in self.passages for h in (own.hours, own.port_h)]
        total, room = sum(spans, timedelta()), year.end - year.start - timedelta(minutes=1 + len(spans))
        time, squeeze = max(year.start, min(self.departure, year.start + room - total)), min(room / total, 1.0)
        events: list[tuple[str, str, str, float, Burnt]] = []
        for own, before in zip(self.passages, [None, *self.passages], strict=False):
            events.append(("Departure", own.origin, own.destination, 0, before.in_port if before else {}))
            events.append(("Arrival", own.origin, own.destination, own.distance_nm, own.at_sea))
        events.append(("Departure", own.destination, own.destination, 0, own.in_port))
        for (event, origin, destination, distance_nm, burnt), span in zip(events, [None, *spans], strict=True):
            time += max(span * squeeze, timedelta(minutes=1)) if span else timedelta()
            yield {
                "Date_UTC": f"{time:%Y-%m-%d}",
                "Time_UTC": f"{time:%H:%M:%S}",
                "Event": event,
                "Voyage_From": origin,
                "Voyage_To": destination,
                "Purposes_Of_Call": "CargoOperations",
                "Distance": distance_nm,
                "Cargo_Mt": 1,
            } | {f"{user}_Consumption_{fuel}": burnt.get((user, fuel), 0.0) for user, fuel in self.burnt}

    def _notes(self, first: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
        factors = FactorTable(self.subject.law, self.subject.ship.plan, self.departure.date())
        for fuel, tonnes in by_fuel(self.burnt).items():
            if (g_mj := self.proofs_g_mj.get(self.subject.fuels[fuel].fuel_class)) is not None and tonnes > 0:
                # The assumed proof states the fuel's own CO2 as its combustion term.
                co2_g_mj = factors.of(fuel, self.subject.sources["ME"]).co2 * 1000 / calorific_value_mj_kg(fuel)
                yield {
                    "BDN_Number": fuel,
                    "Bunker_Delivery_Date": first["Date_UTC"],
                    "Bunker_Delivery_Time": first["Time_UTC"],
                    "Fuel_Type": fuel,
                    "Mass": tonnes + 1,
                    "Sustainability": "assumed PoS",
                    "EU_Combustion_Emissions": co2_g_mj,
                    **dict.fromkeys(("EU_GHG_Intensity", "IMO_GHG_Intensity"), g_mj),
                    **dict.fromkeys(("EU_Lower_Calorific_Value", "Lower_Heating_Value"), calorific_value_mj_kg(fuel)),
                }


def _csv(rows: Sequence[Mapping[str, Any]]) -> str:
    text = io.StringIO()
    writer = csv.DictWriter(text, list(rows[0]))
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()

"""A day at sea at each speed, and the year's CII if the ship keeps that speed."""

from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from mrv.arrays import Array
from mrv.performance.model import USUAL_FOULING, Conditions
from mrv.performance.showing import forces_kn
from mrv.regimes.cii.rating import RATINGS
from mrv.studies import steady
from mrv.studies.assumptions import choice, number, refusal, whole
from mrv.studies.effects import Effects, Passage, gases_t
from mrv.studies.prices import Proofs
from mrv.studies.subject import Heat, Subject
from mrv.times import FIRST_YEAR, LAST_YEAR, Period

FORCES = {
    "friction": ("Friction and hull", ("friction", "allowance", "hull")),
    "wave_making": ("Wave making", ("wave_making",)),
    "wind": ("Air and wind", ("air", "wind")),
    "waves": ("Waves", ("waves",)),
    "resistance": ("All", ("resistance",)),
}


def _usual_cargo_t(ship: Subject, _: Any) -> float:
    logged_t = ship.records.log.Cargo_Mt[ship.records.log.Cargo_Mt > 0]
    return round(logged_t.quantile(0.9) if len(logged_t) else ship.full_cargo_t)


@dataclass(frozen=True)
class Sailing:
    title: ClassVar = "Conditions"
    speed_kn: float = steady.speed()
    laden_m: float = steady.draught("Laden draught")
    ballast_m: float = steady.draught(
        "Ballast draught", lambda ship, _: ship.habits["ballast_m"], "The log's usual, or a common one"
    )
    beaufort: float = steady.beaufort()
    fouling_pct: float = steady.fouling()
    cargo_t: float = number("Cargo", "t", (1, 700_000), _usual_cargo_t, "A full one of the log, or by the deadweight")


@dataclass(frozen=True)
class RestOfYear(Sailing):
    title: ClassVar = "The CII for the rest of the year"
    rating: str = choice("Rating to keep", RATINGS[:-1], "C", "The lowest that needs no plan of correction")
    year: int = whole(
        "Year",
        (FIRST_YEAR, LAST_YEAR),
        lambda ship, _: (ship.end + timedelta(days=2)).year,
        "That in which the log ends",
    )
    at_sea_pct: float = number("Time at sea", "%", (1, 100), lambda ship, _: ship.habits["at_sea_pct"], "As in the log")
    laden_pct: float = number(
        "Laden, of that", "%", (0, 100), lambda ship, _: ship.habits["laden_pct"], "As in the log"
    )


@dataclass(frozen=True)
class Speeds(Proofs, RestOfYear):
    pass


@dataclass(frozen=True)
class Curve:
    """A day at sea at each speed. Beyond the engine's power every value is NaN."""

    subject: Subject
    conditions: Conditions
    fouling_pct: float

    @cached_property
    def top_kn(self) -> float:
        return steady.speed_on_kn(self.subject, self.conditions, self.subject.vessel.power_kw, self.fouling_pct)

    @cached_property
    def _reached(self) -> Array:
        return np.where(self.conditions.over_ground_kn <= self.top_kn, 1.0, np.nan)

    @cached_property
    def main_mj_h(self) -> Array:
        return steady.main_mj_h(self.subject, self.conditions, self.fouling_pct) * self._reached

    @property
    def power_kw(self) -> Array:
        return self.subject.fitted.brake_kw(self.main_mj_h)

    def heat(self, which: str = "usual") -> Heat:
        return self.subject.heat_at_sea(24 * self.main_mj_h, 24, which)

    def fuel_t(self, which: str = "usual") -> Any:
        return sum(self.subject.burnt(self.heat(which)).values())

    def forces_kn(self) -> dict[str, Array]:
        steps = self.subject.fitted.model.steps(self.conditions, USUAL_FOULING * (1 + self.fouling_pct / 100))
        forces = forces_kn(steps)
        return {key: sum(forces[f"{name}_kN"] for name in names) * self._reached for key, (_, names) in FORCES.items()}


class Curves:
    def __init__(self, subject: Subject, given: Speeds) -> None:
        self.subject, self.given, self.year = subject, given, Period.of_year(given.year)
        if self.year.start.date() < (first := subject.law.since("imo.fuels")):
            raise refusal("year", f"IMO's conversion factors begin on {first}.")
        self.draughts_m = {"laden": given.laden_m, "ballast": given.ballast_m}
        # These three give the CO2 of the ship's own fuels as IMO counts it: for one GJ, a day at sea, and one in port.
        self.main, self.others = (
            self._sample(subject.burnt(heat)) for heat in ({"ME": 1000.0}, subject.heat_at_sea(0.0, 24))
        )
        self.port_day = self._sample(subject.burnt({"ME": 0.0} | subject.heat_in_port(24), at_sea=False))

    def _sample(self, burnt: Any) -> Effects:
        return Effects(self.subject, [Passage("NL", "DE", 24, 1, burnt)], self.year.start, self.given.proofs_g_mj)

    def at(self, speeds_kn: Any, state: str = "laden", **other: float) -> Curve:
        weather = (other["ahead"], 0.0) if "ahead" in other else (self.given.beaufort, np.nan)
        conditions = Conditions.of(speeds_kn, self.draughts_m[state], *weather)
        return Curve(self.subject, conditions, other.get("fouling_pct", self.given.fouling_pct))

    def co2_t(self, curve: Curve, which: str = "usual") -> Any:
        return gases_t(self.subject, self.subject.burnt(curve.heat(which)), self.year.start.date())["co2"]

    @cached_property
    def _imo_t(self) -> list[float]:
        return [own.imo_co2_t for own in (self.main, self.others, self.port_day)]

    def imo_co2_t(self, curve: Curve, factor: float = 1.0) -> Array:
        return factor * 24 * curve.main_mj_h / 1000 * self._imo_t[0] + self._imo_t[1]

    def eeoi(self, *curves: Curve, factor: float = 1.0) -> Array:
        """The first is laden, and the others are as long and carry nothing."""
        work_t_nm = self.given.cargo_t * 24 * curves[0].conditions.over_ground_kn
        return sum(self.imo_co2_t(own, factor) for own in curves) * 1e6 / work_t_nm

    @property
    def days_left(self) -> float:
        has_log = not self.subject.records.log.empty
        start = max(self.year.start, self.subject.end) if has_log else self.year.start
        return max((self.year.end - start) / timedelta(days=1), 0.0)

    def cii(self, speeds_kn: Array, factor: float = 1.0) -> Array:
        """At the year's end: its records, and the rest at each speed. `factor` is on the main engine's fuel."""
        given, capacity = self.given, self.main.cii_capacity
        shares = {"laden": given.laden_pct / 100, "ballast": 1 - given.laden_pct / 100}
        day_t = sum(share * self.imo_co2_t(self.at(speeds_kn, own), factor) for own, share in shares.items() if share)
        sea_days = self.days_left * given.at_sea_pct / 100
        co2_t, distance_nm = self.subject.cii_so_far(given.year) or (np.nan, np.nan)
        ahead_t = sea_days * day_t + (self.days_left - sea_days) * self._imo_t[2]
        return (co2_t + ahead_t) * 1e6 / (capacity * (distance_nm + 24 * sea_days * speeds_kn))

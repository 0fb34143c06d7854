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
        "Ballast draught", lambda ship, _: ship.habits["ballast_m"], "The usual value in the log, or else a common one"
    )
    beaufort: float = steady.beaufort()
    fouling_pct: float = steady.fouling()
    cargo_t: float = number(
        "Cargo", "t", (1, 700_000), _usual_cargo_t, "A full cargo in the log, or else from the deadweight"
    )


@dataclass(frozen=True)
class RestOfYear(Sailing):
    title: ClassVar = "The CII for the rest of the year"
    rating: str = choice("Rating to keep", RATINGS[:-1], "C", "The lowest that needs no corrective plan")
    year: int = whole(
        "Year",
        (FIRST_YEAR, LAST_YEAR),
        lambda ship, _: (ship.end + timedelta(days=2)).year,
        "The year in which the log ends",
    )
    at_sea_pct: float = number("Time at sea", "%", (1, 100), lambda ship, _: ship.habits["at_sea_pct"], "As in the log")
    laden_pct: float = number(
        "Share of that time laden", "%", (0, 100), lambda ship, _: ship.habits["laden_pct"], "As in the log"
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

    def heat(self, band_end: str = "usual") -> Heat:
        return self.subject.heat_at_sea(24 * self.main_mj_h, 24, band_end)

    def fuel_t(self, band_end: str = "usual") -> Any:
        return sum(self.subject.burnt(self.heat(band_end)).values())

    def forces_kn(self) -> dict[str, Array]:
        steps = self.subject.fitted.model.steps(self.conditions, USUAL_FOULING * (1 + self.fouling_pct / 100))
        forces = forces_kn(steps)
        grouped = {}
        for key, (_, names) in FORCES.items():
            grouped[key] = sum(forces[f"{name}_kN"] for name in names) * self._reached
        return grouped


class Curves:
    def __init__(self, subject: Subject, inputs: Speeds) -> None:
        self.subject = subject
        self.inputs = inputs
        self.year = Period.of_year(inputs.year)
        first_day = subject.law.since("imo.fuels")
        if self.year.start.date() < first_day:
            raise refusal("year", f"IMO's conversion factors begin on {first_day}.")
        self.draughts_m = {"laden": inputs.laden_m, "ballast": inputs.ballast_m}
        # These three samples give the CO2 of the ship's usual fuels, as IMO counts it.
        self.main = self._sample(subject.burnt({"ME": 1000.0}))  # one GJ in the main engine
        self.others = self._sample(subject.burnt(subject.heat_at_sea(0.0, 24)))  # the other users, for a day at sea
        self.port_day = self._sample(subject.burnt({"ME": 0.0} | subject.heat_in_port(24), at_sea=False))

    def _sample(self, burnt: Any) -> Effects:
        return Effects(self.subject, [Passage("NL", "DE", 24, 1, burnt)], self.year.start, self.inputs.proofs_g_mj)

    def at(
        self,
        speeds_kn: Any,
        state: str = "laden",
        *,
        head_beaufort: float | None = None,
        fouling_pct: float | None = None,
    ) -> Curve:
        """Return the curve in the assumed conditions, or in another wind from ahead, or with other fouling."""
        if head_beaufort is None:
            conditions = Conditions.of(speeds_kn, self.draughts_m[state], self.inputs.beaufort, np.nan)
        else:
            conditions = Conditions.of(speeds_kn, self.draughts_m[state], head_beaufort, 0.0)
        if fouling_pct is None:
            fouling_pct = self.inputs.fouling_pct
        return Curve(self.subject, conditions, fouling_pct)

    def co2_t(self, curve: Curve, band_end: str = "usual") -> Any:
        return gases_t(self.subject, self.subject.burnt(curve.heat(band_end)), self.year.start.date())["co2"]

    def imo_co2_t(self, curve: Curve, factor: float = 1.0) -> Array:
        return factor * 24 * curve.main_mj_h / 1000 * self.main.imo_co2_t + self.others.imo_co2_t

    def eeoi(self, *curves: Curve, factor: float = 1.0) -> Array:
        """Return the EEOI of legs of equal length, of which only the first carries cargo."""
        work_t_nm = self.inputs.cargo_t * 24 * curves[0].conditions.over_ground_kn
        return sum(self.imo_co2_t(curve, factor) for curve in curves) * 1e6 / work_t_nm

    @property
    def days_left(self) -> float:
        has_log = not self.subject.records.log.empty
        start = max(self.year.start, self.subject.end) if has_log else self.year.start
        return max((self.year.end - start) / timedelta(days=1), 0.0)

    def cii(self, speeds_kn: Array, factor: float = 1.0) -> Array:
        """Return the year's CII if its rest is sailed at each speed. `factor` multiplies the main engine's fuel."""
        inputs, capacity = self.inputs, self.main.cii_capacity
        shares = {"laden": inputs.laden_pct / 100, "ballast": 1 - inputs.laden_pct / 100}
        day_t = np.zeros(len(speeds_kn))
        for state, share in shares.items():
            if share:
                day_t += share * self.imo_co2_t(self.at(speeds_kn, state), factor)
        sea_days = self.days_left * inputs.at_sea_pct / 100
        co2_t, distance_nm = self.subject.cii_so_far(inputs.year) or (np.nan, np.nan)
        ahead_t = sea_days * day_t + (self.days_left - sea_days) * self.port_day.imo_co2_t
        return (co2_t + ahead_t) * 1e6 / (capacity * (distance_nm + 24 * sea_days * speeds_kn))

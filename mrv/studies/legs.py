"""A voyage's legs: as they are planned, as the engine can sail them, and at the cheapest speeds for a given time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from typing import ClassVar

import numpy as np

from mrv.arrays import Array
from mrv.performance.model import Conditions
from mrv.studies import steady
from mrv.studies.assumptions import cell, choice, number, port, refusal, table, text, when
from mrv.studies.effects import Passage, summed
from mrv.studies.subject import Burnt, Subject, tonnes_of

PLANNED = "As planned"
_DISTANCES_NM, _PORT_H = (0.1, 100_000), (0, 8760)
_FUELS = ("usual", "HFO", "LFO", "MGO")
_SPEEDS_TRIED, _MOST_LEGS = 300, 100


@dataclass(frozen=True)
class Leg:
    scenario: str = text("Scenario", PLANNED)
    to: str | None = port("Port of call")
    distance_nm: float = cell("Distance", "nm", _DISTANCES_NM)
    speed_kn: float = steady.speed(lambda _, plan: plan.speed_kn)
    draught_m: float = steady.draught(default=lambda _, plan: plan.draught_m)
    beaufort: float = steady.beaufort(lambda _, plan: plan.beaufort)
    off_bow_deg: float = number("Direction", "°", (0, 180), lambda _, plan: plan.off_bow_deg)
    current_kn: float = number("Current against", "kn", (-8, 8), 0)
    fuel: str = choice("Fuel", _FUELS, "usual")
    port_h: float = number("Stay", "h", _PORT_H, 0)


@dataclass(frozen=True)
class Route:
    title: ClassVar = "The voyage"
    distance_nm: float = number("Distance", "nm", _DISTANCES_NM, 1000, "An example", short="distance")
    speed_kn: float = steady.speed()
    beaufort: float = steady.beaufort(0, "Calm. With wind, the usual waves for it are assumed")
    off_bow_deg: float = number("Weather off the bow", "°", (0, 180), 0, "From ahead")
    draught_m: float = steady.draught()
    fouling_pct: float = steady.fouling()
    origin: str = port("From", "NL", "A UN/LOCODE or a country code", short="from")
    destination: str = port("To", "DE", "A UN/LOCODE or a country code", short="to")
    port_h: float = number("Stay on arrival", "h", _PORT_H, 0, "None")
    departure: datetime = when("Departure", lambda ship, _: ship.end, "The end of the log. Its year's law applies")  # noqa: RUF009
    legs: tuple[Leg, ...] = table(
        "Legs",
        Leg,
        "In place of the distance and the stay. Only distance_nm is needed; a leg with a port ends in a call",
    )

    def scenarios(self) -> dict[str, list[Leg]]:
        """Return the legs of each scenario. The last leg always ends in a port."""
        if len(self.legs) > _MOST_LEGS:
            raise refusal("legs", f"there are {len(self.legs)} legs, and a plan may have {_MOST_LEGS}.")
        sailing = (self.distance_nm, self.speed_kn, self.draught_m, self.beaufort, self.off_bow_deg)
        single_leg = Leg(PLANNED, None, *sailing, 0.0, "usual", self.port_h)
        by_scenario: dict[str, list[Leg]] = {}
        for leg in self.legs or [single_leg]:
            by_scenario.setdefault(leg.scenario, []).append(leg)
        for legs in by_scenario.values():
            legs[-1] = replace(legs[-1], to=legs[-1].to or self.destination)
            for leg in legs:
                if leg.port_h and not leg.to:
                    raise refusal(
                        "legs", f"the leg of {leg.distance_nm:g} nm has a stay, but no port in the column to."
                    )
        return by_scenario


@dataclass(frozen=True)
class SailedLeg:
    """A leg at the speed that was asked for, or else at the highest."""

    subject: Subject
    leg: Leg
    fouling_pct: float

    @cached_property
    def _weather(self) -> Conditions:
        still_water = Conditions.of(self.leg.speed_kn, self.leg.draught_m, self.leg.beaufort, self.leg.off_bow_deg)
        return replace(still_water, through_water_kn=still_water.over_ground_kn + self.leg.current_kn)

    @cached_property
    def top_kn(self) -> float:
        return steady.top_speed_kn(self.subject, self._weather, "beaufort", self.fouling_pct)

    @property
    def speed_kn(self) -> float:
        return min(self.leg.speed_kn, self.top_kn)

    @property
    def is_too_fast(self) -> bool:
        return self.leg.speed_kn > self.top_kn

    @property
    def hours(self) -> float:
        return self.leg.distance_nm / self.speed_kn

    @property
    def conditions(self) -> Conditions:
        return steady.at_speed(self._weather, self.speed_kn)

    def main_mj_h(self, speeds_kn: Array | float) -> Array:
        return steady.main_mj_h(self.subject, steady.at_speed(self._weather, speeds_kn), self.fouling_pct)

    @cached_property
    def main_mj(self) -> float:
        return float(self.main_mj_h(self.speed_kn)[0]) * self.hours

    @property
    def load_pct(self) -> float:
        power_kw = self.subject.fitted.brake_kw(np.array([self.main_mj / self.hours]))[0]
        return 100 * float(power_kw) / self.subject.vessel.power_kw

    def at(self, speed_kn: float) -> "SailedLeg":
        return replace(self, leg=replace(self.leg, speed_kn=max(speed_kn, steady.SLOWEST_KN)))

    def without_stay(self) -> "SailedLeg":
        return replace(self, leg=replace(self.leg, port_h=0.0))

    def at_sea(self, band_end: str = "usual") -> Burnt:
        heat = self.subject.heat_at_sea(self.main_mj, self.hours, band_end)
        fuel = self.leg.fuel
        if fuel == "usual":
            return self.subject.burnt(heat)
        return {(user, fuel): tonnes_of(heat_mj, fuel) for user, heat_mj in heat.items()}

    def in_port(self, band_end: str = "usual") -> Burnt:
        return self.subject.burnt(self.subject.heat_in_port(self.leg.port_h, band_end), at_sea=False)


def between_ports(origin: str, legs: Sequence[SailedLeg]) -> Iterator[tuple[str, str, list[SailedLeg]]]:
    """Yield each port, the next port, and the legs between them."""
    since_port: list[SailedLeg] = []
    for sailed in legs:
        since_port.append(sailed)
        if sailed.leg.to:
            yield origin, sailed.leg.to, since_port
            origin, since_port = sailed.leg.to, []


def passages_of(origin: str, legs: Sequence[SailedLeg], band_end: str = "usual") -> list[Passage]:
    passages = []
    for start, end, part in between_ports(origin, legs):
        passage = Passage(
            origin=start,
            destination=end,
            hours=sum(sailed.hours for sailed in part),
            distance_nm=sum(sailed.leg.distance_nm for sailed in part),
            at_sea=summed(sailed.at_sea(band_end) for sailed in part),
            port_h=part[-1].leg.port_h,
            in_port=part[-1].in_port(band_end),
        )
        passages.append(passage)
    return passages


def cheapest(legs: Sequence[SailedLeg], usd_mj: Sequence[float], hours: float, slowest_kn: float) -> list[SailedLeg]:
    """Return the legs at the speeds that take `hours` in all at the least cost, or come nearest to that time.

    At the optimum an hour more saves the same on every leg that is not at a limit. Bisection finds that saving.
    """
    speeds_kn = np.array([np.linspace(min(slowest_kn, sailed.top_kn), sailed.top_kn, _SPEEDS_TRIED) for sailed in legs])
    distances_nm = np.array([sailed.leg.distance_nm for sailed in legs])
    times_h = distances_nm[:, None] / speeds_kn
    others_mj_h = sum(legs[0].subject.auxiliaries_mj_h("sea").values())
    heat_mj_h = np.array([sailed.main_mj_h(row) for sailed, row in zip(legs, speeds_kn, strict=True)]) + others_mj_h
    costs_usd = np.array(usd_mj)[:, None] * heat_mj_h * times_h

    def best_h(hour_usd: float) -> Array:
        return times_h[np.arange(len(legs)), np.argmin(costs_usd + hour_usd * times_h, axis=1)]

    dear_usd = float(np.max(np.abs(np.diff(costs_usd) / np.minimum(np.diff(times_h), -1e-12)))) + 1
    cheap_usd = -dear_usd
    for _ in range(60):
        middle_usd = (cheap_usd + dear_usd) / 2
        if best_h(middle_usd).sum() > hours:
            cheap_usd = middle_usd
        else:
            dear_usd = middle_usd
    fast_h, slow_h = best_h(dear_usd), best_h(cheap_usd)
    share = np.interp(hours, (fast_h.sum(), slow_h.sum()), (0, 1))
    best_kn = distances_nm / (fast_h + share * (slow_h - fast_h))
    return [sailed.at(min(float(speed_kn), sailed.top_kn)) for sailed, speed_kn in zip(legs, best_kn, strict=True)]

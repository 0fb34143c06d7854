"""A ship as the studies see it: its fitted model, its usual fuels and habits, and its year so far."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime, timedelta
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from mrv.arrays import Array, Mask
from mrv.checks.review import Review
from mrv.errors import InputError
from mrv.law import Law, current_law
from mrv.ledger import Ledger
from mrv.ledger.build import build_ledger
from mrv.ledger.inputs.sources import sources_of_user
from mrv.performance.auxiliaries import ModeRate, expect_auxiliary, usual_rate
from mrv.performance.engine import REFERENCE_MJ_KG, calorific_value_mj_kg
from mrv.performance.expectation import Expectation
from mrv.performance.fitted import DAY_NOISE, YEAR_DRIFT, Fitted, level_deviation
from mrv.performance.model import Model
from mrv.performance.regression import Z_90
from mrv.performance.vessel import MODES, Vessel, vessel_of
from mrv.performance.wind import beaufort_of
from mrv.records.fuels import Fuels
from mrv.records.log.columns import CONSUMER_KINDS
from mrv.records.settings.ship import Ship, Source
from mrv.records.ship_records import Records
from mrv.report import Report, make_report
from mrv.times import Period, moment

USERS = ("ME", "AE", "Boiler")
Heat = Mapping[str, float]  # MJ, by user
Burnt = dict[tuple[str, str], float]  # tonnes, by user and fuel
LADEN_SHARE = 0.75  # of the summer draught
_RECENT, _RECENT_ROWS = timedelta(days=365), 30
_LEAST_WEATHER = -0.8  # whatever the log says, bad weather costs fuel


def tonnes_of(heat_mj: Any, fuel: str) -> Any:
    return heat_mj / calorific_value_mj_kg(fuel) / 1000


@dataclass(frozen=True, eq=False)
class Subject:
    """The log may be empty, as a new ship's is. The model is then the physics alone."""

    records: Records
    law: Law = field(default_factory=current_law)
    since: datetime | None = None  # the model learns from earlier records, but no study shows them
    _reports: dict[int, Report] = field(default_factory=dict, init=False)

    def __post_init__(self) -> None:
        self.records.require_no_faults()

    @property
    def ship(self) -> Ship:
        return self.records.ship

    @cached_property
    def vessel(self) -> Vessel:
        return vessel_of(self.ship)

    @property
    def full_cargo_t(self) -> float:
        """As a rule of thumb. An LNG carrier is full before it is down to its marks."""
        deadweight_t = self.ship.deadweight_t or self.vessel.displacement_t - self.vessel.lightweight_t
        return deadweight_t * (0.82 if self.ship.type == "lng_carrier" else 0.95)

    @cached_property
    def fuels(self) -> Fuels:
        return Fuels(self.law, self.ship.plan)

    @cached_property
    def end(self) -> datetime:
        """Of the log; today if there is none."""
        if self.records.log.empty:
            return datetime.combine(datetime.now(UTC), datetime.min.time())
        return moment(self.records.log.time.max())

    @cached_property
    def review(self) -> Review | None:
        try:
            ledger = build_ledger(self.records, self.law) if len(self.records.log) > 1 else None
        except InputError as error:
            if any(fault.row != 1 for fault in error.faults):
                raise
            return None  # a fault on the header says that no fuel is on record yet
        return Review(ledger, Period.of_year(self.end.year)) if ledger else None

    @cached_property
    def days(self) -> Expectation | None:
        """None unless some day at sea could be fitted."""
        if self.review is None or not self.review.observed.at_sea.any():
            return None
        return self.review.main_engine if self.review.main_engine.speed_fit.rows else None

    @cached_property
    def fitted(self) -> Fitted:
        """With the hull as it is at the end of the log."""
        own = self.days.fitted() if self.days else Fitted(Model(self.vessel))
        return replace(own, weather=max(own.weather, _LEAST_WEATHER))

    @cached_property
    def band(self) -> float:
        """The factor within which the main engine's fuel lies on 90 % of days."""
        if self.days:
            deviation = float(np.median(self.days.by_speed.deviation[self.days.is_steady][-_RECENT_ROWS:]))
        else:
            deviation = math.hypot(level_deviation(self.vessel), DAY_NOISE, YEAR_DRIFT)
        return math.exp(Z_90 * deviation)

    def report(self, year: int) -> Report | None:
        """None for a year that has no records, or none to show."""
        if self.review is None or (self.since and year < self.since.year):
            return None
        if not Period.of_year(year).holds(self.review.ledger.intervals.start.to_numpy()).any():
            return None
        if year not in self._reports:
            self._reports[year] = make_report(self.records, Period.of_year(year), self.law, with_checks=False)
        return self._reports[year]

    def so_far(self, year: int, regime: str, name: str) -> Any:
        """A figure of that year's records; None if there is none."""
        report = self.report(year)
        return report.outcomes[regime].figures[name] if report and regime in report.outcomes else None

    def cii_so_far(self, year: int) -> tuple[float, float] | None:
        """The tonnes of CO2 and the miles that count in that year's records; None if they have no distance."""
        co2_t, distance_nm = (self.so_far(year, "cii", f"corrected_{name}") for name in ("co2_t", "distance_nm"))
        return None if co2_t and distance_nm is None else (co2_t or 0.0, distance_nm or 0.0)

    @cached_property
    def sources(self) -> dict[str, Source]:
        """The largest of each user's."""
        listed = {source.id: source for source in self.ship.sources}
        return {
            user: max(
                sources_of_user(listed, user),
                key=lambda source: source.power_kw or 0,
                default=Source.model_validate({"id": f"{user} (assumed)", "kind": CONSUMER_KINDS[user]}),
            )
            for user in USERS
        }

    @cached_property
    def _rates(self) -> dict[str, dict[str, ModeRate]]:
        rates = {}
        for user in USERS[1:]:
            own = {mode: usual_rate(self.vessel, mode, is_boiler=user == "Boiler") for mode in MODES}
            if review := self.review:
                own = expect_auxiliary(self.vessel, review.observed, review.burnt(user), is_boiler=user != "AE").rates
            is_listed = not self.ship.sources or self.sources[user] in self.ship.sources
            is_absent = self.vessel.serves_the_grid if user == "AE" else not is_listed
            rates[user] = {m: ModeRate(0, 0, 0, 0) if is_absent and not r.rows else r for m, r in own.items()}
        return rates

    def auxiliaries_mj_h(self, mode: str, which: str = "usual") -> dict[str, float]:
        """`which` is low, usual or high."""
        return {user: getattr(own[mode], which) * REFERENCE_MJ_KG * 1000 for user, own in self._rates.items()}

    def heat_at_sea(self, main_mj: Any, hours: Any, which: str = "usual") -> dict[str, Any]:
        """For one voyage, or for columns of them."""
        factor = {"low": 1 / self.band, "usual": 1.0, "high": self.band}[which]
        others = {user: mj_h * hours for user, mj_h in self.auxiliaries_mj_h("sea", which).items()}
        return {"ME": main_mj * factor} | others

    def heat_in_port(self, hours: float, which: str = "usual") -> dict[str, float]:
        return {user: mj_h * hours for user, mj_h in self.auxiliaries_mj_h("berth", which).items()}

    @cached_property
    def _recent(self) -> pd.DataFrame | None:
        if self.review is None:
            return None
        entries = heat_entries(self.review.ledger)
        recent = entries[(entries.end > self.end - _RECENT) & (entries.tonnes > 0)]
        return recent.groupby(["user", recent.voyage >= 0, "fuel"]).heat_mj.sum().reset_index()

    def mix(self, user: str, *, at_sea: bool) -> dict[str, float]:
        """Each fuel's share of the user's heat in the log's last year; failing that, of the whole ship's."""
        if (own := self._recent) is not None:
            for rows in (own[(own.user == user) & (own.voyage == at_sea)], own[own.user == user], own):
                if len(rows):
                    return (rows.groupby("fuel").heat_mj.sum() / rows.heat_mj.sum()).to_dict()
        return {self.fuels.code(self.vessel.usual_fuel) or "HFO": 1.0}

    @cached_property
    def _mixes(self) -> dict[tuple[str, bool], dict[str, float]]:
        return {(user, at_sea): self.mix(user, at_sea=at_sea) for user in USERS for at_sea in (True, False)}

    def burnt(self, heat: Heat, *, at_sea: bool = True) -> Burnt:
        """On the ship's usual fuels."""
        return {
            (user, fuel): tonnes_of(heat_mj * share, fuel)
            for user, heat_mj in heat.items()
            for fuel, share in self._mixes[user, at_sea].items()
        }

    def _usual(self, values: Array, rows: Mask | bool, otherwise: float) -> float:
        own = values[self.days.is_steady & rows] if self.days else ()
        return round(float(np.median(own)), 1) if len(own) else round(otherwise, 1)

    @cached_property
    def habits(self) -> dict[str, float]:
        """The log's medians and shares, or what is usual for any ship."""
        vessel, days = self.vessel, self.days
        ballast_m = (0.55 if vessel.block_coefficient > 0.77 else 0.75) * vessel.draught_m
        usual = {"speed_kn": 0.85 * vessel.reference_speed_kn, "beaufort": 4.0, "ballast_m": ballast_m}
        usual = {name: round(value, 1) for name, value in usual.items()} | {"laden_pct": 50.0, "at_sea_pct": 70.0}
        if not days or not self.review:
            return usual
        given, log = days.log.conditions, self.review.observed
        is_laden = given.draught_m >= LADEN_SHARE * vessel.draught_m
        return {
            "speed_kn": self._usual(given.over_ground_kn, True, usual["speed_kn"]),
            "beaufort": self._usual(beaufort_of(given.wind_m_s), True, usual["beaufort"]),
            "ballast_m": self._usual(given.draught_m, ~is_laden, ballast_m),
            "laden_pct": round(100 * np.average(is_laden, weights=days.log.sailing_h)),
            "at_sea_pct": round(100 * log.sailing_h.sum() / log.clock_h.sum()),
        }


def heat_entries(ledger: Ledger) -> pd.DataFrame:
    """The ledger's entries with their `user` and `heat_mj`. Gas that is burnt to be rid of it is no demand for heat."""
    users = {source.id: user for user in USERS for source in sources_of_user(ledger.sources, user)}
    wasting = [source.id for source in sources_of_user(ledger.sources, "GCU")]
    entries = ledger.entries[~ledger.entries.consumer.isin(wasting)]
    return entries.assign(
        user=entries.consumer.map(lambda name: users.get(name, "Boiler")),
        heat_mj=entries.tonnes * entries.fuel.map(calorific_value_mj_kg).astype(float) * 1000,
    )

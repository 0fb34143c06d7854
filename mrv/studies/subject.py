"""A ship as the studies see it: its fitted model, its usual fuels and habits, and its year so far."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime, timedelta
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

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
from mrv.regimes import Regime, SectionT, cii
from mrv.report import Report, report_from
from mrv.times import Period, moment
from mrv.window.history import History, history_of

USERS = ("ME", "AE", "Boiler")
Heat = Mapping[str, float]  # MJ, by user
Burnt = dict[tuple[str, str], float]  # tonnes, by user and fuel
LADEN_SHARE = 0.75  # of the summer draught
_RECENT_TIME = timedelta(days=365)
_RECENT_ROWS = 30
_LEAST_WEATHER = -0.8  # Bad weather costs fuel, whatever the log seems to say.


def tonnes_of(heat_mj: Any, fuel: str) -> Any:
    return heat_mj / calorific_value_mj_kg(fuel) / 1000


@dataclass(frozen=True, eq=False)
class Subject:
    """The log may be empty, as a new ship's is. The model is then the physics alone."""

    records: Records
    law: Law = field(default_factory=current_law)
    since: datetime | None = None  # the model learns from earlier records, but no study shows them
    history: History | None = None  # where the reports come from, if `records` has only a part of the readings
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
        """Estimate a full cargo. An LNG carrier's tanks are full before it reaches its deadweight."""
        deadweight_t = self.ship.deadweight_t or self.vessel.displacement_t - self.vessel.lightweight_t
        return deadweight_t * (0.82 if self.ship.type == "lng_carrier" else 0.95)

    @cached_property
    def fuels(self) -> Fuels:
        return Fuels(self.law, self.ship.plan)

    @cached_property
    def end(self) -> datetime:
        """Return the time of the last log row, or today if there is no log."""
        if self.records.log.empty:
            return datetime.combine(datetime.now(UTC), datetime.min.time())
        return moment(self.records.log.time.max())

    @cached_property
    def review(self) -> Review | None:
        """Return the ledger with its fitted model, or None if the log has no fuel yet."""
        if len(self.records.log) < 2:
            return None
        try:
            ledger = build_ledger(self.records, self.law)
        except InputError as error:
            # A fault on the header row says only that no fuel is on record yet.
            if all(fault.row == 1 for fault in error.faults):
                return None
            raise
        return Review(ledger, Period.of_year(self.end.year))

    @cached_property
    def days(self) -> Expectation | None:
        """Return the model's view of the days at sea, or None if none could be fitted."""
        if self.review is None or not self.review.observed.at_sea.any():
            return None
        return self.review.main_engine if self.review.main_engine.speed_fit.rows else None

    @cached_property
    def fitted(self) -> Fitted:
        """Return the model, with the hull as it is at the end of the log."""
        fitted = self.days.fitted() if self.days else Fitted(Model(self.vessel))
        return replace(fitted, weather=max(fitted.weather, _LEAST_WEATHER))

    @cached_property
    def band(self) -> float:
        """Return the factor within which the main engine's fuel lies on 90 % of days."""
        if self.days:
            deviation = float(np.median(self.days.by_speed.deviation[self.days.is_steady][-_RECENT_ROWS:]))
        else:
            deviation = math.hypot(level_deviation(self.vessel), DAY_NOISE, YEAR_DRIFT)
        return math.exp(Z_90 * deviation)

    def report(self, year: int) -> Report | None:
        """Return the year's report, or None if the year has no records that may be shown."""
        if self.review is None or (self.since and year < self.since.year):
            return None
        if not Period.of_year(year).holds(self.review.ledger.intervals.start).any():
            return None
        if year not in self._reports:
            read = history_of(self.history or self.records).reader_for(year)
            self._reports[year] = report_from(read, Period.of_year(year), self.law, with_checks=False)
        return self._reports[year]

    def so_far(self, year: int, regime: Regime[SectionT]) -> SectionT | None:
        """Return a regime's figures from that year's records, or None if it has none."""
        report = self.report(year)
        return report.section(regime) if report else None

    def cii_so_far(self, year: int) -> tuple[float, float] | None:
        """Return the CO2 in tonnes and the miles that count for the year's CII, or None if there is only CO2."""
        section = self.so_far(year, cii.REGIME)
        if section is None:
            return 0.0, 0.0
        co2_t, distance_nm = section["corrected_co2_t"], section["corrected_distance_nm"]
        if co2_t and distance_nm is None:
            return None
        return co2_t or 0.0, distance_nm or 0.0

    @cached_property
    def sources(self) -> dict[str, Source]:
        """Return the most powerful source of each user. One is assumed where the ship lists none."""
        listed = {source.id: source for source in self.ship.sources}
        largest = {}
        for user in USERS:
            assumed = Source.model_validate({"id": f"{user} (assumed)", "kind": CONSUMER_KINDS[user]})
            largest[user] = max(sources_of_user(listed, user), key=lambda source: source.power_kw or 0, default=assumed)
        return largest

    @cached_property
    def _rates(self) -> dict[str, dict[str, ModeRate]]:
        return {user: self._rates_by_mode(user) for user in ("AE", "Boiler")}

    def _rates_by_mode(self, user: str) -> dict[str, ModeRate]:
        is_boiler = user == "Boiler"
        if self.review:
            burnt = self.review.burnt(user)
            rates = dict(expect_auxiliary(self.vessel, self.review.observed, burnt, is_boiler=is_boiler).rates)
        else:
            rates = {mode: usual_rate(self.vessel, mode, is_boiler=is_boiler) for mode in MODES}
        if is_boiler:
            is_absent = bool(self.ship.sources) and self.sources[user] not in self.ship.sources
        else:
            is_absent = self.vessel.serves_the_grid
        # A consumer that the ship does not have burns nothing, unless the log shows that it does.
        for mode, rate in rates.items():
            if is_absent and not rate.rows:
                rates[mode] = ModeRate(0, 0, 0, 0)
        return rates

    def auxiliaries_mj_h(self, mode: str, band_end: str = "usual") -> dict[str, float]:
        """Return the heat that generators and boilers need. `band_end` is low, usual or high."""
        return {user: getattr(rates[mode], band_end) * REFERENCE_MJ_KG * 1000 for user, rates in self._rates.items()}

    def heat_at_sea(self, main_mj: Any, hours: Any, band_end: str = "usual") -> dict[str, Any]:
        """Return each user's heat in MJ, for one voyage or for arrays of voyages."""
        factor = {"low": 1 / self.band, "usual": 1.0, "high": self.band}[band_end]
        others = {user: mj_h * hours for user, mj_h in self.auxiliaries_mj_h("sea", band_end).items()}
        return {"ME": main_mj * factor} | others

    def heat_in_port(self, hours: float, band_end: str = "usual") -> dict[str, float]:
        return {user: mj_h * hours for user, mj_h in self.auxiliaries_mj_h("berth", band_end).items()}

    @cached_property
    def _recent_heat(self) -> pd.DataFrame | None:
        """Return the heat of the log's last year, by user, fuel, and whether the ship was at sea."""
        if self.review is None:
            return None
        entries = heat_entries(self.review.ledger)
        recent = entries[(entries.end > self.end - _RECENT_TIME) & (entries.tonnes > 0)]
        return recent.assign(at_sea=recent.voyage >= 0).groupby(["user", "at_sea", "fuel"]).heat_mj.sum().reset_index()

    def mix(self, user: str, *, at_sea: bool) -> dict[str, float]:
        """Return each fuel's share of the user's recent heat. If the user burnt nothing, take the whole ship's."""
        heat = self._recent_heat
        if heat is not None:
            of_user = heat[heat.user == user]
            for rows in (of_user[of_user.at_sea == at_sea], of_user, heat):
                if len(rows):
                    return (rows.groupby("fuel").heat_mj.sum() / rows.heat_mj.sum()).to_dict()
        return {self.fuels.code(self.vessel.usual_fuel) or "HFO": 1.0}

    @cached_property
    def _mixes(self) -> dict[tuple[str, bool], dict[str, float]]:
        return {(user, at_sea): self.mix(user, at_sea=at_sea) for user in USERS for at_sea in (True, False)}

    def burnt(self, heat: Heat, *, at_sea: bool = True) -> Burnt:
        """Turn heat into tonnes of the ship's usual fuels."""
        tonnes = {}
        for user, heat_mj in heat.items():
            for fuel, share in self._mixes[user, at_sea].items():
                tonnes[user, fuel] = tonnes_of(heat_mj * share, fuel)
        return tonnes

    @cached_property
    def habits(self) -> dict[str, float]:
        """Return the log's medians and shares or, without a log, what is usual for any ship."""
        vessel, days = self.vessel, self.days
        ballast_share = 0.55 if vessel.block_coefficient > 0.77 else 0.75
        habits = {
            "speed_kn": round(0.85 * vessel.reference_speed_kn, 1),
            "beaufort": 4.0,
            "ballast_m": round(ballast_share * vessel.draught_m, 1),
            "laden_pct": 50.0,
            "at_sea_pct": 70.0,
        }
        if not days or not self.review:
            return habits
        conditions, log = days.log.conditions, self.review.observed
        is_laden = conditions.draught_m >= LADEN_SHARE * vessel.draught_m
        logged = {
            "speed_kn": conditions.over_ground_kn[days.is_steady],
            "beaufort": beaufort_of(conditions.wind_m_s)[days.is_steady],
            "ballast_m": conditions.draught_m[days.is_steady & ~is_laden],
        }
        for name, values in logged.items():
            if len(values):
                habits[name] = round(float(np.median(values)), 1)
        habits["laden_pct"] = round(100 * np.average(is_laden, weights=days.log.sailing_h))
        habits["at_sea_pct"] = round(100 * log.sailing_h.sum() / log.clock_h.sum())
        return habits


def heat_entries(ledger: Ledger) -> pd.DataFrame:
    """Return the ledger's entries with their `user` and `heat_mj`, to be grouped.

    Gas that a combustion unit burns is left out, because the ship has no use for its heat.
    """
    users = {}
    for user in USERS:
        for source in sources_of_user(ledger.sources, user):
            users[source.id] = user
    combustion_units = [source.id for source in sources_of_user(ledger.sources, "GCU")]
    entries = ledger.entries.take(~np.isin(ledger.entries.consumer, combustion_units))
    calorific_mj_kg = np.array([calorific_value_mj_kg(fuel) for fuel in entries.fuel])
    return entries.as_frame().assign(
        user=[users.get(consumer, "Boiler") for consumer in entries.consumer],
        heat_mj=entries.tonnes * calorific_mj_kg * 1000,
    )

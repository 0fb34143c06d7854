"""A period's energy: what is in scope, which fuels fill it, and the intensity that follows (Annexes I and IV)."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property
from itertools import compress

import numpy as np

from mrv.arrays import Array, Indices, divide, totals
from mrv.findings import Finding
from mrv.frames import array_of, coded
from mrv.law import Law
from mrv.ledger import Ledger
from mrv.records.settings.plan import Plan
from mrv.regimes import Basis
from mrv.regimes.common.batches import UNKNOWN, account_batches
from mrv.regimes.fueleu import formulas
from mrv.regimes.fueleu.ice import Ice, find_ice
from mrv.regimes.fueleu.pathways import Pathway, Pathways
from mrv.regimes.fueleu.scope import Scope, find_scope
from mrv.times import Period

KG_PER_TONNE = 1000


@dataclass(frozen=True)
class Rows:
    """The ledger's entries that are not wholly out of scope, cut by delivery note where that matters."""

    entry: Indices
    interval: Indices
    line: Indices  # its place among the pathways
    used_t: Array  # all of it, the uncovered half of a voyage too
    in_scope_t: Array


@dataclass(frozen=True)
class Energy:
    """An array has a value for each pathway, unless its name or comment says otherwise."""

    ledger: Ledger
    law: Law
    period: Period
    plan: Plan
    scope: Scope
    rows: Rows
    pathways: tuple[Pathway, ...]
    shore_by_interval_mj: Array  # in scope
    findings: tuple[Finding, ...]

    @property
    def day(self) -> date:
        """The day whose law applies to the whole year."""
        return date(self.period.start.year, 1, 1)

    @property
    def is_partial(self) -> bool:
        return self.period != Period.of_year(self.day.year)

    def _of_pathways(self, name: str) -> Array:
        return np.array([getattr(own, name) for own in self.pathways], dtype=np.float64)

    def by_pathway(self, of_rows: Array) -> Array:
        return totals(self.rows.line, of_rows, len(self.pathways))

    def by_interval(self, of_rows: Array) -> Array:
        return totals(self.rows.interval, of_rows, len(self.ledger.intervals))

    @cached_property
    def mj_per_t(self) -> Array:
        return self._of_pathways("lcv_mj_kg") * KG_PER_TONNE

    @cached_property
    def reward(self) -> Array:
        claimed = self.law.value("fueleu.rfnbo_reward", self.day) if self.plan.fueleu_rfnbo_reward else 1
        return np.where(self._of_pathways("is_rfnbo") > 0, float(claimed), 1.0)

    @cached_property
    def used_mj(self) -> Array:
        return self.by_pathway(self.rows.used_t) * self.mj_per_t

    @cached_property
    def in_scope_mj(self) -> Array:
        return self.by_pathway(self.rows.in_scope_t) * self.mj_per_t

    @cached_property
    def whole_by_interval_mj(self) -> Array:
        """The fuel's energy before any share is taken."""
        whole_t = divide(self.rows.used_t, self.scope.touched[self.rows.interval])
        return self.by_interval(whole_t * self.mj_per_t[self.rows.line])

    @property
    def shore_mj(self) -> float:
        return float(self.shore_by_interval_mj.sum())

    @cached_property
    def ice(self) -> Ice | None:
        if not self.plan.fueleu_ice:
            return None
        share, ice_class = self.scope.share * self.scope.is_voyage, self.ledger.records.ship.ice_class
        return find_ice(self.ledger.intervals, self.whole_by_interval_mj, share, ice_class, self.day, self.law)

    @cached_property
    def _allocation(self) -> tuple[Array, Array]:
        """What fills the energy in scope, and what is left of that after the deduction for ice."""
        in_scope_mj, wtw_g_mj = self.in_scope_mj, self._of_pathways("wtw_g_mj")
        is_best_first = self.plan.fueleu_allocation == "best_first"
        ice_mj = self.ice.conditions_mj + self.ice.class_mj if self.ice else 0.0
        if not is_best_first and not ice_mj:
            return in_scope_mj, in_scope_mj
        # A stock balance may be negative. These bounds always admit pro rata, so best first is never worse.
        least_mj = np.minimum(in_scope_mj, 0.0)
        most_mj = np.maximum(self.used_mj, in_scope_mj) if is_best_first else in_scope_mj
        whole_mj = float(in_scope_mj.sum())
        left_mj = formulas.lowest_intensity_mj(
            whole_mj - ice_mj, least_mj, most_mj, wtw_g_mj, self.reward, self.shore_mj
        )
        if not is_best_first:
            return in_scope_mj, left_mj
        return formulas.fill(whole_mj, left_mj, most_mj, wtw_g_mj) if ice_mj else left_mj, left_mj

    @property
    def allocated_mj(self) -> Array:
        return self._allocation[0]

    @property
    def counted_mj(self) -> Array:
        return self._allocation[1]

    @property
    def energy_mj(self) -> float:
        return float(self.counted_mj.sum()) + self.shore_mj

    @property
    def rewarded_mj(self) -> float:
        """What the intensity is divided by."""
        return float(self.counted_mj @ self.reward) + self.shore_mj

    def part_g_mj(self, name: str) -> float | None:
        """The share of `wtt_g_mj`, `ttw_g_mj` or both in the intensity, before the wind factor."""
        return float(self.counted_mj @ self._of_pathways(name)) / self.rewarded_mj if self.energy_mj > 0 else None

    @property
    def wind_ratio(self) -> float | None:
        wind_kw, propulsion_kw = self.plan.fueleu_wind_power_kw, self.plan.fueleu_propulsion_power_kw
        return wind_kw / propulsion_kw if wind_kw and propulsion_kw else None

    @property
    def wind_factor(self) -> float:
        return 1.0 if self.wind_ratio is None else formulas.wind_factor(self.wind_ratio, self.day, self.law)

    @cached_property
    def intensity_g_mj(self) -> float | None:
        """None with no energy in scope."""
        wtw_g_mj = self.part_g_mj("wtw_g_mj")
        return None if wtw_g_mj is None else self.wind_factor * wtw_g_mj

    @property
    def limit_g_mj(self) -> float:
        return formulas.limit_g_mj(self.day, self.law)

    @property
    def balance_t(self) -> float:
        intensity_g_mj = self.intensity_g_mj
        return 0.0 if intensity_g_mj is None else formulas.balance_t(self.limit_g_mj, intensity_g_mj, self.energy_mj)

    @property
    def penalty_eur(self) -> float:
        intensity_g_mj = self.intensity_g_mj
        return formulas.penalty_eur(self.balance_t, intensity_g_mj, self.day, self.law) if intensity_g_mj else 0.0


def find_energy(basis: Basis, day: date) -> Energy:
    ledger = basis.account.ledger if basis.account else basis.ledger
    scope, finder = find_scope(ledger, basis.period, basis.law), Pathways(ledger, basis.law, day)
    rows, pathways = _rows(basis, ledger, scope, finder)
    shore_mj = _shore_kwh(basis, ledger) * formulas.MJ_PER_KWH * scope.share
    findings = tuple(dict.fromkeys(finder.findings))
    return Energy(ledger, basis.law, basis.period, basis.ship.plan, scope, rows, pathways, shore_mj, findings)


def _rows(basis: Basis, ledger: Ledger, scope: Scope, finder: Pathways) -> tuple[Rows, tuple[Pathway, ...]]:
    entries, touched = ledger.entries, scope.touched
    interval, plan, tonnes = (array_of(entries, name) for name in ("interval", "plan", "tonnes"))
    (fuel, fuels), (consumer, consumers) = (coded(array_of(entries, name)) for name in ("fuel", "consumer"))
    needs_proof = np.array([finder.needs_proof(code) for code in fuels], dtype=bool)
    entry = np.flatnonzero(~needs_proof[fuel])
    note, tonnes = np.full(len(entry), UNKNOWN), tonnes[entry]
    if needs_proof.any():
        batches = account_batches(basis, set(compress(fuels, needs_proof)))
        entry, note, tonnes = (
            np.append(own, getattr(batches, name))
            for own, name in ((entry, "entry"), (note, "note"), (tonnes, "tonnes"))
        )
    counts = (touched[interval[entry]] > 0) & (tonnes != 0)
    entry, note, tonnes = entry[counts], note[counts], tonnes[counts]

    keys = fuel[entry], consumer[entry], plan[entry], note - UNKNOWN
    shape = tuple(int(key.max(initial=0)) + 1 for key in keys)
    kinds, kind = np.unique(np.ravel_multi_index(keys, shape), return_inverse=True)
    found = [
        finder.of(fuels[code], consumers[source], int(version), int(number) + UNKNOWN)
        for code, source, version, number in zip(*np.unravel_index(kinds, shape), strict=True)
    ]
    pathways = sorted(dict.fromkeys(found), key=lambda own: (own.fuel, own.batch, own.factors.slip_pct))
    places = {pathway: place for place, pathway in enumerate(pathways)}
    line, interval = np.array([places[own] for own in found], dtype=np.intp)[kind], interval[entry]
    return Rows(entry, interval, line, tonnes * touched[interval], tonnes * scope.share[interval]), tuple(pathways)


def _shore_kwh(basis: Basis, ledger: Ledger) -> Array:
    """By interval. A negative figure is a finding of the checks, and no energy."""
    logged = basis.ledger.intervals
    of_events = np.maximum(np.nan_to_num(array_of(ledger.events, "Shore_Side_Electricity_Reception")), 0.0)
    received_kwh = of_events[array_of(logged, "event")] * array_of(logged, "share")
    if not ledger.is_scheduled:
        return received_kwh
    # A schedule does not say where it was taken, so its stays share it by their hours, or else by their number.
    stay = ledger.intervals.stay.to_numpy()
    by_hours = np.where(stay >= 0, ledger.intervals.hours.to_numpy(), 0.0)
    weight = by_hours if by_hours.any() else np.where(stay >= 0, ledger.stays["count"].to_numpy()[stay], 0.0)
    return received_kwh[basis.period.holds(logged.start.to_numpy())].sum() * divide(weight, weight.sum())

"""Fuel burnt for the cargo, found among the ledger's entries: never more than its consumers burnt."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from mrv.arrays import Array, Mask, Texts, divide, totals
from mrv.findings import Finding, catalogue
from mrv.ledger.timeline.loads import first_given
from mrv.records.fuels import is_blend
from mrv.records.log.fuel import batch_fuels
from mrv.records.schema import REEFER_COUNTS
from mrv.regimes.cii.claims import CARGO_USES, ELECTRICAL_USES, FUEL_USES
from mrv.regimes.imo.cargo import on_board
from mrv.regimes.imo.rows import Rows

_ANY_FUEL = ""
_LEAST_SFOC_G_KWH, _MOST_SFOC_G_KWH = 100.0, 500.0
_ROUNDING_T = 0.01
_Claimed = Iterator[tuple[str, Array]]  # a fuel, and its tonnes by interval


class _ElectricalLoad(NamedTuple):
    """The log's columns for one use of electricity, by event."""

    work_kwh: Array
    sfoc_g_kwh: Array
    fuel: Texts
    batch: Texts


class CargoFuel:
    """Gives each claim its fuel, out of what the claims before it have left."""

    def __init__(self, rows: Rows, counted: Mask, rules: dict[str, Any], findings: list[Finding]) -> None:
        self._rows = rows
        self._counted = counted  # the intervals that no voyage adjustment has taken
        self._reefer_kw = rules["reefer_kw"]
        self._findings = findings
        self._left_t = np.maximum(rows.tonnes, 0.0)
        settings, defaults = rows.ship.marpol, rules["sfoc_g_kwh"]
        # If the set-up says nothing of the engines, the lower default deducts less.
        default_g_kwh = defaults.get(settings.generator_stroke, min(defaults.values()))
        self._sfoc_g_kwh = settings.generator_sfoc_g_kwh or default_g_kwh

    def of(self, claim: str) -> tuple[Array, str]:
        """Return the claim's tonnes of each entry, and a sentence on how they are calculated."""
        rows = self._rows
        if claim in ELECTRICAL_USES:
            claimed = self._electrical_fuel(claim)
            pools = [rows.burnt_by("AE"), rows.burnt_by("ME")]  # A shaft generator's power is the main engine's fuel.
            rule = f"kWh times the SFOC in the log, or {self._sfoc_g_kwh:g} g/kWh if the log has none."
            if claim == "reefers":
                rule += f" Without a meter, each container counts as {self._reefer_kw} kW."
        else:
            logged_user, consumer = FUEL_USES[claim]
            claimed = self._logged_fuel(logged_user)
            pool = rows.burnt_by(consumer)
            # OVD books a consumer that is not measured apart under the auxiliary engines.
            pools = [pool if pool.any() else rows.burnt_by("AE")]
            rule = "The consumption that the log gives for this use."
        taken_t, lacking_t = self._take_claimed(claimed, pools)
        message = (
            f"{CARGO_USES[claim]}: the fuel claimed is {lacking_t.sum():.2f} t more than its consumers burnt of that "
            "fuel. The CII is corrected only for what they burnt."
        )
        self._findings += rows.remark(lacking_t > _ROUNDING_T, catalogue.CII_CORRECTION, "warning", message, claim)
        return taken_t, rule

    def _take_claimed(self, claimed: _Claimed, pools: list[Mask]) -> tuple[Array, Array]:
        """Take from each pool of entries in turn. Return the tonnes taken by entry, and those lacking by interval."""
        rows = self._rows
        taken_t, lacking_t = np.zeros(len(rows.entries)), np.zeros(len(rows.intervals))
        for fuel, tonnes in claimed:
            rest_t = np.where(self._counted & (tonnes > 0), tonnes, 0.0)
            is_fuel = (rows.entries.fuel == fuel) | (fuel == _ANY_FUEL or is_blend(fuel))
            for pool in pools:
                from_pool_t = self._take(rest_t, pool & is_fuel)
                taken_t += from_pool_t
                rest_t -= rows.by_interval(from_pool_t)
            lacking_t += rest_t
        return taken_t, lacking_t

    def _take(self, wanted_t: Array, pool: Mask) -> Array:
        available_t = self._left_t * pool
        share = np.clip(divide(wanted_t, self._rows.by_interval(available_t)), 0, 1)
        taken_t = available_t * share[self._rows.interval_of]
        self._left_t -= taken_t
        return taken_t

    def _logged_fuel(self, user: str) -> _Claimed:
        figures = self._rows.ledger.figures
        figures = figures.take(figures.user == user)
        for fuel in sorted(set(figures.fuel)):
            by_event_t = totals(figures.event, figures.tonnes * (figures.fuel == fuel), len(self._rows.events))
            yield fuel, self._rows.share_of(by_event_t)

    def _electrical_load(self, claim: str) -> _ElectricalLoad:
        log = self._rows.events
        loads = {
            "reefers": (log.reefer_kwh, log.reefer_sfoc_g_kwh, log.reefer_fuel, log.reefer_bdn),
            "cargo_cooling": (
                log.cargo_cooling_kwh, log.cargo_cooling_sfoc_g_kwh, log.cargo_cooling_fuel, log.cargo_cooling_bdn
            ),
            "electric_pumps": (
                log.discharge_pump_kwh, log.discharge_pump_sfoc_g_kwh, log.discharge_pump_fuel, log.discharge_pump_bdn
            ),
        }  # fmt: skip
        return _ElectricalLoad(*loads[claim])

    def _electrical_fuel(self, claim: str) -> _Claimed:
        rows, load, event = self._rows, self._electrical_load(claim), self._rows.intervals.event
        work_kwh, sfoc_g_kwh = rows.share_of(load.work_kwh), load.sfoc_g_kwh[event]
        if claim == "reefers":
            work_kwh = first_given(work_kwh, self._unmetered_reefers_kwh())
        is_wrong = (sfoc_g_kwh < _LEAST_SFOC_G_KWH) | (sfoc_g_kwh > _MOST_SFOC_G_KWH)
        message = (
            f"{CARGO_USES[claim]}: the SFOC is not a possible figure in g/kWh, "
            f"so the CII uses {self._sfoc_g_kwh:g} g/kWh."
        )
        subject = f"{ELECTRICAL_USES[claim]}_SFOC"
        self._findings += rows.remark(is_wrong & (work_kwh > 0), catalogue.CII_CORRECTION, "warning", message, subject)
        tonnes = work_kwh * np.where(is_wrong | np.isnan(sfoc_g_kwh), self._sfoc_g_kwh, sfoc_g_kwh) / 1e6

        names, batches, fuels = load.fuel[event], load.batch[event], rows.ledger.fuels
        fuels_of_batch = batch_fuels(rows.ledger.records.bunkers, fuels) if (batches != "").any() else {}
        for name, batch in sorted(set(zip(names, batches, strict=True))):
            # A name or a batch that leads to no fuel finds no entry, and so gives a finding.
            fuel = fuels.code(name) or name
            if batch:
                fuel = min(fuels_of_batch.get(batch, {batch}))
            yield fuel, np.where((names == name) & (batches == batch), tonnes, 0.0)

    def _unmetered_reefers_kwh(self) -> Array:
        """Estimate by the count of containers. In port that is the mean of arrival and departure."""
        rows, events, intervals = self._rows, self._rows.events, self._rows.intervals
        counts = np.array([events.numbers(head) for head in REEFER_COUNTS])
        declared = np.where(np.isnan(counts).all(axis=0), np.nan, np.nansum(counts, axis=0))
        after_departure = np.append(rows.ledger.stays.last_event, 0)[intervals.stay] + 1
        arriving = on_board(rows, declared, intervals.event)
        leaving = on_board(rows, declared, np.where(intervals.stay < 0, intervals.event, after_departure))
        reefers = np.nan_to_num([arriving, leaving]).mean(axis=0)
        on_shore_power = events.shore_power_kwh[intervals.event] > 0
        return np.where(on_shore_power, 0.0, reefers * self._reefer_kw * intervals.hours)

"""Fuel burnt for the cargo, found among the ledger's entries: never more than its consumers burnt."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from mrv.arrays import Array, Mask, divide, totals
from mrv.findings import Finding, catalogue
from mrv.ledger.inputs.sources import sources_of_user
from mrv.ledger.timeline.loads import first_given
from mrv.records.fuels import is_blend
from mrv.records.log.fuel import batch_fuels
from mrv.records.schema import REEFER_COUNTS
from mrv.regimes.cii.claims import CARGO_USES, ELECTRICAL_USES, FUEL_USES
from mrv.regimes.imo.cargo import on_board
from mrv.regimes.imo.rows import Rows

_ANY = ""
_SFOC_G_KWH = (100.0, 500.0)
_ROUNDING_T = 0.01
_Wanted = Iterator[tuple[str, Array]]  # a fuel, and its tonnes by interval


class CargoFuel:
    def __init__(self, rows: Rows, counted: Mask, rules: dict[str, Any], findings: list[Finding]) -> None:
        self.rows, self.counted, self.rules, self.findings = rows, counted, rules, findings
        self.left_t = np.maximum(rows.tonnes, 0.0)
        settings, defaults = rows.ship.marpol, rules["sfoc_g_kwh"]
        # With nothing said of the engines, the lower default deducts less.
        self.sfoc_g_kwh = settings.generator_sfoc_g_kwh or defaults.get(
            settings.generator_stroke, min(defaults.values())
        )

    def of(self, claim: str) -> tuple[Array, str]:
        """The tonnes of each entry, and how they come about."""
        if claim in ELECTRICAL_USES:
            # A shaft generator's power is the main engine's fuel.
            wanted, pools = self._electrical(claim), [self._burnt_by("AE"), self._burnt_by("ME")]
            rule = f"kWh times the row's SFOC, or {self.sfoc_g_kwh:g} g/kWh."
            if claim == "reefers":
                rule += f" Without a meter, {self.rules['reefer_kw']} kW for each container."
        else:
            column, user = FUEL_USES[claim]
            own = self._burnt_by(user)
            # OVD books a consumer that is not measured apart under the auxiliary engines.
            wanted, pools = self._logged(column), [own if own.any() else self._burnt_by("AE")]
            rule = f"The log's {column}_Consumption."
        taken_t, lacking_t = np.zeros(len(self.left_t)), np.zeros(len(self.counted))
        for fuel, tonnes in wanted:
            rest_t = np.where(self.counted & (tonnes > 0), tonnes, 0.0)
            is_fuel = np.ones(len(taken_t), bool) if fuel == _ANY or is_blend(fuel) else self.rows.fuel == fuel
            for pool in pools:
                own_t = self._take(rest_t, pool & is_fuel)
                taken_t, rest_t = taken_t + own_t, rest_t - self.rows.by_interval(own_t)
            lacking_t += rest_t
        message = (
            f"{CARGO_USES[claim]}: the fuel claimed is {lacking_t.sum():.2f} t more than its consumers burnt of the "
            "fuel named. The CII is corrected only for what they burnt."
        )
        self.findings += self.rows.remark(lacking_t > _ROUNDING_T, catalogue.CII_CORRECTION, "warning", message, claim)
        return taken_t, rule

    def _burnt_by(self, user: str) -> Mask:
        return self.rows.burnt_by([source.id for source in sources_of_user(self.rows.ledger.sources, user)])

    def _take(self, wanted_t: Array, pool: Mask) -> Array:
        there_t = self.left_t * pool
        taken_t = there_t * np.clip(divide(wanted_t, self.rows.by_interval(there_t)), 0, 1)[self.rows.interval_of]
        self.left_t = self.left_t - taken_t
        return taken_t

    def _logged(self, user: str) -> _Wanted:
        rows, figures = self.rows, self.rows.ledger.figures
        own = figures.user.to_numpy() == user
        fuels, event, tonnes = (figures[name].to_numpy()[own] for name in ("fuel", "event", "tonnes"))
        for fuel in sorted(set(fuels)):
            by_event_t = totals(event, tonnes * (fuels == fuel), len(rows.ledger.events))
            yield fuel, by_event_t[rows.event] * rows.of_intervals("share")

    def _electrical(self, claim: str) -> _Wanted:
        rows, load = self.rows, ELECTRICAL_USES[claim]
        work_kwh, sfoc_g_kwh = rows.logged(f"{load}_Work"), rows.of_events(f"{load}_SFOC")
        if claim == "reefers":
            work_kwh = first_given(work_kwh, self._unmetered_reefers_kwh())
        is_wrong = (sfoc_g_kwh < _SFOC_G_KWH[0]) | (sfoc_g_kwh > _SFOC_G_KWH[1])
        message = f"{load}_SFOC is no engine's figure in g/kWh, so the CII takes {self.sfoc_g_kwh:g}."
        self.findings += rows.remark(
            is_wrong & (work_kwh > 0), catalogue.CII_CORRECTION, "warning", message, f"{load}_SFOC"
        )
        tonnes = work_kwh * np.where(is_wrong | np.isnan(sfoc_g_kwh), self.sfoc_g_kwh, sfoc_g_kwh) / 1e6
        kinds, notes, fuels = rows.of_events(f"{load}_Fuel_Type"), rows.of_events(f"{load}_Fuel_BDN"), rows.ledger.fuels
        batches = batch_fuels(rows.ledger.records.bunkers, fuels) if (notes != "").any() else {}
        for kind, note in sorted(set(zip(kinds, notes, strict=True))):
            # A name that leads to no fuel finds no entry, and so gives a finding.
            fuel = min(batches.get(note, {note})) if note else fuels.code(kind) or kind
            yield fuel, np.where((kinds == kind) & (notes == note), tonnes, 0.0)

    def _unmetered_reefers_kwh(self) -> Array:
        """In port, the mean of the counts on arrival and on departure; nothing on shore power."""
        rows, stay = self.rows, self.rows.of_intervals("stay")
        counts = np.array([rows.ledger.events[name].to_numpy() for name in REEFER_COUNTS])
        declared = np.where(np.isnan(counts).all(axis=0), np.nan, np.nansum(counts, axis=0))
        leaving = np.where(stay < 0, rows.event, np.append(rows.ledger.stays["last"].to_numpy(np.intp), 0)[stay] + 1)
        reefers = np.nan_to_num([on_board(rows, declared, rows.event), on_board(rows, declared, leaving)]).mean(axis=0)
        on_shore_power = rows.of_events("Shore_Side_Electricity_Reception") > 0
        return np.where(on_shore_power, 0.0, reefers * self.rules["reefer_kw"] * rows.hours)

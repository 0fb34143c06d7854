"""CO2 by IMO's conversion factors: no slip, no measured gases, and biofuel by its delivery notes."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np

from mrv.arrays import Array, Indices, totals
from mrv.errors import quoted
from mrv.findings import Finding, catalogue
from mrv.findings.check import Severity
from mrv.findings.place import Place
from mrv.frames import array_of, coded, rows_where
from mrv.ledger.factors import FactorTable
from mrv.records.log.fuel import note_fuels
from mrv.records.named_blends import BIODIESEL, named_blend
from mrv.records.proofs import is_reference
from mrv.records.settings.ship import Source
from mrv.regimes.common.batches import entry_batches
from mrv.regimes.imo.rows import Rows
from mrv.times import hours_between

_LCV_MJ_KG = (10.0, 130.0)  # wider than any fuel's; it catches MJ/g and kJ/kg
_ANY_SOURCE = Source(id="any", kind="other")


@dataclass(frozen=True, order=True)
class Line:
    """Fuel that has one factor."""

    fuel: str
    note: str  # the BDN number, where the factor is that note's own
    factor: float
    basis: str


@dataclass(frozen=True)
class Carbon:
    """Each entry in one or more lots, by the line that they fall under."""

    lines: list[Line]
    entry: Indices  # a position in the Rows' entries
    line: Indices
    share: Array
    size: int
    findings: list[Finding]

    def share_in(self, line: int) -> Array:
        return totals(self.entry, np.where(self.line == line, self.share, 0.0), self.size)

    @property
    def factor(self) -> Array:
        """Tonnes of CO2 for a tonne of each entry."""
        factors = np.array([line.factor for line in self.lines], np.float64)
        return totals(self.entry, self.share * factors[self.line], self.size)


def carbon_of(rows: Rows, overrides: str = "") -> Carbon:
    """`overrides` names a provision whose factors go before the usual ones."""
    factors, count = _Factors(rows, overrides), len(rows.entries)
    plans = len(rows.ledger.plans)
    fuel, codes = coded(rows.fuel)
    kinds, line = np.unique(fuel * plans + rows.of_entries("plan").astype(np.intp), return_inverse=True)
    lines = [factors.default(codes[kind // plans], kind % plans) for kind in kinds.tolist()]
    entry, share = np.arange(count), np.ones(count)
    own = factors.of_notes() if count else {}
    findings: list[Finding] = []
    if own or factors.remarks:
        wanted = {each.fuel for each in own.values()} | {code for code, _ in factors.remarks.values()}
        lots = entry_batches(rows.ledger, wanted)
        lot_entry, note = lots.entry.to_numpy(), lots.note.to_numpy()
        in_period = np.isin(lot_entry, rows.entries)
        findings = [finding for index, (_, finding) in factors.remarks.items() if index in note[in_period]]
        counts = in_period & np.isin(note, list(own))
        at = np.searchsorted(rows.entries, lot_entry[counts])
        in_force_h = hours_between(np.datetime64(rows.law.since("imo.biofuel")), rows.of_intervals("end"))
        lot_share = lots.share.to_numpy()[counts] * np.clip(in_force_h / rows.hours, 0, 1)[rows.interval_of[at]]
        numbers = {index: number for number, index in enumerate(own, start=len(lines))}
        share = np.append((1 - totals(at, lot_share, count)).round(12), lot_share)
        entry, line = np.append(entry, at), np.append(line, [numbers[index] for index in note[counts]]).astype(np.intp)
        lines += own.values()
    entry, line, share = entry[share != 0], line[share != 0], share[share != 0]
    used = sorted({lines[number] for number in np.unique(line)})
    place = np.array([used.index(each) if each in used else -1 for each in lines], np.intp)
    return Carbon(used, entry, place[line], share, count, findings)


class _Factors:
    def __init__(self, rows: Rows, overrides: str) -> None:
        self.rows = rows
        self.remarks: dict[int, tuple[str, Finding]] = {}  # by note, with its fuel
        self.listed = rows.law.provision("imo.fuels", rows.day)
        self.overrides = rows.law.provision(overrides, rows.day) if overrides else None
        zero_rated = rows.law.provision("eu_ets.zero_rated", date.max).value
        self.highest_certified_g_mj: float = zero_rated["highest_intensity_g_mj"].get("bio", float("inf"))
        self.counterparts: Mapping[str, str] = rows.law.table("imo.counterparts")

    def default(self, fuel: str, plan: int = -1) -> Line:
        like = self.counterparts.get(fuel, fuel)
        if self.overrides and like in self.overrides.value:
            return Line(fuel, "", self.overrides.value[like], self.overrides.source)
        if like in self.listed.value:
            basis = self.listed.source if like == fuel else f"its fossil counterpart, {like}"
            return Line(fuel, "", self.listed.value[like]["co2"], basis)
        then = self.rows.ledger.plans[plan]
        own = FactorTable(self.rows.law, then.records.ship.plan, self.rows.day).of(fuel, _ANY_SOURCE)
        return Line(fuel, "", own.co2, own.source)

    def of_notes(self) -> dict[int, Line]:
        """The notes that have a factor of their own, by index in the bunkers table."""
        rule = self.rows.law.find("imo.biofuel", self.rows.basis.period.last_day)
        bunkers, fuels = self.rows.ledger.records.bunkers, self.rows.ledger.fuels
        if rule is None or np.isnan(array_of(bunkers, "IMO_GHG_Intensity")).all():
            return {}
        # A later row with the same key is a correction.
        codes = dict(zip(bunkers.index, note_fuels(bunkers, fuels), strict=True))
        latest = {
            (note.time, note.BDN_Number, codes[note.Index], note.Used_By_BDN): note
            for note in rows_where(bunkers, bunkers.Mass > 0)
        }
        lines: dict[int, Line] = {}
        blends: dict[str, list[tuple[str, Any]]] = {}
        for (_, _, fuel, blend), note in latest.items():
            if named_blend(fuel) and not np.isnan(note.IMO_GHG_Intensity):
                message = (
                    f"Blend {quoted(note.BDN_Number)} has no components on record, so the CII counts it as fossil."
                )
                self._remark(BIODIESEL, note, "warning", message)
            if fuel and blend:
                blends.setdefault(blend, []).append((fuel, note))
            if fuel and fuels[fuel].fuel_class == "bio" and self._qualifies(fuel, note, rule.value["most_g_mj"]):
                intensity, lcv_mj_kg = note.IMO_GHG_Intensity, note.Lower_Heating_Value
                basis = f"{intensity:g} g/MJ × {lcv_mj_kg:g} MJ/kg ({rule.source})"
                lines[note.Index] = Line(fuel, note.BDN_Number, max(intensity * lcv_mj_kg / 1000, 0.0), basis)
        for blend, parts in blends.items():
            if any(note.Index in lines for _, note in parts) and not any(note.Coming_From_BDN for _, note in parts):
                lines |= self._by_energy(blend, parts, lines)
        return lines

    def _qualifies(self, fuel: str, note: Any, most_g_mj: float) -> bool:
        if np.isnan(note.IMO_GHG_Intensity) or note.Coming_From_BDN:
            return False
        severity: Severity
        column = ""
        if note.IMO_GHG_Intensity > most_g_mj:
            severity, lack = "note", f"an IMO_GHG_Intensity above {most_g_mj:g} g/MJ"
        elif not is_reference(note.Sustainability):
            severity, lack, column = "warning", "no Sustainability reference", "Sustainability"
        elif note.EU_GHG_Intensity > self.highest_certified_g_mj:
            severity, lack = "warning", "an EU_GHG_Intensity that contradicts its IMO_GHG_Intensity"
        elif not _is_calorific_value(note.Lower_Heating_Value):
            severity, lack = "warning", "no Lower_Heating_Value in MJ/kg"
        else:
            return True
        message = f"Note {quoted(note.BDN_Number)} has {lack}, so the CII takes its fossil counterpart's factor."
        self._remark(fuel, note, severity, message, column)
        return False

    def _remark(self, fuel: str, note: Any, severity: Severity, message: str, column: str = "") -> None:
        """Without a time, since the note may be of an earlier year than the one that burns it."""
        finding = Finding(
            catalogue.CII_BIOFUEL, severity, message, place=Place.of_row(note), column=column, subject=note.BDN_Number
        )
        self.remarks[note.Index] = fuel, finding

    def _by_energy(self, blend: str, parts: list[tuple[str, Any]], own: dict[int, Line]) -> dict[int, Line]:
        """The ledger holds a blend's components by mass, so each factor is scaled by its share of the energy."""
        listed = (self.listed.value.get(self.counterparts.get(fuel, fuel), {}) for fuel, _ in parts)
        lcv_mj_kg = [
            note.Lower_Heating_Value if _is_calorific_value(note.Lower_Heating_Value) else row.get("lcv_mj_kg", np.nan)
            for (_, note), row in zip(parts, listed, strict=True)
        ]
        mean_mj_kg = float(np.average(lcv_mj_kg, weights=[note.Mass for _, note in parts]))
        if np.isnan(mean_mj_kg):
            message = f"A part of blend {quoted(blend)} has no Lower_Heating_Value, so the CII weights them by mass."
            self._remark(*parts[int(np.isnan(lcv_mj_kg).argmax())], "warning", message)
            return {}
        lines = {}
        for (fuel, note), lcv in zip(parts, lcv_mj_kg, strict=True):
            pure = own.get(note.Index) or self.default(fuel)
            basis = f"{pure.factor:.5g} × {lcv:g} / {mean_mj_kg:.5g} MJ/kg, by energy in blend {blend}; {pure.basis}"
            lines[note.Index] = Line(fuel, note.BDN_Number, pure.factor * lcv / mean_mj_kg, basis)
        return lines


def _is_calorific_value(mj_kg: float) -> bool:
    return _LCV_MJ_KG[0] <= mj_kg <= _LCV_MJ_KG[1]

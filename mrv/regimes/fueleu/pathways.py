"""A fuel's well-to-wake values: from Annex II, the plan's certificates and its delivery note (Article 10)."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from types import SimpleNamespace

from mrv.errors import quoted
from mrv.findings import Finding, catalogue, finding_at
from mrv.findings.check import Check, Severity
from mrv.frames import array_of
from mrv.law import Law, LawError
from mrv.ledger import GASES, Ledger
from mrv.ledger.factors import Factors, FactorTable
from mrv.records.named_blends import named_blend
from mrv.records.proofs import is_reference
from mrv.records.settings.ship import Source

_LCV_TOLERANCE = 0.3  # beyond this share of the default, a note's calorific value is another fuel's or in another unit
_LEAST_MJ_KG, _MOST_MJ_KG = 5.0, 125.0  # of any fuel
_LOWEST_G_MJ = -150.0  # biomethane from manure reaches about -100
_NOTE_COLUMNS = (
    "time", "file", "row", "BDN_Number", "Sustainability", "Food_Or_Feed_Crop", "EU_GHG_Intensity",
    "EU_Combustion_Emissions", "EU_Lower_Calorific_Value", "ETS_Fuel_Class", "Fuel_Type", "Grade", "Used_By_BDN",
)  # fmt: skip


@dataclass(frozen=True)
class Pathway:
    """Fuel with one set of values. Best first treats each as an item of its own."""

    fuel: str
    counted_as: str  # the fossil fuel whose values it takes, or else `fuel`
    lcv_mj_kg: float
    wtt_g_mj: float
    ttw_g_mj: float
    factors: Factors
    batch: str = ""
    proof: str = ""
    certified_g_mj: float | None = None  # E on the proof
    combustion_g_mj: float | None = None  # what is taken off E, since tank-to-wake counts it
    is_rfnbo: bool = False
    fallback: str = ""  # why it counts as fossil

    @property
    def wtw_g_mj(self) -> float:
        return self.wtt_g_mj + self.ttw_g_mj


def tank_to_wake_g_mj(factors: Factors, lcv_mj_kg: float, warming: Mapping[str, float]) -> float:
    """Annex I, equation 2, with slip."""
    return sum(factors.emitted(gas) * warming[gas] for gas in GASES) * 1000 / lcv_mj_kg


class Pathways:
    """Finds each fuel's values, and keeps what a person should know about the notes that it read."""

    def __init__(self, ledger: Ledger, law: Law, day: date) -> None:
        self.findings: list[Finding] = []
        self._ledger, self._listed = ledger, law.value("fueleu.factors", day)
        self._warming, self._savings = law.value("fueleu.warming_potentials", day), law.value("fueleu.savings", day)
        self._fossil = law.value("fueleu.fossil_pathway", day)
        # Defaults and certificates combine as in EU MRV, but the defaults are this act's own.
        own = {name: law.table(f"fueleu.{name}") for name in ("factors", "slip_pct")}
        annex = Law({"fuels": law.table("fuels") | own})
        self._tables = [FactorTable(annex, plan.records.ship.plan, day) for plan in ledger.plans]
        self._mrv_tables = [FactorTable(law, plan.records.ship.plan, day) for plan in ledger.plans]
        self._notes: dict[int, SimpleNamespace] = {}

    def needs_proof(self, fuel: str) -> bool:
        return self._ledger.fuels[fuel].fuel_class in ("bio", "rfnbo")

    def of(self, fuel: str, consumer: str, plan: int, note: int) -> Pathway:
        """`note` is an index in the delivery notes, or negative if none is known."""
        source = self._ledger.plans[plan].sources[consumer]
        if not self.needs_proof(fuel):
            return self._by_default(fuel, source, plan)
        if fuel not in self._listed or fuel not in self._fossil:
            raise LawError(f"The law data has no FuelEU factors, or no fossil pathway, for {fuel}.")
        if note < 0:
            fossil = self._by_default(self._fossil[fuel], source, plan)
            return replace(fossil, fuel=fuel, fallback="no delivery note accounts for it")
        row = self._note(note)
        factors = self._tables[plan].of(fuel, source)
        if reason := self._refusal(fuel, row) or self._lacks_combustion(fuel, factors, row):
            fossil = self._by_default(self._fossil[fuel], source, plan)
            proof = row.Sustainability if is_reference(row.Sustainability) else ""
            return replace(fossil, fuel=fuel, batch=row.BDN_Number, proof=proof, fallback=reason)
        return self._by_proof(fuel, factors, row)

    def _note(self, index: int) -> SimpleNamespace:
        if not self._notes:
            notes = self._ledger.records.bunkers
            rows = zip(notes.index, *(array_of(notes, name) for name in _NOTE_COLUMNS), strict=True)
            self._notes = {at: SimpleNamespace(**dict(zip(_NOTE_COLUMNS, row, strict=True))) for at, *row in rows}
        return self._notes[index]

    def _by_default(self, fuel: str, source: Source, plan: int) -> Pathway:
        if fuel in self._listed:
            factors = self._tables[plan].of(fuel, source)
            lcv_mj_kg, wtt_g_mj = self._listed[fuel]["lcv"], self._listed[fuel]["wtt"]
        else:
            factors = self._mrv_tables[plan].of(fuel, source)
            lcv_mj_kg, wtt_g_mj = (self._from_plan(fuel, source, plan, name) for name in ("lcv_mj_kg", "wtt_g_mj"))
        return Pathway(fuel, fuel, lcv_mj_kg, wtt_g_mj, tank_to_wake_g_mj(factors, lcv_mj_kg, self._warming), factors)

    def _from_plan(self, fuel: str, source: Source, plan: int, name: str) -> float:
        certificates = sorted(self._ledger.plans[plan].records.ship.plan.factors, key=lambda own: bool(own.source))
        for own in reversed(certificates):  # a source's own first, and then the latest
            is_for_it = self._ledger.fuels.code(own.fuel) == fuel and own.source in (None, source.id)
            if is_for_it and getattr(own, name) is not None:
                return float(getattr(own, name))
        raise LawError(
            f"FuelEU's Annex II does not list {fuel}, so the intensity cannot be calculated. "
            "Give the fuel's lcv_mj_kg and wtt_g_mj in [[plan.factors]]."
        )

    def _highest_g_mj(self, fuel_class: str) -> float:
        return float(round(self._savings["comparator_g_mj"] * (1 - self._savings[f"{fuel_class}_pct"] / 100), 9))

    def _refusal(self, fuel: str, note: SimpleNamespace) -> str:
        """Why the note's fuel counts as fossil; empty if its proof stands."""
        fuel_class = self._ledger.fuels[fuel].fuel_class
        is_rfnbo = fuel_class == "rfnbo"
        severity: Severity = "warning"
        if note.Food_Or_Feed_Crop == "yes" and not is_rfnbo:
            reason, column, advice, severity = "it is made from food or feed crops", "Food_Or_Feed_Crop", "", "note"
        elif not is_reference(note.Sustainability):
            reason, column, advice = "it has no proof of sustainability", "Sustainability", " Enter the proof's number."
        elif math.isnan(note.EU_GHG_Intensity):
            reason, column, advice = "its intensity is not given", "EU_GHG_Intensity", " Enter E from the proof."
        elif note.EU_GHG_Intensity > self._highest_g_mj(fuel_class):
            reason = f"it saves less than {self._savings[f'{fuel_class}_pct']} %"
            column, advice = "EU_GHG_Intensity", f" It may have {self._highest_g_mj(fuel_class):g} g/MJ at most."
        elif "lcv" not in self._listed[fuel] and not _LEAST_MJ_KG <= note.EU_Lower_Calorific_Value <= _MOST_MJ_KG:
            reason, column, advice = "it has no calorific value", "EU_Lower_Calorific_Value", " Enter it in MJ/kg."
        else:
            return ""
        message = f"FuelEU counts this {fuel} as {self._fossil[fuel]}, since {reason} (Article 10(1)).{advice}"
        self._remark(note, catalogue.FUELEU_FOSSIL, severity, message, column)
        return reason

    def _by_proof(self, fuel: str, factors: Factors, note: SimpleNamespace) -> Pathway:
        is_rfnbo, certified_g_mj = self._ledger.fuels[fuel].fuel_class == "rfnbo", float(note.EU_GHG_Intensity)
        lcv_mj_kg = self._calorific_value(fuel, note, is_rfnbo)
        combustion_g_mj = factors.co2 * 1000 / lcv_mj_kg
        if is_rfnbo:
            combustion_g_mj = 0.0 if math.isnan(note.EU_Combustion_Emissions) else float(note.EU_Combustion_Emissions)
        if certified_g_mj < _LOWEST_G_MJ:
            message = (
                f"An intensity of {certified_g_mj:g} g/MJ is below {_LOWEST_G_MJ:g}, which no certified fuel reaches. "
                "It is used. Check it against E on the proof."
            )
            self._remark(note, catalogue.FUELEU_CERTIFICATE, "warning", message, "EU_GHG_Intensity", certified_g_mj)
        wtt_g_mj, ttw_g_mj = certified_g_mj - combustion_g_mj, tank_to_wake_g_mj(factors, lcv_mj_kg, self._warming)
        # A recycled-carbon or low-carbon fuel shares an e-fuel's row of Annex II, but not its reward (Article 5(1)).
        is_rewarded = is_rfnbo and not note.ETS_Fuel_Class
        proof = (note.BDN_Number, note.Sustainability, certified_g_mj, combustion_g_mj, is_rewarded)
        return Pathway(fuel, fuel, lcv_mj_kg, wtt_g_mj, ttw_g_mj, factors, *proof)

    def _calorific_value(self, fuel: str, note: SimpleNamespace, is_rfnbo: bool) -> float:
        given, default = float(note.EU_Lower_Calorific_Value), self._listed[fuel].get("lcv")
        if default is None:
            return given
        # On a blend's own note, the value may be that of the whole blend.
        is_blend = named_blend(self._ledger.fuels.code(note.Fuel_Type, note.Grade) or "") and not note.Used_By_BDN
        if is_rfnbo or is_blend or math.isnan(given):
            return float(default)
        is_any = fuel == "OTHER_BIO"  # its default says little about a note's value
        if _LEAST_MJ_KG <= given <= _MOST_MJ_KG and (is_any or abs(given / default - 1) <= _LCV_TOLERANCE):
            return given
        message = f"{fuel} cannot have {given:g} MJ/kg, so the default of {default:g} is used. Enter it in MJ/kg."
        self._remark(note, catalogue.FUELEU_CERTIFICATE, "warning", message, "EU_Lower_Calorific_Value", given)
        return float(default)

    def _lacks_combustion(self, fuel: str, factors: Factors, note: SimpleNamespace) -> str:
        """An RFNBO's e_u comes off its intensity, so none is assumed. A fuel with no carbon needs none."""
        if self._ledger.fuels[fuel].fuel_class != "rfnbo":
            return ""
        stated_g_mj = float(note.EU_Combustion_Emissions)
        by_carbon_g_mj = factors.co2 * 1000 / self._calorific_value(fuel, note, is_rfnbo=True)
        # It cannot be much more than the CO2 of the carbon, and a few grams of other gases.
        if 0 <= stated_g_mj <= by_carbon_g_mj * 1.1 + 5 or (math.isnan(stated_g_mj) and not by_carbon_g_mj):
            return ""
        fault = "are not given" if math.isnan(stated_g_mj) else f"cannot be {stated_g_mj:g} g/MJ"
        reason = f"its combustion emissions {fault}"
        message = f"FuelEU counts this {fuel} as {self._fossil[fuel]}, since {reason}. Enter e_u from the proof."
        self._remark(note, catalogue.FUELEU_CERTIFICATE, "warning", message, "EU_Combustion_Emissions", stated_g_mj)
        return reason

    def _remark(
        self,
        note: SimpleNamespace,
        check: Check,
        severity: Severity,
        text: str,
        column: str,
        value: float | None = None,
    ) -> None:
        message = f"Note {quoted(note.BDN_Number)}: {text}"
        self.findings.append(
            finding_at(note, check, severity, message, column, subject=note.BDN_Number, reported=value)
        )

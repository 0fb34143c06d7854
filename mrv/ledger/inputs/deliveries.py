"""What the delivery notes add to, and take from, each fuel's stock."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from mrv.arrays import Array, Times
from mrv.errors import quoted
from mrv.findings import Finding, catalogue, finding_at
from mrv.frames import array_of, frame, joined, rows_where, where, widened
from mrv.ledger.corrections import corrected
from mrv.measurement.density import blended_density, density_outside_table
from mrv.records.fuels import BLEND, Fuels, blend_stock
from mrv.records.log.fuel import note_fuels
from mrv.records.ship_records import Records
from mrv.times import TIME

_BLEND_TOLERANCE = 0.005
_MOVEMENT = ["time", "fuel", "batch", "tonnes", "density_15_kg_m3", "from_laboratory", "record", "note"]
_NO_BLENDS = frame({"blend": "", "time": np.zeros(0, TIME), "fuel": "", "batch": "", "share": 0.0, "note": 0})


@dataclass(frozen=True)
class Deliveries:
    # In order of time; de-bunkering is negative. `fuel` is the stock that it moves, and `delivered_as` what the
    # note says it is. `record` is its own row of the bunkers table, and `note` that of the whole delivery.
    movements: pd.DataFrame
    blends: pd.DataFrame  # blend, time, fuel, batch, share, note: one row for each component

    def of(self, fuel: str) -> pd.DataFrame:
        return where(self.movements, array_of(self.movements, "fuel") == fuel)


def delivered_until_t(movements: pd.DataFrame, times: Times) -> Array:
    """The running sum of these movements at each time, with one that ends just then."""
    return np.append(0.0, array_of(movements, "tonnes").cumsum())[
        np.searchsorted(array_of(movements, "time"), times, "right")
    ]


def read_deliveries(
    records: Records, fuels: Fuels, held_blends: set[str] | None, findings: list[Finding]
) -> Deliveries:
    """A blend that the log names (`held_blends`) is a stock of its own, and any other is its components.

    With None the records speak of a blend without saying which, so all blends are one stock.
    """
    bunkers = widened(
        records.bunkers, fuel=note_fuels(records.bunkers, fuels), landed=array_of(records.bunkers, "Mass") < 0
    )
    notes = corrected(bunkers, ["time", "BDN_Number", "fuel", "Used_By_BDN", "landed"], findings)
    prefer_laboratory = records.ship.plan.density == "laboratory"
    tested_t_m3, stated_t_m3 = array_of(notes, "Lab_Density_At_15dg"), array_of(notes, "Density_At_15dg")
    from_laboratory = ~np.isnan(tested_t_m3) & (prefer_laboratory | np.isnan(stated_t_m3))
    notes = widened(
        notes,
        batch=array_of(notes, "BDN_Number"),
        tonnes=array_of(notes, "Mass"),
        density_15_kg_m3=np.where(from_laboratory, tested_t_m3, stated_t_m3) * 1000,
        from_laboratory=from_laboratory,
        record=notes.index.to_numpy(),
        note=notes.index.to_numpy(),
    )
    notes = _without_wrong_densities(notes, fuels, findings)
    whole = where(notes, array_of(notes, "Used_By_BDN") == "")
    _remark_on(whole, findings)
    movements, blends = [where(whole, array_of(whole, "fuel") != BLEND)], []
    for at in np.flatnonzero(array_of(whole, "fuel") == BLEND):
        blend = whole.iloc[at]
        parts = notes[notes.Used_By_BDN == blend.batch].assign(note=blend.record)
        share = parts.Mass / parts.Mass.sum()
        tonnes = _blend_mass_t(blend, parts.Mass.sum(), findings)
        drawn = parts[(parts.Coming_From_BDN != "") & (tonnes > 0)]
        movements.append(drawn.assign(time=blend.time, batch=drawn.Coming_From_BDN, tonnes=-drawn.Mass))
        parts = parts.assign(
            time=blend.time, batch=parts.Coming_From_BDN.where(parts.Coming_From_BDN != "", parts.batch)
        )
        if held_blends is None or blend.batch in held_blends:
            mixed_kg_m3 = blended_density(parts.Mass, parts.density_15_kg_m3)
            density_kg_m3 = mixed_kg_m3 if np.isnan(blend.density_15_kg_m3) else blend.density_15_kg_m3
            stock = BLEND if held_blends is None else blend_stock(blend.batch)
            movements.append(
                whole.loc[[blend.record]].assign(fuel=stock, tonnes=tonnes, density_15_kg_m3=density_kg_m3)
            )
        else:
            movements.append(parts.assign(tonnes=share * tonnes))
        blends.append(parts.assign(blend=blend.batch, share=share))
    components = _NO_BLENDS.copy(deep=False)
    if blends:
        components = pd.concat(blends).drop_duplicates(["blend", "record"], ignore_index=True)[list(_NO_BLENDS)]
    moved = joined(movements, _MOVEMENT)
    moved["delivered_as"] = moved["fuel"]
    order = np.argsort(moved["time"], kind="stable")
    return Deliveries(frame({name: own[order] for name, own in moved.items()}), components)


def _blend_mass_t(blend: pd.Series, parts_t: float, findings: list[Finding]) -> float:
    if np.isnan(blend.Mass):
        return parts_t
    if blend.Mass > 0 and abs(blend.Mass - parts_t) > _BLEND_TOLERANCE * parts_t:
        message = (
            f"Blend {quoted(blend.batch)} is {blend.Mass:.2f} t, but its components add up to {parts_t:.2f} t. "
            "The blend's mass is shared in their proportions. Check the note."
        )
        values = {"reported": blend.Mass, "expected": parts_t, "unit": "t", "at_stake_t": abs(blend.Mass - parts_t)}
        findings.append(finding_at(blend, catalogue.BLEND_MASS, "warning", message, subject=blend.batch, **values))
    return blend.Mass


def _without_wrong_densities(notes: pd.DataFrame, fuels: Fuels, findings: list[Finding]) -> pd.DataFrame:
    is_gas = np.array([fuels[code].is_liquefied_gas for code in array_of(notes, "fuel")], dtype=bool)
    density_kg_m3 = array_of(notes, "density_15_kg_m3")
    wrong = np.where(is_gas, (density_kg_m3 <= 0) | (density_kg_m3 > 1000), density_outside_table(density_kg_m3))
    for note in rows_where(notes, wrong):
        typed = note.density_15_kg_m3 / 1000
        meant = typed / 1000 if 400 <= typed <= 1100 else None
        advice = f"It looks like kg/m³: enter {meant:g}." if meant else "Check the figure and its unit."
        message = f"A density of {typed:g} t/m³ is impossible, and is not used. {advice}"
        values = {"subject": note.batch, "reported": typed, "expected": meant, "unit": "t/m³"}
        findings.append(finding_at(note, catalogue.DELIVERY_DENSITY, "warning", message, **values))
    return notes.assign(density_15_kg_m3=np.where(wrong, np.nan, density_kg_m3)) if wrong.any() else notes


def _remark_on(notes: pd.DataFrame, findings: list[Finding]) -> None:
    is_unique = len(set(array_of(notes, "batch"))) == len(notes)
    for note in () if is_unique else rows_where(notes, notes.duplicated(["batch", "fuel", "landed"])):
        message = f"Note {quoted(note.batch)} is also there with another time. Both count; remove one if it is a copy."
        values = {"subject": note.batch, "at_stake_t": float(np.nan_to_num(abs(note.tonnes)))}
        findings.append(finding_at(note, catalogue.DELIVERY_REPEATED, "warning", message, **values))

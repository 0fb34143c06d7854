"""What the delivery notes add to each fuel's stock, and what they take from it."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from mrv.arrays import Array, Indices, Texts, Times
from mrv.errors import quoted
from mrv.findings import Finding, catalogue, finding_at
from mrv.grouping import distinct_rows
from mrv.ledger.corrections import current_rows
from mrv.ledger.fuel_tables import Deliveries
from mrv.measurement.density import blended_density, density_outside_table
from mrv.records.fuels import BLEND, Fuels, blend_stock
from mrv.records.log.fuel import family_of, note_fuels
from mrv.records.schema import FROM_LOG
from mrv.records.ship_records import Records
from mrv.tables import Table

_BLEND_TOLERANCE = 0.005  # as a share of the components' mass
_DAYS_FROM_NOTE_TO_LOG = np.timedelta64(2, "D")
_SHIP_AGAINST_NOTE = 0.05  # The ship's own figure for a delivery may differ from the note's by this share.
_HIGHEST_GAS_DENSITY_KG_M3 = 1000
_USUAL_DENSITIES_KG_M3 = (400, 1100)


@dataclass(frozen=True, eq=False)
class BlendComponents(Table):
    """Each row is one component of a delivered blend."""

    blend: Texts  # the number of the blend's delivery note
    note: Indices  # the index of the blend's row in `Records.bunkers`
    time: Times  # when the blend was delivered
    fuel: Texts
    batch: Texts  # the number of the note under which the component came on board
    share: Array  # of the blend's mass
    record: Indices  # the index of the component's row in `Records.bunkers`


@dataclass(frozen=True, eq=False)
class _Notes(Deliveries):
    """The rows of the bunkers table, before the blends are resolved."""

    used_by: Texts  # for a component, the number of its blend
    coming_from: Texts  # for a component that was already on board, the number of its first note


def read_deliveries(
    records: Records, fuels: Fuels, stocked_blends: set[str] | None, findings: list[Finding]
) -> tuple[Deliveries, BlendComponents]:
    """Return what moves each stock, and what each blend is made of.

    A blend that the log names (`stocked_blends`) is a stock of its own. Any other goes to its components' stocks.
    None means that the records speak of a blend without saying which, and then all blends are one stock.
    """
    notes = _without_wrong_densities(_read_notes(records, fuels, findings), records.bunkers, fuels, findings)
    whole_notes = notes.take(notes.used_by == "")
    _remark_on_repeated_numbers(whole_notes, records.bunkers, findings)
    movements = [whole_notes.take(whole_notes.fuel != BLEND)]
    compositions = [_composition(notes.take(slice(0)))]
    for row in np.flatnonzero(whole_notes.fuel == BLEND):
        blend = whole_notes.take(slice(row, row + 1))
        components = _components_of(blend, notes)
        tonnes = _blend_mass_t(blend, components, records.bunkers, findings)
        movements += _blend_movements(blend, components, tonnes, stocked_blends)
        compositions.append(_composition(components))
    deliveries, blends = Deliveries.concatenate(movements), BlendComponents.concatenate(compositions)
    deliveries = replace(deliveries, delivered_as=deliveries.fuel)
    return deliveries.in_order_of_time(), blends.take(distinct_rows(blends.blend, blends.record))


def _read_notes(records: Records, fuels: Fuels, findings: list[Finding]) -> _Notes:
    """Return the notes in order of time, without those that a later row replaces."""
    bunkers = records.bunkers
    laboratory_t_m3, supplier_t_m3 = bunkers["Lab_Density_At_15dg"].to_numpy(), bunkers["Density_At_15dg"].to_numpy()
    prefers_laboratory = records.ship.plan.density == "laboratory"
    from_laboratory = ~np.isnan(laboratory_t_m3) & (prefers_laboratory | np.isnan(supplier_t_m3))
    codes = note_fuels(bunkers, fuels)
    notes = _Notes(
        time=bunkers["time"].to_numpy(),
        fuel=codes,
        delivered_as=codes,
        batch=bunkers["BDN_Number"].to_numpy(),
        tonnes=bunkers["Mass"].to_numpy(),
        density_15_kg_m3=np.where(from_laboratory, laboratory_t_m3, supplier_t_m3) * 1000,
        from_laboratory=from_laboratory,
        record=bunkers.index.to_numpy(),
        note=bunkers.index.to_numpy(),
        used_by=bunkers["Used_By_BDN"].to_numpy(),
        coming_from=bunkers["Coming_From_BDN"].to_numpy(),
    )
    keys = [notes.time, notes.batch, notes.fuel, notes.used_by, notes.tonnes < 0]
    return _without_copies_from_log(notes.take(current_rows(bunkers, keys, findings)), bunkers, findings)


def _without_copies_from_log(notes: _Notes, bunkers: pd.DataFrame, findings: list[Finding]) -> _Notes:
    """Leave out what the log says was received, where a delivery note has the same fuel."""
    if FROM_LOG not in bunkers:
        return notes
    is_from_log = bunkers.loc[notes.record, FROM_LOG].to_numpy() != ""
    families = np.array([family_of(fuel) or fuel for fuel in notes.fuel], object)
    is_unused = ~is_from_log & (notes.used_by == "")
    is_copy = np.zeros(len(notes), bool)
    doubtful = {}
    for row in np.flatnonzero(is_from_log):
        is_alike = is_unused & ((families == families[row]) | (notes.fuel == BLEND))
        has_its_number = np.flatnonzero(is_alike & (notes.batch == notes.batch[row]))
        near = np.flatnonzero(is_alike & (abs(notes.time - notes.time[row]) <= _DAYS_FROM_NOTE_TO_LOG))
        # The log may have one figure for several notes.
        for rows in (has_its_number, *near[:, None], near):
            is_as_much = np.isclose(np.nansum(notes.tonnes[rows]), notes.tonnes[row], rtol=_SHIP_AGAINST_NOTE)
            if len(rows) and (is_as_much or rows is has_its_number):
                is_copy[row], is_unused[rows] = True, False
                break
        else:
            doubtful[row] = near
    for other in np.flatnonzero(is_unused):
        if rivals := [row for row, near in doubtful.items() if other in near]:
            row = rivals[np.argmin(abs(notes.time[rivals] - notes.time[other]))]
            message = (
                f"The log has {notes.tonnes[row]:g} t received, and note {quoted(notes.batch[other])} of those days "
                f"has {notes.tonnes[other]:g} t. Both count. If they are one delivery, give the log that note's number."
            )
            values = {"subject": notes.batch[row], "at_stake_t": float(abs(notes.tonnes[row]))}
            note = bunkers.loc[notes.record[row]]
            findings.append(finding_at(note, catalogue.DELIVERY_REPEATED, "warning", message, **values))
    return notes.take(~is_copy)


def _components_of(blend: _Notes, notes: _Notes) -> _Notes:
    """Return the components of a blend's one row. Each takes the blend's time, and the batch that it came from."""
    components = notes.take(notes.used_by == blend.batch[0])
    return replace(
        components,
        time=blend.time.repeat(len(components)),
        note=blend.note.repeat(len(components)),
        batch=np.where(components.coming_from != "", components.coming_from, components.batch),
    )


def _composition(components: _Notes) -> BlendComponents:
    return BlendComponents(
        blend=components.used_by,
        note=components.note,
        time=components.time,
        fuel=components.fuel,
        batch=components.batch,
        share=_mass_shares(components),
        record=components.record,
    )


def _mass_shares(components: _Notes) -> Array:
    return components.tonnes / np.nansum(components.tonnes)


def _blend_movements(blend: _Notes, components: _Notes, tonnes: float, stocked_blends: set[str] | None) -> list[_Notes]:
    """Return what a blend takes from the stocks on board, and what it adds to them."""
    drawn = components.take((components.coming_from != "") & (tonnes > 0))
    drawn = replace(drawn, tonnes=-drawn.tonnes)
    if stocked_blends is None:
        stock = BLEND
    elif blend.batch[0] in stocked_blends:
        stock = blend_stock(blend.batch[0])
    else:
        return [drawn, replace(components, tonnes=_mass_shares(components) * tonnes)]
    density_kg_m3 = blend.density_15_kg_m3
    if np.isnan(density_kg_m3[0]):
        density_kg_m3 = np.array([blended_density(components.tonnes, components.density_15_kg_m3)])
    added = replace(blend, fuel=np.array([stock], object), tonnes=np.array([tonnes]), density_15_kg_m3=density_kg_m3)
    return [drawn, added]


def _blend_mass_t(blend: _Notes, components: _Notes, bunkers: pd.DataFrame, findings: list[Finding]) -> float:
    """Return the mass on the blend's note, or else the sum of its components."""
    number, stated_t, components_t = blend.batch[0], float(blend.tonnes[0]), float(np.nansum(components.tonnes))
    if np.isnan(stated_t):
        return components_t
    difference_t = abs(stated_t - components_t)
    if stated_t > 0 and difference_t > _BLEND_TOLERANCE * components_t:
        message = (
            f"Blend {quoted(number)} is {stated_t:.2f} t, but its components add up to {components_t:.2f} t. "
            "The blend's mass is shared in their proportions. Check the note."
        )
        values = {"subject": number, "reported": stated_t, "expected": components_t, "at_stake_t": difference_t}
        row = bunkers.loc[blend.record[0]]
        findings.append(finding_at(row, catalogue.BLEND_MASS, "warning", message, unit="t", **values))
    return stated_t


def _without_wrong_densities(notes: _Notes, bunkers: pd.DataFrame, fuels: Fuels, findings: list[Finding]) -> _Notes:
    """Return the notes with NaN in place of each impossible density."""
    is_gas = np.array([fuels[code].is_liquefied_gas for code in notes.fuel], dtype=bool)
    density_kg_m3 = notes.density_15_kg_m3
    is_wrong_for_gas = (density_kg_m3 <= 0) | (density_kg_m3 > _HIGHEST_GAS_DENSITY_KG_M3)
    is_wrong = np.where(is_gas, is_wrong_for_gas, density_outside_table(density_kg_m3))
    for row in np.flatnonzero(is_wrong):
        entered = float(density_kg_m3[row]) / 1000
        meant_t_m3, advice = None, "Check the figure and its unit."
        if _USUAL_DENSITIES_KG_M3[0] <= entered <= _USUAL_DENSITIES_KG_M3[1]:
            meant_t_m3 = entered / 1000
            advice = f"It looks like kg/m³: enter {meant_t_m3:g}."
        message = f"A density of {entered:g} t/m³ is impossible, and is not used. {advice}"
        values = {"subject": notes.batch[row], "reported": entered, "expected": meant_t_m3, "unit": "t/m³"}
        note = bunkers.loc[notes.record[row]]
        findings.append(finding_at(note, catalogue.DELIVERY_DENSITY, "warning", message, **values))
    return replace(notes, density_15_kg_m3=np.where(is_wrong, np.nan, density_kg_m3))


def _remark_on_repeated_numbers(notes: _Notes, bunkers: pd.DataFrame, findings: list[Finding]) -> None:
    if len(set(notes.batch)) == len(notes):
        return
    for row in np.delete(np.arange(len(notes)), distinct_rows(notes.batch, notes.fuel, notes.tonnes < 0)):
        message = (
            f"Note {quoted(notes.batch[row])} is also on record with another time. "
            "Both count. Remove one if it is a copy."
        )
        values = {"subject": notes.batch[row], "at_stake_t": float(np.nan_to_num(abs(notes.tonnes[row])))}
        note = bunkers.loc[notes.record[row]]
        findings.append(finding_at(note, catalogue.DELIVERY_REPEATED, "warning", message, **values))

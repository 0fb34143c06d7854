"""The Log Abstract's fuel columns, which are fewer than those that we read."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
import pandas as pd

from mrv.arrays import Indices
from mrv.ledger import Ledger
from mrv.records.fuels import BLEND, NITROGEN, Fuels, is_blend
from mrv.records.log.columns import CONSUMER_KINDS
from mrv.records.log.figures import Figures
from mrv.records.log.fuel import log_fuel
from mrv.records.log.table import Events
from mrv.records.named_blends import named_blend
from mrv.records.parsing.rows import Cells

# OVD has these names for our codes. Any other fuel has the same name in both.
_NAMES = {
    "LPG_PROPANE": "LPGP",
    "LPG_BUTANE": "LPGB",
    "METHANOL": "Methanol",
    "ETHANOL": "Ethanol",
    "ETHANE": "Ethane",
    BLEND: "Blend",
    "BIO_DIESEL": "FAME",
    "BIO_LNG": "BioLNG",
    "BIO_METHANOL": "BioMethanol",
    "BIO_H2": "BioH2",
    "OTHER_BIO": "OtherBio",
    "E_DIESEL": "eMGO",
    "E_LNG": "eLNG",
    "E_METHANOL": "eMethanol",
    "E_H2": "eH2",
    "E_NH3": "eNH3",
    "E_LPG": "eLPG",
    "E_DME": "eDME",
}
# These fuels have columns of their own, whose heads end so.
_TYPED = {name: name for name in ("HFO", "LFO", "MGO", "MDO", "LPGP", "LPGB", "LNG")}
_TYPED |= {"Methanol": "M", "Ethanol": "E"}
_BY_TYPE = {"IGG": "Inert_gas", "GCU": "Boiler", "DPP": "AE"}  # The last two have columns only by delivery note.
_ONLY_TYPED = {"Incinerator": (), "DPP_Cargo_Pump": ("MDO",)}
_USERS = {kind: user for user, kind in CONSUMER_KINDS.items()} | {"gas_turbine": "ME"}
_SLOTS = ("", "_2", "_3", "_4")
_STOCK_SLOTS = (*_SLOTS, "_5", "_6", "_7", "_8")
_READINGS = ("soundings", "meters", "exhaust", "ctms")
_KEYS = ["event", "role", "user", "fuel", "batch"]


def ovd_fuel(code: str) -> str:
    if blend := named_blend(code):
        return blend.name
    return _NAMES.get(BLEND if is_blend(code) else code, code)


def figure(value: float) -> str:
    return np.format_float_positional(float(f"{value:.12g}"), precision=9, trim="-")


def fuel_cells(
    events: Events, bunkers: pd.DataFrame, fuels: Fuels, ledger: Ledger | None, notes: list[str]
) -> list[Cells]:
    """Return the cells of fuel for each event, and add notes on what OVD's columns cannot hold."""
    figures = log_fuel(events.by_head, bunkers, fuels)
    if ledger and any(len(ledger.records.table(name)) for name in _READINGS):
        measured = _measured_figures(events, ledger, set(bunkers.BDN_Number))
        figures = Figures.concatenate([measured, figures.take(~figures.is_consumption)])
        notes.append("Consumption is what the plan's method measured, as the report has it, and not the log's own.")
    figures = replace(figures, fuel=np.where(figures.role == "waste", "Sludge", figures.fuel))
    totals = figures.take(figures.fuel != "").as_frame().groupby(_KEYS, sort=False).tonnes.sum().reset_index()
    # Neither a zero nor nitrogen may take the column for another fuel from a fuel that needs it.
    totals = totals.iloc[np.lexsort((totals.fuel == NITROGEN, totals.tonnes == 0))]
    rows = [_FuelRow() for _ in range(len(events))]
    new_notes = []
    for event, role, user, fuel, batch, tonnes in totals.itertuples(index=False):
        row, name = rows[event], ovd_fuel(fuel)
        column = (batch and row.column_by_note(role, user, batch)) or row.column_by_type(role, user, name)
        if column and user in ("GCU", "DPP") and not column.startswith(user):
            new_notes.append(f"{user} fuel is booked under {_BY_TYPE[user]}, as OVD has it only by delivery note.")
        if tonnes and not column:
            column = f"{name}_ROB" if role == "stock" else f"{_BY_TYPE.get(user, user)}_Consumption_{name}"
            new_notes.append(f"{column} is no column of OVD, which has room for only one other fuel in a row.")
        if column:
            row.tonnes[column] += tonnes
    notes += dict.fromkeys(new_notes)
    return [row.cells() for row in rows]


def reporting_rows(events: Events, ledger: Ledger) -> Indices:
    """Return the log row that reports each interval. The ledger has more rows, where a stay starts or ends."""
    return np.searchsorted(events.time, ledger.events.time[ledger.intervals.event])


def _measured_figures(events: Events, ledger: Ledger, note_numbers: set[str]) -> Figures:
    """Return the result of the soundings and readings, for which OVD has no place.

    A fuel that may be certified keeps its delivery note.
    """
    entries = ledger.entries
    users = [_USERS.get(ledger.sources[source].kind, "AE") for source in entries.consumer]
    batches = []
    for fuel, batch in zip(entries.fuel, entries.batch, strict=True):
        keeps_note = batch in note_numbers and ledger.fuels[fuel].fuel_class != "fossil"
        batches.append(batch if keeps_note else "")
    return Figures(
        event=reporting_rows(events, ledger)[entries.interval],
        tonnes=entries.tonnes,
        fuel=entries.fuel,
        batch=np.array(batches, object),
        role=np.full(len(entries), "consumption", object),
        user=np.array(users, object),
        column=np.full(len(entries), "", object),
    )


class _FuelRow:
    """Finds each figure of one row a column. The answer is empty if no column is free."""

    def __init__(self) -> None:
        self.names: Cells = {}  # the fuel or the delivery note, by the column that names it
        self.tonnes = defaultdict[str, float](float)

    def cells(self) -> Cells:
        return self.names | {column: figure(tonnes) for column, tonnes in self.tonnes.items()}

    def _claim(self, name: str, choices: dict[str, str]) -> str:
        """Take the columns that this name has already, or else the first free ones.

        `choices` has the column of tonnes for each column that names what they are of.
        """
        for companion, column in choices.items():
            if self.names.get(companion) == name:
                return column
        for companion, column in choices.items():
            if companion not in self.names:
                self.names[companion] = name
                return column
        return ""

    def column_by_note(self, role: str, user: str, number: str) -> str:
        if role == "stock":
            return self._claim(number, {f"ROB_Fuel_BDN{slot}": f"BDN{slot}_ROB" for slot in _STOCK_SLOTS})
        if role == "share":
            stem = user.replace("heating", "Heating")
            return self._claim(number, {f"{stem}_Fuel_BDN": f"{stem}_Consumption_BDN"})
        owner = "ME" if user == "ME" else "AE"
        choices = {f"{owner}_Fuel_BDN": f"{user}_Consumption"}
        choices |= {f"{owner}_Fuel_BDN{slot}": f"{user}_Consumption_BDN{slot}" for slot in _SLOTS[1:]}
        return self._claim(number, choices)

    def column_by_type(self, role: str, user: str, fuel: str) -> str:
        if role == "stock":
            return f"{fuel}_ROB" if fuel in _TYPED else self._claim(fuel, {"O_ROB_type": "O_ROB"})
        stem = f"{_BY_TYPE.get(user, user)}_Consumption"
        if fuel in _ONLY_TYPED.get(user, _TYPED):
            return f"{stem}_{_TYPED[fuel]}"
        companion = f"{stem}_O_Type" if user == "Incinerator" else f"{stem}_O_type"  # OVD spells the two so.
        return self._claim(fuel, {companion: f"{stem}_O"})

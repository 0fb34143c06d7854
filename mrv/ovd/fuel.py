"""The Log Abstract's fuel columns, which are fewer than those that we read."""

from collections import defaultdict

import numpy as np
import pandas as pd

from mrv.arrays import Indices
from mrv.ledger import Ledger
from mrv.ledger.inputs.gathering import Workings
from mrv.records.fuels import BLEND, NITROGEN, is_blend
from mrv.records.log.columns import CONSUMER_KINDS
from mrv.records.log.fuel import log_fuel
from mrv.records.named_blends import named_blend
from mrv.records.parsing.rows import Cells

_NAMES = {
    **{"LPG_PROPANE": "LPGP", "LPG_BUTANE": "LPGB", "BIO_DIESEL": "FAME", "E_DIESEL": "eMGO", "OTHER_BIO": "OtherBio"},
    **{code: code.title() for code in ("METHANOL", "ETHANOL", "ETHANE", BLEND)},
    **{f"BIO_{name.upper()}": f"Bio{name}" for name in ("LNG", "Methanol", "H2")},
    **{f"E_{name.upper()}": f"e{name}" for name in ("LNG", "Methanol", "H2", "NH3", "LPG", "DME")},
}
# The fuels with columns of their own, and how those end.
_TYPED = {name: name for name in ("HFO", "LFO", "MGO", "MDO", "LPGP", "LPGB", "LNG")} | {
    "Methanol": "M",
    "Ethanol": "E",
}
_BY_TYPE = {"IGG": "Inert_gas", "GCU": "Boiler", "DPP": "AE"}  # the last two have columns only by delivery note
_ONLY_TYPED = {"Incinerator": (), "DPP_Cargo_Pump": ("MDO",)}
_USERS = {kind: user for user, kind in CONSUMER_KINDS.items()} | {"gas_turbine": "ME"}
_SLOTS, _STOCK_SLOTS = ("", "_2", "_3", "_4"), ("", *(f"_{number}" for number in range(2, 9)))
_READINGS = ("soundings", "meters", "exhaust", "ctms")
_KEYS = ["event", "role", "user", "fuel", "batch"]


def ovd_fuel(code: str) -> str:
    if blend := named_blend(code):
        return blend.name
    return _NAMES.get(BLEND if is_blend(code) else code, code)


def figure(value: float) -> str:
    return np.format_float_positional(float(f"{value:.12g}"), precision=9, trim="-")


def fuel_cells(work: Workings, ledger: Ledger | None, bunkers: pd.DataFrame, notes: list[str]) -> list[Cells]:
    """For each event."""
    figures = log_fuel(work.events, work.records.bunkers, work.fuels).as_frame()
    if ledger and any(len(ledger.records.table(name)) for name in _READINGS):
        figures = pd.concat(
            [_measured(work.events, ledger, set(bunkers.BDN_Number)), figures[figures.role != "consumption"]]
        )
        notes.append("Consumption is what the plan's method measured, as the report has it, and not the log's own.")
    figures = figures.assign(fuel=figures.fuel.mask(figures.role == "waste", "Sludge"))
    totals = figures[figures.fuel != ""].groupby(_KEYS, sort=False).tonnes.sum().reset_index()
    # Neither a zero nor nitrogen takes the column for another fuel from one that needs it.
    totals = totals.iloc[np.lexsort((totals.fuel == NITROGEN, totals.tonnes == 0))]
    rows = [_Row() for _ in range(len(work.events))]
    said: dict[str, None] = {}
    for event, role, user, fuel, batch, tonnes in totals.itertuples(index=False):
        row, name = rows[event], ovd_fuel(fuel)
        if column := (batch and row.by_note(role, user, batch)) or row.by_type(role, user, name):
            if user in ("GCU", "DPP") and not column.startswith(user):
                said[f"{user} fuel is booked under {_BY_TYPE[user]}, as OVD has it only by delivery note."] = None
        elif tonnes:
            column = f"{name}_ROB" if role == "stock" else f"{_BY_TYPE.get(user, user)}_Consumption_{name}"
            said[f"{column} is no column of OVD, which has room for only one other fuel in a row."] = None
        if column:
            row.tonnes[column] += tonnes
    notes += said
    return [row.names | {column: figure(tonnes) for column, tonnes in row.tonnes.items()} for row in rows]


def reporting_rows(events: pd.DataFrame, ledger: Ledger) -> Indices:
    """The log row that reports each interval. The ledger has more rows, where a stay starts or ends between two."""
    ends = ledger.events.time.to_numpy()[ledger.intervals.event.to_numpy()]
    return np.searchsorted(events.time.to_numpy(), ends)


def _measured(events: pd.DataFrame, ledger: Ledger, numbers: set[str]) -> pd.DataFrame:
    """OVD has no soundings or readings, so it gets their result. A fuel that may be certified keeps its note."""
    entries = ledger.entries
    is_fossil = entries.fuel.map(lambda code: ledger.fuels[code].fuel_class == "fossil")
    return entries.assign(
        event=reporting_rows(events, ledger)[entries.interval],
        role="consumption",
        user=entries.consumer.map(lambda source: _USERS.get(ledger.sources[source].kind, "AE")),
        batch=entries.batch.where(entries.batch.isin(numbers) & ~is_fossil, ""),
    )[[*_KEYS, "tonnes"]]


class _Row:
    """Finds each figure a column. The answer is empty if there is none free."""

    def __init__(self) -> None:
        self.names: Cells = {}
        self.tonnes = defaultdict[str, float](float)

    def _claim(self, name: str, choices: dict[str, str]) -> str:
        """`choices` has the column of figures for each column that names what they are of."""
        ranked = sorted(choices, key=lambda companion: self.names.get(companion) != name)
        return next((choices[own] for own in ranked if self.names.setdefault(own, name) == name), "")

    def by_note(self, role: str, user: str, number: str) -> str:
        if role == "stock":
            return self._claim(number, {f"ROB_Fuel_BDN{slot}": f"BDN{slot}_ROB" for slot in _STOCK_SLOTS})
        if role == "share":
            stem = user.replace("heating", "Heating")
            return self._claim(number, {f"{stem}_Fuel_BDN": f"{stem}_Consumption_BDN"})
        owner = "ME" if user == "ME" else "AE"
        return self._claim(
            number, {f"{owner}_Fuel_BDN{slot}": f"{user}_Consumption{slot and f'_BDN{slot}'}" for slot in _SLOTS}
        )

    def by_type(self, role: str, user: str, fuel: str) -> str:
        if role == "stock":
            return f"{fuel}_ROB" if fuel in _TYPED else self._claim(fuel, {"O_ROB_type": "O_ROB"})
        stem = f"{_BY_TYPE.get(user, user)}_Consumption"
        if fuel in _ONLY_TYPED.get(user, _TYPED):
            return f"{stem}_{_TYPED[fuel]}"
        return self._claim(fuel, {f"{stem}_O_{'Type' if user == 'Incinerator' else 'type'}": f"{stem}_O"})

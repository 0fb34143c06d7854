"""The figures that appear beside a form as it is filled in."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

import numpy as np
import pandas as pd
from django.utils import timezone

from fleet.access import Access
from fleet.clock import aware
from fleet.errors import sentence
from fleet.models import Ship
from mrv.errors import InputError
from mrv.law import current_law
from mrv.ledger.inputs.gathering import LedgerInputs, gather_inputs_without_stays
from mrv.ledger.measuring.boil_off import boil_off_balance, survey_table
from mrv.ledger.measuring.densities import source_names
from mrv.ledger.measuring.method_c import meter_flows
from mrv.ledger.measuring.method_d import exhaust_gases
from mrv.ledger.measuring.tank_readings import tank_readings
from mrv.ledger.stock import stock_on_board_t
from mrv.records import schema
from mrv.records.fuels import BLEND, blend_stock
from mrv.records.log.fuel import note_fuels
from mrv.records.parsing.rows import Cells
from mrv.times import moment, spoken, stamp
from mrv.wording import Number
from voyages.board.cautions import offline_limits
from voyages.board.forms.bunkering import BunkeringForm
from voyages.board.forms.entry import EntryForm
from voyages.board.profile import Profile
from voyages.board.ship_time import last_offset_min
from voyages.store.drafts import Draft

Block = tuple[str, list[tuple[str, str]]]  # a title, and lines of name and value
_EVENTS_KEPT = 40


def recent_state(access: Access, profile: Profile) -> dict[str, Any]:
    """What the page's script needs for hours, speed and stock, with or without a link."""
    log, ledger, notes = profile.recent("log"), profile.ledger, profile.recent("bunkers")
    stock_t = pd.DataFrame(stock_on_board_t(ledger), ledger.typed_events.time) if ledger else pd.DataFrame()
    events = log.drop_duplicates("time", keep="last")[-_EVENTS_KEPT:]
    notes = notes.assign(fuel=note_fuels(notes, profile.fuels))[notes.Mass.notna() & (notes.Used_By_BDN == "")]

    def stock_of(number: str, fuel: str) -> str:
        return blend_stock(number) if fuel == BLEND and BLEND not in stock_t else fuel

    return {
        "made": round(timezone.now().timestamp() * 1000),
        "offset": last_offset_min(log),
        "events": [
            {
                "time": stamp(row.time),
                "stock": stock_t.loc[row.time].dropna().to_dict() if ledger else {},
            }
            for row in events.itertuples()
            if access.reads(aware(moment(row.time)))
        ],
        "deliveries": [
            {"time": stamp(row.time), "fuel": stock_of(row.BDN_Number, row.fuel), "tonnes": row.Mass}
            for row in notes[-_EVENTS_KEPT:].itertuples()
            if access.reads(aware(moment(row.time)))
        ],
        "batches": {number: stock_of(number, fuel) for number, fuel in profile.batches.items()},
        "limits": offline_limits(profile),
        "measured": sorted(profile.measured_fuels),
        "last_read": {
            table: stamp(profile.records.table(table).time.max()) for table in ("soundings", "meters", "exhaust")
        },
    }


def live_figures(ship: Ship, form: EntryForm) -> list[Block]:
    """By the ledger's own steps, for whatever is filled in so far. Nothing is saved."""
    form.is_valid()
    if isinstance(form, BunkeringForm):
        return list(_bunkering(form))
    if form.table not in _STEPS or form.utc_time is None:
        return []
    # A row that is still being filled in has nothing to show yet.
    filled = schema.BY_NAME[form.table].filled
    rows = {name: cells for (_, name), cells in form.cells_by_row().items() if all(map(cells.get, filled))}
    blocks: list[Block] = []
    while rows:
        draft, table = Draft(ship), schema.BY_NAME[form.table]
        places = {draft.add(draft.file_for(table), cells, "").place: name for name, cells in rows.items()}
        try:
            inputs = gather_inputs_without_stays(draft.records(), current_law())
            return [*blocks, *_STEPS[form.table](inputs, form.profile, form.utc_time, rows)]
        except InputError as error:
            faults = {
                places[place]: fault for fault in error.faults if (place := (fault.file, fault.row or 0)) in places
            }
            blocks += [(name or form.title, [(sentence(fault.cause), "")]) for name, fault in faults.items()]
            rows = {name: cells for name, cells in rows.items() if faults and name not in faults}
    return blocks


def _shown(value: float, decimals: int, unit: str = "") -> str:
    return "–" if pd.isna(value) else f"{Number(value, decimals)} {unit}".strip()


def _soundings(inputs: LedgerInputs, profile: Profile, time: datetime, rows: dict[str, Cells]) -> Iterator[Block]:
    readings = tank_readings(inputs).as_frame().sort_values("record")
    typed = readings[(readings.time == time) & readings.tank.isin(rows)].drop_duplicates("tank", keep="last")
    for row, source in zip(typed.itertuples(), source_names(typed.source.to_numpy()), strict=True):
        steps = [
            (f"{row.gauge_cm:g} cm at {row.trim_m:g} m trim, {row.list_deg:g}° list", _shown(row.observed_m3, 2, "m³")),
            *([("Less free water", _shown(row.water_m3, 2, "m³"))] if row.water_m3 else []),
            (
                "× Table 54B" + (f" at {row.temperature_c:g} °C" if pd.notna(row.temperature_c) else ""),
                _shown(row.volume_correction, 4),
            ),
            (f"× density{f' ({source})' if source else ''}", _shown(row.density_15_kg_m3 / 1000, 4, "t/m³")),
            (f"= {row.fuel}" + ", an estimate" * row.estimate, _shown(row.tonnes, 2, "t")),
        ]
        yield f"Tank {row.tank}", steps
    levels = (
        readings[readings.time <= time].groupby(["tank", "time"]).agg({"fuel": "last", "tonnes": "mean"}).reset_index()
    )
    stock_t = levels.drop_duplicates("tank", keep="last").groupby("fuel").tonnes.sum()
    yield (
        "New stock, in all tanks",
        [(str(fuel), _shown(tonnes, 2, "t")) for fuel, tonnes in stock_t.items()],
    )


def _meters(inputs: LedgerInputs, profile: Profile, time: datetime, rows: dict[str, Cells]) -> Iterator[Block]:
    flows = [
        flow.measured.periods.as_frame()
        for flow in meter_flows(inputs, np.unique(inputs.records.meters.time))
        if flow.meter.id in rows
    ]
    steps = pd.concat([periods[periods.end == time] for periods in flows]) if flows else pd.DataFrame()
    measured = {row.instrument: _shown(row.tonnes, 2, "t") for row in steps.itertuples()}
    yield "Since the last reading", [(name, measured.get(name, "no step yet")) for name in rows]
    if len(steps):
        burnt_t = steps.groupby(["consumer", "fuel"]).tonnes.sum()
        yield (
            "Consumption",
            [(f"{consumer}, {fuel}", _shown(tonnes, 2, "t")) for (consumer, fuel), tonnes in burnt_t.items()],
        )
        yield from _stock_after(inputs, profile, steps, time)


def _stock_after(inputs: LedgerInputs, profile: Profile, steps: pd.DataFrame, time: datetime) -> Iterator[Block]:
    start = steps.start.min()
    if profile.ledger and (at := profile.ledger.events.time == start).any():
        stock_t, notes = (
            pd.DataFrame(stock_on_board_t(profile.ledger), at.index)[at].iloc[0].dropna(),
            inputs.deliveries.as_frame(),
        )
        delivered_t = notes[(notes.time > start) & (notes.time <= time)].groupby("fuel").tonnes.sum()
        burnt_t = steps.groupby("fuel").tonnes.sum()
        if len(stock_t):
            yield (
                "New stock",
                [
                    (fuel, _shown(tonnes + delivered_t.get(fuel, 0) - burnt_t.get(fuel, 0), 2, "t"))
                    for fuel, tonnes in stock_t.items()
                ],
            )


def _exhaust(inputs: LedgerInputs, profile: Profile, time: datetime, rows: dict[str, Cells]) -> Iterator[Block]:
    gases = exhaust_gases(inputs, np.unique(inputs.records.exhaust.time))
    periods = {
        name: own.periods.take(own.end == np.datetime64(time)).as_frame() for name, own in gases.items() if name in rows
    }
    yield "CO₂ in this period", [(name, _shown(own.co2_t.sum(min_count=1), 2, "t")) for name, own in periods.items()]


def _survey(inputs: LedgerInputs, profile: Profile, time: datetime, rows: dict[str, Cells]) -> Iterator[Block]:
    surveys = survey_table(inputs)
    own = surveys.take(surveys.time == np.datetime64(time))
    density_kg_m3 = own.density_kg_m3[0]
    lines = [
        ("Density", _shown(density_kg_m3, 2, "kg/m³")),
        ("Mass", _shown(own.mass_t[0], 2, "t")),
    ]
    passages = boil_off_balance(inputs, surveys).periods.as_frame()
    lines += [
        (f"Gas used since {spoken(row.start)}", _shown(row.tonnes, 2, "t"))
        for row in passages[passages.end == time].itertuples()
    ]
    yield "LNG in the tanks", lines


def _bunkering(form: BunkeringForm) -> Iterator[Block]:
    if (ship_t := form.ship_figure_t()) is not None and form.cleaned_data.get("Mass"):
        note_t = float(form.cleaned_data["Mass"])
        difference = f"{ship_t - note_t:+.2f} t ({100 * (ship_t / note_t - 1):+.1f} %)"
        yield (
            "",
            [
                ("The note", _shown(note_t, 2, "t")),
                ("The ship, by volume", _shown(ship_t, 2, "t")),
                ("Difference", difference),
            ],
        )


_STEPS = {"soundings": _soundings, "meters": _meters, "exhaust": _exhaust, "ctms": _survey}

"""Faults that no single cell shows: names that lead nowhere, and settings that disagree."""

from collections import Counter
from collections.abc import Iterator

import numpy as np
import pandas as pd

from mrv.errors import Fault, quoted
from mrv.frames import array_of, frame
from mrv.law import Law
from mrv.records.cargo_kinds import MEASURES, CargoKinds, cargo_methods
from mrv.records.decisions import NEEDED_COLUMNS
from mrv.records.formats.file_names import SHIP_FILE
from mrv.records.fuels import BLEND, Fuels
from mrv.records.log.fuel import batch_fuels, companion_values, fuel_codes, fuel_columns, is_waste, note_fuels
from mrv.records.named_blends import named_blend
from mrv.records.settings.ship import Ship
from mrv.records.ship_records import Records
from mrv.records.validation.instrument_spans import instrument_faults
from mrv.records.validation.reading_faults import faults_where, reading_faults

_UNKNOWN_FUEL = "is not a known fuel. Use an OVD code or an ISO 8217 grade, or give its factors in [[plan.factors]]."


def cross_faults(records: Records, law: Law) -> Iterator[Fault]:
    ship, fuels = records.ship, Fuels(law, records.ship.plan)
    yield from _equipment_faults(ship)
    yield from _plan_faults(ship, fuels, law)
    for table in filter(len, (records.log, records.bunkers, records.electricity, records.periods)):
        other_ship = ~np.isnan(imo := array_of(table, "IMO")) & (imo != ship.imo)
        yield from faults_where(table, other_ship, "IMO", f"is another ship than {ship.imo} in {SHIP_FILE}.")
    for table in filter(len, (records.bunkers, records.soundings, records.meters, records.exhaust)):
        yield from _unknown_fuels(table, "Fuel_Type", fuels)
    for table, column, listed in (
        (records.soundings, "Tank", ship.tanks),
        (records.meters, "Meter", ship.meters),
        (records.exhaust, "Source", ship.sources),
    ):
        unknown = len(table) and ~table[column].isin(["", *(item.id for item in listed)])
        yield from faults_where(table, unknown, column, f"is not among the [[{column.lower()}s]] of {SHIP_FILE}.")
    yield from _log_faults(records, fuels)
    yield from _bunker_faults(records.bunkers, fuels)
    yield from _cargo_faults(records, law)
    yield from _schedule_faults(records.schedule, fuels)
    yield from _decision_faults(records.decisions)
    periods, notes = records.periods, records.electricity
    yield from faults_where(
        periods,
        array_of(periods, "Period_End") < array_of(periods, "Period_Start"),
        "Period_End",
        "is before Period_Start.",
    )
    yield from faults_where(notes, array_of(notes, "Electrical_Work") < 0, "Electrical_Work", "cannot be negative.")
    yield from reading_faults(records, fuels)
    yield from instrument_faults(records)


def _unknown_fuels(table: pd.DataFrame, column: str, fuels: Fuels) -> Iterator[Fault]:
    unknown = [name for name in pd.unique(array_of(table, column)) if name and not fuels.code(name)]
    if unknown:
        yield from faults_where(table, table[column].isin(unknown), column, _UNKNOWN_FUEL)


def _equipment_faults(ship: Ship) -> Iterator[Fault]:
    for section in ("sources", "tanks", "meters"):
        for name, count in Counter(item.id for item in getattr(ship, section)).items():
            if count > 1:
                yield Fault(SHIP_FILE, f"{count} entries have the id {quoted(name)}.", column=section)
    for section in ("tanks", "meters"):
        items = getattr(ship, section)
        names = Counter(name for item in items for name in {item.id, *item.formerly})
        for name in ship.former_names(section):
            if names[name] > 1:
                cause = f"{quoted(name)} is the former name of one, and its readings keep it. Choose another name."
                yield Fault(SHIP_FILE, cause, column=f"{section}.id")
    sources = {None, *(source.id for source in ship.sources)}
    named: dict[str, list[str | None]] = {
        "meters": [m.source for m in ship.meters],
        "plan.factors": [f.source for f in ship.plan.factors],
    }
    for section in ("meters", "plan.factors"):
        for number, source in enumerate(named[section], start=1):
            if source not in sources:
                cause = f"{quoted(source)} is not among the [[sources]]."
                yield Fault(SHIP_FILE, cause, column=f"{section}[{number}].source")
    supplied = {meter.source for meter in ship.meters if meter.line == "supply"}
    for number, meter in enumerate(ship.meters, start=1):
        if meter.source in sources - supplied:
            cause = f"{quoted(meter.source)} has no supply meter to subtract this one from."
            yield Fault(SHIP_FILE, cause, column=f"meters[{number}].line")


def _plan_faults(ship: Ship, fuels: Fuels, law: Law) -> Iterator[Fault]:
    for number, certified in enumerate(ship.plan.factors, start=1):
        code, setting = fuels.code(certified.fuel), f"plan.factors[{number}]"
        if code is None:
            yield Fault(SHIP_FILE, f"the law does not list {quoted(certified.fuel)}, so it needs co2.", column=setting)
        elif fuels[code].fuel_class == "fossil" and certified.co2 is not None:
            yield Fault(SHIP_FILE, "the law's CO2 factor of a fossil fuel cannot be replaced.", column=f"{setting}.co2")
        elif certified.slip_pct and fuels[code].form != "methane":
            yield Fault(SHIP_FILE, "only a methane fuel has slip.", column=f"{setting}.slip_pct")
        elif not fuels[code].fuel_class and not any(
            other.source is None and other.co2 is not None and fuels.code(other.fuel) == code
            for other in ship.plan.factors
        ):
            yield Fault(SHIP_FILE, f"{quoted(code)} needs an entry with co2 for all sources.", column=setting)
    named = [("plan.standard_density_t_m3", name) for name in ship.plan.standard_density_t_m3]
    named += [(f"sources[{at}].fuels", name) for at, source in enumerate(ship.sources, 1) for name in source.fuels]
    for setting, name in named:
        if not fuels.code(name):
            yield Fault(SHIP_FILE, f"{quoted(name)} {_UNKNOWN_FUEL}", column=setting)
    methods = cargo_methods(ship, law)
    if len({MEASURES[method] for method in methods}) < len(methods):
        cause = f"this gives {MEASURES[methods[-1]]} a second time; it must be another measure than the first."
        yield Fault(SHIP_FILE, cause, column="plan.second_cargo")
    if "teu" in methods:
        for name in CargoKinds(ship, law).stray_teu_weights:
            cause = f"{quoted(name)} is neither full_teu, empty_teu nor a container size."
            yield Fault(SHIP_FILE, cause, column="plan.default_weights_t")


def _log_faults(records: Records, fuels: Fuels) -> Iterator[Fault]:
    log, batches = records.log, batch_fuels(records.bunkers, fuels)
    for column in fuel_columns(log.columns, fuels):
        burnt = np.abs(array_of(log, column.name)) > 0
        burnt &= ~is_waste(log, column)
        if column.fuel:
            if not fuels.code(column.fuel):
                for file in log.file[burnt].unique():
                    rows = tuple(log.row[burnt & (log.file == file)].tolist())
                    yield Fault(file, f"{quoted(column.fuel)} {_UNKNOWN_FUEL}", 1, column.name, rows)
            continue
        names = companion_values(log, column)
        named = frame({"file": array_of(log, "file"), "row": array_of(log, "row"), column.companion: names})
        unnamed = f"t of which fuel? Give it in {column.companion}."
        yield from faults_where(log, burnt & (names == ""), column.name, unnamed)
        burnt &= names != ""
        if column.type_column:
            yield from faults_where(named, burnt & (fuel_codes(names, fuels) == ""), column.companion, _UNKNOWN_FUEL)
        else:
            count = np.array([len(batches.get(number, ())) for number in names.tolist()], np.intp)
            yield from faults_where(named, burnt & (count == 0), column.companion, "is on no delivery note.")
            several = "is the number of notes for different fuels. Give each its own."
            yield from faults_where(named, burnt & (count > 1), column.companion, several)


def _bunker_faults(bunkers: pd.DataFrame, fuels: Fuels) -> Iterator[Fault]:
    codes = note_fuels(bunkers, fuels)
    is_blend, is_component = codes == BLEND, array_of(bunkers, "Used_By_BDN") != ""
    batches = batch_fuels(bunkers, fuels)
    yield from faults_where(
        bunkers, np.isnan(array_of(bunkers, "Mass")) & ~is_blend, "Mass", "the delivery's mass is missing."
    )
    from_nowhere = [bool(number) and number not in batches for number in array_of(bunkers, "Coming_From_BDN")]
    yield from faults_where(bunkers, from_nowhere, "Coming_From_BDN", "is on no delivery note.")
    if not (is_blend | is_component).any():
        return
    orphan = is_component & ~bunkers.Used_By_BDN.isin(bunkers.BDN_Number[is_blend])
    yield from faults_where(bunkers, orphan, "Used_By_BDN", "is not the number of a row with Fuel_Type Blend.")
    is_mixture = is_blend | np.array([named_blend(code) is not None for code in codes], bool)
    yield from faults_where(bunkers, is_component & is_mixture, "Fuel_Type", "cannot be a component. List its own.")
    yield from faults_where(bunkers, is_component & (bunkers.Mass <= 0), "Mass", "cannot be a part of a blend.")
    bare = is_blend & ~bunkers.BDN_Number.isin(bunkers.Used_By_BDN)
    yield from faults_where(bunkers, bare, "BDN_Number", "is a blend, and no row names it in Used_By_BDN.")


def _cargo_faults(records: Records, law: Law) -> Iterator[Fault]:
    if records.cargo.empty:
        return
    kinds = CargoKinds(records.ship, law)
    for method in cargo_methods(records.ship, law):
        if (known := kinds.known_to(method)) is not None:
            section = "stowage" if method == "volume" else "default_weights_t"
            unknown = ~records.cargo.Kind.str.lower().isin(["", *known])
            yield from faults_where(records.cargo, unknown, "Kind", f"is not in [plan.{section}] of {SHIP_FILE}.")


def _decision_faults(decisions: pd.DataFrame) -> Iterator[Fault]:
    if decisions.empty:
        return
    for kind, columns in NEEDED_COLUMNS.items():
        for column in columns:
            is_empty = decisions[column].isna() | (decisions[column] == "")
            for row in decisions[is_empty & (decisions.Decision == kind)].itertuples():
                yield Fault(row.file, f'the cell is empty, and the decision "{kind}" needs it.', row.row, column)
    yield from faults_where(decisions, decisions.End <= decisions.Start, "End", "is not after Start.")


def _schedule_faults(schedule: pd.DataFrame, fuels: Fuels) -> Iterator[Fault]:
    if schedule.empty:
        return
    yield from _unknown_fuels(schedule, "Berth_Fuel_Type", fuels)
    yield from faults_where(schedule, schedule.Last_Day < schedule.First_Day, "Last_Day", "is before First_Day.")
    for column in schedule.select_dtypes(np.float64):
        yield from faults_where(schedule, schedule[column] < 0, column, "cannot be negative.")
    unnamed = (schedule.Berth_Fuel_t_h > 0) & (schedule.Berth_Fuel_Type == "")
    yield from faults_where(schedule, unnamed, "Berth_Fuel_t_h", "t of which fuel? Give it in Berth_Fuel_Type.")

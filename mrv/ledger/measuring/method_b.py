"""Method B: the stock in the tanks, from soundings or ullages."""

from dataclasses import replace

import numpy as np
import pandas as pd

from mrv.arrays import Indices, Mask, Times, last_marked, runs
from mrv.errors import quoted
from mrv.findings import Finding, catalogue, finding_at
from mrv.frames import array_of, rows_where
from mrv.ledger.inputs.gathering import Workings
from mrv.ledger.measuring.densities import densities, source_names
from mrv.ledger.measuring.log_witness import LogWitness
from mrv.ledger.measuring.measured import Measured, nothing_measured, stock_balance
from mrv.ledger.measuring.unread_tanks import Stocktakes, frozen_spans, unread_spans
from mrv.records.log.fuel import fuel_codes
from mrv.records.readings import free_water_m3, tank_position

READING_COLUMNS = [
    "time", "tank", "fuel", "gauge_cm", "trim_m", "list_deg", "observed_m3", "water_m3", "temperature_c",
    "density_15_kg_m3", "volume_correction", "tonnes", "source", "estimate",
]  # fmt: skip
_CONSISTENT_CM = 2.0
_ONE_ROUND = np.timedelta64(30, "m")


def tank_readings(work: Workings) -> pd.DataFrame:
    """Each sounding's steps from centimetres to tonnes, by its index in the Records."""
    soundings = work.records.soundings
    # A reading repeated within a file is a second measurement. The same one in another file is a copy.
    figures = [name for name in soundings.columns if name not in ("file", "row")]
    repeat = soundings.groupby([*figures, "file"], dropna=False).cumcount()
    soundings = soundings[~soundings.assign(repeat=repeat).duplicated([*figures, "repeat"])]
    soundings = soundings.assign(fuel=fuel_codes(soundings.Fuel_Type, work.fuels)).sort_values("time", kind="stable")
    for tank in sorted(work.records.tank_tables.keys() - set(soundings.Tank)):
        message = f"Tank {quoted(tank)} is never read. It counts as idle, unless the other records show otherwise."
        work.findings.append(Finding(catalogue.TANK_NEVER_READ, "warning", message, subject=tank))
    return pd.concat([_convert(work, name, readings) for name, readings in soundings.groupby("Tank")])


def _convert(work: Workings, tank: str, readings: pd.DataFrame) -> pd.DataFrame:
    table = work.records.tank_tables[tank]
    gauge_cm, trim_m, list_deg = tank_position(readings, table)
    observed_m3, water_m3 = table.volume_m3(gauge_cm, trim_m, list_deg), free_water_m3(readings, table)
    fuel_m3 = observed_m3 - water_m3
    found = densities(work, readings, fuel_m3 > 0, fuel_m3)
    for column, axis in (("Trim_m", table.trims_m), ("List_deg", table.lists_deg)):
        for first, last in runs(readings[column].isna().to_numpy() & (axis is not None)):
            message = (
                f"{column} is empty on {last - first + 1} reading(s) of tank {quoted(tank)} from here; 0 is taken."
            )
            work.findings.append(
                finding_at(readings.iloc[first], catalogue.TRIM_MISSING, "note", message, subject=f"{tank} {column}")
            )
    steps = (gauge_cm, trim_m, list_deg, observed_m3, water_m3, readings.Temperature_C, found.density_15_kg_m3)
    result = (found.volume_correction, fuel_m3 * found.t_per_m3, found.source, found.estimate)
    return pd.DataFrame(dict(zip(READING_COLUMNS, (readings.time, tank, readings.fuel, *steps, *result), strict=True)))


def tank_balances(work: Workings, readings: pd.DataFrame, log: LogWitness | None = None) -> dict[str, Measured]:
    """With `log`, no balance rests on a tank that was used while it was not read."""
    grouped = readings.groupby(["tank", "time"])
    levels = grouped.agg(
        fuel=("fuel", "last"),
        tonnes=("tonnes", "mean"),
        estimate=("estimate", "any"),
        readings=("tonnes", "size"),
        low_cm=("gauge_cm", "min"),
        high_cm=("gauge_cm", "max"),
    ).reset_index()
    members = pd.DataFrame({"level": grouped.ngroup().to_numpy(), "record": readings.index})
    source = np.zeros(len(levels), np.intp)
    np.bitwise_or.at(source, array_of(members, "level"), array_of(readings, "source"))
    levels = levels.assign(
        source=source,
        **{name: levels.groupby("tank").fuel.shift(by) for name, by in (("fuel_before", 1), ("fuel_after", -1))},
    )
    for level in rows_where(levels, (levels.readings == 2) & (levels.high_cm - levels.low_cm > _CONSISTENT_CM)):
        message = (
            f"Two readings of tank {quoted(level.tank)} differ by {level.high_cm - level.low_cm:g} cm. "
            "Their mean is used; the guidance asks for a third."
        )
        record = work.records.soundings.loc[members.record[members.level == level.Index].iloc[-1]]
        work.findings.append(finding_at(record, catalogue.SOUNDINGS_DIFFER, "warning", message, subject=level.tank))
    return {fuel: _balance(work, fuel, levels, members, log) for fuel in sorted(set(levels.fuel))}


def _balance(
    work: Workings, fuel: str, levels: pd.DataFrame, members: pd.DataFrame, log: LogWitness | None
) -> Measured:
    holds = (levels.fuel == fuel).to_numpy()
    # The reading before a fuel first comes on board shows that there was none.
    opens = (levels.fuel_after == fuel) & (levels.time < levels.time[holds].min())
    own = levels[holds | opens | (levels.fuel_before == fuel)]
    times = np.unique(array_of(own, "time"))
    # For each tank and time, the level last read, or -1 before the first.
    latest = np.array(
        [
            np.append(-1, tank.index)[np.searchsorted(array_of(tank, "time"), times, "right")]
            for _, tank in levels[levels.tank.isin(own.tank)].groupby("tank")
        ]
    )
    complete = _round_ends(work, times, (latest >= 0) & (array_of(levels, "time")[latest] == times))
    times, latest = times[complete], latest[:, complete]
    is_sound = np.ones(len(times), bool)
    if log is not None:
        is_sound = ~_lacks_a_used_tank(log, fuel, levels, times, latest)
    gaps = _open_ends(times, is_sound)
    is_bridged = np.diff(np.flatnonzero(is_sound)) > 1
    times, latest = times[is_sound], latest[:, is_sound]
    if not len(times):
        return replace(nothing_measured(), gaps=gaps)
    counted = (latest >= 0) & holds[latest]
    tank_t = np.where(counted, array_of(levels, "tonnes")[latest], 0.0)
    source = np.bitwise_or.reduce(np.where(counted, array_of(levels, "source")[latest], 0))
    estimate = (counted & array_of(levels, "estimate")[latest]).any(axis=0)
    cited = pd.DataFrame({"taken": np.nonzero(counted)[1], "level": latest[counted]}).merge(members)
    balance = stock_balance(
        times,
        tank_t.sum(axis=0),
        work.deliveries.of(fuel),
        "soundings",
        array_of(cited, "taken"),
        cited.record,
        method="B",
        fuel=fuel,
        density_source=source_names(source[:-1] | source[1:]),
        estimate=estimate[:-1] | estimate[1:] | is_bridged,
        stand_in=is_bridged,
    )
    # What a tank held before its first reading is not known, so no balance can span that reading.
    return replace(balance, gaps=gaps).where(((latest[:, :-1] < 0) & (tank_t[:, 1:] > 0)).sum(axis=0) == 0)


def _lacks_a_used_tank(log: LogWitness, fuel: str, levels: pd.DataFrame, times: Times, latest: Indices) -> Mask:
    is_read = np.diff(latest, axis=1, prepend=-1) != 0
    never_read = sorted(log.work.records.tank_tables.keys() - set(levels.tank.unique()))
    repeats = is_read & (np.diff(array_of(levels, "low_cm")[latest], axis=1, prepend=np.nan) == 0)
    if is_read.all() and not never_read and not (repeats[:, 1:] & repeats[:, :-1]).any():
        return np.zeros(len(times), bool)
    holds = (latest >= 0) & (array_of(levels, "fuel")[latest] == fuel)
    tank_t = np.where(holds, array_of(levels, "tonnes")[latest], 0.0)
    # A tank that holds another fuel has no part in this stock.
    is_read |= (latest >= 0) & ~holds
    spans = []
    for tank in np.flatnonzero(latest.max(axis=1) >= 0):
        name = array_of(levels, "tank")[latest[tank].max()]
        spans += unread_spans(name, is_read[tank], tank_t[tank])
        spans += frozen_spans(name, repeats[tank] & holds[tank], tank_t[tank])
    for name in never_read:
        spans += unread_spans(name, np.zeros(len(times), bool), np.zeros(len(times)))
    if not spans:
        return np.zeros(len(times), bool)
    return Stocktakes(log, fuel, times, tank_t.sum(axis=0)).judge(spans)


def _open_ends(times: Times, is_sound: Mask) -> tuple[tuple[np.datetime64, np.datetime64], ...]:
    """The times before the first sound stocktake and after the last, which no longer balance can bridge."""
    last = len(times) - 1
    return tuple(
        (times[max(first - 1, 0)], times[min(end + 1, last)])
        for first, end in runs(~is_sound)
        if first == 0 or end == last
    )


def _round_ends(work: Workings, times: Times, read: Mask) -> Mask:
    """Tanks sounded one after another make one stocktake; half a round would show a transfer as fuel burnt."""
    goes_on = (np.diff(times) <= _ONE_ROUND) & ~(read[:, :-1] & read[:, 1:]).any(axis=0)
    goes_on &= ~np.isin(times[:-1], work.times) | ~np.isin(times[1:], work.times)
    # Tanks read in turn all day long would otherwise make one endless round.
    round_start = times[last_marked(np.append(True, ~goes_on), 0)]
    lap = (times - round_start) // (_ONE_ROUND * len(read))
    return np.append(~goes_on | (lap[1:] > lap[:-1]), True)

"""The readings as the outages and calibrations on record leave them. The records themselves never change."""

from dataclasses import replace

import numpy as np
import pandas as pd

from mrv.arrays import Array, Mask, Times, divide
from mrv.records import schema
from mrv.records.fuels import Fuels
from mrv.records.log.fuel import fuel_codes
from mrv.records.ship_records import Records
from mrv.records.validation.instrument_spans import METER, SOURCE, TANK, InstrumentSpan, instrument_spans
from mrv.times import hours_between

_GAS_COLUMNS = {"co2": "CO2_pct", "ch4": "CH4_ppm", "n2o": "N2O_ppm"}
_FLOW_COLUMNS = ["Flow_Nm3_h", "Flow_m3_h"]
_ONE_ROUND = pd.Timedelta(hours=1)


def with_prepared_readings(records: Records, fuels: Fuels) -> Records:
    """Return a copy of the Records with the calibrations applied, and without what was read during an outage."""
    if records.outages.empty and records.calibrations.empty:
        return records
    meters, soundings, exhaust = records.meters.copy(), records.soundings.copy(), records.exhaust.copy()
    for calibration in instrument_spans(records, schema.CALIBRATIONS):
        if calibration.kind == TANK:
            _correct_gauge(soundings, calibration, records)
        elif calibration.kind == SOURCE:
            _correct_analyser(exhaust, calibration)
    for outage in instrument_spans(records, schema.OUTAGES):
        if outage.kind == METER:
            _fail_meter(meters, outage)
        elif outage.kind == TANK:
            soundings = _without_stocktakes(soundings, outage, tank_fuels(records, outage, fuels), fuels)
        else:
            rows, share = _exhaust_rows(exhaust, outage)
            exhaust.loc[rows[share > 0], [*_FLOW_COLUMNS, *_GAS_COLUMNS.values()]] = np.nan
    return replace(records, meters=meters, soundings=soundings, exhaust=exhaust)


def meter_factors(records: Records, meter: str, times: Times) -> Array:
    """Return the factor on the counter's increase between each two of these times."""
    factors = np.ones(max(len(times) - 1, 0))
    for calibration in instrument_spans(records, schema.CALIBRATIONS):
        if (calibration.kind, calibration.name) == (METER, meter):
            factors += (calibration.row.Correction_Factor - 1) * _share_within(times[:-1], times[1:], calibration)
    return factors


def tank_fuels(records: Records, outage: InstrumentSpan, fuels: Fuels) -> set[str]:
    """Return what the tank held from its last reading before the outage to its first one after it."""
    readings = records.soundings[records.soundings.Tank == outage.name].sort_values("time")
    first = max((readings.time <= outage.start).sum() - 1, 0)
    return set(fuel_codes(readings.Fuel_Type.iloc[first : (readings.time < outage.end).sum() + 1], fuels))


def _share_within(starts: Times, ends: Times, span: InstrumentSpan) -> Array:
    within_h = hours_between(np.maximum(starts, np.datetime64(span.start)), np.minimum(ends, np.datetime64(span.end)))
    return divide(np.maximum(within_h, 0.0), hours_between(starts, ends))


def _during(readings: pd.DataFrame, span: InstrumentSpan) -> Mask:
    """Mark the readings within the span. One at the very start or end of an outage is sound."""
    return ((readings.time > span.start) & (readings.time < span.end)).to_numpy()


def _fail_meter(meters: pd.DataFrame, outage: InstrumentSpan) -> None:
    """Set the status of the meter's readings so that no increase during the outage counts."""
    is_of_instrument = meters.Meter == outage.name
    meters.loc[is_of_instrument & _during(meters, outage), "Status"] = "failed"
    # The increase up to the next reading has a part of the outage in it, even if nothing was read meanwhile.
    is_later = is_of_instrument & (meters.time >= outage.end) & meters.Reading.notna()
    is_next = is_later & (meters.time == meters.time[is_later].min()) & (meters.Status != "failed")
    is_new = meters.Status == "new"
    meters.loc[is_next & ~is_new, "Status"] = "failed" if (is_next & is_new).any() else "new"


def _without_stocktakes(
    soundings: pd.DataFrame, outage: InstrumentSpan, fuels_in_tank: set[str], fuels: Fuels
) -> pd.DataFrame:
    """Leave out the soundings of the tank's fuels, whose stock is not known. One balance then spans the outage."""
    is_of_instrument = soundings.Tank == outage.name
    read_again = soundings.time[is_of_instrument & (soundings.time >= outage.end)].min()
    end = outage.end if pd.isna(read_again) else (read_again - _ONE_ROUND).to_pydatetime()
    has_same_fuel = np.isin(fuel_codes(soundings.Fuel_Type, fuels), list(fuels_in_tank))
    for_other_tanks = replace(outage, start=outage.start + _ONE_ROUND, end=end)
    is_void = is_of_instrument & _during(soundings, outage)
    is_void |= ~is_of_instrument & has_same_fuel & _during(soundings, for_other_tanks)
    # A density is given only when it changes, so the reading after the outage takes over one given meanwhile.
    for (tank, fuel), void in soundings[is_void & soundings.Density_At_15dg.notna()].groupby(["Tank", "Fuel_Type"]):
        later = soundings[~is_void & (soundings.Tank == tank) & (soundings.time > void.time.max())]
        following = later[(later.time == later.time.min()) & (later.Fuel_Type == fuel)]
        lacking = following.index[following.Density_At_15dg.isna() & following.Density_Observed.isna()]
        soundings.loc[lacking, "Density_At_15dg"] = void.sort_values("time").Density_At_15dg.iloc[-1]
    return soundings[~is_void].copy()


def _correct_gauge(soundings: pd.DataFrame, calibration: InstrumentSpan, records: Records) -> None:
    table = records.tank_tables[calibration.name]
    rows = (soundings.Tank == calibration.name) & soundings.time.between(calibration.start, calibration.end, "left")
    for column in ("Sounding_cm", "Ullage_cm"):
        # A dry tank shows 0 on any gauge.
        is_wet = rows & (soundings[column] > 0)
        corrected_cm = (soundings.loc[is_wet, column] + calibration.row.Correction_cm).clip(lower=0)
        if column.lower().startswith(table.gauge):
            corrected_cm = corrected_cm.clip(table.volume.gauge_cm[0], table.volume.gauge_cm[-1])
        soundings.loc[is_wet, column] = corrected_cm


def _correct_analyser(exhaust: pd.DataFrame, calibration: InstrumentSpan) -> None:
    rows, share = _exhaust_rows(exhaust, calibration)
    columns = _FLOW_COLUMNS
    if calibration.row.Gas:
        columns = [_GAS_COLUMNS[calibration.row.Gas]]
    for column in columns:
        exhaust.loc[rows, column] *= 1 + (calibration.row.Correction_Factor - 1) * share


def _exhaust_rows(exhaust: pd.DataFrame, span: InstrumentSpan) -> tuple[pd.Index, Array]:
    """Return the source's rows, and the share of each row's time that lies within the span."""
    readings = exhaust[exhaust.Source == span.name]
    ends = readings["time"].to_numpy()
    distinct = np.unique(ends)
    starts = distinct[np.maximum(np.searchsorted(distinct, ends) - 1, 0)]
    stated_h = np.minimum(readings["Duration_h"].to_numpy(), 24 * 366)
    stated_starts = ends - np.round(np.nan_to_num(stated_h) * 3600).astype("timedelta64[s]")
    is_stated = (stated_h > 0) & ((stated_starts > starts) | (starts == ends))
    return readings.index, _share_within(np.where(is_stated, stated_starts, starts), ends, span)

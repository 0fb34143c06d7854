"""Which periods a faulty record can affect. It stops those, and the others mention it.

The reach is read from the ledger of the sound records. There the spans on both sides of a missing stocktake or
departure have become one, so a reach is too long rather than too short.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np
import pandas as pd

from mrv.arrays import Times
from mrv.errors import Fault, InputError
from mrv.findings import Finding, catalogue
from mrv.frames import array_of
from mrv.law import Law
from mrv.ledger import Ledger
from mrv.ledger.accounting.allocation import ESTIMATE
from mrv.ledger.build import build_ledger
from mrv.ledger.stock import stocktakes
from mrv.measurement.meters import M3_PER_UNIT
from mrv.records import schema
from mrv.records.log.columns import fuel_column, is_amount, is_companion
from mrv.records.log.fuel import note_fuels
from mrv.records.parsing.faulty_rows import set_aside
from mrv.records.ship_records import Records, SetAside
from mrv.times import Period, moment

_SECOND, _DAY = timedelta(seconds=1), timedelta(days=1)
_LONGEST_ON_BOARD = timedelta(days=730)  # for a batch that no stocktake shows to be gone
_FAULTS_NAMED = 5
_INSTRUMENTS = {"soundings": "Tank", "meters": "Meter", "exhaust": "Source", "ctms": "Survey"}
_DENSITIES = ("Density_At_15dg", "Density_Observed")
# With one of these, it matters to a figure which delivery note a tonne came from.
_CERTIFICATE = (
    *("Sustainability", "Food_Or_Feed_Crop", "ETS_Fuel_Class", "EU_Lower_Calorific_Value", "EU_GHG_Intensity"),
    *("EU_Combustion_Emissions", "IMO_GHG_Intensity", "Used_By_BDN"),
)


def period_ledger(records: Records, period: Period, law: Law, cuts: Iterable[datetime] = ()) -> Ledger:
    """The ledger, cut at the period's ends. Raises InputError with the faults that can affect the period."""
    ledger = _sound_ledger(records, law, (period.start, period.end, *cuts))
    parts = ledger.records.set_aside
    if not parts:
        return ledger
    needed, reach = _needed(ledger, period, law), _Reach(ledger)
    if stopping := [fault for part in parts if reach.of(part).overlap(needed) for fault in part.faults]:
        raise InputError(stopping)
    return replace(ledger, findings=(*ledger.findings, *_notes(_all_faults(ledger.records))))


def _all_faults(records: Records) -> list[Fault]:
    return InputError(fault for part in records.set_aside for fault in part.faults).faults


def _sound_ledger(records: Records, law: Law, cuts: tuple[datetime, ...]) -> Ledger:
    """Some faults show only while the ledger is built. Their rows are set aside too."""
    while True:
        try:
            return build_ledger(records, law, cuts)
        except InputError as error:
            remaining = set_aside(records, error.faults)
            if remaining is None or len(remaining.log) < 2:
                raise InputError(_all_faults(records) or error.faults) from None
            records = remaining


def _notes(faults: list[Fault]) -> Iterator[Finding]:
    advice = "cannot affect this period. Correct it before you report the period that it belongs to."
    for fault in faults[:_FAULTS_NAMED]:
        place = fault.place
        yield Finding(
            catalogue.FAULT_ELSEWHERE, "note", f"{fault} This fault {advice}", place=place, column=fault.column
        )
    if more := faults[_FAULTS_NAMED:]:
        files = ", ".join(dict.fromkeys(fault.file for fault in more))
        message = f"Further faults that cannot affect this period: {len(more)}, in {files}."
        yield Finding(catalogue.FAULT_ELSEWHERE, "note", message)


def _needed(ledger: Ledger, period: Period, law: Law) -> Period:
    """The time whose records go into the period's figures."""
    year, intervals = Period.of_year(period.start.year), ledger.intervals
    in_period = period.holds(array_of(intervals, "start"))
    estimated = array_of(ledger.parts, "interval")[array_of(ledger.parts, "method") == ESTIMATE]
    # An estimate takes the year's rates, and a schedule stands for the whole year.
    if in_period[estimated].any() or ledger.records.ship.plan.per_voyage_exemption:
        period = _spanning(period, year)
    splits = law.find("eu_mrv.voyages_split_at_new_year", year.start.date())
    if splits and not splits.value and period.end == year.end:
        voyages = ledger.voyages
        running = _overlapping(voyages, Period(year.end - _SECOND, year.end))
        return _spanning(period, *(Period(year.end, voyage.end) for voyage in running))
    return period


def _spanning(*periods: Period) -> Period:
    return Period(min(period.start for period in periods), max(period.end for period in periods))


def _wider(period: Period, margin: timedelta = _SECOND) -> Period:
    return Period(period.start - margin, period.end + margin)


def _overlapping(spans: pd.DataFrame, period: Period) -> list[Period]:
    """The rows that share some time with the period, as one period or none."""
    start, end = array_of(spans, "start"), array_of(spans, "end")
    shares_time = (start < np.datetime64(period.end)) & (end > np.datetime64(period.start))
    if not shares_time.any():
        return []
    return [Period(moment(start[shares_time].min()), moment(end[shares_time].max()))]


def _between_neighbours(times: Times, period: Period) -> Period:
    """From the last of the times before the period to the first one after it."""
    before, after = times[times < np.datetime64(period.start)], times[times >= np.datetime64(period.end)]
    start = moment(before.max()) if len(before) else period.start
    return Period(start, moment(after.min()) if len(after) else period.end)


class _Reach:
    def __init__(self, ledger: Ledger) -> None:
        self.ledger, self.records = ledger, ledger.records
        intervals = ledger.intervals
        in_port = intervals[intervals.voyage < 0]
        self.calls = in_port.groupby("stay").agg({"start": "min", "end": "max"})
        self.balances = ledger.measurements[ledger.measurements.opening_t.notna()]
        self.stocktakes = stocktakes(ledger)
        log = self.records.log
        amounts = [name for name in log if is_amount(name)]
        self.report_times = array_of(log, "time")[log[amounts].notna().any(axis=1).to_numpy()]
        self.mass_meters = [meter.id for meter in self.records.ship.meters if meter.unit not in M3_PER_UNIT]
        notes = self.records.bunkers
        self.distinct_notes = notes[self._is_distinct(notes)]

    def of(self, part: SetAside) -> Period:
        when = _time_of(part)
        if part.table == "log":
            return self._of_log(part, when)
        if part.table == "bunkers":
            return self._of_delivery(part, when)
        if part.table in _INSTRUMENTS:
            return self._of_reading(part, when)
        if part.table in ("schedule", "periods"):
            ends = part.rows["Last_Day" if part.table == "schedule" else "Period_End"]
            if ends.hasnans or (ends < part.rows.time).any():
                return Period(when.start, datetime.max)
            return Period(when.start, moment(ends.max()) + _DAY)
        if span := schema.BY_NAME[part.table].span:
            ends = part.rows[span[1]]
            if ends.hasnans or (ends <= part.rows.time).any():
                return Period(self._with_fuel(when).start, datetime.max)
            return self._with_fuel(Period(when.start, moment(ends.max())))
        if part.table == "explanations":
            return when
        if part.table == "decisions":
            # A decision can make a port of call, move it, or join it to the next one.
            times = pd.concat([part.rows.time, part.rows.Start, part.rows.End])
            legs = self._with_legs(_wider(Period(moment(times.min()), moment(times.max()))))
            return self._with_legs(_wider(legs))
        return self._with_legs(_wider(when))

    def _of_log(self, part: SetAside, when: Period) -> Period:
        every_row = _between_neighbours(array_of(self.ledger.events, "time"), when)
        around = _spanning(every_row, _between_neighbours(self.report_times, when))
        # A row's own figures cover the time since the report before, which may lie before a row with only an event.
        before = Period(around.start, max(when.end - _SECOND, around.start + _SECOND))
        if part.is_dropped:
            return _spanning(self._with_fuel(around), self._with_legs(_wider(around)))
        if part.column.startswith("CO2_"):  # captured gas stays on board until it is handed over
            return Period(around.start, datetime.max)
        column = fuel_column(part.column, self.ledger.fuels)
        if "ROB" in part.column.upper():
            return self._with_fuel(_wider(when))
        if column or is_companion(part.column):
            return self._with_fuel(before)
        if part.column.startswith(("Distance", "Time_")):
            return _spanning(self._with_fuel(before), self._with_legs(before))
        return self._with_legs(_wider(when))

    def _of_reading(self, part: SetAside, when: Period) -> Period:
        readings, instrument = self.records.table(part.table), _INSTRUMENTS[part.table]
        # A name that no other reading has may be a slip for any of them.
        if part.table != "ctms" and part.rows[instrument].isin(readings[instrument]).all():
            readings = readings[readings[instrument].isin(part.rows[instrument])]
        densities = [name for name in _DENSITIES if name in readings]
        has_density = part.column in densities or part.rows[densities].notna().any(axis=None)
        spans = [_wider(when)]
        for name, series in readings.groupby(instrument):
            spans.append(_between_neighbours(array_of(series, "time"), when))
            if has_density and name not in self.mass_meters:
                # Later readings without a density of their own take this one.
                later = series[series.time >= when.end].sort_values("time")
                borrowing = later[~later[densities].notna().any(axis=1).cummax()]
                if len(borrowing):
                    until = Period(when.start, moment(borrowing.time.max()) + _SECOND)
                    spans.append(_between_neighbours(array_of(series, "time"), until))
        reach = self._with_fuel(_spanning(*spans))
        # A survey also gives the cargo.
        return _spanning(reach, self._with_legs(_wider(when))) if part.table == "ctms" else reach

    def _of_delivery(self, part: SetAside, when: Period) -> Period:
        reach, fuels = self._with_fuel(_wider(when)), set(note_fuels(part.rows, self.ledger.fuels))
        meters = self.records.meters
        readings = (self.records.soundings, meters[~meters.Meter.isin(self.mass_meters)])
        lends_density = any(table[list(_DENSITIES)].isna().all(axis=1).any() for table in readings)
        if lends_density or part.column in _CERTIFICATE or self._is_distinct(part.rows).any():
            return _spanning(reach, self._on_board(fuels, when))
        return _spanning(reach, *self._with_distinct_batches(when, fuels))

    def _is_distinct(self, notes: pd.DataFrame) -> np.ndarray:
        """The notes whose fuel counts differently from the rest of its stock."""
        fuels = self.ledger.fuels
        certificate = notes[list(_CERTIFICATE)]
        is_graded = [
            fuels.code(name, grade) != fuels.code(name)
            for name, grade in zip(notes.Fuel_Type, notes.Grade, strict=True)
        ]
        return (certificate.notna() & (certificate != "")).any(axis=1).to_numpy() | np.array(is_graded, bool)

    def _with_fuel(self, period: Period) -> Period:
        """A measurement is spread over all of its span, so one figure in the span moves the others."""
        reach = _spanning(period, *_overlapping(self.ledger.measurements, period))
        if _overlapping(self.balances, period):
            return reach
        # With no stock balance to keep the total, the batches that follow are used up sooner or later.
        return _spanning(reach, *self._with_distinct_batches(period, set()))

    def _with_distinct_batches(self, when: Period, fuels: set[str]) -> Iterator[Period]:
        """How long the certified or graded stocks of that time last. Without a known fuel, all of them count."""
        notes = self.distinct_notes
        notes = notes[(notes.time > when.start - _LONGEST_ON_BOARD) & (notes.time < when.end + _LONGEST_ON_BOARD)]
        for fuel in set(note_fuels(notes, self.ledger.fuels)):
            if fuel in fuels or not any(fuels):
                yield self._on_board({fuel}, when)

    def _on_board(self, fuels: set[str], when: Period) -> Period:
        """First in, first out: a batch is gone once a stocktake finds no more than was delivered after it."""
        latest = when.end + _LONGEST_ON_BOARD
        later = self.stocktakes.take(self.stocktakes.time >= np.datetime64(when.end))
        ends = []
        for fuel in fuels:
            taken, deliveries = later.of(fuel), self.ledger.typed_deliveries.of(fuel)
            deliveries = deliveries.take((deliveries.time >= np.datetime64(when.end)) & (deliveries.tonnes > 0))
            gone = taken.time[taken.tonnes <= deliveries.delivered_until_t(taken.time)]
            ends.append(min(moment(gone.min()), latest) if len(gone) else latest)
        return Period(when.start, max(ends))

    def _with_legs(self, period: Period) -> Period:
        """A port of call decides the scope of both its voyages, and a voyage can exempt the stays at its ends."""
        voyages = self.ledger.voyages
        calls = _overlapping(self.calls, period)
        reach = _spanning(period, *calls, *_overlapping(voyages, period))
        if calls:
            reach = _spanning(reach, *_overlapping(voyages, _wider(calls[0])))
            reach = _spanning(reach, *_overlapping(self.calls, _wider(reach)))
        return reach


def _time_of(part: SetAside) -> Period:
    """Where the time of day cannot be trusted, the row may lie anywhere in its day, in any time zone."""
    table = schema.BY_NAME[part.table]
    if part.rows.time.hasnans or part.column in table.clock:
        days = part.rows[table.clock[0]]
        return _wider(Period(moment(days.min()), moment(days.max()) + _DAY), _DAY / 2)
    return Period(moment(part.rows.time.min()), moment(part.rows.time.max()) + _SECOND)

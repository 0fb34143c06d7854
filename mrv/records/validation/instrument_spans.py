"""Records that say something of one meter, tank or exhaust analyser for a span of time: outages and calibrations."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from itertools import pairwise
from typing import Any

import pandas as pd

from mrv.errors import Fault, quoted
from mrv.findings.place import Place
from mrv.records import schema
from mrv.records.ship_records import Records
from mrv.records.validation.faults import faults_where, unlisted_equipment
from mrv.times import moment

METER, TANK, SOURCE = schema.INSTRUMENTS
# Beyond these an instrument has failed, or the figure is a percentage.
_LOWEST_FACTOR, _HIGHEST_FACTOR = 0.75, 1.25
_LARGEST_CORRECTION_CM = 100.0


@dataclass(frozen=True)
class InstrumentSpan:
    kind: str  # the column that names the instrument
    name: str
    start: datetime
    end: datetime
    row: Any  # the record, as `itertuples` gives it

    @property
    def title(self) -> str:
        noun = {METER: "Meter", TANK: "The gauge of tank", SOURCE: "The exhaust analyser of"}[self.kind]
        return f"{noun} {quoted(self.name)}"


def instrument_spans(records: Records, table: schema.Table) -> list[InstrumentSpan]:
    """Return the table's spans in order of time. A later row with the same instrument and start replaces one."""
    rows = records.table(table.name)
    if rows.empty:
        return []
    spans = {}
    for row in rows.itertuples():
        start, end = (getattr(row, column) for column in table.span)
        kinds = [kind for kind in schema.INSTRUMENTS if getattr(row, kind)]
        if kinds and end > start:
            span = InstrumentSpan(kinds[0], getattr(row, kinds[0]), moment(start), moment(end), row)
            gas = row.Gas if "Gas" in table.choices else ""
            spans[span.kind, span.name, span.start, gas] = span
    return sorted(spans.values(), key=lambda span: span.start)


def instrument_faults(records: Records) -> Iterator[Fault]:
    ship = records.ship
    for table in schema.SPANNING:
        rows = records.table(table.name)
        if rows.empty:
            continue
        start, end = table.span
        yield from faults_where(rows, rows[end] <= rows[start], end, f"is not after {start}.")
        instruments_named = (rows[list(schema.INSTRUMENTS)] != "").sum(axis=1)
        for row in rows[instruments_named != 1].itertuples():
            yield Fault(row.file, "name one instrument, in Meter, Tank or Source.", row.row, METER)
        yield from unlisted_equipment(rows, METER, [meter.id for meter in ship.meters])
        yield from unlisted_equipment(rows, TANK, [tank.id for tank in ship.tanks])
        yield from unlisted_equipment(rows, SOURCE, [source.id for source in ship.sources])
    if len(records.calibrations):
        yield from _correction_faults(records.calibrations)
        yield from _overlaps(instrument_spans(records, schema.CALIBRATIONS))


def _correction_faults(rows: pd.DataFrame) -> Iterator[Fault]:
    is_tank, factor, offset_cm = rows.Tank != "", rows.Correction_Factor, rows.Correction_cm
    for is_faulty, column, cause in (
        (~is_tank & factor.isna(), "Correction_Factor", "a meter or an analyser needs this."),
        (is_tank & offset_cm.isna(), "Correction_cm", "a tank's gauge needs this."),
        (is_tank & factor.notna(), "Correction_Factor", "is not used for a tank. Give only Correction_cm."),
        (~is_tank & offset_cm.notna(), "Correction_cm", "is used only for a tank."),
        ((rows.Source == "") & (rows.Gas != ""), "Gas", "is used only for an exhaust analyser."),
        (offset_cm.abs() > _LARGEST_CORRECTION_CM, "Correction_cm", "cm is too much. Record an outage instead."),
        (
            (factor < _LOWEST_FACTOR) | (factor > _HIGHEST_FACTOR),
            "Correction_Factor",
            f"is not from {_LOWEST_FACTOR} to {_HIGHEST_FACTOR}. For an instrument that shows 2 % too little, "
            "write 1.02.",
        ),
    ):
        yield from faults_where(rows, is_faulty, column, cause)


def _overlaps(calibrations: list[InstrumentSpan]) -> Iterator[Fault]:
    def instrument(span: InstrumentSpan) -> tuple[str, str, str]:
        return span.kind, span.name, span.row.Gas

    for earlier, later in pairwise(sorted(calibrations, key=instrument)):
        if instrument(earlier) == instrument(later) and later.start < earlier.end:
            place = Place.of_row(earlier.row)
            cause = f"{place} corrects this instrument for some of the same time. Shorten one of them."
            yield Fault(later.row.file, cause, int(later.row.row), "Correction_Start")

"""Records that say something of one meter, tank or exhaust analyser for a span of time: outages and calibrations."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from itertools import pairwise

import pandas as pd

from mrv.errors import Fault, quoted
from mrv.findings.place import Place
from mrv.frames import Row
from mrv.records import schema
from mrv.records.formats.file_names import SHIP_FILE
from mrv.records.ship_records import Records
from mrv.records.validation.reading_faults import faults_where

METER, TANK, SOURCE = schema.INSTRUMENTS
# Beyond these an instrument has failed, or the figure is a percentage.
_FACTORS, _LARGEST_CORRECTION_CM = (0.75, 1.25), 100.0


@dataclass(frozen=True)
class InstrumentSpan:
    kind: str  # the column that names the instrument
    name: str
    start: datetime
    end: datetime
    row: Row

    @property
    def title(self) -> str:
        noun = {METER: "Meter", TANK: "The gauge of tank", SOURCE: "The exhaust analyser of"}[self.kind]
        return f"{noun} {quoted(self.name)}"


def instrument_spans(records: Records, table: schema.Table) -> list[InstrumentSpan]:
    """In order of time. A later row with the same instrument and start replaces an earlier one."""
    rows, spans = records.table(table.name), {}
    for position in range(len(rows)):
        row = Row(rows, position)
        start, end = (row[name] for name in table.span)
        kind = next((kind for kind in schema.INSTRUMENTS if row[kind]), "")
        if kind and start and end and end > start:
            span = InstrumentSpan(kind, row[kind], start, end, row)
            spans[kind, span.name, start, row.Gas if "Gas" in table.choices else ""] = span
    return sorted(spans.values(), key=lambda span: span.start)


def instrument_faults(records: Records) -> Iterator[Fault]:
    ship = records.ship
    for table in schema.SPANNING:
        rows = records.table(table.name)
        if rows.empty:
            continue
        start, end = table.span
        yield from faults_where(rows, rows[end] <= rows[start], end, f"is not after {start}.")
        for row in rows[(rows[list(schema.INSTRUMENTS)] != "").sum(axis=1) != 1].itertuples():
            yield Fault(row.file, "name one instrument, in Meter, Tank or Source.", row.row, METER)
        for column, listed in ((METER, ship.meters), (TANK, ship.tanks), (SOURCE, ship.sources)):
            unknown = ~rows[column].isin(["", *(item.id for item in listed)])
            yield from faults_where(rows, unknown, column, f"is not among the [[{column.lower()}s]] of {SHIP_FILE}.")
    if len(records.calibrations):
        yield from _correction_faults(records.calibrations)
        yield from _overlaps(instrument_spans(records, schema.CALIBRATIONS))


def _correction_faults(rows: pd.DataFrame) -> Iterator[Fault]:
    is_tank, factor, offset_cm = rows.Tank != "", rows.Correction_Factor, rows.Correction_cm
    low, high = _FACTORS
    for where, column, cause in (
        (~is_tank & factor.isna(), "Correction_Factor", "a meter or an analyser needs this."),
        (is_tank & offset_cm.isna(), "Correction_cm", "a tank's gauge needs this."),
        (is_tank & factor.notna(), "Correction_Factor", "is not used for a tank. Give only Correction_cm."),
        (~is_tank & offset_cm.notna(), "Correction_cm", "is used only for a tank."),
        ((rows.Source == "") & (rows.Gas != ""), "Gas", "is used only for an exhaust analyser."),
        (offset_cm.abs() > _LARGEST_CORRECTION_CM, "Correction_cm", "cm is too much. Record an outage instead."),
        (
            (factor < low) | (factor > high),
            "Correction_Factor",
            f"is not from {low} to {high}. For an instrument that shows 2 % too little, write 1.02.",
        ),
    ):
        yield from faults_where(rows, where, column, cause)


def _overlaps(spans: list[InstrumentSpan]) -> Iterator[Fault]:
    for earlier, later in pairwise(sorted(spans, key=lambda span: (span.kind, span.name, span.row.Gas))):
        is_same = (earlier.kind, earlier.name, earlier.row.Gas) == (later.kind, later.name, later.row.Gas)
        if is_same and later.start < earlier.end:
            cause = (
                f"{Place.of_row(earlier.row)} corrects this instrument for some of the same time. Shorten one of them."
            )
            yield Fault(later.row.file, cause, int(later.row.row), "Correction_Start")

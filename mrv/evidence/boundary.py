"""The boundary readings: the few cells of another company's records that a company's figures need.

They are found by trial. A cell is left out if the report is the same without it, so no rule here has to know what
the ledger or a regime reads.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import TypeVar

from mrv.evidence.comparing import differences
from mrv.evidence.workings import counted_intervals
from mrv.ledger.tracing import cited_rows
from mrv.records import schema
from mrv.records.parsing.rows import Cells
from mrv.report import Report
from mrv.times import Period, moment

Place = tuple[str, int]  # a file, and a row in it
Cell = tuple[Place, str]
_Part = TypeVar("_Part")
_ROWS_TRIED_APART = 3
# Nothing depends on this order but the number of trials, which is least when the needed columns stand together.
_OFTEN_NEEDED = ("Cargo_Mt", "Distance", "Voyage_From", "Voyage_To", "Purposes_Of_Call", "consumption", "stock")


@dataclass(frozen=True)
class Reading:
    """A record of another company's time, or some of its cells."""

    table: str
    place: Place
    time: datetime
    cells: Cells

    @property
    def kind(self) -> tuple[str, str]:
        return self.table, self.cells.get("Event", "")


IsEnough = Callable[[Sequence[Reading]], bool]


def cited_places(report: Report) -> set[Place]:
    """The records on which the period's figures rest directly."""
    intervals = counted_intervals(report)
    places = cited_rows(report.ledger, intervals.index.to_numpy()) if len(intervals) else set()
    if report.account and report.account.ledger.is_scheduled:
        places |= cited_rows(report.account.ledger, report.account.intervals.index.to_numpy())
    for decision in report.decisions:
        places.add((decision.place.file, decision.place.row))
    return places


def reach_of(report: Report, readings: Sequence[Reading]) -> Period:
    """The period, with the readings that it cites and the port of call before and after it.

    Those ports decide how the voyages and stays at the period's ends count.
    """
    period, cited = report.period, cited_places(report)
    calls = report.ledger.stays[report.ledger.stays.call]
    before = calls.arrival[calls.departure <= period.start].dropna()
    after = calls.departure[calls.arrival >= _last_with_cargo(report)].dropna()
    times = [reading.time for reading in readings if reading.place in cited]
    times.append(moment(before.max() if len(before) else report.ledger.events.time.min()))
    times.append(moment(after.min() if len(after) else report.ledger.events.time.max()))
    # Tanks are sounded one after another, and a stay with no Departure is closed by the next noon report.
    margin = timedelta(days=1)
    return Period(min(period.start, *times) - margin, max(period.end, *times) + margin)


def _last_with_cargo(report: Report) -> datetime:
    """An LNG carrier's cargo is what it lands before it next loads, which may be in several ports."""
    intervals, end = report.ledger.intervals, report.period.end
    if "cargo_volume" not in intervals:
        return end
    sailed = intervals[(intervals.end >= end) & (intervals.voyage >= 0)]
    laden = sailed[(sailed.cargo_volume > 0).cummin()]
    return moment(laden.end.max()) if len(laden) else end


def is_same_report(wanted: Report, other: Report) -> bool:
    """Leaving a cell out must change no figure, and raise no new doubt about one."""
    changed = differences(wanted.figures(), other.figures(), is_same_program=True)
    if not (wanted.account and wanted.account.exemption.claimed):
        # This part counts all of the year's voyages, whoever sailed them. Unless it is claimed, it decides nothing.
        changed = [difference for difference in changed if not difference.path.startswith("mrv.per_voyage_exemption.")]
    if changed:
        return False
    return _alarms(other) <= _alarms(wanted)


def _alarms(report: Report) -> set[tuple[str, datetime | None]]:
    return {(finding.check, finding.time) for finding in report.findings if finding.severity != "note"}


def fewest_readings(readings: Sequence[Reading], period: Period, is_enough: IsEnough) -> list[Reading]:
    """Takes readings that are enough, and leaves out first the rows and then the columns that are not needed."""
    kept = sorted(readings, key=lambda reading: max(period.start - reading.time, reading.time - period.end))
    series = defaultdict(list)
    for reading in kept:
        series[reading.kind, reading.time < period.start].append(reading)
    for nearest_first in sorted(series.values(), key=len, reverse=True):
        if nearest_first[0].table == schema.BUNKERS.name:
            # One old note may name a batch that is still burnt, whatever came on board after it.
            kept = _without_spare(kept, nearest_first[::-1], _without_rows, is_enough)
        else:
            kept = _without_farthest(kept, nearest_first, is_enough)
    columns: dict[tuple[object, str], set[Cell]] = defaultdict(set)
    places = {reading.place for reading in kept}
    for key, rows in series.items():
        rows = [row for row in rows if row.place in places]
        for row in rows:
            # Of two arrivals, one may give a stocktake and the other only its port.
            is_apart = row.table == schema.LOG.name and len(rows) <= _ROWS_TRIED_APART
            for name in _optional_columns(row):
                columns[row.place if is_apart else key, _group_of(name)].add((row.place, name))
    unlikely = [cells for (_, group), cells in columns.items() if group not in _OFTEN_NEEDED]
    likely = [cells for wanted in _OFTEN_NEEDED for (_, group), cells in columns.items() if group == wanted]
    kept = _without_spare(kept, unlikely, _without_cells, is_enough)
    return _without_spare(kept, likely, _without_cells, is_enough)


def _without_farthest(kept: list[Reading], nearest_first: list[Reading], is_enough: IsEnough) -> list[Reading]:
    def with_nearest(count: int) -> list[Reading]:
        return _without_rows(kept, nearest_first[count:])

    if is_enough(with_nearest(0)):
        return with_nearest(0)
    # The search ends on a count that it has tried with success, or on all of them.
    return with_nearest(bisect_left(range(len(nearest_first)), True, lo=1, key=lambda n: is_enough(with_nearest(n))))


def _without_spare(
    kept: list[Reading],
    parts: list[_Part],
    without: Callable[[list[Reading], list[_Part]], list[Reading]],
    is_enough: IsEnough,
) -> list[Reading]:
    """Tries to do without all of the parts, and failing that, without each half of them."""
    if not parts:
        return kept
    if is_enough(fewer := without(kept, parts)):
        return fewer
    if len(parts) == 1:
        return kept
    half = len(parts) // 2
    kept = _without_spare(kept, parts[:half], without, is_enough)
    return _without_spare(kept, parts[half:], without, is_enough)


def _without_rows(readings: list[Reading], rows: list[Reading]) -> list[Reading]:
    places = {row.place for row in rows}
    return [reading for reading in readings if reading.place not in places]


def _without_cells(readings: list[Reading], groups: list[set[Cell]]) -> list[Reading]:
    spare = set[Cell]().union(*groups)
    stripped = []
    for reading in readings:
        cells = {name: text for name, text in reading.cells.items() if (reading.place, name) not in spare}
        stripped.append(replace(reading, cells=cells))
    return stripped


def _optional_columns(reading: Reading) -> list[str]:
    table = schema.BY_NAME[reading.table]
    return [name for name in reading.cells if name not in (*table.clock, *table.filled, "Event")]


def _group_of(column: str) -> str:
    """A row's fuel figures stay or go together, so that no check sees a stock without its consumption."""
    if "consumption" in column.lower():
        return "consumption"
    if column.upper().endswith("_ROB"):
        return "stock"
    return column

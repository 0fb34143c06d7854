"""Following a figure back to the records that it rests on."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from mrv.arrays import Indices, Texts, expand_ranges
from mrv.findings.place import Place
from mrv.grouping import distinct_rows, first_rows, group_numbers, rows_of_groups
from mrv.ledger import Ledger
from mrv.ledger.fuel_tables import Evidence, TankReadings
from mrv.tables import Table

_MOST_LISTED_ROWS = 12


@dataclass(frozen=True, eq=False)
class EntrySources(Table):
    """Each row says in words where one of the ledger's entries came from."""

    place: Texts  # the interval's row of the log or the schedule
    measurements: Texts  # their numbers, counted from 1
    records: Texts  # the files and rows behind those measurements
    density_source: Texts


def records_in_words(ledger: Ledger, line: Indices, measurement: Indices, line_count: int) -> Texts:
    """Return the files and rows behind each line of a document, as text such as "meters.csv rows 4, 8".

    `line` and `measurement` are pairs, which say which measurements a line stands for.
    """
    evidence = ledger.evidence
    counts = np.bincount(evidence.measurement, minlength=len(ledger.measurements))
    pair, position = expand_ranges((counts.cumsum() - counts)[measurement], counts[measurement])
    evidence = evidence.take(np.argsort(evidence.measurement, kind="stable")[position])
    files, row_numbers = _files_and_rows(ledger, evidence)
    texts = np.full(line_count, "", object)
    for cited in rows_of_groups(line[pair], files):
        number = line[pair[cited[0]]]
        if texts[number]:
            texts[number] += "; "
        texts[number] += f"{files[cited[0]]} {_rows_in_words(np.unique(row_numbers[cited]))}"
    return texts


def joined_texts(line: Indices, texts: Texts, line_count: int, separator: str) -> Texts:
    """Join the texts of each line, each once and in their order."""
    texts_of_line: list[list[str]] = [[] for _ in range(line_count)]
    for row in distinct_rows(line, texts).tolist():
        if texts[row]:
            texts_of_line[line[row]].append(texts[row])
    return np.array([separator.join(joined) for joined in texts_of_line], object)


def _files_and_rows(ledger: Ledger, evidence: Evidence) -> tuple[Texts, Indices]:
    """Return the file and the row number of each record that the evidence names."""
    files, row_numbers = np.empty(len(evidence), object), np.empty(len(evidence), np.intp)
    for name, cited in evidence.by_table().items():
        table, is_of_table = ledger.records.table(name), evidence.cites(name)
        files[is_of_table] = table["file"].loc[cited.record].to_numpy()
        row_numbers[is_of_table] = table["row"].loc[cited.record].to_numpy()
    return files, row_numbers


def _rows_in_words(row_numbers: Indices) -> str:
    if len(row_numbers) == 1:
        return f"row {row_numbers[0]}"
    if len(row_numbers) > _MOST_LISTED_ROWS:
        return f"rows {row_numbers[0]} to {row_numbers[-1]} ({len(row_numbers)} readings)"
    return f"rows {', '.join(map(str, row_numbers))}"


def figure_places(ledger: Ledger) -> Texts:
    """Return for each event the `Place` at which the figures of its interval were entered."""
    events = ledger.events
    return np.array(list(map(Place, events.file, events.row.tolist())), object)[events.reported_on]


def interval_places(ledger: Ledger) -> Texts:
    """Return for each interval the `Place` of its row of the log, or of its route in the schedule."""
    intervals = ledger.intervals
    if not ledger.is_scheduled:
        return figure_places(ledger)[intervals.event]
    routes = ledger.voyages
    route_places = np.array(list(map(Place, routes.schedule_file, routes.schedule_row.tolist())), object)
    return route_places[np.maximum(intervals.voyage, intervals.stay)]


def entry_sources(ledger: Ledger) -> EntrySources:
    """Return a row for each of the ledger's entries, in their order."""
    entries = ledger.entries
    is_measured = ledger.parts.measurement >= 0
    entry, measurement = ledger.entry_of_part[is_measured], ledger.parts.measurement[is_measured]
    links = first_rows(group_numbers(entry, measurement))
    entry, measurement = entry[links], measurement[links]

    # An entry of dense readings has too many measurements to name each, so it gives their range.
    counts = np.bincount(entry, minlength=len(entries))
    is_named = counts[entry] <= _MOST_LISTED_ROWS
    named, position = np.unique(measurement[is_named], return_inverse=True)
    named_records = records_in_words(ledger, np.arange(len(named)), named, len(named))[position]
    numbers = joined_texts(entry[is_named], (named + 1).astype(str).astype(object)[position], len(entries), ", ")
    records = joined_texts(entry[is_named], named_records, len(entries), "; ")
    if not is_named.all():
        records += records_in_words(ledger, entry[~is_named], measurement[~is_named], len(entries))
        ends = counts.cumsum()
        for row in np.flatnonzero(counts > _MOST_LISTED_ROWS):
            first, last = measurement[ends[row] - counts[row]] + 1, measurement[ends[row] - 1] + 1
            numbers[row] = f"{first} to {last} ({counts[row]} measurements)"
    return EntrySources(
        place=interval_places(ledger).astype(str).astype(object)[entries.interval],
        measurements=numbers,
        records=records,
        density_source=joined_texts(entry, ledger.measurements.density_source[measurement], len(entries), ", "),
    )


def used_measurements(ledger: Ledger, interval_numbers: Indices) -> Indices:
    """Return the numbers of the measurements that gave fuel to these intervals."""
    parts = ledger.parts
    return np.unique(parts.measurement[np.isin(parts.interval, interval_numbers) & (parts.measurement >= 0)])


def cited_records(ledger: Ledger, measurement_numbers: Indices) -> pd.DataFrame:
    """Return the `table`, `record`, `time`, `file` and `row` of each record behind these measurements, by time."""
    evidence = ledger.evidence.take(np.isin(ledger.evidence.measurement, measurement_numbers))
    tables = []
    for name, cited in evidence.by_table().items():
        records = pd.unique(cited.record)
        rows = ledger.records.table(name).loc[records]
        tables.append(rows[["time", "file", "row"]].assign(table=name, record=records))
    if not tables:
        return pd.DataFrame(columns=["time", "file", "row", "table", "record"])
    return pd.concat(tables, ignore_index=True).sort_values("time", kind="stable")


def cited_rows(ledger: Ledger, interval_numbers: Indices) -> set[tuple[str, int]]:
    """Return the file and row of each record behind these intervals, their voyages' ends and their measurements."""
    evidence = ledger.evidence
    evidence = evidence.take(np.isin(evidence.measurement, used_measurements(ledger, interval_numbers)))
    files, row_numbers = _files_and_rows(ledger, evidence)
    if ledger.is_scheduled:
        files = np.append(files, ledger.voyages.schedule_file)
        row_numbers = np.append(row_numbers, ledger.voyages.schedule_row)
    else:
        events = _deciding_events(ledger, interval_numbers)
        files = np.append(files, ledger.events.file[events])
        row_numbers = np.append(row_numbers, ledger.events.row[events])
    return set(zip(files.tolist(), row_numbers.tolist(), strict=True))


def _deciding_events(ledger: Ledger, interval_numbers: Indices) -> Indices:
    """Return the events that give these intervals their times, their figures and their voyages."""
    intervals, voyages = ledger.intervals.take(interval_numbers), ledger.voyages
    voyages = voyages.take(np.isin(voyages.number, intervals.voyage))
    arrivals = voyages.last_event[~np.isnat(voyages.arrival)]
    # Rows that share one row's figures all decide each other's shares.
    reported_on = ledger.events.reported_on
    reporting = np.flatnonzero(np.isin(reported_on, reported_on[intervals.event]))
    return np.unique(np.concatenate([reporting, reporting - 1, voyages.first_event, arrivals]))


def cited_soundings(ledger: Ledger, evidence: Evidence) -> TankReadings:
    """Return the soundings that the evidence names, in order of time and tank."""
    readings = ledger.tank_readings
    readings = readings.take(np.isin(readings.record, evidence.record[evidence.cites("soundings")]))
    return readings.take(np.lexsort((readings.tank.astype(str), readings.time)))

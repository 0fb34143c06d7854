"""Opening a figure down to its records."""

import numpy as np
import pandas as pd

from mrv.findings.place import Place
from mrv.ledger import Ledger


def measurement_records(ledger: Ledger) -> pd.Series:
    """The files and rows behind each measurement, as text such as "meters.csv rows 4, 8"."""
    places = [
        ledger.records.table(str(table))[["file", "row"]].loc[cited.record].assign(of=cited.measurement.to_numpy())
        for table, cited in ledger.evidence.groupby("table", observed=True)
    ]
    text = pd.Series("", index=ledger.measurements.index, dtype=object)
    if places:
        rows = pd.concat(places).drop_duplicates().sort_values(["of", "file", "row"])
        by_file = rows.groupby(["of", "file"]).row.agg(lambda numbers: _rows(numbers.to_numpy())).reset_index()
        text.update((by_file.file + " " + by_file.row).groupby(by_file.of).agg("; ".join))
    return text


def _rows(numbers: np.ndarray) -> str:
    if len(numbers) == 1:
        return f"row {numbers[0]}"
    if len(numbers) > 12:
        return f"rows {numbers[0]} to {numbers[-1]} ({len(numbers)} readings)"
    return f"rows {', '.join(map(str, numbers))}"


def figure_places(ledger: Ledger) -> np.ndarray:
    """For each event, the file and row on which the figures of its interval were entered."""
    events = ledger.events
    return np.array(list(map(Place, events.file, events.row.tolist())), object)[events.reported_on]


def entry_sources(ledger: Ledger) -> pd.DataFrame:
    """For each entry: its own row of the log or the schedule, its measurements, their records and density sources."""
    intervals, entries = ledger.intervals, ledger.entries
    if ledger.is_scheduled:
        places = ledger.voyages.place.to_numpy()[np.maximum(intervals.voyage, intervals.stay)]
    else:
        places = figure_places(ledger)[intervals.event]
    links = pd.DataFrame({"entry": ledger.entry_of_part, "measurement": ledger.parts.measurement})
    links = links[links.measurement >= 0].drop_duplicates().sort_values(["entry", "measurement"])
    links = links.assign(
        measurements=(links.measurement + 1).astype(str),
        records=measurement_records(ledger).to_numpy()[links.measurement],
        density_source=ledger.measurements.density_source.to_numpy()[links.measurement],
    )
    joined = {
        name: links[links[name] != ""].drop_duplicates(["entry", name]).groupby("entry")[name].agg(between.join)
        for name, between in (("measurements", ", "), ("records", "; "), ("density_source", ", "))
    }
    return (
        pd.DataFrame(joined, index=entries.index, dtype=object)
        .fillna("")
        .assign(place=places[entries.interval].astype(str))
    )


def used_measurements(ledger: Ledger, intervals: pd.Index) -> np.ndarray:
    parts = ledger.parts
    return np.unique(parts.measurement[parts.interval.isin(intervals) & (parts.measurement >= 0)])


def cited_rows(ledger: Ledger, intervals: pd.DataFrame) -> set[tuple[str, int]]:
    """File and row of each record behind these intervals: their own, their voyages' ends, and their measurements'."""
    evidence = ledger.evidence[ledger.evidence.measurement.isin(used_measurements(ledger, intervals.index))]
    tables = [ledger.records.table(str(name)).loc[own.record] for name, own in evidence.groupby("table", observed=True)]
    if ledger.is_scheduled:
        routes = [(place.file, place.row) for place in ledger.voyages.place]
        tables.append(pd.DataFrame(routes, columns=["file", "row"]))
    else:
        voyages = ledger.voyages[ledger.voyages.index.isin(intervals.voyage)]
        arrivals = voyages["last"][voyages.arrival.notna()]
        # Rows that share one row's figures all decide each other's shares.
        reported_on = ledger.events.reported_on.to_numpy()
        reporting = np.flatnonzero(np.isin(reported_on, reported_on[intervals.event]))
        events = np.concatenate([reporting, reporting - 1, voyages["first"], arrivals])
        tables.append(ledger.events.iloc[np.unique(events)])
    return {(file, int(row)) for table in tables for file, row in zip(table.file, table.row, strict=True)}

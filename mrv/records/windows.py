"""A window is the time whose records one calculation reads. With it, the work does not grow with the ship's age."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, timedelta

import pandas as pd

from mrv.findings import Finding, catalogue
from mrv.records import schema
from mrv.records.parsing.placeholders import judged_again
from mrv.records.parsing.tables import empty_table
from mrv.records.ship_records import Records
from mrv.records.validation.omissions import OMISSION_CHECKS, omissions
from mrv.times import Period

# A row of these tables acts long after its own time, so a window keeps all the earlier ones.
CARRIED = (schema.BUNKERS, schema.PERIODS, schema.SCHEDULE, *schema.SPANNING)


def times_read(table: schema.Table, window: Period) -> Period:
    """Return the time whose rows of this table belong to the window."""
    if table in CARRIED:
        return Period(datetime.min, window.end)
    return window


def times_affected(table: schema.Table, time: datetime) -> Period:
    """Return the time that a window must meet, if a row of this table and time is to belong to it."""
    if table in CARRIED:
        return Period(time, datetime.max)
    return Period(time, time + timedelta(seconds=1))


def is_read(table: schema.Table, time: datetime, window: Period) -> bool:
    times = times_read(table, window)
    return times.start <= time < times.end


def within(records: Records, window: Period) -> Records:
    """Return the records as if only the window's rows had been read. Faults that were set aside all stay."""
    tables = {}
    for table in schema.TABLES:
        rows = records.table(table.name)
        if not len(rows):
            continue
        is_kept = times_read(table, window).holds(rows["time"].to_numpy())
        if not is_kept.all():
            tables[table.name] = _part_of(records, table, rows[is_kept])
    if not tables:
        return records
    cut = replace(records, **tables)
    log, placeholders = judged_again(cut.log, _placeholders_within(records, window))
    cut = replace(cut, log=log, placeholders=placeholders)
    skipped_files = _files_with_rows(records) - _files_with_rows(cut)
    findings = []
    for finding in records.findings:
        if finding.check not in OMISSION_CHECKS and finding.place.file not in skipped_files:
            findings.append(finding)
    return replace(cut, findings=(*findings, *omissions(cut)))


def _part_of(records: Records, table: schema.Table, rows: pd.DataFrame) -> pd.DataFrame:
    """Drop the further columns that only other files have."""
    files = rows["file"].unique()
    if all(file in records.file_columns for file in files):
        columns = set(empty_table(table)).union(*(records.file_columns[file] for file in files))
        in_lower_case = {column.lower() for column in columns}
        rows = rows[[column for column in rows if str(column).lower() in in_lower_case]]
    # The versions of the plan refer to readings by their index, which must then stay as it is.
    if any(table.name in span.unusable for span in records.spans):
        return rows
    return rows.reset_index(drop=True)


def _files_with_rows(records: Records) -> set[str]:
    files: set[str] = set()
    for table in schema.TABLES:
        files.update(records.table(table.name)["file"].unique())
    return files


def _placeholders_within(records: Records, window: Period) -> Iterator[Finding]:
    carried_files = {file for table in CARRIED for file in records.table(table.name)["file"]}
    for finding in records.placeholders:
        time = finding.time or window.start
        if time < window.end and (time >= window.start or finding.place.file in carried_files):
            yield finding


def without_notes_on_empty_files(records: Records) -> Records:
    """Drop the warnings on the columns of a file that has no row. A stored ship's window does not read such a file."""
    if not any(finding.check == catalogue.UNKNOWN_COLUMN for finding in records.findings):
        return records
    files = _files_with_rows(records)
    findings = []
    for finding in records.findings:
        if finding.check != catalogue.UNKNOWN_COLUMN or finding.place.file in files:
            findings.append(finding)
    return replace(records, findings=tuple(findings))

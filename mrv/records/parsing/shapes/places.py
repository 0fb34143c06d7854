"""The places of records where one row of a sheet holds several, or a whole form is one."""

from dataclasses import replace

from mrv.findings import catalogue
from mrv.records.parsing.forms import FormSheet
from mrv.records.parsing.heads import unique_heads
from mrv.records.parsing.mappings import Mapping, mapping_key
from mrv.records.parsing.parsed_sheet import ParsedSheet, rows_named


def explain_form(parsed: ParsedSheet, form: FormSheet, mapping: Mapping) -> None:
    """Say where in a form each fault is, and what of it was not read. Its one record counts as row 2."""
    rows_by_head = dict(zip(map(mapping_key, unique_heads(form.header)), form.label_rows, strict=True))
    rows_by_column = {column.lower(): rows_by_head.get(head) for head, column in mapping.targets.items()}
    for position, fault in enumerate(parsed.faults):
        if row := rows_by_head.get(mapping_key(fault.column)) or rows_by_column.get(fault.column.lower()):
            parsed.faults[position] = replace(fault, cause=f"{fault.cause} This is in row {row} of the form.")
    if form.second_form_row:
        cause = f"another form begins in row {form.second_form_row}. Give each form a sheet or a file of its own."
        parsed.refuse_column("", cause)
    parsed.note("This is a form, which is read as one record. Row 2 means the whole form.", "layout")
    if form.stray_rows:
        message = f"A figure in {rows_named(list(form.stray_rows))} of the form has no label, and is not read."
        parsed.note(message, "no label", catalogue.UNKNOWN_COLUMN, warns=True)


def with_places_of_parts(results: list[ParsedSheet]) -> list[ParsedSheet]:
    """Put the records of each part in a place such as "voyages.csv [departures] row 4", and say each thing once."""
    if not any(parsed.part for parsed in results):
        return results
    faults, messages = set(), set()
    for parsed in results:
        new_faults = [fault for fault in parsed.faults if (fault.row, fault.column, fault.cause) not in faults]
        faults |= {(fault.row, fault.column, fault.cause) for fault in parsed.faults}
        parsed.findings = [finding for finding in parsed.findings if finding.message not in messages]
        messages |= {finding.message for finding in parsed.findings}
        if parsed.part:
            file = f"{parsed.sheet.file} [{parsed.part}]"
            parsed.sheet = replace(parsed.sheet, file=file)
            parsed.rows = parsed.rows.assign(file=file).astype({"file": object})
            parsed.faults = [replace(fault, file=file) for fault in new_faults]
    return results

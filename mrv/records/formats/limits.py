"""How large a file may be. A year of minute readings is 525,600 rows, about 25 MB, for each meter."""

from mrv.errors import Fault, InputError

LIMITS = {
    "bytes": 250 * 2**20,
    "bytes when unpacked": 500 * 2**20,
    "bytes in one line": 2**20,
    "rows": 5_000_000,
    "columns": 2000,
    "cells": 80_000_000,  # rows times columns, empty ones included
    "cells in a workbook": 20_000_000,
    "sheets": 500,
    "files": 5000,
}
MOST_FAULTS = 200  # Only so many faults of one kind are named one by one.


def require_within(file: str, measure: str, count: int, limit: int | None = None) -> None:
    """Raise InputError if the count is above the limit. `measure` is a key of LIMITS, which has the usual limit."""
    if limit is None:
        limit = LIMITS[measure]
    if count <= limit:
        return
    amount = measure.replace("bytes", f"{limit >> 20} MB") if "bytes" in measure else f"{limit:,} {measure}"
    cause = f"this is too large: it has more than {amount}. Remove what is not needed, or split it."
    raise InputError([Fault(file, cause)])


def require_grid(file: str, rows: int, columns: int, cell_measure: str = "cells") -> None:
    """Raise InputError if a table has too many rows, columns or cells."""
    require_within(file, "rows", rows)
    require_within(file, "columns", columns)
    require_within(file, cell_measure, rows * columns)

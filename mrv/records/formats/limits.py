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


def require_within(file: str, what: str, count: int) -> None:
    if count > (most := LIMITS[what]):
        amount = what.replace("bytes", f"{most >> 20} MB") if "bytes" in what else f"{most:,} {what}"
        advice = "Remove what is not needed, or split it."
        raise InputError([Fault(file, f"this is too large: it has more than {amount}. {advice}")])


def require_grid(file: str, rows: int, columns: int, cells: str = "cells") -> None:
    require_within(file, "rows", rows)
    require_within(file, "columns", columns)
    require_within(file, cells, rows * columns)

"""What every workbook that we write has in common."""

import re
from typing import Any

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def put_text(cell: Any, text: str | None) -> None:
    """Users' text stays text, also when someone edits the cell."""
    cell.value = _NOT_IN_XML.sub("\ufffd", text) if text else None
    if text and text[0] in "=+-@#":
        cell.data_type, cell.quotePrefix = "s", True

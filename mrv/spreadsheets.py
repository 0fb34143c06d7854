"""What every workbook that we write has in common."""

import re
from typing import Any
from xml.etree import ElementTree

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_CALCULATED = "Sheets calculated by ship-mrv: "
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def put_text(cell: Any, text: str | None) -> None:
    """Write a user's text so that it stays text, even when someone edits the cell."""
    cell.value = _NOT_IN_XML.sub("\ufffd", text) if text else None
    if text and text[0] in "=+-@#":
        cell.data_type, cell.quotePrefix = "s", True


def mark_as_calculated(book: Any) -> None:
    """Mark the sheets, so that a report in a ship folder is not taken for records. No sheet's name has a slash."""
    book.properties.description = _CALCULATED + "/".join(book.sheetnames)


def is_calculated_sheet(properties_xml: bytes, sheet_name: str) -> bool:
    """Say whether the sheet has the mark, which outlasts saving. A sheet that someone has added does not have it."""
    if _CALCULATED.encode() not in properties_xml:
        return False
    description = ElementTree.fromstring(properties_xml).findtext("{*}description", "")
    return sheet_name in description.removeprefix(_CALCULATED).split("/")

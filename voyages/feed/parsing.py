"""Reading a logger's request. A damaged reading must not make the rest of its batch unreadable."""

import csv
import re
from typing import IO, Any

from rest_framework.exceptions import ParseError
from rest_framework.parsers import BaseParser

from fleet.api.parsing import CellParser, check_storable, read_body

_LINE_END = re.compile(r"\r\n?|\n")


class JsonBatchParser(CellParser):
    """A logger's NaN stays text, like its numbers. The rows are checked one by one, later."""

    read_constant = str

    def check(self, body: Any) -> None:
        if not isinstance(body, dict) or not isinstance(body.get("rows"), list):
            check_storable(body)
            return
        check_storable(body | {"rows": None})
        # A row that is set aside is kept as JSON, which cannot be nested without end.
        for row in body["rows"]:
            for cell in row if isinstance(row, list) else [row]:
                if isinstance(cell, dict | list):
                    check_storable(cell)


class CsvBatchParser(BaseParser):
    """Gives what the JSON form has. The table and the logger come from the query."""

    media_type = "text/csv"

    def parse(self, stream: IO[Any], media_type: str | None = None, parser_context: Any = None) -> Any:
        text = read_body(stream).decode("utf-8-sig", errors="replace")
        lines = [line for line in _LINE_END.split(text) if line.strip()]
        if not lines or not isinstance(columns := _cells(lines[0]), list):
            raise ParseError("The first line of the body must name the columns, with commas between them.")
        query = parser_context["request"].query_params
        return query.dict() | {"columns": columns, "rows": [_cells(line) for line in lines[1:]]}


def _cells(line: str) -> list[str] | str:
    """Read one line alone, so that an open quotation mark cannot swallow the readings after it."""
    try:
        return next(csv.reader([line], strict=True, skipinitialspace=True))
    except csv.Error:
        return line

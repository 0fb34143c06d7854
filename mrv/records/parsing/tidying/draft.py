"""A sheet while it is being tidied."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from mrv.errors import Fault, quoted
from mrv.findings import catalogue
from mrv.records.formats.file_names import MAPPINGS_FILE
from mrv.records.formats.limits import MOST_FAULTS
from mrv.records.log.columns import is_amount
from mrv.records.parsing import mappings
from mrv.records.parsing.reader import Reading, rows_named

# With the amounts, these are the columns that a reported figure rests on. The weather and the rpm are not among them.
_COUNTED = re.compile(
    r".*(_ROB|Density|Heating_Value|Calorific_Value|GHG_Intensity).*|(Cargo|Passengers|Deadweight|CO2|CH4|N2O|Flow).*"
    r"|Mass|Reading|Count|Volume_m3|(Sounding|Ullage|Water)_cm|Trim_m|List_deg|Temperature_C|Pressure_bar"
    r"|Distance_nm|Hours_At_.*|Total_.*|Berth_Fuel_t_h|Electrical_Work"
)


@dataclass
class Work:
    reading: Reading
    mapping: mappings.Mapping
    cells: pd.DataFrame  # text, by row number and column. An empty cell is ""
    # For each column of the sheet that a mapping names, under the name that it has in `cells`.
    sources: dict[str, tuple[str, mappings.Column]] = field(default_factory=dict)
    # The name that each of the sheet's columns has in `cells`, by its place from 1. It holds until units are converted.
    places: dict[int, str] = field(default_factory=dict)

    def target(self, name: str) -> str:
        """Several of the sheet's columns may add up to one of ours."""
        return self.sources[name][1].column if name in self.sources else name

    def head(self, name: str) -> str:
        return self.sources[name][0] if name in self.sources else name

    def warn_of_guess(self, name: str, message: str, subject: str) -> None:
        """A guess at how to read this column puts the report in doubt only if a figure rests on the column."""
        column = self.target(name)
        if is_amount(column) or _COUNTED.fullmatch(column):
            self.reading.note(message, subject, catalogue.READING_ASSUMED, warns=True)
        else:
            self.reading.note(message, subject, warns=True)

    def distinct(self, name: str) -> list[str]:
        return [text for text in self.cells[name].unique() if text]

    def put(self, name: str, values: Any) -> None:
        self.cells[name] = pd.Series(values, self.cells.index, object)

    def replace(self, name: str, texts: Mapping[str, str]) -> None:
        if texts:
            self.put(name, recoded(self.cells[name], lambda text: texts.get(text, text)))

    def first_row(self, name: str, text: str) -> int:
        return int((self.cells[name] == text).idxmax())

    def skip(self, rows: Any, what: str, *, warns: bool = False) -> None:
        if np.any(rows):
            message = f"Skipped {rows_named(self.cells.index[rows].tolist())}: {what}."
            self.reading.note(message, what, catalogue.SKIPPED_ROWS, warns=warns)
            self.cells = self.cells[~np.asarray(rows)]

    def refuse(self, name: str, rows: Any, cause: str) -> None:
        """A fault for each of these rows, which begins with its cell."""
        if len(texts := self.cells[name][np.asarray(rows)]) > MOST_FAULTS or (len(texts) and name in self.sources):
            self.reading.spoilt.add(self.target(name))
        self.reading.faults += [
            Fault(self.reading.sheet.file, f"{quoted(text)} {cause}" if text else cause, int(row), self.head(name))
            for row, text in texts[:MOST_FAULTS].items()
        ]

    def refuse_column(self, name: str, text: str, cause: str) -> None:
        """One fault for all of it, at the first cell with this text."""
        self.reading.refuse_column(self.head(name), f"{quoted(text)} {cause}", self.first_row(name, text))
        self.reading.spoilt.add(self.target(name))


def recoded(column: pd.Series, change: Callable[[Any], Any], dtype: Any = object) -> Any:
    """`change` is asked once for each distinct cell."""
    codes, distinct = pd.factorize(column.to_numpy())
    return np.fromiter(map(change, distinct), dtype, len(distinct))[codes]


def setting(key: str, *values: str) -> str:
    choices = " or ".join(f'{key} = "{value}"' for value in values)
    return f"Set {choices} in {MAPPINGS_FILE}, or choose it with the upload."

"""What was recognised of a sheet's shape, as parts of its mapping."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import pandas as pd

from mrv.records import schema, units
from mrv.records.fuels import Fuels
from mrv.records.notation.dates import written_date
from mrv.records.parsing.mappings import Column, Mapping
from mrv.records.parsing.words import plain_words

_MOST_ROWS_JUDGED = 5_000
_NOTHING = ("", "-", "--", "–", "—", "n/a", "nil", "null", "none")


@dataclass
class Shape:
    columns: dict[str, Column] = field(default_factory=dict)  # These go before what their heads alone would suggest.
    keys: dict[str, Any] = field(default_factory=dict)  # the mapping's other keys
    is_log: bool = False  # Only a log has this shape.
    questions: list[str] = field(default_factory=list)

    def applied(self, mapping: Mapping) -> Mapping:
        """Return the mapping with this shape. A table of words keeps the words that it has."""
        changes: dict[str, Any] = {"columns": mapping.columns | self.columns}
        for name, value in self.keys.items():
            changes[name] = getattr(mapping, name) | value if isinstance(value, dict) else value
        if self.is_log:
            changes["table"] = schema.LOG.name
        return mapping.model_copy(update=changes)


@dataclass
class Evidence:
    """A sheet's heads and values, with the means to ask what one head means."""

    cells: pd.DataFrame
    fuels: Fuels
    column_of: Callable[[str], Column | None]

    @cached_property
    def words(self) -> dict[str, str]:
        """Give each head in plain words, without its unit."""
        return {head: plain_words(units.in_words(head)[0] if units.in_words(head)[1] else head) for head in self.cells}

    @cached_property
    def texts(self) -> dict[str, list[str]]:
        """Give the different texts under each head."""
        first_rows = self.cells[:_MOST_ROWS_JUDGED]
        return {
            head: [text for text in first_rows[head].unique() if text.lower() not in _NOTHING] for head in self.cells
        }

    def mostly(self, head: str, is_such: Callable[[str], object], share: float = 0.6) -> bool:
        texts = self.texts[head][:200]
        return bool(texts) and sum(1 for text in texts if is_such(text)) >= share * len(texts)

    def has_dates(self, head: str) -> bool:
        return self.mostly(head, written_date, 0.5)

    def has_figures(self, head: str) -> bool:
        """Say whether a column has only figures, or is still empty."""
        return not self.texts[head] or self.mostly(head, lambda text: text.lstrip("-+−(.,")[:1].isdigit(), 0.5)

    def fuel_in(self, words: str) -> str:
        """Return the code of the fuel that some of these plain words name, or ""."""
        parts = words.split()
        for length in (4, 3, 2, 1):
            for start in range(len(parts) - length + 1):
                name = " ".join(parts[start : start + length])
                if len(name) > 2 and (code := self.fuels.code(name)):
                    return code
        return ""

    def target_of(self, head: str) -> str:
        column = self.column_of(head)
        return column.column if column else ""

    def tonnes(self, head: str, target: str) -> Column:
        """Map a column of fuel, with the unit of its head unless that is ours."""
        unit = units.in_words(head)[1]
        return Column(column=target, unit="" if unit == "t" else unit)

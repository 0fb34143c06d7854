"""The base of the library's tables: frozen dataclasses whose fields are NumPy columns of one length."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cache
from typing import Any, Self

import numpy as np
import pandas as pd

from mrv.arrays import Indices, Mask

_LONG_TABLE = 20_000  # rows


@dataclass(frozen=True, eq=False)
class Table:
    """Each field is a column, or a dict of columns where the ship decides which there are.

    Reports share their tables through caches, so a column cannot be written to. Copy it to change it, and use
    `dataclasses.replace` to get a table with the new column.
    """

    def __post_init__(self) -> None:
        row_count = len(self)
        for name, column in self.columns().items():
            if len(column) != row_count:
                raise ValueError(f"{type(self).__name__}.{name} has {len(column)} rows, and not {row_count}.")
            column.setflags(write=False)

    @classmethod
    @cache
    def _field_names(cls) -> tuple[str, ...]:
        return tuple(field.name for field in fields(cls))

    def __len__(self) -> int:
        return len(getattr(self, self._field_names()[0]))

    def field_values(self) -> dict[str, Any]:
        """Return every field by its name, to pass them on to a table that extends this one."""
        return {name: getattr(self, name) for name in self._field_names()}

    def columns(self) -> dict[str, Any]:
        """Return every column by its name. A column of a dict is named `<field>_<key>`."""
        columns = {}
        for name in self._field_names():
            value = getattr(self, name)
            if isinstance(value, dict):
                for key, column in value.items():
                    columns[f"{name}_{key}"] = column
            else:
                columns[name] = value
        return columns

    def take(self, rows: Mask | Indices | slice) -> Self:
        """Return a table of the chosen rows."""
        if not isinstance(rows, slice) and rows.dtype == bool:
            if len(rows) != len(self):
                raise IndexError(f"{type(self).__name__} has {len(self)} rows, and the mask has {len(rows)}.")
            rows = rows.nonzero()[0]  # NumPy would otherwise do this again for each column.
            if len(rows) == len(self):
                return self  # A table never changes, so all of its rows need no copy.
        is_long = not isinstance(rows, slice) and len(rows) > _LONG_TABLE
        chosen: dict[str, Any] = {}
        for name in self._field_names():
            value = getattr(self, name)
            if isinstance(value, dict):
                chosen[name] = {key: column[rows] for key, column in value.items()}
            elif is_long and value.strides == (0,):
                # A column that a million readings lack is a view of one value, and must not grow into a copy.
                chosen[name] = np.broadcast_to(value[:1], len(rows))  # type: ignore[arg-type]
            else:
                chosen[name] = value[rows]
        return type(self)(**chosen)

    @classmethod
    def concatenate(cls, tables: Sequence[Self]) -> Self:
        """Return the rows of one or more tables, end to end. Their dicts must have the same keys."""
        joined: dict[str, Any] = {}
        for name in cls._field_names():
            values = [getattr(table, name) for table in tables]
            if isinstance(values[0], dict):
                joined[name] = {key: np.concatenate([value[key] for value in values]) for key in values[0]}
            else:
                joined[name] = np.concatenate(values)
        return cls(**joined)

    def as_frame(self) -> pd.DataFrame:
        """Return a copy of the table for pandas, to group or export it."""
        return pd.DataFrame(self.columns())

"""A sheet whose cells come from a database, so that they need not be written as CSV and read again."""

from collections.abc import Collection
from dataclasses import dataclass, field

import pandas as pd

from mrv.records.formats.sheets import Sheet


@dataclass(frozen=True)
class StoredSheet(Sheet):
    # These are the texts that the exported file has, indexed by their row in it. An empty cell is None or NaN.
    stored: pd.DataFrame = field(default_factory=pd.DataFrame, compare=False)

    def cells(self, numeric: Collection[str], least_columns: int = 0) -> pd.DataFrame:
        return self.stored.set_axis(self.header, axis="columns")


def stored_sheet(file: str, cells: pd.DataFrame) -> StoredSheet:
    header = cells.columns.tolist()
    return StoredSheet(file, header, text=pd.DataFrame(columns=header).to_csv(index=False), stored=cells)

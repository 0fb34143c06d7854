"""The table of the log's fuel figures."""

from dataclasses import dataclass
from functools import cached_property

from mrv.arrays import Array, Indices, Mask, Texts
from mrv.tables import Table


@dataclass(frozen=True, eq=False)
class Figures(Table):
    """Each row is one cell of one of the log's fuel columns."""

    event: Indices  # the position of the cell's row in the log
    tonnes: Array
    fuel: Texts  # the fuel's code; empty if it is not known
    batch: Texts  # the delivery note's number; empty for a figure by fuel type
    role: Texts  # what the figure is, such as "consumption", "stock" or "waste"
    user: Texts  # the log's name for the consumer, such as "ME"
    column: Texts  # the name of the log's column

    @cached_property
    def is_consumption(self) -> Mask:
        return self.role == "consumption"

    @property
    def is_stock(self) -> Mask:
        return self.role == "stock"

"""The ships that some files name."""

from collections.abc import Sequence
from dataclasses import replace

from mrv.records.formats.sheets import Sheet
from mrv.records.parsing.hidden_sheets import read_together
from mrv.records.parsing.reader import Reader
from mrv.records.parsing.shapes.ship_sheets import ships_of
from mrv.records.parsing.ship_names import NamedShip


def ships_named(reader: Reader, sheets: Sequence[Sheet]) -> list[NamedShip]:
    """List them in the order in which they come. A name has a number if the reader's fleet or a mapping knows it."""
    return ships_of(read_together(replace(reader, imo=None, among_ships=False), sheets))

"""A document as tables. The PDF, the workbook and the page show the same ones."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from mrv.wording import Number

Cell = str | Number | datetime | None
NOT_GIVEN = "not given"


@dataclass(frozen=True)
class Block:
    title: str
    rows: Sequence[Sequence[Cell]]
    heads: Sequence[str] = ()  # A list of names and values has no heads.
    note: str = ""
    has_total: bool = False  # The last row is a total.
    is_filed: bool = True  # It is False for a table that helps a reader, and that the official template does not have.


@dataclass(frozen=True)
class Part:
    letter: str  # It is empty for a part that the official template does not have.
    title: str
    blocks: Sequence[Block]
    starts_page: bool = True
    caution: str = ""  # It says why the figures are doubtful or unusable
    is_unusable: bool = False

    @property
    def heading(self) -> str:
        return f"Part {self.letter}. {self.title}" if self.letter else self.title


def or_not_given(*rows: tuple[str, Cell]) -> list[tuple[str, Cell]]:
    """Return the names and values, with "not given" in place of each empty value."""
    return [(name, value or NOT_GIVEN) for name, value in rows]

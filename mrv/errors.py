"""Input that cannot be used. All faults are gathered first, so that one run names them all."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from mrv.findings.place import Place

MOST_FAULTS_OF_A_COLUMN = 50


@dataclass(frozen=True)
class Fault:
    file: str
    cause: str
    row: int | None = None
    column: str = ""
    rows: tuple[int, ...] = field(default=(), compare=False)  # where it stands for several rows of the column

    @property
    def place(self) -> Place:
        return Place(self.file, self.row or 0)

    def __str__(self) -> str:
        if self.column:
            return f"{self.place}, {self.column}: {self.cause}"
        return f"{self.place}: {self.cause}"


class InputError(Exception):
    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = sorted(dict.fromkeys(faults), key=lambda fault: (fault.file, fault.row or 0))
        super().__init__("\n".join(self.sentences()))

    def sentences(self) -> list[str]:
        """Return a sentence for each fault. Of very many in one column, the later ones are only counted."""
        sentences = []
        by_column = defaultdict[tuple[str, str], list[Fault]](list)
        for fault in self.faults:
            of_column = by_column[fault.file, fault.column]
            of_column.append(fault)
            if len(of_column) <= MOST_FAULTS_OF_A_COLUMN or not fault.row:
                sentences.append(str(fault))
        for (file, column), faults in by_column.items():
            others = [fault for fault in faults[MOST_FAULTS_OF_A_COLUMN:] if fault.row]
            if others:
                where = f"{file}, {column}" if column else file
                sentences.append(f"{where}: and {len(others)} more, from row {others[0].row} to row {others[-1].row}.")
        return sentences


@contextmanager
def gathering(faults: list[Fault]) -> Iterator[None]:
    """Add the block's InputError to `faults`, and go on after it."""
    try:
        yield
    except InputError as error:
        faults += error.faults


def quoted(text: object) -> str:
    """Quote a user's value for a message, so that it is short, on one line, and unable to steer a terminal."""
    shown = "".join(letter if letter.isprintable() else "\ufffd" for letter in str(text)[:80])
    return f'"{shown}"' if len(str(text)) <= 80 else f'"{shown}…"'


def printable(text: str) -> str:
    """Replace the characters by which a user's text could steer the terminal."""
    return "".join(letter if letter.isprintable() or letter in "\n\u00a0" else "\ufffd" for letter in text)

"""Input that cannot be used. All faults are gathered first, so that one run names them all."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Fault:
    file: str
    cause: str
    row: int | None = None
    column: str = ""

    def __str__(self) -> str:
        place = self.file + (f" row {self.row}" if self.row else "") + (f", {self.column}" if self.column else "")
        return f"{place}: {self.cause}"


class InputError(Exception):
    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = sorted(dict.fromkeys(faults), key=lambda fault: (fault.file, fault.row or 0))
        super().__init__("\n".join(map(str, self.faults)))


def quoted(text: object) -> str:
    """A user's value inside a message: short, on one line, and unable to steer a terminal."""
    shown = "".join(letter if letter.isprintable() else "\ufffd" for letter in str(text)[:80])
    return f'"{shown}"' if len(str(text)) <= 80 else f'"{shown}…"'

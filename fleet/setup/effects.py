"""What a change to the set-up does to each year's figures."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import cast

from django.db import transaction

from fleet.access import Access
from fleet.infrastructure import blobs
from fleet.models import Responsibility
from fleet.setup.services import figures_wanted

_NO_FIGURE = "–"


@dataclass(frozen=True)
class Line:
    year: int
    label: str
    before: str
    after: str

    @property
    def moves(self) -> bool:
        return self.before != self.after


@dataclass(frozen=True)
class Effects:
    lines: list[Line]

    @property
    def moves(self) -> bool:
        return any(line.moves for line in self.lines)

    @property
    def digest(self) -> str:
        return blobs.digest_of(repr(self.lines).encode())


def save_once_seen(access: Access, save: Callable[[Access], None], *, seen: str, only_show: bool) -> Effects | None:
    """Saves, and gives None, if no figure moves or `seen` is the digest of just these effects.

    Otherwise nothing is saved, and the effects are given to be shown.
    """
    with transaction.atomic():
        access.ship.locked()
        before = _figures(access)
        # The trial works on a copy, so that the page can still show the ship as it is.
        save(access.refreshed())
        effects = _compared(before, _figures(access))
        if only_show or (effects.moves and seen != effects.digest):
            transaction.set_rollback(True)
            return effects
    return None


def _figures(access: Access) -> dict[int, dict[str, str]]:
    responsibility = access.refreshed().responsibilities[-1]
    ((_, figures),) = figures_wanted.send(Responsibility, responsibility=responsibility)
    return cast(dict[int, dict[str, str]], figures)


def _compared(before: dict[int, dict[str, str]], after: dict[int, dict[str, str]]) -> Effects:
    """Each year has its first figure, and any other that moves."""
    lines = []
    for year, old in before.items():
        new = after[year]
        of_year = [Line(year, label, old.get(label, _NO_FIGURE), new.get(label, _NO_FIGURE)) for label in old | new]
        # Filling in a missing particular changes nothing that was known.
        lines += [*of_year[:1], *(line for line in of_year[1:] if line.moves and line.before)]
    return Effects(lines)

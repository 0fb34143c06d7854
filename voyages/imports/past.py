"""A ship.toml or a tank table that differs from the stored one is a change, and leaves the past as it was."""

from copy import copy
from dataclasses import replace
from datetime import datetime

from fleet.clock import utc_now
from fleet.infrastructure import blobs
from fleet.models import Ship
from fleet.setup.dating import Timing, with_past_kept, with_stored_past
from mrv.errors import gathering
from mrv.records.formats.file_names import SHIP_FILE
from mrv.records.settings.ship_file import parse_ship
from mrv.times import moment
from voyages.imports.incoming import AS_SENT, Incoming, file_behind
from voyages.imports.stored import last_time

_NOTE = (
    "The old values of the set-up still apply up to the times that are listed. If one changed at another time, or was "
    'wrong, correct it on the Set-up page, under "Earlier values".'
)


def keep_the_past(ship: Ship, incoming: Incoming, timing: Timing) -> None:
    """Add the earlier values to the set-up that `incoming` has."""
    sent = incoming.text
    if sent is None or (sent, incoming.digests) == (ship.setup.text, ship.setup.files):
        return
    is_repeated = file_behind(ship.setup) == blobs.digest_of(sent.encode()) and incoming.digests == ship.setup.files
    if is_repeated and (timing.is_correction or timing.changed_at):
        ship = _before_its_text(ship)
    with gathering(incoming.faults):
        carried = with_stored_past(ship, sent)
        timing = replace(timing, usual=_usual_times(ship, incoming))
        text, digests = with_past_kept(ship, carried, incoming.digests, timing)
        parse_ship(text)
        incoming.text, incoming.digests = text, digests
        if text != carried:
            incoming.notes.append(_NOTE)
        if incoming.brought.get(SHIP_FILE) == blobs.digest_of(sent.encode()):
            incoming.brought |= {AS_SENT: incoming.brought[SHIP_FILE], SHIP_FILE: blobs.digest_of(text.encode())}


def _before_its_text(ship: Ship) -> Ship:
    """Return the ship as it was before its present ship.toml.

    If that file comes again with another date, its first dates must go.
    """
    first = ship.setups.filter(text=ship.setup.text).earliest("version")
    before = copy(ship)
    before.setup = ship.setups.get(version=first.version - 1)
    return before


def _usual_times(ship: Ship, incoming: Incoming) -> dict[str, datetime]:
    """Return the time from which each part's change applies, if none is given.

    Newer rows that come with a changed set-up were made under it, so it applies from the last stored row.
    """
    times = {}
    for part, table in (("tanks", "soundings"), ("meters", "meters"), ("sources", "log"), ("plan", "log")):
        stored, sent = last_time(ship, [table]), _last_uploaded_time(incoming, table)
        if stored and sent and sent > stored:
            times[part] = stored
            if table == "log":
                # Some choices hold for a whole year, so a year that has ended before the newest row keeps its own.
                times[part] = max(times[part], datetime(min(sent, utc_now()).year, 1, 1))
    return times


def _last_uploaded_time(incoming: Incoming, table: str) -> datetime | None:
    of_sheets = [sheet.times() for sheet in incoming.sheets if sheet.table.name == table]
    return max((moment(times.max()) for times in of_sheets if len(times)), default=None)

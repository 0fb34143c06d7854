"""Finds the readings that the library's reader would refuse. It reads only the batch and the ship's set-up."""

from collections.abc import Mapping

from fleet.access import Access
from fleet.errors import ConflictError, sentence
from mrv.errors import Fault, InputError, quoted
from mrv.records.parsing.rows import Cells
from mrv.times import Period
from voyages.feed.batches import Batch, Cause, NotStored
from voyages.store.drafts import Draft
from voyages.store.extracts import Extract
from voyages.store.selection import NOTHING

_FIRST_ROW = 2  # below the header


def unreadable(access: Access, batch: Batch, rows: Mapping[int, Cells], window: Period) -> dict[int, NotStored]:
    """Return, by their position in the batch, the readings that have a fault."""
    drafts = [Draft(access.ship, only=NOTHING, window=window)]
    if not access.is_current:
        # A former company's reports keep the set-up that it left. That goes first, so it learns nothing of today's.
        drafts.insert(0, Extract(access.responsibilities[-1], NOTHING, window))
    faulty: dict[int, NotStored] = {}
    for draft in drafts:
        name = draft.file_for(batch.table, "batch.csv", list(batch.columns)).name
        # Some faults are looked for only once there is no other.
        while len(faulty) < len(rows):
            draft.rows[name] = {row + _FIRST_ROW: cells for row, cells in rows.items() if row not in faulty}
            try:
                draft.records()
            except InputError as error:
                faulty |= _by_position(error.faults, name, draft.rows[name])
            else:
                break
    return faulty


def _by_position(faults: list[Fault], file: str, rows: Mapping[int, Cells]) -> dict[int, NotStored]:
    faulty: dict[int, NotStored] = {}
    for fault in faults:
        if fault.file != file or fault.row is None or fault.row not in rows:
            raise ConflictError(f"The ship's set-up has a fault, so nothing was stored. Send it again later. {fault}")
        if not fault.rows:
            faulty.setdefault(fault.row - _FIRST_ROW, NotStored(Cause.UNREADABLE, sentence(fault.cause), fault.column))
        # In a column with very many faults, the reader gives the causes of only the first ones.
        for row in fault.rows:
            text = rows[row].get(fault.column)
            message = f"{quoted(text)} cannot be read." if text else "The cell is empty, and a value is needed."
            faulty.setdefault(row - _FIRST_ROW, NotStored(Cause.UNREADABLE, message, fault.column))
    return faulty

"""Under way, as DCS means it: from the beginning of a sea passage to its end."""

import numpy as np

from mrv.arrays import Array, Mask
from mrv.frames import array_of, coded
from mrv.records.log.events import BEGINS_PASSAGE, ENDS_PASSAGE
from mrv.regimes.imo.rows import Rows

_NONE, _BEGIN, _END = 0, 1, 2


def _mark(kind: str) -> int:
    if BEGINS_PASSAGE.fullmatch(kind):
        return _BEGIN
    return _END if ENDS_PASSAGE.fullmatch(kind) else _NONE


def hours_under_way(rows: Rows) -> tuple[Array, Mask]:
    """Each interval's hours, and whether they are inferred because its leg's marks are missing or do not pair."""
    kinds, stays, event = array_of(rows.ledger.events, "kind"), rows.ledger.stays, rows.event
    last = len(kinds) - 1
    word, words = coded(kinds)
    marks = np.array([_mark(kind) for kind in words])[word]
    # -1 and the number of events stand for legs that reach beyond the records.
    left, arrived = (
        np.append(-1, array_of(stays, "last", np.intp)),
        np.append(array_of(stays, "first", np.intp), last + 1),
    )
    leg = np.searchsorted(left, event) - 1
    marked = np.concatenate([[-2], np.flatnonzero(marks), [last + 2]])
    kind = np.concatenate([[_NONE], marks[marks > 0], [_NONE]])
    at = np.searchsorted(marked, event)
    before = np.where(marked[at - 1] >= left[leg], kind[at - 1], _NONE)
    after = np.where(marked[at] <= arrived[leg], kind[at], _NONE)

    began = (before == _BEGIN) | ((before == _NONE) & (left[leg] < 0))
    ends = (after == _END) | ((after == _NONE) & (arrived[leg] > last))
    has_mark, at_sea = (before != _NONE) | (after != _NONE), rows.of_intervals("stay") < 0
    on_passage = has_mark & began & ends
    off_passage = has_mark & (before != _BEGIN) & (after != _END)
    inferred = at_sea & ~on_passage & ~off_passage
    sailing_h = np.clip(rows.logged("Time_Elapsed_Sailing"), 0.0, rows.hours)
    moved = (rows.distance_nm > 0) | rows.of_intervals("distance_estimate")
    likely_h = np.where(np.isnan(sailing_h), rows.of_intervals("sea_h") * moved, sailing_h)
    return np.select([inferred, at_sea & on_passage], [likely_h, rows.hours], 0.0), inferred

"""What the ship was doing between the events that mark it, for sharing a day's figures among them."""

import re
from enum import IntEnum
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mrv.arrays import Indices, Mask, Texts
from mrv.records.log.events import (
    ARRIVAL,
    BEGIN,
    BEGIN_SHIFTING,
    BEGINS_PASSAGE,
    BEGINS_STOP,
    DEPARTURE,
    END,
    END_SHIFTING,
    ENDS_PASSAGE,
    ENDS_STOP,
)


class Movement(IntEnum):
    """The members are in order from the slowest to the fastest."""

    BERTH = 0
    ANCHOR = 1
    MANOEUVRING = 2
    PASSAGE = 3


class _Mark(NamedTuple):
    """An event that says how the ship moved before and after it."""

    pattern: str
    before: Movement
    after: Movement


_BEGIN_OF_PASSAGE = _Mark(BEGINS_PASSAGE.pattern, Movement.MANOEUVRING, Movement.PASSAGE)
_END_OF_PASSAGE = _Mark(ENDS_PASSAGE.pattern, Movement.PASSAGE, Movement.MANOEUVRING)
_EDGE_OF_LOG = _Mark("", Movement.PASSAGE, Movement.PASSAGE)
_MARKS = (
    _Mark(ARRIVAL, Movement.PASSAGE, Movement.BERTH),
    _Mark(DEPARTURE, Movement.BERTH, Movement.PASSAGE),
    _Mark(BEGIN_SHIFTING, Movement.BERTH, Movement.MANOEUVRING),
    _Mark(END_SHIFTING, Movement.MANOEUVRING, Movement.BERTH),
    _BEGIN_OF_PASSAGE,
    _END_OF_PASSAGE,
    _Mark(f"{BEGINS_STOP.pattern}|{BEGIN}drift.*|arrivalsts", Movement.PASSAGE, Movement.ANCHOR),
    _Mark(f"{ENDS_STOP.pattern}|{END}drift.*|departurests", Movement.ANCHOR, Movement.PASSAGE),
)


@lru_cache(maxsize=1024)
def _mark_of(kind: str) -> _Mark | None:
    for mark in _MARKS:
        if re.fullmatch(mark.pattern, kind):
            return mark
    return None


def movements(kinds: Texts, is_marker: Mask) -> Indices:
    """Return the movement in the interval that ends at each event.

    Between two marks it is the slower of what they say. A log may lack a mark, so where the two contradict each other,
    each of them decides for the time of its own report.
    """
    marked_rows = [(-1, _EDGE_OF_LOG)]
    for row, kind in enumerate(kinds.tolist()):
        if mark := _mark_of(kind):
            marked_rows.append((row, mark))
    marked_rows.append((len(kinds) - 1, _EDGE_OF_LOG))

    movement = np.full(len(kinds), Movement.PASSAGE, np.intp)
    # Rows with the same number share one report's figures.
    report = np.cumsum(np.append(True, ~is_marker[:-1]))
    for (start, opening), (end, closing) in pairwise(marked_rows):
        rows = np.arange(start + 1, end + 1)
        if opening is _END_OF_PASSAGE and closing is _BEGIN_OF_PASSAGE:
            movement[rows] = Movement.BERTH  # This log marks its stays in no other way.
            continue
        movement[rows] = min(opening.after, closing.before)
        is_contradiction = (opening.after <= Movement.ANCHOR) != (closing.before <= Movement.ANCHOR)
        if is_contradiction and _EDGE_OF_LOG not in (opening, closing) and report[start] != report[end]:
            movement[rows[report[rows] == report[start]]] = opening.after
            movement[rows[report[rows] == report[end]]] = closing.before
    return movement

"""What the ship was doing between the events that mark it, for sharing a day's figures among them."""

import re
from enum import IntEnum
from functools import lru_cache

import numpy as np

from mrv.arrays import Indices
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
    """From the slowest to the fastest."""

    BERTH = 0
    ANCHOR = 1
    MANOEUVRING = 2
    PASSAGE = 3


_BEGIN_PASSAGE, _END_PASSAGE = BEGINS_PASSAGE.pattern, ENDS_PASSAGE.pattern
# The movement before and after each event.
_MARKS = {
    ARRIVAL: (Movement.PASSAGE, Movement.BERTH),
    DEPARTURE: (Movement.BERTH, Movement.PASSAGE),
    BEGIN_SHIFTING: (Movement.BERTH, Movement.MANOEUVRING),
    END_SHIFTING: (Movement.MANOEUVRING, Movement.BERTH),
    _BEGIN_PASSAGE: (Movement.MANOEUVRING, Movement.PASSAGE),
    _END_PASSAGE: (Movement.PASSAGE, Movement.MANOEUVRING),
    f"{BEGINS_STOP.pattern}|{BEGIN}drift.*|arrivalsts": (Movement.PASSAGE, Movement.ANCHOR),
    f"{ENDS_STOP.pattern}|{END}drift.*|departurests": (Movement.ANCHOR, Movement.PASSAGE),
}


@lru_cache(maxsize=1024)
def _mark(kind: str) -> str:
    return next((pattern for pattern in _MARKS if re.fullmatch(pattern, kind)), "")


def movements(kinds: np.ndarray, is_marker: np.ndarray) -> Indices:
    """The movement in the interval that ends at each event.

    Between two marks it is the slower of what they say. A log may lack a mark, so where one of the two is a marker
    within the same report's time and the other is not, the marker decides.
    """
    marks = [(row, mark) for row, kind in enumerate(kinds.tolist()) if (mark := _mark(kind))]
    movement = np.full(len(kinds), Movement.PASSAGE, np.intp)
    # Rows with the same number share one report's figures.
    report = np.cumsum(np.append(True, ~is_marker[:-1]))
    for (start, opening), (end, closing) in zip([(-1, ""), *marks], [*marks, (len(kinds) - 1, "")], strict=True):
        after_opening = _MARKS[opening][1] if opening else Movement.PASSAGE
        before_closing = _MARKS[closing][0] if closing else Movement.PASSAGE
        between = movement[start + 1 : end + 1]
        if (opening, closing) == (_END_PASSAGE, _BEGIN_PASSAGE):
            between[:] = Movement.BERTH  # this log marks its stays in no other way
            continue
        between[:] = min(after_opening, before_closing)
        is_contradiction = (after_opening <= Movement.ANCHOR) != (before_closing <= Movement.ANCHOR)
        if opening and closing and is_contradiction and report[start] != report[end]:
            between[report[start + 1 : end + 1] == report[start]] = after_opening
            between[report[start + 1 : end + 1] == report[end]] = before_closing
    return movement

"""What the ship was doing between the events that mark it, for sharing a day's figures among them."""

import re
from enum import IntEnum
from functools import lru_cache

import numpy as np

from mrv.arrays import Indices
from mrv.records.events import ARRIVAL, BEGIN_SHIFTING, DEPARTURE, END_SHIFTING


class Movement(IntEnum):
    """From the slowest to the fastest."""

    BERTH = 0
    ANCHOR = 1
    MANOEUVRING = 2
    PASSAGE = 3


_BEGIN, _END = "(begin|start|commence)(d|ed)?(of)?", "(end|finish|complete)(d|ed)?(of)?"
_BEGIN_PASSAGE = f"[bsc]osp|faop|{_BEGIN}seapassage|full(ahead|away)onpassage"
_END_PASSAGE = f"eosp|{_END}seapassage"
# The movement before and after each event.
_MARKS = {
    ARRIVAL: (Movement.PASSAGE, Movement.BERTH),
    DEPARTURE: (Movement.BERTH, Movement.PASSAGE),
    BEGIN_SHIFTING: (Movement.BERTH, Movement.MANOEUVRING),
    END_SHIFTING: (Movement.MANOEUVRING, Movement.BERTH),
    _BEGIN_PASSAGE: (Movement.MANOEUVRING, Movement.PASSAGE),
    _END_PASSAGE: (Movement.PASSAGE, Movement.MANOEUVRING),
    f"{_BEGIN}(anchor|drift).*|anchored|drop(ped)?anchor|arrivalsts": (Movement.PASSAGE, Movement.ANCHOR),
    f"{_END}(anchor|drift).*|anchor(up|aweigh)|departurests": (Movement.ANCHOR, Movement.PASSAGE),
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

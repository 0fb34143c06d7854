"""What captured CO2 needs. It is deducted only once it is handed over, and the latest goes ashore first."""

import numpy as np

from mrv.ledger import Ledger
from mrv.times import Period
from mrv.window.extent import meets, reaching, with_earlier, with_later

_ROUNDING_T = 1e-6


def for_captured_co2(ledger: Ledger, time: Period) -> Period:
    """Reach from the hand-over before this time to the one that takes the last of its CO2."""
    events, intervals = ledger.events, ledger.intervals
    captured_t, handed_over_t = np.fmax(events.co2_captured_t, 0.0), np.fmax(events.co2_handed_over_t, 0.0)
    rows = intervals.event[meets(time, intervals.start, intervals.end)]
    rows = rows[(captured_t[rows] > 0) | (handed_over_t[rows] > 0)]
    if not len(rows):
        return time
    landings, on_board_t = np.flatnonzero(handed_over_t), np.cumsum(captured_t - handed_over_t)
    # The hand-overs of one stay are one landing, so one in the stay that this time begins in does not count.
    stays = ledger.stays
    arrivals = stays.first_event[(stays.first_event <= rows[0]) & (rows[0] <= stays.last_event)]
    earlier = landings[landings < arrivals.min(initial=rows[0])]
    needed = reaching(time, events.time[earlier[-1]]) if len(earlier) else with_earlier(ledger, time)
    if (on_board_t[rows] < -_ROUNDING_T).any():
        needed = with_earlier(ledger, needed)  # More went ashore than the window shows to have been captured.

    older_t = on_board_t[earlier[-1]] if len(earlier) else 0.0
    for landing in landings[landings > earlier.max(initial=-1)]:
        if landing >= rows[-1] and on_board_t[landing] <= older_t + _ROUNDING_T:
            return reaching(needed, events.time[landing])
        older_t = min(older_t, on_board_t[landing])
    return with_later(ledger, needed)

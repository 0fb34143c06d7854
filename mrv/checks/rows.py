"""What the checks share."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from mrv.arrays import Array
from mrv.ledger import Ledger
from mrv.times import hours_between


def clock_hours(ledger: Ledger) -> Array:
    """The hours up to each event; NaN for the first."""
    times = ledger.events.time.to_numpy()
    return np.append(np.nan, hours_between(times[:-1], times[1:]))


def events_where(ledger: Ledger, where: Any) -> Iterator[tuple[int, Any]]:
    for position in np.flatnonzero(where):
        yield int(position), ledger.events.iloc[position]

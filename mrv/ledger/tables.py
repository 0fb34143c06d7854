"""The ledger's tables of time. They refer to one another by row number, and -1 refers to nothing."""

from dataclasses import dataclass

import numpy as np

from mrv.arrays import Array, Indices, Mask, Texts, Times
from mrv.tables import Table


@dataclass(frozen=True, eq=False)
class Stays(Table):
    """A stay holds the intervals that end after its first event, up to and including its last.

    A scheduled ledger has one stay for each route, at the route's destination, and its events are all -1.
    """

    number: Indices  # the row in the ledger's table, which a subset keeps
    key: Texts  # the name by which a decision finds the stay
    port: Texts  # a UN/LOCODE, a country code, or empty if it is not known
    first_event: Indices
    last_event: Indices
    declaring_event: Indices  # the event that says what the ship left with
    start: Times
    end: Times
    arrival: Times  # NaT if the records begin in this stay
    departure: Times  # NaT if the records end in this stay
    is_call: Mask  # a port of call for EU MRV
    is_cargo_call: Mask  # the same without the rule on transhipment ports, which not every regime has
    reason: Texts  # the `Reason` why it is a port of call, or is none
    why: Texts  # that reason in words
    count: Array  # 1, or how often a scheduled route is sailed

    def holding(self, events: Indices) -> Indices:
        """Return the stay that holds the interval which ends at each event, or -1."""
        return _span_holding(self.first_event, self.last_event, events)


@dataclass(frozen=True, eq=False)
class Voyages(Table):
    """A voyage holds the intervals that end after its first event, up to and including its last.

    A scheduled ledger has one voyage for each route, and its events are all -1.
    """

    number: Indices  # the row in the ledger's table, which a subset keeps
    origin: Texts  # empty if the port is not known
    destination: Texts
    first_event: Indices
    last_event: Indices
    start: Times
    end: Times
    departure: Times  # NaT if the records do not reach it
    arrival: Times
    voyage_type: Texts  # as the log gives it on leaving
    count: Array  # 1, or how often a scheduled route is sailed
    schedule_file: Texts  # where a scheduled route was entered; otherwise empty
    schedule_row: Indices

    def holding(self, events: Indices) -> Indices:
        """Return the voyage that holds the interval which ends at each event, or -1."""
        return _span_holding(self.first_event, self.last_event, events)


@dataclass(frozen=True, eq=False)
class Intervals(Table):
    """The time between two events, which is cut again at each New Year and each change of plan."""

    number: Indices  # the row in the ledger's table, which a subset keeps
    start: Times
    end: Times
    hours: Array
    event: Indices  # the event that reports on this time; -1 in a scheduled ledger
    share: Array  # its part of that event's figures: 0 for the time of a missing report, NaN in a scheduled ledger
    stay: Indices
    voyage: Indices  # a stay that is no port of call lies within a voyage, so an interval may have both
    distance_nm: Array
    is_distance_estimate: Mask
    sea_h: Array  # outside stays, and not at anchor
    manoeuvring_h: Array
    ice_nm: Array  # this and the next three are NaN where the log does not give them
    ice_h: Array
    cargo_heating_t: Array
    dynamic_positioning_t: Array
    cargo: dict[str, Array]  # by measure ("mass", "volume", "deadweight", "passengers"), the mandatory ones first
    is_cargo_estimate: Mask
    cargo_density_t_m3: Array
    fuel_shares: dict[str, Array]  # only a ro-pax ship has one: the part of its fuel that goes to "passengers"

    @property
    def has_passenger_share(self) -> bool:
        return "passengers" in self.fuel_shares

    @property
    def passenger_share(self) -> Array:
        """The passengers' part of a ro-pax ship's fuel. It is NaN for any other ship."""
        return self.fuel_shares.get("passengers", np.full(len(self), np.nan))


def _span_holding(first_events: Indices, last_events: Indices, events: Indices) -> Indices:
    if not len(first_events):
        return np.full(len(events), -1)
    span = np.minimum(np.searchsorted(last_events, events), len(last_events) - 1)
    return np.where((first_events[span] < events) & (events <= last_events[span]), span, -1)

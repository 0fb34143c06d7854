"""What the ship declares to have on board at each Departure or STS row, by each way of counting it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mrv.arrays import Array, Indices, Mask, Texts, Times, totals_if_given
from mrv.findings import catalogue, finding_at
from mrv.grouping import group_numbers, last_rows
from mrv.ledger.corrections import corrected
from mrv.ledger.inputs.gathering import LedgerInputs
from mrv.ledger.tables import Stays
from mrv.measurement import cargo
from mrv.records.cargo_kinds import CargoKinds
from mrv.records.log.events import DEPARTURE, TRANSFERS
from mrv.records.log.table import Events
from mrv.tables import Table

_NEAR_ENOUGH = np.timedelta64(6, "h")
_SAME_DAY = np.timedelta64(24, "h")


@dataclass(frozen=True, eq=False)
class _ListedCargo(Table):
    """The rows of the cargo table that count, each with the event that declares its load."""

    event: Indices
    kind: Texts
    count: Array


class Loads:
    """A load is the cargo from one departure or transfer to the next.

    Each method returns a column over all events, with NaN where the event does not give the figure.
    """

    def __init__(self, inputs: LedgerInputs, stays: Stays) -> None:
        self.inputs = inputs
        self.events = inputs.events
        self.kinds = CargoKinds(inputs.ship, inputs.law)
        # The first row stands in for a Departure that came before the records.
        declaring_by_start = {0: 0}
        for event in np.flatnonzero(np.isin(self.events.kind, TRANSFERS)).tolist():
            declaring_by_start[event] = event
        has_left = ~np.isnat(stays.departure)
        for last_event, declaring_event in zip(
            stays.last_event[has_left], stays.declaring_event[has_left], strict=True
        ):
            declaring_by_start[last_event] = declaring_event
        self.first_events: Indices = np.array(sorted(declaring_by_start), np.intp)
        self.declaring_events: Indices = np.array([declaring_by_start[event] for event in self.first_events], np.intp)

    def listed(self, value_of_kind: dict[str, float]) -> Array:
        """Sum the cargo table's counts times each kind's value. A departure that it lists has 0 of any other kind."""
        listed = self._listed_cargo
        values = np.array([value_of_kind.get(kind, 0.0) for kind in listed.kind.tolist()], np.float64)
        return totals_if_given(listed.event, listed.count * values, len(self.events))

    def units_t(self) -> Array:
        by_ceu_t = self.events.cargo_ceu * self.kinds.weights_t.get("ceu", np.nan)
        return first_given(self._freight_t(), by_ceu_t, self._zero_in_ballast())

    def teu_t(self) -> Array:
        total_teu = first_given(self.events.cargo_teu, self.events.cargo_full_teu)
        full_teu = np.where(total_teu == 0, 0.0, self.events.cargo_full_teu)
        by_teu_t = cargo.container_mass_t(total_teu, full_teu, self.kinds.full_teu_t, self.kinds.empty_teu_t)
        return first_given(by_teu_t, self._freight_t(), self._zero_in_ballast())

    def volume_m3(self) -> Array:
        listed_teu = self.listed(self.kinds.teu)
        teu = first_given(np.where(listed_teu > 0, listed_teu, np.nan), self.events.cargo_teu, listed_teu)
        rolling_m3 = self.listed(self.kinds.stowage_m3)
        counted_m3 = np.nan_to_num(rolling_m3) + teu * self.kinds.teu_m3
        logged_m3 = np.where(np.isnan(rolling_m3), self.events.cargo_m3, np.nan)
        return first_given(logged_m3, counted_m3, self._zero_in_ballast())

    def deadweight_t(self, fuel_on_board_t: Array) -> Array:
        events, lightweight_t = self.events, self.inputs.ship.hull.lightweight_t or np.nan
        displacement_t = first_given(events.displacement_t, events.displacement_m3 * events.water_density_t_m3)
        carried_t = cargo.deadweight_carried_t(displacement_t, lightweight_t, fuel_on_board_t)
        return first_given(self._zero_in_ballast(), events.deadweight_carried_t, carried_t)

    def _freight_t(self) -> Array:
        vehicles = self.kinds.passenger_vehicles_t
        return self.listed({kind: tonnes for kind, tonnes in self.kinds.weights_t.items() if kind not in vehicles})

    def _zero_in_ballast(self) -> Array:
        return np.where(self.events.cargo_t == 0, 0.0, np.nan)

    @cached_property
    def _listed_cargo(self) -> _ListedCargo:
        """Give each row of the cargo table to the nearest load. Of two rows of one kind, the later counts."""
        table = self.inputs.records.cargo
        if table.empty:
            return _ListedCargo(np.zeros(0, np.intp), np.zeros(0, object), np.zeros(0))
        table = corrected(table.assign(Kind=table["Kind"].map(str.lower)), ["time", "Kind"], self.inputs.findings)
        times = table["time"].to_numpy()
        load, is_near = nearest_loads(self.events, self.first_events, times)

        is_within_log = (times >= self.events.time[0]) & (times <= self.events.time[-1])
        is_first_of_its_time = np.append(True, times[1:] != times[:-1])
        for row in np.flatnonzero(~is_near & is_within_log & is_first_of_its_time):
            message = "No departure or transfer is near the time of this cargo, so it is not counted. Check its time."
            finding = finding_at(table.iloc[row], catalogue.CARGO_WITHOUT_DEPARTURE, "warning", message)
            self.inputs.findings.append(finding)

        listed = _ListedCargo(self.declaring_events[load], table["Kind"].to_numpy(object), table["Count"].to_numpy())
        listed = listed.take(is_near)
        return listed.take(np.sort(last_rows(group_numbers(listed.event, listed.kind))))


def nearest_loads(events: Events, first_events: Indices, times: Times) -> tuple[Indices, Mask]:
    """Return the load whose start is nearest to each time, and whether that is near enough for a list of its cargo."""
    starts = events.time[first_events]
    load = np.searchsorted(starts[:-1] + np.diff(starts) // 2, times)
    is_logged = np.isin(events.kind[first_events], (DEPARTURE, *TRANSFERS)) | (first_events == 0)
    has_estimated_start = ~is_logged | events.is_time_assumed[first_events]
    return load, np.abs(starts[load] - times) <= np.where(has_estimated_start[load], _SAME_DAY, _NEAR_ENOUGH)


def first_given(*columns: Array) -> Array:
    """Return, for each row, the value of the first column that is not NaN."""
    values = columns[0]
    for column in columns[1:]:
        values = np.where(np.isnan(values), column, values)
    return values

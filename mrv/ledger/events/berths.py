"""The stays of a sheet with a row for each voyage. Such a row gives the fuel in port, but not when the stay ends."""

from dataclasses import replace

import numpy as np

from mrv.arrays import Array
from mrv.findings import Finding, catalogue, finding_at
from mrv.findings.place import Place
from mrv.records.fuels import Fuels
from mrv.records.log.events import DEPARTURE
from mrv.records.log.fuel import fuel_columns
from mrv.records.log.table import Events
from mrv.records.schema import HOURS_AT_BERTH, LEAVING, START_OF_STAY, VOYAGE_PART, WHOLE_STAY
from mrv.times import spoken

_SECOND = np.timedelta64(1, "s")
_SHORTEST_ASSUMED_H = 24.0
_LONGEST_STAY_H = 24.0 * 366
_USUAL_RATE_T_H = 0.2
_NEAR_NEW_YEAR = np.timedelta64(7, "D")


def with_whole_stays(events: Events, fuels: Fuels, findings: list[Finding]) -> Events:
    """Let each record of a stay reach to the departure that follows it, and give the log's first stay a start."""
    if VOYAGE_PART not in events.other_cells:
        return events
    is_needless_start = events.other_cells[VOYAGE_PART] == START_OF_STAY
    is_needless_start[:1] = False
    stays = _Stays(events.take(~is_needless_start), fuels, findings)
    parts = stays.events.other_cells[VOYAGE_PART]
    for row in np.flatnonzero(parts == WHOLE_STAY).tolist():
        stays.extend(row)
    for row in np.flatnonzero(parts == LEAVING).tolist():
        stays.state_hours_before(row)
    if parts[:2].tolist() == [START_OF_STAY, LEAVING]:
        stays.begin_first()
    return stays.result()


class _Stays:
    def __init__(self, events: Events, fuels: Fuels, findings: list[Finding]) -> None:
        self.events, self.findings = events, findings
        heads = [column.name for column in fuel_columns(events.fuel_t, fuels) if column.role == "consumption"]
        self.burnt_t = {head: events.fuel_t[head].copy() for head in heads}
        self.time = events.time.copy()
        self.stated_h = events.stated_h.copy()
        self.purposes = events.purposes_of_call.copy()
        self.hours_at_berth = events.numbers(HOURS_AT_BERTH)
        self.is_kept = np.ones(len(events), bool)

    def _tonnes(self, row: int) -> Array:
        return np.array([tonnes[row] for tonnes in self.burnt_t.values()])

    def extend(self, row: int) -> None:
        following = row + 1
        ends_with_departure = following < len(self.events) and self.events.kind[following] == DEPARTURE
        if ends_with_departure:
            # The itinerary reads a stay's purposes on its departure.
            purposes = dict.fromkeys((self.purposes[row], self.purposes[following]))
            self.purposes[following] = ";".join(filter(None, purposes))
        if np.isnan(self._tonnes(row)).all() or (ends_with_departure and self._is_repeated(row)):
            self.is_kept[row] = False
            return
        if self.events.other_cells[VOYAGE_PART][following : following + 1].tolist() == [WHOLE_STAY]:
            self.time[row] = self.time[following] - _SECOND
        elif not ends_with_departure:
            self._assume_end(row)
        elif np.nansum(self._tonnes(following)) > 0:
            share = np.nansum(self._tonnes(row)) / np.nansum([self._tonnes(row), self._tonnes(following)])
            self.time[row] += (self.time[following] - _SECOND - self.time[row]) * np.clip(share, 0, 1)
        else:
            self.time[row] = self.time[following] - _SECOND
            for tonnes in self.burnt_t.values():
                if not np.isnan(tonnes[row]):
                    tonnes[following] = np.nan_to_num(tonnes[following])
        self.state_hours_before(row)

    def state_hours_before(self, row: int) -> None:
        """Fuel at berth is that of the whole stay, however long it is. Without a figure, the stay is a gap."""
        earlier = np.flatnonzero(self.is_kept[:row])
        if len(earlier) and not np.isnan(self._tonnes(row)).all():
            self.stated_h[row] = (self.time[row] - self.time[earlier[-1]]) / np.timedelta64(1, "h")

    def _is_repeated(self, row: int) -> bool:
        """Say whether the next voyage has the very same fuel for the berth that it leaves."""
        tonnes = np.nan_to_num(self._tonnes(row))
        if not tonnes.any() or not np.array_equal(tonnes, np.nan_to_num(self._tonnes(row + 1))):
            return False
        message = (
            "The next voyage has the same fuel for this stay, so it counts once. "
            "If both figures count, add them up in one of the rows."
        )
        place, stake_t = Place.of_event(self.events, row), float(tonnes.sum())
        self.findings.append(finding_at(place, catalogue.ROWS_OVERLAP, "warning", message, at_stake_t=stake_t))
        return True

    def _length(self, row: int) -> tuple[np.timedelta64, bool]:
        """Return how long the stay lasts whose fuel is on this row, and whether the row says so."""
        is_stated = bool(0 < self.hours_at_berth[row] <= _LONGEST_STAY_H)
        hours = np.clip(np.nansum(self._tonnes(row)) / _USUAL_RATE_T_H, _SHORTEST_ASSUMED_H, _LONGEST_STAY_H)
        return np.timedelta64(round((self.hours_at_berth[row] if is_stated else hours) * 3600), "s"), is_stated

    def _assume_end(self, row: int) -> None:
        length, is_stated = self._length(row)
        arrival = self.time[max(row - 1, 0)]
        end, new_year = arrival + length, (arrival.astype("M8[Y]") + 1).astype(arrival.dtype)
        if not is_stated:
            end = min(end, new_year - _SECOND)
        if row + 1 < len(self.time):
            end = min(end, self.time[row + 1] - _SECOND)
        self.time[row] = max(end, self.time[row])
        if not is_stated:
            message = f"This stay has no departure. Its fuel counts, and we assume that it ends {spoken(end)}."
            self._remark(row, message, is_near_new_year=new_year - end < _NEAR_NEW_YEAR)

    def begin_first(self) -> None:
        length, is_stated = self._length(1)
        departure = self.time[1]
        start, new_year = departure - length, departure.astype("M8[Y]").astype(departure.dtype)
        if not is_stated:
            start = max(start, new_year)
        self.time[0] = min(start, self.time[0])
        self.state_hours_before(1)
        if not is_stated:
            message = f"This stay has no arrival. Its fuel counts, and we assume that it begins {spoken(start)}."
            self._remark(1, message, is_near_new_year=start - new_year < _NEAR_NEW_YEAR)

    def _remark(self, row: int, message: str, *, is_near_new_year: bool) -> None:
        place = Place.of_event(self.events, row)
        if is_near_new_year:
            message += " Some of that fuel may be of another year. Add the voyage beside it, or the hours at berth."
            self.findings.append(finding_at(place, catalogue.READING_ASSUMED, "warning", message))
        else:
            self.findings.append(finding_at(place, catalogue.TIME_ASSUMED, "note", message))

    def result(self) -> Events:
        events = self.events.with_columns(self.burnt_t)
        events = replace(events, time=self.time, stated_h=self.stated_h, purposes_of_call=self.purposes)
        events = events.take(self.is_kept)
        return replace(events, reported_on=np.arange(len(events)))

"""A period's part of the ledger as arrays, and sums over it that open down to their rows."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from mrv.arrays import Array, Indices, Mask, totals
from mrv.findings import Finding, finding_at
from mrv.findings.check import Check, Severity
from mrv.findings.place import Place
from mrv.frames import Row, among, array_of
from mrv.regimes import Amounts, Basis, Sum
from mrv.regimes.common.calls import voyages_between
from mrv.times import Period, hours_between, spoken


class Rows:
    """All fuel and distance of the period, wherever the ship was. Arrays run over `intervals` or over `entries`."""

    def __init__(self, basis: Basis) -> None:
        self.basis, self.ledger, self.law, self.ship = basis, basis.ledger, basis.law, basis.ship
        self.day = basis.period.start.date()
        inside = basis.period.holds(array_of(self.ledger.intervals, "start"))
        of_entry = array_of(self.ledger.entries, "interval", np.intp)
        self.intervals: Indices = np.flatnonzero(inside)
        self.entries: Indices = np.flatnonzero(inside[of_entry])
        self.interval_of: Indices = np.searchsorted(self.intervals, of_entry[self.entries])
        self.event: Indices = self.of_intervals("event")
        self.hours: Array = self.of_intervals("hours")
        self.distance_nm: Array = self.of_intervals("distance_nm")
        self.tonnes: Array = self.of_entries("tonnes").astype(np.float64)
        self.fuel = self.of_entries("fuel")
        # The EU's transhipment ports are ports of call here.
        self.voyages, voyage = voyages_between(self.ledger, array_of(self.ledger.stays, "cargo_call", bool))
        self.on_voyage: Mask = voyage[self.intervals] >= 0
        self.last_begun: Indices = np.maximum.accumulate(voyage)[self.intervals]  # in `voyages`, or -1

    def of_intervals(self, column: str) -> Any:
        return array_of(self.ledger.intervals, column)[self.intervals]

    def of_entries(self, column: str) -> Any:
        return array_of(self.ledger.entries, column)[self.entries]

    def of_events(self, column: str) -> Any:
        """For each interval, the cell of the log row that covers it."""
        return array_of(self.ledger.events, column)[self.event]

    def logged(self, column: str) -> Array:
        """An amount that the log gives for a row's whole time: each interval's part of it, or NaN."""
        return self.of_events(column) * self.of_intervals("share")

    def by_interval(self, of_entries: Array) -> Array:
        return totals(self.interval_of, of_entries, len(self.intervals))

    def burnt_by(self, consumers: list[str]) -> Mask:
        return among(self.of_entries("consumer"), consumers)

    @property
    def distance_is_unknown(self) -> Mask:
        """At sea with neither a distance nor positions, where the ledger has put 0."""
        return self.of_intervals("distance_estimate") & (self.distance_nm == 0)

    @property
    def has_distance(self) -> bool:
        """False for a log of stocktakes alone. That of a ship in port all the time has a distance of 0."""
        return bool(self.distance_nm.any() or not self.distance_is_unknown.any())

    @property
    def is_whole_year(self) -> bool:
        year = Period.of_year(self.day.year)
        return bool(self.hours.sum() > hours_between(np.datetime64(year.start), np.datetime64(year.end)) - 1e-6)

    def remark(self, where: Mask, check: Check, severity: Severity, message: str, subject: str = "") -> list[Finding]:
        """One finding for all these intervals, at the first of their rows."""
        events = np.unique(self.event[where])
        if not len(events):
            return []
        first, end = Row(self.ledger.events, events[0]), self.basis.period.end
        if len(events) > 1:
            message += f" This is so on {len(events)} rows, up to {spoken(self.of_intervals('end')[where][-1])}."
        if first.time > end:  # a report drops findings from after its period
            return [Finding(check, severity, message, end, Place.of_row(first), subject=subject)]
        return [finding_at(first, check, severity, message, subject=subject)]


class Tally(Mapping[str, Amounts]):
    """Makes a table's `Sum`s, and keeps the rows of each."""

    def __init__(self, rows: Rows) -> None:
        self._rows = rows
        self._kept: dict[str, tuple[str, str, Array, Indices, str, bool, int]] = {}

    def entries(self, key: str, name: str, values: Array, unit: str = "t", rule: str = "", decimals: int = 2) -> Sum:
        return self._keep(key, name, unit, values, rule, True, decimals)

    def intervals(self, key: str, name: str, values: Array, unit: str, rule: str = "", decimals: int = 1) -> Sum:
        return self._keep(key, name, unit, values, rule, False, decimals)

    def _keep(self, key: str, name: str, unit: str, values: Array, rule: str, of_entries: bool, decimals: int) -> Sum:
        own = np.flatnonzero((values != 0) & ~np.isnan(values))
        index = (self._rows.entries if of_entries else self._rows.intervals)[own]
        self._kept[key] = (name, unit, values[own], index, rule, of_entries, decimals)
        return Sum(float(values[own].sum()), decimals, key)

    def __getitem__(self, key: str) -> Amounts:
        name, unit, values, index, rule, of_entries, decimals = self._kept[key]
        return Amounts(name, unit, pd.Series(values, index), rule, of_entries, decimals)

    def __iter__(self) -> Iterator[str]:
        return iter(self._kept)

    def __len__(self) -> int:
        return len(self._kept)

"""What the ship declares to have on board at each Departure or STS row, by each way of counting it."""

from functools import cached_property

import numpy as np
import pandas as pd

from mrv.arrays import Array, Indices, Mask, totals_if_given
from mrv.findings import catalogue, finding_at
from mrv.frames import among, array_of, coded, firsts, groups, rows_where, where, widened
from mrv.ledger.corrections import corrected
from mrv.ledger.inputs.gathering import Workings
from mrv.measurement import cargo
from mrv.records.cargo_kinds import CargoKinds
from mrv.records.log.events import DEPARTURE, TRANSFERS
from mrv.records.schema import TIME_ASSUMED

_NEAR_ENOUGH = np.timedelta64(6, "h")
_SAME_DAY = np.timedelta64(24, "h")


class Loads:
    """Each figure is a column over all events, and NaN where the row does not give it."""

    def __init__(self, work: Workings, stays: pd.DataFrame) -> None:
        self.work, self.log, self.kinds = work, work.events, CargoKinds(work.ship, work.law)
        # The first row stands in for a Departure that came before the records.
        rows = {event: event for event in (0, *np.flatnonzero(among(array_of(self.log, "kind"), TRANSFERS)))}
        has_left = ~np.isnat(array_of(stays, "departure"))
        rows |= dict(zip(*(array_of(stays, name)[has_left].tolist() for name in ("last", "declaring")), strict=True))
        self.events: Indices = np.array(sorted(rows), dtype=np.intp)  # where each load begins
        self.rows: Indices = np.array([rows[event] for event in self.events], dtype=np.intp)  # where it is declared

    @cached_property
    def _is_estimated(self) -> Mask:
        """The loads whose time the log does not give."""
        is_estimated = ~among(array_of(self.log, "kind")[self.events], (DEPARTURE, *TRANSFERS)) & (self.events > 0)
        if TIME_ASSUMED in self.log:
            is_estimated |= array_of(self.log, TIME_ASSUMED)[self.events] != ""
        return is_estimated

    @cached_property
    def _listed(self) -> pd.DataFrame:
        """The cargo table, each row with the Departure or STS row nearest to it."""
        table = self.work.records.cargo
        if table.empty:
            return widened(table, event=np.zeros(0, np.intp))
        table = corrected(
            widened(table, Kind=np.array([kind.lower() for kind in array_of(table, "Kind")], object)),
            ["time", "Kind"],
            self.work.findings,
        )
        times, wanted = self.work.times[self.events], array_of(table, "time")
        nearest = np.searchsorted(times[:-1] + np.diff(times) // 2, wanted)
        near = np.abs(times[nearest] - wanted) <= np.where(self._is_estimated[nearest], _SAME_DAY, _NEAR_ENOUGH)
        in_log = (wanted >= self.work.times[0]) & (wanted <= self.work.times[-1])
        for row in rows_where(table, ~near & in_log & np.append(True, wanted[1:] != wanted[:-1])):
            message = "There is no Departure or STS within 6 hours of this cargo, so it is not counted. Check its time."
            self.work.findings.append(finding_at(row, catalogue.CARGO_WITHOUT_DEPARTURE, "warning", message))
        table = where(widened(table, event=self.rows[nearest]), near)
        line = groups(array_of(table, "event"), array_of(table, "Kind"))
        return table.take(np.sort(len(line) - 1 - firsts(line[::-1])))

    def listed(self, value_of_kind: dict[str, float]) -> Array:
        """The cargo table's counts times each kind's value. A departure that it lists has 0 of any other kind."""
        rows = self._listed
        kind, names = coded(array_of(rows, "Kind"))
        values = array_of(rows, "Count") * np.array([value_of_kind.get(name, 0.0) for name in names], np.float64)[kind]
        return totals_if_given(array_of(rows, "event"), values, len(self.log))

    def column(self, name: str) -> Array:
        return array_of(self.log, name)

    def _freight_t(self) -> Array:
        freight = {kind: t for kind, t in self.kinds.weights_t.items() if kind not in self.kinds.passenger_vehicles_t}
        return self.listed(freight)

    def units_t(self) -> Array:
        by_ceu_t = self.column("Cargo_CEU") * self.kinds.weights_t.get("ceu", np.nan)
        return first_given(self._freight_t(), by_ceu_t, self._in_ballast())

    def teu_t(self) -> Array:
        full = self.column("Cargo_Total_Full_TEU")
        total = first_given(self.column("Cargo_Total_TEU"), full)
        full = np.where(total == 0, 0.0, full)
        by_teu_t = cargo.container_mass_t(total, full, self.kinds.full_teu_t, self.kinds.empty_teu_t)
        return first_given(by_teu_t, self._freight_t(), self._in_ballast())

    def volume_m3(self) -> Array:
        containers = self.listed(self.kinds.teu)
        teu = first_given(np.where(containers > 0, containers, np.nan), self.column("Cargo_Total_TEU"), containers)
        rolling_m3 = self.listed(self.kinds.stowage_m3)
        counted_m3 = np.nan_to_num(rolling_m3) + teu * self.kinds.teu_m3
        in_log_m3 = np.where(np.isnan(rolling_m3), self.column("Cargo_M3"), np.nan)
        return first_given(in_log_m3, counted_m3, self._in_ballast())

    def deadweight_t(self, fuel_on_board_t: Array) -> Array:
        by_volume_t = self.column("Displacement_Volume_m3") * self.column("Water_Density")
        displacement_t = first_given(self.column("Draft_Displacement_Actual"), by_volume_t)
        carried_t = cargo.deadweight_carried_t(
            displacement_t, self.work.ship.hull.lightweight_t or np.nan, fuel_on_board_t
        )
        return first_given(self._in_ballast(), self.column("Deadweight_Carried"), carried_t)

    def _in_ballast(self) -> Array:
        return np.where(self.column("Cargo_Mt") == 0, 0.0, np.nan)


def first_given(*columns: Array) -> Array:
    result = columns[0]
    for column in columns[1:]:
        result = np.where(np.isnan(result), column, result)
    return result

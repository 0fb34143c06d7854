"""Which method answers for each cell, and in what order the methods take their turns."""

from functools import cached_property

import numpy as np
import pandas as pd

from mrv.arrays import Array, Mask, Times, totals
from mrv.frames import array_of, frame
from mrv.ledger.accounting.allocation import Allocation
from mrv.ledger.accounting.blends import co2_per_tonne
from mrv.ledger.inputs.gathering import Workings
from mrv.ledger.measuring.boil_off import CTMS, boil_off_balance
from mrv.ledger.measuring.contradicted import with_contradictions_marked
from mrv.ledger.measuring.failed_meters import without_failures
from mrv.ledger.measuring.log_witness import LogWitness, between
from mrv.ledger.measuring.measured import Measured
from mrv.ledger.measuring.method_a import stocktake_balances
from mrv.ledger.measuring.method_b import READING_COLUMNS, tank_balances, tank_readings
from mrv.ledger.measuring.method_c import meter_flows, meter_positions
from mrv.ledger.measuring.method_d import exhaust_gases
from mrv.records.fuels import Fuels
from mrv.records.settings.ship import Source
from mrv.records.ship_records import Records

# What measures one consumer goes before what measures the whole stock, which then takes the remainder.
_ORDER = ("D", "C", CTMS, "B", "A")
_DIRECT = ("C", "D")


def planned_method(records: Records, fuels: Fuels, source: Source, fuel: str) -> str:
    """Empty for boil-off that nothing measures: no delivery note covers cargo, so method A is barred."""
    ship = records.ship
    method = ship.method_of(source)
    if method == "D" or source.method == "C":
        return method
    if ship.plan.boil_off == "meters" and fuels[fuel].is_liquefied_gas:
        return "C"
    if fuel == "LNG" and (ship.plan.boil_off or (ship.type == "lng_carrier" and method == "A")):
        return CTMS if ship.plan.boil_off or len(records.ctms) else "C" if len(records.meters) else ""
    return method


class Measurements:
    """Everything that the plan's methods and its back-up can measure."""

    def __init__(self, log: LogWitness, surveys: pd.DataFrame, edges: Times) -> None:
        work, sources = log.work, log.sources
        records, plan = work.records, work.ship.plan
        self.surveys = surveys
        wanted = {
            planned_method(records, work.fuels, source, fuel) for source in sources.values() for fuel in ("HFO", "LNG")
        }
        wanted |= {"C" if plan.boil_off_in_port == "meters" else ""}
        wanted |= {plan.backup_method or ("B" if wanted.intersection(_DIRECT) else "")}
        wanted |= {"D" for source in sources.values() if source.measured_gases}
        has_tanks = "B" in wanted and len(records.soundings) > 0
        self.tank_readings = (
            tank_readings(work) if has_tanks else frame(dict.fromkeys(READING_COLUMNS, np.zeros(0, object)))
        )
        self.balances: dict[str, dict[str, Measured]] = {
            "A": stocktake_balances(work) if "A" in wanted else {},
            "B": tank_balances(work, self.tank_readings, log) if has_tanks else {},
            CTMS: {"LNG": boil_off_balance(work, surveys)} if CTMS in wanted and len(surveys) else {},
        }
        for method in ("A", "B"):
            self.balances[method] = with_contradictions_marked(self.balances[method], log)
        if "A" not in wanted:
            self.balances["A"] = _stocktakes_for_gaps(log, self.balances["B"])
        if work.ship.type == "lng_carrier" or plan.boil_off:
            self.balances["A"].pop("LNG", None)
        self.flows = meter_flows(work, edges) if "C" in wanted and len(records.meters) else []
        self.flows = without_failures(self.flows, log, edges)
        self.exhaust = exhaust_gases(work, edges, log) if "D" in wanted and len(records.exhaust) else {}

    def all(self) -> list[Measured]:
        balances = [balance for by_fuel in self.balances.values() for balance in by_fuel.values()]
        return [*balances, *(flow.measured for flow in self.flows), *self.exhaust.values()]


def _stocktakes_for_gaps(log: LogWitness, soundings: dict[str, Measured]) -> dict[str, Measured]:
    """The log's stock, for each fuel whose soundings have a gap. It may have been worked out from those soundings."""
    failed = [fuel for fuel, balance in soundings.items() if balance.gaps]
    if not failed:
        return {}
    balances = {}
    for fuel, balance in with_contradictions_marked(stocktake_balances(log.work), log).items():
        if fuel in failed:
            used_t = array_of(balance.periods, "tonnes")
            logged_t = between(log.times, log.burnt_t(fuels=[fuel]), balance.start, balance.end)
            limits = log.work.ship.checks
            fits = np.abs(used_t - logged_t) <= limits.least_fuel_t + limits.log_error_pct / 100 * logged_t
            balances[fuel] = balance.where(fits | ~log.is_complete(balance.start, balance.end))
    return balances


class Settlement:
    def __init__(self, work: Workings, sources: dict[str, Source], found: Measurements, book: Allocation) -> None:
        self.work, self.sources, self.found, self.book = work, sources, found, book
        self.planned = np.array(
            [
                [planned_method(work.records, work.fuels, sources[name], fuel) for name in book.consumers]
                for fuel in book.fuels
            ],
            dtype=object,
        ).reshape(*book.shape[:2], 1)

    @cached_property
    def instrumented(self) -> Mask:
        """Fuels and consumers that the plan measures directly, and that do have readings."""
        book, has = self.book, np.zeros(self.planned.shape, bool)
        for flow in self.found.flows:
            consumer = book.consumers.index(flow.meter.source)
            has[:, consumer] |= np.isin(book.fuels, list(flow.fuels))[:, None] & (self.planned[:, consumer] == "C")
        for name, gases in self.found.exhaust.items():
            consumer = book.consumers.index(name)
            has_carbon = self.co2_per_tonne[:, consumer].sum(axis=1, keepdims=True) > 0
            has[:, consumer] |= (self.planned[:, consumer] == "D") & has_carbon & gases.periods.co2_t.notna().any()
        return has

    def settle(self) -> None:
        book, plan = self.book, self.work.ship.plan
        for method in _ORDER:
            self._apply(method, self.planned == method, estimate=False)
        if self.found.balances[CTMS] and "LNG" in book.fuels:
            in_port = book.cells("LNG") & (self.planned == CTMS) & self._between_surveys()
            if plan.boil_off_in_port == "meters":
                self._apply("C", in_port, estimate=False)
            book.stand_by_log(in_port, np.zeros(book.shape, bool))
        if plan.backup_method:
            self._apply(plan.backup_method, self.planned != plan.backup_method, estimate=True)
        else:
            self._apply("B", self.instrumented, estimate=True)
        failed = self._failed_balances()
        if failed.any():
            self._apply("A", failed, estimate=True)
        book.stand_by_log(book.cells(), failed | self.instrumented)

    def _failed_balances(self) -> Mask:
        """The cells for which the plan's balance has readings that do not give the stock."""
        book, failed = self.book, np.zeros(self.book.shape, bool)
        for method, balances in self.found.balances.items():
            for fuel, balance in balances.items():
                for start, end in balance.gaps if fuel in book.fuels else ():
                    failed |= book.cells(fuel) & (self.planned == method) & (book.start < end) & (book.end > start)
        return failed

    def _between_surveys(self) -> Mask:
        surveys = self.found.surveys
        last = np.searchsorted(array_of(surveys, "time"), self.book.start, "right") - 1
        return (last >= 0) & (array_of(surveys, "Survey")[last] == "opening")

    def _apply(self, method: str, cells: Mask, *, estimate: bool) -> None:
        takers = cells & ~self.book.settled
        if method == "C":
            self._by_meters(takers, estimate)
        elif method == "D":
            self._by_exhaust(takers, estimate)
        else:
            for fuel, balance in self.found.balances[method].items():
                if len(balance.periods):
                    self._by_balance(fuel, balance, takers, estimate)

    def _by_balance(self, fuel: str, balance: Measured, takers: Mask, estimate: bool) -> None:
        book = self.book
        burns = self.instrumented | book.is_logged.any(axis=2, keepdims=True)
        # A consumer that is known to burn only other fuels is not handed this one's measuring noise.
        spared = (
            burns.any(axis=0) & ~burns & (self.instrumented.any(axis=0) | (estimate & burns.any(axis=1, keepdims=True)))
        )
        among = book.cells(fuel) & ~book.settled & ~spared
        period = book.period_of_pieces(balance)
        keep = among & takers & (period >= 0)
        is_contradicted = np.append(array_of(balance.periods, "contradicted", bool), False)[period]
        if not estimate and (keep & is_contradicted).any():
            book.enter(balance)  # The checks name the cause, even if no period of this balance counts.
        keep &= ~is_contradicted
        already_t = book.tonnes[book.fuels.index(fuel)].sum(axis=0)
        book.spread(
            balance, array_of(balance.periods, "tonnes"), among=among, keep=keep, estimate=estimate, already=already_t
        )
        book.settled |= keep
        book.balanced |= among & keep.any(axis=(0, 1))

    def _by_meters(self, takers: Mask, estimate: bool) -> None:
        book = self.book
        for consumer, fuel in sorted(
            {(f.meter.source, fuel) for f in self.found.flows for fuel in f.fuels if fuel in book.fuels}
        ):
            flows = [flow for flow in self.found.flows if flow.meter.source == consumer and fuel in flow.fuels]
            if not self._has_every_line(consumer, {flow.meter.line for flow in flows}):
                continue
            own = book.cells(fuel, consumer)
            keep = own & takers
            # A supply figure is worth nothing without its return, so every position must have been measuring.
            for position in meter_positions(flows):
                keep &= np.any([book.period_of_pieces(flow.measured) >= 0 for flow in position], axis=0)
            for flow in flows:
                part = flow.measured.where(array_of(flow.measured.periods, "fuel") == fuel)
                if len(part.periods):
                    book.spread(part, array_of(part.periods, "tonnes"), among=own, keep=keep, estimate=estimate)
            book.settled |= keep

    def _has_every_line(self, consumer: str, lines: set[str]) -> bool:
        """False if the supply meter, or a return meter that the plan lists, has never been read."""
        read = {flow.meter.line for flow in self.found.flows if flow.meter.source == consumer}
        has_return = any(meter.source == consumer and meter.line == "return" for meter in self.work.ship.meters)
        return "supply" in lines and (not has_return or "return" in read)

    def _by_exhaust(self, takers: Mask, estimate: bool) -> None:
        book = self.book
        for consumer, gases in self.found.exhaust.items():
            # Fuel without carbon leaves no CO2 to calculate it back from.
            own = book.cells(consumer=consumer) & (self.co2_per_tonne > 0)
            part = gases.where(gases.periods.co2_t.notna().to_numpy())
            period = book.period_of_pieces(part)
            names_carbon = (own.sum(axis=(1, 2)) > 0)[book.fuel_index(part.periods.fuel)]
            logs_carbon = totals(period, (book.logged_t * own).sum(axis=(0, 1)), len(part.periods)) > 0
            keep = own & takers & np.append(names_carbon | logs_carbon, False)[period]
            if keep.any():
                amounts_t = part.periods.co2_t.to_numpy()
                book.spread(part, amounts_t, among=own, keep=keep, estimate=estimate, per_tonne=self.co2_per_tonne)
                book.settled |= keep

    @cached_property
    def co2_per_tonne(self) -> Array:
        return co2_per_tonne(self.work, self.book, self.sources)

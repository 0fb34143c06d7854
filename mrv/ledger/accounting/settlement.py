"""Which method answers for each cell, and in what order the methods take their turns."""

from functools import cached_property

import numpy as np

from mrv.arrays import Array, Mask, Times, totals
from mrv.ledger.accounting.allocation import Allocation
from mrv.ledger.accounting.blends import co2_per_tonne
from mrv.ledger.fuel_tables import TankReadings
from mrv.ledger.inputs.gathering import LedgerInputs
from mrv.ledger.measuring.boil_off import CTMS, boil_off_balance
from mrv.ledger.measuring.contradicted import with_contradictions_marked
from mrv.ledger.measuring.failed_meters import without_failures
from mrv.ledger.measuring.log_witness import LogWitness
from mrv.ledger.measuring.measured import Measured
from mrv.ledger.measuring.method_a import stocktake_balances
from mrv.ledger.measuring.method_b import tank_balances
from mrv.ledger.measuring.method_c import MeterFlow, meter_flows, meter_positions
from mrv.ledger.measuring.method_d import exhaust_gases
from mrv.ledger.measuring.surveys import Surveys
from mrv.ledger.measuring.tank_readings import tank_readings
from mrv.records.fuels import Fuels
from mrv.records.settings.ship import Source
from mrv.records.ship_records import Records

# What measures one consumer goes before what measures the whole stock, which then takes the remainder.
_ORDER = ("D", "C", CTMS, "B", "A")


def planned_method(records: Records, fuels: Fuels, source: Source, fuel: str) -> str:
    """Return the method by which the plan measures this source's use of this fuel.

    It is empty for boil-off that nothing measures. No delivery note covers cargo, so method A is barred there.
    """
    ship = records.ship
    method = ship.method_of(source)
    if method == "D" or source.method == "C":
        return method
    if ship.plan.boil_off == "meters" and fuels[fuel].is_liquefied_gas:
        return "C"
    is_boil_off = fuel == "LNG" and (ship.plan.boil_off or (ship.type == "lng_carrier" and method == "A"))
    if not is_boil_off:
        return method
    if ship.plan.boil_off or len(records.ctms):
        return CTMS
    if len(records.meters):
        return "C"
    return ""


class MethodResults:
    """Everything that the plan's methods and its back-up can measure."""

    def __init__(self, log: LogWitness, surveys: Surveys, edges: Times) -> None:
        inputs = log.inputs
        records, methods = inputs.records, _methods_in_use(inputs, log.sources)
        self.surveys = surveys
        self.tank_readings = TankReadings.empty()
        self.balances: dict[str, dict[str, Measured]] = {"A": {}, "B": {}, CTMS: {}}  # by method and fuel
        self.flows: list[MeterFlow] = []
        self.exhaust: dict[str, Measured] = {}  # by source

        if "B" in methods and len(records.soundings):
            self.tank_readings = tank_readings(inputs)
            self.balances["B"] = with_contradictions_marked(tank_balances(inputs, self.tank_readings, log), log)
        if "A" in methods:
            self.balances["A"] = with_contradictions_marked(stocktake_balances(inputs), log)
        else:
            self.balances["A"] = _stocktakes_for_gaps(log, self.balances["B"])
        if inputs.ship.type == "lng_carrier" or inputs.ship.plan.boil_off:
            self.balances["A"].pop("LNG", None)
        if CTMS in methods and len(surveys):
            self.balances[CTMS] = {"LNG": boil_off_balance(inputs, surveys)}
        if "C" in methods and len(records.meters):
            self.flows = without_failures(meter_flows(inputs, edges), log, edges)
        if "D" in methods and len(records.exhaust):
            self.exhaust = exhaust_gases(inputs, edges, log)

    def all(self) -> list[Measured]:
        results = [flow.measured for flow in self.flows]
        for by_fuel in self.balances.values():
            results += by_fuel.values()
        return [*results, *self.exhaust.values()]


def _methods_in_use(inputs: LedgerInputs, sources: dict[str, Source]) -> set[str]:
    plan, methods = inputs.ship.plan, set[str]()
    for source in sources.values():
        for fuel in ("HFO", "LNG"):  # One stands for every oil, and the other for boil-off.
            methods.add(planned_method(inputs.records, inputs.fuels, source, fuel))
    if plan.boil_off_in_port == "meters":
        methods.add("C")
    if plan.backup_method:
        methods.add(plan.backup_method)
    elif "C" in methods or "D" in methods:
        methods.add("B")
    if any(source.measured_gases for source in sources.values()):
        methods.add("D")
    return methods


def _stocktakes_for_gaps(log: LogWitness, by_soundings: dict[str, Measured]) -> dict[str, Measured]:
    """Return the balances of the log's stock, for each fuel whose soundings have a gap.

    That stock may have been worked out from the same soundings, so it counts only where it fits the log's consumption.
    """
    failed_fuels = [fuel for fuel, balance in by_soundings.items() if balance.gaps]
    if not failed_fuels:
        return {}
    limits, balances = log.inputs.ship.checks, {}
    for fuel, balance in with_contradictions_marked(stocktake_balances(log.inputs), log).items():
        if fuel in failed_fuels:
            logged_t = log.between(log.burnt_t(fuels=[fuel]), balance.start, balance.end)
            slack_t = limits.least_fuel_t + limits.log_error_pct / 100 * logged_t
            fits = np.abs(balance.periods.tonnes - logged_t) <= slack_t
            balances[fuel] = balance.take(fits | ~log.is_complete(balance.start, balance.end))
    return balances


class Settlement:
    """Gives each method its turn at the cells of an Allocation."""

    def __init__(
        self, inputs: LedgerInputs, sources: dict[str, Source], results: MethodResults, grid: Allocation
    ) -> None:
        self.inputs, self.sources, self.results, self.grid = inputs, sources, results, grid
        # The plan's method, by fuel and consumer. It is the same for every piece.
        self.planned = np.empty((len(grid.fuels), len(grid.consumers), 1), object)
        for fuel_index, fuel in enumerate(grid.fuels):
            for consumer_index, name in enumerate(grid.consumers):
                method = planned_method(inputs.records, inputs.fuels, sources[name], fuel)
                self.planned[fuel_index, consumer_index] = method

    @cached_property
    def co2_per_tonne(self) -> Array:
        return co2_per_tonne(self.inputs, self.grid, self.sources)

    @cached_property
    def is_instrumented(self) -> Mask:
        """The fuels and consumers that the plan measures directly, and that do have readings."""
        grid, is_instrumented = self.grid, np.zeros(self.planned.shape, bool)
        for flow in self.results.flows:
            consumer = grid.consumers.index(flow.meter.source)
            is_metered = np.isin(grid.fuels, list(flow.fuels))[:, None]
            is_instrumented[:, consumer] |= is_metered & (self.planned[:, consumer] == "C")
        for name, gases in self.results.exhaust.items():
            if not np.isnan(gases.periods.co2_t).all():
                consumer = grid.consumers.index(name)
                has_carbon = self.co2_per_tonne[:, consumer].sum(axis=1, keepdims=True) > 0
                is_instrumented[:, consumer] |= has_carbon & (self.planned[:, consumer] == "D")
        return is_instrumented

    def settle(self) -> None:
        """Settle the cells by the plan's methods, then by the back-up method, and then by the log."""
        grid, plan = self.grid, self.inputs.ship.plan
        for method in _ORDER:
            self._apply(method, self.planned == method, is_backup=False)
        if self.results.balances[CTMS] and "LNG" in grid.fuels:
            in_port = grid.cells("LNG") & (self.planned == CTMS) & self._follows_opening_survey()
            if plan.boil_off_in_port == "meters":
                self._apply("C", in_port, is_backup=False)
            grid.settle_by_log(in_port, is_estimate=np.zeros(grid.shape, bool))
        if plan.backup_method:
            self._apply(plan.backup_method, self.planned != plan.backup_method, is_backup=True)
        else:
            self._apply("B", self.is_instrumented, is_backup=True)
        has_failed = self._cells_of_failed_balances()
        if has_failed.any():
            self._apply("A", has_failed, is_backup=True)
        grid.settle_by_log(grid.cells(), is_estimate=has_failed | self.is_instrumented)

    def _cells_of_failed_balances(self) -> Mask:
        """Mark the cells for which the plan's balance has readings that do not give the stock."""
        grid, has_failed = self.grid, np.zeros(self.grid.shape, bool)
        for method, balances in self.results.balances.items():
            for fuel in balances.keys() & grid.fuels:
                for start, end in balances[fuel].gaps:
                    is_in_gap = (grid.start < end) & (grid.end > start)
                    has_failed |= grid.cells(fuel) & (self.planned == method) & is_in_gap
        return has_failed

    def _follows_opening_survey(self) -> Mask:
        surveys = self.results.surveys
        latest = np.searchsorted(surveys.time, self.grid.start, "right") - 1
        return (latest >= 0) & (surveys.kind[latest] == "opening")

    def _apply(self, method: str, cells: Mask, *, is_backup: bool) -> None:
        open_cells = cells & ~self.grid.settled
        if method == "C":
            self._by_meters(open_cells, is_backup)
        elif method == "D":
            self._by_exhaust(open_cells, is_backup)
        else:
            for fuel, balance in self.results.balances[method].items():
                if len(balance.periods):
                    self._by_balance(fuel, balance, open_cells, is_backup)

    def _by_balance(self, fuel: str, balance: Measured, open_cells: Mask, is_backup: bool) -> None:
        grid = self.grid
        among = grid.cells(fuel) & ~grid.settled & ~self._spared_consumers(is_backup)
        period = grid.period_of_pieces(balance)
        keep = among & open_cells & (period >= 0)
        is_contradicted = np.append(balance.periods.contradicted, False)[period]
        if not is_backup and (keep & is_contradicted).any():
            grid.enter(balance)  # The checks name the cause, even if no period of this balance counts.
        keep &= ~is_contradicted
        taken_t = grid.tonnes[grid.fuels.index(fuel)].sum(axis=0)
        grid.spread(balance, balance.periods.tonnes, among=among, keep=keep, is_backup=is_backup, taken_t=taken_t)
        grid.settled |= keep
        grid.balanced |= among & keep.any(axis=(0, 1))

    def _spared_consumers(self, is_backup: bool) -> Mask:
        """Mark by fuel the consumers that are known to burn only other fuels. They get none of its measuring noise."""
        burns = self.is_instrumented | self.grid.is_logged.any(axis=2, keepdims=True)
        burns_only_others = burns.any(axis=0) & ~burns
        is_sure = self.is_instrumented.any(axis=0)
        if is_backup:
            is_sure = is_sure | burns.any(axis=1, keepdims=True)
        return burns_only_others & is_sure

    def _by_meters(self, open_cells: Mask, is_backup: bool) -> None:
        grid = self.grid
        flows_by_use: dict[tuple[str, str], list[MeterFlow]] = {}
        for flow in self.results.flows:
            for fuel in flow.fuels.intersection(grid.fuels):
                flows_by_use.setdefault((flow.meter.source, fuel), []).append(flow)
        for (consumer, fuel), flows in sorted(flows_by_use.items()):
            if not self._has_every_line(consumer, flows):
                continue
            among = grid.cells(fuel, consumer)
            keep = among & open_cells
            # A supply figure is worth nothing without its return, so every position must have been measuring.
            for position in meter_positions(flows):
                keep &= np.any([grid.period_of_pieces(flow.measured) >= 0 for flow in position], axis=0)
            for flow in flows:
                of_fuel = flow.measured.take(flow.measured.periods.fuel == fuel)
                if len(of_fuel.periods):
                    grid.spread(of_fuel, of_fuel.periods.tonnes, among=among, keep=keep, is_backup=is_backup)
            grid.settled |= keep

    def _has_every_line(self, consumer: str, flows: list[MeterFlow]) -> bool:
        """Return False if these flows have no supply, or a return meter that the plan lists has never been read."""
        if not any(flow.meter.line == "supply" for flow in flows):
            return False
        listed_lines = {meter.line for meter in self.inputs.ship.meters if meter.source == consumer}
        read_lines = {flow.meter.line for flow in self.results.flows if flow.meter.source == consumer}
        return "return" in read_lines or "return" not in listed_lines

    def _by_exhaust(self, open_cells: Mask, is_backup: bool) -> None:
        grid = self.grid
        for consumer, gases in self.results.exhaust.items():
            # Fuel without carbon leaves no CO2 to calculate it back from.
            among = grid.cells(consumer=consumer) & (self.co2_per_tonne > 0)
            with_co2 = gases.take(~np.isnan(gases.periods.co2_t))
            period = grid.period_of_pieces(with_co2)
            names_carbon = (among.sum(axis=(1, 2)) > 0)[grid.fuel_index(with_co2.periods.fuel)]
            logs_carbon = totals(period, (grid.logged_t * among).sum(axis=(0, 1)), len(with_co2.periods)) > 0
            keep = among & open_cells & np.append(names_carbon | logs_carbon, False)[period]
            if keep.any():
                co2_t = with_co2.periods.co2_t
                grid.spread(with_co2, co2_t, among=among, keep=keep, is_backup=is_backup, per_tonne=self.co2_per_tonne)
                grid.settled |= keep

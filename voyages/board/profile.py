"""What one ship's forms ask for: its own fuels and instruments, and only what its plan's method needs."""

from dataclasses import dataclass, replace
from datetime import timedelta
from functools import cached_property

import pandas as pd

from fleet import models
from fleet.clock import utc_now
from mrv.law import current_law
from mrv.ledger import Ledger
from mrv.ledger.accounting.settlement import planned_method
from mrv.ledger.inputs.sources import sources_of_user
from mrv.records.cargo_kinds import cargo_methods
from mrv.records.fuels import BLEND, NITROGEN, Fuels, is_blend
from mrv.records.log.columns import CONSUMER_KINDS, FuelColumn, fuel_column
from mrv.records.log.events import key
from mrv.records.log.fuel import companion_values, fuel_codes, log_fuel, note_fuels
from mrv.records.settings.ship import Ship, Source
from mrv.records.ship_records import Records
from voyages.store.calculation import ledger_for, present_draft

_RECENT = timedelta(days=400)
_OVD_USERS = {"IGG": "Inert_gas"}
_NOTHING = ("", "na", "no", "none", "notapplicable")  # the plan's template takes N/A for an entry


@dataclass(frozen=True)
class Profile:
    records: Records
    ledger: Ledger | None  # None until there are events and fuel

    @cached_property
    def ship(self) -> Ship:
        """With the methods now in force, but the set-up's fuels and instruments, which cannot wait for a version."""
        today, now = self.records.ship, utc_now()
        then = next((span.ship for span in self.records.spans if span.period.start <= now < span.period.end), today)
        methods = {own.id: own.model_dump(include={"method", "measured_gases"}) for own in then.sources}
        sources = tuple(source.model_copy(update=methods.get(source.id)) for source in today.sources)
        return today.model_copy(update={"plan": then.plan, "sources": sources})

    @cached_property
    def fuels(self) -> Fuels:
        return Fuels(current_law(), self.records.ship.plan)

    @cached_property
    def cargo_methods(self) -> list[str]:
        return cargo_methods(self.ship, current_law())

    def recent(self, table: str) -> pd.DataFrame:
        """In order of time."""
        rows, latest = self.records.table(table).sort_values("time", kind="stable"), self.records.log.time.max()
        return rows if pd.isna(latest) else rows[rows.time > latest - _RECENT]

    @cached_property
    def _figures(self) -> pd.DataFrame:
        figures = log_fuel(self.recent("log"), self.records.bunkers, self.fuels).as_frame()
        return figures[(figures.tonnes != 0) & ~figures.fuel.isin(["", NITROGEN])]

    @cached_property
    def ship_fuels(self) -> list[str]:
        """Those that its sources name, and those in the last year's records."""
        codes = [self.fuels.code(name) for source in self.ship.sources for name in source.fuels]
        codes += [*self._figures.fuel.unique(), *note_fuels(self.recent("bunkers"), self.fuels)]
        for table in ("soundings", "meters", "exhaust"):
            codes += list(fuel_codes(self.recent(table).Fuel_Type.drop_duplicates(), self.fuels))
        return sorted({code for code in codes if code})

    def fuels_of(self, source: Source) -> list[str]:
        """Where the set-up names none: any liquid on board, and a gas if the source is made for it or has burnt it."""
        if source.fuels:
            return [code for name in source.fuels if (code := self.fuels.code(name))]
        burnt = set(self.ledger.parts.fuel[self.ledger.parts.consumer == source.id]) if self.ledger else set()
        gas_only = source.kind == "gas_combustion_unit"
        takes_gas = gas_only or (source.source_class or "").startswith("lng_")
        return [
            code
            for code in self.ship_fuels
            if code in burnt or (takes_gas if self.fuels[code].is_liquefied_gas else not gas_only)
        ]

    def fuels_of_user(self, user: str) -> list[str]:
        """Those of one of the log's consumers, a blend's by its components."""
        codes = {code for source in sources_of_user(self._sources, user) for code in self.fuels_of(source)}
        return sorted(code for code in codes if not is_blend(code))

    @cached_property
    def captures_carbon(self) -> bool:
        """By table B.6 of the plan, or the last year's log."""
        planned = key(self.ship.procedures.carbon_capture.technology) not in _NOTHING
        return planned or bool(self.recent("log").CO2_Captured.notna().any())

    @cached_property
    def has_proofs(self) -> bool:
        """Recycled carbon fuel goes by a fossil fuel's name, so only an earlier note shows that a ship takes it."""
        classes = {self.fuels[code].fuel_class for code in self.ship_fuels if code != BLEND}
        return bool(classes - {"fossil"}) or bool((self.recent("bunkers").ETS_Fuel_Class != "").any())

    def _method(self, source: Source, fuel: str) -> str:
        """A direct method with no instrument leaves the log's figures to stand."""
        method = planned_method(replace(self.records, ship=self.ship), self.fuels, source, fuel)
        return "log" if method == "C" and all(meter.source != source.id for meter in self.ship.meters) else method

    @cached_property
    def _sources(self) -> dict[str, Source]:
        return (self.ledger.sources if self.ledger else {}) | {source.id: source for source in self.ship.sources}

    @cached_property
    def methods(self) -> set[str]:
        planned = {self._method(source, fuel) for source in self._sources.values() for fuel in self.fuels_of(source)}
        in_port = {"C"} if self.ship.plan.boil_off_in_port == "meters" else set()
        measured = {"D" for source in self.ship.sources if source.measured_gases}
        backup = {self.ship.plan.backup_method} if self.ship.plan.backup_method else set[str]()
        return (planned or {self.ship.plan.method}) | in_port | measured | backup

    @cached_property
    def measured_fuels(self) -> set[str]:
        """Those of which some part is found by meters or in the exhaust, and so is not in the log."""
        sources = self._sources.values()
        return {fuel for own in sources for fuel in self.fuels_of(own) if self._method(own, fuel) in ("C", "D")}

    @cached_property
    def consumption_columns(self) -> list[FuelColumn]:
        used, names = self._figures[self._figures.role == "consumption"], []
        for user in CONSUMER_KINDS:
            own, stem = used[used.user == user], f"{_OVD_USERS.get(user, user)}_Consumption"
            sources = sources_of_user(self._sources, user)
            offered = {fuel for source in sources for fuel in self.fuels_of(source)} | set(own.fuel)
            for fuel in sorted(offered):
                if any(self._method(source, fuel) not in ("C", "D") for source in sources):
                    # The ship goes on logging each fuel as it has: by its name, or by its delivery note.
                    by_batch = (self._figures.batch[self._figures.fuel == fuel] != "").any()
                    names += list(own.column[own.fuel == fuel].unique()) or [stem if by_batch else f"{stem}_{fuel}"]
        return self._columns(names)

    @cached_property
    def stock_columns(self) -> list[FuelColumn]:
        used, names = self._figures[self._figures.role == "stock"], []
        for fuel in self.ship_fuels:
            methods = {self._method(source, fuel) for source in self._sources.values() if fuel in self.fuels_of(source)}
            is_cargo = fuel == "LNG" and (self.ship.type == "lng_carrier" or self.ship.plan.boil_off)
            own = list(used.column[used.fuel == fuel].unique())
            # A blend's components have no stock of their own.
            is_component = not own and BLEND in self.ship_fuels and fuel not in set(self._figures.fuel)
            if "A" in {*methods, self.ship.plan.backup_method} and not is_cargo and not is_component:
                names += own or [f"{fuel}_ROB"]
        return self._columns(names)

    def _columns(self, names: list[str]) -> list[FuelColumn]:
        distinct = {name.lower(): name for name in names}.values()
        return [column for name in distinct if (column := fuel_column(name, self.fuels))]

    @cached_property
    def batches(self) -> dict[str, str]:
        """The fuel of each recent delivery note, the newest first."""
        notes = self.recent("bunkers")
        notes = notes[(notes.Used_By_BDN == "") & ~(notes.Mass < 0)]
        in_use = self._figures.drop_duplicates("batch").query("batch != ''")
        found = [
            *zip(in_use.batch, in_use.fuel, strict=True),
            *zip(notes.BDN_Number, note_fuels(notes, self.fuels), strict=True),
        ]
        return dict(reversed(found))

    def last_companion(self, column: FuelColumn) -> str:
        return next(filter(None, reversed(companion_values(self.recent("log"), column))), "")

    def last_reading(self, table: str, column: str, name: str) -> pd.Series | None:
        """The latest row of one tank, meter or source, or None."""
        rows = self.records.table(table)
        rows = rows[rows[column] == name]
        return rows[rows.time == rows.time.max()].iloc[-1] if len(rows) else None


def profile_of(ship: models.Ship) -> Profile:
    """Raises InputError if the stored records cannot be read."""
    ledger = ledger_for(ship)
    return Profile(ledger.records if ledger else present_draft(ship).records(), ledger)

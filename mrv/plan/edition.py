"""One state of a monitoring plan, the working draft or a version, with all that its tables are made from."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields, is_dataclass
from datetime import date
from functools import cached_property
from typing import Any

import numpy as np

from mrv.law import Law, current_law
from mrv.ledger.boil_off import CTMS
from mrv.ledger.factors import FactorTable
from mrv.measurement.tanks import TankTable
from mrv.plan.recorded import RecordedFuels, recorded_fuels
from mrv.plan.texts import Topic
from mrv.records.cargo_kinds import cargo_methods
from mrv.records.fuels import BLEND, NITROGEN, Fuels
from mrv.records.settings.procedures import Written
from mrv.records.settings.ship import Ship, Source
from mrv.records.settings.versions import VersionEntry
from mrv.records.ship_records import Records

TEMPLATE_FROM = date(2024, 1, 1)  # Implementing Regulation (EU) 2023/2449


@dataclass(frozen=True)
class Edition:
    ship: Ship
    tank_tables: Mapping[str, TankTable]
    day: date  # whose law it is shown under
    entry: VersionEntry | None = None  # None for the working draft
    history: Sequence[VersionEntry] = ()  # all the ship's versions
    recorded: RecordedFuels = field(default_factory=RecordedFuels)
    law: Law = field(default_factory=current_law)

    @property
    def name(self) -> str:
        return f"version {self.entry.number}" if self.entry else "the working draft"

    @property
    def law_day(self) -> date:
        return max(self.day, TEMPLATE_FROM)

    @cached_property
    def fuels(self) -> Fuels:
        return Fuels(self.law, self.ship.plan)

    @cached_property
    def factors(self) -> FactorTable:
        return FactorTable(self.law, self.ship.plan, self.law_day)

    @cached_property
    def fuels_by_source(self) -> dict[str, list[str]]:
        """A blend has no factors of its own, so the plan lists its components."""

        def of(source: Source) -> list[str]:
            listed = {code for name in source.fuels if (code := self.fuels.code(name))} - {BLEND, NITROGEN}
            return sorted(listed) or self.recorded.of(source, self.ship, self.fuels)

        return {source.id: of(source) for source in self.ship.sources}

    @cached_property
    def uses(self) -> list[tuple[Source, str]]:
        return [(source, fuel) for source in self.ship.sources for fuel in self.fuels_by_source[source.id]]

    def method(self, source: Source, fuel: str) -> str:
        """As the ledger's `planned_method`, but by the plan's word alone. Empty for boil-off that it leaves to A."""
        plan, method = self.ship.plan, self.ship.method_of(source)
        if method == "D" or source.method == "C" or not fuel:
            return method
        if plan.boil_off == "meters" and self.fuels[fuel].is_liquefied_gas:
            return "C"
        if fuel == "LNG" and (plan.boil_off or (self.ship.type == "lng_carrier" and method == "A")):
            return CTMS if plan.boil_off else ""
        return method

    def methods_of(self, source: Source) -> dict[str, list[str]]:
        """Each method that it is under, with the fuels concerned."""
        found: dict[str, list[str]] = {}
        for fuel in self.fuels_by_source[source.id] or [""]:
            found.setdefault(self.method(source, fuel), []).extend([fuel] * bool(fuel))
        return found

    @cached_property
    def methods(self) -> set[str]:
        own = {method for source in self.ship.sources for method in self.methods_of(source)} - {""}
        return own or {self.ship.plan.method}

    @cached_property
    def traits(self) -> set[str]:
        """What decides which tables apply, and what their starting texts say."""
        ship, plan = self.ship, self.ship.plan
        fuels = [self.fuels[fuel] for _, fuel in self.uses]
        methods = self.methods | ({plan.backup_method} if plan.backup_method else set())
        has = {
            "methane": any(fuel.form == "methane" for fuel in fuels),
            "renewable": any(fuel.fuel_class in ("bio", "rfnbo") for fuel in fuels),
            "own_factors": any((own.co2, own.ch4, own.n2o) != (None, None, None) for own in plan.factors),
            "exemption": plan.per_voyage_exemption,
            "ice_class": ship.ice_class.lower() not in ("", "n/a", "none", "no"),
            "no_backup": plan.backup_method is None,
            "stock_gauges": "A" in methods and not ship.tanks,
            "exhaust": "D" in methods or any(source.measured_gases for source in ship.sources),
            f"split_by_{plan.ropax_split}": bool(plan.ropax_split),
        }
        return {ship.type, *methods, *cargo_methods(ship, self.law), *(name for name, holds in has.items() if holds)}

    def text(self, topic: Topic) -> Written | None:
        """What is written, else the starting text. None for a table that does not apply, or is not used."""
        if not topic.applies(self.traits):
            return None
        return topic.written(self.ship.procedures) or (None if topic.voluntary else topic.starting_text(self.traits))

    def table_print(self, tank: str) -> str:
        """Tells one tank table from another by its figures, however its file is laid out."""
        return hashlib.sha256("|".join(_figures(self.tank_tables.get(tank))).encode()).hexdigest()[:8]


def _figures(part: Any) -> Iterator[str]:
    if is_dataclass(part):
        for own in fields(part):
            yield from _figures(getattr(part, own.name))
    else:
        yield str(part.tolist() if isinstance(part, np.ndarray) else part)


def editions(records: Records, today: date, law: Law | None = None) -> dict[int | None, Edition]:
    """A folder's versions by number, and under None its working draft."""
    law = law or current_law()
    history, recorded = [version.entry for version in records.versions], recorded_fuels(records, law)
    found: dict[int | None, Edition] = {
        own.entry.number: Edition(own.ship, own.tank_tables, own.entry.start.date(), own.entry, history, recorded, law)
        for own in records.versions
    }
    return found | {None: Edition(records.ship, records.tank_tables, today, None, history, recorded, law)}

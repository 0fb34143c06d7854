"""The fuels that a ship's records show, for a source that lists none."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from mrv.law import Law
from mrv.ledger.inputs.sources import sources_of_user
from mrv.records.fuels import BLEND, NITROGEN, Fuels
from mrv.records.log.fuel import fuel_codes, log_fuel, note_fuels
from mrv.records.named_blends import named_blend
from mrv.records.settings.ship import Ship, Source
from mrv.records.ship_records import Records


@dataclass(frozen=True)
class RecordedFuels:
    by_user: Mapping[str, frozenset[str]] = field(default_factory=dict)  # by the log's consumer
    by_source: Mapping[str, frozenset[str]] = field(default_factory=dict)  # by meters and exhaust monitors
    on_board: frozenset[str] = frozenset()

    def of_source(self, source: Source, ship: Ship, fuels: Fuels) -> list[str]:
        """Return the fuels that the source has burnt or, if none is known, those on board that it could burn."""
        burnt = _known(self._burnt_by(source, ship, fuels), fuels)
        if burnt:
            return burnt
        on_board = _known(self.on_board, fuels)
        gases = [code for code in on_board if fuels[code].is_liquefied_gas]
        if source.kind == "gas_combustion_unit":
            return gases
        if _is_gas_engine(source) or source.kind == "fuel_cell":
            return on_board
        return [code for code in on_board if code not in gases]

    def _burnt_by(self, source: Source, ship: Ship, fuels: Fuels) -> set[str]:
        sources_by_id = {listed.id: listed for listed in ship.sources}
        burnt = set(self.by_source.get(source.id, ()))
        for user, codes in self.by_user.items():
            group = sources_of_user(sources_by_id, user)
            if source not in group:
                continue
            # As in the ledger, methane goes to the gas engines among the sources that share a figure.
            gets_methane = _is_gas_engine(source) or not any(map(_is_gas_engine, group))
            for code in _known(codes, fuels):
                if gets_methane or fuels[code].form != "methane":
                    burnt.add(code)
        return burnt


def _is_gas_engine(source: Source) -> bool:
    return (source.source_class or "").startswith("lng_")


def _known(names: Iterable[str], fuels: Fuels) -> list[str]:
    """Return the codes of these fuels, without any that only a later version of the plan added."""
    return sorted(set(filter(None, map(fuels.code, names))))


def _without_blends(codes: Iterable[str], noted_components: set[str]) -> frozenset[str]:
    """Return the fuels with each blend replaced by its components."""
    fuels = set(codes)
    for code in sorted(fuels):
        blend = named_blend(code)
        if blend:
            fuels.discard(blend.code)
            fuels.update(blend.shares)
    if BLEND in fuels:
        fuels |= noted_components
    return frozenset(fuels - {"", BLEND, NITROGEN})


def recorded_fuels(records: Records, law: Law) -> RecordedFuels:
    fuels = Fuels(law, records.ship.plan)
    notes = records.bunkers
    components = set(note_fuels(notes[notes.Used_By_BDN != ""], fuels))

    figures = log_fuel(records.log, notes, fuels)
    figures = figures.take(figures.tonnes != 0)
    burnt = figures.take(figures.is_consumption)
    by_user = {}
    for user in sorted(set(burnt.user)):
        by_user[user] = _without_blends(burnt.fuel[burnt.user == user], components)

    by_source: dict[str, frozenset[str]] = {}
    metered_sources = records.meters.Meter.map({meter.id: meter.source for meter in records.ship.meters})
    for readings, source_ids in ((records.meters, metered_sources), (records.exhaust, records.exhaust.Source)):
        for source_id, names in readings.Fuel_Type.groupby(source_ids):
            measured = _without_blends(fuel_codes(names, fuels), components)
            by_source[source_id] = by_source.get(source_id, frozenset()) | measured

    on_board = [*set(figures.fuel), *note_fuels(notes, fuels), *fuel_codes(records.soundings.Fuel_Type, fuels)]
    if len(records.ctms):
        on_board.append("LNG")
    return RecordedFuels(by_user, by_source, _without_blends(on_board, components).union(*by_source.values()))

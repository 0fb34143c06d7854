"""The fuels that a ship's records show, for a source that lists none."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from mrv.law import Law
from mrv.ledger.sources import sources_of_user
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

    def of(self, source: Source, ship: Ship, fuels: Fuels) -> list[str]:
        """What it is known to have burnt, or else whatever on board it could burn."""
        sources, burnt = {own.id: own for own in ship.sources}, set(self.by_source.get(source.id, ()))
        for user, codes in self.by_user.items():
            if source in (group := sources_of_user(sources, user)):
                # As in the ledger, methane goes to the gas engines among those that share a figure.
                is_spared = any(map(_is_gas_engine, group)) and not _is_gas_engine(source)
                burnt |= {code for code in _known(codes, fuels) if not (is_spared and fuels[code].form == "methane")}
        if known := _known(burnt, fuels):
            return known
        gas_only = source.kind == "gas_combustion_unit"
        takes_gas = gas_only or _is_gas_engine(source) or source.kind == "fuel_cell"
        on_board = _known(self.on_board, fuels)
        return [code for code in on_board if (takes_gas if fuels[code].is_liquefied_gas else not gas_only)]


def _is_gas_engine(source: Source) -> bool:
    return (source.source_class or "").startswith("lng_")


def _known(codes: Iterable[str], fuels: Fuels) -> list[str]:
    """An earlier version may not know a fuel that the plan added later."""
    return sorted({code for name in codes if (code := fuels.code(name))})


def recorded_fuels(records: Records, law: Law) -> RecordedFuels:
    fuels, notes = Fuels(law, records.ship.plan), records.bunkers
    components = set(note_fuels(notes[notes.Used_By_BDN != ""], fuels))

    def plain(codes: Iterable[str]) -> frozenset[str]:
        named = set(codes)
        for blend in filter(None, map(named_blend, sorted(named))):
            named = (named - {blend.code}) | blend.shares.keys()
        return frozenset((named | components if BLEND in named else named) - {"", BLEND, NITROGEN})

    figures = log_fuel(records.log, notes, fuels)
    figures = figures[figures.tonnes != 0]
    burnt = figures[figures.role == "consumption"]
    by_source: dict[str, frozenset[str]] = {}
    served = records.meters.Meter.map({meter.id: meter.source for meter in records.ship.meters})
    for table, names in ((records.meters, served), (records.exhaust, records.exhaust.Source)):
        for name, named in table.Fuel_Type.groupby(names):
            by_source[name] = by_source.get(name, frozenset()) | plain(fuel_codes(named, fuels))
    on_board = [*figures.fuel.unique(), *note_fuels(notes, fuels), *fuel_codes(records.soundings.Fuel_Type, fuels)]
    on_board += ["LNG"] * (len(records.ctms) > 0)
    by_user = {user: plain(codes) for user, codes in burnt.fuel.groupby(burnt.user)}
    return RecordedFuels(by_user, by_source, plain(on_board).union(*by_source.values()))

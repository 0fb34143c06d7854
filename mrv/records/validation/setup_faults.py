"""Settings of ship.toml that disagree with each other, or with the law's list of fuels."""

from collections import Counter
from collections.abc import Iterator

from mrv.errors import Fault, quoted
from mrv.law import Law
from mrv.records.cargo_kinds import MEASURES, CargoKinds, cargo_methods
from mrv.records.formats.file_names import SHIP_FILE
from mrv.records.fuels import Fuels
from mrv.records.settings.ship import Ship
from mrv.records.validation.faults import UNKNOWN_FUEL


def setup_faults(ship: Ship, fuels: Fuels, law: Law) -> Iterator[Fault]:
    yield from _repeated_ids(ship)
    yield from _source_faults(ship)
    yield from _factor_faults(ship, fuels)
    yield from _unknown_fuels(ship, fuels)
    yield from _cargo_method_faults(ship, law)


def _fault(setting: str, cause: str) -> Fault:
    return Fault(SHIP_FILE, cause, column=setting)


def _repeated_ids(ship: Ship) -> Iterator[Fault]:
    for section in ("sources", "tanks", "meters"):
        for name, count in Counter(equipment.id for equipment in getattr(ship, section)).items():
            if count > 1:
                yield _fault(section, f"{count} entries have the id {quoted(name)}.")
    for section in ("tanks", "meters"):
        name_counts = Counter[str]()
        for instrument in getattr(ship, section):
            name_counts.update({instrument.id, *instrument.formerly})
        for name in ship.former_names(section):
            if name_counts[name] > 1:
                cause = f"{quoted(name)} is the former name of one, and its readings keep it. Choose another name."
                yield _fault(f"{section}.id", cause)


def _source_faults(ship: Ship) -> Iterator[Fault]:
    source_ids = {source.id for source in ship.sources}
    for number, meter in enumerate(ship.meters, start=1):
        if meter.source not in source_ids:
            yield _fault(f"meters[{number}].source", f"{quoted(meter.source)} is not among the [[sources]].")
    for number, certified in enumerate(ship.plan.factors, start=1):
        if certified.source is not None and certified.source not in source_ids:
            yield _fault(f"plan.factors[{number}].source", f"{quoted(certified.source)} is not among the [[sources]].")
    without_supply_meter = source_ids - {meter.source for meter in ship.meters if meter.line == "supply"}
    for number, meter in enumerate(ship.meters, start=1):
        if meter.source in without_supply_meter:
            cause = f"{quoted(meter.source)} has no supply meter to subtract this one from."
            yield _fault(f"meters[{number}].line", cause)


def _factor_faults(ship: Ship, fuels: Fuels) -> Iterator[Fault]:
    for_all_sources = [certified for certified in ship.plan.factors if certified.source is None]
    with_general_co2 = {fuels.code(certified.fuel) for certified in for_all_sources if certified.co2 is not None}
    for number, certified in enumerate(ship.plan.factors, start=1):
        code, setting = fuels.code(certified.fuel), f"plan.factors[{number}]"
        if code is None:
            yield _fault(setting, f"the law does not list {quoted(certified.fuel)}, so it needs co2.")
        elif fuels[code].fuel_class == "fossil" and certified.co2 is not None:
            yield _fault(f"{setting}.co2", "the law's CO2 factor of a fossil fuel cannot be replaced.")
        elif certified.slip_pct and fuels[code].form != "methane":
            yield _fault(f"{setting}.slip_pct", "only a methane fuel has slip.")
        elif not fuels[code].fuel_class and code not in with_general_co2:
            yield _fault(setting, f"{quoted(code)} needs an entry with co2 for all sources.")


def _unknown_fuels(ship: Ship, fuels: Fuels) -> Iterator[Fault]:
    names_by_setting = {"plan.standard_density_t_m3": tuple(ship.plan.standard_density_t_m3)}
    for number, source in enumerate(ship.sources, start=1):
        names_by_setting[f"sources[{number}].fuels"] = source.fuels
    for setting, names in names_by_setting.items():
        for name in names:
            if not fuels.code(name):
                yield _fault(setting, f"{quoted(name)} {UNKNOWN_FUEL}")


def _cargo_method_faults(ship: Ship, law: Law) -> Iterator[Fault]:
    methods = cargo_methods(ship, law)
    if len({MEASURES[method] for method in methods}) < len(methods):
        cause = f"this gives {MEASURES[methods[-1]]} a second time; it must be another measure than the first."
        yield _fault("plan.second_cargo", cause)
    if "teu" in methods:
        for name in CargoKinds(ship, law).stray_teu_weights:
            yield _fault("plan.default_weights_t", f"{quoted(name)} is not full_teu, empty_teu or a container size.")

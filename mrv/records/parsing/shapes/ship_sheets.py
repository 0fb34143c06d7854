"""Whole sheets that are another ship's. Only the sheets beside them can show that."""

from collections.abc import Mapping
from itertools import chain

import numpy as np

from mrv.errors import Fault, quoted
from mrv.findings import catalogue
from mrv.records import schema
from mrv.records.parsing import ship_names
from mrv.records.parsing.parsed_sheet import ParsedSheet
from mrv.records.parsing.ship_names import NamedShip, ShipNames


def settle_ships(by_sheet: list[list[ParsedSheet]], imo: int, fleet: Mapping[str, int]) -> None:
    """Pass over or refuse each sheet of another ship. The first result of a sheet speaks for all of them."""
    known = ShipNames(fleet, {})
    firsts = [results[0] for results in by_sheet]
    ours = [parsed for parsed in firsts if _is_ours(parsed, imo, known)]
    strangers = {}
    for position, parsed in enumerate(firsts):
        if not _is_ours(parsed, imo, known) and (ship := _stranger(parsed, ours, known, imo)):
            strangers[position] = ship
    names = {ship.imo or ship_names.without_content_words(ship.name) for ship in strangers.values()}
    for position, ship in strangers.items():
        parsed = firsts[position]
        if _is_another_ship(parsed, ship, ours, known, imo):
            by_sheet[position] = [_passed_over(parsed, ship, ours, imo)]
        elif ship.imo and "IMO" in parsed.sheet.header:
            continue  # Each row is refused for its number.
        elif ship.imo is None and not ours and len(names) == 1:
            message = f"The ship is called {quoted(ship.name)} here. The rows are read as those of IMO {imo}."
            parsed.note(f"{message} {ship_names.advice_on_name(ship.name, imo)}", "ship", warns=True)
        elif ship.imo is None and parsed.may_be_exported and _has_its_time_alone(parsed, firsts):
            message = ship_names.read_as_former_name(ship.name, imo)
            parsed.note(message, "former name", catalogue.READING_ASSUMED, warns=True)
        else:
            by_sheet[position] = [ParsedSheet(parsed.sheet, faults=[_fault(parsed, ship, imo)])]


def _is_ours(parsed: ParsedSheet, imo: int, known: ShipNames) -> bool:
    if parsed.ships:
        return any(ship.imo == imo for ship in parsed.ships)
    if parsed.table and "IMO" in parsed.table.numbers and (parsed.rows["IMO"].to_numpy() == imo).any():
        return True
    return _is_named_for(parsed, imo, known)


def _is_named_for(parsed: ParsedSheet, imo: int, known: ShipNames) -> bool:
    name = parsed.sheet.tab
    return bool(parsed.table and name) and known.imo_of(name) == imo


def _stranger(parsed: ParsedSheet, ours: list[ParsedSheet], known: ShipNames, imo: int) -> NamedShip | None:
    if parsed.ships:
        return parsed.ships[0] if len(parsed.ships) == 1 else None
    # Where one sheet of a table has this ship's name, the names of the others are ships too.
    name = parsed.sheet.tab
    for other in ours:
        is_alike = other.table is parsed.table and _is_in_one_workbook(parsed, other)
        if is_alike and _is_named_for(other, imo, known) and ship_names.without_content_words(name):
            return NamedShip(None, name, len(parsed.rows))
    return None


def _is_another_ship(parsed: ParsedSheet, ship: NamedShip, ours: list[ParsedSheet], known: ShipNames, imo: int) -> bool:
    if ship.imo == ship_names.OTHER_SHIP:
        return True
    if ship.imo is None and known.may_be(ship.name, imo):
        return False
    if any(_is_in_one_workbook(parsed, other) for other in ours):
        return True
    if ship.imo:
        return bool(ours) and "IMO" not in parsed.sheet.header
    return parsed.table is schema.LOG and any(_overlap(parsed, other) for other in ours)


def _is_in_one_workbook(parsed: ParsedSheet, other: ParsedSheet) -> bool:
    return ship_names.workbook_name(parsed.sheet) == ship_names.workbook_name(other.sheet)


def _overlap(parsed: ParsedSheet, other: ParsedSheet) -> bool:
    if other.table is not parsed.table:
        return False
    days, other_days = (result.rows["time"].to_numpy().astype("M8[D]") for result in (parsed, other))
    # A ship that is renamed may report under both names on that one day.
    return len(np.intersect1d(days, other_days)) > 1


def _has_its_time_alone(parsed: ParsedSheet, sheets: list[ParsedSheet]) -> bool:
    """Say whether no sheet of this table under another name has rows between this one's first and last."""
    times, name = parsed.rows["time"], parsed.ships[0].name
    for other in sheets:
        if other.table is parsed.table and [ship.name for ship in other.ships] != [name]:
            other_times = other.rows["time"]
            if other_times.min() < times.max() and times.min() < other_times.max():
                return False
    return True


def _passed_over(parsed: ParsedSheet, ship: NamedShip, ours: list[ParsedSheet], imo: int) -> ParsedSheet:
    passed = ParsedSheet(parsed.sheet, is_passed_over=True, ships=[ship])
    message = f"This is not read, as it is of another ship: {_called(ship)}."
    if ship.imo is None and parsed.table is schema.LOG and not any(_overlap(parsed, other) for other in ours):
        # Its days are not this ship's, so the name may be a former one, or no ship's at all.
        message += f" {ship_names.advice_on_name(ship.name, imo)}"
        passed.note(message, "former name", catalogue.READING_ASSUMED, warns=True)
    else:
        passed.note(message, "ship", catalogue.SKIPPED_ROWS)
    return passed


def _called(ship: NamedShip) -> str:
    return quoted(ship.name) if ship.name else f"IMO {ship.imo}"


def _fault(parsed: ParsedSheet, ship: NamedShip, imo: int) -> Fault:
    if ship.imo:
        return Fault(parsed.sheet.file, f"this is of {_called(ship)}, which is another ship than IMO {imo}.")
    cause = f"this is of {_called(ship)}, which is not the name of a known ship."
    return Fault(parsed.sheet.file, f"{cause} {ship_names.advice_on_name(ship.name, imo)}")


def ships_of(by_sheet: list[list[ParsedSheet]]) -> list[NamedShip]:
    """List each ship once, with its rows in all the sheets."""
    ships: dict[int | str, NamedShip] = {}
    for ship in chain.from_iterable(map(_ships_of_sheet, by_sheet)):
        identity = ship.imo or ship_names.without_content_words(ship.name) or ship.name
        earlier = ships.get(identity, NamedShip(ship.imo, "", 0))
        ships[identity] = NamedShip(ship.imo, earlier.name or ship.name, earlier.row_count + ship.row_count)
    return [ship for ship in ships.values() if ship.imo != ship_names.OTHER_SHIP]


def _ships_of_sheet(results: list[ParsedSheet]) -> list[NamedShip]:
    for parsed in results:
        if parsed.ships:
            return parsed.ships
        if parsed.table and "IMO" in parsed.table.numbers:
            row_counts = parsed.rows["IMO"].value_counts(sort=False)
            if ships := [NamedShip(int(imo), "", rows) for imo, rows in row_counts.items() if 10**6 <= imo < 10**7]:
                return ships
    return []

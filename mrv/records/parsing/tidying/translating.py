"""A company's own columns, units and names, into ours by its mapping."""

from collections.abc import Callable

from mrv.errors import Fault, InputError, quoted
from mrv.law.ports import countries, find_port, plain_name, port_name, search_ports
from mrv.records import schema, units
from mrv.records.formats.limits import MOST_FAULTS
from mrv.records.notation import cells
from mrv.records.notation.numbers import as_ascii
from mrv.records.parsing.mappings import Column
from mrv.records.parsing.tidying.draft import Work
from mrv.records.parsing.tidying.figures import NOT_REPORTED, add, convert
from mrv.records.schema import Table

_NAMING = ("Tank", "Meter", "Source", "Kind", "Survey", "Status", "Purposes_Of_Call")
_PORTS_SUGGESTED = 3


def rename(work: Work, usual: list[str], named: Callable[[str], str], adds_up: Callable[[str], bool]) -> None:
    """`usual` has each column's name without a mapping, and `named` our spelling of a mapping's column."""
    given = {" ".join(head.split()).casefold(): own for head, own in work.mapping.columns.items()}
    mapped = {head: given[head.casefold()] for head in work.cells if head.casefold() in given}
    targets = {head: _target(work, head, own.column, named) for head, own in mapped.items() if own.column}
    taken, names = {target.lower() for target in targets.values()}, dict[str, str]()
    for head, name in zip(work.cells, usual, strict=True):
        if target := targets.get(head):
            if target in names.values() and not adds_up(target):
                raise InputError([_fault(work, head, f"another column is {target} already.")])
            names[head] = f"{target}\0{head}" if target in names.values() else target
            work.sources[names[head]] = head, Column(**mapped[head].model_dump() | {"column": target})
        elif head not in mapped:
            names[head] = f"{head} (unused)" if name.lower() in taken else name
            taken.add(name.lower())
    work.cells = work.cells[list(names)].rename(columns=names)


def _target(work: Work, head: str, column: str, named: Callable[[str], str]) -> str:
    if not (name := named(column)):
        raise InputError([_fault(work, head, f"{quoted(column)} is no column of this table.")])
    return name


def _fault(work: Work, head: str, cause: str) -> Fault:
    sheet = work.reading.sheet
    return Fault(sheet.file, f"in {work.mapping.title}, {cause}", sheet.header_row, head)


def add_constants(work: Work, named: Callable[[str], str]) -> None:
    """Each fills the empty cells of its column."""
    for column, value in work.mapping.constants.items():
        name = _target(work, column, column, named)
        work.put(name, work.cells[name].replace("", value) if name in work.cells else value)


def convert_units(work: Work, unit_of: Callable[[str], str] = units.unit_of) -> None:
    for name, (head, own) in work.sources.items():
        ours, written = unit_of(own.column), units.split_unit(head)[1]
        if units.converts(bare := units.in_words(head)[1], ours):
            written = bare
        try:
            if not own.unit and ours and written not in ("", ours):
                raise ValueError(f"the unit is missing, as {own.column} is in {ours} and this head says {written}.")
            if own.unit:
                convert(work, name, *units.scale(own.unit, ours, own.density_t_m3))
        except ValueError as error:
            raise InputError([_fault(work, head, str(error))]) from None
    for name in [name for name in work.sources if name != work.target(name)]:
        work.put(work.target(name), list(map(add, work.cells[work.target(name)], work.cells.pop(name))))


def naming_columns(table: Table, names: list[str]) -> dict[str, list[str]]:
    """The columns that each of a mapping's lists of names is for."""
    return {
        "ports": [name for name in names if name in table.ports],
        "fuels": [name for name in names if name.lower().endswith(("fuel_type", "_o_type", "o_rob_type"))],
        "events": [name for name in names if name == "Event"],
        "names": [name for name in names if name in _NAMING and name in table.columns],
    }


def translate_names(work: Work, table: Table) -> None:
    for name in (name for name in work.cells if name in (*table.ports, *table.choices)):
        blanks = {text: "" for text in work.distinct(name) if text.lower() in NOT_REPORTED and name in table.ports}
        work.replace(name, {text: as_ascii(text) for text in work.distinct(name) if not text.isascii()} | blanks)
    for kind, names in naming_columns(table, list(work.cells)).items():
        given = {plain_name(text) or text: ours for text, ours in getattr(work.mapping, kind).items()}
        for name in names:
            texts = work.distinct(name)
            found = {text: given[own] for text in texts if (own := plain_name(text) or text) in given}
            # The itinerary matches the names in a log, with the help of its distances and positions.
            if kind == "ports" and work.mapping.columns and table is not schema.LOG:
                for text in [text for text in texts if text not in found and not is_port_code(text)][:MOST_FAULTS]:
                    advice = f'Give it under ports in {work.mapping.title}, or mark it as no port: "-".'
                    work.refuse_column(name, text, f"is no UN/LOCODE.{_suggestion(text)} {advice}")
            work.replace(name, {text: "" if ours == "-" else ours for text, ours in found.items()})


def is_port_code(text: str) -> bool:
    """Among names, BREST is the port in France and no town in Brazil."""
    code = "".join(text.split()).upper()
    if len(code) == 2 or text[2:3] == " ":
        return code[:2] in countries() and len(code) in (2, 5)
    return len(code) == 5 and bool(find_port(code)) and set(cells.ports_named(text)) <= {code}


def _suggestion(text: str) -> str:
    found = (cells.ports_named(text) or search_ports(text))[:_PORTS_SUGGESTED]
    return f" It may be {' or '.join(f'{code} {port_name(code)}' for code in found)}." * bool(found)

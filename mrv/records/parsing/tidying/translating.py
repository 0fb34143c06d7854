"""A company's own columns, units and names, into ours by its mapping."""

from collections.abc import Callable

from mrv.errors import quoted
from mrv.law.port_names import ports_named
from mrv.law.ports import countries, find_port, plain_name, port_name, search_ports
from mrv.records import schema, units
from mrv.records.formats.limits import MOST_FAULTS
from mrv.records.log.events import TOTAL, event_name
from mrv.records.notation.numbers import as_ascii
from mrv.records.parsing.mappings import mapping_key
from mrv.records.parsing.tidying import amounts
from mrv.records.parsing.tidying.draft import MappedColumn, SheetDraft
from mrv.records.parsing.tidying.figures import NOT_REPORTED, add_cells, convert_column
from mrv.records.schema import Table

_COLUMNS_OF_NAMES = ("Tank", "Meter", "Source", "Kind", "Survey", "Status", "Purposes_Of_Call", "Operation")
_USUAL_EVENTS = ("Arrival", "Departure", "Noon", "EOSP", "BOSP", "At berth")
_PORTS_SUGGESTED, _NEW_WORDS_NAMED = 3, 8


def rename(
    draft: SheetDraft, usual_names: list[str], our_spelling: Callable[[str], str], adds_up: Callable[[str], bool]
) -> None:
    """Give each column the name that the mapping has for it, or else its usual name."""
    settings_by_key = {mapping_key(head): settings for head, settings in draft.mapping.columns.items()}
    mapped, left_out = {}, set()
    for head in draft.cells:
        settings = settings_by_key.get(head.casefold())
        if settings and settings.column:
            target = _target(draft, head, settings.column, our_spelling)
            mapped[head] = MappedColumn(head, target, settings.unit, settings.density_t_m3)
        elif settings:
            left_out.add(head)
    taken = {column.target.lower() for column in mapped.values()}
    names: dict[str, str] = {}
    for head, usual_name in zip(draft.cells, usual_names, strict=True):
        if head in mapped:
            name = mapped[head].target
            if name in names.values():
                if not adds_up(name):
                    raise draft.mapping_error(head, f"another column is {name} already.")
                name = f"{name}\0{head}"  # It keeps a name of its own until it is added to the first.
            names[head] = name
            draft.mapped[name] = mapped[head]
        elif head not in left_out:
            names[head] = f"{head} (unused)" if usual_name.lower() in taken else usual_name
            taken.add(usual_name.lower())
    draft.cells = draft.cells[list(names)].rename(columns=names)


def _target(draft: SheetDraft, head: str, column: str, our_spelling: Callable[[str], str]) -> str:
    name = our_spelling(column)
    if not name:
        raise draft.mapping_error(head, f"{quoted(column)} is not a column of this table.")
    return name


def add_constants(draft: SheetDraft, our_spelling: Callable[[str], str]) -> None:
    """Fill the empty cells of each column for which the mapping has a constant."""
    for column, value in draft.mapping.constants.items():
        name = _target(draft, column, column, our_spelling)
        draft.put(name, draft.cells[name].replace("", value) if name in draft.cells else value)


def convert_units(draft: SheetDraft, unit_of: Callable[[str], str] = units.unit_of) -> None:
    """Convert each mapped column to our unit, and then add up those that go to the same column of ours."""
    for name in dict.fromkeys((*draft.factors.values(), *draft.mapped, *draft.cell_units)):
        our_unit = unit_of(draft.target(name))
        if amounts.depends_on_its_row(draft, name):
            amounts.convert_rows(draft, name, our_unit)
            continue
        column = draft.mapped[name]
        if column.unit:
            try:
                convert_column(draft, name, *units.scale(column.unit, our_unit, column.density_t_m3))
            except ValueError as error:
                raise draft.mapping_error(column.head, str(error)) from None
            continue
        unit = _unit_in_head(column.head, our_unit)
        if our_unit and unit not in ("", our_unit):
            cause = f"the unit is missing, as {column.target} is in {our_unit} and this head says {unit}."
            raise draft.mapping_error(column.head, cause)
    amounts.drop_factor_columns(draft)
    for name, column in draft.mapped.items():
        if name != column.target:
            draft.put(column.target, list(map(add_cells, draft.cells[column.target], draft.cells.pop(name))))


def _unit_in_head(head: str, our_unit: str) -> str:
    """Take a last word with no brackets for a unit only if it converts to ours."""
    _, unit = units.in_words(head)
    return unit if units.converts(unit, our_unit) else units.split_unit(head)[1]


def naming_columns(table: Table, names: list[str]) -> dict[str, list[str]]:
    """Return the columns that each of a mapping's lists of names is for."""
    return {
        "ports": [name for name in names if name in table.ports],
        "fuels": [name for name in names if name.lower().endswith(("fuel_type", "_o_type", "o_rob_type"))],
        "events": [name for name in names if name == "Event"],
        "names": [name for name in names if name in _COLUMNS_OF_NAMES and name in (*table.columns, "Operation")],
    }


def translate_names(draft: SheetDraft, table: Table) -> None:
    """Replace the company's names of ports, fuels, events and equipment with those that its mapping gives."""
    for name in list(draft.cells):
        if name in table.ports:
            draft.replace(name, {text: "" for text in draft.distinct(name) if text.lower() in NOT_REPORTED})
        if name in table.ports or name in table.choices:
            draft.replace(name, {text: as_ascii(text) for text in draft.distinct(name) if not text.isascii()})
    for kind, names in naming_columns(table, list(draft.cells)).items():
        our_names = {_name_key(text): ours for text, ours in getattr(draft.mapping, kind).items()}
        for name in names:
            translations, untranslated = {}, []
            for text in draft.distinct(name):
                ours = our_names.get(_name_key(text))
                if ours is None:
                    untranslated.append(text)
                else:
                    translations[text] = "" if ours == "-" else ours
            # The itinerary matches the names in a log, with the help of its distances and positions.
            if kind == "ports" and draft.mapping.columns and table is not schema.LOG:
                _refuse_port_names(draft, name, untranslated)
            elif kind in ("ports", "events") and our_names:
                _note_new_words(draft, name, kind, untranslated)
            draft.replace(name, translations)


def _note_new_words(draft: SheetDraft, name: str, kind: str, texts: list[str]) -> None:
    if kind == "ports":
        new, how = [text for text in texts if not is_port_code(text)], "found by their names, distances and positions"
    else:
        new = [text for text in texts if not TOTAL.fullmatch(text) and event_name(text) not in _USUAL_EVENTS]
        how = "read as they are written"
    if new:
        listed = ", ".join(map(quoted, new[:_NEW_WORDS_NAMED])) + " and more" * (len(new) > _NEW_WORDS_NAMED)
        draft.parsed.note(f"These {kind} are not in {draft.mapping.title}: {listed}. They are {how}.", f"new in {name}")


def _name_key(text: str) -> str:
    return plain_name(text) or text


def _refuse_port_names(draft: SheetDraft, name: str, texts: list[str]) -> None:
    port_names = [text for text in texts if not is_port_code(text)]
    for text in port_names[:MOST_FAULTS]:
        cause = "is not a UN/LOCODE."
        codes = (ports_named(text) or search_ports(text))[:_PORTS_SUGGESTED]
        if codes:
            cause += f" It may be {' or '.join(f'{port_name(code)} ({code})' for code in codes)}."
        advice = f'Give its code under ports in {draft.mapping.title}, or "-" if it is not a port.'
        draft.refuse_column(name, text, f"{cause} {advice}")


def is_port_code(text: str) -> bool:
    """Tell a code from a name. Among names, BREST is the port in France, and not the code of a town in Brazil."""
    code = "".join(text.split()).upper()
    if len(code) == 2 or text[2:3] == " ":
        return code[:2] in countries() and len(code) in (2, 5)
    return len(code) == 5 and bool(find_port(code)) and set(ports_named(text)) <= {code}

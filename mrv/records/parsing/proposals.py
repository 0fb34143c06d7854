"""A first mapping for a company's sheet, from its heads. It is only a proposal: a person confirms it."""

import re
from collections.abc import Iterator
from pathlib import PurePath

from mrv.law.port_names import ports_named
from mrv.records import schema, units
from mrv.records.formats.sheets import Sheet
from mrv.records.fuels import Fuels
from mrv.records.log.events import TOTAL, event_name, resembled
from mrv.records.parsing.heads import likely_fuel_column, unique_heads
from mrv.records.parsing.layouts import MOST_HEADER_ROWS, has_records, stacked_headers_within, turned_sheets
from mrv.records.parsing.mappings import Column, Mapping
from mrv.records.parsing.parsed_sheet import ParsedSheet
from mrv.records.parsing.tables import is_quantity
from mrv.records.parsing.tidying.draft import SheetDraft
from mrv.records.parsing.tidying.steps import open_draft, target_named
from mrv.records.parsing.tidying.translating import is_port_code, naming_columns
from mrv.records.parsing.tidying.zones import UTC_OFFSET
from mrv.records.parsing.unused_columns import USUAL_CONSUMPTION_COLUMNS, USUAL_FUELS
from mrv.records.schema import Table

MOST_NAMES = 300  # of a kind, for one person to go through
_CLOCK = (
    r"((report|delivery|bunker) )?(dated?|day|datum|date time|timestamp)( (utc|gmt|lt|local))?",
    r"((report|local) )?time( (utc|gmt|lt|local))?",
)
_WORDS = {
    "IMO": r"imo( n(o|r|umber))?",
    UTC_OFFSET: r"(utc |gmt )?offset|time ?zone|tz",
    "Event": r"event( type| name)?|report( type)?|type of report|operation|activity",
    "Voyage_From": r"from( port)?|(last|departure|dep|previous) port|origin",
    "Voyage_To": r"to( port)?|(next|arrival|arr) port|destination",
    "Voyage_Number": r"voy(age)?( n(o|r|umber))?",
    "Distance": r"((obs(erved)?|gps|sailed) )?(dist(ance)?|miles)( (run|sailed|obs(erved)?|over ground|og))?",
    "Time_Elapsed_Sailing": r"steam(ing)?( time| hours| hrs)?",
    "Time_Elapsed_Anchoring": r"anchor(ing|age)? (time|hours|hrs)",
    "Cargo_Mt": r"cargo ?(carried|on board|weight|qty|quantity|mass)?",
    "Cargo_Total_TEU": r"teus?",
    "Passengers": r"pax",
    "Latitude": r"lat",
    "Longitude": r"long?",
    "Draft_Actual_Fore": r"(draft|draught) (f|for|fore|fwd|forward)",
    "Draft_Actual_Aft": r"(draft|draught) (a|aft)",
    "Average_Speed_GPS": r"((avg|average|obs) )?speed|sog",
    "Average_Speed_Through_Water": r"stw|log speed",
    "Average_Propeller_Speed": r"((avg|average|m e|me) )?rpm",
    "Wind_Force_Bft": r"wind( force)?( bft)?|beaufort|bft",
    "Swell_Force": r"swell( height)?",
    "BDN_Number": r"(bdn|bdr|delivery note)( n(o|r|umber))?",
    "Fuel_Type": r"fuel|product",
    "Mass": r"(quantity|qty|weight)( delivered| received)?|delivered|received",
    "Density_At_15dg": r"dens(ity)?( at)?( 15( ?c)?)?",
    "Sulphur_Content": r"sul(ph|f)ur",
    "Bunker_Port": r"port",
    "Tank": r"tank (name|id|no)",
    "Sounding_cm": r"sounding|level",
    "Ullage_cm": r"ullage",
    "Trim_m": r"trim",
    "List_deg": r"list|heel",
    "Temperature_C": r"temp(erature)?",
    "Meter": r"flow ?meter|meter (name|id|no)",
    "Reading": r"counter|totali[sz]er|meter reading",
    "Remarks": r"remark|comments?|notes?",
}


_ONLY_IN_TABLE = {"Voyage_Number": schema.LOG, "Bunker_Port": schema.BUNKERS}


def likely_header(sheet: Sheet) -> Sheet:
    """Find the header as a person would see it: in one row, in several, or down the side."""
    upright = _upright_header(sheet)
    if _looks_like_a_table(upright):
        return upright
    for turned in map(_upright_header, turned_sheets(sheet)):
        if _looks_like_a_table(turned):
            return turned
    return upright


def _upright_header(sheet: Sheet) -> Sheet:
    """Take the first row with about as many words as any, and add the rows beside it that tell its columns apart."""
    candidates = list(sheet.header_candidates())
    most_words = max((_word_count(candidate.header) for candidate in candidates), default=0)
    wordy = [candidate for candidate in candidates if _word_count(candidate.header) >= 0.8 * most_words]
    one_row = wordy[0] if wordy else sheet
    choices = [one_row]
    for stacked in stacked_headers_within(one_row, one_row.header_row + MOST_HEADER_ROWS - 1):
        if stacked.header_row - stacked.header_height < one_row.header_row <= stacked.header_row:
            choices.append(stacked)
    return max(choices, key=lambda choice: len(set(choice.header) - {""}))


def _looks_like_a_table(sheet: Sheet) -> bool:
    """Say whether the header is a row of words, with the head of a date among them and records under them."""
    heads = list(filter(None, sheet.header))
    has_date = any(re.fullmatch(_CLOCK[0], units.in_words(head)[0]) for head in heads)
    return has_date and _word_count(heads) * 2 > len(heads) and has_records(sheet)


def _word_count(texts: list[str]) -> int:
    return sum(1 for text in texts if re.match(r"[^\W\d]", text))


def targets(table: Table, fuels: Fuels) -> list[str]:
    """List the usual columns that a mapping may name for this table."""
    names = [*table.columns, *_head_patterns(table, fuels)]
    if table is schema.LOG:
        names += [f"{fuel}_ROB" for fuel in USUAL_FUELS]
        names += [*USUAL_CONSUMPTION_COLUMNS, *schema.OBSERVED, *schema.STATE_COLUMNS]
    return sorted(set(names))


def _head_patterns(table: Table, fuels: Fuels) -> dict[str, str]:
    """Return, for the table's columns, the words by which companies head them."""
    patterns = dict(zip(table.clock, _CLOCK, strict=False))
    for name, pattern in _WORDS.items():
        if _ONLY_IN_TABLE.get(name, table) is table and target_named(name, table, fuels):
            patterns[name] = pattern
    return patterns


def proposed_columns(sheet: Sheet, table: Table, fuels: Fuels) -> dict[str, Column]:
    patterns = _head_patterns(table, fuels)
    columns: dict[str, Column] = {}
    taken = set()
    for head in unique_heads(sheet.header):
        name = _likely_column(head, table, fuels, patterns)
        adds_up = is_quantity(table, name, fuels) and ("Consumption" in name or name.endswith("_ROB"))
        if name and (adds_up or name not in taken):
            _, unit = units.in_words(head)
            needs_converting = units.unit_of(name) not in ("", unit)
            columns[head] = Column(column=name, unit=unit if needs_converting else "")
            taken.add(name)
    return columns


def _likely_column(head: str, table: Table, fuels: Fuels, patterns: dict[str, str]) -> str:
    if name := target_named(units.split_unit(head)[0], table, fuels):
        return name
    words, _ = units.in_words(head)
    for name, pattern in patterns.items():
        if re.fullmatch(pattern, words):
            return name
    return likely_fuel_column(head, fuels) if table is schema.LOG else ""


def propose(sheet: Sheet, fuels: Fuels, table: Table | None = None) -> Mapping:
    """Propose a mapping for a sheet from its header on. With no table, take the one that most heads fit."""
    tables = [table] if table else schema.TABLES
    columns_by_table = {candidate.name: proposed_columns(sheet, candidate, fuels) for candidate in tables}
    best = max(columns_by_table, key=lambda name: len(columns_by_table[name]))
    name = PurePath(sheet.file.partition(" [")[0]).stem[:100]
    mapping = Mapping.model_construct(name=name, table=best, columns=columns_by_table[best])
    translations = {}
    for kind, names in names_to_map(open_draft(ParsedSheet(sheet), mapping), fuels).items():
        translations[kind] = {text: ours for text, ours in names.items() if ours}
    return mapping.model_copy(update=translations)


def names_to_map(draft: SheetDraft, fuels: Fuels) -> dict[str, dict[str, str]]:
    """Return the sheet's names that are not ours, by their kind. Each has our name for it, or "" if in doubt."""
    heads = {column.column: head for head, column in draft.mapping.columns.items() if head in draft.cells}
    names_by_kind = {}
    for kind, columns in naming_columns(schema.BY_NAME[draft.mapping.table], list(heads)).items():
        texts: set[str] = set()
        for column in columns:
            texts.update(draft.distinct(heads[column]))
        names_by_kind[kind] = dict(_foreign_names(kind, texts, fuels))
    return names_by_kind


def _foreign_names(kind: str, texts: set[str], fuels: Fuels) -> Iterator[tuple[str, str]]:
    for text in sorted(texts)[:MOST_NAMES]:
        if kind == "ports" and not is_port_code(text):
            codes = ports_named(text)
            yield text, codes[0] if len(codes) == 1 else ""
        elif kind == "events" and not TOTAL.fullmatch(text) and event_name(text) not in ("Arrival", "Departure"):
            yield text, resembled(text) if len(text.split()) == 1 else ""
        elif kind == "names" or (kind == "fuels" and not fuels.code(text)):
            yield text, ""

"""A first mapping for a company's sheet, from its heads. It is only a proposal: a person confirms it."""

import re
from collections.abc import Iterator
from pathlib import PurePath

from mrv.records import schema, units
from mrv.records.formats.sheets import Sheet
from mrv.records.fuels import Fuels
from mrv.records.log.events import TOTAL, event_name, resembled
from mrv.records.notation import cells
from mrv.records.parsing.heads import likely_fuel_column, unique
from mrv.records.parsing.layouts import MOST_HEADER_ROWS, has_records, stacked_headers_within, turned_sheets
from mrv.records.parsing.mappings import Column, Mapping
from mrv.records.parsing.reader import Reading
from mrv.records.parsing.tables import is_quantity
from mrv.records.parsing.tidying.clocks import UTC_OFFSET
from mrv.records.parsing.tidying.draft import Work
from mrv.records.parsing.tidying.steps import opened, target_named
from mrv.records.parsing.tidying.translating import is_port_code, naming_columns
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


def likely_header(sheet: Sheet) -> Sheet:
    """The header as a person would see it: in one row, in several, or down the side."""
    upright = _upright_header(sheet)
    for turned in map(_upright_header, turned_sheets(sheet)):
        if _names_a_date(turned) and has_records(turned) and not (_names_a_date(upright) and has_records(upright)):
            return turned
    return upright


def _upright_header(sheet: Sheet) -> Sheet:
    """The first row with about as many words as any, and the rows beside it that give its columns their own heads."""
    counted = [(_word_count(beginning.header), beginning) for beginning in sheet.header_candidates()]
    most = max((words for words, _ in counted), default=0)
    row = next((beginning for words, beginning in counted if words >= 0.8 * most), sheet)
    stacks = [
        stacked
        for stacked in stacked_headers_within(row, row.header_row + MOST_HEADER_ROWS - 1)
        if stacked.header_row - stacked.header_height < row.header_row <= stacked.header_row
    ]
    return max([row, *stacks], key=lambda candidate: len(set(candidate.header) - {""}))


def _names_a_date(sheet: Sheet) -> bool:
    """Whether this is a row of words, one of which is the head of a date."""
    heads = list(filter(None, sheet.header))
    has_date = any(re.fullmatch(_CLOCK[0], units.in_words(head)[0]) for head in heads)
    return has_date and _word_count(heads) * 2 > len(heads)


def _word_count(texts: list[str]) -> int:
    return sum(bool(re.match(r"[^\W\d]", text)) for text in texts)


def targets(table: Table, fuels: Fuels) -> list[str]:
    """The usual columns that a mapping may name for this table."""
    names = [*table.columns, *(name for name in _WORDS if _fits(name, table, fuels))]
    if table is schema.LOG:
        usual = ("HFO", "LFO", "MGO", "MDO", "LNG")
        names += [f"{user}_Consumption_{fuel}" for user in ("ME", "AE", "Boiler") for fuel in usual]
        names += [*(f"{fuel}_ROB" for fuel in usual), *schema.OBSERVED, *schema.STATE_COLUMNS]
    return sorted(set(names))


def _fits(name: str, table: Table, fuels: Fuels) -> bool:
    own = {"Voyage_Number": schema.LOG, "Bunker_Port": schema.BUNKERS}.get(name, table)
    return own is table and bool(target_named(name, table, fuels))


def proposed_columns(sheet: Sheet, table: Table, fuels: Fuels) -> dict[str, Column]:
    words = dict(zip(table.clock, _CLOCK, strict=False)) | {n: w for n, w in _WORDS.items() if _fits(n, table, fuels)}
    columns: dict[str, Column] = {}
    for head in unique(sheet.header):
        stem, (plain, unit) = units.split_unit(head)[0], units.in_words(head)
        name = (
            target_named(stem, table, fuels)
            or next((name for name, pattern in words.items() if re.fullmatch(pattern, plain)), "")
            or (likely_fuel_column(head, fuels) if table is schema.LOG else "")
        )
        adds_up = is_quantity(table, name, fuels) and ("Consumption" in name or name.endswith("_ROB"))
        if name and (adds_up or name not in {own.column for own in columns.values()}):
            columns[head] = Column(column=name, unit=unit if units.unit_of(name) not in ("", unit) else "")
    return columns


def propose(sheet: Sheet, fuels: Fuels, table: Table | None = None) -> Mapping:
    """For a sheet from its header on. With no table given, the one that most of its heads fit."""
    found = {own.name: proposed_columns(sheet, own, fuels) for own in ([table] if table else schema.TABLES)}
    best = max(found, key=lambda name: len(found[name]))
    name = PurePath(sheet.file.partition(" [")[0]).stem[:100]
    mapping = Mapping.model_construct(name=name, table=best, columns=found[best])
    names = names_to_map(opened(Reading(sheet), mapping), fuels)
    known = {kind: {text: ours for text, ours in own.items() if ours} for kind, own in names.items()}
    return mapping.model_copy(update=known)


def names_to_map(work: Work, fuels: Fuels) -> dict[str, dict[str, str]]:
    """By kind, the sheet's names that are not ours, each with the one that it can only be."""
    columns = {own.column: head for head, own in work.mapping.columns.items() if head in work.cells}
    kinds = naming_columns(schema.BY_NAME[work.mapping.table], list(columns))
    return {
        kind: dict(_names(kind, {text for name in names for text in work.distinct(columns[name])}, fuels))
        for kind, names in kinds.items()
    }


def _names(kind: str, texts: set[str], fuels: Fuels) -> Iterator[tuple[str, str]]:
    for text in sorted(texts)[:MOST_NAMES]:
        if kind == "ports" and not is_port_code(text):
            found = cells.ports_named(text)
            yield text, found[0] if len(found) == 1 else ""
        elif kind == "events" and not TOTAL.fullmatch(text) and event_name(text) not in ("Arrival", "Departure"):
            yield text, resembled(text) if len(text.split()) == 1 else ""
        elif kind == "names" or (kind == "fuels" and not fuels.code(text)):
            yield text, ""

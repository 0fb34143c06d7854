"""The files.toml that is proposed for some files, and what the user must know about it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from mrv.errors import Fault, gathering, printable
from mrv.findings import catalogue
from mrv.records import schema
from mrv.records.formats.sheets import Sheet
from mrv.records.fuels import Fuels
from mrv.records.parsing.forms import form_in
from mrv.records.parsing.headers import is_complete, locate_header
from mrv.records.parsing.heads import unique_heads
from mrv.records.parsing.mappings import Mappings, mapping_key, mappings_text
from mrv.records.parsing.proposals import Proposal, likely_header, proposal_for
from mrv.records.parsing.reader import Reader, workbook_imo
from mrv.records.parsing.shapes.targets import shape_target
from mrv.records.parsing.tank_sheets import as_tank_table
from mrv.records.schema import Table

_MOST_FAULTS_SHOWN = 5


@dataclass
class ProposedSettings:
    text: str = ""  # files.toml, with the messages on each mapping as comments above it
    messages: list[str] = field(default_factory=list)  # each begins with its file


def proposed_settings(sheets: Sequence[Sheet], fuels: Fuels, imo: int | None = None) -> ProposedSettings:
    """Propose one mapping for each kind of sheet. Raise InputError if a sheet cannot be cut into cells."""
    result = ProposedSettings()
    pairs_by_heads: dict[frozenset[str], list[tuple[Sheet, Sheet]]] = {}
    for sheet in sheets:
        if reason := _why_no_mapping(sheet, fuels):
            result.messages.append(f"{sheet.file}: {reason}")
            continue
        from_header = form_in(sheet) or likely_header(sheet)
        heads = frozenset(map(mapping_key, unique_heads(from_header.header)))
        pairs_by_heads.setdefault(heads, []).append((sheet, from_header))
    names: list[str] = []
    texts = []
    for pairs in pairs_by_heads.values():
        alike = [sheet for sheet, _ in pairs]
        proposal = proposal_for([from_header for _, from_header in pairs], fuels, siblings=sheets)
        place = alike[0].file if len(alike) == 1 else f"{alike[0].file} and {len(alike) - 1} more"
        messages = [*proposal.questions, *map(str, proposal.left_out)]
        if table := _table_as_it_stands(alike, proposal, fuels):
            messages = [f"This is read as it stands, as the table {table.name}, and needs no mapping."]
            messages += map(str, proposal.left_out)
        elif _has_records(proposal):
            proposal.mapping = proposal.mapping.model_copy(update={"name": _new_name(proposal.mapping.name, names)})
            mappings = Mappings.model_construct(mappings=(proposal.mapping,))
            messages = [*_refusals(alike, Reader(fuels, imo, mappings=mappings)), *messages]
            comments = "".join(f"# {_in_one_line(message)}\n" for message in messages)
            texts.append(comments + mappings_text(mappings))
            messages = [*(f"In doubt: {doubt}" for doubt in proposal.mapping.doubts), *messages]
        else:
            messages.insert(0, "No mapping is proposed, because no dated records were found.")
        result.messages += [f"{place}: {message}" for message in messages]
    result.text = "\n".join(texts)
    return result


def _why_no_mapping(sheet: Sheet, fuels: Fuels) -> str:
    if workbook_imo(sheet) or not any(sheet.header_candidates()):
        return "This has no columns to map."
    from_header, table = locate_header(sheet, fuels)
    if not (table and is_complete(from_header, table)) and as_tank_table(sheet):
        return "This is a tank's table. Name it in ship.toml."
    return ""


def _table_as_it_stands(sheets: list[Sheet], proposal: Proposal, fuels: Fuels) -> Table | None:
    """Return the sheets' table if they are in our own form, so that the proposal would add nothing."""
    mapping = proposal.mapping
    from_header, table = locate_header(sheets[0], fuels)
    if not table or not is_complete(from_header, table) or mapping.layout or mapping.skip_rows or mapping.ship_in:
        return None
    if any(shape_target(column.column, table, fuels) for column in mapping.columns.values()):
        return None
    faults: list[Fault] = []
    for sheet in sheets:
        with gathering(faults):
            for parsed in Reader(fuels).read(sheet):
                faults += parsed.faults
                if any(finding.check == catalogue.UNKNOWN_COLUMN for finding in parsed.findings):
                    return None
    return None if faults else table


def _has_records(proposal: Proposal) -> bool:
    names = [column.column for column in proposal.mapping.columns.values() if column.column]
    return len(names) > 1 and schema.BY_NAME[proposal.mapping.table].clock[0] in names


def _new_name(name: str, taken: list[str]) -> str:
    count = taken.count(name)
    taken.append(name)
    return f"{name} ({count + 1})" if count else name


def _refusals(sheets: list[Sheet], reader: Reader) -> Iterator[str]:
    """Read the sheets with the proposal, so that the user learns now what the reader will ask for."""
    faults: list[Fault] = []
    for sheet in sheets:
        with gathering(faults):
            for parsed in reader.read(sheet):
                faults += parsed.faults
    for fault in faults[:_MOST_FAULTS_SHOWN]:
        yield f"To settle first: {fault}"
    if len(faults) > _MOST_FAULTS_SHOWN:
        yield f"There are {len(faults) - _MOST_FAULTS_SHOWN} more faults."


def _in_one_line(message: str) -> str:
    """A head with a line end must not end its comment, and become a setting."""
    return " ".join(printable(message).split())

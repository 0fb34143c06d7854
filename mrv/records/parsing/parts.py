"""Which tables a sheet holds, and how each is read. A daily log often has the deliveries in further columns."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from mrv.errors import InputError
from mrv.records import schema, units
from mrv.records.formats.sheets import Sheet
from mrv.records.fuels import Fuels
from mrv.records.parsing.headers import complete_tables, is_complete, located
from mrv.records.parsing.heads import column_named, unique
from mrv.records.parsing.mappings import Mapping, Mappings
from mrv.records.schema import Table


@dataclass(frozen=True)
class Part:
    sheet: Sheet  # from its header on
    table: Table | None
    mapping: Mapping | None = None
    # In a sheet of several tables: the heads that only this one reads, and those that only the others read.
    own_heads: frozenset[str] = frozenset()
    other_heads: frozenset[str] = frozenset()

    @property
    def is_mapped(self) -> bool:
        return bool(self.mapping and self.mapping.columns)

    def columns(self, fuels: Fuels) -> dict[str, str]:
        """Our column for each head that is read: by the mapping, or else by its name. The heads are in lower case."""
        if self.table is None:
            return {}
        stems = {head.casefold(): units.split_unit(head)[0] for head in unique(self.sheet.header)}
        named = {head: column_named(stem, self.table, fuels) for head, stem in stems.items()}
        named |= self.mapping.targets if self.mapping else {}
        return {head: column for head, column in named.items() if column}


def main_part(sheet: Sheet, fuels: Fuels, mappings: Mappings, saved: Mappings) -> Part:
    """`saved` are a company's mappings, for sheets that are no whole table as they stand."""
    found, mapping = mappings.find(sheet)
    if mapping and (mapping.columns or mapping.skip):
        return Part(found, schema.BY_NAME.get(mapping.table), mapping)
    found, table = located(found, fuels)
    if mapping and mapping.table:
        return Part(found, schema.BY_NAME.get(mapping.table), mapping)
    if not (table and is_complete(found, table)):
        mapped, saved_mapping = saved.find(sheet)
        if saved_mapping:
            return Part(mapped, schema.BY_NAME.get(saved_mapping.table), saved_mapping)
    return Part(found, table, mapping)


def all_parts(sheet: Sheet, fuels: Fuels, mappings: Mappings, saved: Mappings) -> list[Part]:
    """The main part comes first. Raises InputError if a mapping has lost one of its columns."""
    parts = [main_part(sheet, fuels, mappings, saved)]
    if parts[0].table is None or (parts[0].mapping and parts[0].mapping.skip):
        return parts
    replaced = {mapping.name for mapping in mappings.mappings}
    standing = (*mappings.mappings, *(mapping for mapping in saved.mappings if mapping.name not in replaced))
    for fit in Mappings.model_construct(mappings=standing).fits(sheet):
        part = Part(fit.sheet, schema.BY_NAME.get(fit.mapping.table), fit.mapping)
        taken_heads = {head for taken in parts for head in taken.columns(fuels)}
        new_heads = {head for head, column in fit.mapping.targets.items() if column} - taken_heads
        if not new_heads or fit.mapping.skip or not _may_join(part, parts):
            continue
        if not fit.lacking:
            parts.append(part)
        elif parts[0].is_mapped and len(fit.lacking) * 2 <= len(new_heads):
            raise InputError(fit.faults())
    parts += _unmapped_parts(parts, fuels)
    return parts if len(parts) == 1 else [_among(part, parts, fuels) for part in parts]


def _may_join(part: Part, parts: list[Part]) -> bool:
    """Two mappings to one table are rivals, unless their constants make each that of another fuel or tank."""
    if part.table is None or part.mapping is None:
        return False
    return all(
        part.table is not schema.LOG and taken.mapping and taken.mapping.constants != part.mapping.constants
        for taken in parts
        if taken.table is part.table
    )


def _unmapped_parts(parts: list[Part], fuels: Fuels) -> Iterator[Part]:
    """The further tables that have all their columns under our own names."""
    main = parts[0]
    taken_heads = {head for part in parts for head in part.columns(fuels)} if main.is_mapped else set()
    for table in complete_tables(main.sheet):
        if not any(part.table is table for part in parts):
            part = Part(main.sheet, table, None if main.is_mapped else main.mapping)
            if any(head not in taken_heads and name in table.marks for head, name in part.columns(fuels).items()):
                yield part


def _among(part: Part, parts: list[Part], fuels: Fuels) -> Part:
    heads = frozenset(part.columns(fuels))
    others = frozenset(head for other in parts if other is not part for head in other.columns(fuels))
    return replace(part, own_heads=heads - others, other_heads=others - heads)

"""The columns with figures that a mapping does not read."""

from dataclasses import dataclass, replace

from mrv.errors import quoted
from mrv.records import schema
from mrv.records.fuels import Fuels
from mrv.records.parsing.column_sums import sum_text
from mrv.records.parsing.fuel_heads import fuel_head
from mrv.records.parsing.mappings import Mapping, mapping_key
from mrv.records.parsing.proposing.fuel import fuel_figures
from mrv.records.parsing.proposing.values import Values
from mrv.records.parsing.tidying.steps import target_named
from mrv.records.parsing.unread_fuel import FuelFigures, why_it_is_counted


@dataclass(frozen=True)
class LeftOut:
    head: str
    sum: str
    may_be_fuel: bool = False  # It looks like fuel that is not counted, so only the user may leave it out.
    reason: str = ""  # why a column of fuel is not needed

    def __str__(self) -> str:
        text = f"{quoted(self.head)} is left out. Its sum is {self.sum}."
        if self.may_be_fuel:
            return f'{text} It looks like fuel. Map it, or write {quoted(self.head)} = "" if it must not count.'
        return f"{text} {self.reason}".strip()


def left_out_columns(values: Values, mapping: Mapping, fuels: Fuels) -> list[LeftOut]:
    table, targets = schema.BY_NAME[mapping.table], mapping.targets
    helpers: set[str] = set()
    for settings in mapping.columns.values():
        helpers.update((settings.hours, settings.density, settings.temperature))

    def target_of(head: str) -> str:
        return targets.get(mapping_key(head), target_named(head, table, fuels))

    counted, unread = [], {}
    for column in fuel_figures(values, fuels) if table is schema.LOG else ():
        meaning = fuel_head(target_of(column.head), fuels)
        if meaning:
            meaning = replace(meaning, unit=column.meaning.unit, per=column.meaning.per)
            counted.append(FuelFigures(column.head, meaning, column.values))
        else:
            unread[column.head] = column
    left_out = []
    for head in values.heads:
        if target_of(head) or head in helpers or not values.has_figures(head):
            continue
        may_be_fuel, reason = False, ""
        if head in unread and unread[head].amounts.any() and mapping_key(head) not in targets:
            reason = why_it_is_counted(unread[head], counted, list(unread.values()))
            may_be_fuel = not reason
        left_out.append(LeftOut(head, sum_text(values.figures(head)), may_be_fuel, reason))
    return left_out

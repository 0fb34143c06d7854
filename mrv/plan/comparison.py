"""What differs between two states of a plan, by table and field."""

from dataclasses import dataclass, replace

from mrv.blocks import NOT_GIVEN
from mrv.plan.edition import Edition
from mrv.plan.parts import plan_tables, table_order
from mrv.plan.table import REVISION_RECORD


@dataclass(frozen=True)
class PlanField:
    """One cell of the plan's tables."""

    table: str
    subject: str
    row: str
    head: str  # empty in a list of names and values
    follows_sources: bool

    @property
    def name(self) -> str:
        return f"{self.row}: {self.head}" if self.head else self.row


@dataclass(frozen=True)
class Difference:
    table: str
    subject: str
    field: str
    before: str  # empty where there was nothing
    after: str


def compare(earlier: Edition, later: Edition) -> list[Difference]:
    differences = []
    for field, (before, after) in changed_fields(earlier, later).items():
        differences.append(Difference(field.table, field.subject, field.name, before, after))
    return differences


def changed_fields(earlier: Edition, later: Edition) -> dict[PlanField, tuple[str, str]]:
    """Return the text before and after for each field that differs, in the order of the tables."""
    # Both are read under one day's law, because a change in the law is not a change in the plan.
    old = _filled_fields(replace(earlier, day=later.day))
    new = _filled_fields(later)
    changes = {}
    for field in sorted(new | old, key=lambda field: table_order(field.table)):
        if old.get(field) != new.get(field):
            changes[field] = old.get(field, ""), new.get(field, "")
    return changes


def _filled_fields(edition: Edition) -> dict[PlanField, str]:
    texts = {}
    for table in plan_tables(edition):
        if table.number == REVISION_RECORD:
            continue
        heads = table.heads[table.key_columns :] or [""]
        for row in table.rows:
            row_name = ", ".join(map(str, row[: table.key_columns]))
            for head, cell in zip(heads, row[table.key_columns :], strict=True):
                if cell and cell != NOT_GIVEN:
                    texts[PlanField(table.number, table.subject, row_name, head, table.follows_sources)] = str(cell)
    return texts

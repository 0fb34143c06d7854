"""A table of the plan, and the place in the set-up that fills it."""

from collections.abc import Sequence
from dataclasses import dataclass

from mrv.blocks import NOT_GIVEN, Block, Cell
from mrv.plan.edition import Edition
from mrv.plan.texts import LABELS, Topic

DRAFT = "Draft, not yet confirmed"
STATUS_LABEL = "Status"
REVISION_RECORD = "A"  # the number of the tables that list the plan's versions


@dataclass(frozen=True)
class SetupField:
    """The part of the set-up where the user fills in a table of the plan."""

    section: str  # a table of ship.toml; "particulars" for its top level, and "cargo" for that half of [plan]
    item: str = ""  # a source, tank, meter or procedure; empty for one that is still to be added
    field: str = ""

    @property
    def setting(self) -> str:
        """Return its path in ship.toml."""
        table = {"particulars": "", "cargo": "plan"}.get(self.section, self.section)
        return ".".join(filter(None, (table, self.item, self.field)))


@dataclass(frozen=True)
class PlanTable(Block):
    number: str = ""
    subject: str = ""
    place: SetupField | None = None
    key_columns: int = 1  # how many of the first columns tell its rows apart
    is_draft: bool = False
    follows_sources: bool = False  # its rows come and go with the ship's sources and fuels


def plan_table(
    number: str,
    subject: str,
    place: SetupField | None,
    rows: Sequence[Sequence[Cell]],
    heads: Sequence[str] = (),
    *,
    note: str = "",
    key_columns: int = 1,
    is_draft: bool = False,
    follows_sources: bool = False,
) -> PlanTable:
    title = subject if number == REVISION_RECORD else f"{number} {subject}"
    return PlanTable(
        title,
        rows,
        heads,
        note,
        number=number,
        subject=subject,
        place=place,
        key_columns=key_columns,
        is_draft=is_draft,
        follows_sources=follows_sources,
    )


def text_table(edition: Edition, topic: Topic) -> PlanTable:
    """Return the table of one written part of the plan."""
    if not topic.applies(edition.traits):
        return plan_table(topic.table, topic.subject, None, [], note=f"Not applicable: {topic.otherwise}.")
    place = SetupField("procedures", topic.key)
    text = edition.text(topic)
    if text is None:
        return plan_table(topic.table, topic.subject, place, [], note="Not used.")
    rows = []
    is_draft = bool(text.texts()) and not text.confirmed
    if is_draft:
        rows.append((STATUS_LABEL, DRAFT))
    missing = topic.empty_fields(text)
    for name in topic.names:
        if getattr(text, name):
            rows.append((LABELS[name], getattr(text, name)))
        elif name in missing:
            rows.append((LABELS[name], NOT_GIVEN))
    return plan_table(topic.table, topic.subject, place, rows, is_draft=is_draft)


def in_full(value: float | None, unit: str = "") -> str:
    """Write a number without rounding it, because a comparison must see the smallest change."""
    if value is None:
        return ""
    digits = f"{value:.10f}".rstrip("0").rstrip(".")
    return f"{digits} {unit}".strip()


def yes_no(value: bool) -> str:
    return "Yes" if value else "No"


def joined(*parts: object) -> str:
    return "; ".join(str(part) for part in parts if part)

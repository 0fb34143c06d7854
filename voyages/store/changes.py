"""A change to one record that is not saved yet."""

from dataclasses import dataclass
from datetime import datetime

from fleet.clock import aware
from mrv.records import schema
from mrv.records.parsing.heads import REMARKS
from mrv.records.parsing.rows import Cells, row_span
from voyages.models import Record


@dataclass(frozen=True)
class Change:
    record: Record  # as it will be; a new one has no id yet
    origin: str
    was_at: datetime | None = None  # the record's time before
    was: Cells | None = None  # its cells before, if it counted then
    sheet: str = ""  # the uploaded file or sheet that brings the change

    @property
    def spans(self) -> list[tuple[datetime, datetime]] | None:
        """The times for which an outage or a calibration now has another effect. None for any other record."""
        table = schema.BY_NAME[self.record.table]
        if not table.span:
            return None
        before = self.was or {}
        after = {} if self.record.is_withdrawn else self.record.cells
        old, new = row_span(table, before), row_span(table, after)
        changed = {name for name in before | after if before.get(name) != after.get(name)}
        is_only_end_moved = changed <= {table.span[1], REMARKS}
        if old and new and is_only_end_moved:
            return [(aware(min(old.end, new.end)), aware(max(old.end, new.end)))]
        return [(aware(span.start), aware(span.end)) for span in (old, new) if span]

    @property
    def place(self) -> tuple[str, int]:
        return self.record.file.name, self.record.row

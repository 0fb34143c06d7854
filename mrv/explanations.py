"""The company's reasons for findings that it will not correct.

A finding is known by its check, time and subject, since its message and expected value move with every refit.
An explanation holds for the value that was reported when it was written. Findings alike in all four share one.
"""

import hashlib
import math
from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime

from mrv.findings import Finding
from mrv.findings.place import Place
from mrv.records import schema
from mrv.records.parsing.heads import REMARKS
from mrv.records.parsing.rows import Cells
from mrv.records.ship_records import Records
from mrv.times import moment

_Identity = tuple[str, datetime, str]
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Explanation:
    text: str
    reported: float | None
    place: Place

    def holds_for(self, reported: float | None) -> bool:
        if self.reported is None or reported is None:
            return self.reported is reported
        return math.isclose(self.reported, reported, rel_tol=_ROUNDING, abs_tol=_ROUNDING)


class Explanations:
    """Those of a ship, as the report of one year reads them."""

    def __init__(self, records: Records, year: int) -> None:
        self.year = year
        self._written: dict[_Identity, list[Explanation]] = defaultdict(list)
        for row in records.explanations.itertuples() if len(records.explanations) else ():
            own = Explanation(row.Explanation, None if math.isnan(row.Reported) else row.Reported, Place.of_row(row))
            self._written[row.Check, _minute(moment(row.time)), row.Subject].insert(0, own)

    def of(self, finding: Finding) -> Explanation | None:
        """A later row replaces an earlier one."""
        return next((own for own in self._on(finding) if own.holds_for(finding.reported)), None)

    def for_other_values(self, finding: Finding) -> list[Explanation]:
        return [own for own in self._on(finding) if not own.holds_for(finding.reported)]

    def _on(self, finding: Finding) -> list[Explanation]:
        return self._written.get(_identity(finding, self.year), [])


def _minute(time: datetime) -> datetime:
    return time.replace(second=0, microsecond=0)  # as report.json gives it


def _identity(finding: Finding, year: int) -> _Identity:
    return finding.check.id, _minute(finding.time or datetime(year, 1, 1)), finding.subject or finding.column


def naming_cells(finding: Finding, year: int) -> Cells:
    """The cells of a row that explains this finding, without the explanation itself."""
    check, time, subject = _identity(finding, year)
    reported = "" if finding.reported is None else f"{finding.reported:.12g}"
    cells = {"Date_UTC": f"{time:%Y-%m-%d}", "Time_UTC": f"{time:%H:%M}", "Check": check, "Subject": subject}
    return {name: text for name, text in (cells | {"Reported": reported}).items() if text}


def finding_key(finding: Finding, year: int) -> str:
    """Stays the same for as long as an explanation of the finding holds."""
    return hashlib.blake2b(repr(naming_cells(finding, year)).encode(), digest_size=8).hexdigest()


def remarks_by_place(records: Records) -> dict[Place, str]:
    """What was said of a record when it was entered."""
    found: dict[Place, str] = {}
    for table in (records.table(table.name) for table in schema.TABLES):
        for column in (name for name in table if name.lower() == REMARKS.lower()):
            rows = table[table[column] != ""]
            found |= dict(zip(map(Place.of_row, rows[["file", "row"]].itertuples()), rows[column], strict=True))
    return found

"""Something that a person should look at. A finding never stops the report, and changes none of its figures."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any, Literal

from mrv.times import moment

Severity = Literal["error", "warning", "note"]


@dataclass(frozen=True)
class Finding:
    check: str
    severity: Severity
    message: str
    time: datetime | None = None  # None for the ship as a whole
    place: str = ""  # file and row
    column: str = ""  # where one cell is to blame
    subject: str = ""  # the fuel, source, tank or meter, where a check may find several things at one time
    reported: float | None = None
    expected: float | None = None
    unit: str = ""
    at_stake_t: float = 0.0  # the fuel that may be wrong, or wrongly placed
    span: tuple[datetime, datetime] | None = None  # the time that it is about, if more than one record
    explanation: str = ""  # the company's
    spoils: tuple[datetime, ...] = ()  # the times of other records that this mistake makes look wrong
    is_a_habit: bool = False  # it stands for many like it, from its time on
    has_stand_in: bool = False  # the figure that it speaks of does not count, and an estimate does
    is_impossible: bool = False  # also where it hides a finding on an impossible value


def place_of(record: Any) -> str:
    return f"{record.file} row {record.row}"


def finding_at(record: Any, check: str, severity: Severity, message: str, column: str = "", **details: Any) -> Finding:
    """A finding on one row of any of the Records' tables."""
    return Finding(check, severity, message, moment(record.time), place_of(record), column, **details)

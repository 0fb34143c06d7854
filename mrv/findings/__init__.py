"""A finding is the result of a check. It never stops the report, and it changes none of the figures."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from mrv.findings.check import Check, Severity
from mrv.findings.place import WHOLE_SHIP, Place
from mrv.times import moment


@dataclass(frozen=True)
class Finding:
    check: Check
    severity: Severity
    message: str
    time: datetime | None = None  # It is None for the ship as a whole.
    place: Place = WHOLE_SHIP
    column: str = ""  # It is set where one cell is to blame.
    subject: str = ""  # This is the fuel, source, tank or meter, where a check may find several things at one time.
    reported: float | None = None
    expected: float | None = None
    unit: str = ""
    at_stake_t: float = 0.0  # This is the fuel that may be wrong, or wrongly placed.
    span: tuple[datetime, datetime] | None = None  # This is the time that it is about, if more than one record.
    cause: str = ""  # This is the message without its advice, where a form needs to give other advice.
    explanation: str = ""  # The company writes it.
    spoils: tuple[datetime, ...] = ()  # These are the times of other records that this mistake makes look wrong.
    is_a_habit: bool = False  # It stands for many like it, from its time on.
    has_stand_in: bool = False  # The figure that it speaks of does not count, and an estimate does.
    is_impossible: bool = False  # This is also set where it hides a finding on an impossible value.
    # A group stands for many findings of one kind. Its members, the worst first, are not stored with a result.
    count: int = 1
    group: str = ""  # This is a digest of the members. It is empty for a single finding.
    members: tuple["Finding", ...] = field(default=(), compare=False, repr=False)

    @property
    def singles(self) -> tuple["Finding", ...]:
        """The members of a group, or else the finding itself."""
        return self.members or (self,)


def finding_at(
    where: Place | Any, check: Check, severity: Severity, message: str, column: str = "", **details: Any
) -> Finding:
    """Return a finding on one record, given as its `Place` or as a row of a table of the Records."""
    if isinstance(where, Place):
        return Finding(check, severity, message, where.time, where, column, **details)
    return Finding(check, severity, message, moment(where.time), Place.of_row(where), column, **details)

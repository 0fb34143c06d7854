"""The office's decisions on the itinerary. They overrule what the log suggests, and never change its cells."""

from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from typing import Any

import pandas as pd
from typing_extensions import TypedDict

from mrv.findings.place import WHOLE_SHIP, Place
from mrv.times import moment, spoken, stamp


class DecisionKind(StrEnum):
    CALL = "call"
    NO_CALL = "no_call"
    PORT = "port"
    START = "start"
    END = "end"
    TIMES = "times"  # accepts the estimated start and end
    JOIN = "join"  # with the next stay
    SPLIT = "split"  # the ship left at `start` and came back at `end`
    STAY = "stay"  # adds one that the log does not show
    ORIGIN = "origin"  # of the voyage in which the records begin
    DESTINATION = "destination"  # of the voyage in which the records end


# The columns that each kind of decision needs, besides those that all need.
NEEDED_COLUMNS = {
    DecisionKind.PORT: ("Port",),
    DecisionKind.START: ("Start",),
    DecisionKind.END: ("End",),
    DecisionKind.SPLIT: ("Start", "End"),
    DecisionKind.STAY: ("Port", "Start", "End"),
    DecisionKind.ORIGIN: ("Port",),
    DecisionKind.DESTINATION: ("Port",),
}
_SENTENCES = {
    DecisionKind.CALL: "This stay is a port of call.",
    DecisionKind.NO_CALL: "This stay is not a port of call.",
    DecisionKind.PORT: "The port is {port}.",
    DecisionKind.START: "The ship reached its first berth on {start}.",
    DecisionKind.END: "The ship left its last berth on {end}.",
    DecisionKind.TIMES: "The estimated start and end of this stay are accepted.",
    DecisionKind.JOIN: "This stay and the next are one stay.",
    DecisionKind.SPLIT: "The ship left on {start} and arrived again on {end}, so these are two stays.",
    DecisionKind.STAY: "The ship stayed at {port} from {start} to {end}.",
    DecisionKind.ORIGIN: "The voyage in which the records begin came from {port}.",
    DecisionKind.DESTINATION: "The voyage in which the records end goes to {port}.",
}


class DecisionJson(TypedDict):
    stay: str | None
    stay_port: str | None
    time: str | None
    decision: str
    text: str
    reason: str
    decided_by: str
    decided_at: str | None
    place: str


@dataclass(frozen=True)
class Decision:
    """A decision finds its stay by `stay_time`, so it still holds when rows are corrected or added."""

    kind: DecisionKind
    stay_time: datetime  # a moment within the stay
    stay_key: str = ""
    stay_port: str = ""  # as it was read when the decision was made
    port: str = ""
    start: datetime | None = None
    end: datetime | None = None
    reason: str = ""
    decided_by: str = ""
    decided_at: datetime | None = None
    place: Place = WHOLE_SHIP  # It has a file and a row once the decision is a record.

    @property
    def sentence(self) -> str:
        start = spoken(self.start) if self.start else ""
        end = spoken(self.end) if self.end else ""
        return _SENTENCES[self.kind].format(port=self.port, start=start, end=end)

    def as_dict(self) -> DecisionJson:
        """Return the decision as report.json has it."""
        return {
            "stay": self.stay_key or None,
            "stay_port": self.stay_port or None,
            "time": stamp(self.stay_time),
            "decision": self.kind.value,
            "text": self.sentence,
            "reason": self.reason,
            "decided_by": self.decided_by,
            "decided_at": stamp(self.decided_at),
            "place": str(self.place),
        }

    def as_cells(self) -> dict[str, str]:
        """Return the row of the table `decisions`, without its empty cells."""
        cells = {
            "Stay_Time": _cell_text(self.stay_time),
            "Decision": self.kind.value,
            "Stay": self.stay_key,
            "Stay_Port": self.stay_port,
            "Port": self.port,
            "Start": _cell_text(self.start),
            "End": _cell_text(self.end),
            "Reason": self.reason,
            "Decided_By": self.decided_by,
            "Decided_At": _cell_text(self.decided_at),
        }
        return {column: text for column, text in cells.items() if text}


def _cell_text(time: datetime | None) -> str:
    if time is None:
        return ""
    return time.isoformat(" ", "seconds" if time.second else "minutes")


def read_decisions(table: pd.DataFrame) -> list[Decision]:
    """Return the decisions in the order in which they were made, so that a later one overrules an earlier one."""
    if table.empty:
        return []
    decisions = [_decision(row) for row in table.itertuples()]
    return sorted(decisions, key=lambda decision: decision.decided_at or datetime.min)


def _decision(row: Any) -> Decision:
    return Decision(
        kind=DecisionKind(row.Decision),
        stay_time=moment(row.Stay_Time),
        stay_key=row.Stay,
        stay_port=row.Stay_Port,
        port=row.Port,
        start=None if pd.isna(row.Start) else moment(row.Start),
        end=None if pd.isna(row.End) else moment(row.End),
        reason=row.Reason,
        decided_by=row.Decided_By,
        decided_at=None if pd.isna(row.Decided_At) else moment(row.Decided_At),
        place=Place.of_row(row),
    )

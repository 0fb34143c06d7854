"""What an itinerary consists of."""

from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum

from mrv.arrays import Array
from mrv.findings import Finding
from mrv.records.decisions import Decision


class Evidence(StrEnum):
    """What shows that the ship stayed somewhere, from the best to the weakest."""

    DECISION = "decision"
    BERTH_EVENTS = "berth_events"
    SEA_PASSAGE = "sea_passage"
    OPERATION = "operation"
    NO_DISTANCE = "no_distance"
    POSITION = "position"
    PORT_COLUMNS = "port_columns"
    CARGO = "cargo"
    DRAUGHT = "draught"


class Reason(StrEnum):
    """Why a stay is a port of call, or is none."""

    DECIDED_CALL = "decided_call"
    CARGO_WORKED = "cargo_worked"
    CARGO_PURPOSE = "cargo_purpose"
    OFFSHORE_CREW = "offshore_crew"
    PASSENGER_VISIT = "passenger_visit"
    DRAUGHT_CHANGED = "draught_changed"
    CARGO_UNKNOWN = "cargo_unknown"
    NOT_RECORDED = "not_recorded"
    SCHEDULED = "scheduled"
    PARTLY_RECORDED = "partly_recorded"
    DECIDED_NO_CALL = "decided_no_call"
    OTHER_PURPOSE = "other_purpose"
    ONLY_FUEL = "only_fuel"
    CARGO_UNCHANGED = "cargo_unchanged"
    CARGO_RETYPED = "cargo_retyped"
    DRAUGHT_UNCHANGED = "draught_unchanged"
    OUTSIDE_PORT = "outside_port"


# These complete the sentence "We assume so, because ...".
REASON_WORDS = {
    Reason.DECIDED_CALL: "the office decided so",
    Reason.CARGO_WORKED: "cargo or passengers came on board or left",
    Reason.CARGO_PURPOSE: "the log gives cargo or passengers as its purpose",
    Reason.OFFSHORE_CREW: "the crew of an offshore ship changed",
    Reason.PASSENGER_VISIT: "passengers can go ashore",
    Reason.DRAUGHT_CHANGED: "the draught changed",
    Reason.CARGO_UNKNOWN: "the log gives no purpose and no cargo figure",
    Reason.NOT_RECORDED: "the records begin or end at this port",
    Reason.SCHEDULED: "the schedule lists it",
    Reason.PARTLY_RECORDED: "the records hold only part of the stay, and no purpose",
    Reason.DECIDED_NO_CALL: "the office decided so",
    Reason.OTHER_PURPOSE: "the log gives another purpose than cargo or passengers",
    Reason.ONLY_FUEL: "only fuel was taken",
    Reason.CARGO_UNCHANGED: "the cargo did not change",
    Reason.CARGO_RETYPED: "the cargo figure changed very little, as if it was typed again",
    Reason.DRAUGHT_UNCHANGED: "the draught did not change",
    Reason.OUTSIDE_PORT: "the ship seems to have been outside a port",
}
EVIDENCE_WORDS = {
    Evidence.DECISION: "a decision of the office",
    Evidence.BERTH_EVENTS: "Arrival or Departure",
    Evidence.SEA_PASSAGE: "end and start of sea passage",
    Evidence.OPERATION: "the operation on the rows",
    Evidence.NO_DISTANCE: "rows with no distance",
    Evidence.POSITION: "a position near the port",
    Evidence.PORT_COLUMNS: "a change in the port columns",
    Evidence.CARGO: "a change of cargo",
    Evidence.DRAUGHT: "a change of draught",
}


class Topic(StrEnum):
    """What a guess is about."""

    CALL = "call"
    PORT = "port"
    TIMES = "times"
    FIRST_BERTH = "first_berth"
    LAST_BERTH = "last_berth"
    SHIFT = "shift"  # whether the short leg to the next stay is a voyage
    ORIGIN = "origin"
    DESTINATION = "destination"


@dataclass(frozen=True)
class Guess:
    """A reading that the evidence does not settle."""

    topic: Topic
    because: str  # completes the sentence "We assume so, because ..."
    other_time: datetime | None = None  # the start or the end, by the other reading
    other_port: str = ""  # the port by the other reading, if the records suggest one


@dataclass(frozen=True)
class Stay:
    """A stay lasts from the first berth in a port to the last."""

    key: str
    port: str  # a UN/LOCODE, a country code, or empty if it is not known
    typed_name: str  # the log's own name for the port, where it gives no code
    start: datetime
    end: datetime
    has_start: bool  # False if the records begin in this stay
    has_end: bool  # False if they end in it
    leaving_row: int  # the position of the log row that says what the ship left with
    reason: Reason
    is_cargo_call: bool  # before any regime's own rules
    is_transhipment: bool  # a container ship's stay at a port on the EU's list
    evidence: tuple[Evidence, ...]
    guesses: tuple[Guess, ...]
    decisions: tuple[Decision, ...]

    @property
    def is_eu_call(self) -> bool:
        """Whether it is a port of call by Article 3(b) of Regulation (EU) 2015/757."""
        return self.is_cargo_call and not self.is_transhipment

    @property
    def middle(self) -> datetime:
        middle = self.start + (self.end - self.start) / 2
        return max(middle.replace(second=0, microsecond=0), self.start)


@dataclass(frozen=True)
class Voyage:
    """A voyage lasts from the last berth of one port of call to the first berth of the next."""

    origin: str  # empty if it is not known
    destination: str
    leaves: int | None  # the position of the stay that it leaves, or None if that is before the records
    reaches: int | None  # the same for the stay that it reaches


@dataclass(frozen=True)
class Itinerary:
    start: datetime  # the log's first time
    end: datetime
    stays: tuple[Stay, ...]
    origin: str  # the port of call before the records, if they name it
    destination: str  # the port of call after them
    port_codes: dict[str, str]  # for each name that the log has in place of a code
    anchoring_h: Array  # for each log row: its own figure, or else what its events show
    decisions: tuple[Decision, ...]  # those that were applied
    findings: tuple[Finding, ...]

    def voyages(self, is_call: list[bool]) -> list[Voyage]:
        """Return the voyages between the stays that a regime counts as its ports of call."""
        calls = [position for position, call in enumerate(is_call) if call]
        voyages = []
        for leaves, reaches in zip([None, *calls], [*calls, None], strict=True):
            origin, start = self.origin, self.start
            if leaves is not None:
                origin, start = self.stays[leaves].port, self.stays[leaves].end
            destination, end = self.destination, self.end
            if reaches is not None:
                destination, end = self.stays[reaches].port, self.stays[reaches].start
            if start < end:
                voyages.append(Voyage(origin, destination, leaves, reaches))
        return voyages

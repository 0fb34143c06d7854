"""A stay while it is being worked out."""

from copy import copy
from dataclasses import dataclass, field
from datetime import datetime

from mrv.itinerary.log import Log
from mrv.itinerary.tables import Evidence, Guess, Reason, Topic
from mrv.records.decisions import Decision


@dataclass
class Stop:
    """Its two rows are where the evidence on its port and its purpose is.

    They do not follow its times when waiting at anchor is left out. They do move when a missing event is estimated,
    and when stops are joined or split.
    """

    start: datetime
    end: datetime
    arriving_row: int  # the last row that is not later than the ship's arrival
    leaving_row: int  # the row that says what the ship left with
    evidence: set[Evidence]
    has_start: bool = True
    has_end: bool = True
    has_departure_row: bool = False
    names: list[str] = field(default_factory=list)  # what the log calls the port, the best witness first
    port: str = ""
    is_outside_port: bool = False
    reason: Reason = Reason.NOT_RECORDED
    is_call: bool = True
    guesses: dict[Topic, Guess] = field(default_factory=dict)
    decisions: list[Decision] = field(default_factory=list)
    first_seen: datetime = field(init=False)  # the start before any waiting at anchor was left out
    last_seen: datetime = field(init=False)

    def __post_init__(self) -> None:
        self.first_seen, self.last_seen = self.start, self.end

    def copy(self) -> "Stop":
        """Return a stop that can be changed without changing this one."""
        stop = copy(self)
        stop.evidence = set(self.evidence)
        stop.names = list(self.names)
        stop.guesses = dict(self.guesses)
        stop.decisions = list(self.decisions)
        return stop

    def guess(self, topic: Topic, because: str, other_time: datetime | None = None, other_port: str = "") -> None:
        self.guesses[topic] = Guess(topic, because, other_time, other_port)

    def settle(self, *topics: Topic) -> None:
        """Forget the guesses on these topics."""
        for topic in topics:
            self.guesses.pop(topic, None)

    def rows(self, log: Log) -> range:
        """Return the rows whose time lies wholly or partly in the stay."""
        return range(log.row_at_or_before(self.start) + 1, log.row_at_or_after(self.end) + 1)

    def join(self, later: "Stop") -> None:
        """Take in the next stop, and the time between the two."""
        self.end, self.last_seen, self.has_end = later.end, later.last_seen, later.has_end
        self.leaving_row, self.has_departure_row = later.leaving_row, later.has_departure_row
        self.evidence |= later.evidence
        self.decisions += later.decisions
        self.settle(Topic.LAST_BERTH, Topic.SHIFT)
        for topic in (Topic.TIMES, Topic.LAST_BERTH, Topic.SHIFT):
            if topic in later.guesses:
                self.guesses[topic] = later.guesses[topic]

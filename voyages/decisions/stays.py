"""A year's stays and decisions, as the office and the verifier read them."""

from dataclasses import dataclass

from fleet.infrastructure import blobs
from fleet.models import Responsibility
from mrv.doubt.asking import place_words
from mrv.doubt.questions import Question
from mrv.itinerary.tables import EVIDENCE_WORDS, REASON_WORDS, Itinerary, Stay
from mrv.records.decisions import Decision, DecisionKind
from mrv.report import Report
from voyages.models import RecordVersion
from voyages.store.fetching import records_at
from voyages.store.lookup import foreign_ids


@dataclass(frozen=True)
class StoredDecision:
    decision: Decision
    version: RecordVersion | None  # None if the record is another company's

    @property
    def is_imported(self) -> bool:
        """Whether it came in a file. If so, only the file says who decided, and when."""
        return self.version is not None and self.version.origin.startswith("import")


@dataclass(frozen=True)
class ListedStay:
    stay: Stay
    seen: str
    questions: list[Question]
    decisions: list[StoredDecision]

    @property
    def place(self) -> str:
        return place_words(self.stay)

    @property
    def because(self) -> str:
        return REASON_WORDS[self.stay.reason]

    @property
    def evidence(self) -> list[str]:
        return [EVIDENCE_WORDS[evidence] for evidence in self.stay.evidence]


def stays_of(report: Report) -> tuple[Stay, ...]:
    """Return the stays from the port of call before the period to the one after it.

    Those two decide the period's first and last voyage.
    """
    stays, period = report.ledger.itinerary.stays, report.period
    calls = [position for position, stay in enumerate(stays) if stay.is_eu_call]
    first = max((position for position in calls if stays[position].end <= period.start), default=0)
    last = min((position for position in calls if stays[position].start >= period.end), default=len(stays))
    return stays[first : last + 1]


def open_ends(report: Report) -> dict[DecisionKind, str]:
    """Return the ends of the period whose port of call is beyond the records, each with its port if that is known."""
    itinerary, period = report.ledger.itinerary, report.period
    calls = [stay for stay in itinerary.stays if stay.is_eu_call]
    ends = {}
    if not calls or (itinerary.start < calls[0].start and period.start <= calls[0].end):
        ends[DecisionKind.ORIGIN] = itinerary.origin
    if not calls or (calls[-1].end < itinerary.end and calls[-1].start < period.end):
        ends[DecisionKind.DESTINATION] = itinerary.destination
    return ends


def stay_digest(itinerary: Itinerary, stay: Stay) -> str:
    """Return a digest of what a person sees when they decide on a stay.

    That includes the next stay, with which it can be joined.
    """
    position = itinerary.stays.index(stay)
    return _digest([_outline(shown) for shown in itinerary.stays[position : position + 2]])


def question_digest(question: Question) -> str:
    """Return a digest of what is asked, and of what each answer would decide.

    What is at stake is left out, because it changes with every other answer.
    """
    stays = [_outline(stay) for stay in question.stays]
    return _digest([question.key, stays, question.confirmation, question.other_answer])


def _outline(stay: Stay) -> list[object]:
    return [stay.key, stay.port, stay.start, stay.end, stay.is_cargo_call]


def _digest(parts: list[object]) -> str:
    return blobs.digest_of(repr(parts).encode())[:12]


def stored_decisions(responsibility: Responsibility, report: Report, as_of: int | None = None) -> list[StoredDecision]:
    """Return the report's decisions with their records.

    For a submitted revision, `as_of` is the id of its last change set.
    """
    records = records_at(responsibility.ship, [decision.place for decision in report.decisions]).values()
    versions = RecordVersion.objects.filter(record__in=records).exclude(record__in=foreign_ids(responsibility, records))
    if as_of is not None:
        versions = versions.filter(change_set__lte=as_of)
    latest = {version.record.place: version for version in versions.select_related("by", "record__file")}
    return [StoredDecision(decision, latest.get(decision.place)) for decision in report.decisions]


def listed_stays(report: Report, decisions: list[StoredDecision]) -> list[ListedStay]:
    lines = []
    for stay in stays_of(report):
        places = {decision.place for decision in stay.decisions}
        lines.append(
            ListedStay(
                stay,
                stay_digest(report.ledger.itinerary, stay),
                [question for question in report.questions if stay in question.stays],
                [line for line in decisions if line.decision.place in places],
            )
        )
    return lines

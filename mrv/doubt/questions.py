"""What a question is, and how the open ones give a regime its standing."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum

from typing_extensions import TypedDict

from mrv.findings import Finding
from mrv.findings.place import Place
from mrv.itinerary.tables import Stay
from mrv.records.decisions import Decision
from mrv.times import stamp


class Level(StrEnum):
    SOUND = "sound"  # no open question can move the figures
    DOUBTFUL = "doubtful"  # they rest on a guess that nobody has confirmed
    UNUSABLE = "unusable"  # the records cannot carry them


@dataclass(frozen=True)
class Answer:
    label: str
    decisions: tuple[Decision, ...]  # still without who, when and why


class AnswerJson(TypedDict):
    label: str
    decisions: list[dict[str, str]]  # rows for the table `decisions`


class QuestionJson(TypedDict):
    key: str
    topic: str
    text: str
    time: str | None
    place: str
    standing: str
    regimes: list[str]
    at_stake_t: float
    changes: dict[str, float]
    stays: list[str]
    answers: list[AnswerJson]


@dataclass(frozen=True)
class Question:
    """One on the itinerary is closed by a decision, and one on a finding by a correction or an explanation."""

    key: str
    topic: str  # a `Topic` of the itinerary, or the finding's check
    text: str
    time: datetime | None
    place: Place
    level: Level  # the standing that it leaves its regimes
    regimes: tuple[str, ...]
    at_stake_t: float  # allowances, or else CO2; it orders the list
    changes: dict[str, float] = field(default_factory=dict)  # of each regime's main figure, by the other reading
    stays: tuple[Stay, ...] = ()
    confirmation: Answer | None = None  # of what is assumed
    other_answer: Answer | None = None
    finding: Finding | None = None  # the one that an explanation would confirm

    def as_dict(self) -> QuestionJson:
        answers = filter(None, (self.confirmation, self.other_answer))
        return {
            "key": self.key,
            "topic": str(self.topic),
            "text": self.text,
            "time": stamp(self.time),
            "place": str(self.place),
            "standing": self.level.value,
            "regimes": list(self.regimes),
            "at_stake_t": self.at_stake_t,
            "changes": self.changes,
            "stays": [stay.key for stay in self.stays],
            "answers": [
                {"label": answer.label, "decisions": [decision.as_cells() for decision in answer.decisions]}
                for answer in answers
            ],
        }


@dataclass(frozen=True)
class Standing:
    level: Level
    reason: str


def in_order(questions: Iterable[Question]) -> tuple[Question, ...]:
    """Those that make a figure unusable come first, and then the most at stake."""

    def rank(question: Question) -> tuple[bool, float, datetime]:
        return question.level is not Level.UNUSABLE, -question.at_stake_t, question.time or datetime.min

    return tuple(sorted(questions, key=rank))


def standing_of(regime: str, questions: Sequence[Question], unrecorded: Sequence[str]) -> Standing:
    """`questions` are in their order. `unrecorded` has a sentence on each part of the period with no records."""
    open_questions = [question for question in questions if regime in question.regimes]
    if not open_questions:
        return Standing(Level.SOUND, " ".join(["No open question can move these figures.", *unrecorded]))
    first = open_questions[0]
    if len(open_questions) == 1:
        return Standing(first.level, first.text)
    return Standing(first.level, f"{len(open_questions)} questions are open. The first is this. {first.text}")

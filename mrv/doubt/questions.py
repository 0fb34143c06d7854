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
    """The standing of a regime's figures."""

    SOUND = "sound"  # No open question can change the figures.
    DOUBTFUL = "doubtful"  # The figures rest on a guess that nobody has confirmed.
    UNUSABLE = "unusable"  # The records are too faulty to give figures.


@dataclass(frozen=True)
class Answer:
    label: str
    decisions: tuple[Decision, ...]  # They do not yet say who decided, when and why.


class AnswerJson(TypedDict):
    label: str
    decisions: list[dict[str, str]]  # These are rows for the table `decisions`.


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
    """A decision closes a question on the itinerary. A correction or an explanation closes one on a finding."""

    key: str
    topic: str  # This is a `Topic` of the itinerary, or the id of the finding's check.
    text: str
    time: datetime | None
    place: Place
    level: Level  # Its regimes have this standing while it is open.
    regimes: tuple[str, ...]
    at_stake_t: float  # These are allowances, or else tonnes of CO2. They order the list.
    changes: dict[str, float] = field(default_factory=dict)  # The other answer adds these to the main figures.
    stays: tuple[Stay, ...] = ()
    confirmation: Answer | None = None  # This answer confirms what is assumed.
    other_answer: Answer | None = None
    finding: Finding | None = None  # An explanation of this finding closes the question.

    def as_dict(self) -> QuestionJson:
        """Return the question as report.json has it."""
        answers: list[AnswerJson] = []
        for answer in (self.confirmation, self.other_answer):
            if answer:
                decisions = [decision.as_cells() for decision in answer.decisions]
                answers.append({"label": answer.label, "decisions": decisions})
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
            "answers": answers,
        }


@dataclass(frozen=True)
class Standing:
    level: Level
    reason: str


def in_order(questions: Iterable[Question]) -> tuple[Question, ...]:
    """Sort questions: first those that make a figure unusable, and then those with the most at stake."""

    def rank(question: Question) -> tuple[bool, float, datetime]:
        return question.level is not Level.UNUSABLE, -question.at_stake_t, question.time or datetime.min

    return tuple(sorted(questions, key=rank))


def standing_of(regime: str, questions: Sequence[Question], unrecorded: Sequence[str]) -> Standing:
    """Return a regime's standing, which is that of its first open question.

    `questions` must be sorted by `in_order`. `unrecorded` has a sentence on each part of the period with no records.
    """
    open_questions = [question for question in questions if regime in question.regimes]
    if not open_questions:
        return Standing(Level.SOUND, " ".join(["No open question can change these figures.", *unrecorded]))
    first = open_questions[0]
    if len(open_questions) == 1:
        return Standing(first.level, first.text)
    return Standing(first.level, f"{len(open_questions)} questions are open. This is the first. {first.text}")

"""A year's open questions, its stays, and the office's decisions on them."""

from datetime import datetime
from typing import Any

from fleet.api.endpoints import reads, writes
from fleet.clock import naive
from mrv.doubt.questions import Level, Question
from mrv.records.decisions import DecisionKind
from mrv.records.schema import DECISIONS
from reports.annual.api.years import YearEndpoint
from voyages.decisions import serializers as types
from voyages.decisions.services import Reply, answer, choices_for, decide, takes_a_port
from voyages.decisions.stays import ListedStay, StoredDecision, listed_stays, question_digest, stored_decisions
from voyages.models import Record
from voyages.records.serializers import RecordDetailSerializer
from voyages.store.lookup import find_record

_ORIGIN = "API"


def _row(question: Question) -> dict[str, Any]:
    return question.as_dict() | {
        "seen": question_digest(question),
        "time": question.time,
        "makes_unusable": question.level is Level.UNUSABLE,
        "choices": [{"choice": choice, "text": text} for choice, text in choices_for(question).items()],
        "takes_a_port": takes_a_port(question),
        "finding": question.key if question.finding else None,
    }


class _Deciding(YearEndpoint):
    def admit_write(self) -> None:
        self.access.require_entry(DECISIONS.name)


class Questions(YearEndpoint):
    follows_revisions = False

    @reads(types.YearQuestionSerializer, paged=True)
    def get(self) -> list[dict[str, Any]]:
        """List the year's open questions, with the most at stake first.

        They are those of the draft. A submitted revision has its own in `report/`.
        """
        return [_row(question) for question in self.report.questions]


class Answers(_Deciding):
    follows_revisions = False

    @writes(types.RepliesSerializer, types.AnsweredSerializer, status=201)
    def post(self, answers: list[dict[str, str]], reason: str) -> dict[str, list[Record]]:
        """Answer one or many questions, with one reason.

        All are saved or none. It is 409 if one has been answered or has changed since you read it.
        """
        replies = [Reply(**reply) for reply in answers]
        return {"records": answer(self.access, self.kwargs["year"], replies, reason=reason, origin=_ORIGIN)}


class Stays(YearEndpoint):
    @reads(types.ItineraryStaySerializer, paged=True)
    def get(self) -> list[ListedStay]:
        """List the stays, from the port of call before the period to the one after it."""
        return listed_stays(self.report, stored_decisions(self.responsibility, self.report, self.shown.as_of))


class Decisions(_Deciding):
    @reads(types.StayDecisionSerializer, paged=True)
    def get(self) -> list[StoredDecision]:
        """List the decisions that affect the year."""
        return stored_decisions(self.responsibility, self.report, self.shown.as_of)

    @writes(types.NewStayDecisionSerializer, RecordDetailSerializer, status=201)
    def post(self, kind: str, start: datetime | None = None, end: datetime | None = None, **texts: str) -> Record:
        """Decide on a stay, add one, or name the port beyond the records.

        The answer is a record of the table `decisions`, signed with your name and the time. A later decision of a
        kind on the same stay corrects that record.
        """
        record = decide(
            self.access,
            self.kwargs["year"],
            DecisionKind(kind),
            start=naive(start).replace(microsecond=0) if start else None,
            end=naive(end).replace(microsecond=0) if end else None,
            origin=_ORIGIN,
            **texts,
        )
        return find_record(self.access.refreshed(), record.pk)

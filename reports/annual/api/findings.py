"""A year's findings, those of the whole fleet, and explaining one."""

from typing import Any, get_args

from django.db.models import QuerySet
from rest_framework import serializers

from fleet.api.endpoints import reads, writes
from fleet.api.types import Answer, Body
from mrv.findings import Finding
from mrv.findings.check import Severity
from mrv.records.schema import EXPLANATIONS
from mrv.report import finding_fields
from reports.annual.api.report_serializers import FindingFields
from reports.annual.api.years import YearEndpoint
from reports.cache.findings import STATES, alarms_of, as_line
from reports.models import Alarm
from reports.overview.api import FromResults
from reports.results import is_about_days_to_come
from voyages.models import Record
from voyages.records.explanations import LONGEST_TEXT, explain
from voyages.records.serializers import RecordDetailSerializer, RecordLinkSerializer
from voyages.store.findings import Line, lines_of

_STATES = list(STATES.items())


class ExplainedSerializer(Answer):
    record = serializers.IntegerField(source="record_id", help_text="Correct or withdraw this record to change it.")
    version = serializers.IntegerField()
    by = serializers.CharField(source="author")
    at = serializers.DateTimeField()


class _Linked(FindingFields):
    key = serializers.CharField(help_text="Names it in `explanations/`. Findings with one key share an explanation.")
    time = serializers.DateTimeField(allow_null=True, help_text="Null for the ship as a whole.")
    record = RecordLinkSerializer(allow_null=True, help_text="The record at its place, or else at its time.")
    remarks = serializers.CharField(help_text="That record's own Remarks.")
    explained = ExplainedSerializer(allow_null=True)


class FindingSerializer(_Linked):
    is_about_days_to_come = serializers.BooleanField(help_text="It only says that a running year is incomplete.")


class InboxLineSerializer(_Linked):
    imo = serializers.IntegerField(source="ship.imo")
    name = serializers.CharField(source="ship.name")


class FindingQuerySerializer(Answer):
    severity = serializers.ChoiceField(get_args(Severity), required=False)
    check = serializers.CharField(required=False)
    state = serializers.ChoiceField(_STATES, default="all")


class InboxQuerySerializer(Answer):
    imo = serializers.IntegerField(required=False, min_value=1, max_value=9_999_999)
    check = serializers.CharField(required=False)
    state = serializers.ChoiceField(_STATES, default="open")


class NewExplanationSerializer(Body):
    finding = serializers.CharField(help_text="Its `key`.")
    explanation = serializers.CharField(max_length=LONGEST_TEXT)


def _row(line: Line) -> dict[str, Any]:
    linked = ("ship", "key", "record", "remarks", "explained")
    return finding_fields(line.finding) | {name: getattr(line, name) for name in linked}


class Findings(YearEndpoint):
    @reads(FindingSerializer, query=FindingQuerySerializer, paged=True)
    def get(self, state: str, **wanted: str) -> list[Finding]:
        """List the year's findings."""
        return [
            finding
            for finding in self.report.findings
            if state in ("all", "explained" if finding.explanation else "open")
            and all(getattr(finding, name) == value for name, value in wanted.items() if value)
        ]

    def paginate_queryset(self, queryset: Any) -> list[Any]:
        lines = lines_of(
            self.responsibility, self.report, super().paginate_queryset(queryset) or [], as_of=self.shown.as_of
        )
        return [_row(own) | {"is_about_days_to_come": is_about_days_to_come(own.finding, self.report)} for own in lines]


class Explanations(YearEndpoint):
    follows_revisions = False

    def admit_write(self) -> None:
        self.access.require_entry(EXPLANATIONS.name)

    @writes(NewExplanationSerializer, RecordDetailSerializer, status=201)
    def post(self, finding: str, explanation: str) -> Record:
        """Explain a finding.

        The answer is a record of the table `explanations`. It is 409 if the finding is gone, or has another
        explanation.
        """
        return explain(self.access, self.report, finding, explanation, origin="API")


class Inbox(FromResults):
    @reads(InboxLineSerializer, query=InboxQuerySerializer, paged=True)
    def get(self, **wanted: Any) -> QuerySet[Alarm]:
        """List the errors and warnings of all your ships, with the most tonnes at stake first.

        A ship whose result is out of date is left out, and `job` is calculating it. Ask again when that is done.
        """
        return alarms_of(self.renewed_rows(), self.kwargs["year"], **wanted)

    def paginate_queryset(self, queryset: Any) -> list[Any]:
        return [_row(as_line(alarm)) for alarm in super().paginate_queryset(queryset) or []]

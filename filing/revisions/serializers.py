"""The API's types for a revision, its entry sheet and its changes."""

from rest_framework import serializers

from filing.common.serializers import Signed, TotalSerializer
from filing.models import Revision
from fleet.api.types import Answer, ChangeSerializer, figure
from reports.submitted import Stage


class FilingStepSerializer(Signed):
    state = serializers.ChoiceField(Stage.choices, source="stage")
    reason = serializers.CharField(allow_blank=True)


class OpenQuestionSerializer(Answer):
    key = serializers.CharField()
    text = serializers.CharField()
    regimes = serializers.ListField(child=serializers.CharField())


class RevisionSerializer(Signed):
    id = serializers.IntegerField()
    number = serializers.IntegerField()
    company = serializers.CharField()
    state = serializers.ChoiceField(
        Stage.choices, source="stage", help_text="It is `draft` once the company has opened the next revision."
    )
    start = serializers.DateTimeField()
    end = serializers.DateTimeField()
    fingerprint = serializers.CharField()
    program_version = serializers.CharField()
    totals = TotalSerializer(many=True)
    materiality_pct = serializers.FloatField()
    open_questions = OpenQuestionSerializer(many=True, help_text="The questions that were open at submission.")
    open_questions_reason = serializers.CharField(allow_blank=True)
    steps = FilingStepSerializer(many=True)
    files = serializers.SerializerMethodField()

    def get_files(self, revision: Revision) -> list[str]:
        return sorted(revision.all_files)


class EffectSerializer(Answer):
    name = serializers.CharField()
    unit = serializers.CharField()
    amount = serializers.FloatField()


class ChangedRecordSerializer(Answer):
    record = serializers.IntegerField()
    count = serializers.IntegerField(
        default=1, help_text="New readings that came together are one item, with the first one's id."
    )
    place = serializers.CharField()
    change = serializers.ChoiceField(("added", "corrected", "withdrawn"))
    cells = ChangeSerializer(many=True)
    by = serializers.CharField()
    reason = serializers.CharField(allow_blank=True)
    effects = EffectSerializer(
        many=True, allow_null=True, help_text="Its effects on the totals. Null if not calculated."
    )


class ChangedVoyageSerializer(Answer):
    origin = serializers.CharField(allow_null=True, allow_blank=True)
    destination = serializers.CharField(allow_null=True, allow_blank=True)
    departure = serializers.CharField(allow_null=True)
    co2_t_before = figure()
    co2_t_after = figure()
    distance_nm_before = figure()
    distance_nm_after = figure()


class RevisionChangesSerializer(Answer):
    figures = ChangeSerializer(
        many=True,
        help_text="The lines of the entry sheet. If this program cannot recalculate the earlier revision, "
        "the figures are named by their path in report.json.",
    )
    regimes = ChangeSerializer(many=True, help_text="The other regimes' figures, by their path in report.json.")
    voyages = ChangedVoyageSerializer(many=True)
    record_count = serializers.IntegerField()
    records = ChangedRecordSerializer(many=True)
    settings = ChangeSerializer(many=True)


class RevisionDetailSerializer(RevisionSerializer):
    changes = RevisionChangesSerializer(allow_null=True, help_text="What changed since the revision before.")


class SheetLineSerializer(Answer):
    part = serializers.CharField(allow_blank=True)
    table = serializers.CharField(allow_blank=True)
    item = serializers.CharField(allow_blank=True)
    value = serializers.CharField(allow_blank=True)

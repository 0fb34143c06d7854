"""The types of filing and verification."""

from typing import Any

from rest_framework import serializers

from filing.common.forms import LONGEST_TEXT
from filing.conclusion.services import BODY_FIELDS
from filing.models import Revision, VerifierFinding, Visit
from filing.schemes.company.scheme import DETAILS
from filing.schemes.ship.checklist import BLOCKS, CAUTION, DONE
from fleet.api.types import Answer, Body, ChangeSerializer, figure, optional_text
from mrv.times import FIRST_YEAR, LAST_YEAR
from reports.submitted import Stage

_LARGEST = 1e15


def _text(**options: Any) -> serializers.CharField:
    return serializers.CharField(max_length=LONGEST_TEXT, **options)


def whole_number(meaning: str, **options: Any) -> serializers.IntegerField:
    return serializers.IntegerField(min_value=1, max_value=2**31 - 1, help_text=meaning, **options)


class Signed(Answer):
    by = serializers.CharField(source="author")
    at = serializers.DateTimeField()


class ChecklistItemSerializer(Answer):
    state = serializers.ChoiceField((DONE, CAUTION, BLOCKS))
    text = serializers.CharField()
    cure = serializers.CharField(allow_blank=True)
    page = serializers.CharField(source="url", allow_blank=True, help_text="Where the cure is.")


class FilingStepSerializer(Signed):
    state = serializers.ChoiceField(Stage.choices, source="stage")
    reason = serializers.CharField(allow_blank=True)


class TotalSerializer(Answer):
    key = serializers.CharField()
    name = serializers.CharField()
    unit = serializers.CharField()
    reported = serializers.FloatField()


class OpenQuestionSerializer(Answer):
    key = serializers.CharField()
    text = serializers.CharField()
    regimes = serializers.ListField(child=serializers.CharField())


class RevisionSerializer(Signed):
    id = serializers.IntegerField()
    number = serializers.IntegerField()
    company = serializers.CharField()
    state = serializers.ChoiceField(
        Stage.choices, source="stage", help_text="`draft` once the company has opened the next one."
    )
    start = serializers.DateTimeField()
    end = serializers.DateTimeField()
    fingerprint = serializers.CharField()
    program_version = serializers.CharField()
    totals = TotalSerializer(many=True)
    materiality_pct = serializers.FloatField()
    open_questions = OpenQuestionSerializer(many=True, help_text="Those with which it was submitted.")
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
    place = serializers.CharField()
    change = serializers.ChoiceField(("added", "corrected", "withdrawn"))
    cells = ChangeSerializer(many=True)
    by = serializers.CharField()
    reason = serializers.CharField(allow_blank=True)
    effects = EffectSerializer(many=True, allow_null=True, help_text="On the totals. Null if it was not worked out.")


class ChangedVoyageSerializer(Answer):
    origin = serializers.CharField(allow_null=True, allow_blank=True)
    destination = serializers.CharField(allow_null=True, allow_blank=True)
    departure = serializers.CharField(allow_null=True)
    vars().update({f"{name}_{when}": figure() for name in ("co2_t", "distance_nm") for when in ("before", "after")})


class RevisionChangesSerializer(Answer):
    figures = ChangeSerializer(many=True, help_text="Those of the template.")
    regimes = ChangeSerializer(many=True, help_text="The other regimes' figures, by their path in report.json.")
    voyages = ChangedVoyageSerializer(many=True)
    record_count = serializers.IntegerField()
    records = ChangedRecordSerializer(many=True)
    settings = ChangeSerializer(many=True)


class RevisionDetailSerializer(RevisionSerializer):
    changes = RevisionChangesSerializer(allow_null=True, help_text="From the revision before.")


class SheetLineSerializer(Answer):
    vars().update({name: serializers.CharField(allow_blank=True) for name in ("part", "table", "item", "value")})


class VisitSerializer(Signed):
    kind = serializers.ChoiceField(list(Visit.KINDS))
    day = serializers.DateField(allow_null=True)
    place = serializers.CharField(allow_blank=True)
    notes = serializers.CharField(source="reason")


class ReviewSerializer(Signed):
    is_agreed = serializers.BooleanField()
    notes = serializers.CharField(source="reason")


class OpinionSerializer(Signed):
    id = serializers.IntegerField()
    is_satisfactory = serializers.BooleanField()
    grounds = serializers.CharField(source="reason")
    work_done = serializers.CharField()
    team = serializers.CharField(allow_blank=True)
    body = serializers.DictField(child=serializers.CharField())
    review = ReviewSerializer(allow_null=True)


class FilingSerializer(Answer):
    state = serializers.ChoiceField(Stage.choices)
    due = serializers.DateField(allow_null=True, help_text="When the verified report is.")
    checklist = ChecklistItemSerializer(
        many=True, help_text="Empty while a revision is submitted or verified, and for a verifier."
    )
    draft = serializers.CharField(allow_blank=True, help_text="A digest of the draft's figures, to submit as `seen`.")
    revisions = RevisionSerializer(many=True)
    partial_reports = RevisionSerializer(many=True, help_text="The verified ones of the ship's earlier companies.")
    visit = VisitSerializer(allow_null=True)
    opinion = OpinionSerializer(allow_null=True, help_text="The company reads it once it is issued.")
    valid_until = serializers.DateField(allow_null=True, help_text="Of the document of compliance.")


class SubmissionSerializer(Body):
    note = _text(default="", allow_blank=True, help_text="A revision after the first needs one.")
    open_questions_reason = _text(default="", allow_blank=True, help_text="Needed while a question is open.")
    seen = optional_text(help_text="The `draft` that you read. If the figures have changed since, the answer is 409.")


class CompanySubmissionSerializer(SubmissionSerializer):
    vars().update({key: optional_text(max_length=2000, help_text=f"{name}.") for key, (name, _) in DETAILS.items()})


class NewVisitSerializer(Body):
    kind = serializers.ChoiceField(list(Visit.KINDS))
    notes = _text()
    day = serializers.DateField(required=False)
    place = optional_text(max_length=200)
    is_force_majeure = serializers.BooleanField(default=False)
    vars().update(
        {
            f"last_{kind}_year": serializers.IntegerField(required=False, min_value=FIRST_YEAR, max_value=LAST_YEAR)
            for kind in ("physical", "virtual")
        }
    )


class NewOpinionSerializer(Body):
    is_satisfactory = serializers.BooleanField()
    grounds = _text()
    work_done = _text()
    is_independent = serializers.BooleanField(help_text="You declare yourself and your body independent.")
    team = optional_text(max_length=200)
    vars().update({name: serializers.CharField(max_length=200, help_text="The body's.") for name in BODY_FIELDS})


class IssueSerializer(Body):
    opinion = whole_number("The `id` of the opinion that you read.")


class NewReviewSerializer(IssueSerializer):
    is_agreed = serializers.BooleanField()
    notes = _text()


class PostSerializer(Signed):
    text = serializers.CharField(source="reason")
    changes = ChangeSerializer(many=True)


def _sizes(**options: Any) -> serializers.DictField:
    size = serializers.FloatField(min_value=-_LARGEST, max_value=_LARGEST)
    return serializers.DictField(child=size, help_text="Reported less right, by the `key` of each total.", **options)


class MatterSerializer(Answer):
    id = serializers.IntegerField()
    year = serializers.IntegerField(help_text="In whose verification it was raised.")
    kind = serializers.ChoiceField(VerifierFinding.Kind.choices)
    title = serializers.CharField()
    state = serializers.ChoiceField(VerifierFinding.State.choices)
    deadline = serializers.DateField()
    sizes = _sizes()
    is_judged_material = serializers.BooleanField()
    revision = serializers.IntegerField(source="revision.number", allow_null=True)
    plan_version = serializers.IntegerField(source="plan_version.number", allow_null=True)
    record = serializers.IntegerField(source="record_id", allow_null=True)
    posts = PostSerializer(many=True)


class NewMatterSerializer(Body):
    kind = serializers.ChoiceField(VerifierFinding.Kind.choices)
    title = serializers.CharField(max_length=200)
    text = _text()
    deadline = serializers.DateField()
    sizes = _sizes(required=False)
    is_judged_material = serializers.BooleanField(default=False)
    record = whole_number("The `id` of the record that it is about.", required=False)
    plan_version = whole_number("The number of the plan's version that it is about.", required=False)


class NewPostSerializer(Body):
    """All but `text` and `seen` are the verifier's to change."""

    text = _text()
    seen = whole_number("How many posts you have read. If there are more, the answer is 409.", required=False)
    state = serializers.ChoiceField(VerifierFinding.State.choices, required=False)
    deadline = serializers.DateField(required=False)
    sizes = _sizes(required=False)
    is_judged_material = serializers.BooleanField(required=False)


class WeightSerializer(Answer):
    total = TotalSerializer()
    level = serializers.FloatField()
    net = serializers.FloatField()
    gross = serializers.FloatField()
    is_material = serializers.BooleanField()


class AssessmentSerializer(Body):
    conforms = serializers.BooleanField()
    note = _text()


class EngagedReportSerializer(Answer):
    company_id = serializers.IntegerField(source="company.pk")
    company = serializers.CharField()
    imo = serializers.IntegerField(source="ship.imo", allow_null=True, help_text="Null for a company report.")
    name = serializers.CharField(source="ship.name", allow_null=True)
    part = serializers.IntegerField(allow_null=True, help_text="Give it as `part` to open this report of the year.")
    year = serializers.IntegerField()
    is_partial = serializers.BooleanField()
    state = serializers.ChoiceField(Stage.choices)
    revision = serializers.IntegerField(allow_null=True)
    open_matters = serializers.IntegerField()
    plan_to_assess = serializers.IntegerField(allow_null=True, help_text="The version's number.")
    due = serializers.DateField(allow_null=True)


class CompanyVerifierSerializer(Answer):
    id = serializers.IntegerField()
    verifier = serializers.CharField(source="verifier.username")


class NewCompanyVerifierSerializer(Body):
    verifier = serializers.CharField(max_length=150, help_text="The user name.")

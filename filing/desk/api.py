"""The verifier's desk, the sample and the cross-checks."""

from typing import Any

from rest_framework import serializers
from rest_framework.parsers import MultiPartParser

from filing.common.forms import LONGEST_TEXT
from filing.common.serializers import OpenQuestionSerializer, Signed, whole_number
from filing.desk.services import Desk, upload_cross_check
from filing.models import CrossCheck, Tick
from filing.sample import services as sampling
from filing.status.api import CaseEndpoint
from fleet.api.endpoints import reads, writes
from fleet.api.shapes import shape_of
from fleet.api.types import Answer, Body, ChangeSerializer, optional_text
from fleet.errors import ConflictError
from mrv.verification.analysis import Balance, Compared
from mrv.verification.peers import Placement
from mrv.verification.sample import Drawn
from mrv.verification.tracking import TrackComparison
from reports.annual.api.drilldown_serializers import LegSerializer
from voyages.decisions.serializers import StayDecisionSerializer
from voyages.records.serializers import RecordSerializer

_Compared, _Track, _Placement = shape_of(Compared), shape_of(TrackComparison), shape_of(Placement)


class LateCorrectionSerializer(Answer):
    record = serializers.IntegerField(source="record.pk")
    days_late = serializers.IntegerField()
    by = serializers.CharField(source="version.author")
    reason = serializers.CharField(source="version.reason", allow_blank=True)
    is_withdrawn = serializers.BooleanField(source="version.is_withdrawn")
    changes = ChangeSerializer(many=True)


class DeskSerializer(Answer):
    decisions = StayDecisionSerializer(many=True)
    open_questions = OpenQuestionSerializer(many=True, help_text="Those with which the report was submitted.")
    open_questions_reason = serializers.CharField(allow_blank=True)
    gaps = LegSerializer(many=True)
    late_corrections = LateCorrectionSerializer(many=True)
    balances = shape_of(Balance)(many=True)
    fitted = _Compared(many=True, help_text="The main engine's fuel by month; `other` is the fitted model's.")
    unfitted = _Compared(many=True, help_text="The same against the physics alone.")
    years = _Compared(many=True, help_text="`other` is last year's.")


class TickSerializer(Signed):
    is_agreed = serializers.BooleanField()
    note = serializers.CharField(source="reason", allow_blank=True)


class SampledSerializer(Answer):
    position = serializers.IntegerField()
    voyage = shape_of(Drawn)()
    tick = TickSerializer(allow_null=True)
    is_outdated = serializers.BooleanField(help_text="It was ticked, and has changed since.")


class SampledVoyageSerializer(SampledSerializer):
    figures = serializers.DictField(child=serializers.FloatField())
    records = RecordSerializer(many=True, help_text="As they were in the revision.")


class SampleSerializer(Answer):
    revision = serializers.IntegerField()
    seed = serializers.CharField()
    voyages_in_scope = serializers.IntegerField()
    voyages = SampledSerializer(many=True)


class SampleQuerySerializer(Answer):
    size = whole_number("A larger sample keeps the smaller one.", required=False)


class NewTickSerializer(Body):
    revision = whole_number("The number of the revision whose sample you read.")
    is_agreed = serializers.BooleanField()
    note = optional_text(max_length=LONGEST_TEXT)


class CrossCheckFileSerializer(Body):
    file = serializers.FileField()


class _AtTheDesk(CaseEndpoint):
    topic = "Verification"

    def admit(self) -> None:
        super().admit()
        self.case.require_verifier()
        self.desk = Desk(self.case)


class VerifiersDesk(_AtTheDesk):
    @reads(DeskSerializer)
    def get(self) -> dict[str, Any]:
        """Read the gaps, late corrections, fuel balances, and the comparisons with the model and with last year."""
        desk = self.desk
        found: dict[str, Any] = {
            "years": desk.years(),
            "gaps": desk.gaps(),
            "late_corrections": desk.late_corrections(),
        }
        revision = desk.shown.revision
        found["decisions"] = desk.decisions()
        found["open_questions"] = revision.open_questions if revision else []
        found["open_questions_reason"] = revision.open_questions_reason if revision else ""
        return found | {"balances": desk.balances()} | desk.modelled()


class VoyageSample(_AtTheDesk):
    @reads(SampleSerializer, query=SampleQuerySerializer)
    def get(self, size: int | None = None) -> dict[str, Any]:
        """Draw the sample of voyages."""
        own = sampling.sample_of(self.case)
        drawn = {"voyages_in_scope": len(own.drawn), "voyages": own.of_size(size)}
        return {"revision": own.revision.number, "seed": own.seed} | drawn


class SampledVoyage(_AtTheDesk):
    @reads(SampledVoyageSerializer)
    def get(self) -> dict[str, Any]:
        """Read a voyage with the records that it is ticked off against."""
        own = sampling.sample_of(self.case)
        found = own.find(self.kwargs["number"])
        return vars(found) | {"figures": own.figures(found.voyage), "records": own.records(found.voyage)}

    @writes(NewTickSerializer, TickSerializer, status=201)
    def post(self, **given: Any) -> Tick:
        """Tick a voyage off."""
        return sampling.tick(self.case, self.kwargs["number"], **given)


def _uploaded(result: Any) -> Any:
    if result is None:
        raise ConflictError("No file has been uploaded yet.")
    return result


class ShipTracking(_AtTheDesk):
    parser_classes = [MultiPartParser]

    @reads(_Track)
    def get(self) -> Any:
        """Compare the report with the last ship-tracking file."""
        return _uploaded(self.desk.tracking())

    @writes(CrossCheckFileSerializer, _Track, status=201)
    def post(self, file: Any) -> Any:
        """Upload a ship-tracking file, and compare the report with it."""
        upload_cross_check(self.case, CrossCheck.Kind.TRACK, name=file.name, content=file.read())
        return self.desk.tracking()


class Peers(_AtTheDesk):
    parser_classes = [MultiPartParser]

    @reads(_Placement)
    def get(self) -> Any:
        """Place the ship among its type, in the last workbook from EMSA."""
        return _uploaded(self.desk.peers())

    @writes(CrossCheckFileSerializer, _Placement, status=201)
    def post(self, file: Any) -> Any:
        """Upload EMSA's public workbook, and place the ship among its type."""
        upload_cross_check(self.case, CrossCheck.Kind.PUBLICATION, name=file.name, content=file.read())
        return self.desk.peers()

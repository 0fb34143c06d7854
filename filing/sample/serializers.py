"""The API's types for the verifier's sample."""

from rest_framework import serializers

from filing.common.forms import LONGEST_TEXT
from filing.common.serializers import Signed, whole_number
from fleet.api.dataclass_answers import DataclassAnswer
from fleet.api.types import Answer, Body, optional_text
from mrv.verification.sample import Drawn
from voyages.records.serializers import RecordSerializer


class DrawnSerializer(DataclassAnswer):
    class Meta:
        dataclass = Drawn
        ref_name = "VerificationDrawn"


class TickSerializer(Signed):
    is_agreed = serializers.BooleanField()
    note = serializers.CharField(source="reason", allow_blank=True)


class SampledSerializer(Answer):
    position = serializers.IntegerField()
    voyage = DrawnSerializer()
    tick = TickSerializer(allow_null=True)
    is_outdated = serializers.BooleanField(help_text="It was ticked, and has changed since.")


class SampledVoyageSerializer(SampledSerializer):
    figures = serializers.DictField(child=serializers.FloatField())
    records = RecordSerializer(
        many=True, help_text="As they were in the revision. Of one file, only the first 75 and the last 75."
    )
    record_count = serializers.IntegerField(help_text="`records/` lists them all.")


class SampleSerializer(Answer):
    revision = serializers.IntegerField()
    seed = serializers.CharField()
    voyages_in_scope = serializers.IntegerField()
    voyages = SampledSerializer(many=True)


class SampleQuerySerializer(Answer):
    size = whole_number("A larger sample includes the smaller one.", required=False)


class NewTickSerializer(Body):
    revision = whole_number("The number of the revision whose sample you read.")
    is_agreed = serializers.BooleanField()
    note = optional_text(max_length=LONGEST_TEXT)

"""The API's types for the site visit, the opinion and its review."""

from rest_framework import serializers

from filing.common.serializers import Signed, long_text, whole_number
from filing.models import Visit
from fleet.api.types import Body, optional_text
from mrv.times import FIRST_YEAR, LAST_YEAR


class VisitSerializer(Signed):
    kind = serializers.ChoiceField(list(Visit.KINDS))
    day = serializers.DateField(allow_null=True)
    place = serializers.CharField(allow_blank=True)
    notes = serializers.CharField(source="reason")


class NewVisitSerializer(Body):
    kind = serializers.ChoiceField(list(Visit.KINDS))
    notes = long_text()
    day = serializers.DateField(required=False)
    place = optional_text(max_length=200)
    is_force_majeure = serializers.BooleanField(default=False)
    last_physical_year = serializers.IntegerField(required=False, min_value=FIRST_YEAR, max_value=LAST_YEAR)
    last_virtual_year = serializers.IntegerField(required=False, min_value=FIRST_YEAR, max_value=LAST_YEAR)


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


class NewOpinionSerializer(Body):
    is_satisfactory = serializers.BooleanField()
    grounds = long_text()
    work_done = long_text()
    is_independent = serializers.BooleanField(help_text="You declare that you and the verifying body are independent.")
    team = optional_text(max_length=200)
    name = serializers.CharField(max_length=200, help_text="The verifying body's name.")
    address = serializers.CharField(max_length=200, help_text="The verifying body's address.")
    accreditation_number = serializers.CharField(max_length=200, help_text="The verifying body's number.")
    accreditation_body = serializers.CharField(max_length=200, help_text="Who accredited the verifying body.")


class IssueSerializer(Body):
    opinion = whole_number("The `id` of the opinion that you read.")


class NewReviewSerializer(IssueSerializer):
    is_agreed = serializers.BooleanField()
    notes = long_text()

"""The API's type for the assessment of a monitoring plan."""

from rest_framework import serializers

from filing.common.serializers import long_text
from fleet.api.types import Body


class AssessmentSerializer(Body):
    conforms = serializers.BooleanField()
    note = long_text()

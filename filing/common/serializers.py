"""The fields and types that the API of filing shares."""

from typing import Any

from rest_framework import serializers

from filing.common.forms import LONGEST_TEXT
from fleet.api.dataclass_answers import DataclassAnswer
from fleet.api.types import Answer
from mrv.verification.materiality import Total


def long_text(**options: Any) -> serializers.CharField:
    return serializers.CharField(max_length=LONGEST_TEXT, **options)


def whole_number(meaning: str, **options: Any) -> serializers.IntegerField:
    return serializers.IntegerField(min_value=1, max_value=2**31 - 1, help_text=meaning, **options)


class Signed(Answer):
    by = serializers.CharField(source="author")
    at = serializers.DateTimeField()


class TotalSerializer(DataclassAnswer):
    class Meta:
        dataclass = Total
        ref_name = "Total"

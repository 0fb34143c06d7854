"""The API's types for submitting a report."""

from typing import Any

from rest_framework import serializers

from filing.common.serializers import long_text
from filing.schemes.company.details import DETAILS
from fleet.api.types import Body, optional_text


class SubmissionSerializer(Body):
    note = long_text(default="", allow_blank=True, help_text="A revision after the first needs one.")
    open_questions_reason = long_text(default="", allow_blank=True, help_text="It is needed while a question is open.")
    seen = optional_text(help_text="The `draft` that you read. If the figures have changed since, the answer is 409.")


class CompanySubmissionSerializer(SubmissionSerializer):
    def get_fields(self) -> dict[str, "serializers.Field[Any, Any, Any, Any]"]:
        fields = super().get_fields()
        for key, detail in DETAILS.items():
            fields[key] = optional_text(max_length=2000, help_text=f"{detail.label}.")
        return fields

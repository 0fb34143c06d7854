"""A conflict over a record is answered with the record as it is now. The settings name this handler and schema."""

from collections.abc import Mapping
from typing import Any

from rest_framework.response import Response

from fleet.api.errors import ErrorSerializer, answer_error
from fleet.api.schema import Schema
from voyages.records.serializers import RecordDetailSerializer
from voyages.records.services import RecordConflictError
from voyages.store.lookup import shown_versions


class ConflictSerializer(ErrorSerializer):
    record = RecordDetailSerializer(required=False, help_text="In a conflict over a record: the record as it is now.")


class SchemaWithRecordConflicts(Schema):
    conflict_serializer = ConflictSerializer


def answer_error_with_record(error: Exception, context: Mapping[str, Any]) -> Response:
    response = answer_error(error, context)
    if isinstance(error, RecordConflictError):
        error.record.shown_versions = shown_versions(context["view"].access, error.record)
        response.data["record"] = RecordDetailSerializer(error.record).data
    return response

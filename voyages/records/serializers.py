"""Records and their attachments, as they are sent and shown."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from fleet.api.types import Answer, Body, ProblemSerializer, reason_field, version_field
from voyages.models import TABLE_NAMES, Attachment, Record

TABLES = list(TABLE_NAMES.items())


def _cells() -> serializers.DictField:
    return serializers.DictField(child=serializers.CharField(), help_text="By column, exactly as they were entered.")


@extend_schema_field({"type": "object", "additionalProperties": {"type": ["string", "number", "null"]}})
class CellsField(serializers.Field[Any, Any, Any, Any]):
    def to_internal_value(self, data: Any) -> dict[str, str | None]:
        """Check the cells. The parser has kept each number as its text."""
        if not isinstance(data, dict):
            raise serializers.ValidationError("Give an object with a value for each column.")
        if wrong := [name for name, value in data.items() if not isinstance(value, str | None)]:
            raise serializers.ValidationError({name: ["A cell is text, a number or null."] for name in wrong})
        return data


class NewRecordSerializer(Body):
    table = serializers.ChoiceField(TABLES)
    cells = CellsField(help_text="By OVD column name. A number is kept as it is written.")


class WithdrawalSerializer(Body):
    version = version_field()
    reason = reason_field(is_needed=True)


class CorrectionSerializer(WithdrawalSerializer):
    cells = CellsField(help_text="Those that change. Null or an empty text removes one.")


class GoingBackSerializer(WithdrawalSerializer):
    to_version = serializers.IntegerField(min_value=1, help_text="The earlier version whose cells come back.")


class RecordLinkSerializer(Answer):
    id = serializers.IntegerField()
    table = serializers.ChoiceField(TABLES)
    time = serializers.DateTimeField()
    place = serializers.CharField(help_text="Its file and row in the ship's folder, as findings name it.")


class RecordSerializer(RecordLinkSerializer):
    version = serializers.IntegerField()
    is_withdrawn = serializers.BooleanField()
    cells = _cells()


class RecordVersionSerializer(Answer):
    version = serializers.IntegerField()
    at = serializers.DateTimeField()
    by = serializers.CharField(source="author")
    origin = serializers.CharField(help_text="A form, the API, or a file and its row.")
    change_set = serializers.IntegerField(source="change_set_id")
    reason = serializers.CharField()
    is_withdrawn = serializers.BooleanField()
    cells = _cells()


class AttachmentSerializer(Answer):
    id = serializers.IntegerField()
    kind = serializers.ChoiceField(Attachment.Kind.choices)
    name = serializers.CharField()
    size_bytes = serializers.IntegerField()
    sha256 = serializers.CharField(source="digest")
    at = serializers.DateTimeField()
    by = serializers.CharField(allow_null=True)
    withdrawn_at = serializers.DateTimeField(allow_null=True)
    withdrawn_by = serializers.CharField(allow_null=True)
    withdrawn_why = serializers.CharField()


class NewAttachmentSerializer(Body):
    kind = serializers.ChoiceField(Attachment.Kind.choices)
    file = serializers.FileField(allow_empty_file=True)


class RecordDetailSerializer(RecordSerializer):
    versions = serializers.SerializerMethodField()
    attachments = serializers.SerializerMethodField()

    @extend_schema_field(RecordVersionSerializer(many=True))
    def get_versions(self, record: Record) -> Any:
        return RecordVersionSerializer(record.shown_versions, many=True).data

    @extend_schema_field(AttachmentSerializer(many=True))
    def get_attachments(self, record: Record) -> Any:
        return AttachmentSerializer(record.shown_attachments, many=True).data


class CheckSerializer(Answer):
    would_be_accepted = serializers.BooleanField()
    impossible = ProblemSerializer(many=True)
    unusual = ProblemSerializer(many=True, help_text="Each is accepted if its record has the cell Remarks.")
    stored_already = serializers.ListField(child=serializers.IntegerField(), help_text="Rows that change nothing.")

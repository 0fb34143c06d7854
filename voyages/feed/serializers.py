"""A logger's batch and its answer, and the readings that were set aside."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.exceptions import APIException

from fleet.api.types import Answer, Body, reason_field
from voyages.feed.batches import MOST_READINGS, OVERRULED, Cause
from voyages.feed.services import Tally
from voyages.models import TABLE_NAMES
from voyages.store import readings

MOST_PROBLEMS = 200
TABLES = [(name, TABLE_NAMES[name]) for name in readings.TABLES]
_MOST_COLUMNS = 50


class TooManyReadings(APIException):
    status_code, default_code = 413, "too_large"
    default_detail = f"A batch has at most {MOST_READINGS:,} readings. Nothing was stored. Send fewer at a time."


@extend_schema_field(
    {
        "type": "array",
        "maxItems": MOST_READINGS,
        "items": {"type": "array", "items": {"type": ["string", "number", "null"]}},
    }
)
class RowsField(serializers.Field[Any, Any, Any, Any]):
    def to_internal_value(self, data: Any) -> list[Any]:
        if not isinstance(data, list):
            raise serializers.ValidationError("Give a list, with a list of cells for each reading.")
        if len(data) > MOST_READINGS:
            raise TooManyReadings
        return data


class ColumnsField(serializers.ListField):
    child = serializers.CharField(max_length=100)

    def to_internal_value(self, data: Any) -> list[Any]:
        # A list's own limit is checked only after each of its items.
        if isinstance(data, list) and len(data) > _MOST_COLUMNS:
            raise serializers.ValidationError(f"No table has more than {_MOST_COLUMNS} columns.")
        return super().to_internal_value(data)


class BatchSerializer(Body):
    table = serializers.ChoiceField(TABLES)
    logger = serializers.CharField(max_length=100, help_text="A name of your choice. The history shows it.")
    columns = ColumnsField(help_text="As the table of the ship folder names them.")
    rows = RowsField(help_text="A cell for each column. A number is kept as it is written, and null is an empty cell.")


class NotStoredSerializer(Answer):
    row = serializers.IntegerField(help_text="The position among the readings sent, from 0.")
    field = serializers.CharField(help_text="The column. Empty for the whole reading.")
    code = serializers.ChoiceField([*Cause.values, OVERRULED])
    message = serializers.CharField()
    record = serializers.IntegerField(allow_null=True, help_text="The stored record that stands in its way.")


class TallySerializer(Answer):
    added = serializers.IntegerField()
    already_stored = serializers.IntegerField()
    overruled = serializers.IntegerField(help_text="Stored before, and corrected or withdrawn since. That stays.")
    set_aside = serializers.IntegerField(help_text="They do not count, and wait for the office.")
    change_set = serializers.IntegerField(allow_null=True, help_text="Null if nothing was added.")


class BatchAnswerSerializer(TallySerializer):
    problems = serializers.SerializerMethodField(
        help_text=f"The readings that were set aside, and then the overruled ones. At most {MOST_PROBLEMS}."
    )

    @extend_schema_field(NotStoredSerializer(many=True))
    def get_problems(self, tally: Tally) -> Any:
        first = sorted(tally.not_stored, key=lambda problem: problem[1].code == OVERRULED)[:MOST_PROBLEMS]
        return NotStoredSerializer([vars(why) | {"row": row} for row, why in first], many=True).data


def _cause_field() -> serializers.ChoiceField:
    return serializers.ChoiceField(Cause.choices, required=False, help_text="Only the readings with this code.")


class SetAsideQuerySerializer(Answer):
    code = _cause_field()
    dismissed = serializers.BooleanField(default=False, help_text="List the dismissed ones, and not those that wait.")


class RetrySerializer(Body):
    code = _cause_field()
    dismissed = serializers.BooleanField(default=False, help_text="Try the dismissed ones, and not those that wait.")


class DismissalSerializer(Body):
    code = _cause_field()
    last = serializers.IntegerField(min_value=1, max_value=2**63 - 1, help_text="The highest id that you have seen.")
    reason = reason_field(is_needed=True)


class DismissedSerializer(Answer):
    dismissed = serializers.IntegerField()


class SetAsideSerializer(Answer):
    id = serializers.IntegerField()
    table = serializers.ChoiceField(TABLES)
    logger = serializers.CharField()
    by = serializers.CharField()
    at = serializers.DateTimeField(help_text="When it first arrived.")
    time = serializers.DateTimeField(allow_null=True, help_text="The reading's, if that could be read.")
    columns = serializers.ListField(child=serializers.CharField())
    sent = serializers.CharField(help_text="The row as it was sent, as JSON. A number is in quotation marks.")
    code = serializers.ChoiceField(Cause.choices, source="cause")
    field = serializers.CharField()
    message = serializers.CharField()
    record = serializers.IntegerField(source="record_id", allow_null=True)
    dismissed_at = serializers.DateTimeField(allow_null=True)
    dismissed_by = serializers.CharField(allow_null=True)
    dismissed_why = serializers.CharField()

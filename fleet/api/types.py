"""What the types of requests and answers share."""

from collections.abc import Mapping
from typing import Any

from rest_framework import serializers

from fleet.api.dataclass_answers import DataclassAnswer
from fleet.errors import Problem
from mrv.doubt.questions import Level

Answer = serializers.Serializer[Any]


class Body(serializers.Serializer[Any]):
    # A misspelt field is refused, since it would silently change nothing.
    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping):
            unknown = [name for name in data if name not in self.fields]
            if unknown:
                known = ", ".join(self.fields)
                raise serializers.ValidationError({name: [f"No such field. There are: {known}."] for name in unknown})
        return super().to_internal_value(data)


def optional_text(**options: Any) -> serializers.CharField:
    return serializers.CharField(required=False, allow_blank=True, **options)


def reason_field(*, is_needed: bool = False) -> serializers.CharField:
    # An empty one goes on to the service, whose message says why it is needed.
    options: dict[str, Any] = {} if is_needed else {"default": ""}
    return serializers.CharField(allow_blank=True, max_length=2000, help_text="Kept with the old values.", **options)


def version_field(**options: Any) -> serializers.IntegerField:
    advice = "The version that you read. If there is a newer one, the answer is 409."
    return serializers.IntegerField(min_value=1, max_value=2**31 - 1, help_text=advice, **options)


def standing_field(**options: Any) -> serializers.ChoiceField:
    options.setdefault("help_text", "How far the figures can be trusted. Do not use unusable ones.")
    return serializers.ChoiceField([level.value for level in Level], **options)


def standings_field(**options: Any) -> serializers.DictField:
    return serializers.DictField(child=standing_field(), help_text="Of the figures, by regime.", **options)


class ShipsInDoubtSerializer(Answer):
    """How many of the ships in a total have a figure that is not sound."""

    standing = standing_field(source="level", help_text="The total's, which is that of its worst ship.")
    doubtful = serializers.IntegerField()
    unusable = serializers.IntegerField()


def figure(**options: Any) -> serializers.FloatField:
    return serializers.FloatField(allow_null=True, **options)


class ChangeSerializer(Answer):
    name = serializers.CharField()
    before = serializers.CharField()
    after = serializers.CharField()

    def to_representation(self, instance: Any) -> dict[str, Any]:
        return dict(zip(("name", "before", "after"), instance, strict=True))


class ProblemSerializer(DataclassAnswer):
    class Meta:
        dataclass = Problem
        extra_kwargs = {
            "field": {"help_text": "A field, a setting's path or a record's column. Empty for the whole."},
            "row": {"help_text": "The position among the records sent, from 0."},
        }


class ReasonSerializer(Body):
    reason = reason_field(is_needed=True)


class OptionalReasonSerializer(Body):
    reason = reason_field()

"""Emission sources, tanks and meters, as they are sent and shown. In a change, null restores a default."""

from typing import Any, get_args

from rest_framework import serializers

from fleet.api.layouts import WithLayout, as_json
from fleet.api.types import Body, figure, reason_field, version_field
from fleet.setup.dating import Timing
from mrv.records.settings import ship as library
from mrv.records.settings.base import Method
from mrv.records.settings.earlier import EQUIPMENT

_OPTIONAL: dict[str, Any] = {"required": False, "allow_null": True}


def _choice(section: str, name: str, **options: Any) -> serializers.ChoiceField:
    return serializers.ChoiceField(get_args(EQUIPMENT[section].model_fields[name].annotation), **options)


class _Shown(WithLayout):
    version = serializers.IntegerField(help_text="The set-up's version, to send with a change.")

    def to_representation(self, instance: Any) -> dict[str, Any]:
        item, setup = instance
        return as_json(item, with_defaults=True) | {"version": setup.version}


class SourceSerializer(_Shown):
    model = "Source"


class TankSerializer(_Shown):
    model = "Tank"


class MeterSerializer(_Shown):
    model = "Meter"


class DatedSerializer(Body):
    """Its two fields reach the handler as `timing`."""

    changed_at = serializers.DateTimeField(help_text="When the thing changed. Default: now.", **_OPTIONAL)
    is_correction = serializers.BooleanField(
        required=False, help_text="True if the old value was wrong. This changes the figures of past years too."
    )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        timing = Timing(attrs.pop("changed_at", None), attrs.pop("is_correction", False))
        return super().validate(attrs) | {"timing": timing}


class _New(DatedSerializer):
    id = serializers.CharField(max_length=100)
    version = version_field(required=False)
    reason = reason_field()


class _Change(Body):
    def get_fields(self) -> dict[str, Any]:
        fields = super().get_fields()
        for field in fields.values():
            field.required = False
        return fields | {"version": version_field()}


class NewSourceSerializer(_New):
    kind = _choice("sources", "kind")
    vars()["class"] = serializers.ChoiceField(get_args(library.SourceClass), **_OPTIONAL)
    power_kw = figure(required=False)
    rated_rpm = figure(required=False)
    method = serializers.ChoiceField(get_args(Method), help_text="If not the plan's.", **_OPTIONAL)
    measured_gases = serializers.ListField(child=serializers.ChoiceField(("co2", "ch4", "n2o")), **_OPTIONAL)
    fuels = serializers.ListField(child=serializers.CharField(), help_text="Those the forms ask for.", **_OPTIONAL)


class NewTankSerializer(_New):
    table = serializers.FileField(help_text="The tank's table, as CSV or a workbook.")
    trim_positive = _choice("tanks", "trim_positive", **_OPTIONAL)
    list_positive = _choice("tanks", "list_positive", **_OPTIONAL)
    reference_height_cm = figure(required=False)


class NewMeterSerializer(_New):
    vars()["source"] = serializers.CharField(help_text="The id of the emission source that it serves.")
    unit = _choice("meters", "unit")
    line = _choice("meters", "line", **_OPTIONAL)
    rollover = figure(required=False)
    calibrated = serializers.ListField(child=serializers.DateField(), help_text="All its calibrations.", **_OPTIONAL)
    calibration_due = serializers.DateField(**_OPTIONAL)


class SourceChangeSerializer(_Change, NewSourceSerializer):
    pass


class TankChangeSerializer(_Change, NewTankSerializer):
    pass


class MeterChangeSerializer(_Change, NewMeterSerializer):
    pass

"""A year against the ship's model."""

from functools import cached_property

from rest_framework import serializers

from fleet.api.dataclass_answers import DataclassAnswer
from fleet.api.endpoints import reads
from fleet.api.types import Answer
from mrv.performance.showing import STEPS
from reports.annual.api.years import YearEndpoint
from reports.annual.performance import AuxiliaryRate, Curve, Fitted, Performance
from reports.annual.plain import Row, plain_rows


def _number(meaning: str = "") -> serializers.FloatField:
    return serializers.FloatField(allow_null=True, help_text=meaning or None)


class ExpectedRowSerializer(Answer):
    time = serializers.DateTimeField()
    place = serializers.CharField()
    reported_t = _number()
    expected_t = serializers.FloatField()
    low_t = serializers.FloatField(help_text="With `high_t`, the 90 % band.")
    high_t = serializers.FloatField()
    rpm = _number()
    has_finding = serializers.BooleanField()
    outside = serializers.CharField(allow_blank=True, help_text="The formulas' ranges that this row is beyond.")
    vars().update({key: _number(name) for key, (name, _) in STEPS.items()})


class ParticularSerializer(Answer):
    key = serializers.CharField()
    value = serializers.JSONField()
    is_estimated = serializers.BooleanField()


class FittedSerializer(DataclassAnswer):
    """Factors on the physics; docs/reference/performance.md explains each."""

    class Meta:
        dataclass = Fitted


class CurveSerializer(DataclassAnswer):
    class Meta:
        dataclass = Curve


class ModeSerializer(DataclassAnswer):
    class Meta:
        dataclass = AuxiliaryRate
        ref_name = "Mode"
        extra_kwargs = {"rows": {"help_text": "0 where the figures are those of the ship's type and size."}}


class SpeedLossSerializer(Answer):
    time = serializers.DateTimeField()
    value_pct = serializers.FloatField(help_text="Speed against a clean hull's at the same power; negative is a loss.")


class PerformanceSerializer(Answer):
    particulars = ParticularSerializer(many=True)
    fitted = FittedSerializer(allow_null=True)
    curves = CurveSerializer(many=True)
    auxiliaries = ModeSerializer(many=True)
    speed_loss = SpeedLossSerializer(many=True)


class PerformanceEndpoint(YearEndpoint):
    follows_revisions = False

    @cached_property
    def performance(self) -> Performance:
        return Performance(self.access, self.report)


class YearPerformance(PerformanceEndpoint):
    @reads(PerformanceSerializer)
    def get(self) -> Row:
        """Read the ship's model: its particulars, what was fitted, its curves and its speed loss."""
        performance = self.performance
        losses_pct = performance.speed_loss.values_pct.items()
        return {
            "particulars": performance.particulars(),
            "fitted": performance.fitted() if len(performance.rows) else None,
            "curves": performance.curves(),
            "auxiliaries": performance.auxiliaries(),
            "speed_loss": [{"time": time.to_pydatetime(), "value_pct": value_pct} for time, value_pct in losses_pct],
        }


class ExpectedRows(PerformanceEndpoint):
    @reads(ExpectedRowSerializer, paged=True)
    def get(self) -> list[Row]:
        """List the rows at sea, each with the main engine's expected fuel and the steps to it."""
        return plain_rows(self.performance.rows)

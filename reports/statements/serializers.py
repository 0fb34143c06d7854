"""The EU ETS statement in requests and answers."""

from rest_framework import serializers

from fleet.api.types import Answer, figure, standing_field
from reports.annual.api.regime_serializers import StampsSerializer
from reports.documents.statement import STAYS


class StatementQuerySerializer(Answer):
    price_eur_t = serializers.DecimalField(12, 6, min_value=0, coerce_to_string=False, help_text="Of one allowance.")
    voyage = serializers.DateTimeField(required=False, help_text="A time at which it departs or is under way.")
    stays = serializers.ChoiceField(list(STAYS), required=False, help_text="The voyage's port stays to include.")
    start = serializers.DateTimeField(required=False, help_text="With `end`, a period in place of a voyage.")
    end = serializers.DateTimeField(required=False, help_text="The period runs up to this time.")


class _Cost(Answer):
    surrender_t = serializers.FloatField(help_text="Allowances, unrounded.")
    cost_eur = serializers.FloatField()


class StatementYearSerializer(_Cost):
    year = serializers.IntegerField()
    phase_in = serializers.FloatField()
    by_schedule = serializers.BooleanField()
    steps = serializers.DictField(child=serializers.DictField(child=figure()), help_text="By step, then by gas.")
    estimated_t = serializers.FloatField(help_text="The allowances that come from estimated fuel.")


class StatementLegSerializer(_Cost, StampsSerializer):
    year = serializers.IntegerField()
    category = serializers.CharField()
    vars()["from"] = serializers.CharField(allow_null=True)
    to = serializers.CharField(allow_null=True)
    derogation = serializers.BooleanField()
    fuel_t = serializers.FloatField()
    emitted_t = serializers.FloatField()


class StatementSerializer(_Cost):
    imo = serializers.IntegerField()
    name = serializers.CharField()
    period = StampsSerializer()
    price_eur_t = serializers.FloatField()
    standing = standing_field(help_text="Of the EU ETS figures for this time.")
    standing_reason = serializers.CharField()
    unrecorded_h = serializers.FloatField(help_text="Of the period. They are left out.")
    not_covered = serializers.DictField(child=serializers.CharField(), help_text="Why nothing is due, by year.")
    years = StatementYearSerializer(many=True)
    legs = StatementLegSerializer(many=True)

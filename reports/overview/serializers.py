"""The fleet's year in requests and answers."""

from datetime import date
from typing import Any

from rest_framework import serializers

from fleet.accounts.jobs_api import JobSerializer
from fleet.api.dataclass_answers import DataclassAnswer
from fleet.api.listing import SHIP_TYPES
from fleet.api.types import Answer, ShipsInDoubtSerializer, figure, standings_field
from mrv.regimes import Deadline
from reports.annual.api.findings import LinkedFindingFields
from reports.cache.findings import STATES
from reports.submitted import Stage

_PROJECTED = "An estimate for the whole year, at the daily mean so far. Null once it is over, or with too few days."


class FleetYearSerializer(Answer):
    year = serializers.IntegerField()


class FleetRowSerializer(Answer):
    imo = serializers.IntegerField(source="ship.imo")
    name = serializers.CharField(source="ship_name")
    type = serializers.ChoiceField(SHIP_TYPES, source="ship_type")
    company = serializers.CharField()
    is_current = serializers.BooleanField(help_text="False while the figures are being calculated. They are null then.")
    co2_t = figure()
    co2eq_t = figure()
    fuel_t = figure()
    distance_nm = figure()
    eu_ets_t = figure(help_text="Allowances to date.")
    uk_ets_t = figure(help_text="Allowances to date.")
    fueleu_balance_t = figure(help_text="To date, before banking, borrowing and pooling. A deficit is negative.")
    projected_eu_ets_t = figure(help_text=_PROJECTED)
    projected_uk_ets_t = figure(help_text=_PROJECTED)
    projected_fueleu_balance_t = figure(help_text=_PROJECTED)
    cii_attained = figure()
    cii_required = figure()
    cii_rating = serializers.SerializerMethodField(help_text="To date. At the same pace it is the year's too.")
    recorded_until = serializers.DateTimeField(allow_null=True, help_text="How far the log reaches into the year.")
    not_covered = serializers.DictField(child=serializers.CharField(), allow_null=True, help_text="Why, by regime.")
    standing = standings_field(source="standings", allow_null=True)
    standing_reasons = serializers.DictField(child=serializers.CharField(), allow_null=True, help_text="By regime.")
    filing = serializers.ChoiceField(Stage.values, help_text="The stage of the year's emissions report.")
    is_taken_over = serializers.BooleanField(help_text="Within the year. Only FuelEU and CII are the whole year's.")
    is_given_up = serializers.BooleanField(help_text="Within the year. The figures are for the company's part.")
    vars()["errors"] = serializers.IntegerField(allow_null=True)
    warnings = serializers.IntegerField(allow_null=True)
    obstacle = serializers.CharField(allow_null=True, help_text="Why there are no figures.")
    calibration_due = serializers.SerializerMethodField(help_text="Of the meter that is due first.")
    last_report = serializers.DateTimeField(allow_null=True, help_text="Only for the ship's present company.")
    is_silent = serializers.BooleanField(help_text="No event report for 48 hours.")

    def get_calibration_due(self, row: Any) -> date | None:
        return row.calibration_due if row.is_watched else None

    def get_cii_rating(self, row: Any) -> str | None:
        return row.cii_rating or None


class FleetTotalsSerializer(Answer):
    """A ship with no projection counts in a projected total with its figure to date."""

    ships = serializers.IntegerField()
    due = serializers.IntegerField(help_text="Ships still being calculated. Until there is none, the sums are null.")
    co2_t = figure(source="total_co2_t")
    co2eq_t = figure(source="total_co2eq_t")
    fuel_t = figure(source="total_fuel_t")
    distance_nm = figure(source="total_distance_nm")
    eu_ets_t = figure(source="total_eu_ets_t")
    uk_ets_t = figure(source="total_uk_ets_t")
    fueleu_balance_t = figure(source="total_fueleu_balance_t", help_text="Without ships given up within the year.")
    projected_eu_ets_t = figure(source="total_projected_eu_ets_t", help_text=_PROJECTED)
    projected_uk_ets_t = figure(source="total_projected_uk_ets_t", help_text=_PROJECTED)
    projected_fueleu_balance_t = figure(source="total_projected_fueleu_balance_t", help_text=_PROJECTED)
    ratings = serializers.DictField(child=serializers.IntegerField(), allow_null=True, help_text="Ships by CII rating.")
    in_doubt = serializers.DictField(child=ShipsInDoubtSerializer(), allow_null=True, help_text="By regime.")
    job = JobSerializer(allow_null=True)


class DeadlineSerializer(DataclassAnswer):
    class Meta:
        dataclass = Deadline


class InboxLineSerializer(LinkedFindingFields):
    imo = serializers.IntegerField(source="ship.imo")
    name = serializers.CharField(source="ship.name")


class InboxQuerySerializer(Answer):
    imo = serializers.IntegerField(required=False, min_value=1, max_value=9_999_999)
    check = serializers.CharField(required=False)
    state = serializers.ChoiceField(list(STATES.items()), default="open")

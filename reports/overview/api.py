"""The fleet's year at a glance."""

from datetime import date
from typing import Any

import django_filters
from django.db.models import QuerySet
from django_filters.rest_framework import BooleanFilter
from rest_framework import serializers
from rest_framework.response import Response

from fleet.accounts.jobs_api import JobSerializer
from fleet.api.endpoints import Endpoint, reads
from fleet.api.listing import SHIP_TYPES, Ordering, Pages, ship_matches
from fleet.api.types import Answer, ShipsInDoubtSerializer, figure, standings_field
from fleet.models import Job, Responsibility
from mrv.regimes.eu_mrv.deadlines import Deadline
from reports.cache.rows import fleet_rows, fleet_totals, fleet_years
from reports.overview.deadlines import coming_deadlines
from reports.results import renew_results
from reports.submitted import Stage

_SORTABLE: tuple[str, ...] = ("co2_t", "co2eq_t", "fuel_t", "distance_nm", "errors", "warnings", "last_report")
_SORTABLE += ("eu_ets_t", "uk_ets_t", "fueleu_balance_t", "cii_rating", "filing")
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
    filing = serializers.ChoiceField(Stage.values, help_text="The state of the year's emissions report.")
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


class DeadlineSerializer(Answer):
    day = serializers.DateField()
    what = serializers.CharField()


class FleetFilter(django_filters.FilterSet):
    search = django_filters.CharFilter(method="matching", help_text="A part of the name or the IMO number.")
    type = django_filters.ChoiceFilter("ship_type", choices=SHIP_TYPES)
    silent = BooleanFilter("is_silent")
    ordering = Ordering(
        fields={"ship_name": "name", "ship__imo": "imo", "ship_type": "type"} | {n: n for n in _SORTABLE}
    )

    def matching(self, rows: QuerySet[Responsibility], name: str, words: str) -> QuerySet[Responsibility]:
        return rows.filter(ship_matches(words))


class _PagesWithJob(Pages):
    def get_paginated_response_schema(self, schema: dict[str, Any]) -> dict[str, Any]:
        page = super().get_paginated_response_schema(schema)
        page["properties"]["job"] = {"oneOf": [{"$ref": "#/components/schemas/Job"}, {"type": "null"}]}
        page["required"].append("job")
        return page


class FleetYears(Endpoint):
    topic = "Fleet"

    @reads(FleetYearSerializer, paged=True)
    def get(self) -> list[dict[str, int]]:
        """List the years of the overview, newest first."""
        return [{"year": year} for year in fleet_years(self.user)]


class FromResults(Endpoint):
    """A list from stored results, with the job that renews those that are out of date."""

    topic, pagination_class = "Fleet", _PagesWithJob
    job: Job | None

    def renewed_rows(self) -> QuerySet[Responsibility]:
        self.job = renew_results(self.user, self.kwargs["year"])
        return fleet_rows(self.user, self.kwargs["year"])

    def get_paginated_response(self, data: Any) -> Response:
        response = super().get_paginated_response(data)
        response.data["job"] = JobSerializer(self.job).data if self.job else None
        return response


class Fleet(FromResults):
    queryset, filterset_class = Responsibility.objects.none(), FleetFilter

    @reads(FleetRowSerializer, paged=True)
    def get(self) -> QuerySet[Responsibility]:
        """List each ship's figures for a year.

        A figure that is out of date is null, and `job` is calculating it. Ask again when that is done.
        """
        return self.renewed_rows()


class FleetTotals(Endpoint):
    topic = "Fleet"

    @reads(FleetTotalsSerializer)
    def get(self) -> dict[str, Any]:
        """Read the sums of a year's overview."""
        job = renew_results(self.user, self.kwargs["year"])
        return fleet_totals(fleet_rows(self.user, self.kwargs["year"])) | {"job": job}


class Deadlines(Endpoint):
    topic = "Fleet"

    @reads(DeadlineSerializer, paged=True)
    def get(self) -> list[Deadline]:
        """List the coming deadlines of every regime.

        Meters' calibrations come from the year's overview, so they are listed once that is current.
        """
        return coming_deadlines(self.user, self.kwargs["year"])

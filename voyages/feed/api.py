"""The feed of a data logger."""

from datetime import timedelta
from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import OpenApiExample, OpenApiParameter, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from fleet.access import require_office
from fleet.api.endpoints import KEY, ShipEndpoint, reads, validated, write_once, writes
from voyages.feed import serializers, services
from voyages.feed.batches import MOST_READINGS, batch_of
from voyages.feed.parsing import CsvBatchParser, JsonBatchParser
from voyages.models import SetAsideReading
from voyages.store.set_aside import set_aside_readings

_BATCH = {
    "table": "meters",
    "logger": "Engine room",
    "columns": ["Date_UTC", "Time_UTC", "Meter", "Fuel_Type", "Reading"],
    "rows": [["2025-03-01", "12:00", "ME", "HFO", "104820.50"], ["2025-03-01", "12:01", "ME", "HFO", "104835.25"]],
}
_FOR_CSV = [
    OpenApiParameter("table", enum=[name for name, _ in serializers.TABLES], description="Only with a body of CSV."),
    OpenApiParameter("logger", description="Only with a body of CSV."),
]


class _Feed(ShipEndpoint):
    topic = "Data loggers"

    def admit_write(self) -> None:
        self.access.require_entry()


class Readings(_Feed):
    parser_classes = [JsonBatchParser, CsvBatchParser]
    refusals = {"POST": {"413": f"More than {MOST_READINGS:,} readings, or 20 MB. Send them in several batches."}}
    # A logger may send a key every minute for years, and a repeat is safe even when its key is forgotten.
    receipts_kept_for = timedelta(days=7)

    @extend_schema(
        parameters=[KEY, *_FOR_CSV],
        request={"application/json": serializers.BatchSerializer, "text/csv": {"type": "string"}},
        responses=serializers.BatchAnswerSerializer,
        examples=[OpenApiExample("Two meter readings", _BATCH, request_only=True)],
    )
    def post(self, request: Request, **_: Any) -> Response:
        """Post a batch of up to 10,000 meter, sounding or exhaust readings.

        After an answer of 200 the server has every reading: it is stored, or set aside for the office. After any other
        answer, or none, send the batch again. Batches may repeat, overlap and come in any order. A stored reading is
        never changed from here.
        """
        sent = validated(serializers.BatchSerializer, request.data)
        batch = batch_of(sent["table"], sent["logger"], sent["columns"], sent["rows"])

        def take() -> Any:
            return serializers.BatchAnswerSerializer(services.post_readings(self.access, batch)).data

        return Response(write_once(self, take))


class SetAsideReadings(_Feed):
    @reads(serializers.SetAsideSerializer, query=serializers.SetAsideQuerySerializer, paged=True)
    def get(self, dismissed: bool, code: str = "") -> QuerySet[SetAsideReading]:
        """List the readings that were set aside, newest first."""
        return set_aside_readings(self.access, code, dismissed=dismissed).select_related("by", "dismissed_by")


class SetAsideRetry(_Feed):
    @writes(serializers.RetrySerializer, serializers.TallySerializer)
    def post(self, dismissed: bool, code: str = "") -> services.Tally:
        """Try up to 10,000 of the waiting readings again, as after a meter was added or a year was opened."""
        return services.try_again(self.access, cause=code, dismissed=dismissed)


class SetAsideDismissal(_Feed):
    def admit_write(self) -> None:
        require_office(self.user)

    @writes(serializers.DismissalSerializer, serializers.DismissedSerializer)
    def post(self, last: int, reason: str, code: str = "") -> dict[str, int]:
        """Dismiss waiting readings. They stay readable, with your reason."""
        return {"dismissed": services.dismiss(self.access, last=last, cause=code, reason=reason)}

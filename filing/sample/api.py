"""The endpoints of the verifier's sample."""

from typing import Any

from filing.common.api import VerifierOnly
from filing.models import Tick
from filing.sample import services
from filing.sample.serializers import (
    NewTickSerializer,
    SampledVoyageSerializer,
    SampleQuerySerializer,
    SampleSerializer,
    TickSerializer,
)
from fleet.api.endpoints import reads, writes
from voyages.records.serializers import RecordSerializer


class VoyageSample(VerifierOnly):
    @reads(SampleSerializer, query=SampleQuerySerializer)
    def get(self, size: int | None = None) -> dict[str, Any]:
        """Draw the sample of voyages."""
        sample = services.sample_of(self.case)
        return {
            "revision": sample.revision.number,
            "seed": sample.seed,
            "voyages_in_scope": len(sample.drawn),
            "voyages": sample.of_size(size),
        }


class SampledVoyage(VerifierOnly):
    @reads(SampledVoyageSerializer)
    def get(self) -> dict[str, Any]:
        """Read a voyage with the records to check it against."""
        sample = services.sample_of(self.case)
        sampled = sample.find(self.kwargs["number"])
        return vars(sampled) | {
            "figures": sample.figures(sampled.voyage),
            "records": sample.records(sampled.voyage),
            "record_count": len(sample.places(sampled.voyage)),
        }

    @writes(NewTickSerializer, TickSerializer, status=201)
    def post(self, **values: Any) -> Tick:
        """Record whether a voyage agrees with its records."""
        return services.tick(self.case, self.kwargs["number"], **values)


class SampledRecords(VerifierOnly):
    @reads(RecordSerializer, paged=True)
    def get(self) -> list[tuple[str, int]]:
        """List every record of a voyage, file by file, as it was in the revision."""
        sample = services.sample_of(self.case)
        return sample.places(sample.find(self.kwargs["number"]).voyage)

    def paginate_queryset(self, queryset: Any) -> list[Any]:
        return services.sample_of(self.case).records_at(super().paginate_queryset(queryset) or [])

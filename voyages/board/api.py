"""Finding a port's code."""

from rest_framework import serializers

from fleet.api.endpoints import Endpoint, reads
from fleet.api.types import Answer
from mrv.law.ports import seaports, search_ports


class PortSerializer(Answer):
    code = serializers.CharField(help_text="UN/LOCODE.")
    name = serializers.CharField()


class PortQuerySerializer(Answer):
    search = serializers.CharField(default="", allow_blank=True, max_length=100, help_text="A name or code, or a part.")


class Ports(Endpoint):
    topic = "Ports"

    @reads(PortSerializer, query=PortQuerySerializer, paged=True)
    def get(self, search: str) -> list[dict[str, str]]:
        """Search the seaports, best match first."""
        names = seaports()
        codes = search_ports(search) if search else names
        return [{"code": code, "name": names[code]} for code in codes]

"""A ship's change sets, and what each one touched."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from fleet.api.endpoints import ShipEndpoint, reads, validated
from voyages.change_sets import serializers
from voyages.change_sets.contents import BlockPart, Contents
from voyages.change_sets.services import ShownChangeSet, change_set_ids, find_change_set, show_change_sets
from voyages.models import ChangeSet


class ChangeSets(ShipEndpoint):
    topic = "Change sets"

    @extend_schema(
        parameters=[serializers.ChangeSetQuerySerializer], responses=serializers.ChangeSetSerializer(many=True)
    )
    def get(self, request: Request, **_: Any) -> Response:
        """List change sets, newest first.

        Each form, import, call of the API or logger's batch that changed anything is one.
        """
        kinds = validated(serializers.ChangeSetQuerySerializer, request.query_params).get("kind")
        ids = self.paginate_queryset(change_set_ids(self.access, kinds or ChangeSet.Kind.values))
        shown = show_change_sets(self.access, ids or ())
        return self.get_paginated_response(serializers.ChangeSetSerializer(shown, many=True).data)


class _ChangeSetEndpoint(ShipEndpoint):
    topic = "Change sets"
    change_set: ShownChangeSet

    def admit(self) -> None:
        super().admit()
        self.change_set = find_change_set(self.access, self.kwargs["change_set"])


class OneChangeSet(_ChangeSetEndpoint):
    @reads(serializers.ChangeSetSerializer)
    def get(self) -> ShownChangeSet:
        """Read a change set."""
        return self.change_set


class ChangeSetRecords(_ChangeSetEndpoint):
    @reads(serializers.TouchedSerializer, paged=True)
    def get(self) -> Contents:
        """List the records and readings that a change set touched."""
        return self.change_set.contents


class ChangeSetBlocks(_ChangeSetEndpoint):
    @reads(serializers.BlockPartSerializer, paged=True)
    def get(self) -> list[BlockPart]:
        """List the blocks that hold a change set's readings.

        A larger block replaces one that is not full when more readings arrive, and has another digest.
        """
        return self.change_set.contents.whole_block_parts

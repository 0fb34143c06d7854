"""Entering, correcting and withdrawing records. None is ever deleted."""

from typing import Any

from django.db.models import prefetch_related_objects
from drf_spectacular.utils import OpenApiExample, PolymorphicProxySerializer, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from fleet.api.endpoints import KEY, SerializerType, ShipEndpoint, reads, validated, write_once, writes
from fleet.api.parsing import CellParser
from fleet.errors import RefusedError
from mrv.records.parsing.heads import REMARKS
from voyages.models import Record
from voyages.records import serializers
from voyages.records.filters import RecordFilter
from voyages.records.services import NewRecord, correct, enter, go_back, set_withdrawn, try_entry
from voyages.store.lookup import find_record
from voyages.store.paging import RecordList
from voyages.store.visibility import visible_selection

MOST_RECORDS = 5000
_ORIGIN = "API"
_NOON = {"Date_UTC": "2025-03-01", "Time_UTC": "12:00", "Event": "Noon", "Distance": 288, "ME_Consumption_HFO": "21.40"}
_EXAMPLES = [OpenApiExample("A noon report", {"table": "log", "cells": _NOON}, request_only=True)]


def _one_or_several(name: str, kind: SerializerType) -> PolymorphicProxySerializer:
    return PolymorphicProxySerializer(name, [kind(), kind(many=True)], resource_type_field_name=None, many=False)


_SENT = _one_or_several("NewRecords", serializers.NewRecordSerializer)


class _Entering(ShipEndpoint):
    topic, parser_classes = "Records", [CellParser]

    def admit_write(self) -> None:
        self.access.require_entry()

    def rows(self) -> list[NewRecord]:
        sent = self.request.data if isinstance(self.request.data, list) else [self.request.data]
        if not 0 < len(sent) <= MOST_RECORDS:
            raise RefusedError(f"Send from 1 to {MOST_RECORDS:,} records at a time, or upload them as a file.")
        return [NewRecord(**row) for row in validated(serializers.NewRecordSerializer, sent, many=True)]


class Records(_Entering):
    queryset, filterset_class = Record.objects.none(), RecordFilter
    refusals = {"POST": {"422": "Unusual. Send it again with the cell Remarks."}}

    @reads(serializers.RecordSerializer, paged=True)
    def get(self) -> RecordList:
        """List records, oldest first."""
        return RecordList.of(self.access.ship, visible_selection(self.access))

    def filter_queryset(self, queryset: Any) -> Any:
        return RecordFilter(self.request.query_params, self.queryset, request=self.request).narrowed(queryset)

    @extend_schema(
        parameters=[KEY],
        request=_SENT,
        responses={201: _one_or_several("EnteredRecords", serializers.RecordSerializer)},
        examples=_EXAMPLES,
    )
    def post(self, request: Request, **_: Any) -> Response:
        """Enter a record, or a list of up to 5,000.

        All are saved or none. One that is stored already changes nothing, and is given back as it is.
        """
        return Response(write_once(self, self._enter), 201)

    def _enter(self) -> Any:
        records = enter(self.access, self.rows(), origin=_ORIGIN)
        prefetch_related_objects(records, "file")
        shown = serializers.RecordSerializer(records, many=True).data
        return shown if isinstance(self.request.data, list) else shown[0]


class RecordCheck(_Entering):
    @extend_schema(request=_SENT, responses=serializers.CheckSerializer, examples=_EXAMPLES)
    def post(self, request: Request, **_: Any) -> Response:
        """Check records without saving them."""
        rows = self.rows()
        try:
            _draft, assessment, records = try_entry(self.access, rows, _ORIGIN)
        except RefusedError as error:
            answer = {"would_be_accepted": False, "impossible": error.problems, "unusual": [], "stored_already": []}
        else:
            is_explained = all(REMARKS in records[problem.row or 0].cells for problem in assessment.unusual)
            answer = {
                "would_be_accepted": is_explained and not assessment.impossible,
                "impossible": assessment.impossible,
                "unusual": assessment.unusual,
                "stored_already": [row for row, change in enumerate(assessment.changes) if change is None],
            }
        return Response(serializers.CheckSerializer(answer).data)


class RecordEndpoint(_Entering):
    record: Record

    def admit(self) -> None:
        super().admit()
        self.record = find_record(self.access, self.kwargs["record"])


class OneRecord(RecordEndpoint):
    @reads(serializers.RecordDetailSerializer)
    def get(self) -> Record:
        """Read a record, with its versions and attachments."""
        return self.record

    @writes(serializers.CorrectionSerializer, serializers.RecordDetailSerializer)
    def patch(self, cells: dict[str, str | None], version: int, reason: str) -> Record:
        """Correct a record."""
        correct(self.access, self.record, cells, version=version, reason=reason, origin=_ORIGIN)
        return find_record(self.access, self.record.pk)


class RecordWithdrawal(RecordEndpoint):
    @writes(serializers.WithdrawalSerializer, serializers.RecordDetailSerializer)
    def post(self, version: int, reason: str) -> Record:
        """Withdraw a record, so that it no longer counts."""
        set_withdrawn(self.access, self.record, True, version=version, reason=reason, origin=_ORIGIN)
        return find_record(self.access, self.record.pk)


class RecordRestoration(RecordEndpoint):
    @writes(serializers.WithdrawalSerializer, serializers.RecordDetailSerializer)
    def post(self, version: int, reason: str) -> Record:
        """Restore a withdrawn record."""
        set_withdrawn(self.access, self.record, False, version=version, reason=reason, origin=_ORIGIN)
        return find_record(self.access, self.record.pk)


class RecordGoingBack(RecordEndpoint):
    @writes(serializers.GoingBackSerializer, serializers.RecordDetailSerializer)
    def post(self, to_version: int, version: int, reason: str) -> Record:
        """Give a record the cells of an earlier version, as a new version."""
        go_back(self.access, self.record, to_version, version=version, reason=reason, origin=_ORIGIN)
        return find_record(self.access, self.record.pk)

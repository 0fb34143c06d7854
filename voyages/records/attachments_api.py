"""The API of a record's attachments."""

from typing import Any

from django.http import FileResponse
from django.shortcuts import get_object_or_404
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request

from fleet.api.endpoints import downloads, writes
from fleet.api.types import ReasonSerializer
from fleet.setup.api import FILE_TYPES
from fleet.web.views import file_response
from voyages.models import Attachment
from voyages.records.api import RecordEndpoint
from voyages.records.attachments import LARGEST_BYTES, attach, withdraw_attachment
from voyages.records.serializers import AttachmentSerializer, NewAttachmentSerializer


class Attachments(RecordEndpoint):
    parser_classes: Any = [MultiPartParser]

    @writes(NewAttachmentSerializer, AttachmentSerializer, status=201)
    def post(self, kind: str, file: Any) -> Attachment:
        """Attach a file to a record."""
        return attach(self.access, self.record, kind=kind, name=file.name, content=file.read(LARGEST_BYTES + 1))


class _AttachmentEndpoint(RecordEndpoint):
    attachment: Attachment

    def admit(self) -> None:
        super().admit()
        self.attachment = get_object_or_404(self.record.shown_attachments, pk=self.kwargs["attachment"])


class OneAttachment(_AttachmentEndpoint):
    @downloads(*FILE_TYPES)
    def get(self, request: Request, **_: Any) -> FileResponse:
        """Download an attachment."""
        return file_response(self.attachment.digest, self.attachment.name)


class AttachmentWithdrawal(_AttachmentEndpoint):
    @writes(ReasonSerializer, AttachmentSerializer)
    def post(self, reason: str) -> Attachment:
        """Withdraw an attachment."""
        withdraw_attachment(self.access, self.attachment, reason=reason)
        self.attachment.refresh_from_db()
        return self.attachment

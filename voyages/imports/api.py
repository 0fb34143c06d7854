"""Importing a ship's files: upload, look at the preview, confirm."""

from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser

from fleet.access import Access, require_office
from fleet.accounts.jobs_api import Jobs, JobSerializer
from fleet.api.dataclass_answers import DataclassAnswer
from fleet.api.endpoints import Endpoint, ShipEndpoint, reads, writes
from fleet.api.types import Answer, Body, ChangeSerializer, OptionalReasonSerializer
from fleet.models import Job, User
from mrv.errors import Fault
from voyages.imports.summary import ListedRow
from voyages.imports.uploads import confirm_upload, start_upload, visible_uploads
from voyages.models import Upload

_IN_DOUBT = "For files that do not show it themselves."


class FaultSerializer(DataclassAnswer):
    class Meta:
        dataclass = Fault
        fields = ("file", "row", "column", "cause")


class PreviewLineSerializer(DataclassAnswer):
    cells = ChangeSerializer(many=True)

    class Meta:
        dataclass = ListedRow
        ref_name = "PreviewLine"
        fields = ("table", "place", "time", "cells")


class PreviewSerializer(Answer):
    ship = serializers.CharField()
    is_new_ship = serializers.BooleanField()
    changes_anything = serializers.BooleanField()
    is_renewed = serializers.BooleanField(help_text="The ship changed before the import began, so confirm again.")
    counts = serializers.DictField(
        child=serializers.DictField(child=serializers.IntegerField()),
        help_text="By table, and by outcome: added, changed, withdrawn, unchanged, kept, missing.",
    )
    lines = serializers.DictField(child=PreviewLineSerializer(many=True), help_text="The first of each outcome.")
    settings = ChangeSerializer(many=True)
    attachments = serializers.IntegerField()
    plan_versions = serializers.ListField(child=serializers.IntegerField())
    notes = serializers.ListField(child=serializers.CharField())
    mappable = serializers.ListField(child=serializers.CharField(), help_text="Sheets that a mapping might help.")
    fault_count = serializers.IntegerField()
    faults = FaultSerializer(many=True)


class UploadSerializer(Answer):
    id = serializers.UUIDField()
    state = serializers.SerializerMethodField()
    imo = serializers.IntegerField(source="ship.imo", allow_null=True, help_text="Null until a new ship is imported.")
    at = serializers.DateTimeField()
    by = serializers.CharField()
    files = serializers.ListField(child=serializers.CharField())
    withdraw_missing = serializers.BooleanField()
    restore_older = serializers.BooleanField()
    imported_at = serializers.DateTimeField(allow_null=True)

    @extend_schema_field(serializers.ChoiceField(("reading", "refused", "ready", "imported")))
    def get_state(self, upload: Upload) -> str:
        if upload.preview is None:
            return "reading"
        if upload.imported_at:
            return "imported"
        return "refused" if upload.preview["faults"] else "ready"


class UploadDetailSerializer(UploadSerializer):
    preview = PreviewSerializer(allow_null=True)
    parts = UploadSerializer(many=True, help_text="Of files with several ships: an upload for each.")


class UploadJobSerializer(Answer):
    upload = UploadDetailSerializer()
    job = JobSerializer()


class NewUploadSerializer(Body):
    files = serializers.ListField(
        child=serializers.FileField(allow_empty_file=True), min_length=1, help_text="A ZIP stands for the folder in it."
    )
    withdraw_missing = serializers.BooleanField(default=False, help_text="Withdraw records that the files now lack.")
    restore_older = serializers.BooleanField(default=False, help_text="Also take values that were corrected since.")
    dates = serializers.ChoiceField(("day_first", "month_first", "year_first"), required=False, help_text=_IN_DOUBT)
    decimal = serializers.ChoiceField(("point", "comma"), required=False, help_text=_IN_DOUBT)


def _started(files: list[Any], access: Access | None, by: User, **options: Any) -> dict[str, Any]:
    contents = ((file.name, file.read()) for file in files)
    return _with_job(*start_upload(contents, access=access, by=by, **options))


def _with_job(upload: Upload, job: Job) -> dict[str, Any]:
    upload.refresh_from_db()
    return {"upload": upload, "job": job}


class Uploads(Endpoint):
    topic, parser_classes = Jobs.topic, [MultiPartParser]

    def admit(self) -> None:
        require_office(self.user)

    @reads(UploadSerializer, paged=True)
    def get(self) -> QuerySet[Upload]:
        """List your company's uploads, newest first."""
        return visible_uploads(self.user)

    @writes(NewUploadSerializer, UploadJobSerializer, status=202)
    def post(self, files: list[Any], **options: Any) -> dict[str, Any]:
        """Upload files, for the ship that ship.toml names, or else for those in their column IMO.

        The job makes the preview. Nothing is imported until that is confirmed.
        """
        return _started(files, None, self.user, **options)


class ShipUploads(ShipEndpoint):
    topic, parser_classes = Jobs.topic, [MultiPartParser]

    def admit_write(self) -> None:
        self.access.require_management()

    @writes(NewUploadSerializer, UploadJobSerializer, status=202)
    def post(self, files: list[Any], **options: Any) -> dict[str, Any]:
        """Upload files for this ship."""
        return _started(files, self.access, self.user, **options)


class UploadEndpoint(Endpoint):
    topic = Jobs.topic
    upload: Upload

    def admit(self) -> None:
        self.upload = get_object_or_404(visible_uploads(self.user), pk=self.kwargs["upload"])


class OneUpload(UploadEndpoint):
    @reads(UploadDetailSerializer)
    def get(self) -> Upload:
        """Read what an upload would add, change and refuse."""
        return self.upload


class UploadConfirmation(UploadEndpoint):
    @writes(OptionalReasonSerializer, UploadJobSerializer, status=202)
    def post(self, reason: str) -> dict[str, Any]:
        """Import just what the preview shows. Of several ships, each that has no fault is imported."""
        return _with_job(self.upload, confirm_upload(self.upload, reason=reason, by=self.user))

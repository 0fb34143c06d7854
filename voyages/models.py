"""A ship's records. Every table of a ship folder is kept the same way: as its cells, exactly as they were entered."""

import uuid
from functools import cached_property

from django.db import models
from django.urls import reverse

from fleet.clock import naive
from fleet.models import Company, Frozen, Kept, Ship, User
from mrv.findings.place import Place
from mrv.records.labels import record_title

TABLE_NAMES = {
    "log": "Event reports",
    "bunkers": "Delivery notes",
    "soundings": "Soundings",
    "meters": "Meter readings",
    "exhaust": "Exhaust readings",
    "ctms": "Custody transfer surveys",
    "cargo": "Cargo",
    "schedule": "Schedule",
    "electricity": "Electricity notes",
    "periods": "Commercial periods",
    "explanations": "Explanations",
    "decisions": "Decisions",
    "outages": "Outages",
    "calibrations": "Calibrations",
}


class RecordFile(Kept):
    """A file of the ship's folder. A record keeps its file and row for good."""

    ship = models.ForeignKey(Ship, models.PROTECT, related_name="record_files")
    table = models.CharField(max_length=12, choices=TABLE_NAMES)
    name = models.CharField(max_length=250)
    header = models.JSONField(default=list)
    last_row = models.PositiveIntegerField(default=1)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["ship", "name"], name="record_file_name")]


class Record(Kept):
    """A record as it is now. Its `versions` hold this state and all earlier ones."""

    ship = models.ForeignKey(Ship, models.PROTECT, related_name="records", db_index=False)
    table = models.CharField(max_length=12, choices=TABLE_NAMES)
    file = models.ForeignKey(RecordFile, models.PROTECT, related_name="records", db_index=False)
    row = models.PositiveIntegerField()
    time = models.DateTimeField()
    key = models.CharField(max_length=32)
    cells = models.JSONField()
    version = models.PositiveIntegerField(default=1)
    is_withdrawn = models.BooleanField(default=False)

    class Meta:
        ordering = ["time", "id"]
        indexes = [models.Index(fields=["ship", "table", "time"], name="record_time")]
        constraints = [models.UniqueConstraint(fields=["file", "row"], name="record_place")]

    def get_absolute_url(self) -> str:
        return reverse("record", args=[self.ship.imo, self.pk])

    @property
    def place(self) -> Place:
        return Place(self.file.name, self.row, naive(self.time), self.table, record_title(self.table, self.cells))

    @cached_property
    def shown_versions(self) -> "models.QuerySet[RecordVersion]":
        """The versions to show. `find_record` narrows these, and the attachments, to what the reader may see."""
        return self.versions.select_related("by")

    @cached_property
    def shown_attachments(self) -> "models.QuerySet[Attachment]":
        return self.attachments.select_related("by", "withdrawn_by")


class RecordVersion(Frozen):
    record = models.ForeignKey(Record, models.PROTECT, related_name="versions", db_index=False)
    version = models.PositiveIntegerField()
    cells = models.JSONField()
    is_withdrawn = models.BooleanField(default=False)
    origin = models.TextField()  # a form, the API, or a file and its row

    class Meta:
        ordering = ["version"]
        constraints = [models.UniqueConstraint(fields=["record", "version"], name="record_version")]


class Attachment(Kept):
    class Kind(models.TextChoices):
        SCAN = "scan", "Scan"
        ANALYSIS = "analysis", "Laboratory analysis"
        PROTEST = "protest", "Letter of protest"
        CERTIFICATE = "certificate", "Calibration certificate"
        OTHER = "other", "Other"

    record = models.ForeignKey(Record, models.PROTECT, related_name="attachments")
    kind = models.CharField(max_length=12, choices=Kind)
    name = models.CharField(max_length=250)
    digest = models.CharField(max_length=64)
    size_bytes = models.PositiveBigIntegerField()
    by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    at = models.DateTimeField(auto_now_add=True)
    withdrawn_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    withdrawn_at = models.DateTimeField(null=True)
    withdrawn_why = models.TextField(blank=True)

    class Meta:
        ordering = ["id"]

    def get_absolute_url(self) -> str:
        return reverse("attachment", args=[self.record.ship.imo, self.pk])


class Upload(Kept):
    """Files that wait for someone to look at their preview."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    company = models.ForeignKey(Company, models.PROTECT, related_name="uploads")
    ship = models.ForeignKey(Ship, models.PROTECT, null=True, related_name="uploads")  # null for a new one
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(auto_now_add=True)
    files = models.JSONField()  # digests by name
    whole = models.ForeignKey("self", models.PROTECT, null=True, related_name="parts")  # of several ships' files
    withdraw_missing = models.BooleanField(default=False)
    restore_older = models.BooleanField(default=False)
    preview = models.JSONField(null=True)
    imported_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-at"]

    def get_absolute_url(self) -> str:
        return reverse("upload", args=[self.pk])


class SavedMapping(Frozen):
    """One state of a company's mapping. The last one under each name is in force."""

    company = models.ForeignKey(Company, models.PROTECT, related_name="mappings")
    name = models.CharField(max_length=100)
    text = models.TextField(blank=True)  # as files.toml has it; empty once it is removed

    class Meta:
        ordering = ["id"]

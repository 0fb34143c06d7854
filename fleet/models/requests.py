"""What a request leaves behind it, besides the change that it asked for."""

import uuid

from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.urls import reverse
from django.utils import timezone

from fleet.models.people import User


class Job(models.Model):
    """Long work, with its progress. Only the person who started it sees it."""

    class State(models.TextChoices):
        WAITING = "waiting"
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    user = models.ForeignKey(User, models.PROTECT, null=True, related_name="jobs")  # null if the server started it
    title = models.TextField()
    function = models.CharField(max_length=200)  # the name under which the function is registered as a job
    arguments = models.JSONField(default=dict)
    state = models.CharField(max_length=10, choices=State, default=State.WAITING)
    done_pct = models.PositiveSmallIntegerField(default=0)
    step = models.TextField(blank=True)  # what it is doing, or why it failed
    result_url = models.TextField(blank=True)
    created_at = models.DateTimeField(auto_now_add=True)
    alive_at = models.DateTimeField(default=timezone.now)  # its last sign of life, or that of a part
    attempts = models.PositiveSmallIntegerField(default=0)
    whole = models.ForeignKey("self", models.DO_NOTHING, null=True, related_name="parts")  # only failed parts stay
    part_count = models.PositiveIntegerField(default=0)  # A job with this and a `whole` is a batch of its parts.

    class Meta:
        ordering = ["-created_at"]
        indexes = [models.Index(fields=["state", "whole"], name="job_state")]

    def get_absolute_url(self) -> str:
        return reverse("job", args=[self.pk])

    @property
    def is_over(self) -> bool:
        return self.state in (self.State.DONE, self.State.FAILED)


class Receipt(models.Model):
    """The answer to a write. It is given again if the same write arrives again."""

    user = models.ForeignKey(User, models.PROTECT, related_name="receipts")
    key = models.CharField(max_length=200)
    digest = models.CharField(max_length=64)
    answer = models.JSONField(encoder=DjangoJSONEncoder)
    created_at = models.DateTimeField(auto_now_add=True)
    expires_at = models.DateTimeField(null=True, db_index=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "key"], name="receipt_key")]

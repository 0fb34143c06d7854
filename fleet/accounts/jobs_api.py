"""The API of jobs: long work, and its progress."""

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from rest_framework import serializers

from fleet.api.endpoints import Endpoint, reads
from fleet.api.types import Answer
from fleet.models import Job


class JobSerializer(Answer):
    id = serializers.UUIDField()
    title = serializers.CharField()
    state = serializers.ChoiceField(Job.State.values)
    done_pct = serializers.IntegerField()
    step = serializers.CharField(help_text="What it is doing, or why it failed.")
    created_at = serializers.DateTimeField()


class Jobs(Endpoint):
    topic = "Uploads and jobs"

    @reads(JobSerializer, paged=True)
    def get(self) -> QuerySet[Job]:
        """List your own jobs, newest first."""
        return self.user.jobs.filter(whole=None)


class OneJob(Endpoint):
    topic = Jobs.topic

    @reads(JobSerializer)
    def get(self) -> Job:
        """Read a job's progress."""
        return get_object_or_404(self.user.jobs, pk=self.kwargs["job"])

"""Submitted reports. Each is a frozen copy, and a correction is a new revision that names the old one."""

from functools import cached_property

from django.db import models

from fleet.clock import naive
from fleet.models import Company, Frozen, Responsibility
from mrv.times import Period


class OfFiling(models.Model):
    """Belongs to one ship's year under one company, or with no responsibility to the company's own report."""

    company = models.ForeignKey(Company, models.PROTECT, related_name="+")
    responsibility = models.ForeignKey(Responsibility, models.PROTECT, null=True, related_name="+")
    year = models.PositiveSmallIntegerField()

    class Meta:
        abstract = True


class State(models.TextChoices):
    DRAFT = "draft"
    SUBMITTED = "submitted"
    RETURNED = "returned"
    VERIFIED = "verified"


class Revision(OfFiling, Frozen):
    number = models.PositiveSmallIntegerField()
    start = models.DateTimeField()
    end = models.DateTimeField()
    fingerprint = models.CharField(max_length=64)
    files = models.JSONField()  # digests by name. A PDF is kept as the HTML that it is printed from
    program_version = models.CharField(max_length=40)
    last_change = models.PositiveBigIntegerField(default=0)  # the id of the ship's latest RecordVersion at the time
    totals = models.JSONField()  # those that misstatements are set against
    materiality_pct = models.FloatField()
    sheet = models.JSONField()  # the figures in the template's order
    changes = models.JSONField(null=True)  # from the revision before
    open_questions = models.JSONField(default=list)  # on the filing's regimes, as the company saw them
    open_questions_reason = models.TextField(blank=True)  # why it was submitted with them

    class Meta:
        ordering = ["number"]
        constraints = [
            models.UniqueConstraint(fields=["responsibility", "year", "number"], name="ship_revision"),
            models.UniqueConstraint(
                fields=["company", "year", "number"], condition=models.Q(responsibility=None), name="company_revision"
            ),
        ]

    @property
    def period(self) -> Period:
        return Period(naive(self.start), naive(self.end))

    @cached_property
    def state(self) -> str:
        """`draft` once the company has opened the next revision."""
        return list(self.steps.all())[-1].state


class Step(Frozen):
    revision = models.ForeignKey(Revision, models.PROTECT, related_name="steps")
    state = models.CharField(max_length=10, choices=State)

    class Meta:
        ordering = ["id"]

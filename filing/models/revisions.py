"""Submitted reports. Each is a frozen copy, and a correction is a new revision that names the old one."""

from functools import cached_property

from django.db import models

from fleet.clock import naive
from fleet.models import Company, Frozen, Responsibility
from mrv.times import Period
from reports.submitted import Stage

# In these stages the company cannot change the records of the period.
LOCKED_STAGES = (Stage.SUBMITTED, Stage.VERIFIED)


class OfFiling(models.Model):
    """A row that belongs to one ship's year under one company. Rows of the company report have no responsibility."""

    company = models.ForeignKey(Company, models.PROTECT, related_name="+")
    responsibility = models.ForeignKey(Responsibility, models.PROTECT, null=True, related_name="+")
    year = models.PositiveSmallIntegerField()

    class Meta:
        abstract = True


class Revision(OfFiling, Frozen):
    number = models.PositiveSmallIntegerField()
    start = models.DateTimeField()
    end = models.DateTimeField()
    fingerprint = models.CharField(max_length=64)
    files = models.JSONField()  # Digests by file name. A PDF is kept as the HTML that it is printed from.
    program_version = models.CharField(max_length=40)
    last_change = models.PositiveBigIntegerField(default=0)  # The id of the ship's latest change set at the time.
    totals = models.JSONField()  # The totals that misstatements are weighed against.
    materiality_pct = models.FloatField()
    sheet = models.JSONField()  # The entry sheet: the figures in the order of the EU's template.
    changes = models.JSONField(null=True)  # What changed since the revision before.
    open_questions = models.JSONField(default=list)  # Those on the filed regimes, as the company saw them.
    open_questions_reason = models.TextField(blank=True)  # Why the company submitted with open questions.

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
    def stage(self) -> str:
        """The stage after its last step. That is `draft` once the company has opened the next revision."""
        return list(self.steps.all())[-1].stage

    @property
    def is_locked(self) -> bool:
        return self.stage in LOCKED_STAGES

    @property
    def all_files(self) -> dict[str, str]:
        """The submitted files, and the papers that the verifier has issued on this revision."""
        # The query is made anew, because the papers may have been issued since this object was loaded.
        papers = Revision.objects.filter(pk=self.pk).values_list("issuance__files", flat=True).get()
        return self.files | (papers or {})

    @property
    def file_prefix(self) -> str:
        subject = self.responsibility.ship.imo if self.responsibility else "company"
        return f"{subject}-{self.year}-r{self.number}"


class Step(Frozen):
    """The move of a revision to another stage."""

    revision = models.ForeignKey(Revision, models.PROTECT, related_name="steps")
    stage = models.CharField(max_length=10, choices=Stage)

    class Meta:
        ordering = ["id"]

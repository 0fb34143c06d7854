"""FuelEU's banking, borrowing and pooling. A decision is never changed: it is withdrawn, and made anew."""

from django.db import models

from fleet.models import Company, Frozen


class FuelEuDecision(Frozen):
    class Kind(models.TextChoices):
        OPENING = "opening", "Brought forward"
        BANKING = "banking"
        BORROWING = "borrowing"
        POOL = "pool"

    company = models.ForeignKey(Company, models.PROTECT, related_name="+")
    year = models.PositiveSmallIntegerField()
    kind = models.CharField(max_length=10, choices=Kind)
    imo = models.PositiveIntegerField(null=True)  # null for a pool
    banked_t = models.DecimalField(max_digits=12, decimal_places=3, default=0)
    borrowed_t = models.DecimalField(max_digits=12, decimal_places=3, default=0)
    penalty_years = models.PositiveSmallIntegerField(default=0)  # of an opening
    name = models.CharField(max_length=100, blank=True)  # this and the rest are a pool's
    verifier = models.CharField(max_length=200, blank=True)
    members = models.JSONField(default=list)  # imo, company (empty for its own), before_t as it was then, after_t

    class Meta:
        ordering = ["id"]


class FuelEuWithdrawal(Frozen):
    decision = models.OneToOneField(FuelEuDecision, models.PROTECT, related_name="withdrawal")

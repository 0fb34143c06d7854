from django.db import models

from fleet.models import Responsibility
from voyages.models import Record, RecordVersion


class Result(models.Model):
    """A year's headline figures, for lists. It is derived, and counts only while its stamps are the current ones."""

    responsibility = models.ForeignKey(Responsibility, models.CASCADE, related_name="results")
    year = models.PositiveSmallIntegerField()
    revision = models.UUIDField()  # the ship's
    program = models.CharField(max_length=64)  # a digest of the version and the law's data
    co2_t = models.FloatField(null=True)  # null with no report
    co2eq_t = models.FloatField(null=True)
    fuel_t = models.FloatField(null=True)
    distance_nm = models.FloatField(null=True)
    eu_ets_t = models.FloatField(null=True)  # allowances; null where a regime does not apply
    uk_ets_t = models.FloatField(null=True)
    fueleu_balance_t = models.FloatField(null=True)  # before banking, borrowing and pooling
    cii_attained = models.FloatField(null=True)
    cii_required = models.FloatField(null=True)
    cii_rating = models.CharField(max_length=1, blank=True)
    not_covered = models.JSONField(default=dict)  # the reason, by regime
    standings = models.JSONField(default=dict)  # sound, doubtful or unusable, by regime
    standing_reasons = models.JSONField(default=dict)
    recorded_until = models.DateTimeField(null=True)  # the log's last row in the period
    projected_eu_ets_t = models.FloatField(null=True)  # these count only while the year runs
    projected_uk_ets_t = models.FloatField(null=True)
    projected_fueleu_balance_t = models.FloatField(null=True)
    errors = models.PositiveIntegerField(default=0)  # these and the warnings without the explained ones
    warnings = models.PositiveIntegerField(default=0)
    obstacle = models.TextField(blank=True)  # why there is no report
    calibration_due = models.DateField(null=True)  # of the meter that is due first

    class Meta:
        constraints = [models.UniqueConstraint(fields=["responsibility", "year"], name="result_year")]


class Alarm(models.Model):
    """An error or a warning of a result, for the inbox. It is replaced with its result, and counts only with it."""

    result = models.ForeignKey(Result, models.CASCADE, related_name="alarms")
    check_name = models.TextField()  # a model has a method `check`
    severity = models.CharField(max_length=10)
    time = models.DateTimeField(null=True)
    at_stake_t = models.FloatField()
    details = models.JSONField()  # the finding's other fields
    record = models.ForeignKey(Record, models.PROTECT, null=True, related_name="+")
    explained = models.ForeignKey(RecordVersion, models.PROTECT, null=True, related_name="+")

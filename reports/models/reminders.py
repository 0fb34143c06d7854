"""The reminders that have been sent."""

from django.db import models

from fleet.models import User


class Reminder(models.Model):
    """A reminder that one person has been sent by e-mail, so that it is not sent again."""

    user = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    key = models.CharField(max_length=64)
    sent_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "key"], name="reminder_key")]

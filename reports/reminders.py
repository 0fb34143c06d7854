"""E-mail to the office about ships that have gone silent and deadlines that come near. Each thing is said once."""

from collections.abc import Iterator

from django.conf import settings
from django.urls import reverse
from django.utils import timezone

from fleet.infrastructure import blobs, mail
from fleet.models import Role, User
from mrv.times import spoken
from reports.cache.rows import fleet_rows
from reports.models import Reminder
from reports.overview.deadlines import coming_deadlines

NOTICE_DAYS = (1, 7, 30)


def send_reminders() -> tuple[int, int]:
    """How many e-mails were sent, and how many failed. One that failed is tried again the next time."""
    if not settings.HAS_EMAIL:
        return 0, 0
    office = User.objects.filter(role__in=(Role.OFFICE, Role.ADMIN), is_active=True, wants_reminders=True)
    outcomes = []
    for user in office.exclude(email=""):
        due = {blobs.digest_of(key.encode()): line for key, line in _due(user)}
        for said in Reminder.objects.filter(user=user).values_list("key", flat=True):
            due.pop(said, None)
        if due:
            outcomes.append(mail.send(user, f"{len(due)} reminder{'s' * (len(due) > 1)}", _text(list(due.values()))))
            if outcomes[-1]:
                Reminder.objects.bulk_create((Reminder(user=user, key=key) for key in due), ignore_conflicts=True)
    return outcomes.count(True), outcomes.count(False)


def _due(user: User) -> Iterator[tuple[str, str]]:
    """Each line, with what makes it new."""
    today = timezone.now().date()
    for deadline in coming_deadlines(user, today.year, most_ships=None):
        days = (deadline.day - today).days
        if notice := next((own for own in NOTICE_DAYS if days <= own), None):
            when = f"in {days} day{'s' * (days > 1)}" if days > 0 else "today" if days == 0 else "overdue"
            yield f"{deadline} {notice}", f"{deadline.what}: due {deadline.day.day} {deadline.day:%B %Y}, {when}."
    for row in fleet_rows(user, today.year).filter(is_silent=True).exclude(last_report=None):
        line = f"{row.ship} (IMO {row.ship.imo}) has sent no report since {spoken(row.last_report)} UTC."
        yield f"{row.ship.imo} {row.last_report}", line


def _text(lines: list[str]) -> str:
    listed = "\n".join(f"- {' '.join(line.split())}" for line in lines)
    fleet, account = (settings.PUBLIC_URL + reverse(name) for name in ("fleet", "account"))
    return f"{listed}\n\nThe fleet: {fleet}\nTo stop these e-mails: {account}\n"

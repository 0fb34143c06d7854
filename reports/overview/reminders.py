"""E-mail to the office about silent ships and coming deadlines. Each reminder is sent only once."""

from collections.abc import Iterator

from django.conf import settings
from django.urls import reverse
from django.utils import timezone

from fleet.infrastructure import blobs, mail
from fleet.models import Role, User
from mrv.times import spoken
from mrv.wording import counted
from reports.cache.rows import fleet_rows
from reports.models import Reminder
from reports.overview.deadlines import coming_deadlines

NOTICE_DAYS = (1, 7, 30)


def send_reminders() -> tuple[int, int]:
    """Send what is due, and return how many e-mails were sent and failed. A failed one is tried again next time."""
    if not settings.HAS_EMAIL:
        return 0, 0
    office = User.objects.filter(role__in=(Role.OFFICE, Role.ADMIN), is_active=True, wants_reminders=True)
    sent_count = failed_count = 0
    for user in office.exclude(email=""):
        unsent = {blobs.digest_of(key.encode()): sentence for key, sentence in _due_reminders(user)}
        for sent_key in Reminder.objects.filter(user=user).values_list("key", flat=True):
            unsent.pop(sent_key, None)
        if not unsent:
            continue
        if mail.send(user, counted(len(unsent), "reminder"), _mail_text(list(unsent.values()))):
            Reminder.objects.bulk_create((Reminder(user=user, key=key) for key in unsent), ignore_conflicts=True)
            sent_count += 1
        else:
            failed_count += 1
    return sent_count, failed_count


def _due_reminders(user: User) -> Iterator[tuple[str, str]]:
    """Yield each reminder's key and sentence. Sent keys are stored, so a changed key sends the reminder again."""
    today = timezone.now().date()
    for deadline in coming_deadlines(user, today.year, most_ships=None):
        days_left = (deadline.day - today).days
        notices = [days for days in NOTICE_DAYS if days_left <= days]
        if notices:
            sentence = f"{deadline.what}: due {deadline.day.day} {deadline.day:%B %Y}, {_time_left(days_left)}."
            yield f"Deadline(day={deadline.day!r}, what={deadline.what!r}) {min(notices)}", sentence
    for row in fleet_rows(user, today.year).filter(is_silent=True).exclude(last_report=None):
        sentence = f"{row.ship} (IMO {row.ship.imo}) has sent no report since {spoken(row.last_report)} UTC."
        yield f"{row.ship.imo} {row.last_report}", sentence


def _time_left(days: int) -> str:
    if days > 0:
        return f"in {counted(days, 'day')}"
    if days == 0:
        return "today"
    return "overdue"


def _mail_text(sentences: list[str]) -> str:
    bullets = "\n".join(f"- {' '.join(sentence.split())}" for sentence in sentences)
    fleet_url = settings.PUBLIC_URL + reverse("fleet")
    account_url = settings.PUBLIC_URL + reverse("account")
    return f"{bullets}\n\nThe fleet: {fleet_url}\nTo stop these e-mails: {account_url}\n"

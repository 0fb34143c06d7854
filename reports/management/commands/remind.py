"""`mrv remind`: send the reminders that are due now."""

from typing import Any

from django.conf import settings

from fleet.management.base import FAILED, MrvCommand
from mrv.wording import counted
from reports.overview.reminders import send_reminders


class Command(MrvCommand):
    help = "E-mail the office about silent ships and deadlines. A running server does this each hour."

    def handle(self, *args: Any, **options: Any) -> None:
        if not settings.HAS_EMAIL:
            self.stop("EMAIL_URL is not set, so nothing can be sent.")
        with self.database():
            sent, failed = send_reminders()
        self.say(f"{counted(sent, 'e-mail')} sent.")
        if failed:
            self.stop(f"{failed} could not be sent. Check EMAIL_URL.", FAILED)

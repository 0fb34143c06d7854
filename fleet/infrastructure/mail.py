"""E-mail, where the server has it set up."""

import logging
from concurrent.futures import ThreadPoolExecutor

from django.core.mail import send_mail

from fleet.models import User

_outbox = ThreadPoolExecutor(max_workers=1, thread_name_prefix="mail")
_log = logging.getLogger(__name__)


def send(user: User, subject: str, text: str) -> bool:
    """Send an e-mail, and say whether the mail server accepted it."""
    try:
        send_mail(f"ship-mrv: {' '.join(subject.split())}", text, None, [user.email])
    except (OSError, ValueError) as error:
        _log.error("No e-mail could be sent to %s: %s", user.username, error)
        return False
    return True


def send_in_background(user: User, subject: str, text: str) -> None:
    _outbox.submit(send, user, subject, text)

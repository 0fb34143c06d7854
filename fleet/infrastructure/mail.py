"""E-mail, where the server has it set up."""

import logging
from concurrent.futures import ThreadPoolExecutor

from django.conf import settings
from django.core.cache import cache
from django.core.mail import send_mail

from fleet.models import User
from fleet.people.services import password_path

_LINK_EVERY_S = 15 * 60
_outbox = ThreadPoolExecutor(max_workers=1, thread_name_prefix="mail")
_log = logging.getLogger(__name__)


def send(user: User, subject: str, text: str) -> bool:
    """Whether the mail server took it."""
    try:
        send_mail(f"ship-mrv: {' '.join(subject.split())}", text, None, [user.email])
    except (OSError, ValueError) as error:
        _log.error("No e-mail could be sent to %s: %s", user.username, error)
        return False
    return True


def send_password_link(name: str) -> None:
    """By user name or address. It is sent afterwards, so that the time taken shows no one whether there is one."""
    known = User.objects.filter(is_active=True).exclude(email="")
    for user in known.filter(username=User.normalize_username(name)) | known.filter(email__iexact=name):
        if cache.add(f"password-link-{user.key}", True, _LINK_EVERY_S):
            text = (
                f"Someone asked for a new password for the account {user.username}. Set it here, within a week:\n\n"
                f"{settings.PUBLIC_URL}{password_path(user)}\n\nIf that was not you, do nothing.\n"
            )
            _outbox.submit(send, user, "a new password", text)

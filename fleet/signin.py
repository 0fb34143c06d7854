"""Who is signing in."""

from typing import Any

from django.contrib.auth import SESSION_KEY
from django.contrib.auth.backends import ModelBackend
from django.contrib.sessions.backends.db import SessionStore
from django.contrib.sessions.models import Session
from django.http import HttpRequest
from django.utils import timezone

from fleet.models import User


class PasswordBackend(ModelBackend):
    def authenticate(self, request: Any, username: str | None = None, password: str | None = None, **_: Any) -> Any:
        # No database takes a NUL in a query.
        return super().authenticate(request, username and username.replace("\0", "\ufffd"), password)


def attempted_name(request: HttpRequest, credentials: dict[str, Any] | None) -> str:
    """As the account is looked up, so that another spelling earns no further attempts."""
    name = (credentials or {}).get("username") or request.POST.get("username", "")
    return User.normalize_username(str(name)).replace("\0", "\ufffd")[:150]


def end_other_sessions(request: HttpRequest) -> None:
    """Also any copy of this one, which goes on under a new key."""
    request.session.cycle_key()
    others = Session.objects.filter(expire_date__gt=timezone.now()).exclude(pk=request.session.session_key)
    own = [one.pk for one in others.iterator() if one.get_decoded().get(SESSION_KEY) == request.session[SESSION_KEY]]
    Session.objects.filter(pk__in=own).delete()


def clear_expired_sessions() -> None:
    SessionStore.clear_expired()

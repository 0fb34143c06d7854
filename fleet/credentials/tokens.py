"""Tokens for the API. Only the digest of a token's secret is stored."""

import hashlib
import secrets

from django.utils import timezone

from fleet.models import Token, User


def create_token(user: User, name: str) -> tuple[Token, str]:
    """Return a new token and its secret, which is shown only this once."""
    secret = f"mrv_{secrets.token_urlsafe(32)}"
    return user.tokens.create(name=name, digest=_digest(secret)), secret


def find_token(secret: str) -> Token | None:
    live = Token.objects.filter(revoked_at=None, user__is_active=True).select_related("user")
    return live.filter(digest=_digest(secret)).first()


def revoke_token(token: Token) -> None:
    Token.objects.filter(pk=token.pk, revoked_at=None).update(revoked_at=timezone.now())


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()

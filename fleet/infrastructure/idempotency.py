"""A write that arrives twice is done once."""

import hashlib
import json
from collections.abc import Callable
from datetime import timedelta
from typing import Any

from django.core.serializers.json import DjangoJSONEncoder
from django.db import transaction
from django.db.models import JSONField, Value
from django.utils import timezone

from fleet.errors import ConflictError, RefusedError
from fleet.models import Receipt, User

_LONGEST_KEY = 200


@transaction.atomic
def run_once(
    user: User, key: str, request: object, action: Callable[[], Any], kept_for: timedelta | None = None
) -> Any:
    """Run the action unless the user has sent this key before, and return its answer, which must suit JSON.

    The answer is stored in the same transaction as the write, so neither exists without the other. With
    `kept_for` it is forgotten after that time, which suits only an action that is safe to repeat.
    """
    if not (0 < len(key) <= _LONGEST_KEY and key.isprintable()):
        raise RefusedError(f"A request's key is 1 to {_LONGEST_KEY} printable characters.")
    digest = hashlib.sha256(json.dumps(request, sort_keys=True, default=str).encode()).hexdigest()
    User.objects.select_for_update(no_key=True).get(pk=user.pk)  # A copy that arrives meanwhile waits here.
    if receipt := user.receipts.filter(key=key).first():
        if receipt.digest != digest:
            raise ConflictError("This was sent before with other values. Correct that record, or begin a new one.")
        return receipt.answer
    # The first answer is the same as any later one. None is stored as JSON's null, not as SQL's.
    answer = json.loads(json.dumps(action(), cls=DjangoJSONEncoder))
    expires_at = timezone.now() + kept_for if kept_for else None
    user.receipts.create(key=key, digest=digest, answer=Value(answer, JSONField()), expires_at=expires_at)
    return answer


def clear_expired_receipts() -> None:
    Receipt.objects.filter(expires_at__lt=timezone.now()).delete()

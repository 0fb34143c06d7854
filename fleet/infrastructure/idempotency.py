"""A write that arrives twice is done once."""

import hashlib
import json
from collections.abc import Callable
from typing import Any

from django.core.serializers.json import DjangoJSONEncoder
from django.db import transaction
from django.db.models import JSONField, Value

from fleet.errors import ConflictError, RefusedError
from fleet.models import User

_LONGEST_KEY = 200


@transaction.atomic
def run_once(user: User, key: str, request: object, action: Callable[[], Any]) -> Any:
    """Run the action unless the user has sent this key before, and return its answer, which must suit JSON.

    The answer is stored in the same transaction as the write, so neither exists without the other.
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
    user.receipts.create(key=key, digest=digest, answer=Value(answer, JSONField()))
    return answer

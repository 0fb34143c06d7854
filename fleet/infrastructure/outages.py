"""Failures of the machine and not of the program, after which the same request may succeed."""

import errno

from django.db import InterfaceError, OperationalError

from fleet.errors import DamagedError

DATABASE_OUTAGES = (OperationalError, InterfaceError)
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_ADVICE = "Try again soon: nothing is saved in part, or twice. If this goes on, tell whoever runs the server."


def outage(error: BaseException | None) -> str:
    """Return what to tell the user about an outage, or an empty text for any other error."""
    if isinstance(error, DATABASE_OUTAGES):
        return f"The database is busy, full or out of reach. {_ADVICE}"
    if isinstance(error, OSError) and error.errno in _NO_ROOM:
        return f"The server's disk is full. {_ADVICE}"
    if isinstance(error, DamagedError):
        return str(error)
    return ""

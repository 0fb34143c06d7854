"""Runs the tasks that a server repeats by the clock."""

import logging
import threading
import time

from django.conf import settings
from django.db import connections
from django.utils.module_loading import import_string

from fleet.infrastructure.outages import DATABASE_OUTAGES

_log = logging.getLogger(__name__)


def start_scheduler() -> None:
    for name, every_s in settings.SCHEDULED_TASKS_S.items():
        threading.Thread(target=_repeat, args=(name, every_s), name=name, daemon=True).start()


def _repeat(name: str, every_s: float) -> None:
    while True:
        try:
            import_string(name)()
        except DATABASE_OUTAGES as error:
            _log.warning("%s waits for the database: %s", name, error)
        except Exception:
            _log.exception("%s failed.", name)
        connections.close_all()
        time.sleep(every_s)

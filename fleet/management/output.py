"""A command's output, whose reader may leave early, as `head` does."""

import errno
import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.core.management.base import OutputWrapper

_READER_HAS_LEFT = (errno.EPIPE, errno.EINVAL)  # Windows gives the second.


class Output(OutputWrapper):
    """Output that lets the command go on after its reader has left.

    No OSError gets out, because a command would take that for a failure of its own work.
    """

    def write(self, *args: Any, **kwargs: Any) -> None:  # type: ignore[override]
        with self._guarded():
            super().write(*args, **kwargs)
            self.flush()

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            # Python would otherwise try again at exit to write what is left.
            os.dup2(os.open(os.devnull, os.O_WRONLY), self.fileno())
            if error.errno not in _READER_HAS_LEFT:
                raise SystemExit(f"The output cannot be written: {error.strerror}. What was saved stays.") from None

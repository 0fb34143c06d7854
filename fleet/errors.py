"""Why a service did nothing. Forms, commands and the API each show these in their own way."""

from collections.abc import Iterable
from dataclasses import dataclass

from mrv.errors import InputError


@dataclass(frozen=True)
class Problem:
    message: str
    field: str = ""  # an argument, a setting's dotted path, or a record's column
    row: int | None = None  # the position among several records, from 0

    def __str__(self) -> str:
        if self.field:
            return f"{self.field}: {self.message}"
        return self.message


class RefusedError(Exception):
    def __init__(self, problems: Iterable[Problem] | str, field: str = "") -> None:
        if isinstance(problems, str):
            problems = [Problem(problems, field)]
        self.problems = list(dict.fromkeys(problems))
        super().__init__("\n".join(map(str, self.problems)))


class UnusualError(RefusedError):
    """A value is unusual. The same entry will be accepted if it comes with a remark."""


class ConflictError(RefusedError):
    """Someone else has changed the thing since this user read it."""


class DamagedError(Exception):
    """Stored data have lost their digest. This is no InputError, because nothing may carry on without those data."""


class MissingLibraryError(Exception):
    """A system library is not installed. The message has the command that installs it."""


def reasons_of(error: Exception) -> list[str]:
    """Return one sentence for each fault or problem that an error reports."""
    if isinstance(error, InputError):
        return error.sentences()
    if isinstance(error, RefusedError):
        return [str(problem) for problem in error.problems]
    return [str(error)]


def sentence(cause: str) -> str:
    """Begin one of the library's causes with a capital, so that it can be shown without its place before it."""
    return cause[:1].upper() + cause[1:]


def require_reason(reason: str) -> str:
    if not reason.strip():
        raise RefusedError("Give a reason. It is kept with the old values.", "reason")
    return reason.strip()

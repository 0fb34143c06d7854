"""Turns every error into an answer of one shape."""

import logging
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from typing import Any

from django.core.exceptions import PermissionDenied, RequestDataTooBig, SuspiciousOperation
from django.core.signals import got_request_exception
from django.http import Http404
from rest_framework import exceptions, serializers
from rest_framework.response import Response
from rest_framework.settings import api_settings

from fleet.api.types import ProblemSerializer
from fleet.errors import ConflictError, MissingLibraryError, Problem, RefusedError, UnusualError
from fleet.infrastructure.outages import outage
from fleet.web.error_pages import FAILED, NOT_FOUND

_SIGN_IN = "Sign in first, or send the header Authorization: Bearer with a token."
_log = logging.getLogger(__name__)


class ErrorSerializer(serializers.Serializer[Any]):
    detail = serializers.CharField(help_text="What happened, and what to do.")
    code = serializers.CharField(help_text="The kind of error, for a program to act on.")
    problems = ProblemSerializer(many=True)


class NoReportError(RefusedError):
    """The records, or the law's data, give no figures for this year."""


def answer_error(error: Exception, context: Mapping[str, Any]) -> Response:
    status, code, detail, problems = _described(error)
    if code in ("server_error", "unavailable"):
        request = context["request"]._request
        got_request_exception.send(sender=None, request=request)
        _log.exception("%s %r failed.", request.method, request.path)
    body: dict[str, Any] = {"detail": detail, "code": code, "problems": [asdict(problem) for problem in problems]}
    headers = {"WWW-Authenticate": getattr(error, "auth_header", None), "Retry-After": getattr(error, "wait", None)}
    return Response(body, status, headers={name: str(value) for name, value in headers.items() if value})


def _described(error: Exception) -> tuple[int, str, str, Sequence[Problem]]:
    """Return the status, the code, the message and the problems of an error."""
    match error:
        case UnusualError():
            advice = "If it is right, send it again with the cell Remarks, saying why."
            return 422, "unusual", f"{_summary(error.problems)} {advice}", error.problems
        case ConflictError():
            return 409, "conflict", _summary(error.problems), error.problems
        case NoReportError():
            return 409, "no_report", f"There is no report. {_summary(error.problems)}", error.problems
        case RefusedError():
            return 400, "refused", _summary(error.problems), error.problems
        case exceptions.ValidationError():
            problems = list(_problems(error.detail))
            return 400, "refused", _summary(problems), problems
        case Http404():
            return 404, "not_found", NOT_FOUND, ()
        case PermissionDenied():
            return 403, "forbidden", str(error), ()
        case exceptions.NotAuthenticated():
            return 401, "not_authenticated", _SIGN_IN, ()
        case exceptions.APIException():
            return error.status_code, str(error.get_codes()), str(error.detail), ()
        case RequestDataTooBig():
            return 413, "too_large", "The request is too large. Send less at a time.", ()
        case SuspiciousOperation():
            return 400, "parse_error", "The request could not be read, or has too many parts. Send less at a time.", ()
        case MissingLibraryError():
            return 503, "missing_library", str(error), ()
    if advice := outage(error):
        return 503, "unavailable", advice, ()
    return 500, "server_error", FAILED, ()


def _summary(problems: Sequence[Problem]) -> str:
    summary = str(problems[0])
    if len(problems) > 1:
        summary += f" ({len(problems) - 1} more in problems.)"
    return summary


def _problems(detail: Any, field: str = "", row: int | None = None) -> Iterator[Problem]:
    """Flatten a serializer's errors.

    A position in a list counts as a row only at the top, among several records. A cell goes by its column's name.
    """
    if isinstance(detail, str):
        yield Problem(str(detail), field, row)
        return
    children = detail.items() if isinstance(detail, dict) else enumerate(detail)
    for key, child in children:
        if isinstance(key, int):
            is_row = not field and not isinstance(child, str)
            yield from _problems(child, field, key if is_row else row)
        elif key == api_settings.NON_FIELD_ERRORS_KEY:
            yield from _problems(child, field, row)
        else:
            yield from _problems(child, key, row)

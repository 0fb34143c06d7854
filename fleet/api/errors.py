"""Every refusal has one shape."""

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
from fleet.web.error_pages import FAILED

_NOT_FOUND = "There is nothing here, or it is not among what you may see. If it should be, ask the ship's company."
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
            return 404, "not_found", _NOT_FOUND, ()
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
    return (503, "unavailable", advice, ()) if (advice := outage(error)) else (500, "server_error", FAILED, ())


def _summary(problems: Sequence[Problem]) -> str:
    first, more = problems[0], len(problems) - 1
    return f"{first.field}: " * bool(first.field) + first.message + f" ({more} more in problems.)" * bool(more)


def _problems(detail: Any, field: str = "", row: int | None = None) -> Iterator[Problem]:
    """A position counts as a row only at the top, among several records. A cell goes by its column's name."""
    if isinstance(detail, str):
        yield Problem(str(detail), field, row)
        return
    for key, item in detail.items() if isinstance(detail, dict) else enumerate(detail):
        if isinstance(key, int):
            yield from _problems(item, field, row if field or isinstance(item, str) else key)
        else:
            yield from _problems(item, field if key == api_settings.NON_FIELD_ERRORS_KEY else key, row)

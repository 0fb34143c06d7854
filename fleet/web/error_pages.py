"""A blocked request says why, and what to do: as a page, or as JSON for a script."""

import sys
from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string

from fleet.infrastructure.middleware import wants_json
from fleet.infrastructure.outages import outage

FAILED = "The program failed. Try again. If it fails again, tell whoever runs the server: its log has the cause."
NOT_FOUND = "This does not exist, or you have no access to it. If you need access, ask the ship's company."


def blocked(request: HttpRequest, status: int, title: str, advice: str) -> HttpResponse:
    if wants_json(request):
        return JsonResponse({"detail": advice}, status=status)
    return render(request, "blocked.html", {"title": title, "advice": advice}, status=status)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    advice = "The request was damaged or too large. Check the address, or send less at a time."
    return blocked(request, 400, "The request could not be read", advice)


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    return blocked(request, 403, "You are not allowed to do this", str(exception))


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    return blocked(request, 404, "Not found", NOT_FOUND)


def server_error(request: HttpRequest) -> HttpResponse:
    outage_advice = outage(sys.exception())
    advice, status = (outage_advice, 503) if outage_advice else (FAILED, 500)
    if wants_json(request):
        return JsonResponse({"detail": advice}, status=status)
    # Without the request, since reading its user may be what failed.
    page = render_to_string("blocked.html", {"title": "That failed", "advice": advice})
    return HttpResponse(page, status=status)


def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    advice = (
        "This form is from an earlier sign-in, or cookies are off. Nothing was saved. Go back, reload and try again."
    )
    # To a script this is an expired sign-in: it keeps what it was sending.
    return blocked(request, 401 if wants_json(request) else 403, "The form has expired", advice)


def locked_out(request: HttpRequest, *_: Any, **__: Any) -> HttpResponse:
    minutes = round(settings.AXES_COOLOFF_TIME * 60)
    advice = f"The password was wrong {settings.AXES_FAILURE_LIMIT} times. Wait {minutes} minutes, then try again."
    response = blocked(request, 429, "Too many attempts", advice)
    response["Retry-After"] = str(minutes * 60)
    return response

"""Middleware for every page: the content policy, and the need to sign in."""

from collections.abc import Callable
from typing import Any

from django.contrib.auth.middleware import LoginRequiredMiddleware
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils.cache import patch_cache_control

_POLICY = (
    "default-src 'self'; img-src 'self' data:; object-src 'none'; base-uri 'none'; form-action 'self'; "
    "frame-ancestors 'none'"
)


def wants_json(request: HttpRequest) -> bool:
    return request.headers.get("Accept") == "application/json" or request.path.startswith("/api/")


def content_policy(get_response: Callable[[HttpRequest], HttpResponse]) -> Callable[[HttpRequest], HttpResponse]:
    """Forbid a page to reach another host, or to run a script that a user's text might carry."""

    def respond(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        response.headers.setdefault("Content-Security-Policy", _POLICY)
        if "Cache-Control" not in response.headers:
            patch_cache_control(response, private=True, no_cache=True)
        return response

    return respond


class SignInRequired(LoginRequiredMiddleware):
    def handle_no_permission(self, request: HttpRequest, view_func: Any) -> Any:
        # A script would follow a redirect, and take the sign-in page for an answer.
        if wants_json(request):
            return JsonResponse({"detail": "Sign in first."}, status=401)
        return super().handle_no_permission(request, view_func)

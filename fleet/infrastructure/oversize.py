"""The answer to a request that is too large. The web server gives it, before the body is read."""

import json
from typing import Any

from django.conf import settings
from django.template.loader import render_to_string
from waitress.channel import HTTPChannel
from waitress.task import ErrorTask
from waitress.utilities import RequestEntityTooLarge

FORM_BYTES = 2**20  # what a form adds to its files


class _TooLarge(RequestEntityTooLarge):
    def __init__(self, request: Any) -> None:
        super().__init__("")
        self.wants_json = request.headers.get("ACCEPT") == "application/json" or request.path.startswith("/api/")

    def to_response(self, ident: str | None = None) -> Any:
        advice = (
            f"The files are larger than {settings.LARGEST_UPLOAD_BYTES >> 20} MB together. Nothing was saved. "
            "Send fewer at a time, or split the largest."
        )
        if self.wants_json:
            media_type, body = "application/json", json.dumps({"detail": advice, "code": "too_large", "problems": []})
        else:
            media_type = "text/html; charset=utf-8"
            body = render_to_string("blocked.html", {"title": "That is too large", "advice": advice})
        return f"{self.code} {self.reason}", [("Content-Type", media_type)], body.encode()


class _ErrorTask(ErrorTask):
    def execute(self) -> None:
        request: Any = self.request
        if isinstance(request.error, RequestEntityTooLarge):
            request.error = _TooLarge(request)
        super().execute()


class Channel(HTTPChannel):
    error_task_class = _ErrorTask

"""Handing a document to the browser."""

import logging
from collections.abc import Callable

from django.http import HttpRequest, HttpResponse
from django.utils.http import content_disposition_header

from fleet.errors import MissingLibraryError
from fleet.web.error_pages import blocked
from reports.documents.formats import Warn

_log = logging.getLogger(__name__)


def as_download(request: HttpRequest, make: Callable[[Warn], tuple[bytes, str, str]]) -> HttpResponse:
    """Answer with the file that `make` returns as its content, its file name and its media type."""
    try:
        content, name, media_type = make(_log.warning)
    except MissingLibraryError as error:
        return blocked(
            request, 503, "This server cannot make PDFs yet", f"Please tell the server's administrator: {error}"
        )
    disposition = content_disposition_header(True, name) or ""
    return HttpResponse(content, media_type, headers={"Content-Disposition": disposition})

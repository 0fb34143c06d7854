"""The production web server, with the background work that runs beside it."""

import signal
import sys
from typing import Any

from django.conf import settings
from django.core.wsgi import get_wsgi_application
from waitress.server import create_server

from fleet.infrastructure import oversize
from fleet.infrastructure.databases import note_database_in_use
from fleet.infrastructure.jobs import drop_queued_jobs, resume_jobs
from fleet.infrastructure.scheduler import start_scheduler


def listen(host: str, port: int) -> Any:
    """Return a server that has its port, but does not answer yet. Raises OSError if it cannot have the port."""
    proxy: dict[str, Any] = {}
    if settings.PUBLIC_URL:
        # Only a proxy on this machine is believed about who the client is, and whether it came by HTTPS.
        proxy = {"trusted_proxy": "127.0.0.1", "trusted_proxy_headers": "x-forwarded-for x-forwarded-proto"}
    server: Any = create_server(
        get_wsgi_application(),
        host=host,
        port=port,
        threads=8,
        max_request_body_size=settings.LARGEST_UPLOAD_BYTES + oversize.FORM_BYTES,
        **proxy,
    )
    server.channel_class = oversize.Channel
    return server


def start_background_work() -> None:
    note_database_in_use()
    resume_jobs()
    start_scheduler()


def run_until_stopped(server: Any) -> None:
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    try:
        server.run()
    finally:
        drop_queued_jobs()

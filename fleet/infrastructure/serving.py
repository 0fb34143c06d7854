"""The production server of `mrv serve` and `mrv demo`."""

import ipaddress
import signal
import sys
from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.core.wsgi import get_wsgi_application
from waitress.server import create_server

from fleet.infrastructure import oversize
from fleet.infrastructure.databases import encoding_fault, note_database_in_use
from fleet.infrastructure.jobs import drop_queued_jobs, resume_jobs
from fleet.infrastructure.scheduler import start_chores
from fleet.management.base import MrvCommand


def _port(text: str) -> int:
    if not (text.isdecimal() and int(text) <= 65535):
        raise ArgumentTypeError(f"{text!r} is not a port from 0 to 65535")
    return int(text)


def _address(text: str) -> str:
    try:
        return str(ipaddress.ip_address("127.0.0.1" if text == "localhost" else text))
    except ValueError:
        raise ArgumentTypeError(f"{text!r} is not an IP address") from None


class ServerCommand(MrvCommand):
    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--port", type=_port, default=8000, help="default: %(default)s; 0 for any that is free")
        parser.add_argument(
            "--host", type=_address, default="127.0.0.1", help="default: %(default)s, this machine only"
        )

    def serve(self, options: dict[str, Any], greet: Callable[[str], None]) -> None:
        host = options["host"]
        name, is_open = f"[{host}]" if ":" in host else host, not ipaddress.ip_address(host).is_loopback
        settings.ALLOWED_HOSTS.append("*" if is_open and not settings.PUBLIC_URL else name)
        # Only a proxy on this machine is believed about who the client is, and whether it came by HTTPS.
        proxy: dict[str, Any] = {
            "trusted_proxy": "127.0.0.1",
            "trusted_proxy_headers": "x-forwarded-for x-forwarded-proto",
        }
        try:
            server: Any = create_server(
                get_wsgi_application(),
                host=host,
                port=options["port"],
                threads=8,
                max_request_body_size=settings.LARGEST_UPLOAD_BYTES + oversize.FORM_BYTES,
                **(proxy if settings.PUBLIC_URL else {}),
            )
        except OSError as error:
            self.stop(f"Cannot listen on {name}:{options['port']}: {error.strerror}. Choose another with --port.")
        server.channel_class = oversize.Channel
        note_database_in_use()
        if fault := encoding_fault():
            self.stderr.write(f"{fault}\nThen move there with `mrv backup` and `mrv restore`.")
        resume_jobs()
        start_chores()
        greet(f"http://{name}:{server.effective_port}/")
        if is_open and not settings.PUBLIC_URL.startswith("https:"):
            self.say(
                "Other machines can connect, without encryption. "
                "Offline forms need HTTPS: see docs/admin/deployment.md."
            )
        self.say("Stop it with Ctrl+C.")
        signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
        try:
            server.run()
        finally:
            drop_queued_jobs()

"""What `mrv serve` and `mrv demo` share."""

import ipaddress
from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Callable
from typing import Any

from django.conf import settings

from fleet.infrastructure import serving
from fleet.infrastructure.databases import encoding_fault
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
        host, port = options["host"], options["port"]
        host_in_url = f"[{host}]" if ":" in host else host
        is_open = not ipaddress.ip_address(host).is_loopback
        settings.ALLOWED_HOSTS.append("*" if is_open and not settings.PUBLIC_URL else host_in_url)
        try:
            server = serving.listen(host, port)
        except OSError as error:
            self.stop(f"Cannot listen on {host_in_url}:{port}: {error.strerror}. Choose another with --port.")
        if fault := encoding_fault():
            self.stderr.write(f"{fault}\nThen move there with `mrv backup` and `mrv restore`.")
        serving.start_background_work()
        greet(f"http://{host_in_url}:{server.effective_port}/")
        if is_open and not settings.PUBLIC_URL.startswith("https:"):
            self.say(
                "Other machines can connect, without encryption. "
                "Offline forms need HTTPS: see docs/admin/deployment.md."
            )
        self.say("Stop it with Ctrl+C.")
        serving.run_until_stopped(server)

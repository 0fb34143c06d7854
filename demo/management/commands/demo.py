"""`mrv demo`: the web application with an invented fleet."""

from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.db import connection

from demo.database import ACCOUNTS, PASSWORD, fill_database
from fleet.management.server import ServerCommand
from fleet.models import Ship


class Command(ServerCommand):
    help = "Start the web application with an invented fleet, in a database of its own."

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--reset", action="store_true", help="begin again, with records up to today")

    def handle(self, *args: Any, **options: Any) -> None:
        # Only `mrv demo` sets this, when it switches to the demo's own data folder.
        if not settings.IS_DEMO:
            self.stop("Start the demo as `mrv demo`, which keeps it apart from real data.")
        if options["reset"]:
            connection.close()
            for path in settings.DATA_DIR.glob("mrv.sqlite3*"):
                path.unlink()
        with self.database():
            if not Ship.objects.exists():
                self.say("Inventing a fleet. This takes up to a minute, and is done only once.")
                fill_database()
            self.serve(options, self._greet)

    def _greet(self, address: str) -> None:
        self.say(f"\nThe demo is at {address}\n\n  {'Account':10}{'Password':10}Role")
        for name, purpose in ACCOUNTS.items():
            self.say(f"  {name:10}{PASSWORD:10}{purpose}")
        self.say(f"\nIts data is in {settings.DATA_DIR}, apart from real data.")
        self.say("Its records have a few mistakes for you to find.")

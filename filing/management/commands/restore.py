"""`mrv restore`: a backup into an empty database."""

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from filing.management.commands.backup import contents
from filing.models import Revision
from fleet.errors import RefusedError
from fleet.infrastructure.backups import restore_backup
from fleet.management.base import FAILED, MrvCommand
from mrv.evidence.replay import replay
from reports.frozen import pack_of


class Command(MrvCommand):
    help = "Read a backup into an empty database, SQLite or PostgreSQL, and recompute every submitted report."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE", help="as `mrv backup` wrote it")

    def handle(self, *args: Any, **options: Any) -> None:
        with self.database(migrate=False):
            try:
                manifest = restore_backup(Path(options["file"]))
            except RefusedError as error:
                self.stop(f"{error} Nothing was restored.")
            except OSError as error:
                self.stop(f"{error.filename or 'The backup'}: {error.strerror}. Nothing was restored.")
        with self.database():
            self.say(f"Restored as of {manifest['at']}: {contents(manifest)}. Everyone signs in anew.")
            revisions = Revision.objects.select_related("responsibility__ship", "company").defer("sheet", "changes")
            differing = [
                f"{own.responsibility.ship if own.responsibility else own.company}, {own.year}, revision {own.number}"
                for own in revisions
                if (pack := pack_of(own)).fingerprint != own.fingerprint or not replay(pack).agrees
            ]
            if differing:
                advice = "Their files are restored. `mrv verify` on a report's pack says what differs."
                self.stop("\n  ".join(["These reports do not replay with this release:", *differing, advice]), FAILED)
            if revisions:
                self.say(f"Submitted reports that replay from their packs: {len(revisions)} of {len(revisions)}.")

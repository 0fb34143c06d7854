"""`mrv backup`: the database and the uploads as one file."""

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from fleet.errors import RefusedError
from fleet.infrastructure.backups import write_backup
from fleet.infrastructure.databases import database_name
from fleet.management.base import MrvCommand


def describe_contents(manifest: dict[str, Any]) -> str:
    """Say in one line how much a backup holds."""
    rows = manifest["rows"]
    # Up to format 2, the revisions were a table of the app `reports`.
    revisions = rows["filing_revision"] if "filing_revision" in rows else rows["reports_revision"]
    return (
        f"ships: {rows['fleet_ship']}, records: {rows['voyages_record']}, "
        f"blocks of readings: {rows.get('voyages_block', 0)}, "
        f"submitted reports: {revisions}, files: {len(manifest['uploads'])}"
    )


class Command(MrvCommand):
    help = "Write the database and the uploaded files as one ZIP file. The server may go on running."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE", help="a new file")

    def handle(self, *args: Any, **options: Any) -> None:
        path = Path(options["file"])
        if path.exists():
            self.stop(f"{path} exists, and may be the only good backup. Name a new file.")
        # The database is not migrated, so that a new release can back it up before the upgrade.
        with self.database(migrate=False):
            try:
                manifest = write_backup(path)
            except RefusedError as error:
                self.stop(f"{error} No backup was written.")
            except OSError as error:
                self.stop(f"{path} cannot be written: {error.strerror}. No backup was written.")
        self.say(f"Written to {path}, from {database_name()}: {describe_contents(manifest)}.")

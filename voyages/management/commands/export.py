"""`mrv export`: a stored ship as a folder."""

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from fleet.errors import RefusedError
from fleet.management.base import MrvCommand
from fleet.models import Ship
from mrv.errors import InputError
from voyages.exports.folders import write_ovd, write_ship_folder, write_workbook

_WRITERS = {"folder": write_ship_folder, "ovd": write_ovd, "workbook": write_workbook}


class Command(MrvCommand):
    help = "Write a ship from the database as a ship folder, as OVD files, or as a workbook to fill in."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("imo", type=int, metavar="IMO")
        parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="the folder to write")
        parser.add_argument("--format", choices=tuple(_WRITERS), default="folder", help="default: %(default)s")

    def handle(self, *args: Any, **options: Any) -> None:
        folder = Path(options["out"])
        with self.database():
            ship = Ship.objects.filter(imo=options["imo"]).first()
            if ship is None:
                self.stop(f"There is no ship with IMO number {options['imo']} in the database. Nothing was written.")
            try:
                names, notes = _WRITERS[options["format"]](ship, folder)
            except (InputError, RefusedError) as error:
                self.stop(f"{error}\nNothing was written.")
            except OSError as error:
                self.stop(f"{folder}: the ship cannot be written there: {error.strerror}. Nothing was written.")
        count = "1 file" if len(names) == 1 else f"{len(names)} files"
        self.say(f"{ship} (IMO {ship.imo}): {count} written to {folder}")
        for note in notes:
            self.say(f"  {note}")

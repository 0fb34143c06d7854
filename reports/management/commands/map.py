"""`mrv map`: the files.toml that is proposed for a company's own sheets."""

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from fleet.management.base import MrvCommand
from mrv.errors import InputError
from mrv.law import current_law
from mrv.records.folder_files import file_bytes
from mrv.records.formats.loading import read_sheets
from mrv.records.fuels import Fuels
from mrv.records.parsing.mappings import Mappings, mappings_text
from mrv.records.parsing.proposals import likely_header, propose
from mrv.records.settings.plan import Plan


class Command(MrvCommand):
    help = "Print the files.toml that is proposed for a company's own sheets."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help="a CSV file, a workbook or a ZIP file")

    def handle(self, *args: Any, **options: Any) -> None:
        fuels, mappings = Fuels(current_law(), Plan()), []
        try:
            for path in options["files"]:
                for sheet in read_sheets(file_bytes(path, path.name), path.name):
                    mappings.append(propose(likely_header(sheet), fuels))
        except InputError as error:
            self.stop(str(error))
        self.stdout.write(mappings_text(Mappings.model_construct(mappings=tuple(mappings))), ending="")

"""`mrv expect`: what the main engine should have burnt on each row of a log."""

from argparse import ArgumentParser, ArgumentTypeError
from datetime import datetime, time, timedelta
from pathlib import Path
from typing import Any

from fleet.management.base import MrvCommand
from mrv.errors import InputError, printable, quoted
from mrv.law import current_law
from mrv.performance.ship import expectation_of, expected_fuel
from mrv.performance.showing import caveats, step_table
from mrv.records.folder import read_folder
from mrv.records.notation import cells


def _end_of_day(text: str) -> datetime:
    try:
        return datetime.combine(cells.day(text), time()) + timedelta(days=1)
    except ValueError as error:
        raise ArgumentTypeError(f"{quoted(text)} {error}") from None


class Command(MrvCommand):
    help = "Print the main engine's expected fuel for each log row at sea, with a 90 %% band, as CSV."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("folder", type=Path, metavar="FOLDER", help="ship.toml and the ship's tables")
        parser.add_argument(
            "--fit-until",
            type=_end_of_day,
            metavar="DATE",
            help="fit to the rows up to this day; default: ship.toml alone",
        )
        parser.add_argument("--steps", action="store_true", help="add each step from resistance to fuel")

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            expectation, times = expectation_of(
                read_folder(Path(options["folder"])), current_law(), options["fit_until"]
            )
        except InputError as error:
            self.stop(str(error))
        table = expected_fuel(expectation, times)
        if options["steps"]:
            table = table.join(step_table(expectation))
        self.stdout.write(table.to_csv(index=False, float_format="%.6g", lineterminator="\n"), ending="")
        notes = caveats(expectation)
        if options["fit_until"] and not expectation.speed_fit.rows:
            notes.append("No day at sea up to that date has a fuel figure, so the model is not fitted.")
        for note in notes:
            self.stderr.write(printable(note), style_func=str)

"""`mrv report`: from ship folders to their emissions reports."""

import os
import traceback
from argparse import ArgumentParser
from collections import Counter
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from fleet.management.base import FAILED, at_least_one, configure_without_database
from mrv.errors import printable
from mrv.evidence.single_findings import findings_csv
from mrv.records.folder import read_folder
from mrv.report import Report, make_report
from mrv.times import Period
from reports.documents.emissions.output import render
from reports.management import terminal
from reports.management.base import NotWrittenError, ReportCommand


class Command(ReportCommand):
    help = "Write a ship's emissions report for a year, or many ships' on all cores. Needs no database."

    def add_folder(self, parser: ArgumentParser) -> None:
        parser.add_argument("folder", type=Path, metavar="FOLDER", help="ship.toml and the ship's tables")
        parser.add_argument(
            "more",
            type=Path,
            nargs="*",
            metavar="FOLDER",
            help="more ships; each report then goes to DIR/<folder's name>",
        )
        parser.add_argument(
            "--all-findings", action="store_true", help="also write findings.csv, which lists each finding of a group"
        )
        parser.add_argument("--processes", type=at_least_one, help="for several folders; default: one for each core")

    def documents(
        self, period: Period, show: Callable[[str], object], **options: Any
    ) -> tuple[Report, dict[str, bytes]]:
        show("Reading the records")
        records = read_folder(options["folder"])
        show("Calculating")
        report = make_report(records, period)
        documents = {}
        for suffix in options["format"]:
            show(f"Making report.{suffix}")
            documents[f"report.{suffix}"] = render(report, suffix, warn=self.stderr.write)
        if options["all_findings"]:
            documents["findings.csv"] = findings_csv(report.findings)
        return report, documents

    def handle(self, *args: Any, **options: Any) -> None:
        if options["more"]:
            self._write_many([Path(folder) for folder in (options["folder"], *options["more"])], options)
        else:
            super().handle(*args, **options)

    def _write_many(self, folders: list[Path], options: dict[str, Any]) -> None:
        from mrv.processes import each_in_a_process

        name, count = Counter(_folder_name(folder).casefold() for folder in folders).most_common(1)[0]
        if count > 1:
            self.stop(f"{count} folders are named {name}, so one report would replace another. Nothing was written.")
        write = partial(
            _write_one, self.period(options), Path(options["out"]), options["format"], options["all_findings"]
        )
        statuses = []
        for folder, outcome in each_in_a_process(write, folders, options["processes"], configure_without_database):
            status, words = outcome or (FAILED, "Its process was killed, perhaps because memory ran out.")
            stream = self.stderr if status else self.stdout
            stream.write(printable(f"{folder}: {words}"))
            statuses.append(status)
        self.say(f"{statuses.count(0)} of {len(folders)} ships' reports are written to {options['out']}")
        if any(statuses):
            raise SystemExit(min(filter(None, statuses)))


def _folder_name(folder: Path) -> str:
    return os.path.basename(os.path.abspath(folder))  # noqa: PTH100, PTH119 (a link keeps its own name)


def _write_one(period: Period, out: Path, formats: list[str], all_findings: bool, folder: Path) -> tuple[int, str]:
    """Write one ship's report. Return the exit status that this ship alone would give, and a line to print."""
    options = {"folder": folder, "out": out / _folder_name(folder), "format": formats, "all_findings": all_findings}
    try:
        report, _ = Command().write(period, lambda step: None, options)
        return 0, terminal.one_line(report)
    except NotWrittenError as error:
        return error.status, str(error)
    except Exception:
        return FAILED, f"The program failed.\n{traceback.format_exc()}"

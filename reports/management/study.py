"""What the commands of the studies share. Their options are the study's assumptions."""

import io
import json
from argparse import ArgumentParser
from dataclasses import replace
from pathlib import Path
from typing import Any

from rich.console import Console
from rich.table import Table

from fleet.management.base import MrvCommand
from mrv.blocks import Block
from mrv.errors import Fault, InputError, printable
from mrv.law import LawError
from mrv.records.folder import FolderFiles, file_bytes, read_files
from mrv.records.formats.file_names import read_sheets, visible_sheets
from mrv.records.writing import write_documents
from mrv.studies.assumptions import Assumption, written
from mrv.studies.study import Result, Study
from mrv.studies.subject import Subject
from reports.documents.tables import block_table

_WIDEST = 200  # a narrower terminal wraps a line, which is better than a figure cut short


def _options(own: Assumption) -> list[str]:
    return [f"--{name.replace('_', '-')}" for name in (own.short, own.key) if name]


def _table_text(path: str) -> str:
    """Of a CSV file, or of a workbook's first sheet."""
    sheets = visible_sheets(read_sheets(file_bytes(Path(path), path), path))
    if not (sheets and sheets[0].text.strip()):
        raise InputError([Fault(path, "the file is empty.")])
    return sheets[0].text


def _drawn(block: Block) -> Table:
    shown = block_table(block)
    table = Table(box=None, padding=(0, 0, 0, 2))
    for head in shown["heads"]:
        table.add_column(printable(head["text"]), justify="right" if head["style"] else "left")
    for row in shown["rows"]:
        table.add_row(*(printable(cell["text"]) for cell in row))
    return table


def summary(result: Result, *, colour: bool) -> str:
    text, answer = io.StringIO(), result.answer
    console = Console(file=text, force_terminal=colour, width=_WIDEST, markup=False, emoji=False, highlight=False)
    console.print(printable(result.title), style="bold")
    tables = [own.block() for own in answer.tables if not own.is_long]
    for block in (result.assumption_blocks()[0], *tables, result.figure_block()):
        console.print(f"\n{block.title}", style="bold")
        console.print(_drawn(block))
        if block.note:
            console.print(f"  {block.note}", soft_wrap=True)
    console.print("", *map(printable, answer.validity), sep="\n", soft_wrap=True)
    return "".join(f"{line.rstrip()}\n" for line in text.getvalue().splitlines())


class StudyCommand(MrvCommand):
    study: Study[Any]
    folder_count: Any = None  # as argparse's nargs

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.description = self.study.purpose
        parser.add_argument("folder", nargs=self.folder_count, metavar="FOLDER", help="ship.toml and the ship's tables")
        parser.add_argument("--json", action="store_true", help="print JSON in place of tables")
        parser.add_argument("--xlsx", type=Path, metavar="FILE", help="also write a workbook")
        groups: dict[str, Any] = {}
        for own in self.study.assumptions:
            if own.group not in groups:
                groups[own.group] = parser.add_argument_group(own.group or "more")
            default = "" if own.row or callable(own.default) else written(own.default)
            parts = (f"{own.label}: {own.allowed}".rstrip(": "), default and f"Default: {default}", own.source)
            words = ". ".join(filter(None, parts)).replace("%", "%%")
            groups[own.group].add_argument(*_options(own), dest=own.key, metavar="FILE" if own.row else "X", help=words)

    def subject(self, **options: Any) -> Subject:
        return Subject(read_files(FolderFiles(Path(options["folder"]))))

    def handle(self, *args: Any, **options: Any) -> None:
        given = [own for own in self.study.assumptions if options[own.key] is not None]
        try:
            values = {own.key: _table_text(options[own.key]) if own.row else options[own.key] for own in given}
            if empty := [Fault(key, "the value is empty.") for key, value in values.items() if not str(value).strip()]:
                raise InputError(empty)
            result = self.study(self.subject(**options), **values)
        except InputError as error:
            places = {own.key: (own.row and options[own.key]) or _options(own)[0] for own in self.study.assumptions}
            self.stop("\n".join(str(replace(f, file=places.get(f.file, f.file))) for f in error.faults))
        except LawError as error:
            self.stop(str(error))
        if options["xlsx"]:
            self._write(result, Path(options["xlsx"]))
        found = result.as_dict()
        if options["json"]:
            self.stdout.write(json.dumps(found, indent=1, allow_nan=False))
        else:
            self.stdout.write(summary(result, colour=self.stdout.isatty() and not options["no_color"]))
        self.stdout.flush()
        for warning in found["warnings"]:
            self.stderr.write(printable(warning), style_func=str)

    def _write(self, result: Result, path: Path) -> None:
        # openpyxl takes longer to import than a study takes to run.
        from reports.documents.study import study_workbook

        try:
            write_documents(path.parent, {path.name: study_workbook(result)})
        except OSError as error:
            self.stop(f"{path}: the workbook cannot be written there: {error.strerror}.")

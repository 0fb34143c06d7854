"""`mrv verify`: check an evidence pack, and recompute its figures."""

import re
from argparse import ArgumentParser, ArgumentTypeError
from pathlib import Path
from typing import Any

from fleet.management.base import FAILED, MrvCommand
from mrv.errors import InputError
from mrv.evidence.replay import replay
from mrv.evidence.unpacking import open_pack
from mrv.times import spoken

_LINES_SHOWN = 15
_PROVES = (
    "This proves that the figures follow from the pack's records and law data{also}. It does not prove that the "
    "records are true or complete, that the program reads the law rightly, or who made the pack. Findings are not "
    "recomputed."
)
_UNBOUND = "Anyone can make a pack that agrees with itself: compare the fingerprint with that on a report you trust."


def _fingerprint(text: str) -> str:
    if not re.fullmatch("[0-9a-f]{64}", plain := "".join(text.split()).lower()):
        raise ArgumentTypeError("a fingerprint has 64 digits and letters from a to f")
    return plain


class Command(MrvCommand):
    help = "Check an evidence pack's hashes, and recompute its figures. Exit status 1 if anything differs."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("pack", type=Path, metavar="PACK", help="the ZIP file")
        parser.add_argument("--fingerprint", type=_fingerprint, help="the one that is printed on the report")
        parser.add_argument("--ships", type=Path, metavar="FOLDER", help="for a company's pack: its ships' packs")
        parser.add_argument("--all", action="store_true", help=f"list every difference, not the first {_LINES_SHOWN}")

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            pack = open_pack(Path(options["pack"]), str(options["pack"]))
        except InputError as error:
            self.stop(f"{error}\nThe pack is refused.")
        ships = (
            (open_pack(path, str(path)) for path in sorted(options["ships"].glob("*.zip")))
            if options["ships"]
            else None
        )
        manifest, wanted, found = pack.manifest, options["fingerprint"], replay(pack, ships)
        self.say(f"{manifest.subject}: {spoken(manifest.start)} to {spoken(manifest.end)} UTC")
        if manifest.revision and manifest.submitted:
            self.say(f"Revision {manifest.revision}, submitted {spoken(manifest.submitted)} UTC")
        self.say(f"Fingerprint {pack.fingerprint}")
        if wanted not in (None, pack.fingerprint):
            found.files.insert(0, f"manifest.json does not have the fingerprint {wanted}. This is another pack.")
        for title, lines in (
            ("Files that differ", found.files),
            ("The figures cannot be recomputed", found.obstacles),
            ("Records that no longer give what they gave", found.records),
            ("Figures that differ", found.figures),
            ("Law data of no known release", found.law),
            ("Caution", found.cautions),
        ):
            self._list(title, lines, len(lines) if options["all"] else _LINES_SHOWN)
        if not found.agrees:
            self.stop("\nThe pack does NOT agree.", FAILED)
        self.say(f"\nThe pack agrees: {len(pack.files)} files and {found.compared} figures.")
        self.say(_PROVES.format(also=", and that it is the pack with the fingerprint you gave" if wanted else ""))
        if not wanted:
            self.say(_UNBOUND)

    def _list(self, title: str, lines: list[str], most: int) -> None:
        if lines:
            more = [f"and {len(lines) - most} more; --all lists them."] * (len(lines) > most)
            self.say("\n  ".join([f"\n{title}:", *(" ".join(line.splitlines()) for line in lines[:most]), *more]))

"""Opening a pack from a stranger. Nothing of it is written to disk."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from pydantic import ValidationError

from mrv.errors import Fault, InputError, quoted
from mrv.evidence.manifest import FORMAT, LARGEST_BYTES, MANIFEST, MOST_FILES, Manifest, digest_of
from mrv.records.formats.archives import open_zip, read_member, require_safe_paths


@dataclass(frozen=True)
class Pack:
    manifest: Manifest
    fingerprint: str
    files: dict[str, bytes]  # all but the manifest

    def below(self, folder: str) -> dict[str, bytes]:
        return {name.removeprefix(folder): data for name, data in self.files.items() if name.startswith(folder)}

    def altered(self) -> list[str]:
        """A line for each file that is not as the manifest says."""
        listed = self.manifest.files
        lines = dict.fromkeys(listed.keys() - self.files.keys(), "is missing")
        lines |= dict.fromkeys(self.files.keys() - listed.keys(), "is not in the manifest")
        for name in listed.keys() & self.files.keys():
            if digest_of(self.files[name]) != listed[name]:
                lines[name] = "has been changed: its hash is not the manifest's"
        return [f"{name} {what}." for name, what in sorted(lines.items())]


def open_pack(source: Path | IO[bytes], name: str) -> Pack:
    """Raises InputError for one that is damaged, too large, or has paths that lead outside it."""
    try:
        with source.open("rb") if isinstance(source, Path) else source as file:
            files = _read_files(file, name)
    except OSError as error:
        raise InputError([Fault(name, f"cannot be read: {error.strerror}.")]) from None
    if MANIFEST not in files:
        raise InputError([Fault(name, f"this is no evidence pack: it has no {MANIFEST}.")])
    listed = files.pop(MANIFEST)
    return Pack(_manifest(listed), digest_of(listed), files)


def _read_files(file: IO[bytes], name: str) -> dict[str, bytes]:
    with open_zip(file, name, most_files=MOST_FILES, most_bytes=LARGEST_BYTES) as archive:
        require_safe_paths(archive, name)
        members = [member for member in archive.infolist() if not member.is_dir()]
        return {member.filename: read_member(archive, member, name) for member in members}


def _manifest(content: bytes) -> Manifest:
    try:
        values = json.loads(content)
        version = values["format"]
    except (ValueError, TypeError, KeyError, RecursionError):
        raise InputError([Fault(MANIFEST, "this is damaged: it is not JSON with a format version.")]) from None
    if version not in range(1, FORMAT + 1):
        cause = f"the pack has format {quoted(version)}, and this program reads up to {FORMAT}. Upgrade ship-mrv."
        raise InputError([Fault(MANIFEST, cause)])
    try:
        return Manifest.model_validate(values)
    except ValidationError as error:
        problems = ((".".join(map(str, problem["loc"])), problem["msg"]) for problem in error.errors())
        raise InputError(Fault(MANIFEST, f"{cause}.", column=key) for key, cause in problems) from None

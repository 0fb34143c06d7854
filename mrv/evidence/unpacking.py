"""Opening an evidence pack, which may come from anyone. Nothing of it is written to disk."""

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
    files: dict[str, bytes]  # These are all of its files except the manifest.

    def below(self, folder: str) -> dict[str, bytes]:
        """Return the files in one folder of the pack, by their paths within that folder."""
        return {name.removeprefix(folder): data for name, data in self.files.items() if name.startswith(folder)}

    def altered(self) -> list[str]:
        """Return a sentence for each file that is not as the manifest says."""
        digests = self.manifest.files
        sentences = []
        for name in sorted(digests.keys() | self.files.keys()):
            if name not in self.files:
                sentences.append(f"{name} is missing.")
            elif name not in digests:
                sentences.append(f"{name} is not in the manifest.")
            elif digest_of(self.files[name]) != digests[name]:
                sentences.append(f"{name} has been changed: its hash is not the manifest's.")
        return sentences


def open_pack(source: Path | IO[bytes], name: str) -> Pack:
    """Read a pack. Raise InputError if it is damaged or too large, or has paths that lead outside it."""
    try:
        with source.open("rb") if isinstance(source, Path) else source as file:
            files = _read_files(file, name)
    except OSError as error:
        raise InputError([Fault(name, f"cannot be read: {error.strerror}.")]) from None
    if MANIFEST not in files:
        raise InputError([Fault(name, f"this is not an evidence pack: it has no {MANIFEST}.")])
    manifest_json = files.pop(MANIFEST)
    return Pack(_parse_manifest(manifest_json), digest_of(manifest_json), files)


def _read_files(file: IO[bytes], name: str) -> dict[str, bytes]:
    with open_zip(file, name, most_files=MOST_FILES, most_bytes=LARGEST_BYTES) as archive:
        require_safe_paths(archive, name)
        members = [member for member in archive.infolist() if not member.is_dir()]
        return {member.filename: read_member(archive, member, name) for member in members}


def _parse_manifest(content: bytes) -> Manifest:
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
        faults = []
        for problem in error.errors():
            key = ".".join(map(str, problem["loc"]))
            faults.append(Fault(MANIFEST, f"{problem['msg']}.", column=key))
        raise InputError(faults) from None

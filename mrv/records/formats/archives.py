"""ZIP files, which workbooks are too. Nothing of them is written to disk, and no more is unpacked than they declare."""

import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

from mrv.errors import Fault, InputError, quoted
from mrv.records.formats.file_names import SHIP_FILE, usual_file_name
from mrv.records.formats.limits import require_within

_LITTER = re.compile(r"^__MACOSX/|(^|[/\\])\.[^./\\]")  # hidden files, which archivers add
_DAMAGE = (zipfile.BadZipFile, zlib.error, OSError, RuntimeError, EOFError, ValueError, OverflowError)


@contextmanager
def opened(data: bytes, name: str) -> Iterator[zipfile.ZipFile]:
    # Counted first, as zipfile would make an object of each. A ZIP within may add its own.
    require_within(name, "files", data.count(b"PK\x01\x02") // 20)
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = archive.infolist()
            require_within(name, "files", len(members))
            require_within(name, "bytes when unpacked", sum(member.file_size for member in members))
            # zipfile does not bound the memory of the other methods.
            if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members):
                raise InputError([Fault(name, "this ZIP file is compressed in an unusual way. Pack it with Deflate.")])
            yield archive
    except _DAMAGE:
        raise InputError([Fault(name, "this is not a readable ZIP file, or has a password.")]) from None


def member_bytes(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    with archive.open(member) as file:
        return file.read(member.file_size + 1)


def unpacked(data: bytes, name: str) -> dict[str, bytes]:
    """The files by their paths from the folder that has ship.toml, or else from the one that they share."""
    with opened(data, name) as archive:
        members: dict[str, zipfile.ZipInfo] = {}
        for member in archive.infolist():
            if not member.is_dir() and not _LITTER.search(member.filename):
                folder, own = posixpath.split(posixpath.normpath(member.filename.replace("\\", "/")))
                if members.setdefault(path := posixpath.join(folder, usual_file_name(own)), member) is not member:
                    raise InputError([Fault(name, f"{quoted(path)} is there twice.")])
        # The plan's versions have a ship.toml each.
        ships = [path for path in members if re.fullmatch(rf"(?!(.*/)?plans/\d+/)(.*/)?{SHIP_FILE}", path)]
        if len(ships) > 1:
            raise InputError([Fault(name, "this holds the folders of several ships. Send one at a time.")])
        top = "".join(f"{part}/" for part in posixpath.commonprefix([p.split("/")[:-1] for p in ships or members]))
        return {path.removeprefix(top): member_bytes(archive, member) for path, member in members.items()}

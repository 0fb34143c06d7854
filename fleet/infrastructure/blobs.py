"""Uploaded files, stored under their SHA-256, so that none can be overwritten."""

import gzip
import hashlib
import os
import re
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from django.conf import settings

from fleet.errors import DamagedError

_COMPRESSION_LEVEL = 3  # The usual level takes three times as long, and saves little more.


def digest_of(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def path_of(digest: str) -> Path:
    return Path(settings.DATA_DIR, "uploads", digest[:2], digest)


def compressed_path_of(digest: str) -> Path:
    return path_of(digest).with_suffix(".gz")


def store(content: bytes, *, compress: bool = False) -> str:
    """Store a file, and return its digest. A compressed file is not at `path_of`, so only `load` can read it."""
    digest = digest_of(content)
    path = compressed_path_of(digest) if compress else path_of(digest)
    if not path.exists() and not path_of(digest).exists():
        path.parents[1].mkdir(mode=0o700, parents=True, exist_ok=True)
        path.parent.mkdir(exist_ok=True)
        # Another process may store the same content at the same time.
        with suppress(FileExistsError), written_whole(path) as file:
            file.write(gzip.compress(content, _COMPRESSION_LEVEL) if compress else content)
    return digest


def is_stored(digest: str) -> bool:
    return path_of(digest).exists() or compressed_path_of(digest).exists()


def is_compressed(digest: str) -> bool:
    return not path_of(digest).exists() and compressed_path_of(digest).exists()


@contextmanager
def written_whole(path: Path) -> Iterator[BinaryIO]:
    """Write a new file so that it appears complete and on disk, or not at all. Only its owner may read it."""
    draft = None
    try:
        # This file has no name yet, so nothing is left of it if the process is killed.
        descriptor = os.open(path.parent, os.O_TMPFILE | os.O_WRONLY, 0o600)
    except (AttributeError, OSError):  # Only Linux has such files, and not on every disk.
        descriptor, draft = tempfile.mkstemp(dir=path.parent, prefix=f"{path.name}.", suffix=".unfinished")
    try:
        with os.fdopen(descriptor, "wb") as file:
            yield file
            file.flush()
            os.fsync(descriptor)
            if draft is None:
                # Python follows the link in /proc only if it is given a descriptor too.
                os.link(f"/proc/self/fd/{descriptor}", path, src_dir_fd=descriptor)
        if draft:
            Path(draft).replace(path)
    finally:
        if draft:
            Path(draft).unlink(missing_ok=True)
    if os.name == "posix":  # A power cut may lose the file's name unless its folder is synced too.
        folder = os.open(path.parent, os.O_RDONLY)
        os.fsync(folder)
        os.close(folder)


def all_digests() -> list[str]:
    any_digest, folder = "?" * 64, Path(settings.DATA_DIR)
    paths = [*folder.glob(f"uploads/??/{any_digest}"), *folder.glob(f"uploads/??/{any_digest}.gz")]
    return sorted({path.stem for path in paths})


def load(digest: str) -> bytes:
    if not is_compressed(digest):
        return path_of(digest).read_bytes()
    try:
        return gzip.decompress(compressed_path_of(digest).read_bytes())
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise DamagedError(f"The uploaded file {digest}.gz is damaged. Take it from an earlier backup.") from None


def safe_name(name: str) -> str:
    """Turn a user's text into one file name that every system accepts, and that is not a hidden file's."""
    plain = re.sub(r'[\x00-\x1f\x7f<>:"/\\|?*\ud800-\udfff]', "_", name).lstrip(".~ ").rstrip(". ")
    stem, suffix = os.path.splitext(plain)  # noqa: PTH122
    return (stem.encode()[:160].decode(errors="ignore") or "file") + suffix[:12]

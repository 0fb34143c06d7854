"""Uploaded files, stored under their SHA-256, so that none can be overwritten."""

import hashlib
import os
import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from django.conf import settings


def digest_of(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def path_of(digest: str) -> Path:
    return Path(settings.DATA_DIR, "uploads", digest[:2], digest)


def store(content: bytes) -> str:
    digest = digest_of(content)
    path = path_of(digest)
    if not path.exists():
        path.parents[1].mkdir(mode=0o700, parents=True, exist_ok=True)
        path.parent.mkdir(exist_ok=True)
        # Another process may store the same content at the same time.
        with suppress(FileExistsError), written_whole(path) as file:
            file.write(content)
    return digest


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
    any_digest = "?" * 64
    return sorted(path.name for path in Path(settings.DATA_DIR).glob(f"uploads/??/{any_digest}"))


def load(digest: str) -> bytes:
    return path_of(digest).read_bytes()


def safe_name(name: str) -> str:
    """Turn a user's text into one file name that every system accepts, and that is not a hidden file's."""
    plain = re.sub(r'[\x00-\x1f\x7f<>:"/\\|?*\ud800-\udfff]', "_", name).lstrip(".~ ").rstrip(". ")
    stem, suffix = os.path.splitext(plain)  # noqa: PTH122
    return (stem.encode()[:160].decode(errors="ignore") or "file") + suffix[:12]

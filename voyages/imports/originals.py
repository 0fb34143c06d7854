"""Keeps the files of an import as they were sent."""

from collections.abc import Mapping

from fleet.errors import RefusedError
from fleet.infrastructure import blobs
from mrv.errors import quoted
from mrv.records.formats.file_names import Files, is_text_file

_LARGEST_UNCOMPRESSED_BYTES = 2**16


def store_original(name: str, content: bytes) -> str:
    """Compress a large table. Any other file may become an attachment or a part of the set-up, and is then shared."""
    return blobs.store(content, compress=is_text_file(name) and len(content) > _LARGEST_UNCOMPRESSED_BYTES)


def keep_originals(files: Files, digests: Mapping[str, str]) -> None:
    """Store those of the files that are not stored yet. A folder's files are read again, to save memory meanwhile."""
    for name, digest in digests.items():
        if not blobs.is_stored(digest) and (name not in files or store_original(name, files[name]) != digest):
            raise RefusedError(f"{quoted(name)} changed while it was being imported. Import it again.")

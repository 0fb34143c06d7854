"""Writing files into a ship folder, without replacing anything that a person put there."""

import errno
import hashlib
import json
import os
import tempfile
from dataclasses import dataclass
from pathlib import Path

from pydantic import TypeAdapter, ValidationError

from mrv.records.formats.file_names import SHIP_FILE, Files, usual_file_name

RECEIPTS = ".mrv-written.json"
_RECORD_SUBFOLDERS = ("tanks", "plans", "attachments", "history")


@dataclass(frozen=True)
class Receipt:
    """What a command wrote under one name. It tells our own file from one that has been changed since."""

    sha256: str
    source: str = ""  # the state of the database that the file was made from


def write_files(folder: Path, files: Files) -> list[Path]:
    """Write every file completely before the first replaces an earlier one. Raise OSError."""
    paths = [folder / name for name in files]
    for path in paths:
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.is_dir():
            raise IsADirectoryError(errno.EISDIR, f"{path.name}: {os.strerror(errno.EISDIR)}")
    with tempfile.TemporaryDirectory(dir=folder, prefix=".mrv-") as scratch:
        for number, content in enumerate(files.values()):
            Path(scratch, str(number)).write_bytes(content)
        for number, path in enumerate(paths):
            Path(scratch, str(number)).replace(path)
    return paths


def read_receipts(folder: Path) -> dict[str, Receipt]:
    """Return no receipts if they cannot be read. Then no file counts as ours, which is the safe side."""
    try:
        return TypeAdapter(dict[str, Receipt]).validate_json((folder / RECEIPTS).read_bytes())
    except (OSError, ValidationError):
        return {}


def receipt_for(folder: Path, name: str, content: bytes) -> Receipt | None:
    """Return None unless a command wrote exactly this content."""
    receipt = read_receipts(folder).get(name)
    if receipt and receipt.sha256 == hashlib.sha256(content).hexdigest():
        return receipt
    return None


def with_receipts(folder: Path, files: Files, source: str = "") -> dict[str, bytes]:
    """Add the file of receipts, with one for each of these files."""
    receipts = read_receipts(folder)
    for name, content in files.items():
        receipts[name] = Receipt(hashlib.sha256(content).hexdigest(), source)
    text = json.dumps({name: vars(receipt) for name, receipt in receipts.items()}, indent=1)
    return {**files, RECEIPTS: text.encode()}


def is_ship_folder(folder: Path) -> bool:
    return folder.is_dir() and any(usual_file_name(path.name) == SHIP_FILE for path in folder.iterdir())


def _holds_records(folder: Path) -> bool:
    folder = folder.resolve()
    subfolders = [path for path in (folder, *folder.parents) if path.name.lower() in _RECORD_SUBFOLDERS]
    return is_ship_folder(folder) or any(is_ship_folder(path.parent) for path in subfolders)


def write_documents(folder: Path, documents: Files) -> list[Path]:
    """Write documents, but never over a person's file in a ship folder. Raise OSError.

    There, plan.pdf may be the signed plan, and report.xlsx may be the log.
    """
    if not _holds_records(folder):
        return write_files(folder, documents)
    for name, content in documents.items():
        path = folder / name
        if not path.is_file():
            continue
        present = path.read_bytes()
        if present != content and not receipt_for(folder, name, present):
            cause = f"this ship folder has a {name} that may be your own work. Move that file, or write elsewhere"
            raise FileExistsError(errno.EEXIST, cause)
    write_files(folder, with_receipts(folder, documents))
    return [folder / name for name in documents]

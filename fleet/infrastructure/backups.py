"""The database and the uploads as one ZIP file, in a form that SQLite and PostgreSQL both take.

A backup names the migrations that its tables follow. A later release restores it to that state, and migrates it on.
"""

import base64
import json
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management.color import no_style
from django.db import connection, transaction
from django.db.migrations.loader import MigrationLoader
from django.db.models import BinaryField
from django.utils import timezone

from fleet.errors import RefusedError
from fleet.infrastructure import blobs
from fleet.infrastructure.bulk import insert_rows
from fleet.infrastructure.databases import encoding_fault
from fleet.infrastructure.snapshots import one_moment
from fleet.infrastructure.upgrades import WholeStepExecutor
from fleet.models import Company, User
from mrv import __version__
from mrv.law import current_law
from mrv.law.amendments import AMENDMENTS, amendments_path
from mrv.times import spoken

FORMAT = 1
_MANIFEST, _BATCH = "manifest.json", 5000
_BLOCKS = "voyages_block"
_BLOCKS_IN_A_BATCH = 10  # One of them is as large as thousands of other rows.
_DAMAGED_BLOCKS_NAMED = 10
_LEFT_OUT = ("auth", "axes", "contenttypes", "sessions")  # sign-ins, and what Django makes anew
_NO_UPLOADS = ("fleet_token", "fleet_receipt")  # their digests name no file
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, LookupError, TypeError, ValueError, ValidationError)
Node = tuple[str, str]


def write_backup(path: Path) -> dict[str, Any]:
    """Write a backup, and return its manifest. The file appears only if it is complete."""
    with (
        blobs.written_whole(path) as file,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        needed_uploads: set[str] = set()
        row_counts = {}
        with one_moment():
            loader = MigrationLoader(connection)
            applied = sorted(node for node in loader.applied_migrations if node[0] not in _LEFT_OUT)
            if not applied or not _is_in_use():
                raise RefusedError("There is nothing in this database. Check MRV_DATA_DIR and DATABASE_URL.")
            tables = _models(loader, applied)
            if damaged := _describe_damaged_blocks(tables):
                raise RefusedError(f"{damaged}\n`mrv restore FILE --damaged-blocks` takes them from a backup.")
            for model in tables:
                row_counts[model._meta.db_table] = _write_table(archive, model, needed_uploads)
        digests = _write_uploads(archive, needed_uploads)
        if amendments_path().exists():
            archive.write(amendments_path(), AMENDMENTS)
        manifest = {
            "format": FORMAT,
            "program_version": __version__,
            "at": timezone.now().isoformat(timespec="seconds"),
            "migrations": applied,
            "rows": row_counts,
            "uploads": digests,
            "compressed_uploads": list(filter(blobs.is_compressed, digests)),
        }
        archive.writestr(_MANIFEST, json.dumps(manifest, indent=1))
    return manifest


def _write_uploads(archive: zipfile.ZipFile, needed: set[str]) -> list[str]:
    """Write every uploaded file, and return their digests."""
    # An upload is on disk before any row names it, and never changes.
    digests = blobs.all_digests()
    missing = needed - set(digests)
    if missing:
        example = blobs.path_of(min(missing))
        raise RefusedError(f"{len(missing)} uploaded files are missing, such as {example}. Check MRV_DATA_DIR.")
    for digest in digests:
        content = blobs.load(digest)
        if blobs.digest_of(content) != digest:
            path = blobs.compressed_path_of(digest) if blobs.is_compressed(digest) else blobs.path_of(digest)
            raise RefusedError(f"{path} is damaged. Take it from an earlier backup.")
        archive.writestr(f"uploads/{digest}", content)
    return digests


def _is_in_use() -> bool:
    tables = connection.introspection.table_names()
    return any(model._meta.db_table in tables and model.objects.exists() for model in (Company, User))


def _models(loader: MigrationLoader, nodes: Iterable[Node]) -> list[Any]:
    models = loader.project_state(list(nodes)).apps.get_models(include_auto_created=True)
    return [model for model in models if model._meta.app_label not in _LEFT_OUT]


def _write_table(archive: zipfile.ZipFile, model: Any, needed: set[str]) -> int:
    """Write a line of column names, then a line for each batch of rows, and return the number of rows.

    The digests of the uploads that the rows name are added to `needed`.
    """
    table = model._meta.db_table
    names = [field.attname for field in model._meta.concrete_fields]
    count = 0
    has_bytes = any(isinstance(field, BinaryField) for field in model._meta.concrete_fields)
    batch_size = _BLOCKS_IN_A_BATCH if has_bytes else _BATCH
    rows = model._base_manager.order_by("pk").values_list(*names).iterator(batch_size)
    with archive.open(f"tables/{table}.jsonl", "w", force_zip64=True) as file:
        file.write(json.dumps(names).encode() + b"\n")
        while batch := list(islice(rows, batch_size)):
            file.write(json.dumps(batch, default=_as_text).encode() + b"\n")
            count += len(batch)
            if "files" in names:
                for row in batch:
                    needed.update(row[names.index("files")].values())
            if "digest" in names and table not in _NO_UPLOADS:
                needed.update(filter(None, (row[names.index("digest")] for row in batch)))
    return count


def _as_text(value: object) -> str:
    """Return the text from which the value's field can make it again."""
    if isinstance(value, bytes | memoryview):
        return base64.b64encode(value).decode()
    return str(value)


def damaged_blocks(model: Any) -> Iterator[Any]:
    """Yield the blocks of readings whose content does not have its digest."""
    for block in model._base_manager.order_by("pk").iterator(_BLOCKS_IN_A_BATCH):
        if blobs.digest_of(bytes(block.content)) != block.sha256:
            yield block


def block_name(block: Any) -> str:
    return f"IMO {block.ship.imo}, {block.file.name}, {spoken(block.start)} to {spoken(block.end)}"


def _describe_damaged_blocks(tables: list[Any]) -> str:
    """Return an empty text if all blocks are sound, or if the tables are of a release that had none."""
    names: list[str] = []
    for model in tables:
        if model._meta.db_table == _BLOCKS:
            names += map(block_name, damaged_blocks(model))
    if not names:
        return ""
    lines = ["These blocks of readings are damaged:", *names[:_DAMAGED_BLOCKS_NAMED]]
    if len(names) > _DAMAGED_BLOCKS_NAMED:
        lines.append(f"and {len(names) - _DAMAGED_BLOCKS_NAMED} more")
    return "\n  ".join(lines)


def blocks_in_backup(path: Path) -> Iterator[bytes]:
    """Yield the content of each block of readings in a backup."""
    with _opened(path) as archive:
        if _BLOCKS in json.loads(archive.read(_MANIFEST))["rows"]:
            for names, batch in _batches(archive, _BLOCKS):
                for row in batch:
                    yield base64.b64decode(row[names.index("content")])


@contextmanager
def _opened(path: Path) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(path) as archive:
            yield archive
    except _DAMAGE as error:
        raise RefusedError(f"{path} is no backup of ship-mrv, or is damaged: {error}.") from None


def restore_backup(path: Path) -> dict[str, Any]:
    """Read a backup into an empty database, and return its manifest. All of the rows go in, or none."""
    if _is_in_use():
        raise RefusedError("This database is in use. Name an empty one with MRV_DATA_DIR or DATABASE_URL.")
    if fault := encoding_fault():
        raise RefusedError(f"{fault}.")
    with _opened(path) as archive:
        manifest = json.loads(archive.read(_MANIFEST))
        loader = MigrationLoader(connection)
        nodes = [(app, name) for app, name in manifest["migrations"]]
        if manifest["format"] > FORMAT or not set(nodes) <= loader.graph.nodes.keys():
            raise RefusedError(f"{path} is of a later release, {manifest['program_version']}. Install that.")
        amendments = _amendments_to_restore(archive)
        compressed = set(manifest.get("compressed_uploads", ()))
        for digest in manifest["uploads"]:
            if blobs.store(archive.read(f"uploads/{digest}"), compress=digest in compressed) != digest:
                raise ValueError(f"uploads/{digest} has changed")
        _migrate_to(nodes, loader)
        with transaction.atomic(), connection.cursor() as cursor:
            # Format 1 had this index on names in lower case. PostgreSQL folds more letters than SQLite did.
            cursor.execute("DROP INDEX IF EXISTS company_name")
            tables = _models(loader, nodes)
            if {model._meta.db_table: _read_table(archive, model) for model in tables} != manifest["rows"]:
                raise ValueError("rows are missing")
            if damaged := _describe_damaged_blocks(tables):
                raise RefusedError(f"{damaged}\nUse another backup than {path}.")
            for statement in connection.ops.sequence_reset_sql(no_style(), tables):
                cursor.execute(statement)
            if amendments is not None:
                with blobs.written_whole(amendments_path()) as file:
                    file.write(amendments)
                current_law.cache_clear()
    return manifest


def _amendments_to_restore(archive: zipfile.ZipFile) -> bytes | None:
    if AMENDMENTS not in archive.namelist():
        return None
    content, path = archive.read(AMENDMENTS), amendments_path()
    if path.exists() and path.read_bytes() != content:
        raise RefusedError(f"The backup has other amendments to the law than {path}. Move that file away first.")
    return None if path.exists() else content


def _migrate_to(nodes: list[Node], loader: MigrationLoader) -> None:
    """Migrate to the backup's state. That may be backwards, as a server may have been started on the empty database."""
    last: dict[str, str | None] = {app: None for app in loader.migrated_apps if app not in _LEFT_OUT}
    for target in (last | dict(sorted(nodes))).items():
        WholeStepExecutor(connection).migrate([target])


def _read_table(archive: zipfile.ZipFile, model: Any) -> int:
    for names, batch in _batches(archive, model._meta.db_table):
        insert_rows(model, names, batch)
    return model._base_manager.count()


def _batches(archive: zipfile.ZipFile, table: str) -> Iterator[tuple[list[str], list[list[Any]]]]:
    """Yield each batch of a table's rows, with the names of their columns."""
    with archive.open(f"tables/{table}.jsonl") as file:
        names = json.loads(file.readline())
        for line in file:
            yield names, json.loads(line)

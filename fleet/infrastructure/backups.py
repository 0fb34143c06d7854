"""The database and the uploads as one ZIP file, in a form that SQLite and PostgreSQL both take.

A backup names the migrations that its tables follow. A later release restores it to that state, and migrates it on.
"""

import json
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import chain, islice
from pathlib import Path
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management.color import no_style
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.utils import timezone

from fleet.errors import RefusedError
from fleet.infrastructure import blobs
from fleet.infrastructure.bulk import insert_rows
from fleet.infrastructure.databases import encoding_fault
from fleet.models import Company, User
from mrv import __version__
from mrv.law import current_law
from mrv.law.amendments import AMENDMENTS, amendments_path

FORMAT = 1
_MANIFEST, _BATCH = "manifest.json", 5000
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
        with _one_moment():
            loader = MigrationLoader(connection)
            applied = sorted(node for node in loader.applied_migrations if node[0] not in _LEFT_OUT)
            if not applied or not _is_in_use():
                raise RefusedError("There is nothing in this database. Check MRV_DATA_DIR and DATABASE_URL.")
            for model in _models(loader, applied):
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
            raise RefusedError(f"{blobs.path_of(digest)} is damaged. Take it from an earlier backup.")
        archive.writestr(f"uploads/{digest}", content)
    return digests


@contextmanager
def _one_moment() -> Iterator[None]:
    """Read all tables as they were at one instant, without keeping any writer waiting."""
    connection.ensure_connection()
    database: Any = connection
    usual_mode, database.transaction_mode = getattr(database, "transaction_mode", None), None
    with transaction.atomic(), connection.cursor() as cursor:
        database.transaction_mode = usual_mode
        if connection.vendor == "postgresql":
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
        yield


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
    rows = model._base_manager.order_by("pk").values_list(*names).iterator(_BATCH)
    with archive.open(f"tables/{table}.jsonl", "w", force_zip64=True) as file:
        file.write(json.dumps(names).encode() + b"\n")
        while batch := list(islice(rows, _BATCH)):
            file.write(json.dumps(batch, default=str).encode() + b"\n")
            count += len(batch)
            if "files" in names:
                for row in batch:
                    needed.update(row[names.index("files")].values())
            if "digest" in names and table not in _NO_UPLOADS:
                needed.update(filter(None, (row[names.index("digest")] for row in batch)))
    return count


def restore_backup(path: Path) -> dict[str, Any]:
    """Read a backup into an empty database, and return its manifest. All of the rows go in, or none."""
    if _is_in_use():
        raise RefusedError("This database is in use. Name an empty one with MRV_DATA_DIR or DATABASE_URL.")
    if fault := encoding_fault():
        raise RefusedError(f"{fault}.")
    try:
        with zipfile.ZipFile(path) as archive:
            manifest = json.loads(archive.read(_MANIFEST))
            loader = MigrationLoader(connection)
            nodes = [(app, name) for app, name in manifest["migrations"]]
            if manifest["format"] > FORMAT or not set(nodes) <= loader.graph.nodes.keys():
                raise RefusedError(f"{path} is of a later release, {manifest['program_version']}. Install that.")
            amendments = _amendments_to_restore(archive)
            for digest in manifest["uploads"]:
                if blobs.store(archive.read(f"uploads/{digest}")) != digest:
                    raise ValueError(f"uploads/{digest} has changed")
            _migrate_to(nodes, loader)
            with transaction.atomic(), connection.cursor() as cursor:
                # Format 1 had this index on names in lower case. PostgreSQL folds more letters than SQLite did.
                cursor.execute("DROP INDEX IF EXISTS company_name")
                tables = _models(loader, nodes)
                if {model._meta.db_table: _read_table(archive, model) for model in tables} != manifest["rows"]:
                    raise ValueError("rows are missing")
                for statement in connection.ops.sequence_reset_sql(no_style(), tables):
                    cursor.execute(statement)
                if amendments is not None:
                    with blobs.written_whole(amendments_path()) as file:
                        file.write(amendments)
                    current_law.cache_clear()
    except _DAMAGE as error:
        raise RefusedError(f"{path} is no backup of ship-mrv, or is damaged: {error}.") from None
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
        MigrationExecutor(connection).migrate([target])


def _read_table(archive: zipfile.ZipFile, model: Any) -> int:
    with archive.open(f"tables/{model._meta.db_table}.jsonl") as file:
        insert_rows(model, json.loads(file.readline()), chain.from_iterable(map(json.loads, file)))
    return model._base_manager.count()

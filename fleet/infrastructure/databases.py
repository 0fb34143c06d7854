"""Whether the database that the environment names is the right one, and fit for use. A new one gets its tables here."""

import os
from pathlib import Path

from django.apps import apps
from django.conf import settings
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from fleet.errors import RefusedError


def _marker() -> Path:
    return Path(settings.DATA_DIR, "served-from-postgresql")


def note_database_in_use() -> None:
    if connection.vendor == "postgresql":
        _marker().touch()
    else:
        _marker().unlink(missing_ok=True)


def require_database_in_use() -> None:
    """Refuse the old SQLite file, which the data folder may still hold after a move to PostgreSQL."""
    if connection.vendor == "sqlite" and not os.environ.get("DATABASE_URL") and _marker().exists():
        raise RefusedError(
            f"The server of {settings.DATA_DIR} uses PostgreSQL, but DATABASE_URL is not set here. Set it. "
            f"If you have gone back to SQLite, delete {_marker()}."
        )


def create_tables(executor: MigrationExecutor) -> None:
    """Give an empty database the tables that all the migrations would, in a small part of their time.

    This is right only while no migration puts rows, or anything that the models do not declare, into an empty database.
    """
    with connection.schema_editor() as editor:
        editor.create_model(executor.recorder.Migration)
        for model in apps.get_models():
            if model._meta.can_migrate(connection):
                editor.create_model(model)
        applied = []
        for migration, _ in executor.migration_plan(executor.loader.graph.leaf_nodes()):
            applied += [*migration.replaces, (migration.app_label, migration.name)]
        executor.recorder.migration_qs.bulk_create(
            executor.recorder.Migration(app=app, name=name) for app, name in applied
        )


def database_name() -> str:
    return f"the {connection.display_name} database {connection.settings_dict['NAME']}"


def encoding_fault() -> str:
    if connection.vendor != "postgresql":
        return ""
    with connection.cursor() as cursor:
        cursor.execute("SHOW server_encoding")
        encoding = cursor.fetchone()[0]
    if encoding == "UTF8":
        return ""
    return (
        f"The encoding of {database_name()} is {encoding}, which cannot hold all names. "
        "Make a database with: createdb --template template0 --encoding UTF8 --locale C.UTF-8"
    )

"""Migrating the database so that the process can be killed at any point, and started again."""

from typing import Any

from django.db import transaction
from django.db.migrations.executor import MigrationExecutor


class WholeStepExecutor(MigrationExecutor):
    """Notes a migration as done in the same transaction that does it.

    If a migration makes an index, Django notes it only after the commit. After a kill in between, it would run again.
    """

    def apply_migration(self, state: Any, migration: Any, *args: Any, **kwargs: Any) -> Any:
        if not migration.atomic:
            return super().apply_migration(state, migration, *args, **kwargs)
        # SQLite can turn its checks of foreign keys off only outside a transaction. Django runs them before the commit.
        with self.connection.constraint_checks_disabled(), transaction.atomic():
            return super().apply_migration(state, migration, *args, **kwargs)

"""A new database gets its tables from the models, and must be the same as one that went through the migrations."""

import json

import pytest

DESCRIBE = """
import json, django
django.setup()
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

tables = {}
with connection.cursor() as cursor:
    for table in connection.introspection.table_names():
        columns = connection.introspection.get_table_description(cursor, table)
        rules = connection.introspection.get_constraints(cursor, table).values()
        kinds = ("columns", "primary_key", "unique", "foreign_key", "check")
        cursor.execute(f"SELECT COUNT(*) FROM {table}")
        tables[table] = {
            "has_rows": cursor.fetchone()[0] > 0 and table not in ("auth_permission", "django_content_type"),
            "columns": sorted([column.name, str(column.type_code), column.null_ok] for column in columns),
            "rules": sorted(json.dumps([rule[kind] for kind in kinds]) for rule in rules),
        }
print(json.dumps({"tables": tables, "applied": sorted(MigrationExecutor(connection).loader.applied_migrations)}))
"""
CREATE = """
import django
django.setup()
from fleet.management.base import MrvCommand

with MrvCommand().database():
    pass
"""


@pytest.mark.parametrize("database", ["sqlite", "postgresql"])
def test_a_new_database_is_what_the_migrations_make(new_site, database):
    created, migrated = new_site(database, is_empty=True), new_site(database, is_empty=True)
    assert created.python("-c", CREATE).stderr == ""
    assert migrated.python("-m", "django", "migrate").returncode == 0
    actual, expected = (json.loads(site.python("-c", DESCRIBE).stdout) for site in (created, migrated))
    assert "voyages_block" in expected["tables"]
    # The ids of this table of Django's, which we do not use, are longer after its migrations.
    del actual["tables"]["auth_group_permissions"], expected["tables"]["auth_group_permissions"]
    assert (actual["applied"], actual["tables"].keys()) == (expected["applied"], expected["tables"].keys())
    differing = [name for name, table in expected["tables"].items() if table != actual["tables"][name]]
    assert not differing, str([(name, actual["tables"][name], expected["tables"][name]) for name in differing])

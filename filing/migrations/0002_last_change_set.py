"""A revision named the last version of a record that it includes. Now it names that version's change set."""

from typing import Any

from django.db import migrations


def name_change_sets(apps: Any, schema_editor: Any) -> None:
    revisions = apps.get_model("filing", "Revision").objects
    versions = apps.get_model("voyages", "RecordVersion").objects
    for pk, version_id in list(revisions.exclude(last_change=0).values_list("pk", "last_change")):
        revisions.filter(pk=pk).update(last_change=versions.get(pk=version_id).change_set_id)


class Migration(migrations.Migration):
    dependencies = [("filing", "0001_take_over_from_reports"), ("voyages", "0008_require_change_sets")]
    operations = [migrations.RunPython(name_change_sets, migrations.RunPython.noop)]

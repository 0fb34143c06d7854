from typing import Any

from django.db import migrations, models

from mrv.records.settings.ship_file import parse_ship


def keep_names(apps: Any, schema_editor: Any) -> None:
    for responsibility in apps.get_model("fleet", "Responsibility").objects.exclude(last_setup=None):
        settings = parse_ship(responsibility.last_setup.text)[0]
        responsibility.last_name = settings.name
        responsibility.last_type = settings.type
        responsibility.save()


class Migration(migrations.Migration):
    dependencies = [
        ("fleet", "0006_jobs_and_reminders"),
    ]

    operations = [
        migrations.AddField(model_name="responsibility", name="last_name", field=models.TextField(default="")),
        migrations.AddField(
            model_name="responsibility", name="last_type", field=models.CharField(default="", max_length=40)
        ),
        migrations.RunPython(keep_names, migrations.RunPython.noop),
    ]

"""FuelEU's balances had a cache of their own, and now are a part of each result. No decision is stored in either."""

from django.apps.registry import Apps
from django.db import migrations, models
from django.db.backends.base.schema import BaseDatabaseSchemaEditor


def mark_results_out_of_date(apps: Apps, schema_editor: BaseDatabaseSchemaEditor) -> None:
    """A result from before has no balance, and must not pass for that of a ship which has none."""
    apps.get_model("reports", "Result").objects.update(program="")


class Migration(migrations.Migration):
    dependencies = [("reports", "0007_open_questions")]
    operations = [
        migrations.DeleteModel("FuelEuBalance"),
        migrations.AddField("result", "fueleu", models.JSONField(null=True)),
        migrations.AddField("result", "fueleu_obstacle", models.TextField(blank=True, default="")),
        migrations.AddField("result", "frozen_number", models.PositiveSmallIntegerField(null=True)),
        migrations.RenameModel("Alarm", "StoredFinding"),
        migrations.AlterField(
            "storedfinding", "result", models.ForeignKey("reports.result", models.CASCADE, related_name="findings")
        ),
        migrations.RunPython(mark_results_out_of_date, migrations.RunPython.noop),
    ]

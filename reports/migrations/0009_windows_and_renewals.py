import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("fleet", "0011_jobs_of_the_server"),
        ("reports", "0008_one_cache_of_results"),
    ]

    operations = [
        migrations.CreateModel(
            name="Renewal",
            fields=[
                (
                    "ship",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to="fleet.ship",
                    ),
                ),
                ("revision", models.UUIDField(null=True)),
                ("started_at", models.DateTimeField(null=True)),
            ],
        ),
        migrations.AddField(
            model_name="result",
            name="window_end",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="result",
            name="window_start",
            field=models.DateTimeField(null=True),
        ),
    ]

import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("fleet", "0010_job_names"),
        ("voyages", "0005_outages"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Block",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "table",
                    models.CharField(
                        choices=[
                            ("log", "Event reports"),
                            ("bunkers", "Delivery notes"),
                            ("soundings", "Soundings"),
                            ("meters", "Meter readings"),
                            ("exhaust", "Exhaust readings"),
                            ("ctms", "Custody transfer surveys"),
                            ("cargo", "Cargo"),
                            ("schedule", "Schedule"),
                            ("electricity", "Electricity notes"),
                            ("periods", "Commercial periods"),
                            ("explanations", "Explanations"),
                            ("decisions", "Decisions"),
                            ("outages", "Outages"),
                            ("calibrations", "Calibrations"),
                        ],
                        max_length=12,
                    ),
                ),
                ("count", models.PositiveIntegerField()),
                ("start", models.DateTimeField()),
                ("end", models.DateTimeField()),
                ("first_id", models.PositiveBigIntegerField()),
                ("last_id", models.PositiveBigIntegerField()),
                ("first_row", models.PositiveIntegerField()),
                ("last_row", models.PositiveIntegerField()),
                ("first_change_set", models.PositiveBigIntegerField()),
                ("last_change_set", models.PositiveBigIntegerField()),
                ("sha256", models.CharField(max_length=64)),
                ("content", models.BinaryField()),
            ],
            options={
                "ordering": ["start", "id"],
            },
        ),
        migrations.CreateModel(
            name="ChangeSet",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                ("reason", models.TextField(blank=True)),
                (
                    "kind",
                    models.CharField(
                        choices=[("entry", "Entry"), ("import", "Import"), ("feed", "Feed")],
                        default="entry",
                        max_length=12,
                    ),
                ),
                ("origin", models.TextField()),
                ("originals", models.JSONField(default=dict)),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.RemoveField(
            model_name="record",
            name="key",
        ),
        migrations.AddField(
            model_name="record",
            name="time_in_block",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="recordversion",
            name="sheet",
            field=models.TextField(blank=True, default=""),
        ),
        migrations.AddIndex(
            model_name="record",
            index=models.Index(
                condition=models.Q(("time_in_block__isnull", False)),
                fields=["ship", "time_in_block"],
                name="record_in_block",
            ),
        ),
        migrations.AddField(
            model_name="block",
            name="file",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="blocks", to="voyages.recordfile"
            ),
        ),
        migrations.AddField(
            model_name="block",
            name="ship",
            field=models.ForeignKey(
                db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name="blocks", to="fleet.ship"
            ),
        ),
        migrations.AddField(
            model_name="changeset",
            name="by",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.AddField(
            model_name="changeset",
            name="ship",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="change_sets", to="fleet.ship"
            ),
        ),
        migrations.AddField(
            model_name="recordversion",
            name="change_set",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.PROTECT, related_name="versions", to="voyages.changeset"
            ),
        ),
        migrations.AddIndex(
            model_name="block",
            index=models.Index(fields=["ship", "end"], name="block_time"),
        ),
    ]

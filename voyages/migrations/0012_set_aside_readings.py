import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("fleet", "0012_receipts_that_expire"),
        ("voyages", "0011_setup_of_change_set"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="SetAsideReading",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("fingerprint", models.CharField(max_length=32)),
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
                ("logger", models.CharField(max_length=100)),
                ("at", models.DateTimeField()),
                ("columns", models.JSONField()),
                ("sent", models.TextField()),
                ("time", models.DateTimeField(null=True)),
                (
                    "cause",
                    models.CharField(
                        choices=[
                            ("unreadable", "Cannot be read"),
                            ("differs", "Other values are stored"),
                            ("future", "In the future"),
                            ("locked", "In a submitted year"),
                            ("another_company", "In another company's time"),
                        ],
                        max_length=16,
                    ),
                ),
                ("message", models.TextField()),
                ("field", models.CharField(blank=True, max_length=100)),
                ("record_id", models.PositiveBigIntegerField(null=True)),
                ("tried_at", models.DateTimeField()),
                ("dismissed_at", models.DateTimeField(null=True)),
                ("dismissed_why", models.TextField(blank=True)),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.AddIndex(
            model_name="changeset",
            index=models.Index(fields=["ship", "kind", "id"], name="change_set_kind"),
        ),
        migrations.AddField(
            model_name="setasidereading",
            name="by",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="setasidereading",
            name="company",
            field=models.ForeignKey(
                db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="fleet.company"
            ),
        ),
        migrations.AddField(
            model_name="setasidereading",
            name="dismissed_by",
            field=models.ForeignKey(
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="setasidereading",
            name="ship",
            field=models.ForeignKey(
                db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="fleet.ship"
            ),
        ),
        migrations.AddIndex(
            model_name="setasidereading",
            index=models.Index(fields=["ship", "company", "dismissed_at", "cause"], name="set_aside_waiting"),
        ),
        migrations.AddConstraint(
            model_name="setasidereading",
            constraint=models.UniqueConstraint(fields=("ship", "company", "fingerprint"), name="set_aside_once"),
        ),
    ]

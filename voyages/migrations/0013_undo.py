import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("voyages", "0012_set_aside_readings"),
    ]

    operations = [
        migrations.AddField(
            model_name="attachment",
            name="change_set",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="attachments",
                to="voyages.changeset",
            ),
        ),
        migrations.AddField(
            model_name="block",
            name="undone_by",
            field=models.ForeignKey(
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="voyages.changeset",
            ),
        ),
        migrations.AddField(
            model_name="changeset",
            name="are_originals_open",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="changeset",
            name="new_columns",
            field=models.JSONField(default=dict),
        ),
        migrations.AddField(
            model_name="changeset",
            name="plan_versions",
            field=models.JSONField(default=list),
        ),
        migrations.AddField(
            model_name="changeset",
            name="undoes",
            field=models.OneToOneField(
                null=True, on_delete=django.db.models.deletion.PROTECT, related_name="undone_by", to="voyages.changeset"
            ),
        ),
        migrations.AlterField(
            model_name="changeset",
            name="kind",
            field=models.CharField(
                choices=[("entry", "Entry"), ("import", "Import"), ("feed", "Feed"), ("undo", "Undo")],
                default="entry",
                max_length=12,
            ),
        ),
    ]

from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("voyages", "0008_require_change_sets"),
    ]

    operations = [
        migrations.AddField(
            model_name="changeset",
            name="end",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="changeset",
            name="start",
            field=models.DateTimeField(null=True),
        ),
    ]

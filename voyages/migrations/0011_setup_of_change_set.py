from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("voyages", "0010_carried_state"),
    ]

    operations = [
        migrations.AddField(
            model_name="changeset",
            name="setup_version",
            field=models.PositiveIntegerField(null=True),
        ),
    ]

from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("reports", "0009_windows_and_renewals")]

    operations = [
        migrations.AlterField("storedfinding", "record", models.PositiveBigIntegerField(null=True)),
        migrations.RenameField("storedfinding", "record", "record_id"),
    ]

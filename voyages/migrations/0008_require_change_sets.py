from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("voyages", "0007_fill_change_sets")]
    operations = [
        migrations.AlterField(
            model_name="recordversion",
            name="change_set",
            field=models.ForeignKey(on_delete=models.PROTECT, related_name="versions", to="voyages.changeset"),
        ),
    ]

import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("fleet", "0008_company_names"),
    ]

    operations = [
        migrations.AddField(
            model_name="responsibility",
            name="offered_to",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.PROTECT, related_name="offers", to="fleet.company"
            ),
        ),
        migrations.AddField(
            model_name="ship",
            name="removed_at",
            field=models.DateTimeField(null=True),
        ),
        migrations.AlterField(
            model_name="ship",
            name="imo",
            field=models.PositiveIntegerField(verbose_name="IMO number"),
        ),
        migrations.AddConstraint(
            model_name="ship",
            constraint=models.UniqueConstraint(
                condition=models.Q(("removed_at", None)), fields=("imo",), name="one_ship_per_imo"
            ),
        ),
    ]

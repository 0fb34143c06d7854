from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("fleet", "0011_jobs_of_the_server"),
    ]

    operations = [
        migrations.AddField(
            model_name="receipt",
            name="expires_at",
            field=models.DateTimeField(db_index=True, null=True),
        ),
    ]

from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("fleet", "0007_names_at_handover")]

    operations = [
        # A restore has dropped this index already.
        migrations.RunSQL(
            "DROP INDEX IF EXISTS company_name",
            migrations.RunSQL.noop,
            state_operations=[migrations.RemoveConstraint(model_name="company", name="company_name")],
        ),
        migrations.AddConstraint(
            model_name="company",
            constraint=models.UniqueConstraint(
                fields=("name",), name="company_exact_name", violation_error_message="Another company has this name."
            ),
        ),
    ]

"""Move the tables of filing and verification from the app `reports` to this one. They are renamed, with all rows.

It is all one migration, so that at no moment does a table belong to no app or to two. A backup relies on that.
"""

import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models
from django.db.migrations.state import ProjectState

_SAME_NAME = ("crosscheck", "issuance", "opinion", "post", "review", "revision", "step", "tick", "visit")
_NEW_NAMES = {name: name for name in _SAME_NAME} | {"matter": "verifierfinding"}


class RemoveFromReports(migrations.operations.base.Operation):
    """Django's own DeleteModel only reaches the app that the migration belongs to."""

    def state_forwards(self, app_label: str, state: ProjectState) -> None:
        for name in _NEW_NAMES:
            state.remove_model("reports", name)


def _rename_table(old: str, new: str) -> migrations.RunSQL:
    return migrations.RunSQL(f"ALTER TABLE {old} RENAME TO {new}", f"ALTER TABLE {new} RENAME TO {old}")


def _rename_column(table: str, old: str, new: str) -> migrations.RunSQL:
    statement = f"ALTER TABLE {table} RENAME COLUMN"
    return migrations.RunSQL(f"{statement} {old} TO {new}", f"{statement} {new} TO {old}")


_RENAMES = [
    *(_rename_table(f"reports_{old}", f"filing_{new}") for old, new in _NEW_NAMES.items()),
    _rename_column("filing_post", "matter_id", "finding_id"),
    _rename_column("filing_step", "state", "stage"),
]
_MODELS = [
    migrations.CreateModel(
        name="CrossCheck",
        fields=[
            ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
            ("at", models.DateTimeField(default=django.utils.timezone.now)),
            ("reason", models.TextField(blank=True)),
            ("year", models.PositiveSmallIntegerField()),
            ("kind", models.CharField(choices=[("track", "Track"), ("publication", "Publication")], max_length=12)),
            ("name", models.CharField(max_length=250)),
            ("digest", models.CharField(max_length=64)),
            (
                "by",
                models.ForeignKey(
                    null=True,
                    on_delete=django.db.models.deletion.PROTECT,
                    related_name="+",
                    to=settings.AUTH_USER_MODEL,
                ),
            ),
            (
                "company",
                models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name="+", to="fleet.company"),
            ),
            (
                "responsibility",
                models.ForeignKey(
                    null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="fleet.responsibility"
                ),
            ),
        ],
        options={
            "ordering": ["id"],
        },
    ),
    migrations.CreateModel(
        name="Opinion",
        fields=[
            ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
            ("at", models.DateTimeField(default=django.utils.timezone.now)),
            ("reason", models.TextField(blank=True)),
            ("is_satisfactory", models.BooleanField()),
            ("body", models.JSONField()),
            ("team", models.TextField(blank=True)),
            ("work_done", models.TextField()),
            ("basis", models.CharField(max_length=64)),
            (
                "by",
                models.ForeignKey(
                    null=True,
                    on_delete=django.db.models.deletion.PROTECT,
                    related_name="+",
                    to=settings.AUTH_USER_MODEL,
                ),
            ),
        ],
        options={
            "ordering": ["id"],
        },
    ),
    migrations.CreateModel(
        name="Review",
        fields=[
            ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
            ("at", models.DateTimeField(default=django.utils.timezone.now)),
            ("reason", models.TextField(blank=True)),
            ("is_agreed", models.BooleanField()),
            (
                "by",
                models.ForeignKey(
                    null=True,
                    on_delete=django.db.models.deletion.PROTECT,
                    related_name="+",
                    to=settings.AUTH_USER_MODEL,
                ),
            ),
            (
                "opinion",
                models.OneToOneField(
                    on_delete=django.db.models.deletion.PROTECT, related_name="review", to="filing.opinion"
                ),
            ),
        ],
        options={
            "abstract": False,
        },
    ),
    migrations.CreateModel(
        name="Revision",
        fields=[
            ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
            ("at", models.DateTimeField(default=django.utils.timezone.now)),
            ("reason", models.TextField(blank=True)),
            ("year", models.PositiveSmallIntegerField()),
            ("number", models.PositiveSmallIntegerField()),
            ("start", models.DateTimeField()),
            ("end", models.DateTimeField()),
            ("fingerprint", models.CharField(max_length=64)),
            ("files", models.JSONField()),
            ("program_version", models.CharField(max_length=40)),
            ("last_change", models.PositiveBigIntegerField(default=0)),
            ("totals", models.JSONField()),
            ("materiality_pct", models.FloatField()),
            ("sheet", models.JSONField()),
            ("changes", models.JSONField(null=True)),
            ("open_questions", models.JSONField(default=list)),
            ("open_questions_reason", models.TextField(blank=True)),
            (
                "by",
                models.ForeignKey(
                    null=True,
                    on_delete=django.db.models.deletion.PROTECT,
                    related_name="+",
                    to=settings.AUTH_USER_MODEL,
                ),
            ),
            (
                "company",
                models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name="+", to="fleet.company"),
            ),
            (
                "responsibility",
                models.ForeignKey(
                    null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="fleet.responsibility"
                ),
            ),
        ],
        options={
            "ordering": ["number"],
        },
    ),
    migrations.AddField(
        model_name="opinion",
        name="revision",
        field=models.ForeignKey(
            on_delete=django.db.models.deletion.PROTECT, related_name="opinions", to="filing.revision"
        ),
    ),
    migrations.CreateModel(
        name="Issuance",
        fields=[
            ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
            ("at", models.DateTimeField(default=django.utils.timezone.now)),
            ("reason", models.TextField(blank=True)),
            ("files", models.JSONField()),
            ("valid_until", models.DateField(null=True)),
            (
                "by",
                models.ForeignKey(
                    null=True,
                    on_delete=django.db.models.deletion.PROTECT,
                    related_name="+",
                    to=settings.AUTH_USER_MODEL,
                ),
            ),
            (
                "opinion",
                models.OneToOneField(
                    on_delete=django.db.models.deletion.PROTECT, related_name="issuance", to="filing.opinion"
                ),
            ),
            (
                "revision",
                models.OneToOneField(
                    on_delete=django.db.models.deletion.PROTECT, related_name="issuance", to="filing.revision"
                ),
            ),
        ],
        options={
            "abstract": False,
        },
    ),
    migrations.CreateModel(
        name="Step",
        fields=[
            ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
            ("at", models.DateTimeField(default=django.utils.timezone.now)),
            ("reason", models.TextField(blank=True)),
            (
                "stage",
                models.CharField(
                    choices=[
                        ("draft", "Draft"),
                        ("submitted", "Submitted"),
                        ("returned", "Returned"),
                        ("verified", "Verified"),
                    ],
                    max_length=10,
                ),
            ),
            (
                "by",
                models.ForeignKey(
                    null=True,
                    on_delete=django.db.models.deletion.PROTECT,
                    related_name="+",
                    to=settings.AUTH_USER_MODEL,
                ),
            ),
            (
                "revision",
                models.ForeignKey(
                    on_delete=django.db.models.deletion.PROTECT, related_name="steps", to="filing.revision"
                ),
            ),
        ],
        options={
            "ordering": ["id"],
        },
    ),
    migrations.CreateModel(
        name="Tick",
        fields=[
            ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
            ("at", models.DateTimeField(default=django.utils.timezone.now)),
            ("reason", models.TextField(blank=True)),
            ("year", models.PositiveSmallIntegerField()),
            ("voyage", models.CharField(max_length=100)),
            ("basis", models.CharField(max_length=64)),
            ("is_agreed", models.BooleanField()),
            (
                "by",
                models.ForeignKey(
                    null=True,
                    on_delete=django.db.models.deletion.PROTECT,
                    related_name="+",
                    to=settings.AUTH_USER_MODEL,
                ),
            ),
            (
                "company",
                models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name="+", to="fleet.company"),
            ),
            (
                "responsibility",
                models.ForeignKey(
                    null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="fleet.responsibility"
                ),
            ),
        ],
        options={
            "ordering": ["id"],
        },
    ),
    migrations.CreateModel(
        name="VerifierFinding",
        fields=[
            ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
            ("year", models.PositiveSmallIntegerField()),
            (
                "kind",
                models.CharField(
                    choices=[
                        ("misstatement", "Misstatement"),
                        ("non_conformity", "Non-conformity"),
                        ("recommendation", "Recommendation"),
                    ],
                    max_length=16,
                ),
            ),
            ("title", models.CharField(max_length=200)),
            ("sizes", models.JSONField(default=dict)),
            ("is_judged_material", models.BooleanField(default=False)),
            ("deadline", models.DateField()),
            (
                "state",
                models.CharField(
                    choices=[("open", "Open"), ("resolved", "Resolved"), ("withdrawn", "Withdrawn")],
                    default="open",
                    max_length=10,
                ),
            ),
            ("closed_in", models.PositiveSmallIntegerField(null=True)),
            (
                "company",
                models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name="+", to="fleet.company"),
            ),
            (
                "plan_version",
                models.ForeignKey(
                    null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="fleet.planversion"
                ),
            ),
            (
                "record",
                models.ForeignKey(
                    null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="voyages.record"
                ),
            ),
            (
                "responsibility",
                models.ForeignKey(
                    null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="fleet.responsibility"
                ),
            ),
            (
                "revision",
                models.ForeignKey(
                    null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="filing.revision"
                ),
            ),
        ],
        options={
            "ordering": ["id"],
        },
    ),
    migrations.CreateModel(
        name="Post",
        fields=[
            ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
            ("at", models.DateTimeField(default=django.utils.timezone.now)),
            ("reason", models.TextField(blank=True)),
            ("changes", models.JSONField(default=list)),
            (
                "by",
                models.ForeignKey(
                    null=True,
                    on_delete=django.db.models.deletion.PROTECT,
                    related_name="+",
                    to=settings.AUTH_USER_MODEL,
                ),
            ),
            (
                "finding",
                models.ForeignKey(
                    on_delete=django.db.models.deletion.PROTECT, related_name="posts", to="filing.verifierfinding"
                ),
            ),
        ],
        options={
            "ordering": ["id"],
        },
    ),
    migrations.CreateModel(
        name="Visit",
        fields=[
            ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
            ("at", models.DateTimeField(default=django.utils.timezone.now)),
            ("reason", models.TextField(blank=True)),
            ("year", models.PositiveSmallIntegerField()),
            (
                "kind",
                models.CharField(
                    choices=[("physical", "Physical"), ("virtual", "Virtual"), ("waived", "Waived")], max_length=10
                ),
            ),
            ("day", models.DateField(null=True)),
            ("place", models.CharField(blank=True, max_length=200)),
            ("is_force_majeure", models.BooleanField(default=False)),
            ("earlier", models.JSONField(default=dict)),
            (
                "by",
                models.ForeignKey(
                    null=True,
                    on_delete=django.db.models.deletion.PROTECT,
                    related_name="+",
                    to=settings.AUTH_USER_MODEL,
                ),
            ),
            (
                "company",
                models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name="+", to="fleet.company"),
            ),
            (
                "responsibility",
                models.ForeignKey(
                    null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="fleet.responsibility"
                ),
            ),
        ],
        options={
            "ordering": ["id"],
        },
    ),
    migrations.AddConstraint(
        model_name="revision",
        constraint=models.UniqueConstraint(fields=("responsibility", "year", "number"), name="ship_revision"),
    ),
    migrations.AddConstraint(
        model_name="revision",
        constraint=models.UniqueConstraint(
            condition=models.Q(("responsibility", None)), fields=("company", "year", "number"), name="company_revision"
        ),
    ),
]


class Migration(migrations.Migration):
    dependencies = [
        ("fleet", "0009_offers_and_removal"),
        ("reports", "0007_open_questions"),
        ("voyages", "0005_outages"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.SeparateDatabaseAndState(
            database_operations=_RENAMES, state_operations=[RemoveFromReports(), *_MODELS]
        ),
    ]

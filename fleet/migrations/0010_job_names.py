"""Jobs were stored under the dotted path of their function. They now have names, so that the code can move."""

from django.apps.registry import Apps
from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor

NAMES_BY_PATH = {
    "reports.results.calculate_fleet": "calculate-fleet",
    "reports.results.calculate_ship": "calculate-ship",
    "reports.fueleu.balances.calculate_balances": "calculate-fueleu-balances",
    "reports.fueleu.balances.calculate_ship_balances": "calculate-ship-fueleu-balances",
    "voyages.imports.uploads.preview_upload": "preview-upload",
    "voyages.imports.uploads.import_upload": "import-upload",
    "voyages.imports.uploads.import_parts": "import-upload-parts",
}


def replace_paths_with_names(apps: Apps, schema_editor: BaseDatabaseSchemaEditor) -> None:
    jobs = apps.get_model("fleet", "Job").objects
    for path, name in NAMES_BY_PATH.items():
        jobs.filter(function=path).update(function=name)


def replace_names_with_paths(apps: Apps, schema_editor: BaseDatabaseSchemaEditor) -> None:
    jobs = apps.get_model("fleet", "Job").objects
    for path, name in NAMES_BY_PATH.items():
        jobs.filter(function=name).update(function=path)


class Migration(migrations.Migration):
    dependencies = [("fleet", "0009_offers_and_removal")]
    operations = [migrations.RunPython(replace_paths_with_names, replace_names_with_paths)]

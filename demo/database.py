"""The demo's database: the invented fleet, and an account for each role."""

from pathlib import Path
from tempfile import TemporaryDirectory

from django.contrib.auth.hashers import make_password
from django.db import transaction

from demo.filings import file_reports
from demo.fueleu import pool_and_bank
from fleet.access import access_to
from fleet.clock import utc_now
from fleet.models import Company, Ship, User
from fleet.people.services import add_person, company_named
from mrv.records.folder_files import FolderFiles
from mrv.sample.fleet import write_fleet
from reports.cache.renewal import store_result
from reports.cache.rows import fleet_rows
from voyages.imports.incoming import named_ship
from voyages.imports.services import apply_import, plan_import
from voyages.records.attachments import attach

PASSWORD = "demo"
ACCOUNTS = {
    "officer": "ship's officer: enters reports on board",
    "office": "office staff: the fleet, its reports and its set-up",
    "verifier": "verifier: last year's reports of five ships, one at each stage",
    "reviewer": "a second verifier, for the independent review",
    "admin": "administrator: the same as the office, and the people",
}


@transaction.atomic
def fill_database() -> None:
    now = utc_now()
    with TemporaryDirectory() as scratch:
        ships = [_imported(folder) for folder in write_fleet(Path(scratch), now)]
    company = ships[0].responsibilities.get().company
    Company.objects.update(**ships[0].setup.settings.company.model_dump(include={"imo_number", "address"}))
    roles = {name: "verifier" if name == "reviewer" else name for name in ACCOUNTS}
    people = {name: add_person(name, {"role": roles[name], "ships": ships}, company=company, by=None) for name in roles}
    User.objects.update(password=make_password(PASSWORD))
    for ship in ships[:3]:
        access = access_to(people["office"], ship.imo)
        for note in ship.records.filter(table="bunkers"):
            lines = [
                "Bunker delivery note (invented)",
                ship.name,
                *(f"{name}: {text}" for name, text in note.cells.items()),
            ]
            attach(access, note, kind="scan", name=f"{note.cells['BDN_Number']}.txt", content="\n".join(lines).encode())
    file_reports(people["office"], people["verifier"], people["reviewer"], now.year - 1)
    pool_and_bank(people["office"], now.year - 1)
    for responsibility in fleet_rows(people["office"], now.year):
        store_result(responsibility, now.year)


def _imported(folder: Path) -> Ship:
    files = FolderFiles(folder)
    named = named_ship(files)
    plan = plan_import(files, Ship(imo=named.imo))
    return apply_import(plan, lambda: company_named(named.company.name), reason="", by=None)

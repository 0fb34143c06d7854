"""A stored ship of several years, and the writes that its crew and office might make."""

from contextlib import suppress
from csv import DictReader, DictWriter
from pathlib import Path
from tempfile import TemporaryDirectory

from django.db import transaction

from fleet.access import access_to
from fleet.errors import RefusedError
from fleet.models import Ship
from mrv.errors import InputError
from mrv.records import schema
from mrv.records.folder_files import FolderFiles
from mrv.records.parsing.rows import row_time
from mrv.sample.single import IMO, write_sample
from tests.support.stored import import_folder, person
from voyages.imports.services import apply_import, plan_import
from voyages.records.services import NewRecord, correct, enter, set_withdrawn
from voyages.store.drafts import Draft
from voyages.store.fetching import records_by_id

YEARS = (2022, 2023, 2024, 2025, 2026)
_MOST_DRAWS = 10
_FIGURES = {
    "log": ("ME_Consumption_HFO", "Distance", "HFO_ROB", "MGO_ROB", "Cargo_Mt"),
    "bunkers": ("Mass",),
    "meters": ("Reading",),
    "soundings": ("Sounding_cm", "Ullage_cm"),
}


def _write_rows(path, rows):
    with path.open("w", newline="") as file:
        writer = DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)


class History:
    """The ship is imported without some of its rows, which come later. Each write may be refused, as in earnest."""

    def __init__(self, folder, method, chance, share_late=0.03):
        self.chance, self.late, self.withdrawn = chance, {}, []
        write_sample(folder, 2025, method, years=4)
        for table in _FIGURES:
            path = folder / f"{table}.csv"
            if path.exists():
                with path.open() as file:
                    rows = list(DictReader(file))
                is_late = [chance.random() < share_late for _ in rows]
                self.late[table] = [row for row, late in zip(rows, is_late, strict=True) if late]
                _write_rows(path, [row for row, late in zip(rows, is_late, strict=True) if not late])
        import_folder(folder)
        self.office = person("office")

    @property
    def access(self):
        return access_to(self.office, IMO)

    def random_writes(self):
        """Make each kind of write in a random order, and yield its name. One that is refused is drawn again."""
        tables = list(self.late)
        writes = [(self.correct, table) for table in tables]
        writes += [(self.certify, "bunkers"), (self.import_late_rows, tables[-1]), (self.enter_late_row, "log")]
        writes += [(self.withdraw, "log"), (self.withdraw, tables[-1])]
        self.chance.shuffle(writes)
        for write, table in (*writes, (self.restore, "")):
            revision = Ship.objects.get().revision
            for _ in range(_MOST_DRAWS):
                with suppress(RefusedError, InputError):
                    write(table)
                if Ship.objects.get().revision != revision:
                    yield f"{write.__name__} {table}"
                    break
            else:
                raise AssertionError(f"No {write.__name__} in {table} was accepted.")

    def enter_late_row(self, table):
        rows = self.late[table]
        cells = rows.pop(self.chance.randrange(len(rows))) | {"Remarks": "Sent late"}
        enter(self.access, [NewRecord(table, cells)], origin="form")

    def import_late_rows(self, table):
        rows, year = self.late[table], self.chance.choice(YEARS)
        of_year = [row for row in rows if row_time(schema.BY_NAME[table], row).year == year]
        if not of_year:
            return
        self.late[table] = [row for row in rows if row not in of_year]
        with TemporaryDirectory() as scratch, transaction.atomic():
            _write_rows(Path(scratch, f"{table} {year}.csv"), of_year)
            plan = plan_import(FolderFiles(Path(scratch)), Ship.objects.get())
            apply_import(plan, None, reason="Sent late", by=self.office)

    def correct(self, table):
        record = self.any_record(table)
        columns = [column for column in _FIGURES[record.table] if column in record.cells]
        if columns:
            column = self.chance.choice(columns)
            factor = self.chance.choice((0.99, 1.01) if column == "Reading" else (0.5, 0.9, 1.1, 1.4))
            self.change(record, {column: f"{float(record.cells[column]) * factor:.2f}"})

    def certify(self, table):
        """A proof or a grade makes it matter which delivery each later tonne comes from."""
        cells = self.chance.choice(({"Grade": "RMD 80"}, {"EU_Lower_Calorific_Value": "0.041"}))
        self.change(self.any_record(table), cells)

    def withdraw(self, table):
        record = self.any_record(table)
        set_withdrawn(self.access, record, True, version=record.version, reason="Not ours", origin="form")
        self.withdrawn.append(record.pk)

    def restore(self, _):
        record = Ship.objects.get().records.get(pk=self.chance.choice(self.withdrawn))
        set_withdrawn(self.access, record, False, version=record.version, reason="Ours after all", origin="form")

    def change(self, record, cells):
        correct(self.access, record, cells, version=record.version, reason="Misread", origin="form")

    def any_record(self, table):
        ship = Ship.objects.get()
        ids = list(ship.records.filter(table=table, is_withdrawn=False).values_list("pk", flat=True))
        draft = Draft(ship)
        for name, file in draft.files.items():
            if file.table == table and draft.readings(name):
                ids += draft.readings(name).ids.tolist()
        pk = self.chance.choice(sorted(ids))
        return records_by_id(ship, [pk])[pk]

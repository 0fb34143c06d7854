"""A simulated ship loses one witness, or has it twice. Its total is still right, or is a marked and higher estimate."""

from copy import deepcopy
from dataclasses import replace
from datetime import datetime
from functools import cache
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import pytest

from mrv.records.folder import read_folder
from mrv.report import make_report, reporting_period
from mrv.sample.folder import make_tables, write_folder
from mrv.sample.ships.lng_carrier import LNG_CARRIER
from mrv.sample.ships.tanker import TANKER
from mrv.sample.simulation import simulate
from mrv.sample.vessel import FlowMeter

YEAR, UNTIL = 2025, datetime(2025, 3, 20)
METERS = (
    FlowMeter("ME", "ME"),
    FlowMeter("Back", "ME", line="return"),
    FlowMeter("AE", "AE"),
    FlowMeter("B", "Boiler"),
)
VESSELS = {
    "A": replace(TANKER, method="A", tanks=()),
    "B": TANKER,
    "C": replace(TANKER, method="C", tanks=(), meters=METERS),
    "D": replace(TANKER, method="D", tanks=()),
    "surveys": LNG_CARRIER,
}
INSTRUMENTS = {
    "B": ("soundings.csv", "Tank"),
    "C": ("meters.csv", "Meter"),
    "D": ("exhaust.csv", "Source"),
    "surveys": ("ctms.csv", None),
}


@cache
def simulated(method):
    return make_tables(VESSELS[method], simulate(VESSELS[method], YEAR, UNTIL))


def reported(method, tables):
    with TemporaryDirectory() as scratch:
        write_folder(Path(scratch), VESSELS[method], tables, UNTIL)
        return make_report(read_folder(Path(scratch)), reporting_period(YEAR))


def total_t(report):
    entries = report.ledger.entries
    return entries.tonnes[report.period.holds(entries.start)].sum()


@cache
def true_t(method):
    return total_t(reported(method, simulated(method)))


def some_of(rows, chance):
    """A run of rows, which may go on to the end."""
    first = chance.randrange(len(rows) // 5, len(rows) - 2)
    return rows[first : first + chance.choice([1, 2, len(rows) // 10, len(rows) // 3, len(rows)])]


def one_instrument(tables, method, chance):
    name, column = INSTRUMENTS[method]
    instrument = chance.choice(tables[name]).get(column)
    return [row for row in tables[name] if row.get(column) == instrument]


def remove(table, rows):
    gone = set(map(id, rows))
    table[:] = [row for row in table if id(row) not in gone]


def lose_readings(tables, method, chance):
    remove(tables[INSTRUMENTS[method][0]], some_of(one_instrument(tables, method, chance), chance))


def lose_reports(tables, method, chance):
    remove(tables["log.csv"], [row for row in some_of(tables["log.csv"][:-1], chance) if "Noon" in row["Event"]])


def lose_stocktakes(tables, method, chance):
    for row in some_of(tables["log.csv"], chance):
        row.update({column: "" for column in row if column.endswith("_ROB")})


def lose_consumption(tables, method, chance):
    for row in some_of(tables["log.csv"], chance):
        row.update({column: "" for column in row if "_Consumption" in column})


def freeze_counter(tables, method, chance):
    rows = one_instrument(tables, method, chance)
    frozen = some_of(rows, chance)
    first, missed = rows.index(frozen[0]), frozen[-1]["Reading"] - frozen[0]["Reading"]
    for row in frozen:
        row["Reading"] = frozen[0]["Reading"]
    for row in rows[first + len(frozen) :]:
        row["Reading"] -= missed


def copy_counter(tables, method, chance):
    frozen = some_of(one_instrument(tables, method, chance), chance)
    for row in frozen:
        row["Reading"] = frozen[0]["Reading"]


def reverse_counter(tables, method, chance):
    rows = one_instrument(tables, method, chance)
    turned = rows[chance.randrange(len(rows)) :]
    for row in turned[1:]:
        row["Reading"] = 2 * turned[0]["Reading"] - row["Reading"]


def jump_counter(tables, method, chance):
    rows = one_instrument(tables, method, chance)
    for row in rows[chance.randrange(len(rows) // 5, len(rows)) :]:
        row["Reading"] += 500_000


def freeze_gauge(tables, method, chance):
    frozen = some_of(one_instrument(tables, method, chance), chance)
    for row in frozen:
        row.update(Sounding_cm=frozen[0]["Sounding_cm"], Ullage_cm=frozen[0]["Ullage_cm"])


def kill_analyser(tables, method, chance):
    column = chance.choice(["CO2_pct", "Flow_Nm3_h"])
    for row in some_of(one_instrument(tables, method, chance), chance):
        row[column] = 0


def freeze_analyser(tables, method, chance):
    frozen = some_of(one_instrument(tables, method, chance), chance)
    for row in frozen:
        row.update(CO2_pct=frozen[0]["CO2_pct"], Flow_Nm3_h=frozen[0]["Flow_Nm3_h"])


def send_rows_twice(tables, method, chance):
    name = chance.choice([name for name in tables if "/" not in name])
    tables[f"again-{name}"] = tables[name][len(tables[name]) // 3 :]


def cover_a_report_twice(tables, method, chance):
    log = tables["log.csv"]
    noons = [at for at in range(1, len(log) - 1) if all(row["Event"] == "Noon" for row in log[at - 1 : at + 2])]
    at = chance.choice(noons)
    for column, cell in log[at].items():
        if column in ("Distance", "Time_Since_Previous_Report") or "_Consumption" in column:
            log[at + 1][column] = round(log[at + 1][column] + cell, 4)


def call_the_fuel_otherwise(tables, method, chance):
    log = tables["log.csv"]
    since = chance.choice([0, len(log) // 2])
    for at, row in enumerate(log):
        for column in [column for column in row if column.endswith("Consumption_HFO")]:
            other = column.replace("HFO", "LFO")
            row[column], row[other] = ("", row[column]) if at >= since else (row[column], "")


def lose_delivery_note(tables, method, chance):
    remove(tables["bunkers.csv"], [chance.choice(notes_within_log(tables))])


def enter_a_note_twice(tables, method, chance):
    tables["bunkers.csv"].append(chance.choice(notes_within_log(tables)) | {"BDN_Number": "again"})


def notes_within_log(tables):
    return [note for note in tables["bunkers.csv"] if str(note["Bunker_Delivery_Date"]) > f"{YEAR}-01-01"]


MISHAPS = [
    *((method, mishap) for method in "ABCD" for mishap in (lose_delivery_note, enter_a_note_twice)),
    *((method, lose_readings) for method in INSTRUMENTS),
    *((method, mishap) for method in VESSELS for mishap in (lose_reports, lose_consumption, send_rows_twice)),
    *((method, mishap) for method in "ABCD" for mishap in (cover_a_report_twice, call_the_fuel_otherwise)),
    ("A", lose_stocktakes),
    ("B", freeze_gauge),
    *(("C", mishap) for mishap in (freeze_counter, copy_counter, reverse_counter, jump_counter)),
    *(("D", mishap) for mishap in (kill_analyser, freeze_analyser)),
]


@pytest.mark.parametrize(("method", "mishap"), MISHAPS)
def test_the_total_survives_one_lost_or_doubled_witness(method, mishap):
    tables = deepcopy(simulated(method))
    mishap(tables, method, Random(f"{method} {mishap.__name__}"))
    report = reported(method, tables)
    error = total_t(report) / true_t(method) - 1
    is_marked = report.ledger.entries.estimate.any() and report.standings["dcs"].level.value != "sound"
    assert abs(error) <= 0.01 or (error > 0 and is_marked), error

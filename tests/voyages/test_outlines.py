"""Far from a change, a few readings stand for a dense block, and give the same fuel."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from fleet.access import access_to
from tests.support.board import METERS, TANK_TABLES
from tests.support.entering import send
from tests.support.importing import corrected, withdrawn
from tests.support.long_logs import assessed, assessed_on_all_records, queried, shuttle, when
from tests.support.ships import at, event
from tests.support.stored import IMO, person, stored_ship
from voyages.models import CarriedState
from voyages.store import blocks, outlines
from voyages.store.carried import renew_carried_state
from voyages.store.drafts import Draft
from voyages.store.latest import latest_records

pytestmark = pytest.mark.django_db
TIMES = pd.date_range(when(-24), when(), freq="10min").strftime("%Y-%m-%d %H:%M")
SHIPS = {
    "meters": {"plan": {"method": "C"}, "meters": [METERS[0] | {"unit": "kg", "rollover": 200_000}]},
    "soundings": {"plan": {"method": "B"}, "tanks": [{"id": "T1", "table": "tanks/1.csv"}]},
    "exhaust": {"plan": {"method": "D"}},
}


def dense_rows(table):
    """Readings with a varying flow, a change of fuel, a roll-over, a failure, and a gap."""
    chance = np.random.default_rng(17)
    flows = chance.uniform(100, 230, len(TIMES))
    rows = []
    for step, (time, flow, total) in enumerate(zip(TIMES, flows, flows.cumsum(), strict=True)):
        fuel = "MGO" if 1003 <= step < 1051 and table != "soundings" else "HFO"
        if table == "meters":
            cells = {"Meter": "M1", "Reading": round(total) % 200_000, "Status": "failed" * (step == 700)}
        elif table == "soundings":
            level_cm = round(900 - total / 960 + 275 * (step > 1656) + 275 * (step > 3384), 1)
            cells = {"Tank": "T1", "Sounding_cm": level_cm, "Trim_m": 0, "Temperature_C": 15, "Density_At_15dg": 0.96}
        else:
            cells = {"Source": "ME", "Flow_Nm3_h": round(flow * 200), "CO2_pct": round(4 + flow / 200, 2), "H2O_pct": 5}
            cells |= {"CH4_ppm": round(flow)} if step > 500 else {}
        if not 2010 < step < 2040:
            rows.append(at(time, Fuel_Type=fuel, **cells))
    return rows


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch):
    monkeypatch.setattr(blocks, "FULL_BLOCK", 700)


def dense_ship(table):
    files = {"tanks/1.csv": TANK_TABLES["tanks/1.csv"]} if table == "soundings" else {}
    stored_ship(ship=SHIPS[table], files=files, **shuttle(2), **{table: dense_rows(table)})
    return access_to(person("office"), IMO)


def fuel_t(ledger):
    return ledger.entries.as_frame().groupby(["interval", "consumer", "fuel"]).tonnes.sum().to_dict()


def assert_same_fuel(access, table):
    records, outlined, _ = latest_records(access.refreshed().ship)
    whole, _ = Draft(access.ship).ledger_or_faults()
    assert len(records.table(table)) < len(whole.records.table(table)) / 25
    assert fuel_t(outlined) == approx(fuel_t(whole), abs=0.002)


@pytest.mark.parametrize("table", SHIPS)
def test_an_outline_gives_each_intervals_fuel_also_after_a_correction_and_when_it_is_missing(table):
    access = dense_ship(table)
    assert_same_fuel(access, table)

    rows = {row["Date_UTC"] + row["Time_UTC"]: row for row in dense_rows(table)}
    [at_noon], [at_night] = (send(access, rows[time], table=table) for time in ("2025-05-2512:00", "2025-05-2703:00"))
    column = {"meters": "Reading", "soundings": "Sounding_cm", "exhaust": "Flow_Nm3_h"}[table]
    change = {"meters": 50, "soundings": 1, "exhaust": 20_000}[table]
    corrected(access, at_night, **{column: str(float(at_night.cells[column]) + change)})
    withdrawn(access, at_noon)
    assert_same_fuel(access, table)

    for renew in (renew_carried_state, lambda ship: CarriedState.objects.all().delete()):
        renew(access.ship)
        access.ship.touch()
        assert_same_fuel(access, table)


@pytest.mark.parametrize("table", SHIPS)
def test_the_first_save_after_an_import_opens_only_the_block_at_its_time(table, monkeypatch):
    access, opened = dense_ship(table), []
    monkeypatch.setattr(outlines, "readings_in", lambda block: opened.append(block) or blocks.readings_in(block))
    send(access, event(when(0.25), nm=72, ME=6, AE=0.5))
    assert (len(opened), access.ship.blocks.count()) == (1, 5)


def test_a_wrong_counter_among_dense_readings_is_found_as_with_all_of_them():
    access = dense_ship("meters")
    before = dense_rows("meters")[3000]
    sound = before | {"Time_UTC": before["Time_UTC"][:-1] + "5", "Reading": before["Reading"] + 70}
    for row, is_wrong in ((sound, False), (sound | {"Reading": before["Reading"] - 900}, True)):
        assessment = assessed(access, row, table="meters")
        assert queried(assessment) == queried(assessed_on_all_records(access, row, table="meters"))
        assert bool(assessment.unusual) == is_wrong


def test_renewing_moves_an_outline_to_the_logs_new_events():
    access = dense_ship("meters")
    time = when(-10 - 70 / 1440)
    send(access, event(time, "Other event", Remarks="Late"))
    for is_renewed in (False, True):
        assert (pd.Timestamp(time) in set(latest_records(access.refreshed().ship).records.meters.time)) == is_renewed
        renew_carried_state(access.ship)
        access.ship.touch()

"""What the people of a seeded installation send."""

from tests.support.api import RECORDS, SHIP, YEAR, file, noon
from tests.support.filing import LOG, SISTER
from tests.support.stored import IMO

SUBMIT, FILING, TOTALS = f"{YEAR}filing/submit/", f"{YEAR}filing/", "fleet/2025/totals/"
METERED = f"ships/{SISTER}/"
METERED_REPORT = f"{METERED}years/2025/report/"
ROWS, ADDED = len(LOG), 30
_HEAD = "IMO,Date_UTC,Time_UTC,Event,Voyage_From,Voyage_To,Distance,ME_Consumption_HFO\n"
LOG_FILE = _HEAD + "".join(f"{IMO},2025-03-{day:02},12:00,Noon,,,280,23\n" for day in range(1, ADDED + 1))
# Each is written after the first rows of its transaction, and before its end.
IN_A_SAVE, IN_A_SUBMISSION = 'INSERT INTO "voyages_recordversion"', 'INSERT INTO "fleet_lock"'
IN_A_BLOCK, AFTER_REPLACING_A_BLOCK = 'INSERT INTO "voyages_block"', 'DELETE FROM "voyages_block"'
IN_A_RESULT = 'INSERT INTO "reports_result"'


def report(day=9):
    return noon(f"2025-01-{day:02} 12:00", nm=100, ME=9, Remarks="Slow steaming")


def previewed(site):
    """The address that confirms an upload of LOG_FILE."""
    started = site.ok(f"{SHIP}uploads/", form={"files": [file("march.csv", LOG_FILE.encode())]})
    assert site.ended(started["job"])["state"] == "done"
    return f"uploads/{started['upload']['id']}/confirm/"


def assert_is_imported_once(site):
    assert [record["version"] for record in site.records().values()] == [1] * (ROWS + ADDED)


def correction(site, **cells):
    """Of a day at sea in the year that is to be filed. These are the arguments of `call`, with method PATCH."""
    record = site.records()["2025-01-04T12:00:00Z"]
    return f"{RECORDS}{record['id']}/", {"cells": cells, "version": record["version"], "reason": "Misread"}

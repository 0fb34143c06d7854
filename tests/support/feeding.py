"""A ship with flow meters, and posting its readings as a data logger does."""

from datetime import datetime, timedelta

from fleet.access import access_to
from fleet.models import Ship
from tests.support.api import SHIP
from tests.support.daily import voyage
from tests.support.stored import IMO, stored_ship
from voyages.records import services
from voyages.store.drafts import Draft
from voyages.store.lookup import find_record

READINGS = f"{SHIP}readings/"
SET_ASIDE = f"{READINGS}set-aside/"
COLUMNS = ["Date_UTC", "Time_UTC", "Meter", "Fuel_Type", "Reading"]
METERED = {"meters": [{"id": "ME", "source": "ME", "unit": "t"}], "plan": {"method": "C"}}
LOG = voyage({}, {"ME": 20}, {"ME": 20})  # from 1 to 3 March 2025


def metered_ship(ship=METERED, **tables):
    return stored_ship(ship=ship, **{"log": LOG} | tables)


def hourly(first, last, start="2025-03-01"):
    """The counter rises by a tonne an hour."""
    rows = []
    for hour in range(first, last):
        time = datetime.fromisoformat(start) + timedelta(hours=hour)
        rows.append([f"{time:%Y-%m-%d}", f"{time:%H:%M}", "ME", "HFO", f"{1000 + hour}.0"])
    return rows


def as_dicts(rows):
    return [dict(zip(COLUMNS, row, strict=True)) for row in rows]


def post(api, rows, columns=COLUMNS, table="meters", logger="Engine room", status=200, **options):
    return api.post(
        READINGS, {"table": table, "logger": logger, "columns": columns, "rows": rows}, status=status, **options
    )


def counts(answer):
    return [answer[name] for name in ("added", "already_stored", "overruled", "set_aside")]


def problems(answer):
    return [(problem["row"], problem["field"], problem["code"]) for problem in answer["problems"]]


def counters():
    """The meter readings that count, in order of time."""
    return Draft(Ship.objects.get(imo=IMO)).records().meters.sort_values("time").Reading.tolist()


def record_ids(api, change_set):
    return [touched["record"]["id"] for touched in api.results(f"{SHIP}change-sets/{change_set}/records/")]


def correct(user, pk, **cells):
    access = access_to(user, IMO)
    record = find_record(access, pk)
    services.correct(access, record, cells, version=record.version, reason="Misread", origin="form")


def set_withdrawn(user, pk, withdrawn=True):
    access = access_to(user, IMO)
    record = find_record(access, pk)
    services.set_withdrawn(access, record, withdrawn, version=record.version, reason="Faulty", origin="form")

"""A ship whose log leaves two stays in doubt, and ways to decide on its stays."""

from datetime import datetime

from fleet.access import access_to
from mrv.records.decisions import DecisionKind
from tests.support.filing import NAMED, people_of
from tests.support.ships import arrival, departure, event, plan_files
from tests.support.stored import IMO, stored_ship
from voyages.decisions import services as deciding
from voyages.decisions.stays import stay_digest
from voyages.models import Record
from voyages.records import services
from voyages.store.calculation import report_for

YEAR = f"/ships/{IMO}/reports/2025/"
LOGGED = {"plan": {"method": "C", "cargo": "mass"}}


def stay(start, end, port, bound_for, purpose="CargoOperations", cargo=50000):
    """After 240 nm on 20 t of HFO, with 2 t of MGO in port."""
    leaving = departure(end, port, bound_for, purpose, AE=2, **({"cargo": cargo} if purpose else {}))
    return [arrival(start, port, nm=240, ME=20), leaving]


# Immingham and Tangier have no purpose and no cargo figure. The voyage from Casablanca runs into 2026.
LOG = [
    departure("2024-12-30 12:00", "BEANR", "NLRTM", cargo=40000),
    *stay("2024-12-31 12:00", "2025-01-02 12:00", "NLRTM", "GBIMM"),
    *stay("2025-01-03 12:00", "2025-01-05 12:00", "GBIMM", "DEHAM", purpose=""),
    *stay("2025-01-06 12:00", "2025-01-08 12:00", "DEHAM", "MAPTM", cargo=60000),
    *stay("2025-01-14 12:00", "2025-01-15 12:00", "MAPTM", "MACAS", purpose=""),
    *stay("2025-01-16 12:00", "2025-12-31 12:00", "MACAS", "ESALG", cargo=30000),
    *stay("2026-01-01 12:00", "2026-01-02 12:00", "ESALG", "MACAS", purpose=""),
    *stay("2026-01-03 12:00", "2026-01-04 12:00", "MACAS", "MAAGA", cargo=20000),
    *stay("2026-01-05 12:00", "2026-01-06 12:00", "MAAGA", "MACAS", cargo=10000),
    event("2026-01-07 00:00", nm=120, ME=10),
]


def with_short_moves(*days):
    """The log, but the arrivals on these days come after a move that is short enough for two stays to be joined."""
    return [row | {"Distance": 5} if row["Event"] == "Arrival" and row["Date_UTC"] in days else row for row in LOG]


def doubtful_ship(log=LOG):
    """With its people. It is ready to file but for its questions and findings."""
    files = plan_files(("2024-01-01", NAMED | LOGGED, "approved"))
    return people_of(stored_ship(ship=NAMED | LOGGED, files=files, log=log))


def report_of(user, year=2025):
    return report_for(access_to(user, IMO).require_year(year), year)


def stay_of(user, key, year=2025):
    return next(stay for stay in report_of(user, year).ledger.itinerary.stays if stay.key == key)


def decide(user, kind, key="", year=2025, reason="The statement of facts says so.", **values):
    values |= {name: datetime.fromisoformat(values[name]) for name in ("start", "end") if name in values}
    if key:
        values |= {"stay": key, "seen": stay_digest(report_of(user, year).ledger.itinerary, stay_of(user, key, year))}
    return deciding.decide(access_to(user, IMO), year, DecisionKind(kind), reason=reason, origin="test", **values)


def set_withdrawn(user, record, withdrawn=True):
    record.refresh_from_db()
    services.set_withdrawn(
        access_to(user, IMO), record, withdrawn, version=record.version, reason="Wrong", origin="test"
    )


def decisions():
    return Record.objects.filter(table="decisions", is_withdrawn=False)

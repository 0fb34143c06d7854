"""A ship that shuttles between two ports for as long as a test needs, and what the entry checks say to its rows."""

from datetime import datetime, timedelta
from unittest import mock

from tests.support.entering import typed
from tests.support.ships import arrival, delivery, departure, event
from voyages.records import services
from voyages.store.drafts import Draft

END = datetime(2025, 6, 1, 12)
PORTS = ("NLRTM", "USNYC")


def when(days=0.0):
    """The time so many days after the last report."""
    return f"{END + timedelta(days=days):%Y-%m-%d %H:%M}"


def shuttle(rounds):
    """Each round takes 12 days, and ends with the departure after bunkering. The ship then has 1000 t of HFO."""
    log, bunkers = [departure(when(-12 * rounds), *PORTS, cargo=50000, HFO_ROB=1000)], []
    for number in range(rounds):
        start, (port, following) = 12 * (number - rounds), PORTS if number % 2 else PORTS[::-1]
        for day in range(1, 11):
            log.append(event(when(start + day), nm=285 + day % 7, ME=23 + day % 5 / 2, AE=2 + day % 3 / 20))
        log.append(arrival(when(start + 11), port, nm=288, ME=24, AE=2, HFO_ROB=736))
        bunkers.append(delivery(when(start + 11.5), "HFO", 264, f"N{number}"))
        log.append(departure(when(start + 12), port, following, cargo=50000, AE=2, HFO_ROB=1000))
    return {"log": log, "bunkers": bunkers}


def assessed(access, *rows, table="log"):
    return services.try_entry(access, [typed(row, table) for row in rows])[1]


def assessed_on_all_records(access, *rows, table="log"):
    """With every record and reading, and with a new fit."""
    with mock.patch.object(services, "EntryDraft", Draft), mock.patch("voyages.store.assessing.stored_fit_for") as fit:
        fit.return_value = None
        return assessed(access, *rows, table=table)


def queried(assessment):
    """The refused cells, and the cells that need a remark."""
    return [[(problem.row, problem.field) for problem in kind] for kind in (assessment.impossible, assessment.unusual)]

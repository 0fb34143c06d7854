"""A well-kept passage to plant mistakes in, and the findings of chosen checks on it."""

from datetime import datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from mrv.checks.review import Review
from mrv.law import current_law
from mrv.ledger.build import build_ledger
from mrv.records.folder import read_folder
from mrv.times import Period
from tests.support.ships import arrival, departure, event, write_ship

START = datetime(2025, 3, 1, 12)
HULL = {"draught_m": 14.4, "block_coefficient": 0.87, "lightweight_t": 13500, "reference_speed_kn": 14.2}


def noon(day, hours=0):
    return START + timedelta(days=day, hours=hours)


def when(day, hours=0):
    return f"{noon(day, hours):%Y-%m-%d %H:%M}"


def passage(changes=None, *, days=18, destination="NLRTM", **every_row):
    """Santos to Rotterdam, a row a day. `changes` has cells by day, or None for a row that is left out."""
    log = [departure(when(0), "BRSSZ", destination, cargo=76_000)]
    for day in range(1, days + 1):
        figures = {"nm": 295 + day % 7, "ME": 23 + day % 5 / 10, "AE": 2 + day % 3 / 10, "cargo": 76_000}
        figures["Time_Since_Previous_Report"] = 24
        at_sea = event(when(day), "Noon", "BRSSZ", destination, **figures)
        log.append(arrival(when(day), destination, **figures) if day == days else at_sea)
    changes = changes or {}
    return [row | every_row | changes.get(day, {}) for day, row in enumerate(log) if changes.get(day, {}) is not None]


def found_by(*modules, year=2025, **folder):
    """The findings of these modules' checks in a year, but for those on where the records begin and end."""
    with TemporaryDirectory() as scratch:
        ledger = build_ledger(read_folder(write_ship(Path(scratch), **folder)), current_law())
    review = Review(ledger, Period.of_year(year))
    findings = (finding for module in modules for check in module.CHECKS for finding in check(review))
    return [f for f in findings if f.check not in ("no-records", "first-row") and (not f.time or f.time.year == year)]


def values(finding):
    return finding.check, finding.time, finding.column, finding.reported, finding.expected

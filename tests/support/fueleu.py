"""Voyages and delivery notes with round figures, for the tests of FuelEU."""

import math
import tomllib
from dataclasses import replace
from datetime import date, datetime, timedelta
from itertools import pairwise
from pathlib import Path

from pytest import approx

import mrv.law
from mrv.law import Law
from mrv.regimes import Basis, Sum
from mrv.regimes.fueleu import calculate
from tests.support.ships import arrival, delivery, departure, report_of

DAY = date(2025, 1, 1)
HFO, MGO = 91.744198, 90.767447
LNG_SOURCES = [
    {"id": "ME", "kind": "main_engine", "class": "lng_diesel_slow"},
    {"id": "AE", "kind": "auxiliary_engine", "class": "lng_otto_medium"},
    {"id": "Boiler", "kind": "boiler", "class": "boiler"},
]


def trip(*ports, year=2025, sea=None, port=None):
    """Log from 1 March a day at sea and a day in each further port. `sea` and `port` are each such day's cells."""
    log, start = [], datetime(year, 3, 1)
    for leg, (origin, destination) in enumerate(pairwise(ports)):
        leaves, arrives = (f"{start + timedelta(days=2 * leg + days):%Y-%m-%d %H:%M}" for days in (0, 1))
        log += [
            departure(leaves, origin, destination, cargo=1000, **((port or {"AE": 0}) if leg else {})),
            arrival(arrives, destination, **({"nm": 300} | (sea or {"ME": 100}))),
        ]
    return log


def burning(fuel, tonnes=100):
    return {"ME_Consumption_O": tonnes, "ME_Consumption_O_type": fuel}


def note(fuel, tonnes=100, intensity=20, number="N1", **cells):
    return delivery(
        "2024-12-01 12:00", fuel, tonnes, number, **({"Sustainability": "PoS", "EU_GHG_Intensity": intensity} | cells)
    )


def sailed(sea=None, *notes, year=2025, plan=None, ship=None, to="DEHAM"):
    bunkers = {"bunkers": list(notes)} if notes else {}
    return report_of(
        year, log=trip("NLRTM", to, year=year, sea=sea), ship={"plan": plan or {}} | (ship or {}), **bunkers
    )


def figures(report):
    """Return the section, once every sum in the tables has been seen to be that of its rows."""
    outcome = report.outcomes["fueleu"]
    rows = [*outcome.headlines, *(row for block in outcome.blocks() for row in block.rows)]
    for cell in (cell for row in rows for cell in row if isinstance(cell, Sum)):
        amounts = outcome.amounts()[cell.opens]
        assert math.fsum(amounts.values) == approx(cell.value, rel=1e-12, abs=1e-9)
        table = outcome.ledger.entries if amounts.is_of_entries else outcome.ledger.intervals
        assert set(amounts.rows) <= set(table.number)
    section = outcome.figures
    for key, value in (("energy", "energy_mj"), ("rewarded", "rewarded_energy_mj"), ("balance", "balance_t")):
        assert outcome.amounts()[key].values.sum() == approx(section[value], rel=1e-12, abs=1e-9)
    return section


def amended(**provisions):
    """Return the law with entries added to FuelEU's provisions, or with None in place of all that one has."""
    folder = Path(mrv.law.__file__).parent
    subjects = {path.stem: tomllib.loads(path.read_text("utf-8")) for path in folder.glob("*.toml")}
    for name, entry in provisions.items():
        subjects["fueleu"][name] = [*subjects["fueleu"][name], {"from": DAY, "source": "test"} | entry] if entry else []
        subjects["fueleu"][name].reverse()  # of two from one day, the first counts
    return Law(subjects)


def under(report, law):
    outcome = calculate(Basis(report.ledger, report.period, law, report.account))
    return figures(replace(report, outcomes={"fueleu": outcome}))

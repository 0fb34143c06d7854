"""Checks that find just what a test plants, so that it does not depend on where the real ones draw their lines."""

from dataclasses import replace
from datetime import datetime

import pytest

import mrv.report
from mrv.findings import Finding, catalogue, finding_at
from mrv.findings.check import Check
from mrv.findings.place import Place
from tests.support.stored import IMO, VOYAGES, stored_ship

NOON = datetime(2025, 1, 4, 12)
MOST_T = 30
THIRST = Check("thirst", "Much fuel", "Over 30 t of fuel on one row.", "Burn less.")
PLANTED = Check("planted", "Planted", "Whatever a test plants.", "Look at it.")


def too_much_fuel(ledger, period):
    events = ledger.events
    for event, burnt_t in enumerate(events.fuel_t["ME_Consumption_HFO"].tolist()):
        if not burnt_t > MOST_T:
            continue
        place = Place.of_event(events, event)
        values = {"reported": burnt_t, "expected": 24.0, "unit": "t", "at_stake_t": burnt_t - 24}
        yield finding_at(place, THIRST, "warning", f"{burnt_t:g} t is too much.", "ME_Consumption_HFO", **values)


def finding(check="planted", **details):
    return replace(
        Finding(Check(check, check, PLANTED.description, PLANTED.hint), "warning", "Look at this.", NOON), **details
    )


@pytest.fixture
def planted(monkeypatch):
    """A list of findings that every report gets, besides one on each row with over 30 t of fuel."""
    extra = []
    for check in (THIRST, PLANTED):
        monkeypatch.setitem(catalogue.BY_ID, check.id, check)
    monkeypatch.setattr(mrv.report, "run_checks", lambda *arguments: [*too_much_fuel(*arguments), *extra])
    monkeypatch.setattr(mrv.report, "report_remarks", lambda *_: [])
    real = mrv.report._findings_to_show
    only_planted = lambda findings: [f for f in findings if f.check == "thirst" or any(f is e for e in extra)]  # noqa: E731
    monkeypatch.setattr(mrv.report, "_findings_to_show", lambda findings, *rest: real(only_planted(findings), *rest))
    return extra


def thirsty_log(*tonnes, **cells):
    """The main engine's fuel at the last noon reports. `cells` go on the very last."""
    kept = VOYAGES["log"][: -len(tonnes)]
    log = [
        *kept,
        *(row | {"ME_Consumption_HFO": t} for row, t in zip(VOYAGES["log"][len(kept) :], tonnes, strict=True)),
    ]
    return [*log[:-1], log[-1] | cells]


def thirsty_ship(*tonnes, imo=IMO, name="Test Ship", company="Acme", **cells):
    log = thirsty_log(*tonnes, **cells)
    return stored_ship(company, ship={"imo": imo, "name": name}, log=log, bunkers=VOYAGES["bunkers"])

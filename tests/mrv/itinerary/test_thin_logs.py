"""Logs that lack events, purposes or ports, against the full log of the same simulated ship."""

import random
from datetime import datetime
from functools import cache

import pytest

from mrv.sample.fleet import FLEET
from tests.support.thinning import BERTH_EVENTS, COLUMNS, by_date_only, only, report_on, with_names, without

BULK_CARRIER, TANKER, CONTAINER_SHIP = range(3)
UNTIL = datetime(2025, 7, 1)
TOLERANCE = 0.03


def figures(report):
    ets = report.figures()["eu_ets"]
    return {"mrv": report.mrv["co2_t"]["total"], "eu_ets": ets["surrender_t"]}


@cache
def full(vessel):
    return report_on(vessel, until=UNTIL)


def noon_only(log):
    return without(only(log, lambda row: row["Event"] == "Noon"), "purposes", "events")


KINDS = {
    "no purposes": lambda log: without(log, "purposes"),
    "sea passage": lambda log: without(only(log, lambda row: row["Event"] not in BERTH_EVENTS), "purposes"),
    "no arrivals": lambda log: only(log, lambda row: row["Event"] != "Arrival"),
    "no departures": lambda log: only(log, lambda row: row["Event"] != "Departure"),
    "noon": noon_only,
    "positions": lambda log: without(noon_only(log), "origins", "destinations"),
    "names of destinations": lambda log: with_names(without(noon_only(log), "origins", "positions")),
    "dates": lambda log: by_date_only(noon_only(log)),
    "events by date": by_date_only,
}


@pytest.mark.parametrize("vessel", range(len(FLEET)))
def test_a_well_kept_log_is_sound_in_every_regime(vessel):
    assert set(report_on(vessel).as_dict()["standing"].values()) == {"sound"}


@pytest.mark.parametrize("vessel", [BULK_CARRIER, TANKER, CONTAINER_SHIP])
@pytest.mark.parametrize("kind", KINDS)
def test_a_thin_log_gives_the_full_logs_figures_and_keeps_its_own_sums(vessel, kind):
    report = report_on(vessel, KINDS[kind], UNTIL)
    assert figures(report) == pytest.approx(figures(full(vessel)), rel=TOLERANCE)
    thin, whole = report.ledger, full(vessel).ledger
    assert thin.entries.tonnes.sum() == pytest.approx(whole.entries.tonnes.sum(), rel=1e-6)
    assert thin.intervals.distance_nm.sum() == pytest.approx(whole.intervals.distance_nm.sum(), rel=1e-6)


def thinned_at_random(log, chance):
    """Loses some kinds of row, some whole stays' events, and some columns or single cells."""
    lost_share = {event: chance.choice([0, 0, 0.1, 0.5, 1]) for event in ("Arrival", "Departure", "EOSP", "BOSP")}
    unmarked_share, is_unmarked = chance.choice([0, 0.1, 0.3]), False

    def is_kept(row):
        nonlocal is_unmarked
        if row["Event"] == "Arrival":
            is_unmarked = chance.random() < unmarked_share
        if is_unmarked and row["Event"] in BERTH_EVENTS:
            return False
        return chance.random() >= lost_share.get(row["Event"], 0)

    log = only(log, is_kept)
    for column in ("Purposes_Of_Call", "Voyage_From", "Voyage_To", "Cargo_Mt"):
        blank_share = chance.choice([0, 0, 0, 0.2])
        log = [row | {column: ""} if chance.random() < blank_share and column in row else row for row in log]
    log = without(log, *(group for group in COLUMNS if chance.random() < 0.2))
    return with_names(log) if chance.random() < 0.2 else log


@pytest.mark.parametrize("seed", [*range(30), 179])
def test_a_log_thinned_at_random_is_within_its_tolerance_or_not_called_sound(seed):
    chance = random.Random(seed)
    vessel = chance.randrange(len(FLEET))
    report = report_on(vessel, lambda log: thinned_at_random(log, chance), UNTIL)
    for regime, figure in figures(report).items():
        is_right = figure == pytest.approx(figures(full(vessel))[regime], rel=0.005)
        assert is_right or report.standings[regime].level != "sound"

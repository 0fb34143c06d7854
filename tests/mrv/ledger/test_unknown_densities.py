"""A logger whose volumes cannot become tonnes stops the report at once, and one setting covers all its readings."""

import pytest
from pytest import approx

from mrv.ledger import fault_reach
from tests.support.loggers import log, times
from tests.support.meters import SUPPLY, reading
from tests.support.ships import faults_in, report_of

STEPS = 96


def logged_volumes(fuel, plan=None, **cells):
    """The counter runs for the first half of the time, and then stands still."""
    readings = []
    for step, (time, _) in enumerate(times(STEPS)):
        readings.append(reading(time, 100 + min(step, STEPS // 2), fuel=fuel, **cells))
    ship = {"meters": [SUPPLY | {"unit": "m3"}], "plan": {"method": "C", **(plan or {})}}
    return {"ship": ship, "log": log(), "meters": readings}


@pytest.mark.parametrize(
    ("fuel", "cells", "column"),
    [
        ("LFO", {"Temperature_C": 40}, "Density_At_15dg"),
        ("LFO", {"Density_At_15dg": 0.93}, "Temperature_C"),
        ("LNG", {"Temperature_C": 20}, "Pressure_bar"),
    ],
)
def test_the_idle_readings_after_a_faulty_one_are_set_aside_with_it(fuel, cells, column, monkeypatch):
    builds, build_ledger = [], fault_reach.build_ledger

    def counted_build(*arguments):
        builds.append(arguments)
        return build_ledger(*arguments)

    monkeypatch.setattr(fault_reach, "build_ledger", counted_build)
    faults = faults_in(**logged_volumes(fuel, **cells))
    assert [(fault.row, fault.column) for fault in faults] == [(row, column) for row in range(3, STEPS + 3)]
    assert len(builds) <= 4


def test_the_fault_names_the_setting_that_covers_all_readings():
    assert "standard density for this fuel in the plan" in faults_in(**logged_volumes("LFO"))[0].cause
    report = report_of(**logged_volumes("LFO", {"standard_density_t_m3": {"LFO": 0.9}}))
    assert report.ledger.measurements.tonnes.sum() == approx(0.9 * STEPS / 2)

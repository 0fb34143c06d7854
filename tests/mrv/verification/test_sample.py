"""The verifier's sample finds a voyage that is plainly wrong."""

from datetime import datetime, timedelta

import pytest

from mrv.verification.sample import draw_voyages
from tests.support.ships import arrival, departure, report_of

WRONG = 17


def shuttle(wrong_t):
    """Forty voyages that each burn 20 t by the stocktakes, but for one."""
    log, stock_t, ports = [], 2000.0, ("NLRTM", "DEHAM")
    for number in range(40):
        start, (origin, destination) = datetime(2025, 1, 1) + timedelta(days=2 * number), ports
        log.append(departure(f"{start:%F %R}", origin, destination, cargo=100 + 900 * (number % 2), HFO_ROB=stock_t))
        stock_t -= wrong_t if number == WRONG else 20
        log.append(arrival(f"{start + timedelta(days=1):%F %R}", destination, nm=290, HFO_ROB=stock_t))
        ports = ports[::-1]
    return report_of(log=log)


@pytest.mark.parametrize("wrong_t", [-0.5, 2, 90])
def test_a_voyage_whose_fuel_does_not_fit_is_drawn_whatever_the_seed(wrong_t):
    report = shuttle(wrong_t)
    assert {draw_voyages(report, str(seed))[0].number for seed in range(8)} == {WRONG + 1}


def test_understated_fuel_does_not_lower_a_voyages_weight():
    drawn = {voyage.number: voyage for voyage in draw_voyages(shuttle(10), "seed")}
    assert not any(voyage.is_certain for voyage in drawn.values())
    assert drawn[WRONG + 1].weight >= 1.25

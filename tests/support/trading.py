"""Voyages with round figures, for the tests of the trading systems."""

import copy
from datetime import datetime, timedelta

from mrv.law import Law, current_law
from mrv.regimes import Sum
from tests.support.ships import SOURCES, arrival, departure, report_of

HFO, MGO, HVO = 3.114, 3.206, 3.115
HFO_EQ, MGO_EQ = 3.1631, 3.2551
ICE = {"ice_class": "IA", "plan": {"claim_ice_class": True}}
DUAL_FUEL = {"sources": [SOURCES[0] | {"class": "lng_otto_medium"}, *SOURCES[1:]]}


def trade(start, *ports, at_sea=None, in_port=None, purposes=None):
    """Log two days at sea on 100 t of HFO, and a day in each port, the first and last too, on 10 t of MGO.

    `at_sea` and `in_port` replace the cells of the leg or stay with that number.
    """

    def day(number):
        return f"{datetime.fromisoformat(start) + timedelta(days=number):%Y-%m-%d %H:%M}"

    log = [arrival(day(0), ports[0])]
    for n, (port, bound_for) in enumerate(zip(ports, [*ports[1:], ""], strict=True)):
        purpose = (purposes or {}).get(n, "CargoOperations")
        log.append(
            departure(day(3 * n + 1), port, bound_for, purpose, cargo=1000, **(in_port or {}).get(n, {"AE": 10}))
        )
        if bound_for:
            log.append(arrival(day(3 * n + 3), bound_for, nm=600, **(at_sea or {}).get(n, {"ME": 100})))
    return log


def batch(tonnes, number="B"):
    return {"ME_Consumption": tonnes, "ME_Fuel_BDN": number}


def ets(year=2025, **folder):
    return report_of(year, **folder).as_dict()["eu_ets"]


def after(figures, step, column="co2eq_t"):
    return figures["steps"][step][column]


def changed_law(change):
    """Return today's law data, with `change` applied to a copy of its subjects."""
    subjects = copy.deepcopy(current_law()._subjects)
    change(subjects)
    return Law(subjects)


def assert_sums_open(outcome):
    """Every sum in the tables is the total of its rows, which are entries of the outcome's ledger."""
    sums = [cell for block in outcome.blocks() for row in block.rows for cell in row if isinstance(cell, Sum)]
    amounts = outcome.amounts()
    assert sorted(cell.opens for cell in sums) == sorted(amounts)
    for cell in sums:
        assert cell.value == amounts[cell.opens].values.sum()
        assert set(amounts[cell.opens].rows) <= set(outcome.ledger.entries.number)
    assert all(len(row) == len(block.heads or row) for block in outcome.blocks() for row in block.rows)
    return {cell.opens: cell.value for cell in sums}

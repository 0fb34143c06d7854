"""What must hold for any ship's records."""

import random
from datetime import datetime, timedelta

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from tests.support.ships import arrival, at, delivery, departure, event, report_of

PORTS = ["NLRTM", "ESALG", "USNYC", "GBFXT", "MAPTM"]
TONNES = st.integers(0, 4000).map(lambda tens_of_kg: tens_of_kg / 100)
METER = [{"id": "M", "source": "AE", "unit": "t"}]
TANK = [{"id": "T", "table": "tanks/T.csv"}]
TABLE = {"tanks/T.csv": "Sounding_cm,Volume_m3\n0,0\n10000,10000\n"}


@st.composite
def ships(draw):
    """A few voyages around a New Year, with every method's readings. Stock and log need not agree."""
    year = draw(st.sampled_from([2021, 2023, 2024, 2026]))
    time = datetime(year - draw(st.integers(0, 1)), 12, draw(st.integers(22, 30)))
    tables = {"log": [], "bunkers": [delivery("2018-01-01 00:00", "HFO", 1)], "soundings": [], "meters": []}
    port, counter_t = draw(st.sampled_from(PORTS)), 0
    kinds = [
        "Departure",
        *[kind for _ in range(draw(st.integers(1, 3))) for kind in ("Noon", "Arrival", "Noon", "Departure")],
    ]
    for number, kind in enumerate(kinds):
        step = timedelta(minutes=draw(st.integers(60, 3000)))
        if draw(st.booleans()) and number:
            tables["bunkers"].append(
                delivery(f"{time + step / 2:%Y-%m-%d %H:%M}", "HFO", draw(st.integers(-50, 500)), f"N{number}")
            )
        time += step
        when = f"{time:%Y-%m-%d %H:%M}"
        cells = {
            "ME": draw(TONNES),
            "AE": draw(TONNES),
            "nm": draw(st.integers(0, 400)),
            "cargo": draw(st.integers(0, 9)),
        }
        cells |= {"Time_Elapsed_Maneuvering": draw(st.integers(0, 1))}
        if number in (0, len(kinds) - 1) or draw(st.booleans()):
            cells["HFO_ROB"] = stock_t = draw(st.integers(0, 2000))
            tables["soundings"].append(
                at(when, Tank="T", Fuel_Type="HFO", Sounding_cm=stock_t, Temperature_C=15, Density_At_15dg=1)
            )
            counter_t += draw(st.integers(0, 30))
            tables["meters"].append(at(when, Meter="M", Fuel_Type="MGO", Reading=counter_t))
        if kind == "Departure":
            purpose = draw(st.sampled_from(["CargoOperations", "CargoOperations", "TakingBunkers"]))
            origin, port = port, draw(st.sampled_from(PORTS))
            tables["log"].append(departure(when, origin, port, purpose, **cells))
        else:
            tables["log"].append(arrival(when, port, **cells) if kind == "Arrival" else event(when, **cells))
    sources = [
        {"id": "ME", "kind": "main_engine"},
        {"id": "AE", "kind": "auxiliary_engine", "method": draw(st.sampled_from("ABC"))},
    ]
    plan = {"method": draw(st.sampled_from("AB"))}
    kind = draw(st.sampled_from(["bulk_carrier", "container_ship"]))
    ship = {"type": kind, "plan": plan, "sources": sources, "tanks": TANK, "meters": METER}
    return {"year": year, "ship": ship, "files": TABLE, **tables}


def flat(figures):
    """The figures that are sums, by name."""
    sums = {name: figures[name] for name in ("distance_nm", "time_at_sea_h")}
    for name in ("fuel_by_category_t", "co2_t", "co2eq_t", "transport_work"):
        sums |= {(name, key): value for key, value in (figures[name] or {}).items()}
    return sums


@given(ships())
def test_the_ledgers_fuel_equals_the_stock_balance(ship):
    ledger = report_of(**ship).ledger
    entries, contradicted = ledger.entries, np.flatnonzero(ledger.measurements.contradicted)
    if len(contradicted):
        # Such a balance is a gap, so the total does not close, and no fuel may rest on it.
        assert not np.isin(ledger.parts.measurement, contradicted).any()
        return
    delivered_t = sum(note["Mass"] for note in ship["bunkers"][1:])
    balance_t = ship["log"][0]["HFO_ROB"] + delivered_t - ship["log"][-1]["HFO_ROB"]
    assert entries.tonnes[entries.fuel == "HFO"].sum() == approx(balance_t, abs=1e-6)


@given(ships())
def test_the_categories_add_up_to_the_total(ship):
    figures = report_of(**ship).mrv
    for name in ("fuel_by_category_t", "co2_t", "ch4_t", "n2o_t", "co2eq_t"):
        if sums := figures[name]:
            assert sums["between"] + sums["departing"] + sums["arriving"] + sums["in_port"] == approx(
                sums["total"], abs=1e-6
            )
    assert sum(figures["fuel_t"].values()) == approx(figures["fuel_by_category_t"]["total"], abs=1e-6)
    of_voyages_t = sum(voyage["co2_t"] for voyage in figures["voyages"])
    assert of_voyages_t + figures["co2_t"]["in_port"] == approx(figures["co2_t"]["total"], abs=1e-6)


@given(ships(), st.integers(1, 9 * 24 * 60))
def test_two_adjoining_periods_add_up_to_the_whole(ship, minutes):
    year, step = ship["year"], timedelta(minutes=minutes)
    ends_the_year = ship["log"][0]["Date_UTC"].startswith(str(year))
    handover = (datetime(year + 1, 1, 1) - step if ends_the_year else datetime(year, 1, 1) + step).isoformat()
    whole, seller, buyer = (
        flat(report_of(**ship, **part).mrv) for part in ({}, {"end": handover}, {"start": handover})
    )
    assert {name: seller[name] + buyer[name] for name in whole} == approx(whole, abs=1e-6)


@given(ships(), st.integers())
def test_the_order_of_rows_with_different_times_does_not_matter(ship, seed):
    tables = ("log", "bunkers", "soundings", "meters")
    shuffled = {name: random.Random(seed).sample(ship[name], len(ship[name])) for name in tables}
    in_order, mixed = report_of(**ship), report_of(**ship | shuffled)
    assert flat(mixed.mrv) == approx(flat(in_order.mrv), abs=1e-9)
    assert [(f.check, f.time) for f in mixed.findings] == [(f.check, f.time) for f in in_order.findings]

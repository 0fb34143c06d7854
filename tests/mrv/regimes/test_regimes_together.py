"""What holds for the two trading systems and IMO's regimes, whatever the ship and the year."""

import random
from typing import get_args

import pytest

from mrv.evidence.comparing import differences
from mrv.records.settings.marpol import Correction
from mrv.records.settings.ship import ShipType
from tests.support.imo import assert_sums_open
from tests.support.ships import delivery, report_of
from tests.support.trading import DUAL_FUEL, ICE, batch, trade

KEYS = ("eu_ets", "uk_ets", "dcs", "cii", "eeoi", "eexi")
PORTS = ("NLRTM", "NOOSL", "SEVBY", "SENYN", "ESVLC", "ESLPA", "GBLIV", "GBBEL", "MAPTM", "USNYC")
PROOF = {"Sustainability": "P", "IMO_GHG_Intensity": 20, "Lower_Heating_Value": 44}


def sections(report):
    return {key: report.as_dict()[key] for key in KEYS}


@pytest.mark.parametrize(("year", "kind"), list(enumerate([*get_args(ShipType), "oil_tanker"], start=2018)))
def test_any_ship_in_any_year_has_figures_that_open_or_a_reason(year, kind):
    draw = random.Random(year)
    sizes = {"gross_tonnage": draw.choice([400, 5000, 30000, 90000]), "deadweight_t": draw.choice([3000, 65000, 3e5])}
    marpol = {"cii_corrections": draw.sample(get_args(Correction), 4)}
    at_sea = {0: batch(60), 1: {"ME_Consumption_LNG": 80, "Time_Elapsed_Ice": 48, "Reefer_Work": 900}}
    report = report_of(
        year,
        start=draw.choice([None, f"{year}-06-27 05:00"]),
        ship={"type": kind, "marpol": marpol, **sizes, **ICE, **DUAL_FUEL},
        log=trade(f"{year}-06-25", *draw.sample(PORTS, 5), at_sea=at_sea),
        bunkers=[delivery(f"{year}-06-01 00:00", "HVO", 50, "B", **PROOF)],
    )
    assert {key for key in KEYS if not report.not_covered.get(key)} == report.outcomes.keys() & KEYS
    for key in report.outcomes.keys() & KEYS:
        assert_sums_open(report.outcomes[key])


def test_no_section_changes_when_the_records_of_other_years_are_left_out():
    ports = ("ESLPA", "ESVLC", "NLRTM", "GBLIV", "GBBEL", "ESVLC", "ESLPA", "ESVLC", "NLRTM")
    log = trade("2026-12-22 12:00", *ports, at_sea={0: batch(20, "A"), 3: batch(60)})
    notes = [delivery("2026-12-01 00:00", "HVO", 60, number, **PROOF) for number in "AB"]
    ship = {"marpol": {"eeoi_rolling_voyages": 2}, "plan": {"claim_uk_eligible_fuel": True}}
    assert log[6]["Date_UTC"] < "2027" < log[7]["Date_UTC"]  # New Year falls in the stay at Liverpool
    whole, alone = (
        sections(report_of(2027, ship=ship, log=rows, bunkers=bunkers))
        for rows, bunkers in ((log, notes), (log[6:], notes[1:]))
    )
    assert all(whole.values())
    assert differences(whole, alone, is_same_program=True) == []


def test_the_companies_parts_of_a_year_add_up_to_it():
    log = trade("2026-06-25", "ESLPA", "ESVLC", "GBLIV", "GBBEL", "NOOSL", at_sea={1: batch(60), 2: batch(60)})
    folder = {"ship": ICE, "log": log, "bunkers": [delivery("2026-06-01 00:00", "HVO", 90, "B", **PROOF)]}
    sale = "2026-07-03 05:00"
    whole, *parts = (sections(report_of(2026, **folder, **days)) for days in ({}, {"end": sale}, {"start": sale}))
    for key, name in (("eu_ets", "surrender_t"), ("uk_ets", "surrender_t"), ("cii", "co2_t"), ("eeoi", "co2_t")):
        assert all(part[key][name] > 0 for part in parts)
        assert sum(part[key][name] for part in parts) == pytest.approx(whole[key][name])

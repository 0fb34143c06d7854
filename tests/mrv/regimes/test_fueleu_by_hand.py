"""FuelEU: random ships against the act's formulas, worked leg by leg with none of the program's code or data."""

import random
from collections import Counter
from itertools import pairwise

import pytest
from pytest import approx

from tests.support.fueleu import burning, figures, note, trip
from tests.support.ships import report_of

CUTS_PCT = {2025: 2, 2030: 6, 2035: 14.5, 2040: 31, 2045: 62, 2050: 80}
SLIPS = {"lng_otto_medium": 0.031, "lng_otto_slow": 0.017, "lng_diesel_slow": 0.002, "lng_lbsi": 0.026}
OIL, GAS = (0.00005, 0.00018), (0, 0.00011)
# MJ/g, well to tank (or else E on the proof), CO2, and CH4 and N2O.
FOSSIL = {
    "HFO": (0.0405, 13.5, 3.114, OIL),
    "LNG": (0.0491, 18.5, 2.75, GAS),
    "Methanol": (0.0199, 31.3, 1.375, OIL),
    "NH3": (0.0186, 121, 0, OIL),
}
BIO = {"FAME": (0.037, 15, 2.834, OIL), "BioLNG": (0.05, -20, 2.75, GAS), "BioMethanol": (0.02, 30, 1.375, OIL)}
RFNBO = {"eMethanol": (0.0199, 9, 1.375, OIL), "eNH3": (0.0186, 4, 0, OIL), "eLNG": (0.0491, 20, 2.75, GAS)}
UNION, OUTERMOST = ("NLRTM", "FIHEL", "ESCEU"), ("ESLPA", "PTFNC", "RELPT")
THIRD = ("NOOSL", "ISREY", "GBFXT", "GLGOH", "MAPTM", "EGPSE")


def values(fuel, slip):
    lcv, wtt, co2, (ch4, n2o) = (FOSSIL | BIO | RFNBO)[fuel]
    slip *= fuel.endswith("LNG")
    return lcv, wtt - co2 / lcv * (fuel not in FOSSIL) + ((1 - slip) * (co2 + 25 * ch4 + 298 * n2o) + slip * 25) / lcv


@pytest.mark.parametrize("seed", range(12))
def test_a_random_ship_has_the_figures_that_the_act_gives(seed):
    dice = random.Random(seed)
    year, engine = dice.choice([2025, 2029, 2030, 2033, 2034, 2035, 2044, 2050]), dice.choice(list(SLIPS))
    is_container, is_best_first, has_ice = (dice.random() < 0.5 for _ in range(3))
    wind_kw, wind = dice.choice([(400, 1), (500, 0.99), (1499, 0.97), (1500, 0.95)])
    ports = ["DEHAM", *dice.sample(UNION + OUTERMOST + THIRD, 5), "USNYC"]
    # A plain sort finds the best order only where no fuel is rewarded.
    fuels = list(FOSSIL | BIO | ({} if (is_best_first or has_ice) and year < 2034 else RFNBO))
    calls = [at for at, port in enumerate(ports) if not (is_container and port in ("MAPTM", "EGPSE"))]
    log = trip(
        *ports, year=year, sea={"ME": 0}, port={"AE_Consumption_HFO": 7, "Shore_Side_Electricity_Reception": 900}
    )

    used, counted, shore_mj, voyage_mj = Counter(), Counter(), 0, 0
    for first, last in pairwise(calls):
        inside = [ports[at] not in (*THIRD, "USNYC") for at in (first, last)]
        share = 0.5 if all(inside) and {ports[first], ports[last]} & {*OUTERMOST} else sum(inside) / 2
        for leg in range(first, last):
            fuel, tonnes = dice.choice(fuels), dice.randint(1, 400)
            log[2 * leg + 1] |= burning(fuel, tonnes)
            stay = (share if leg > first else inside[0]) * (leg > 0)
            shore_mj += 900 * 3.6 * stay
            for name, mass_t, part, is_voyage in ((fuel, tonnes, share, True), ("HFO", 7, stay, leg > first)):
                energy_mj = mass_t * 1e6 * values(name, 0)[0]
                used[name] += energy_mj * (part > 0)
                counted[name] += energy_mj * part
                voyage_mj += energy_mj * part * is_voyage
    wtw = {fuel: values(fuel, SLIPS[engine])[1] for fuel in used}
    left_mj = counted.total() - 0.05 * voyage_mj * has_ice
    for fuel in sorted(used, key=wtw.get):
        counted[fuel] = min((used if is_best_first else counted)[fuel], left_mj)
        left_mj -= counted[fuel]
    below_mj = shore_mj + sum(
        fuel_mj * (2 if fuel in RFNBO and year < 2034 else 1) for fuel, fuel_mj in counted.items()
    )
    intensity = wind * sum(fuel_mj * wtw[fuel] for fuel, fuel_mj in counted.items()) / below_mj
    balance_g = (91.16 * (1 - CUTS_PCT[year - year % 5] / 100) - intensity) * (counted.total() + shore_mj)

    plan = {"fueleu_allocation": "best_first" if is_best_first else "pro_rata", "fueleu_ice": has_ice}
    ship = {
        "type": "container_ship" if is_container else "bulk_carrier",
        "ice_class": "IA",
        "sources": [{"id": "ME", "kind": "main_engine", "class": engine}, {"id": "AE", "kind": "auxiliary_engine"}],
        "plan": plan | {"fueleu_wind_power_kw": wind_kw, "fueleu_propulsion_power_kw": 10_000},
    }
    notes = [note(fuel, 3000, values[1], fuel) for fuel, values in BIO.items()]
    for fuel, (lcv, intensity_g_mj, co2, _) in RFNBO.items():
        notes.append(note(fuel, 3000, intensity_g_mj, fuel, EU_Combustion_Emissions=co2 / lcv))
    section = figures(report_of(year, log=log, ship=ship, bunkers=notes))
    expected = (counted.total() + shore_mj, intensity, balance_g / 1e6, max(-balance_g, 0) / intensity / 41_000 * 2400)
    assert [section[key] for key in ("energy_mj", "intensity_g_mj", "balance_t", "penalty_eur")] == approx(expected)

"""Ships for the studies. The bulk carrier is fitted once, and the others have no log."""

from functools import cache

from mrv.records.folder import read_files
from mrv.studies.subject import Subject
from tests.support.sailing import SHIP, records_of, sail
from tests.support.ships import ship_toml

LNG_CARRIER = {
    "type": "lng_carrier",
    "gross_tonnage": 113000,
    "deadweight_t": 87000,
    "cargo_capacity_m3": 173400,
    "hull": {
        "lpp_m": 283.5,
        "breadth_m": 46.4,
        "draught_m": 11.7,
        "block_coefficient": 0.77,
        "reference_speed_kn": 19.5,
    }
    | {"propellers": 2},
    "sources": [
        {"id": "ME", "kind": "main_engine", "class": "lng_diesel_slow", "power_kw": 25000, "rated_rpm": 69},
        {"id": "AE", "kind": "auxiliary_engine", "class": "lng_otto_medium", "power_kw": 11500},
    ],
}


@cache
def bulker():
    """Its log runs from 1 January to 22 May 2025, between Rotterdam and Houston."""
    return Subject(records_of(sail()))


def without_log(ship=SHIP):
    return Subject(read_files({"ship.toml": ship_toml(ship).encode()}))


def run_study(study, subject=None, **inputs):
    return study(subject or bulker(), **inputs).as_dict()


def by(rows, key):
    return {row[key]: row for row in rows}

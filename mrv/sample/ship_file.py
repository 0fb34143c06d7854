"""An invented ship's ship.toml."""

import re
from datetime import date, timedelta
from functools import cache

import tomlkit

from mrv.plan.texts import confirmed_starting_texts
from mrv.sample.vessel import FlowMeter, FuelTank, Vessel

_PARTIES = """
[owner]
name = "Demo Shipowning (invented)"
imo_number = "0000001"
address = "1 Demo Quay, Valletta"
place_of_business = "Malta"

[company]
name = "Demo Shipping (invented)"
imo_number = "0000002"
nature = "ism_company_only"
country = "Malta"
address = "2 Demo Quay, Valletta"
place_of_business = "Malta"

[contact]
title = "Fleet compliance officer"
address = "2 Demo Quay, Valletta"
phone = "+356 0000 0000"
email = "compliance@example.com"

[verifier]
name = "Demo Verification (invented)"
address = "3 Demo Quay, Valletta"
accreditation_number = "DEMO-001"
accreditation_body = "Demo Accreditation (invented)"
"""
_SOURCES = {
    "ME": "Main propulsion engine",
    "AE": "Generator engines, taken together",
    "Boiler": "Auxiliary steam boiler",
}
_TAPE = "Steel sounding tape, marked in millimetres, and a portable thermometer"
_TAPE_CARE = "Checked for wear before each use, and against a reference tape once a year"
_METERS = {"l": "Positive displacement meter with a temperature sensor, ±0.5 %", "kg": "Coriolis mass meter, ±0.2 %"}
_METER_CARE = "Strainer cleaned monthly; calibrated by an accredited workshop every two years"
_INSTRUMENTS = {
    "stock_gauges": (f"{_TAPE}, for all oil fuel tanks, with the yard's tables", _TAPE_CARE),
    "exhaust_monitors": (
        "An infrared gas analyser and a flow probe in each source's uptake",
        "Zero and span checked weekly with certified gas; serviced by the maker once a year",
    ),
    "custody_transfer": (
        "Radar level gauges with temperature and pressure sensors in each cargo tank",
        "Tested before each survey; certified by an independent surveyor at each docking",
    ),
}
_NO_BACKUP = "The ship has no second set of instruments in regular use. A gap is closed as the procedure below says."
_CALIBRATION_INTERVAL = timedelta(days=730)
_FIRST_DUE_IN, _DUE_APART = timedelta(weeks=3), timedelta(weeks=20)


def table_path(tank: FuelTank) -> str:
    return f"tanks/{tank.id}.csv"


def ship_toml(vessel: Vessel, today: date) -> str:
    parts = [
        f'imo = {vessel.imo}\nname = "{vessel.name}"\n{_described(vessel.particulars.strip())}',
        f'[plan]\nmethod = "{vessel.method}"\n{vessel.plan.strip()}',
        *map(_tank, vessel.tanks),
        *(_meter(meter, today + _FIRST_DUE_IN + place * _DUE_APART) for place, meter in enumerate(vessel.meters)),
        _PARTIES,
        *_own_texts(vessel),
        _company_texts(),
    ]
    return "\n\n".join(part.strip() for part in parts) + "\n"


def _described(particulars: str) -> str:
    return re.sub(r'^id = "(\w+)"$', lambda m: f'{m[0]}\ndescription = "{_SOURCES[m[1]]}"', particulars, flags=re.M)


def _own_texts(vessel: Vessel) -> list[str]:
    """Return the parts of the plan that no company can write for all its ships."""
    carries = {
        "stock_gauges": vessel.method == "A",
        "exhaust_monitors": vessel.method == "D",
        "custody_transfer": vessel.burns_cargo,
    }
    instruments = [
        f'[procedures.{key}]\nspecification = "{specification}"\nmaintenance = "{care}"\nconfirmed = true'
        for key, (specification, care) in _INSTRUMENTS.items()
        if carries[key]
    ]
    return [*instruments, f'[procedures.no_backup]\ntext = "{_NO_BACKUP}"\nconfirmed = true']


@cache
def _company_texts() -> str:
    texts = {key: text.model_dump(exclude_defaults=True) for key, text in confirmed_starting_texts().items()}
    return tomlkit.dumps({"procedures": texts})


def _tank(tank: FuelTank) -> str:
    return (
        f'[[tanks]]\nid = "{tank.id}"\ntable = "{table_path(tank)}"\nreference_height_cm = {tank.height_cm}\n'
        f'gauge = "{_TAPE}"\nmaintenance = "{_TAPE_CARE}"'
    )


def _meter(meter: FlowMeter, due: date) -> str:
    return (
        f'[[meters]]\nid = "{meter.id}"\nsource = "{meter.source}"\nline = "{meter.line}"\nunit = "{meter.unit}"\n'
        f'description = "{_METERS[meter.unit]}"\nmaintenance = "{_METER_CARE}"\n'
        f"calibrated = [{due - 2 * _CALIBRATION_INTERVAL}, {due - _CALIBRATION_INTERVAL}]\ncalibration_due = {due}"
    )

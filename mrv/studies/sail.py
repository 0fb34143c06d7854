"""A voyage in the time domain, through the weather of a table."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from mrv.performance.holtrop import KNOT_M_S
from mrv.performance.model import USUAL_FOULING
from mrv.studies import steady
from mrv.studies.answer import Answer, Chart, Column, Figure, Series, Table
from mrv.studies.assumptions import number, refusal, table
from mrv.studies.effects import gases_t
from mrv.studies.elements import Elements, Waypoint
from mrv.studies.helm import NM_M, ORDERS_S, Reach, sailed
from mrv.studies.mmg import Circle, Dynamics, turning_circle, usual_rudder_m2
from mrv.studies.study import Study
from mrv.studies.subject import Subject

_EXAMPLE = """latitude_deg,longitude_deg,wind_kn,wind_from_deg,current_kn,current_to_deg
50,-8,19,250,,
49.9,-8.4,19,290,1,150
49.7,-8.5,24,300,,
49.65,-8.9,,,,"""
_USUAL_STEP, _LONGEST_STEP = 0.15, 0.3  # of the time in which the ship sails its length
_MOST_STEPS, _MOST_HOURS, _POINTS, _IDLING = 3_000_000, 2400, 400, 0.02
_HOURS = "Hours from departure"


def _length_s(ship: Subject, inputs: Any) -> float:
    fastest_kn = max(point.speed_kn + point.current_kn for point in inputs.route)
    return ship.vessel.lpp_m / (min(fastest_kn, 1.3 * ship.vessel.reference_speed_kn) * KNOT_M_S)


def _usual_step_s(ship: Subject, inputs: Any) -> float:
    return ORDERS_S / math.ceil(ORDERS_S / min(_USUAL_STEP * _length_s(ship, inputs), 6))


def _usual_rudder_m2(ship: Subject, _: Any) -> float:
    return round(usual_rudder_m2(ship.vessel.lpp_m, ship.vessel.breadth_m, ship.vessel.draught_m), 1)


def _rudders_m2(ship: Subject) -> tuple[float, float]:
    return round(0.5 * _usual_rudder_m2(ship, None), 1), round(3 * _usual_rudder_m2(ship, None), 1)


@dataclass(frozen=True)
class Sail:
    title: ClassVar = "The voyage"
    speed_kn: float = steady.speed()
    draught_m: float = steady.draught()
    fouling_pct: float = steady.fouling()
    route: tuple[Waypoint, ...] = table(
        "Route and weather", Waypoint, "An example. Only the position is needed; a row holds up to the next", _EXAMPLE
    )
    rudder_m2: float = number("Rudders' area", "m²", (0.1, 600), _usual_rudder_m2, "DNV's rule", of_ship=_rudders_m2)
    step_s: float = number("Time step", "s", (0.1, 15), _usual_step_s, "A seventh of a ship's length, or less")


def _reaches(subject: Subject, inputs: Sail, ship: Dynamics) -> list[Reach]:
    points = inputs.route
    if len(points) < 2:
        raise refusal("route", "a route needs two waypoints or more.")
    for point_number, point in enumerate(points[:-1], start=1):
        if point.lacks:
            raise refusal("route", f"waypoint {point_number} needs this direction.", column=point.lacks[0])
    model = subject.fitted.model
    reaches = [Reach(subject, Elements(model, ship, start), end, inputs.fouling_pct) for start, end in pairwise(points)]
    for point_number, reach in enumerate(reaches, start=1):
        if reach.distance_m < ship.vessel.lpp_m:
            raise refusal(
                "route", f"waypoints {point_number} and {point_number + 1} are less than a ship's length apart."
            )
    longest_s = max(_LONGEST_STEP * _length_s(subject, inputs), 0.1)
    if inputs.step_s > longest_s:
        raise refusal("step_s", f"at this speed the motion needs a step of {longest_s:.1f} s or less.")
    hours = sum(reach.hours for reach in reaches)
    if hours > _MOST_HOURS:
        raise refusal("route", f"this takes {hours / 24:.0f} days, and a run may have {_MOST_HOURS // 24}.")
    if hours * 3600 / inputs.step_s > _MOST_STEPS:
        raise refusal("step_s", f"that is more than {_MOST_STEPS} steps. Take a longer one, or a part of the route.")
    return reaches


def _thinned(log: pd.DataFrame) -> pd.DataFrame:
    """Shorten the log to the means of a few hundred spans, each with its largest rudder angle."""
    spans = log.groupby(np.arange(len(log)) // math.ceil(len(log) / _POINTS))
    widest = log.rudder_deg[log.rudder_deg.abs().groupby(spans.ngroup()).idxmax()].to_numpy()
    return spans.mean().assign(rudder_deg=widest)


def _charts(shown: pd.DataFrame, inputs: Sail, circle: Circle, power_kw: float) -> list[Chart]:
    latitudes = [point.latitude_deg for point in inputs.route]
    longitudes = np.unwrap([point.longitude_deg for point in inputs.route], period=360)
    track = [Series("Track", shown.longitude, shown.latitude), Series("Waypoints", longitudes, latitudes, "dots", 2)]
    hours, ends = shown.hours, shown.hours.iloc[[0, -1]]
    speed = [Series("Made good", hours, shown.speed_kn), Series("Ordered", hours, shown.ordered_kn, "dashed", 2)]
    power = [Series("Used", hours, shown.power_kw), Series("Full power", ends, [power_kw] * 2, "dashed", 2)]
    return [
        Chart("Track (degrees north)", "Degrees east", track, "map"),
        Chart("Speed over the ground (kn)", _HOURS, speed, "free"),
        Chart("Rudder (degrees to starboard)", _HOURS, [Series("", hours, shown.rudder_deg)]),
        Chart("Brake power (kW)", _HOURS, power),
        Chart("Propeller (rpm)", _HOURS, [Series("", hours, shown.rpm)], "free"),
        Chart(
            "Turning circle (lengths ahead)", "Lengths to starboard", [Series("", circle.across, circle.ahead)], "equal"
        ),
    ]


def _tables(
    subject: Subject, log: pd.DataFrame, shown: pd.DataFrame, reaches: list[Reach], circle: Circle
) -> list[Table]:
    sums = log.groupby("reach")[["seconds", "main_mj"]].sum().reindex(range(len(reaches)), fill_value=0.0)

    def fuel_t(main_mj: Any, hours: Any) -> Any:
        return sum(subject.burnt(subject.heat_at_sea(np.array(main_mj), np.array(hours))).values())

    hours = np.array([reach.hours for reach in reaches])
    legs = [
        Column("leg", "From waypoint", range(1, len(reaches) + 1), 0),
        Column("distance_nm", "Distance (nm)", [reach.distance_m / NM_M for reach in reaches]),
        Column("hours", "Time (h)", sums.seconds / 3600, 2),
        Column("fuel_t", "Fuel (t)", fuel_t(sums.main_mj, sums.seconds / 3600), 2),
        Column(
            "steady_fuel_t", "By the steady model (t)", fuel_t(hours * [reach.main_mj_h for reach in reaches], hours), 2
        ),
    ]
    turning = [
        Column("measure", "In ship's lengths", ("Advance", "Tactical diameter")),
        Column("lengths", "Simulated", (circle.advance, circle.tactical_diameter)),
        Column("most_lengths", "IMO's limit", (4.5, 5.0)),
    ]
    heads = {"hours": "Hours", "latitude": "Latitude (°)", "longitude": "Longitude (°)", "speed_kn": "Speed (kn)"}
    heads |= {"rudder_deg": "Widest rudder (°)", "rpm": "rpm", "power_kw": "Power (kW)"}
    in_range = shown.assign(longitude=(shown.longitude + 180) % 360 - 180)
    return [
        Table("legs", "Legs", legs, "The steady model knows no leeway, rudder or turning."),
        Table("turning", "Turning circle, with 35° of rudder", turning),
        Table("track", "Track", [Column(key, head, in_range[key], 3) for key, head in heads.items()], is_long=True),
    ]


def _answer(subject: Subject, inputs: Sail) -> Answer:
    vessel, fouling = subject.vessel, USUAL_FOULING * (1 + inputs.fouling_pct / 100)
    ship = Dynamics(subject.fitted.model, inputs.draught_m, inputs.rudder_m2, fouling)
    reaches = _reaches(subject, inputs, ship)
    log = sailed(ship, reaches, inputs.step_s)
    heat_mj_h = subject.fitted.heat_at_mj_h(np.maximum(log.power_kw.to_numpy(), _IDLING * vessel.power_kw))
    log = log.assign(hours=log.seconds.cumsum() / 3600, main_mj=heat_mj_h * log.seconds / 3600)
    hours, shown = log.hours.iloc[-1], _thinned(log)
    fuels_t, co2_t = [], []
    for band_end in ("usual", "low", "high"):
        burnt = subject.burnt(subject.heat_at_sea(log.main_mj.sum(), hours, band_end))
        fuels_t.append(sum(burnt.values()))
        co2_t.append(gases_t(subject, burnt, subject.end.date())["co2"])
    circle = turning_circle(ship, vessel.reference_speed_kn * KNOT_M_S)
    figures = [
        Figure("distance_nm", "Sailed (nm)", log.speed_kn @ log.seconds / 3600),
        Figure("hours", "Time (h)", hours, 2),
        Figure("fuel_t", "Fuel (t)", fuels_t[0], 2, fuels_t[1:]),
        Figure("co2_t", "CO₂ (t)", co2_t[0], 2, co2_t[1:]),
        Figure("power_kw", "Mean power (kW)", np.average(log.power_kw, weights=log.seconds), 0),
    ]
    warnings = []
    for point_number, reach in enumerate(reaches, start=1):
        ordered_kn = reach.elements.point.speed_kn
        if ordered_kn > reach.top_kn:
            warnings.append(f"From waypoint {point_number}: {steady.too_fast(ordered_kn, reach.top_kn)}")
    for reach in reaches:
        warnings += steady.beyond(subject, reach.conditions)
    validity = [
        *steady.validity(subject),
        "The manoeuvring coefficients are published estimates for merchant hulls on an even keel in deep water, not "
        "this ship's. Rudder angles and the turning circle are a guide only. The route is not checked for land.",
    ]
    return Answer(
        figures,
        _tables(subject, log, shown, reaches, circle),
        _charts(shown, inputs, circle, vessel.power_kw),
        validity,
        warnings,
    )


sail = Study(
    "sail",
    "A voyage in the time domain",
    "Surge, sway and yaw along a route through your weather: track, speed, rudder and power.",
    Sail,
    _answer,
)

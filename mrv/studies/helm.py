"""Sailing a route step by step: an autopilot steers for each waypoint, and the rpm is changed to hold the speed."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from mrv.performance.holtrop import KNOT_M_S
from mrv.performance.model import USUAL_FOULING, Conditions
from mrv.studies import steady
from mrv.studies.assumptions import refusal
from mrv.studies.elements import Elements, Waypoint, turned
from mrv.studies.mmg import MOST_RUDDER, Dynamics, State
from mrv.studies.subject import Subject

ORDERS_S = 30.0  # from one order to the engine to the next
NM_M = 1852.0
_RADIUS_M = NM_M * 60 * 180 / math.pi
_RPM_STEPS = ((8.0, 0.4), (2.0, 0.2), (0.05, 0.1))  # the paper's, by the knots that the speed is off
_HELM, _COUNTER_HELM, _TRIM_LENGTHS = 1.5, 2.5, 40.0  # the autopilot's gains, in lengths sailed
_MOST_TRIM, _ON_COURSE = math.radians(45), math.radians(20)
_WHEEL_OVER_LENGTHS, _PATIENCE = 3.0, 3.0
_LOGGED = ("seconds", "latitude", "longitude", "speed_kn", "ordered_kn", "rudder_deg", "rpm", "power_kw")


def course_and_distance(latitude: float, longitude: float, to: Waypoint) -> tuple[float, float]:
    """Return the course in radians and the distance in metres, along the great circle."""
    there, east = math.radians(to.latitude_deg), math.radians(to.longitude_deg) - longitude
    sine, cosine = math.sin(latitude), math.cos(latitude)
    across = math.cos(there) * math.sin(east)
    along = cosine * math.sin(there) - sine * math.cos(there) * math.cos(east)
    up = sine * math.sin(there) + cosine * math.cos(there) * math.cos(east)
    return math.atan2(across, along), _RADIUS_M * math.atan2(math.hypot(across, along), up)


def rpm_change(short_kn: float) -> float:
    """Return the change of rpm to order when the ship is so many knots too slow."""
    for off_kn, change in _RPM_STEPS:
        if abs(short_kn) > off_kn:
            return math.copysign(change, short_kn)
    return 0.0


@dataclass(frozen=True)
class Reach:
    """From one waypoint to the next, and what the steady model makes of it."""

    subject: Subject
    elements: Elements
    to: Waypoint
    fouling_pct: float

    @cached_property
    def _course_and_distance(self) -> tuple[float, float]:
        start = self.elements.point
        return course_and_distance(math.radians(start.latitude_deg), math.radians(start.longitude_deg), self.to)

    @property
    def course(self) -> float:
        return self._course_and_distance[0]

    @property
    def distance_m(self) -> float:
        return self._course_and_distance[1]

    @cached_property
    def top_kn(self) -> float:
        return steady.top_speed_kn(self.subject, self.elements.steadily(self.course), "route", self.fouling_pct)

    @property
    def speed_kn(self) -> float:
        return min(self.elements.point.speed_kn, self.top_kn)

    @property
    def hours(self) -> float:
        return self.distance_m / NM_M / self.speed_kn

    @cached_property
    def conditions(self) -> Conditions:
        return steady.at_speed(self.elements.steadily(self.course), self.speed_kn)

    @cached_property
    def main_mj_h(self) -> float:
        return float(steady.main_mj_h(self.subject, self.conditions, self.fouling_pct)[0])

    @cached_property
    def fit(self) -> float:
        """Return the ratio of the fitted model's power to that of the physics alone."""
        fitted, fouling = self.subject.fitted, USUAL_FOULING * (1 + self.fouling_pct / 100)
        power_kw = fitted.brake_kw(steady.main_mj_h(self.subject, self.conditions, self.fouling_pct))
        return float(power_kw[0] / fitted.model.steps(self.conditions, fouling).brake_kw[0])


class Helm:
    """The autopilot and governor. The ship begins on course and at speed.

    `log` has a row for each order to the engine.
    """

    def __init__(self, ship: Dynamics, first: Reach, step_s: float) -> None:
        self.ship, self.steps, self.trim = ship, math.ceil(ORDERS_S / step_s), 0.0
        start = first.elements.point
        self.latitude, self.longitude = math.radians(start.latitude_deg), math.radians(start.longitude_deg)
        speed_m_s, course = float(first.conditions.through_water_kn[0]) * KNOT_M_S, first.course
        self.state = State(speed_m_s, 0.0, course + first.elements.crab(course, speed_m_s))
        self.state.revolutions_s = ship.holding(self.state.surge_m_s, -first.elements.forces(self.state)[0])
        self.log: list[tuple[float, ...]] = []

    def sail(self, reach: Reach, *, is_last: bool) -> bool:
        """Sail to the next waypoint, and return whether the ship got there."""
        elements, state, length = reach.elements, self.state, self.ship.vessel.lpp_m
        near_m = _WHEEL_OVER_LENGTHS * length + ORDERS_S * reach.speed_kn * KNOT_M_S
        ordered_kn, fit = elements.point.speed_kn, reach.fit
        for _ in range(round(_PATIENCE * reach.hours * 3600 / ORDERS_S) + 200):
            course, left_m = course_and_distance(self.latitude, self.longitude, reach.to)
            if left_m < near_m and self.log:
                if is_last:  # the last few lengths are sailed as the ship was going
                    self.log.append((left_m / KNOT_M_S / self.log[-1][3], *self.log[-1][1:]))
                return True
            heading = course + elements.crab(course, state.surge_m_s) + self.trim
            thrust_n, rudder = self._steer(elements, heading)
            north_m, east_m = (
                state.north_m + ORDERS_S * elements.current_m_s[0],
                state.east_m + ORDERS_S * elements.current_m_s[1],
            )
            self.longitude += east_m / (_RADIUS_M * math.cos(self.latitude))
            self.latitude += north_m / _RADIUS_M
            # Leeway and weather helm are met by trimming the heading until the course is made good.
            made_m, off_course = math.hypot(north_m, east_m), turned(course - math.atan2(east_m, north_m))
            if abs(turned(heading - state.heading)) < _ON_COURSE:
                self.trim += off_course * min(made_m / (_TRIM_LENGTHS * length), 0.3)
                self.trim = min(max(self.trim, -_MOST_TRIM), _MOST_TRIM)
            speed_kn, power_kw = made_m / ORDERS_S / KNOT_M_S, fit * self.ship.brake_kw(thrust_n, state.surge_m_s)
            position = math.degrees(self.latitude), math.degrees(self.longitude)
            rpm = 60 * state.revolutions_s
            self.log.append((ORDERS_S, *position, speed_kn, ordered_kn, math.degrees(rudder), rpm, power_kw))
            # The governor keeps the engine within its power.
            most_rpm = rpm * (self.ship.vessel.power_kw / max(power_kw, 1.0)) ** 0.25
            state.revolutions_s = max(min(rpm + rpm_change(ordered_kn - speed_kn), most_rpm), 1.0) / 60
        return False

    def _steer(self, elements: Elements, heading: float) -> tuple[float, float]:
        """Steer until the next order to the engine. Return the mean thrust, and the largest angle of the rudder."""
        state, ship, seconds = self.state, self.ship, ORDERS_S / self.steps
        state.north_m = state.east_m = thrust_n = widest = 0.0
        weather, counter_s = elements.forces(state), _COUNTER_HELM * ship.vessel.lpp_m / max(state.surge_m_s, 1.0)
        heading = state.heading + turned(heading - state.heading)
        for _ in range(self.steps):
            order = _HELM * (heading - state.heading) - counter_s * state.yaw_s
            thrust_n += ship.step(state, min(max(order, -MOST_RUDDER), MOST_RUDDER), seconds, weather)
            if abs(state.rudder) > abs(widest):
                widest = state.rudder
        return thrust_n / self.steps, widest


def sailed(ship: Dynamics, reaches: Sequence[Reach], step_s: float) -> pd.DataFrame:
    """Sail the whole route, and return its log with each row's `reach`."""
    helm = Helm(ship, reaches[0], step_s)
    numbers: list[int] = []
    for number, reach in enumerate(reaches):
        try:
            has_arrived = helm.sail(reach, is_last=reach is reaches[-1])
        except (OverflowError, ValueError):  # the motion has left the range of the equations
            has_arrived = False
        if not has_arrived:
            cause = f"the ship cannot hold its course from waypoint {number + 1}. Give it more speed or less weather."
            raise refusal("route", cause)
        numbers += [number] * (len(helm.log) - len(numbers))
    return pd.DataFrame(helm.log, columns=_LOGGED).assign(reach=numbers)

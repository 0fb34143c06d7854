"""Surge, sway and yaw in the MMG form, with published estimates in place of a model test.

The hull's derivatives and the rudder's interaction are Yoshimura and Masumoto's (2012), whose linear terms are Kijima's
(1990). Added masses are Clarke's (1983). Resistance, wake and thrust deduction are the steady model's. Sway, yaw and
rudder are positive to starboard. The step runs on plain floats, which are many times faster than numpy for one value.
"""

import math
from dataclasses import dataclass

import numpy as np

from mrv.performance.engine import LIGHT_RUNNING
from mrv.performance.holtrop import KNOT_M_S, WATER_KG_M3
from mrv.performance.model import Conditions, Model
from mrv.performance.propeller import open_water_efficiency

MOST_RUDDER = math.radians(35)
SPEED_STEP_M_S = 0.05
_RUDDER_RATE = math.radians(65 / 28)  # a second, as SOLAS asks
_THRUST = (0.2931, -0.2753, -0.1385)  # KVLCC2's KT by J (Yasukawa and Yoshimura 2015), stretched to the ship's pitch
_PITCHES, _USUAL_PITCH = (0.6, 2.5), 1.2  # against that propeller's
_ASPECT, _SURGE_MASS, _GYRADIUS = 1.8, 0.05, 0.25
_LIFT = 6.13 * _ASPECT / (_ASPECT + 2.25)  # Fujii
_RUDDER_DRAG, _RUDDER_AT, _HULL_LIFT_AT, _INFLOW_AT, _RACE = 0.61, -0.5, -0.4, -0.9, 0.55
_LEAST_M_S = 0.1


@dataclass(slots=True)
class State:
    """Velocities are through the water."""

    surge_m_s: float
    revolutions_s: float
    heading: float = 0.0
    sway_m_s: float = 0.0
    yaw_s: float = 0.0
    rudder: float = 0.0
    north_m: float = 0.0
    east_m: float = 0.0


def usual_rudder_m2(lpp_m: float, breadth_m: float, draught_m: float) -> float:
    """Return the area of all rudders together, by DNV's rule."""
    return lpp_m * draught_m / 100 * (1 + 25 * (breadth_m / lpp_m) ** 2)


class Dynamics:
    def __init__(self, model: Model, draught_m: float, rudder_m2: float, fouling: float) -> None:
        vessel = self.vessel = model.vessel
        self.rudder_m2, self.draught_m = rudder_m2, draught_m
        self.speeds_m_s = np.arange(0, 2.5 * vessel.reference_speed_kn * KNOT_M_S, SPEED_STEP_M_S)
        steps = model.steps(Conditions.of(self.speeds_m_s / KNOT_M_S, draught_m), fouling)
        self._resistance_n = (steps.calm.total_n + steps.hull_n).tolist()
        self._wake, self._rotative = steps.wake.tolist(), steps.rotative_efficiency.tolist()
        self._pushing = vessel.screws * (1 - float(steps.thrust_deduction[0]))
        self.grid_kw = vessel.generators_kw["sea"] * vessel.serves_the_grid
        pitch, diameter_m = self._pitch(model), vessel.propeller_m
        self._thrust = [
            WATER_KG_M3 * k * pitch ** (1 - power) * diameter_m ** (4 - power) for power, k in enumerate(_THRUST)
        ]
        length, block = vessel.lpp_m, float(vessel.form(draught_m, draught_m).volume_m3)
        block /= length * vessel.breadth_m * draught_m
        self._estimate(length, vessel.breadth_m, draught_m, block)

    def _estimate(self, length: float, breadth: float, draught: float, block: float) -> None:
        k, full, deep = 2 * draught / length, block * breadth / length, draught / breadth
        slim, fine = length / breadth, (1 - block) * length / breadth
        # By β, r, β³, β²r, βr² and r³. The second of sway has the centrifugal force in it.
        self._sway = math.pi * k / 2 + 1.4 * full, -1.5 * full, 0.185 * slim + 0.48, -0.75, 0.26 * fine + 0.11, -0.051
        self._yaw = (
            k,
            k * k - 0.54 * k,
            0.66 - 0.69 * block,
            1.55 * full - 0.76,
            0.075 * fine - 0.098,
            0.25 * full - 0.056,
        )
        mass_kg, water_kg = WATER_KG_M3 * block * length * breadth * draught, WATER_KG_M3 * math.pi * draught**2 / 2
        added_kg = water_kg * length * max(1 + 0.16 * block / deep - 5.1 * (breadth / length) ** 2, 0.5)
        added_kg_m2 = water_kg * length**3 * max(1 / 12 + 0.017 * block / deep - 0.33 * breadth / length, 0.02)
        self._inertia = (
            mass_kg * (1 + _SURGE_MASS),
            mass_kg + added_kg,
            mass_kg * (_GYRADIUS * length) ** 2 + added_kg_m2,
        )
        self._turning_kg = mass_kg + WATER_KG_M3 / 2 * length**2 * draught * (1.91 * full - 0.08)
        self._hull_lift, self._straightening = 3.6 * full, 2.06 * full + 0.14
        self._in_race = min(self.vessel.propeller_m / math.sqrt(_ASPECT * self.rudder_m2 / self.vessel.screws), 1.0)

    @staticmethod
    def _pitch(model: Model) -> float:
        """Return the pitch at which a clean hull at its reference speed runs light by the usual margin."""
        vessel = model.vessel
        if not vessel.rated_rpm:
            return _USUAL_PITCH
        trial = model.steps(Conditions.of(vessel.reference_speed_kn, vessel.draught_m), 1.0)
        tip_m_s = vessel.rated_rpm / 60 * (1 + LIGHT_RUNNING) * float(np.cbrt(trial.load[0])) * vessel.propeller_m
        advance = vessel.reference_speed_kn * KNOT_M_S * (1 - trial.wake[0]) / tip_m_s
        thrust_n = trial.resistance_n[0] / vessel.screws / (1 - trial.thrust_deduction[0])
        wanted = thrust_n / (WATER_KG_M3 * (tip_m_s * vessel.propeller_m) ** 2)
        return float(
            np.clip(max(np.roots([_THRUST[0], _THRUST[1] * advance - wanted, _THRUST[2] * advance**2])), *_PITCHES)
        )

    def place(self, surge_m_s: float) -> tuple[int, float]:
        """Find a speed in the tables. Return the row below it, and how far it lies towards the next row."""
        at = min(max(surge_m_s, 0.0) / SPEED_STEP_M_S, len(self._wake) - 1.001)
        return int(at), at % 1

    def holding(self, surge_m_s: float, weather_n: float) -> float:
        """Return the revolutions a second that keep this speed on a straight course."""
        row, _ = self.place(surge_m_s)
        resistance_n = float(np.interp(surge_m_s, self.speeds_m_s, self._resistance_n))
        advance_m_s, (a, b, c) = surge_m_s * (1 - self._wake[row]), self._thrust
        thrust_n = max(resistance_n + weather_n, 0.0) / self._pushing
        return float(max(np.roots([a, b * advance_m_s, c * advance_m_s**2 - thrust_n])))

    def brake_kw(self, thrust_n: float, surge_m_s: float) -> float:
        """Return the brake power at which each propeller gives this thrust."""
        vessel, (row, _), thrust_n = self.vessel, self.place(surge_m_s), max(thrust_n, 0.0)
        advance_m_s = max(surge_m_s, _LEAST_M_S) * (1 - self._wake[row])
        efficiency = float(open_water_efficiency(thrust_n, advance_m_s, vessel.propeller_m)) * self._rotative[row]
        return vessel.screws * thrust_n * advance_m_s / (efficiency * vessel.shaft_efficiency) / 1000 + self.grid_kw

    def step(self, state: State, order: float, seconds: float, weather: tuple[float, float, float]) -> float:
        """Moves the state on, and gives one propeller's thrust. `order` is the rudder's; `weather` is X, Y and N."""
        length, u, v, r, n = self.vessel.lpp_m, state.surge_m_s, state.sway_m_s, state.yaw_s, state.revolutions_s
        swing = _RUDDER_RATE * seconds
        state.rudder = rudder = state.rudder + min(max(order - state.rudder, -swing), swing)
        speed = math.hypot(u, v)
        drift, turn = math.atan2(-v, u), r * length / speed
        row, share = self.place(u)
        resistance_n = self._resistance_n[row] * (1 - share) + self._resistance_n[row + 1] * share
        open_share = 1 - self._wake[row]
        advance_m_s, (a, b, c) = u * open_share, self._thrust
        thrust_n = n * (a * n + b * advance_m_s) + c * advance_m_s * advance_m_s

        wake_ratio = max(2.26 - 1.82 * open_share, 0.8)
        loading = 8 * max(thrust_n, 0.0) / (math.pi * WATER_KG_M3 * (self.vessel.propeller_m * advance_m_s) ** 2)
        race = 1 + _RACE / wake_ratio * (math.sqrt(1 + loading) - 1)
        along = wake_ratio * advance_m_s * math.sqrt(self._in_race * (race * race - 1) + 1)
        across = speed * self._straightening * (drift - _INFLOW_AT * turn)
        normal_n = WATER_KG_M3 / 2 * self.rudder_m2 * _LIFT * (along * along + across * across)
        normal_n *= math.sin(rudder - math.atan2(across, along))
        side_n = normal_n * math.cos(rudder)

        pressure_n = WATER_KG_M3 / 2 * length * self.draught_m * speed * speed
        y, m, drift2, turn2 = self._sway, self._yaw, drift * drift, turn * turn
        hull_y = drift * (y[0] + y[2] * drift2 + y[4] * turn2) + turn * (y[1] + y[3] * drift2 + y[5] * turn2)
        hull_n = drift * (m[0] + m[2] * drift2 + m[4] * turn2) + turn * (m[1] + m[3] * drift2 + m[5] * turn2)
        surge = self._pushing * thrust_n - resistance_n + self._turning_kg * v * r
        surge += weather[0] - _RUDDER_DRAG * normal_n * math.sin(rudder)
        sway = pressure_n * hull_y - (1 + self._hull_lift) * side_n + weather[1]
        yaw = length * (pressure_n * hull_n - (_RUDDER_AT + self._hull_lift * _HULL_LIFT_AT) * side_n) + weather[2]

        state.surge_m_s = u = max(u + seconds * surge / self._inertia[0], _LEAST_M_S)
        state.sway_m_s = v = v + seconds * sway / self._inertia[1]
        state.yaw_s = r + seconds * yaw / self._inertia[2]
        state.heading += seconds * state.yaw_s
        cosine, sine = math.cos(state.heading), math.sin(state.heading)
        state.north_m += seconds * (u * cosine - v * sine)
        state.east_m += seconds * (u * sine + v * cosine)
        return thrust_n


@dataclass(frozen=True)
class Circle:
    """In lengths of the ship."""

    ahead: list[float]
    across: list[float]
    advance: float  # when it has turned 90°
    tactical_diameter: float  # and 180°


def turning_circle(ship: Dynamics, speed_m_s: float) -> Circle:
    """Simulate a turn in calm water, with the rudder hard to starboard and the revolutions held."""
    length, state = ship.vessel.lpp_m, State(speed_m_s, ship.holding(speed_m_s, 0.0))
    seconds, track = 0.03 * length / speed_m_s, [(0.0, 0.0, 0.0)]
    while state.heading < 2.5 * math.pi and len(track) < 5000:
        ship.step(state, MOST_RUDDER, seconds, (0.0, 0.0, 0.0))
        track.append((state.heading, state.north_m / length, state.east_m / length))
    headings, ahead, across = np.array(track).T
    advance = float(np.interp(math.pi / 2, headings, ahead, right=np.nan))
    tactical_diameter = float(np.interp(math.pi, headings, across, right=np.nan))
    return Circle(ahead[::4].tolist(), across[::4].tolist(), advance, tactical_diameter)

"""A waypoint, and the forces of the wind and waves on the way from it to the next."""

import math
from dataclasses import dataclass, replace

import numpy as np

from mrv.performance import waves, wind
from mrv.performance.holtrop import KNOT_M_S
from mrv.performance.model import Conditions, Model
from mrv.studies import steady
from mrv.studies.assumptions import cell, number
from mrv.studies.mmg import Dynamics, State

_COMPASS = (0, 360)
# Blendermann's (1994) drag abeam, by outline. His moment has the centre of pressure move with the angle.
_ABEAM = {"tanker, laden": 0.7, "bulk carrier": 0.7, "LNG carrier": 0.7, "general cargo": 0.85, "car carrier": 0.95}
_USUAL_ABEAM, _LEVER_PER_RADIAN = 0.9, 0.18
_SIDE_HEIGHT = 0.45  # of the frontal area's, as a rule of thumb


@dataclass(frozen=True)
class Waypoint:
    latitude_deg: float = cell("Latitude", "°", (-85, 85))
    longitude_deg: float = cell("Longitude", "°", (-180, 180))
    speed_kn: float = steady.speed(lambda _, plan: plan.speed_kn)
    wind_kn: float = number("Wind", "kn", (0, 100), 0)
    wind_from_deg: float | None = number("Wind's direction", "°", _COMPASS)
    waves_m: float = number(
        "Waves", "m", (0, 20), lambda _, row: float(waves.beaufort_waves_m(wind.beaufort_of(row.wind_kn * KNOT_M_S)))
    )
    waves_from_deg: float | None = number("Waves' direction", "°", _COMPASS, lambda _, row: row.wind_from_deg)
    period_s: float = number("Waves' period", "s", (2, 25), lambda _, row: float(waves.usual_period_s(row.waves_m)))
    current_kn: float = number("Current", "kn", (0, 8), 0)
    current_to_deg: float | None = number("Current's direction", "°", _COMPASS)

    @property
    def lacks(self) -> list[str]:
        """Return the columns of the directions that are needed and not given."""
        sizes = {"wind_from_deg": self.wind_kn, "waves_from_deg": self.waves_m, "current_to_deg": self.current_kn}
        return [name for name, size in sizes.items() if size and getattr(self, name) is None]


def turned(angle: float) -> float:
    """Return the same angle between −π and π."""
    return (angle + math.pi) % math.tau - math.pi


class Elements:
    def __init__(self, model: Model, ship: Dynamics, point: Waypoint) -> None:
        vessel, draught_m = model.vessel, ship.draught_m
        self.ship, self.point = ship, point
        self._wind_from = math.radians(point.wind_from_deg or 0.0)
        self._waves_from = math.radians(point.waves_from_deg or 0.0)
        towards = math.radians(point.current_to_deg or 0.0)
        self.current_m_s = (
            point.current_kn * KNOT_M_S * math.cos(towards),
            point.current_kn * KNOT_M_S * math.sin(towards),
        )
        frontal_m2, outline = float(vessel.frontal_m2(draught_m)), vessel.usual["outline"]
        self._ahead = wind.air_resistance_n(frontal_m2, wind.wind_coefficient(outline, np.arange(181)), 1.0).tolist()
        side_m2 = vessel.lpp_m * (
            _SIDE_HEIGHT * vessel.usual["height"] * vessel.breadth_m + max(vessel.draught_m - draught_m, 0)
        )
        self._abeam = float(wind.air_resistance_n(side_m2, _ABEAM.get(outline, _USUAL_ABEAM), 1.0))
        columns = (draught_m, ship.speeds_m_s, point.waves_m, point.period_s, 0.0)
        self._head_seas_n = model.weather.waves_n(*np.broadcast_arrays(*columns)).tolist()
        # What the side throws back, as the bow does in STAWAVE-2.
        self._beam_seas_n = float(waves.reflection_n_m2(vessel.lpp_m, draught_m, point.period_s)) * point.waves_m**2

    def over_ground_m_s(self, state: State) -> tuple[float, float]:
        """Return the speeds over the ground, ahead and to starboard."""
        cosine, sine, (north, east) = math.cos(state.heading), math.sin(state.heading), self.current_m_s
        return state.surge_m_s + north * cosine + east * sine, state.sway_m_s - north * sine + east * cosine

    def crab(self, course: float, speed_m_s: float) -> float:
        """Return the angle to steer off the course, so that the current does not set the ship off it."""
        north, east = self.current_m_s
        return math.asin(min(max((north * math.sin(course) - east * math.cos(course)) / speed_m_s, -0.9), 0.9))

    def forces(self, state: State) -> tuple[float, float, float]:
        """Return the weather's surge force, sway force and yaw moment: X, Y and N."""
        ahead, abeam = self.over_ground_m_s(state)
        off_bow = self._wind_from - state.heading
        wind_m_s = self.point.wind_kn * KNOT_M_S
        ahead, abeam = ahead + wind_m_s * math.cos(off_bow), abeam + wind_m_s * math.sin(off_bow)
        squared, angle = ahead * ahead + abeam * abeam, math.atan2(abeam, ahead)
        surge_n = -self._ahead[round(math.degrees(abs(angle)))] * squared
        sway_n = -self._abeam * squared * math.sin(angle)
        yaw_n_m = sway_n * self.ship.vessel.lpp_m * _LEVER_PER_RADIAN * (math.pi / 2 - abs(angle))
        off_bow = turned(self._waves_from - state.heading)
        if math.degrees(abs(off_bow)) <= waves.HEAD_SECTOR_DEG:
            surge_n -= self._head_seas_n[self.ship.place(state.surge_m_s)[0]]
        return surge_n, sway_n - self._beam_seas_n * math.sin(off_bow) * abs(math.sin(off_bow)), yaw_n_m

    def steadily(self, course: float) -> Conditions:
        """Return the same weather as the steady model takes it."""
        point, (north, east) = self.point, self.current_m_s
        wind_deg = math.degrees(abs(turned(self._wind_from - course)))
        waves_deg = math.degrees(abs(turned(self._waves_from - course)))
        ahead_m_s = point.speed_kn * KNOT_M_S - north * math.cos(course) - east * math.sin(course)
        across_m_s = north * math.sin(course) - east * math.cos(course)
        values = {
            "through_water_kn": math.hypot(max(ahead_m_s, 0.0), across_m_s) / KNOT_M_S,
            "wind_m_s": point.wind_kn * KNOT_M_S,
            "wind_deg": wind_deg,
            "sea_m": point.waves_m,
            "sea_period_s": point.period_s,
            "sea_deg": waves_deg,
        }
        calm = Conditions.of(point.speed_kn, self.ship.draught_m)
        return replace(calm, **{name: np.array([value], np.float64) for name, value in values.items()})

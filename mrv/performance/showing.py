"""The model's steps and its caveats, for people to read."""

import pandas as pd

from mrv.arrays import Array
from mrv.performance.expectation import Expectation
from mrv.performance.model import Steps
from mrv.performance.vessel import Vessel

PARTICULARS = {
    "lpp_m": "length (m)",
    "breadth_m": "breadth (m)",
    "draught_m": "summer draught (m)",
    "block_coefficient": "block coefficient",
    "lightweight_t": "lightweight (t)",
    "reference_speed_kn": "reference speed (kn)",
    "power_kw": "main-engine power (kW)",
    "engine": "kind of engine",
}
# Each step's column, its name, and its decimals.
STEPS = {
    "speed_kn": ("Speed through water (kn)", 1),
    "draught_m": ("Mean draught (m)", 2),
    "wind_m_s": ("Wind (m/s)", 1),
    "friction_kN": ("Friction, with form factor and appendages (kN)", 1),
    "wave_making_kN": ("Wave making, with bulb and transom (kN)", 1),
    "allowance_kN": ("Correlation allowance (kN)", 1),
    "hull_kN": ("Trial speed and usual fouling (kN)", 1),
    "air_kN": ("Still air (kN)", 1),
    "wind_kN": ("Wind (kN)", 1),
    "waves_kN": ("Waves (kN)", 1),
    "resistance_kN": ("Resistance (kN)", 1),
    "effective_kw": ("Effective power (kW)", 0),
    "wake": ("Wake fraction", 3),
    "thrust_deduction": ("Thrust deduction", 3),
    "open_water_efficiency": ("Propeller efficiency", 3),
    "rotative_efficiency": ("Relative rotative efficiency", 3),
    "delivered_kw": ("Delivered power (kW)", 0),
    "brake_kw": ("Brake power (kW)", 0),
    "load": ("Engine load", 3),
    "sfoc_g_kwh": ("SFOC at 42.7 MJ/kg (g/kWh)", 1),
    "calorific_mj_kg": ("Calorific value (MJ/kg)", 1),
    "sailing_h": ("Time under way (h)", 1),
    "physical_t": ("Fuel before fitting (t)", 2),
    "by_speed_t": ("Fitted, by speed (t)", 2),
    "by_engine_t": ("Fitted, by rpm or shaft power (t)", 2),
}
_ASSUMPTIONS = {
    "speed": "no distance, so the logged or the service speed is taken",
    "draught": "no draught, so it is taken from the cargo",
    "weather": "no wind, so Beaufort 4 is taken",
}


def forces_kn(steps: Steps) -> dict[str, Array]:
    calm = steps.calm
    forces_n = {
        "friction": calm.viscous_n + calm.appendages_n,
        "wave_making": calm.wave_making_n + calm.bulb_n + calm.transom_n,
        "allowance": calm.allowance_n,
        "hull": steps.hull_n,
        "air": steps.air_n,
        "wind": steps.wind_n,
        "waves": steps.waves_n,
        "resistance": steps.resistance_n,
    }
    return {f"{name}_kN": newtons / 1000 for name, newtons in forces_n.items()}


def step_table(expectation: Expectation) -> pd.DataFrame:
    """Return the columns of STEPS for each row at sea. `outside` names the formulas' ranges that the row is beyond."""
    conditions, steps = expectation.log.conditions, expectation.steps
    return pd.DataFrame(
        {
            "speed_kn": conditions.through_water_kn,
            "draught_m": conditions.draught_m,
            "wind_m_s": conditions.wind_m_s,
            **forces_kn(steps),
            "effective_kw": steps.effective_kw,
            "wake": steps.wake,
            "thrust_deduction": steps.thrust_deduction,
            "open_water_efficiency": steps.open_water_efficiency,
            "rotative_efficiency": steps.rotative_efficiency,
            "delivered_kw": steps.delivered_kw,
            "brake_kw": steps.brake_kw,
            "load": steps.load,
            "sfoc_g_kwh": steps.sfoc_g_kwh,
            "calorific_mj_kg": expectation.calorific_mj_kg,
            "sailing_h": expectation.log.sailing_h,
            "physical_t": expectation.physical_t,
            "by_speed_t": expectation.by_speed.expected,
            "by_engine_t": expectation.by_engine.expected,
            "outside": [_ranges_exceeded(expectation, row) for row in range(len(expectation.events))],
        }
    )


def _ranges_exceeded(expectation: Expectation, row: int) -> str:
    return "; ".join(cause for cause, is_outside in expectation.outside.items() if is_outside[row])


def estimated_particulars(vessel: Vessel) -> list[str]:
    """Return a sentence that names the estimated particulars, if there are any."""
    names = [label.partition(" (")[0] for key, label in PARTICULARS.items() if key in vessel.estimated]
    if not names:
        return []
    return [f"Estimated from the ship's type and size: {', '.join(names)}."]


def caveats(expectation: Expectation) -> list[str]:
    """Return a sentence for each thing that widens the band."""
    notes = estimated_particulars(expectation.model.vessel)
    rows_by_cause = dict(expectation.outside)
    for name, is_assumed in expectation.log.assumed.items():
        rows_by_cause[_ASSUMPTIONS[name]] = is_assumed
    for cause, rows in rows_by_cause.items():
        if rows.any():
            notes.append(f"On {rows.sum()} of {len(rows)} reports at sea, the expected range is wider: {cause}.")
    return notes
